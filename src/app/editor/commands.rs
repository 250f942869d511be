//! The commands of the Edit menu and the right-click menu.

use egui::{Button, Context, Response, ViewportCommand};

use super::document::Selection;
use super::{Buffer, Editor, Target, text};
use crate::app::command::{Command, EditCommand};

/// In bytes. Extending a longer selection would copy all of it at each key.
const MOST_SHARED: usize = 1 << 20;

impl EditCommand {
    pub const ALL: [Self; 6] =
        [Self::Undo, Self::Redo, Self::Cut, Self::Copy, Self::Paste, Self::SelectAll];

    fn applies_to(self, buffer: &Buffer) -> bool {
        match self {
            Self::Undo => buffer.can_undo(),
            Self::Redo => buffer.can_redo(),
            Self::Cut | Self::Copy => !buffer.selection().is_empty(),
            Self::Paste | Self::SelectAll => true,
        }
    }
}

impl Editor {
    /// Runs a command from a menu, and takes the focus back from it.
    pub fn run(&mut self, ctx: &Context, buffer: &mut Buffer, command: EditCommand) {
        self.execute(ctx, buffer, command);
        self.focus();
        ctx.request_repaint();
    }

    /// Offers the selected text to a middle click, here and in other programs.
    pub(super) fn share_selection(&mut self, ctx: &Context, buffer: &Buffer) {
        let selection = buffer.selection();
        if self.pointer.is_dragging() || self.shared == selection {
            return;
        }
        self.shared = selection.clone();
        if (1..=MOST_SHARED).contains(&selection.len()) {
            ctx.send_cmd(egui::OutputCommand::TextSelectionSettled(
                buffer.excerpt(selection).into(),
            ));
        }
    }

    /// Fills a menu with the commands and their shortcuts, and runs the one that is picked.
    pub fn menu(&mut self, ui: &mut egui::Ui, buffer: &mut Buffer) {
        use EditCommand::{Cut, SelectAll};
        for command in EditCommand::ALL {
            if matches!(command, Cut | SelectAll) {
                ui.separator();
            }
            let button = Button::new(command.label()).shortcut_text(command.keys(ui.ctx()));
            if ui.add_enabled(command.applies_to(buffer), button).clicked() {
                self.run(ui.ctx(), buffer, command);
            }
        }
    }

    pub(super) fn context_menu(&mut self, widget: &Response, buffer: &mut Buffer) {
        widget.context_menu(|ui| {
            self.offers(ui);
            self.menu(ui, buffer);
        });
    }

    pub(super) fn execute(&mut self, ctx: &Context, buffer: &mut Buffer, command: EditCommand) {
        if !command.applies_to(buffer) {
            return;
        }
        let copy = |buffer: &Buffer| {
            ctx.copy_text(text::slice(buffer.text(), buffer.selection()).into_owned());
        };
        let revision = buffer.revision();
        match command {
            EditCommand::Undo => buffer.undo(),
            EditCommand::Redo => buffer.redo(),
            EditCommand::Cut => {
                copy(buffer);
                buffer.replace_selection("");
            }
            EditCommand::Copy => copy(buffer),
            // The clipboard's text arrives as an event in a later frame.
            EditCommand::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            // Typing over a scene must leave its indentation, and the blank lines around it.
            EditCommand::SelectAll if buffer.is_narrowed() => {
                let bounds = buffer.document().bounds();
                let text = buffer.excerpt(bounds.clone());
                let (start, length) = (bounds.end - text.trim_start().len(), text.trim().len());
                if length > 0 {
                    buffer.select(Selection::new(start, start + length));
                }
            }
            EditCommand::SelectAll => buffer.select(Selection::new(0, buffer.text().len_bytes())),
        }
        if buffer.revision() != revision {
            self.target = Some(Target::Caret);
        }
    }
}
