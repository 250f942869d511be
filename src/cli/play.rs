use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::PathBuf;

use rea_analysis::RouteLine;
use rea_engine::runtime::{Audience, Event, Progress, Reading, Refusal};
use rea_engine::session::{Effect, LockAnswer, Session};
use rea_engine::source::{Code, limits};
use rea_engine::story::{Book, Save, UnlockError};
use rea_net::{Code as InvitationCode, Invitation};
use rea_store::{data_folder, keep_parcels, load_save, open_story, recall_parcels};

use super::calls::{Caller, StandIns};
use super::transcript::Transcript;
use super::{Failure, tell, world_now};

const NO_HOST: &str = "This part needs a connection to the story's host: see `--locks-from` \
                       in `rea play --help`. An empty line goes on without it.";

#[derive(clap::Args)]
pub struct Options {
    /// A story file, folder or package
    #[arg(required_unless_present = "join")]
    path: Option<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Roll the same dice every time
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i128>,
    /// Read in this language, such as `de` or `pt-BR`, in place of the story's own
    #[arg(long, value_name = "TAG")]
    lang: Option<icu::locale::Locale>,
    /// Set the clock, which then moves only with `:wait`
    #[arg(long, value_name = "2026-03-02T22:15:00")]
    now: Option<jiff::civil::DateTime>,
    /// Start at this heading or anchor
    #[arg(long, value_name = "ANCHOR")]
    start: Option<String>,
    /// Let the story call the addresses that `rea info` shows
    #[arg(long)]
    allow_network: bool,
    #[command(flatten)]
    stand_ins: StandIns,
    /// Read with the group that is hosted at this address
    #[arg(long, value_name = "ADDRESS", requires_all = ["code", "name"])]
    #[arg(conflicts_with_all = ["path", "seed", "lang", "now", "start", "replies"])]
    join: Option<String>,
    /// Ask the host at this address to open hard locks
    #[arg(long, value_name = "ADDRESS", requires = "code", conflicts_with = "join")]
    locks_from: Option<String>,
    /// The host's invitation code
    #[arg(long)]
    code: Option<InvitationCode>,
    /// Your name in the group
    #[arg(long, requires = "join")]
    name: Option<String>,
    /// The role to play in the group
    #[arg(long, requires = "join")]
    role: Option<String>,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let caller = Caller::new(options.allow_network);
    if let (Some(address), Some(code), Some(name)) = (&options.join, &options.code, &options.name) {
        let invitation = Invitation { address: address.clone(), code: code.clone() };
        let role = options.role.as_deref().map(Into::into);
        return super::join::run(invitation, name, role, options.json, caller);
    }
    let path = options.path.clone().unwrap_or_default();
    let language = options.lang.as_ref().map(ToString::to_string).unwrap_or_default();
    let book = Book::open(open_story(&path)?.in_language(&language))?;
    recall_parcels(&book, &data_folder());
    let seed = options.seed.map_or_else(|| fastrand::u64(..), |seed| seed as u64);
    let mut reading = Reading::new(book.program(), seed, Audience::Reader);
    reading.world = world_now();
    reading.world.now = options.now.unwrap_or(reading.world.now);
    reading.world.language = options.lang.as_ref().map(|tag| tag.to_string().into());
    options.stand_ins.apply_to(&mut reading.world);
    if let Some(anchor) = &options.start {
        reading.jump_to(anchor).map_err(|refusal| Failure::Input(format!("--start: {refusal}")))?;
    }
    let lock_host = options.locks_from.clone().zip(options.code.clone());
    let lock_host = lock_host.map(|(address, code)| Invitation { address, code });
    let mut player = Player { caller, lock_host, ..Player::new(book, reading, options.json) };
    let played = player.play();
    player.transcript.flush()?;
    // Freeing a long reading would only delay the exit.
    std::mem::forget(player);
    played
}

pub struct Player {
    book: Book,
    session: Session,
    caller: Caller,
    lock_host: Option<Invitation>,
    /// Why the last answer was not tried on a lock.
    untried: Option<String>,
    transcript: Transcript,
}

impl Player {
    /// It makes no calls, and asks no host about hard locks.
    pub fn new(book: Book, reading: Reading, json: bool) -> Self {
        let (session, transcript) = (Session::new(reading), Transcript::new(json));
        Self {
            book,
            session,
            caller: Caller::new(false),
            lock_host: None,
            untried: None,
            transcript,
        }
    }

    /// Prints what happens next, and gives the reading as it then waits.
    pub fn show(&mut self) -> io::Result<Reading> {
        self.read_on()?;
        self.transcript.flush()?;
        Ok(self.session.reading().clone())
    }

    fn play(&mut self) -> Result<(), Failure> {
        let at_keyboard = io::stdin().is_terminal();
        let mut input = BufReader::new(io::stdin().lock());
        self.transcript.requirements(&self.session.reading().program().requirements())?;
        self.read_on()?;
        for number in 1.. {
            if input.buffer().is_empty() {
                self.transcript.flush()?;
            }
            let mut bytes = Vec::new();
            if input.by_ref().take(limits::STRING_BYTES as u64).read_until(b'\n', &mut bytes)? == 0
            {
                break;
            }
            let line = String::from_utf8_lossy(&bytes);
            match self.follow(&line) {
                Ok(()) => {}
                // A slip of the finger should not end someone's reading.
                Err(reason) if at_keyboard => tell(&reason),
                Err(reason) => return Err(misfit(number, &line, &reason)),
            }
            self.read_on()?;
        }
        Ok(())
    }

    pub fn follow(&mut self, line: &str) -> Result<(), String> {
        let reading = self.session.reading();
        match RouteLine::parse(line, reading)? {
            RouteLine::Act(action) => {
                self.session.act(action).map_err(|refusal| refusal.to_string())?;
                if let Some(attempt) = self.session.take_attempt() {
                    self.untried = self.try_lock(&attempt).err();
                }
            }
            RouteLine::Undo => self.session.undo().map_err(|refusal| refusal.to_string())?,
            RouteLine::Save(_) | RouteLine::Load(_) if !reading.can_save() => {
                return Err(Refusal::TurnedOff("saving and loading").to_string());
            }
            RouteLine::Save(path) => {
                let save = Save::of(reading, jiff::Timestamp::now());
                rea_store::write_named_save(&save, &Save::FORMAT, &path)
                    .map_err(|error| error.to_string())?;
                keep_parcels(&self.book, &data_folder()).map_err(|error| error.to_string())?
            }
            RouteLine::Load(path) => {
                let mut loaded = load_save(&self.book, &path).map_err(|error| error.to_string())?;
                loaded.world = reading.world.clone();
                self.session.begin(loaded);
            }
            RouteLine::Nothing => {}
        }
        Ok(())
    }

    /// Fails with a notice if the answer was not judged.
    fn try_lock(&mut self, attempt: &LockAnswer) -> Result<(), String> {
        let needs_host = self.book.needs_host(self.session.reading());
        let outcome = match &self.lock_host {
            _ if !needs_host => self.book.unlock(&attempt.lock, &attempt.answer),
            Some(host) => rea_net::locks::unlock(&self.book, attempt, host),
            None => Err(UnlockError::NotTried("there is no host".into())),
        };
        self.session.finish_attempt(outcome).map_err(|reason| match self.lock_host {
            None if needs_host => NO_HOST.into(),
            _ => format!("The lock stays shut: {reason}. An empty line goes on without it."),
        })
    }

    /// Prints what happens next, and then the prompt.
    fn read_on(&mut self) -> io::Result<()> {
        loop {
            let progress = self.session.run(|| false);
            for effect in self.session.take_effects() {
                if let Effect::Event(event) = effect {
                    print_event(&event, &mut self.transcript)?;
                }
            }
            if self.session.reading().request().is_some() {
                self.transcript.flush()?;
            }
            if let Some(reply) = self.caller.answer(self.session.reading()) {
                self.session.act(reply).map_err(io::Error::other)?;
            } else if progress == Progress::Waiting {
                break;
            }
        }
        let reading = self.session.reading();
        let is_cut_off = self.lock_host.is_none() && self.book.needs_host(reading);
        if let Some(notice) = self.untried.take().or(is_cut_off.then(|| NO_HOST.into())) {
            self.transcript.notice(&notice)?;
        }
        self.transcript.prompt(reading)
    }
}

pub fn misfit(number: usize, line: &str, reason: &str) -> Failure {
    let line: String = line.trim().chars().take(80).collect();
    Failure::Story(format!("play line {number}, `{line}`, does not fit: {reason}"))
}

pub fn print_event(event: &Event, transcript: &mut Transcript) -> io::Result<()> {
    match event {
        // A story that was cut short should not look as if it had ended well.
        Event::Fault { problem, .. } if problem.diagnostic.code == Code::Limit => {
            tell(&problem.to_string());
            Ok(())
        }
        event => transcript.event(event),
    }
}
