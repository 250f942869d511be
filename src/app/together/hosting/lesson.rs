//! "The class decides": the host's own reading in large type, with the class's vote under it.

use std::sync::Arc;

use egui::{Button, CentralPanel, RichText, Sides, TextWrapMode, Ui};
use rea_engine::program::Program;
use rea_engine::runtime::{Action, Reading};
use rea_engine::session::{Session, Timers, fresh_reading};
use rea_engine::story::{Book, UnlockError};
use rea_net::{Clocks, HostCommand, Overview, Server, Slide};

use super::Scale;
use super::tally::{self, Secrecy};
use crate::app::calls::Calls;
use crate::app::command::{AccessCommand, Commands, GuestCommand, StageCommand};
use crate::app::host::Host;
use crate::app::presentation::Panels;
use crate::app::stage::{Cue, Stage};
use crate::app::theme::group;
use crate::app::together::parts;
use crate::app::widgets;
use crate::app::work::{Task, finished};
use crate::app::world::ReaderWorld;

pub struct Lesson {
    book: Arc<Book>,
    pub stage: Stage,
    panels: Panels,
    world: ReaderWorld,
    calls: Calls,
    attempt: Option<Task<Result<Arc<Program>, UnlockError>>>,
    /// The revision of the session that the class was last shown.
    presented: Option<u64>,
    /// The number of the last slide that the host has moved on from, whose result no longer applies.
    left_slide: Option<u64>,
    pub shows_roster: bool,
}

impl Lesson {
    pub fn new(book: Book, mut reading: Reading, host: &Host) -> Self {
        let mut world = ReaderWorld::default();
        world.find_needs(reading.program());
        reading.world.zone = Some(host.now().time_zone().clone());
        Self {
            stage: Stage::new(Session::new(reading), book.story.files.clone(), host),
            calls: Calls::new(&book.story.key, host),
            book: Arc::new(book),
            panels: Panels::default(),
            world,
            attempt: None,
            presented: None,
            left_slide: None,
            shows_roster: false,
        }
    }

    pub fn commands(&self) -> Vec<GuestCommand> {
        use StageCommand::{Contents, Inventory, UndoChoice};
        let access = [self.world.command(), Calls::command(Some(self.stage.reading()))];
        let access = access.into_iter().flatten().map(Into::into);
        [UndoChoice, Inventory, Contents].into_iter().map(Into::into).chain(access).collect()
    }

    pub fn open(&mut self, command: AccessCommand) {
        match command {
            AccessCommand::World => self.world.open(),
            AccessCommand::Calls => self.calls.open(),
        }
    }

    /// Adds the switches and the vote at the foot of `ui`.
    pub fn strips(
        &mut self,
        ui: &mut Ui,
        (server, overview): (&Server, &Overview),
        secrecy: &mut Secrecy,
        commands: &mut Commands<GuestCommand>,
    ) {
        self.panels.switches(ui, |ui| {
            commands.button(ui, StageCommand::UndoChoice);
            ui.checkbox(&mut self.shows_roster, "Readers");
        });
        let Some(slide) = overview.status.slide.as_ref().filter(|it| !it.options.is_empty()) else {
            return;
        };
        let scale = Scale::within(ui, group::BALLOT_STRIP);
        widgets::banner_panel(ui, "class vote").show(ui, |ui| {
            ui.reset_style();
            if let Some(order) = self.vote(ui, slide, overview, secrecy, scale) {
                server.order(order);
            }
        });
    }

    fn vote(
        &mut self,
        ui: &mut Ui,
        slide: &Slide,
        overview: &Overview,
        secrecy: &mut Secrecy,
        scale: Scale,
    ) -> Option<HostCommand> {
        let tally = overview.open.first().or(overview.last_result.as_ref())?;
        let words = match slide.is_open {
            true => parts::turnout(&tally.kind, tally.progress).unwrap_or_default(),
            false => tally::outcome(tally, "class"),
        };
        let words = |ui: &mut Ui| {
            let words: RichText = scale.text(words, group::TALLY).strong();
            widgets::story_label(ui, words, TextWrapMode::Truncate)
        };
        let buttons = |ui: &mut Ui| {
            if slide.is_open {
                let closes = widgets::primary(ui, "Close the vote").clicked();
                secrecy.switches(ui);
                return closes.then_some(HostCommand::Close(None));
            }
            if let Some(offer) = slide.winner.and_then(|winner| slide.offers.get(winner))
                && widgets::primary(ui, "Go on with that").clicked()
                && self.left_slide.replace(slide.number) != Some(slide.number)
            {
                self.stage.session.request(Action::Choose(*offer));
            }
            let again = ui.add(Button::new("Vote again")).clicked();
            ui.weak("Or pick any option in the story.");
            again.then_some(HostCommand::VoteAgain)
        };
        let sides = Sides::new().height(scale.of(group::TITLE)).shrink_left();
        let order = sides.show(ui, words, buttons).1;
        if !slide.is_open || secrecy.shows_tally() {
            tally::columns(ui, tally, scale);
        }
        order
    }

    /// Fills `ui` with the page and its panels.
    pub fn ui(&mut self, ui: &mut Ui, (server, overview): (&Server, &Overview), host: &mut Host) {
        self.follow_attempt(host);
        let stage = &mut self.stage;
        stage.session.world_mut().now = host.now().datetime();
        stage.timers = (overview.status.clocks != Clocks::Running).then_some(Timers::Off);
        if let Some(reply) = self.calls.ui(ui, stage.reading(), host) {
            stage.act(reply);
        }
        self.world.ui(ui, stage);
        self.panels.ui(ui, stage);
        stage.present(Some(self.panels.shows_barred()));
        match CentralPanel::no_frame().show(ui, |ui| stage.ui(ui, host, true)).inner {
            Some(Cue::Act(action)) => _ = stage.act(action),
            Some(Cue::GoBack(block)) => _ = stage.session.go_back_to(block),
            Some(Cue::ReadAgain) => {
                let (program, seed) = (self.book.program(), fastrand::u64(..));
                let mut reading = fresh_reading(program, seed, &[], Some(stage.reading()));
                reading.world = stage.reading().world.clone();
                stage.session.begin(reading);
            }
            None => {}
        }
        let revision = Some(stage.session.revision());
        if stage.reading().awaits_reader() && self.presented != revision {
            self.presented = revision;
            server.order(HostCommand::Present(stage.reading().clone().into()));
        }
    }

    fn follow_attempt(&mut self, host: &Host) {
        if let Some(tried) = self.stage.session.take_attempt() {
            let book = self.book.clone();
            let unlock = move || Ok(book.unlock(&tried.lock, &tried.answer));
            self.attempt = Some(Task::spawn(&host.ctx, unlock));
        } else if let Some(outcome) = finished(&mut self.attempt) {
            let outcome = outcome.unwrap_or_else(|reason| Err(UnlockError::NotTried(reason)));
            // The stage itself shows why an answer was not tried.
            _ = self.stage.session.finish_attempt(outcome);
            self.world.find_needs(self.stage.reading().program());
        }
    }
}
