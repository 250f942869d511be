//! The screen of a reader who has joined a group.

use egui::{Align, CentralPanel, Context, Layout, RichText, TextWrapMode, Ui};
use rea_engine::session::{Connection, Remote};
use rea_net::{Guest, Role};

use super::guest::{Caller, GuestStage};
use super::parts;
use crate::app::command::{Commands, GlobalCommand, GuestCommand, StageCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::Task;

pub struct JoinedScreen {
    stage: GuestStage,
    roles: Vec<Role>,
}

impl JoinedScreen {
    pub fn new(guest: Guest, roles: Vec<Role>, host: &Host) -> Self {
        let caller = Caller::for_reader(&guest, host);
        Self { stage: GuestStage::new(guest, 0, caller), roles }
    }

    pub fn has_ended(&self) -> bool {
        self.stage.has_ended()
    }

    /// The task finishes once the host has been told, or at once if the connection is down.
    pub fn leave(self, ctx: &Context) -> Task<()> {
        let guest = Some(self.stage.into_guest()).filter(|it| *it.connection() == Connection::Up);
        Task::spawn(ctx, move || {
            if let Some(guest) = guest {
                guest.leave();
            }
            Ok(())
        })
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host, leaves: &mut bool) -> Option<Request> {
        use StageCommand::{Contents, CopyAll, Find, Inventory, MoreTime, UndoChoice};
        let menu: &[&[GuestCommand]] = &[
            &[UndoChoice, Inventory, MoreTime].map(Into::into),
            &[Contents, Find, CopyAll].map(Into::into),
            &self.stage.story_commands(),
            &host.audio_commands(),
            &[GlobalCommand::Library, GlobalCommand::Quit].map(Into::into),
        ];
        let mut commands = Commands::default();
        self.stage.allow(&mut commands);
        widgets::menu_bar(ui, "group bar", theme::palette(ui.ctx()).page, |ui| {
            commands.menu(ui, "Story", menu);
            host.last_menus(ui, &mut commands, |_, _| {});
            let way_out =
                if self.has_ended() { "Back to the library" } else { "Leave the group…" };
            *leaves |= ui.button(way_out).clicked();
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                commands.sound_button(ui, host.settings.muted);
                self.stage.tools(ui, host);
                ui.add_space(desk::GAP);
                let who = RichText::new(self.who().unwrap_or_default()).weak();
                widgets::story_label(ui, who, TextWrapMode::Truncate);
            });
        });
        CentralPanel::no_frame().show(ui, |ui| self.stage.ui(ui, host, true));
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|it| self.stage.handle(it, host)).last()
    }

    fn who(&self) -> Option<String> {
        let own = self.stage.reading()?.group()?.own().filter(|_| !self.has_ended())?;
        let role = parts::role_name(&self.roles, own.role.as_ref());
        let readers = parts::readers(self.stage.guest().status().readers.max(1));
        let words = [Some(own.name.to_string()), role, Some(readers)];
        Some(Vec::from_iter(words.into_iter().flatten()).join(" · "))
    }
}
