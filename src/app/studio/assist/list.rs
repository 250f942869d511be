//! A list of things to do, one of which is picked by key or click.

use std::ops::Range;
use std::sync::Arc;

use egui::{Context, Key, Modifiers, Role, TextStyle, Ui, WidgetInfo};
use rea_analysis::symbols::{StoryFix, Symbols};
use rea_engine::source::StoryPath;

use crate::app::command::{EditCommand, StudioCommand};
use crate::app::theme::{self, aids, desk};
use crate::app::widgets;

#[derive(Clone)]
pub enum ListAction {
    /// Replaces a stretch of the file in the editor.
    Write(Range<usize>, String),
    Fix(Arc<Symbols>, StoryFix),
    Show(StoryPath, Range<usize>),
    Learn(String),
    Command(StudioCommand),
    Edit(EditCommand),
}

#[derive(Clone)]
pub struct ListItem {
    pub label: String,
    pub detail: String,
    /// Further words that it is found by.
    pub keywords: &'static str,
    /// `None` for an item that is only a remark.
    pub action: Option<ListAction>,
}

impl ListItem {
    pub fn new(label: impl Into<String>, detail: impl Into<String>, action: ListAction) -> Self {
        Self { label: label.into(), detail: detail.into(), keywords: "", action: Some(action) }
    }

    pub fn remark(label: impl Into<String>) -> Self {
        Self { label: label.into(), detail: String::new(), keywords: "", action: None }
    }
}

/// Which item is selected, and which is the first in view.
#[derive(Default)]
pub struct Cursor {
    pub selected: usize,
    first: usize,
    /// How far the wheel has turned, short of a whole row.
    wheel: f32,
}

impl Cursor {
    /// Moves the selection with the arrow keys, and consumes them.
    pub fn steer(&mut self, ctx: &Context, count: usize) {
        let [up, down] = [Key::ArrowUp, Key::ArrowDown]
            .map(|key| ctx.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let moved = (self.selected + down) as isize - up as isize;
        self.selected = moved.rem_euclid(count.max(1) as isize) as usize;
    }

    /// Returns the item that was clicked.
    pub fn list<'a>(
        &mut self,
        ui: &mut Ui,
        count: usize,
        item: impl Fn(usize) -> &'a ListItem,
    ) -> Option<usize> {
        let last = count.saturating_sub(1);
        self.selected = self.selected.min(last);
        self.first =
            self.first.clamp((self.selected + 1).saturating_sub(aids::ROWS), self.selected);
        let (palette, mut clicked) = (theme::palette(ui.ctx()), None);
        let list = ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for index in self.first..count.min(self.first + aids::ROWS) {
                let ListItem { label, detail, action, .. } = item(index);
                let is_selected = index == self.selected;
                let (row, room) =
                    widgets::row(ui, desk::ROW, is_selected && action.is_some(), label);
                row.widget_info(|| {
                    WidgetInfo::selected(Role::ListBoxOption, true, is_selected, label)
                });
                let font = TextStyle::Small.resolve(ui.style());
                let aside = ui.painter().layout_no_wrap(detail.clone(), font, palette.faint_ink);
                let width = aside.size().x.min(room.width() * aids::DETAIL_SHARE).ceil() + 1.0;
                let (left, right) = room.split_left_right_at_x(room.right() - width);
                let ink = if action.is_some() { palette.ink } else { palette.faint_ink };
                let left = left.with_max_x(left.right() - desk::GAP);
                widgets::line(ui, left, label, TextStyle::Body, ink);
                widgets::line(ui, right, detail, TextStyle::Small, palette.faint_ink);
                clicked = clicked.or(row.clicked().then_some(index));
            }
            // The focus stays where the writer types, so a screen reader is told of the selection.
            let words = format!("{} of {count}", self.selected + 1);
            if count > aids::ROWS {
                widgets::placeholder(ui, &words);
            }
            words
        });
        if count > 0 {
            let words = format!("{}, {}", item(self.selected).label, list.inner);
            widgets::announce_status(&list.response, &words);
        }
        if ui.rect_contains_pointer(list.response.rect) {
            self.wheel -= ui.input(|input| input.smooth_scroll_delta.y) / desk::ROW;
            self.selected = self.selected.saturating_add_signed(self.wheel as isize).min(last);
            self.wheel = self.wheel.fract();
        }
        clicked
    }
}
