//! A dialog with a field: the command palette, the uses of a name, a line to go to, a new name.

use egui::{Align2, Context, Id, Key, Modifiers, TextEdit, Ui};
use rea_engine::source::StoryPath;
use ropey::Rope;

use super::list::{Cursor, ListAction, ListItem};
use super::popup::Answer;
use crate::app::dialog::Dialog;
use crate::app::theme::aids;
use crate::app::widgets;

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
            widgets::focus_and_select(ctx, id, text);
        }
        ui.add(TextEdit::singleline(text).id(id).desired_width(f32::INFINITY))
            .labelled_by(label.id);
        rest(ui, text, is_entered)
    });
    (!shown.is_dismissed).then_some(shown.inner)
}

#[derive(Default)]
pub struct Picker {
    title: String,
    query: String,
    items: Vec<ListItem>,
    /// The items that fit `filtered_by`.
    fitting: Vec<usize>,
    filtered_by: String,
    /// For Go to line: the file whose line numbers the query means.
    lines: Option<(StoryPath, Rope)>,
    cursor: Cursor,
}

impl Picker {
    pub fn new(title: impl Into<String>, items: Vec<ListItem>) -> Self {
        let fitting = (0..items.len()).collect();
        Self { title: title.into(), items, fitting, ..Self::default() }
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
            let item = |index: usize| &self.items[self.fitting[index]];
            let clicked = self.cursor.list(ui, self.fitting.len(), item);
            let picked = clicked.or(is_entered.then_some(self.cursor.selected))?;
            self.items[*self.fitting.get(picked)?].action.clone()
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
            let item = query.trim().parse::<usize>().ok().map(|number| {
                let number = number.clamp(1, text.len_lines());
                let start = text.line_to_byte(number - 1);
                let action = ListAction::Show(path.clone(), start..start);
                ListItem::new(format!("Line {number}"), "", action)
            });
            self.items = Vec::from_iter(item);
            self.fitting = (0..self.items.len()).collect();
            return;
        }
        let query = query.trim().to_lowercase();
        let ranked = self.items.iter().enumerate().filter_map(|(index, item)| {
            let label = item.label.to_lowercase();
            let has = |word| label.contains(word) || item.keywords.contains(word);
            let is_named = label.trim_start_matches("insert: ").starts_with(&query);
            query.split_whitespace().all(has).then(|| ((!is_named, !label.contains(&query)), index))
        });
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_unstable();
        self.fitting = ranked.into_iter().map(|(_, index)| index).collect();
    }
}
