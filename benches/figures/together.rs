//! A class of 300 on one `rea serve`, over WebSockets on loopback. The readers are all in one process.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use rea_engine::runtime::{Action, ReaderInput, Reading};
use rea_engine::session::{Remote, RemoteUpdate};
use rea_net::{Guest, Invitation, Received};

use crate::measure::{Outcome, peak_kilobytes, report, report_memory};
use crate::story;

const READERS: usize = 300;
const VOTES: u32 = 21;
const CODE: &str = "AAAAAA";

struct Class {
    pupils: Vec<(Guest, Option<Reading>)>,
    /// The index of each reader who has an update waiting.
    woken: mpsc::Receiver<usize>,
}

/// Tells this program, when it is run again as the readers, the host's address and their task.
const HOST: &str = "BENCH_HOST";
const ROUNDS: &str = "BENCH_ROUNDS";

pub fn votes(program: &Path) -> Outcome {
    if let Ok(address) = std::env::var(HOST) {
        return read(address);
    }
    let with_votes = story::rea(15_000).split("\n## ").map(as_vote).collect::<Vec<_>>();
    let peak = host(program, &with_votes.join("\n## "), None)?;
    report_memory("together: the host's peak memory", peak);
    let text = "The road goes round the hill, and comes back to where it began. ".repeat(8);
    let looping =
        format!("[#top]\n{text}\n{{vote begin}}\n+ [On] -> top\n+ [Round] -> top\n{{end vote}}\n");
    for rounds in [200, 2_000] {
        let what = format!("together: the same, after {rounds} rounds of a loop");
        report_memory(&what, host(program, &looping, Some(rounds))?);
    }
    Ok(())
}

/// Returns the host's peak memory, once the class has made its timed votes or else `rounds` others.
fn host(program: &Path, text: &str, rounds: Option<u32>) -> Outcome<Option<u64>> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("story.rea"), text)?;
    let mut host = Command::new(program)
        .args(["serve", "story.rea", "--json", "--port", "0", "--code", CODE])
        .args(["--save", "class.json", "--readers", &READERS.to_string()])
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut lines = BufReader::new(host.stdout.take().ok_or("no output")?).lines();
    let outcome = (|| {
        let hosting: serde_json::Value = serde_json::from_str(&lines.next().ok_or("no address")??)?;
        std::thread::spawn(move || lines.count());
        let mut readers = Command::new(std::env::current_exe()?);
        readers.arg("together").env(HOST, hosting["url"].as_str().ok_or("no address")?);
        readers.envs(rounds.map(|rounds| (ROUNDS, rounds.to_string())));
        // With a thread for each reader, they would stall for up to half a second while the system
        // clears huge pages for them.
        match readers.env("MIMALLOC_ALLOW_THP", "0").status()?.success() {
            true => Ok(peak_kilobytes(host.id())),
            false => Err("the readers failed".into()),
        }
    })();
    _ = (host.kill(), host.wait());
    outcome
}

fn read(address: String) -> Outcome {
    let folder = tempfile::tempdir()?;
    let mut class = Class::join(Invitation { address, code: CODE.parse()? }, folder.path())?;
    let Ok(rounds) = std::env::var(ROUNDS) else {
        let times = class.vote()?;
        report("together: last vote to all 300 having the result, median", times[times.len() / 2]);
        report("together: the same, slowest of 21", times[times.len() - 1]);
        return Ok(());
    };
    for turn in 0..rounds.parse()? {
        class.follow_until(READERS, |it| {
            it.meeting().is_some() && it.state().choices.turns == turn
        })?;
        class.pupils.iter_mut().for_each(pick);
    }
    Ok(())
}

fn pick((guest, _): &mut (Guest, Option<Reading>)) {
    guest.send(ReaderInput::Act(Action::Choose(0)));
}

fn as_vote(scene: &str) -> String {
    match scene.split_once("\n+ [") {
        Some((text, options)) => format!("{text}\n{{vote begin}}\n+ [{options}\n{{end vote}}\n"),
        None => scene.into(),
    }
}

impl Class {
    fn join(invitation: Invitation, data_folder: &Path) -> Outcome<Self> {
        let received =
            Received::from_host(invitation, data_folder, &mut |_| ControlFlow::Continue(()))?;
        let (wake, woken) = mpsc::channel();
        let join = |number: usize| {
            let wake = wake.clone();
            let wake = Arc::new(move || _ = wake.send(number));
            Ok((received.join(&format!("Reader {number}"), None, wake)?, None))
        };
        Ok(Self { pupils: (0..READERS).map(join).collect::<Outcome<_>>()?, woken })
    }

    /// The time that each vote's result took, shortest first.
    fn vote(&mut self) -> Outcome<Vec<Duration>> {
        let mut times = Vec::new();
        self.follow_until(READERS, |reading| reading.meeting().is_some())?;
        for turn in 1..=VOTES {
            self.pupils[1..].iter_mut().for_each(pick);
            self.follow_until(READERS - 1, |it| {
                it.meeting().is_some_and(|it| it.ballot.is_some())
            })?;
            // The last vote falls at any point between the host's tallies and autosaves.
            std::thread::sleep(Duration::from_millis(u64::from(turn) * 17));
            let start = Instant::now();
            pick(&mut self.pupils[0]);
            self.follow_until(READERS, |reading| reading.state().choices.turns == turn)?;
            times.push(start.elapsed());
        }
        times.sort();
        Ok(times)
    }

    /// Until `holds` is true of `count` readings.
    fn follow_until(&mut self, count: usize, holds: impl Fn(&Reading) -> bool) -> Outcome {
        let mut done =
            Vec::from_iter(self.pupils.iter().map(|(_, it)| it.as_ref().is_some_and(&holds)));
        while done.iter().filter(|it| **it).count() < count {
            let number = self.woken.recv_timeout(Duration::from_secs(60))?;
            let (guest, own) = &mut self.pupils[number];
            while let Some(due) = guest.next_update(own.as_mut()) {
                match due {
                    RemoteUpdate::Begin(reading) => *own = Some(*reading),
                    RemoteUpdate::Move(next) => next.make(own.as_mut().ok_or("no reading")?)?,
                    RemoteUpdate::Refused(reason) => return Err(reason.into()),
                }
                own.as_mut().map(Reading::run_to_prompt);
            }
            done[number] = own.as_ref().is_some_and(&holds);
        }
        Ok(())
    }
}
