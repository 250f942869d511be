//! Shows a session and plays its sounds, for the reader, the studio's preview and a group's guest.

mod answer;
mod contents;
mod footer;
mod frame;
mod inventory;
mod lock_host;
mod pulse;
mod tray;

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::Context;
use rea_engine::program::Run;
use rea_engine::runtime::{Action, Progress, Reading};
use rea_engine::session::{Connection, Effect, Remote, Session, Timers};
use rea_engine::source::{Files, StoryPath};

use self::answer::AnswerForm;
use self::contents::Contents;
use self::lock_host::LockHost;
use self::pulse::Pulse;
use super::command::{Command, Commands, StageCommand};
use super::host::Host;
use super::media::StoryMedia;
use super::narration::Narrator;
use super::page::{Goal, PageView};

/// How long a story may run in one frame.
const FRAME_BUDGET: Duration = Duration::from_millis(6);

/// What the reader asked for, or time that has passed. The stage's owner decides what follows.
pub enum Cue {
    Act(Action),
    /// Go back to before the answer that is this block.
    GoBack(usize),
    ReadAgain,
}

pub struct Stage {
    /// The session's effects are carried out in the next frame.
    pub session: Session,
    /// Keeps its widget ids apart from those of other stages on the screen.
    pub number: usize,
    pub lock_host: LockHost,
    /// In place of the reader's own setting.
    pub timers: Option<Timers>,
    page: PageView,
    media: StoryMedia,
    narrator: Narrator,
    answer: AnswerForm,
    pulse: Pulse,
    hint_level: u8,
    shows_inventory: bool,
    contents: Option<Contents>,
    is_presented: bool,
    /// While a presentation shows the options not on offer: those options, and their revision.
    barred: Option<(Vec<Vec<Run>>, Option<u64>)>,
    is_quiet: bool,
}

impl Stage {
    pub fn new(session: Session, files: Arc<dyn Files>, host: &Host) -> Self {
        Self {
            session,
            number: 0,
            lock_host: LockHost::default(),
            timers: None,
            page: PageView::default(),
            media: StoryMedia::new(files),
            narrator: Narrator::new(&host.ctx, host.platform.speech.clone(), &host.settings),
            answer: AnswerForm::default(),
            pulse: Pulse::default(),
            hint_level: 0,
            shows_inventory: false,
            contents: None,
            is_presented: false,
            barred: None,
            is_quiet: false,
        }
    }

    pub fn reading(&self) -> &Reading {
        self.session.reading()
    }

    /// Returns whether the session accepted the action.
    pub fn act(&mut self, action: Action) -> bool {
        let is_tick = matches!(action, Action::Wait(_));
        let fitted = self.session.act(action).is_ok();
        // Run to the next prompt now, or the widgets that belong to it would vanish for a frame.
        if is_tick && self.reading().prompt().is_none() {
            self.read_on();
        }
        fitted
    }

    /// Whether Escape has something here to close.
    pub fn has_something_open(&self) -> bool {
        self.page.is_searching() || (self.shows_inventory && self.session.view().has_belongings())
    }

    /// `Some` turns presentation mode on, and says whether to show the options not on offer.
    pub fn present(&mut self, with_barred: Option<bool>) {
        self.is_presented = with_barred.is_some();
        self.barred = (with_barred == Some(true)).then(|| self.barred.take().unwrap_or_default());
    }

    /// For a story whose pictures and sounds are now elsewhere.
    pub fn relocate(&mut self, files: Arc<dyn Files>) {
        self.media = StoryMedia::new(files);
        self.session.restore_sounds();
    }

    pub fn forget_pictures(&mut self) {
        self.media.forget_pictures();
    }

    /// Stops the sounds, and the clock until the stage is next shown.
    pub fn silence(&mut self) {
        self.session.pause();
        self.perform_effects();
        self.narrator.stop_speaking();
    }

    /// Mutes this stage. Of several side by side, only one should be heard.
    pub fn set_quiet(&mut self, is_quiet: bool) {
        if is_quiet && !self.is_quiet {
            self.narrator.stop_speaking();
        }
        self.is_quiet = is_quiet;
    }

    /// Makes as many of a host's moves as fit in a frame, and returns what came of them.
    pub fn follow(&mut self, remote: &mut impl Remote, host: &Host) -> Vec<Effect> {
        let (began, revision) = (Instant::now(), self.session.revision());
        self.set_volume(host);
        if self.session.follow(remote, || began.elapsed() < FRAME_BUDGET) == Progress::Paused {
            host.ctx.request_repaint();
        }
        let effects = self.perform_effects();
        if matches!(remote.connection(), Connection::Ended(_)) {
            self.narrator.stop_speaking();
        } else if revision != self.session.revision() && !self.is_quiet {
            self.narrator.offer(self.session.reading());
        }
        effects
    }

    /// The file and offset of the text that was clicked in this frame, in an author's reading.
    pub fn clicked_source(&self) -> Option<(StoryPath, usize)> {
        let at = self.reading().source_of(self.page.clicked()?)?;
        let program = self.reading().program();
        let file = program.file(program.section(at).file);
        Some((file.path.clone(), program.span(at).range().start))
    }

    /// Disables the commands that cannot be given now, which without a stage is all of them.
    pub fn allow<C: Command + From<StageCommand>>(
        stage: Option<&Self>,
        commands: &mut Commands<C>,
    ) {
        let reading = stage.map(Self::reading);
        let has_belongings = stage.is_some_and(|it| it.session.view().has_belongings());
        commands.allow_if(StageCommand::UndoChoice, reading.is_some_and(Reading::can_undo));
        commands
            .allow_if(StageCommand::MoreTime, reading.is_some_and(|it| it.time_limit().is_some()));
        commands.allow_if(StageCommand::Inventory, has_belongings);
        commands.allow_if(StageCommand::Contents, stage.is_some());
        commands.allow_if(StageCommand::Find, stage.is_some());
        commands.allow_if(StageCommand::CopyAll, stage.is_some());
    }

    pub fn handle(&mut self, command: StageCommand, ctx: &Context) {
        match command {
            // The command is disabled while there is nothing to undo.
            StageCommand::UndoChoice => _ = self.session.undo(),
            StageCommand::MoreTime => self.session.extend_timer(),
            StageCommand::Inventory => self.shows_inventory ^= true,
            StageCommand::Contents => self.contents = Some(Contents::of(self.reading())),
            StageCommand::Find => self.page.open_search(),
            StageCommand::CopyAll => ctx.copy_text(self.page.text()),
        }
    }

    fn set_volume(&mut self, host: &Host) {
        self.media.set_volume(if self.is_quiet { 0 } else { host.settings.loudness() });
    }

    fn read_on(&mut self) -> Progress {
        let began = Instant::now();
        let progress = self.session.run(|| began.elapsed() < FRAME_BUDGET);
        self.perform_effects();
        if !self.is_quiet {
            self.narrator.offer(self.session.reading());
        }
        progress
    }

    fn perform_effects(&mut self) -> Vec<Effect> {
        let effects = self.session.take_effects();
        let reading = self.session.reading();
        for effect in &effects {
            match effect {
                Effect::Vibrate => self.pulse = Pulse::Due,
                Effect::Event(event) if !self.is_quiet => self.narrator.hear(event, reading),
                Effect::Sound(sound) => self.media.perform(sound),
                Effect::Reveal(block) => self.page.go_to(Goal::NewText(*block)),
                Effect::Show(place) => self.page.go_to(Goal::Line(*place)),
                Effect::ShowPrompt => self.page.go_to(Goal::Prompt),
                Effect::Restarted => {
                    self.page = PageView::default();
                    self.contents = None;
                    self.narrator.stop_speaking();
                }
                // The field takes the focus only without options, which digits must still pick.
                Effect::NewQuestion => self.answer = AnswerForm::new(reading.offers().is_empty()),
                Effect::Remark(remark) => self.answer.remark(remark),
                Effect::LockNotTried { answer, reason } => self.answer.offer_again(answer, reason),
                Effect::Event(_) | Effect::LockOpened | Effect::Refused(_) => {}
            }
        }
        effects
    }
}
