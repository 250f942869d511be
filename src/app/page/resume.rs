//! Moves the keyboard focus to the start of the new text after a choice. From there Tab reaches
//! its links and options, and a second Enter cannot pick an option that has not been read.

use egui::{EventFilter, Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::column::Column;
use crate::app::theme::{self, FOCUS_RING, page};

#[derive(Default)]
pub struct Resume {
    /// What had the focus when the reader last did something on the page.
    acted_from: Option<Id>,
    is_due: bool,
    /// Someone who reads by mouse has no need to see the focus.
    is_by_mouse: bool,
}

impl Resume {
    pub fn id(ui: &Ui) -> Id {
        ui.make_persistent_id("resume")
    }

    pub fn note_action(&mut self, ui: &Ui) {
        self.acted_from = ui.memory(|memory| memory.focused());
    }

    pub fn take_focus(&mut self) {
        self.is_due = true;
    }

    /// A focus that is elsewhere, as on the Undo button or in the editor, stays there.
    pub fn note_move(&mut self, ui: &Ui) {
        let (focused, acted_from) = (ui.memory(|memory| memory.focused()), self.acted_from.take());
        self.is_due = focused.is_none() || focused == acted_from;
    }

    /// Adds the focusable marker beside the first line of `row`, so call it in Tab order.
    pub fn ui(&mut self, ui: &Ui, id: Id, row: Rect, column: Column, right_to_left: bool) {
        ui.input(|input| {
            self.is_by_mouse =
                input.pointer.any_click() || (self.is_by_mouse && input.keys_down.is_empty());
        });
        if std::mem::take(&mut self.is_due) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        if !ui.memory(|memory| memory.has_focus(id)) {
            return;
        }
        let gap = column.ems(page::RESUME_GAP);
        let x = if right_to_left { row.right() + gap } else { row.left() - gap };
        let line = column.ems(page::BODY.leading * column.spacing);
        let mark = Rect::from_min_size(egui::pos2(x, row.top()), vec2(FOCUS_RING, line));
        let response = ui.interact(mark, id, Sense::focusable_noninteractive());
        response.widget_info(|| WidgetInfo::labeled(Role::Group, true, "New text"));
        let filter = EventFilter { vertical_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
        if !self.is_by_mouse {
            let pen = Stroke::new(FOCUS_RING, theme::palette(ui.ctx()).accent);
            ui.painter().vline(x, mark.y_range(), pen);
        }
    }
}
