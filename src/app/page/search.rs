//! Finds words in what has been read.

use std::ops::Range;

use egui::{Align, Frame, Id, Key, Layout, Modifiers, Panel, RichText, TextEdit, Ui};

use super::fold::{fold, unfold};
use super::rows::{Point, Rows};
use crate::app::theme::{self, desk};
use crate::app::widgets;

const LONGEST_QUERY: usize = 200;

#[derive(Default)]
pub struct Search {
    query: String,
    wants_focus: bool,
    /// The text of the leading rows, folded.
    folded: Vec<String>,
    /// Each row with a match, and the match's bytes in its folded text. None until looked for.
    matches: Option<Vec<(usize, Range<usize>)>>,
    current: usize,
    /// The first row that the reader has yet to come to. A match there would give it away.
    end: usize,
}

pub enum Outcome {
    Show(Point),
    Close,
}

impl Search {
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn forget_from(&mut self, row: usize) {
        self.folded.truncate(row);
        self.matches = None;
    }

    pub fn stop_at(&mut self, row: usize) {
        if std::mem::replace(&mut self.end, row) != row {
            self.forget_from(row);
        }
    }

    /// The bytes of each match in `row`, and whether it is the current one.
    pub fn within(&self, rows: &Rows, row: usize) -> Vec<(Range<usize>, bool)> {
        let matches = self.matches.as_deref().unwrap_or_default();
        let [first, end] = [row, row + 1].map(|row| matches.partition_point(|it| it.0 < row));
        if first == end {
            return Vec::new();
        }
        let ranges = unfold(&rows.text(row), matches[first..end].iter().map(|it| it.1.clone()));
        ranges.into_iter().zip(first..).map(|(it, index)| (it, index == self.current)).collect()
    }

    /// Adds its bar to the top of `ui`. A new search starts from `top_row`.
    pub fn ui(&mut self, ui: &mut Ui, rows: &Rows, top_row: usize) -> Option<Outcome> {
        let is_on_top = ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
        let escaped = is_on_top && ui.input(|input| input.key_pressed(Key::Escape));
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).desk).inner_margin(desk::TRAY_MARGIN);
        let bar = Panel::top("search").resizable(false).frame(frame);
        let shown = bar.show(ui, |ui| ui.horizontal(|ui| self.controls(ui, rows, top_row)).inner);
        if escaped { Some(Outcome::Close) } else { shown.inner }
    }

    fn controls(&mut self, ui: &mut Ui, rows: &Rows, top_row: usize) -> Option<Outcome> {
        let id = Id::unique("search field");
        let entered = |modifiers| {
            ui.memory(|memory| memory.has_focus(id))
                && ui.input_mut(|input| input.consume_key(modifiers, Key::Enter))
        };
        let (mut back, mut on) = (entered(Modifiers::SHIFT), entered(Modifiers::NONE));
        let field = TextEdit::singleline(&mut self.query)
            .id(id)
            .hint_text("Find in what you have read")
            .char_limit(LONGEST_QUERY)
            .margin(desk::TOOL_PADDING)
            .align(egui::Align2::LEFT_CENTER)
            .desired_width(desk::SEARCH_WIDTH);
        let field = ui.add(field).accessible_name("Find");
        if std::mem::take(&mut self.wants_focus) {
            field.request_focus();
        }
        if field.changed() || self.matches.is_none() {
            self.look(rows, field.changed().then_some(top_row));
        }
        let count = self.matches.as_ref().map_or(0, Vec::len);
        back |= ui.add_enabled(count > 0, egui::Button::new("Previous")).clicked();
        on |= ui.add_enabled(count > 0, egui::Button::new("Next")).clicked();
        if count > 0 {
            self.current = (self.current + count + usize::from(on) - usize::from(back)) % count;
            widgets::status(ui, RichText::new(format!("{} of {count}", self.current + 1)));
        } else if !self.query.trim().is_empty() {
            let has_unread = self.end < rows.first_option();
            let verdict = if has_unread { "Not in what you have read" } else { "Not found" };
            widgets::status(ui, RichText::new(verdict).weak());
        }
        let end = Layout::right_to_left(Align::Center);
        if ui.with_layout(end, |ui| ui.button("Done").clicked()).inner {
            return Some(Outcome::Close);
        }
        self.current_point(rows).filter(|_| field.changed() || back || on).map(Outcome::Show)
    }

    fn look(&mut self, rows: &Rows, from_row: Option<usize>) {
        let known = self.folded.len();
        self.folded.extend((known..self.end).map(|row| fold(&rows.text(row))));
        let query = fold(&self.query);
        let mut matches = Vec::new();
        for (row, text) in self.folded.iter().enumerate().filter(|_| !query.trim().is_empty()) {
            matches.extend(text.match_indices(&query).map(|(at, _)| (row, at..at + query.len())));
        }
        let next = from_row.map(|row| matches.partition_point(|it| it.0 < row));
        self.current = next.unwrap_or(self.current).min(matches.len().saturating_sub(1));
        self.matches = Some(matches);
    }

    fn current_point(&self, rows: &Rows) -> Option<Point> {
        let row = self.matches.as_ref()?.get(self.current)?.0;
        let (bytes, _) = self.within(rows, row).into_iter().find(|(_, is_current)| *is_current)?;
        Some(Point { row, byte: bytes.start })
    }
}
