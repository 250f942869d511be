//! The variables at the place the preview has reached: to read, to change and to watch.

mod watches;

use egui::{Button, Color32, Frame, Key, Label, Panel, Rect, RichText, Role, Sense, TextEdit};
use egui::{TextStyle, Ui, WidgetInfo, vec2};
use rea_analysis::watch;
use rea_engine::program::{Name, Value};
use rea_engine::runtime::Action;

use self::watches::{Watch, Watches};
use super::preview::Preview;
use crate::app::stage::Stage;
use crate::app::theme::{self, desk};
use crate::app::variables::{VariableRow, spelt, variable_rows};
use crate::app::widgets;
use crate::app::work::{Task, finished};

const WATCH_LABEL: &str = "Watch an expression";

#[derive(Default)]
pub struct Variables {
    rows: Vec<VariableRow>,
    /// The revision of the stage that they are from.
    revision: Option<u64>,
    watches: Watches,
    /// What is typed in the field under the list.
    typed: String,
    /// While there is one, the field holds a variable's new value and not an expression to watch.
    edit: Option<Edit>,
    wants_focus: bool,
}

struct Edit {
    name: Name,
    /// The old value as it was shown. That text may be lossy, so it is not applied if unchanged.
    shown: String,
    working: Option<Task<Value>>,
    error: Option<String>,
}

impl Variables {
    pub fn ui(&mut self, ui: &mut Ui, preview: &mut Preview) {
        self.finish_edit(ui, preview);
        let Some(stage) = preview.stage() else { return };
        if Some(stage.session.revision()) != self.revision {
            self.rows = variable_rows(stage.reading());
            self.revision = Some(stage.session.revision());
        }
        let frame = Frame::NONE.inner_margin(desk::BAR_MARGIN);
        let foot = Panel::bottom("variable field").resizable(false).show_separator_line(false);
        foot.frame(frame).show(ui, |ui| self.field(ui, stage));
        self.watches.catch_up(ui.ctx(), stage);

        let watches = self.watches.list();
        if self.rows.is_empty() && watches.is_empty() {
            widgets::placeholder(ui, "None set so far.");
        }
        let count = watches.len() + self.rows.len();
        let mut removed = None;
        let mut clicked = None;
        widgets::list(ui, "variables", desk::ROW, count, |ui, index| match watches.get(index) {
            Some(watch) => removed = watch_row(ui, watch).then_some(index).or(removed),
            None => {
                let row = &self.rows[index - watches.len()];
                clicked = variable_row(ui, row).then_some(row).or(clicked);
            }
        });
        if let Some(VariableRow { name, value, .. }) = clicked {
            let (name, shown) = (name.clone(), value.clone());
            self.typed = shown.clone();
            self.wants_focus = true;
            self.edit = Some(Edit { name, shown, working: None, error: None });
            ui.request_repaint();
        }
        if let Some(index) = removed {
            self.watches.remove(index);
            ui.request_repaint();
        }
    }

    fn field(&mut self, ui: &mut Ui, stage: &Stage) {
        ui.spacing_mut().item_spacing.y = desk::TOOL_GAP;
        let label = self.edit.as_ref().map(|edit| format!("New value of {}", edit.name));
        if let Some((edit, label)) = self.edit.as_ref().zip(label.as_ref()) {
            let caption = match &edit.error {
                Some(error) => RichText::new(error).color(theme::palette(ui.ctx()).error),
                None => RichText::new(label).weak(),
            };
            ui.add(Label::new(caption.small()).wrap());
        }
        let label = label.unwrap_or_else(|| WATCH_LABEL.into());
        let field = TextEdit::singleline(&mut self.typed)
            .id(egui::Id::unique("variable field"))
            .font(TextStyle::Monospace)
            .hint_text(label.clone())
            .margin(desk::TOOL_PADDING)
            .desired_width(f32::INFINITY);
        let mut shown = field.show(ui);
        let (id, is_left) = (shown.response.id, shown.response.lost_focus());
        ui.ctx().accesskit_node_builder(id, |node| node.set_label(label));
        if std::mem::take(&mut self.wants_focus) {
            shown.response.request_focus();
            let all = egui::text::CCursorRange::select_all(&shown.galley);
            shown.state.cursor.set_char_range(Some(all));
            shown.state.store(ui.ctx(), id);
        } else if is_left {
            self.leave_field(ui, stage);
        }
    }

    /// Enter sends what was typed. Leaving in any other way calls an edit off.
    fn leave_field(&mut self, ui: &Ui, stage: &Stage) {
        let typed = self.typed.trim().to_owned();
        let is_sent = ui.input(|input| input.key_pressed(Key::Enter)) && !typed.is_empty();
        match &mut self.edit {
            Some(edit) if is_sent && typed != edit.shown => {
                let reading = stage.reading().without_past();
                let evaluate = move || {
                    let value = watch(&typed, &reading)?;
                    if value.is_undefined() && typed != spelt(&value) && typed != "null" {
                        return Err("that has no value. Put text in quotation marks".into());
                    }
                    Ok(value)
                };
                edit.working = Some(Task::spawn(ui.ctx(), evaluate));
            }
            Some(_) => {
                self.edit = None;
                self.typed.clear();
            }
            None if is_sent => {
                self.watches.add(typed);
                self.typed.clear();
            }
            None => {}
        }
        ui.request_repaint();
    }

    /// The new value becomes a step of the route, so replays keep it and a step back undoes it.
    fn finish_edit(&mut self, ui: &Ui, preview: &mut Preview) {
        let Some(edit) = &mut self.edit else { return };
        match finished(&mut edit.working) {
            Some(Ok(value)) => {
                preview.ask_for(Action::SetVariable { name: edit.name.clone(), value });
                self.edit = None;
                self.typed.clear();
                ui.request_repaint();
            }
            Some(Err(why)) => {
                edit.error = Some(widgets::plain_message(&why));
                self.wants_focus = true;
            }
            None => {}
        }
    }
}

/// Returns whether it was clicked.
fn variable_row(ui: &mut Ui, row: &VariableRow) -> bool {
    let (sentence, palette) = (row.sentence(), theme::palette(ui.ctx()));
    let (response, room) = widgets::row(ui, desk::ROW, row.was.is_some(), &sentence);
    let value = match &row.was {
        Some(was) => &format!("{was} → {}", row.value),
        None => &row.value,
    };
    columns(ui, room, [(&row.name, palette.variable), (value, palette.ink)]);
    response.on_hover_text(format!("{sentence}\nClick to change it.")).clicked()
}

/// Returns whether it is to be removed.
fn watch_row(ui: &mut Ui, Watch { expression, outcome }: &Watch) -> bool {
    let palette = theme::palette(ui.ctx());
    let (value, color) = match outcome {
        Some(Ok(value)) => (value.clone(), palette.ink),
        Some(Err(why)) => (widgets::plain_message(why), palette.error),
        None => ("…".into(), palette.faint_ink),
    };
    let (room, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), desk::ROW), Sense::hover());
    let whole = format!("{expression} = {value}");
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &whole));
    response.on_hover_text(whole);
    let (words, cross) = room.split_left_right_at_x(room.right() - desk::ROW - desk::ROW_MARGIN);
    let words = words.with_min_x(words.left() + desk::INSET);
    columns(ui, words, [(expression, palette.keyword), (&value, color)]);
    ui.spacing_mut().button_padding = egui::Vec2::ZERO;
    let button = ui.place(cross, Button::new("×").small().frame_when_inactive(false));
    let label = format!("Stop watching {expression}");
    button.widget_info(|| WidgetInfo::labeled(Role::Button, true, &label));
    button.on_hover_text(label).clicked()
}

fn columns(ui: &Ui, room: Rect, cells: [(&str, Color32); 2]) {
    let (left, right) =
        room.split_left_right_at_x(room.left() + ui.available_width() * desk::NAME_SHARE);
    let left = left.with_max_x(left.right() - desk::ROW_MARGIN);
    for (room, (words, color)) in [left, right].into_iter().zip(cells) {
        widgets::line(ui, room, words, TextStyle::Monospace, color);
    }
}
