mod buffer;
mod keyboard;
mod pointer;
mod view;

use egui::accesskit::Role;
use egui::os::OperatingSystem;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};

use super::layout::{Geometry, Layout};
use super::{Buffer, Editor};
use crate::app::theme::fonts;

struct Desk {
    editor: Editor,
    buffer: Buffer,
    /// The keys that the editor left to the rest of the window.
    unused_keys: Vec<Key>,
    copied: Option<String>,
    /// What a middle click would paste.
    shared: Option<String>,
}

/// A focused editor between two buttons.
struct Window(Harness<'static, Desk>);

impl Window {
    fn new(text: &str) -> Self {
        let (editor, buffer) = (Editor::default(), Buffer::new(text));
        let desk = Desk { editor, buffer, unused_keys: Vec::new(), copied: None, shared: None };
        let harness = Harness::builder()
            .with_size([400.0, 300.0])
            .with_os(OperatingSystem::Nix)
            .with_step_dt(1.0 / 60.0)
            .with_max_steps(120)
            .allow_missing_glyphs()
            .with_context_setup(fonts::install)
            .build_ui_state(Self::ui, desk);
        let mut window = Self(harness);
        window.node().focus();
        window.0.run();
        window
    }

    fn ui(ui: &mut egui::Ui, desk: &mut Desk) {
        let _ = ui.button("Before");
        let size = ui.available_size() - egui::vec2(0.0, 30.0);
        ui.allocate_ui(size, |ui| desk.editor.ui(ui, &mut desk.buffer));
        let _ = ui.button("After");
        for event in ui.input(|input| input.events.clone()) {
            if let Event::Key { key, pressed: true, .. } = event {
                desk.unused_keys.push(key);
            }
        }
        for command in ui.output(|output| output.commands.clone()) {
            match command {
                egui::OutputCommand::CopyText(text) => desk.copied = Some(text),
                egui::OutputCommand::TextSelectionSettled(text) => desk.shared = Some(text),
                _ => {}
            }
        }
    }

    fn node(&self) -> Node<'_> {
        self.0.get_by_role_and_label(Role::MultilineTextInput, "Story text")
    }

    fn buffer(&mut self) -> &mut Buffer {
        &mut self.0.state_mut().buffer
    }

    /// The text with `|` for the caret, or the selection in brackets.
    fn marked(&self) -> String {
        let buffer = &self.0.state().buffer;
        let (mut text, range) = (buffer.text().to_string(), buffer.selection());
        if range.is_empty() {
            text.insert(range.start, '|');
        } else {
            text.insert(range.end, ']');
            text.insert(range.start, '[');
        }
        text
    }

    fn shown(&self) -> String {
        self.node().value().unwrap()
    }

    fn send(&mut self, event: Event) {
        self.0.event(event);
        self.0.step();
    }

    fn write(&mut self, text: &str) {
        for character in text.chars() {
            self.node().type_text(&character.to_string());
        }
        self.0.run();
    }

    fn press(&mut self, modifiers: Modifiers, keys: &[Key]) {
        for &key in keys {
            self.0.key_press_modifiers(modifiers, key);
        }
        self.0.run();
    }

    fn geometry(&self) -> Geometry {
        Layout::new(&self.0.ctx, self.0.state().buffer.document(), self.node().rect()).geometry
    }

    /// Just right of the boundary before a column.
    fn spot(&self, row: usize, column: usize) -> Pos2 {
        let Geometry { text, cell_width, row_height, .. } = self.geometry();
        let x = text.left() + (column as f32 + 0.2) * cell_width;
        pos2(x, text.top() + (row as f32 + 0.5) * row_height)
    }

    fn button(&mut self, pos: Pos2, pressed: bool, modifiers: Modifiers) {
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    fn click(&mut self, pos: Pos2, modifiers: Modifiers) {
        self.button(pos, true, modifiers);
        self.button(pos, false, modifiers);
    }
}

fn numbered_lines(count: usize) -> String {
    (1..=count).map(|number| format!("line {number}")).collect::<Vec<_>>().join("\n")
}
