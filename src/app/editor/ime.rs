//! Input methods. Text being composed is shown in place, but joins the buffer only when done.

use std::ops::Range;

use egui::output::IMEOutput;
use egui::{IMEPurpose, ImeEvent, Rect, Response};

use super::document::{Document, Selection};
use super::edit::Edit;
use super::{Buffer, Editor, Target, text};

pub struct Preedit {
    text: String,
    /// The characters that the input method is working on.
    active: Option<Range<usize>>,
}

/// Where a preedit stands in the document that shows it.
pub struct Composition {
    pub whole: Range<usize>,
    pub active: Range<usize>,
}

impl Preedit {
    /// Puts the text at the caret of a copy of the buffer's document.
    pub fn show_in(&self, document: &mut Document) -> Composition {
        let start = document.selection.head;
        document.apply(&Edit::new(&document.text, [(start..start, self.text.as_str())]));
        let end = start + self.text.len();
        let offset = |index| self.text.char_indices().nth(index).map_or(end, |(at, _)| start + at);
        let active = self.active.as_ref().map_or(end..end, |r| offset(r.start)..offset(r.end));
        document.selection = Selection::caret(active.end);
        Composition { whole: start..end, active }
    }
}

impl Editor {
    pub(super) fn on_ime(&mut self, buffer: &mut Buffer, event: &ImeEvent) {
        match event {
            // Some platforms send these unprompted; they must not erase the selection.
            ImeEvent::Preedit { text, .. } | ImeEvent::Commit(text) if text.is_empty() => {
                self.preedit = None;
                return;
            }
            ImeEvent::Preedit { text, active_range_chars } => {
                if !buffer.selection().is_empty() {
                    buffer.type_text("");
                }
                let text = text::unify_line_ends(text).into_owned();
                self.preedit = Some(Preedit { text, active: active_range_chars.clone() });
            }
            ImeEvent::Commit(text) => {
                self.preedit = None;
                buffer.type_text(text);
            }
            &ImeEvent::DeleteSurrounding { before_chars, after_chars } => {
                erase_around(buffer, before_chars, after_chars);
            }
            _ => return,
        }
        self.target = Some(Target::Caret);
    }

    /// Keeps what was being composed when a click or a change of focus cuts it short.
    pub(super) fn finish_composing(&mut self, widget: &Response, buffer: &mut Buffer) {
        if let Some(preedit) = self.preedit.take() {
            buffer.type_text(&preedit.text);
            widget.ctx.memory_mut(egui::Memory::interrupt_ime);
        }
    }
}

fn erase_around(buffer: &mut Buffer, before: usize, after: usize) {
    let (text, selected) = (buffer.text(), buffer.selection());
    let first = text.byte_to_char(selected.start).saturating_sub(before);
    let last = text.byte_to_char(selected.end).saturating_add(after).min(text.len_chars());
    let sides = [text.char_to_byte(first)..selected.start, selected.end..text.char_to_byte(last)];
    buffer.substitute(sides, "");
}

/// Turns the input method on, and tells it where to put its candidates.
pub fn place_candidates(widget: &Response, caret: Rect) {
    let to_global = widget.ctx.layer_transform_to_global(widget.layer_id).unwrap_or_default();
    let rect = to_global * caret;
    widget.ctx.output_mut(|output| {
        output.ime = Some(IMEOutput {
            purpose: IMEPurpose::Normal,
            rect,
            cursor_rect: rect,
            should_interrupt_composition: false,
        });
    });
}
