//! A story on a page, and its reading.

use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use ecow::EcoString;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use rea_analysis::RouteLine;
use rea_analysis::senses::SENSES;
use rea_engine::program::Value;
use rea_engine::runtime::{Action, Progress, Sight, World};
use rea_engine::session::{Attention, Due, Effect, Session, Timers, fresh_reading};
use rea_engine::source::{StoryPath, limits};
use rea_engine::story::{Book, Bundle, Save, UnlockError};
use serde::{Deserialize, Serialize};

use crate::frame::{Frame, PageEffect, PageView, Shown, Status, milliseconds};
use crate::saves::Autosave;
use crate::{Outcome, abi, in_words};

/// In milliseconds: how long the story may run before the page is drawn.
pub const RUN_BUDGET: f64 = 12.0;
const NEEDS_HOST: &str = "This lock opens only in Rea Studio, with the help of the story’s host.";

/// The story's files, and as much as has been made of them so far.
pub struct Shelf {
    files: Arc<Bundle>,
    book: Option<Arc<Book>>,
    pub player: Option<Player>,
    #[cfg(feature = "group")]
    pub seat: crate::group::Seat,
}

/// The page's clock and language.
#[derive(Deserialize)]
pub struct Setting {
    now: DateTime,
    /// The reader's time zone as a TZif file, in base64.
    zone: String,
    language: Option<EcoString>,
}

#[derive(Deserialize)]
pub struct Start {
    /// As text, since it is too large for a number in JavaScript.
    seed: String,
    anchor: Option<String>,
    /// Whether it has what the story keeps from the reading before.
    inherits: bool,
}

#[derive(Deserialize)]
pub struct Update {
    /// In milliseconds, by a clock that never goes back.
    now: f64,
    is_visible: bool,
    has_focus: bool,
    timers: Timers,
    /// What is in view, if the page has drawn all that it was last told.
    sight: Option<Sight>,
}

#[derive(Serialize)]
pub struct MediaFile {
    path: StoryPath,
    /// In base64, if the engine holds the file, as it does one that was locked.
    contents: Option<String>,
}

impl Shelf {
    pub fn new(files: Bundle) -> Self {
        Self {
            files: Arc::new(files),
            book: None,
            player: None,
            #[cfg(feature = "group")]
            seat: Default::default(),
        }
    }

    /// A reading that is under way stays in the earlier book until another is begun.
    pub fn open(&mut self, translation: &str) -> Outcome<&Book> {
        let book = Book::open(self.files.story().in_language(translation)).map_err(in_words)?;
        Ok(self.book.insert(Arc::new(book)))
    }

    pub fn book(&self) -> Outcome<&Arc<Book>> {
        self.book.as_ref().ok_or_else(|| "no story is open".into())
    }

    pub fn player(&mut self) -> Outcome<&mut Player> {
        self.player.as_mut().ok_or_else(|| "no reading has begun".into())
    }

    pub fn start(&mut self, start: Start, setting: Setting) -> Outcome<()> {
        let seed = start.seed.parse().map_err(in_words)?;
        let previous = self.player.as_ref().filter(|_| start.inherits);
        let previous = previous.map(|player| player.session.reading());
        let mut reading = fresh_reading(self.book()?.program(), seed, &[], previous);
        reading.world = self.world(setting);
        if let Some(anchor) = &start.anchor {
            reading.jump_to(anchor).map_err(in_words)?;
        }
        self.begin(Session::new(reading))
    }

    pub fn resume(&mut self, save: &Save, setting: Setting) -> Outcome<()> {
        let mut reading = self.book()?.resume(save).map_err(in_words)?;
        reading.world = self.world(setting);
        self.begin(Session::new(reading))
    }

    /// What the reader has told of their surroundings holds for every reading.
    fn world(&self, Setting { now, zone, language }: Setting) -> World {
        let player = self.player.as_ref();
        let mut world = player.map(|it| it.session.reading().world.clone()).unwrap_or_default();
        world.now = now;
        world.language = language;
        world.zone = BASE64_STANDARD.decode(zone).ok().and_then(|it| TimeZone::tzif("", &it).ok());
        world
    }

    pub fn begin(&mut self, session: Session) -> Outcome<()> {
        self.player = Some(Player {
            book: self.book()?.clone(),
            session,
            autosave: Autosave::default(),
            shown: Shown::default(),
            shown_revision: None,
        });
        Ok(())
    }

    /// Finds the file that `from` calls `written`.
    pub fn media(&self, written: &str, from: &StoryPath) -> Outcome<MediaFile> {
        let files = &self.book()?.story.files;
        let path = files.resolve(written, from).map_err(in_words)?;
        if self.files.is_outside(&path) {
            return Ok(MediaFile { path, contents: None });
        }
        let bytes = files.read(&path, usize::MAX - 1).map_err(in_words)?;
        Ok(MediaFile { path, contents: Some(BASE64_STANDARD.encode(bytes)) })
    }
}

pub struct Player {
    pub book: Arc<Book>,
    pub session: Session,
    pub autosave: Autosave,
    shown: Shown,
    shown_revision: Option<u64>,
}

impl Player {
    pub fn tick(&mut self, &Update { now, is_visible, has_focus, timers, .. }: &Update) {
        let now = Duration::try_from_secs_f64(now / 1000.0).unwrap_or_default();
        self.session.tick(now, Attention { is_visible, has_focus }, timers);
    }

    /// Tells the session the time, and what is in view.
    pub fn attend(&mut self, update: &Update) {
        self.tick(update);
        if let Some(sight) = update.sight {
            self.session.look(sight);
        }
    }

    /// Lets time pass and the story run.
    pub fn update(&mut self, update: &Update) -> Frame<'_> {
        let deadline = abi::now() + RUN_BUDGET;
        self.attend(update);
        let (is_busy, due_in) = loop {
            let is_waiting = self.session.reading().prompt().is_some()
                && self.shown_revision == Some(self.session.revision());
            if !is_waiting && self.session.run(|| abi::now() < deadline) == Progress::Paused {
                break (true, None);
            }
            if self.is_call_barred() {
                _ = self.session.act(Action::Reply(Value::Undefined));
                continue;
            }
            self.tick(update);
            match self.session.due() {
                // One that is refused was meant for a question that has gone.
                Some(Due::Now(action)) => _ = self.session.act(action),
                Some(Due::In(delay)) => break (false, Some(delay)),
                None => break (false, None),
            }
        };
        self.frame(is_busy, due_in)
    }

    fn is_in_group(&self) -> bool {
        cfg!(feature = "group") && self.session.reading().group().is_some()
    }

    pub fn is_call_barred(&self) -> bool {
        let reading = self.session.reading();
        reading.request().is_some_and(|it| it.endpoint(&reading.program().details).is_err())
    }

    pub fn frame(&mut self, is_busy: bool, due_in: Option<Duration>) -> Frame<'_> {
        let effects = self.session.take_effects();
        // A host's moves may have cut the page short and lengthened it again.
        let cuts = |effect: &Effect| matches!(effect, Effect::Restarted | Effect::ShowPrompt);
        if self.is_in_group() && effects.iter().any(cuts) {
            self.shown.cut_to(0);
        }
        let effects = effects.into_iter().filter_map(PageEffect::of).collect();
        let (session, reading) = (&self.session, self.session.reading());
        let is_new = self.shown_revision != Some(session.revision());
        self.shown_revision = Some(session.revision()).filter(|_| !is_busy);
        let call = reading.request().and_then(|request| {
            let endpoint = request.endpoint(&reading.program().details).ok()?;
            Some((endpoint.url.as_str(), &request.params[..]))
        });
        Frame {
            changes: self.shown.catch_up(reading),
            view: is_new.then(|| PageView::of(session.view())),
            effects,
            status: Status::of(session),
            wake_in: due_in.into_iter().chain(session.look_again_in()).min().map(milliseconds),
            is_busy,
            call,
        }
    }

    /// Undoes the last move, or every move from the answer that is `block` on.
    pub fn go_back(&mut self, block: Option<usize>) -> Outcome<()> {
        let reading = self.session.reading();
        match block {
            // In a group, the session would only drop it.
            Some(block) if !reading.can_go_back_to(block) => {
                return Err("the story does not go back that far".into());
            }
            Some(block) => self.session.go_back_to(block),
            None => self.session.undo(),
        }
        .map_err(in_words)?;
        self.shown.cut_to(self.session.reading().page().len());
        Ok(())
    }

    /// Slow, since deriving a key from the answer is.
    pub fn try_lock(&mut self) {
        if self.is_in_group() {
            return;
        }
        let Some(attempt) = self.session.take_attempt() else { return };
        let outcome = match self.book.needs_host(self.session.reading()) {
            true => Err(UnlockError::NotTried(NEEDS_HOST.into())),
            false => self.book.unlock(&attempt.lock, &attempt.answer),
        };
        // The session tells the reader why, as an effect.
        _ = self.session.finish_attempt(outcome);
    }

    /// `body` is `None` if the call failed or was not allowed.
    pub fn reply(&mut self, body: Option<&str>) -> Outcome<()> {
        let body = body.filter(|body| body.len() <= limits::REPLY_BYTES);
        let value = body.and_then(|body| Value::from_plain_json(body).ok());
        self.session.act(Action::Reply(value.into())).map_err(in_words)
    }

    /// Sets a value of the world, from a sensor or as the reader typed it.
    pub fn sense(&mut self, key: &str, typed: &str) -> Outcome<()> {
        let sense = SENSES.iter().find(|sense| sense.key == key).ok_or("there is no such value")?;
        let value = sense.read(typed)?;
        if self.session.reading().awaits_reader() || self.is_in_group() {
            return self.session.act(Action::SetWorld { key: key.into(), value }).map_err(in_words);
        }
        self.session.world_mut().set(key, value).map_err(|error| error.message.to_string())
    }

    /// Does what `rea play` does for a route line.
    pub fn follow(&mut self, line: &str) -> Outcome<()> {
        match RouteLine::parse(line, self.session.reading())? {
            RouteLine::Act(action) => self.session.act(action).map_err(in_words),
            RouteLine::Undo => self.go_back(None),
            RouteLine::Save(_) | RouteLine::Load(_) => Err("use Saves for that".into()),
            RouteLine::Nothing => Ok(()),
        }
    }
}
