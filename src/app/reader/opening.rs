//! Compiles the story off the interface thread, and finds where its reading goes on.

use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::{Command, Op};
use rea_engine::runtime::Reading;
use rea_engine::source::Severity;
use rea_engine::story::{Book, Save, Story};
use rea_store::{read_save, recall_parcels};

use super::language::Languages;
use super::welcome::Welcome;
use super::{Phase, Reader};
use crate::app::host::Host;
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished, guarded};

/// A story compiled in one of its languages.
pub struct Opened {
    book: Arc<Book>,
    languages: Languages,
    has_sound: bool,
    next_step: NextStep,
}

enum NextStep {
    /// The reading that was under way in another language.
    GoOn(Box<Reading>),
    Welcome(Outcome<Box<Welcome>>),
}

impl Reader {
    /// Without a `language`, uses the autosave's, if that translation can still be read.
    pub(super) fn open(&mut self, language: Option<EcoString>, host: &Host) {
        let (story, slots) = (self.story.clone(), self.slots.clone());
        let under_way = self.reading().map(|it| Save::of(it, host.now().timestamp()));
        let path = slots.autosave_path();
        let wants_autosave = under_way.is_none();
        let autosave =
            host.disk.run(move || Ok((wants_autosave && path.exists()).then(|| read_save(&path))));
        let data_folder = host.platform.data_folder.clone();
        self.opening = Some(Task::spawn(&host.ctx, move || {
            let autosave = autosave.wait()?;
            let (book, languages) = match (language, &autosave) {
                (Some(language), _) => compile(&story, &language)?,
                (None, Some(Ok(save))) if story.language().traits().has_translations => {
                    compile(&story, &save.language).or_else(|_| compile(&story, ""))?
                }
                (None, _) => compile(&story, "")?,
            };
            recall_parcels(&book, &data_folder);
            let next_step = match under_way.map(|save| book.resume(&save)) {
                Some(Ok(reading)) => NextStep::GoOn(reading.into()),
                Some(Err(fault)) => return Err(format!("cannot change the language: {fault}")),
                None => {
                    NextStep::Welcome(guarded(|| Ok(Welcome::of(&book, autosave, &slots).into())))
                }
            };
            let plays =
                |op: &Op| matches!(op, Op::Call(site) if site.command() == Some(Command::Audio));
            let has_sound = book.program().ops().any(|(_, op)| plays(op));
            Ok(Opened { book: book.into(), languages, has_sound, next_step })
        }));
    }

    pub(super) fn follow_opening(&mut self, host: &mut Host) {
        let Opened { book, languages, has_sound, next_step } = match finished(&mut self.opening) {
            None => return,
            Some(Ok(opened)) => opened,
            Some(Err(message)) if self.book.is_some() => {
                return host.notices.tell(Severity::Error, &message);
            }
            Some(Err(message)) => {
                self.phase = Phase::Failed(widgets::sentence(&message));
                return;
            }
        };
        self.has_sound = has_sound;
        self.book = Some(book);
        self.languages = languages;
        match next_step {
            NextStep::GoOn(reading) => {
                self.begin(*reading, host);
                if let Some(stage) = self.stage_mut() {
                    let update = stage.session.save_now(host.now().timestamp());
                    self.keep_place(Some(update), host);
                }
            }
            NextStep::Welcome(found) => match host.notices.check(found).filter(|it| it.is_needed())
            {
                Some(welcome) => self.greet(welcome, host),
                None => self.restart(host),
            },
        }
    }

    fn greet(&mut self, welcome: Box<Welcome>, host: &mut Host) {
        if let Some(reading) = welcome.plain_return().filter(|_| self.resumes) {
            return self.begin(reading.clone(), host);
        }
        self.world.find_needs(welcome.program());
        self.phase = Phase::Welcoming(welcome);
    }
}

fn compile(story: &Story, language: &str) -> Outcome<(Book, Languages)> {
    let book =
        Book::open(story.clone().in_language(language)).map_err(|error| error.to_string())?;
    let languages = Languages::of(&book, language);
    Ok((book, languages))
}
