//! Keys, typed text and the clipboard.

use egui::os::OperatingSystem;
use egui::{Event, Response};

use super::document::Selection;
use super::keys::{self, Action};
use super::layout::Layout;
use super::motion::{self, Direction, Stride};
use super::{Buffer, EditCommand, Editor, Target};

impl Editor {
    /// Returns whether the event was the editor's.
    pub(super) fn on_keyboard(
        &mut self,
        widget: &Response,
        buffer: &mut Buffer,
        event: &Event,
    ) -> bool {
        match event {
            Event::Text(text) => {
                buffer.type_text(text);
                if let Some(language) = self.assisted.language.filter(|_| text.ends_with('}')) {
                    buffer.line_up_in(language);
                }
                self.target = Some(Target::Caret);
            }
            Event::Paste(text) if !text.is_empty() => {
                buffer.replace_selection(text);
                self.target = Some(Target::Caret);
            }
            Event::Cut => self.execute(&widget.ctx, buffer, EditCommand::Cut),
            Event::Copy => self.execute(&widget.ctx, buffer, EditCommand::Copy),
            Event::Ime(event) => self.on_ime(buffer, event),
            Event::Key { key, pressed: true, modifiers, .. } => {
                let is_mac = widget.ctx.os() == OperatingSystem::Mac;
                let Some(action) = keys::action(*key, *modifiers, is_mac) else { return false };
                // While an input method composes, the editing keys are its own.
                if self.preedit.is_none() {
                    self.act(widget, buffer, action);
                }
            }
            _ => return false,
        }
        true
    }

    fn act(&mut self, widget: &Response, buffer: &mut Buffer, action: Action) {
        let selected = buffer.selection();
        match action {
            Action::Move(Stride::Grapheme, direction) if !selected.is_empty() => {
                let edge = if direction == Direction::Back { selected.start } else { selected.end };
                buffer.select(Selection::caret(edge));
            }
            Action::Move(stride, direction) => {
                let caret = self.travel(widget, buffer, stride, direction);
                buffer.select(caret);
            }
            Action::Select(stride, direction) => {
                let caret = self.travel(widget, buffer, stride, direction);
                buffer.select(Selection { anchor: buffer.document().selection.anchor, ..caret });
            }
            Action::Erase(stride, direction) => {
                let caret = self.travel(widget, buffer, stride, direction);
                buffer.erase_to(caret.head);
            }
            Action::BreakLine if self.enter_field(buffer) => {}
            Action::BreakLine => match self.assisted.language {
                Some(language) => {
                    let closer = buffer.break_line_in(language);
                    self.target = Some(closer.map_or(Target::Caret, Target::CaretAnd));
                    return;
                }
                None => buffer.break_line(),
            },
            Action::Indent if self.step_field(buffer, Direction::Forward) => {}
            Action::Outdent if self.step_field(buffer, Direction::Back) => {}
            Action::Indent => buffer.indent(),
            Action::Outdent => buffer.outdent(),
            Action::Command(command) => return self.execute(&widget.ctx, buffer, command),
        }
        self.target = Some(Target::Caret);
    }

    /// Where the caret goes after moving one `stride`. Moving by a page also scrolls the view.
    fn travel(
        &mut self,
        widget: &Response,
        buffer: &Buffer,
        stride: Stride,
        direction: Direction,
    ) -> Selection {
        let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
        if stride == Stride::Page {
            let page = layout.geometry.page_rows() as f32 * layout.geometry.row_height;
            self.scroll.advance(&mut layout, direction.sign() as f32 * page);
        }
        motion::destination(&mut layout, stride, direction)
    }
}
