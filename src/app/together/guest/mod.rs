//! One reader's view of a group: their page, and around it what the others are doing.

mod caller;
mod slide;
mod strips;

use egui::{CentralPanel, RichText, TextWrapMode, Ui};
use rea_engine::runtime::Reading;
use rea_engine::session::{Connection, Effect, Remote, Session};
use rea_net::Guest;

pub use self::caller::Caller;
use super::parts;
use super::toasts::Toasts;
use crate::app::calls::Calls;
use crate::app::command::{AccessCommand, Commands, GuestCommand, StageCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::stage::{Cue, Stage};
use crate::app::theme::{self, Face, desk, group};
use crate::app::widgets;
use crate::app::world::ReaderWorld;

pub struct GuestStage {
    guest: Guest,
    /// Keeps its widget ids apart from those of other guests on the screen.
    number: usize,
    /// `None` until the story has begun.
    stage: Option<Stage>,
    world: ReaderWorld,
    caller: Caller,
    toasts: Toasts,
}

impl GuestStage {
    pub fn new(guest: Guest, number: usize, caller: Caller) -> Self {
        let mut world = ReaderWorld::default();
        world.find_needs(&guest.book().program());
        Self { guest, number, stage: None, world, caller, toasts: Toasts::default() }
    }

    pub fn guest(&self) -> &Guest {
        &self.guest
    }

    pub fn into_guest(self) -> Guest {
        self.guest
    }

    pub fn reading(&self) -> Option<&Reading> {
        self.stage.as_ref().map(Stage::reading)
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.guest.connection(), Connection::Ended(_))
    }

    pub fn stage_mut(&mut self) -> Option<&mut Stage> {
        self.stage.as_mut()
    }

    /// Fills `ui`. Of several side by side, only the one `in_front` takes keys and is heard.
    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host, in_front: bool) {
        self.follow(ui, host, in_front);
        ui.painter().rect_filled(ui.available_rect_before_wrap(), 0, theme::palette(ui.ctx()).page);
        let reading = self.stage.as_ref().map(Stage::reading);
        strips::ui(ui, &mut self.guest, reading);
        self.toasts.ui(ui, self.guest.status(), group::STRIP_TEXT);
        CentralPanel::no_frame().show(ui, |ui| {
            let Some(stage) = &mut self.stage else { return self.lobby(ui) };
            if let Some(reply) = self.caller.ui(ui, stage.reading(), &self.guest, host) {
                stage.act(reply);
            }
            self.world.ui(ui, stage);
            match stage.ui(ui, host, in_front) {
                Some(Cue::Act(action)) => _ = stage.act(action),
                Some(Cue::GoBack(block)) => _ = stage.session.go_back_to(block),
                Some(Cue::ReadAgain) | None => {}
            }
            stage.session.send(&mut self.guest);
        });
    }

    fn follow(&mut self, ui: &Ui, host: &Host, in_front: bool) {
        if self.stage.is_none()
            && let Some(session) = Session::join(&mut self.guest)
        {
            let files = self.guest.book().story.files.clone();
            self.stage.insert(Stage::new(session, files, host)).number = self.number;
            self.world.submit_required();
            self.world.tell_again();
        }
        let Some(stage) = &mut self.stage else { return };
        stage.set_quiet(!in_front);
        for effect in stage.follow(&mut self.guest, host) {
            match effect {
                Effect::LockOpened => self.world.find_needs(stage.reading().program()),
                Effect::Restarted => {
                    self.world.find_needs(stage.reading().program());
                    self.world.tell_again();
                }
                Effect::Refused(reason) => {
                    self.toasts.remark(ui, format!("That was not done: {reason}."))
                }
                _ => {}
            }
        }
    }

    fn lobby(&mut self, ui: &mut Ui) {
        if let Some(shown) = self.guest.status().slide.as_ref().filter(|_| !self.has_ended()) {
            if let Some(option) = slide::ui(ui, shown) {
                self.guest.vote(option);
            }
            return;
        }
        widgets::title_page(ui, |ui| {
            let font = Face::Serif.bold(group::TITLE);
            let title = RichText::new(&*self.guest.book().story.details.title).font(font);
            widgets::story_label(ui, title, TextWrapMode::Wrap);
            if *self.guest.connection() == Connection::Up {
                ui.add_space(desk::GAP);
                widgets::status(ui, "You are in. The story starts when the host begins it.".into());
                ui.weak(format!("{} here", parts::readers(self.guest.status().readers.max(1))));
                self.world.ask_required(ui);
            }
        });
    }

    /// The buttons for the bar above the page, from right to left.
    pub fn tools(&mut self, ui: &mut Ui, host: &mut Host) {
        let mut commands = Commands::default();
        if self.reading().is_some_and(Reading::can_undo) {
            commands.button(ui, StageCommand::UndoChoice);
        }
        if let Some(command) = self.world_command() {
            commands.button(ui, command);
        }
        for command in commands.given() {
            self.handle(command, host);
        }

        let status = self.guest.status();
        if status.checkpoints.is_empty() || self.has_ended() {
            return;
        }
        let may = status.motion.is_none() && self.reading().is_some_and(Reading::can_save);
        let button = widgets::flat_button("Ask to go back to…");
        let button = ui.add_enabled(may, button);
        let latest_first = || status.checkpoints.iter().rev();
        let titles: Vec<_> = latest_first().map(|(_, title)| widgets::capitalised(title)).collect();
        let picked = widgets::menu_at(&button, button.clicked(), titles.iter().map(String::as_str));
        if let Some((id, _)) = picked.and_then(|index| latest_first().nth(index)) {
            self.guest.propose_checkpoint(*id);
        }
    }

    /// The commands that only some stories need.
    pub fn story_commands(&self) -> Vec<GuestCommand> {
        let commands = [self.world_command(), Calls::command(self.reading())];
        commands.into_iter().flatten().map(Into::into).collect()
    }

    fn world_command(&self) -> Option<AccessCommand> {
        self.stage.as_ref().and(self.world.command())
    }

    /// Disables the commands that cannot be given now.
    pub fn allow(&self, commands: &mut Commands<GuestCommand>) {
        Stage::allow(self.stage.as_ref(), commands);
    }

    pub fn handle(&mut self, command: GuestCommand, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            GuestCommand::Global(command) => return host.handle(command),
            GuestCommand::Stage(command) => self.stage.as_mut()?.handle(command, &host.ctx),
            GuestCommand::Access(AccessCommand::World) => self.world.open(),
            GuestCommand::Access(AccessCommand::Calls) => match &mut self.caller {
                Caller::Reader(calls) => calls.open(),
                Caller::StandIns(_) => {}
            },
        }
        None
    }
}
