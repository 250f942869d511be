//! The commands that a reader has alike when alone and in a group.

use egui::Context;

use super::Stage;
use crate::app::command::{Command, Commands};

impl Stage {
    /// Bars those that cannot be given now, which without a stage is all of them.
    pub fn allow(stage: Option<&Self>, commands: &mut Commands) {
        commands.allow_if(Command::UndoChoice, stage.is_some_and(|it| it.reading.can_undo()));
        commands.allow_if(Command::MoreTime, stage.is_some_and(|it| it.reading.timer().is_some()));
        commands.allow_if(Command::Inventory, stage.is_some_and(Self::has_belongings));
        commands.allow_if(Command::Find, stage.is_some());
        commands.allow_if(Command::CopyAll, stage.is_some());
    }

    /// Any other command is passed over.
    pub fn obey(&mut self, command: Command, ctx: &Context) {
        match command {
            Command::UndoChoice => _ = self.undo(),
            Command::MoreTime => self.extend_timer(),
            Command::Inventory => self.toggle_inventory(),
            Command::Find => self.page.open_search(),
            Command::CopyAll => ctx.copy_text(self.page.text()),
            _ => {}
        }
    }
}
