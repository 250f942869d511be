//! A dialog with a field: the command palette, the uses of a name, a line to go to, a new name.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Context, Id, Key, Modifiers, TextEdit, Ui};
use rea_engine::source::StoryPath;
use ropey::Rope;

use super::list::{Cursor, ListAction, ListItem};
use super::popup::Answer;
use crate::app::dialog::Dialog;
use crate::app::theme::aids;

/// Shows the dialog and its field, which keeps the focus. Returns `None` once it is dismissed.
pub fn dialog<R>(
    ctx: &Context,
    title: &str,
    text: &mut String,
    rest: impl FnOnce(&mut Ui, &str, bool) -> R,
) -> Option<R> {
    let dialog = Dialog::new(title).without_heading().width(aids::PICKER_WIDTH);
    let is_entered = ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    let shown = dialog.anchor(Align2::CENTER_TOP, aids::PICKER_DROP).show(ctx, |ui| {
        let (label, id) = (ui.strong(title), Id::unique("picker field"));
        if !ui.memory(|memory| memory.has_focus(id)) {
            let mut state = TextEdit::load_state(ctx, id).unwrap_or_default();
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
            state.cursor.set_char_range(Some(all));
            state.store(ctx, id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        ui.add(TextEdit::singleline(text).id(id).desired_width(f32::INFINITY))
            .labelled_by(label.id);
        rest(ui, text, is_entered)
    });
    (!shown.is_dismissed).then_some(shown.inner)
}

pub struct Picker {
    title: String,
    query: String,
    entries: Vec<ListItem>,
    /// The entries that fit `filtered_by`.
    fitting: Vec<usize>,
    filtered_by: String,
    /// The file in which a number is a line to go to.
    lines: Option<(StoryPath, Rope)>,
    cursor: Cursor,
}

impl Picker {
    pub fn new(title: impl Into<String>, entries: Vec<ListItem>) -> Self {
        let (query, filtered_by, lines, cursor) = Default::default();
        let fitting = (0..entries.len()).collect();
        Self { title: title.into(), query, entries, fitting, filtered_by, lines, cursor }
    }

    pub fn of_lines(path: StoryPath, text: Rope) -> Self {
        let title = format!("Go to line (1 to {})", text.len_lines());
        Self { lines: Some((path, text)), ..Self::new(title, Vec::new()) }
    }

    pub fn ui(&mut self, ctx: &Context) -> Option<Answer> {
        self.cursor.steer(ctx, self.fitting.len());
        let (title, mut query) = (self.title.clone(), std::mem::take(&mut self.query));
        let picked = dialog(ctx, &title, &mut query, |ui, query, is_entered| {
            self.filter(query);
            if self.fitting.is_empty() && !query.is_empty() {
                ui.weak(if self.lines.is_some() { "Type a number." } else { "Nothing matches." });
            }
            let entry = |index: usize| &self.entries[self.fitting[index]];
            let clicked = self.cursor.list(ui, self.fitting.len(), entry);
            let picked = clicked.or(is_entered.then_some(self.cursor.selected))?;
            self.entries[*self.fitting.get(picked)?].action.clone()
        });
        self.query = query;
        picked.map_or(Some(Answer::Closed), |action| action.map(Answer::Picked))
    }

    fn filter(&mut self, query: &str) {
        if query == self.filtered_by {
            return;
        }
        self.filtered_by = query.into();
        self.cursor = Cursor::default();
        if let Some((path, text)) = &self.lines {
            let entry = query.trim().parse::<usize>().ok().map(|number| {
                let number = number.clamp(1, text.len_lines());
                let start = text.line_to_byte(number - 1);
                ListItem::new(
                    format!("Line {number}"),
                    "",
                    ListAction::Show(path.clone(), start..start),
                )
            });
            self.entries = Vec::from_iter(entry);
            self.fitting = (0..self.entries.len()).collect();
            return;
        }
        let query = query.trim().to_lowercase();
        let ranked = self.entries.iter().enumerate().filter_map(|(index, entry)| {
            let label = entry.label.to_lowercase();
            let fits = query.split_whitespace().all(|word| label.contains(word));
            fits.then(|| (!label.starts_with(&query), index))
        });
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_unstable();
        self.fitting = ranked.into_iter().map(|(_, index)| index).collect();
    }
}
