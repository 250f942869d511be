//! `rea serve`: hosts a story without a window.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use rea_engine::runtime::{MeetingKind, Verdict};
use rea_net::{
    Attendance, Clocks, Code, GroupOptions, HostCommand, HostError, HostedPackage, Hosting,
    Overview, ReaderView, Server, Tally, USUAL_PORT, read_group_save,
};
use rea_store::{SaveError, data_folder, open_story};
use serde_json::json;

use super::play::Player;
use super::{Failure, first_word, say, tell, typed_lines, world_now};

const COMMANDS: &str = "begin, close, pause, resume, add SECONDS, clocks off, save FILE, \
    restore FILE, votes FILE, remove NAME, hand NAME, shut, open, quit";

#[derive(clap::Args)]
pub struct Options {
    /// A story file, folder or package
    path: PathBuf,
    /// Let other computers join, and not just programs on this one
    #[arg(long)]
    network: bool,
    /// 0 takes any that is free
    #[arg(long, default_value_t = USUAL_PORT)]
    port: u16,
    /// Use this invitation code, in place of a new one
    #[arg(long)]
    code: Option<Code>,
    /// Begin once this many readers are here
    #[arg(long, value_name = "N", default_value_t = 1)]
    readers: usize,
    /// How long to wait for a reader who has dropped
    #[arg(long, value_name = "SECONDS", default_value_t = GroupOptions::default().grace.as_secs())]
    grace: u64,
    /// Start a vote's clock only once there has been time to read its text
    #[arg(long)]
    reading_time: bool,
    /// Read the story here, as `rea play` does, and let the readers vote on each choice
    #[arg(long)]
    decide: bool,
    /// Keep the group's save in this file, and go on from it if it exists
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Take the hard locks from this file, in place of the one beside the package
    #[arg(long, value_name = "FILE")]
    locks: Option<PathBuf>,
    /// Roll the same dice every time
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let hosting = hosting(options)?;
    let (autosave, (typed, lines)) = (hosting.autosave.clone(), mpsc::channel());
    let woken = typed.clone();
    let leading = hosting.leaders_reading().transpose()?;
    let mut leader = leading.map(|(book, mut reading)| {
        reading.world = world_now();
        Player::new(book, reading, options.json)
    });
    let server = Server::host(hosting, Arc::new(move || _ = woken.send(None)))?;
    // Without a keyboard it goes on until it is ended from outside.
    std::thread::spawn(move || typed_lines().try_for_each(|line| typed.send(Some(line))));
    let mut log = Log { json: options.json, shown: Arc::default() };
    log.invitation(&server, &autosave)?;
    let present = |leader: &mut Player| {
        leader.show().map(|reading| server.order(HostCommand::Present(reading.into())))
    };
    leader.as_mut().map(present).transpose()?;
    for line in lines {
        match line.as_deref().map(str::trim) {
            Some("quit") => break,
            Some("") | None => {}
            Some(line) => match (order(line, &server), &mut leader) {
                (Some(Ok(order)), _) => server.order(order),
                (Some(Err(message)), _) => tell(&format!("rea: {message}")),
                (None, None) => tell(&format!("rea: the commands are: {COMMANDS}")),
                (None, Some(leader)) => match leader.follow(line) {
                    Ok(()) => present(leader)?,
                    Err(reason) => tell(&format!("rea: {reason}")),
                },
            },
        }
        log.changes(server.overview())?;
        log.saves(server.take_saves())?;
    }
    Ok(log.saves(server.stop())?)
}

fn hosting(options: &Options) -> Result<Hosting, HostError> {
    let package = HostedPackage::with_locks(open_story(&options.path)?, options.locks.as_deref())?;
    if let Some(warning) = &package.warning {
        tell(&format!("rea: warning: {warning}"));
    }
    let saved = options.save.as_deref().filter(|path| path.exists());
    let resume = saved.map(|path| read_group_save(path, &package.book.program())).transpose()?;
    Ok(Hosting {
        on_network: options.network,
        port: options.port,
        code: options.code.clone(),
        options: GroupOptions {
            seed: options.seed.unwrap_or(GroupOptions::default().seed),
            quorum: Some(options.readers.max(1)),
            grace: Duration::from_secs(options.grace),
            gives_reading_time: options.reading_time,
            is_led: options.decide,
        },
        autosave: options.save.clone().unwrap_or_else(|| package.new_autosave(&data_folder())),
        resume,
        package,
    })
}

/// `None` if the line is no command.
fn order(line: &str, server: &Server) -> Option<Result<HostCommand, String>> {
    let (word, rest) = first_word(line);
    let is_known = server.overview().readers.iter().any(|it| it.name == rest);
    Some(Ok(match (word, rest.is_empty()) {
        ("begin", true) => HostCommand::Begin,
        ("pause", true) => HostCommand::SetClocks(Clocks::Paused),
        ("resume", true) => HostCommand::SetClocks(Clocks::Running),
        ("clocks", _) if rest == "off" => HostCommand::SetClocks(Clocks::Off),
        ("add", _) if let Ok(seconds) = rest.parse() => {
            HostCommand::AddTime(Duration::from_secs(seconds))
        }
        ("votes", false) => HostCommand::SaveVotes(rest.into()),
        ("again", true) => HostCommand::VoteAgain,
        ("close", true) => HostCommand::Close(None),
        ("shut" | "open", true) => HostCommand::AdmitNewcomers(word == "open"),
        ("save", false) => {
            let name = Path::new(rest).file_stem().unwrap_or_default().to_string_lossy().into();
            HostCommand::Save { path: rest.into(), name }
        }
        ("restore", false) => {
            let save = read_group_save(rest.as_ref(), &server.book().program());
            return Some(match save {
                Ok(save) if save.leader.is_some() || server.overview().status.slide.is_some() => {
                    Err("a class that decides goes back by `:undo`, and not to a save".into())
                }
                save => save.map(HostCommand::Restore).map_err(|error| error.to_string()),
            });
        }
        ("remove", false) if is_known => HostCommand::Remove(rest.into()),
        ("hand", true) => HostCommand::HandOver(None),
        ("hand", false) if is_known => HostCommand::HandOver(Some(rest.into())),
        ("remove" | "hand", false) => return Some(Err(format!("nobody here is called {rest}"))),
        _ => return None,
    }))
}

/// Prints what changes in the group.
struct Log {
    json: bool,
    shown: Arc<Overview>,
}

impl Log {
    fn say(&self, object: &serde_json::Value, words: &str) -> io::Result<()> {
        if self.json { writeln!(io::stdout(), "{object}") } else { say(words) }
    }

    fn invitation(&self, server: &Server, autosave: &Path) -> io::Result<()> {
        let addresses: Vec<_> = server.addresses().iter().map(ToString::to_string).collect();
        let code = server.code().map(Code::to_string).unwrap_or_default();
        let url = server.url().unwrap_or_default();
        let words = format!(
            "Hosting “{}”.\nAddress: {}\nCode: {code}\nIn a browser: {url}\nSaving to {}\nCommands: {COMMANDS}",
            server.book().story.details.title,
            addresses.join(" or "),
            autosave.display(),
        );
        let object = json!({"event": "hosting", "addresses": addresses, "code": code, "url": url, "save": autosave});
        self.say(&object, &words)
    }

    fn saves(&self, outcomes: Vec<Result<PathBuf, SaveError>>) -> io::Result<()> {
        for outcome in outcomes {
            match outcome {
                Ok(path) => self.say(
                    &json!({"event": "saved", "file": path}),
                    &format!("Saved {}.", path.display()),
                )?,
                Err(error) => tell(&format!("rea: {error}")),
            }
        }
        Ok(())
    }

    fn changes(&mut self, now: Arc<Overview>) -> io::Result<()> {
        let before = std::mem::replace(&mut self.shown, now.clone());
        for ReaderView { name, role, attendance, .. } in &now.readers {
            if !before.readers.iter().any(|it| it.name == *name && it.attendance == *attendance) {
                let words = match attendance {
                    Attendance::Here => "is here",
                    Attendance::Away => "has dropped, and is waited for",
                    Attendance::LeftOut => "has left",
                };
                let object = json!({"event": "reader", "name": name, "role": role, "attendance": attendance});
                self.say(&object, &format!("{name} {words}."))?;
            }
        }
        if now.status.has_begun && !before.status.has_begun {
            self.say(&json!({"event": "begun"}), "The story has begun.")?;
        }
        let counts = |it: &Tally| {
            (it.occasion.clone(), it.options.clone(), it.progress.done, it.progress.of)
        };
        let result = now.last_result.iter().filter(|_| now.last_result != before.last_result);
        let open =
            now.open.iter().filter(|it| before.open.iter().all(|old| counts(old) != counts(it)));
        result.chain(open).try_for_each(|tally| self.tally(tally))?;
        match now.status.outcome.as_ref().filter(|_| now.status.outcome != before.status.outcome) {
            Some((_, text)) => self.say(&json!({"event": "notice", "text": text}), text),
            None => Ok(()),
        }
    }

    fn tally(&self, Tally { kind, options, progress, verdict, .. }: &Tally) -> io::Result<()> {
        let (kind, title) = match kind {
            MeetingKind::Vote => ("vote", "Vote"),
            MeetingKind::Race => ("race", "Race"),
            _ => ("wait", "Waiting"),
        };
        let (result, tied) = match verdict {
            Some(Verdict::Elected { winner, tied, .. }) => (Some(&winner.label), *tied),
            Some(Verdict::Raced { winner, .. }) => (Some(winner), false),
            _ => (None, false),
        };
        let object = json!({
            "event": if verdict.is_some() { "result" } else { "tally" },
            "kind": kind,
            "options": Vec::from_iter(options.iter().map(|(text, votes)| json!({"text": text, "votes": votes}))),
            "done": progress.done,
            "of": progress.of,
            "result": result,
            "tied": tied,
        });
        let counts: String =
            options.iter().map(|(text, votes)| format!("\n  {votes:>3}  {text}")).collect();
        let state = match (verdict, result) {
            (None, _) => format!("{} of {}", progress.done, progress.of),
            (_, Some(result)) => format!("won by {result}{}", if tied { ", by lot" } else { "" }),
            (_, None) => "nobody picked".into(),
        };
        self.say(&object, &format!("{title}: {state}{counts}"))
    }
}
