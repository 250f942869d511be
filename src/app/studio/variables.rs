//! The variables at the place the preview has reached.

use egui::{Role, Sense, TextStyle, Ui, WidgetInfo, vec2};

use crate::app::stage::Stage;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::program::{Name, Value};

/// About how much of a value is spelt out.
const SHOWN_BYTES: usize = 300;

#[derive(Default)]
pub struct Variables {
    listed: Vec<(Name, Value)>,
    /// The revision of the stage that they are from.
    revision: Option<u64>,
}

impl Variables {
    pub fn ui(&mut self, ui: &mut Ui, stage: Option<&Stage>) {
        if let Some(stage) = stage.filter(|stage| Some(stage.revision()) != self.revision) {
            let variables = stage.reading().variables().into_iter();
            self.listed = variables.map(|(name, value)| (name.clone(), value.clone())).collect();
            self.revision = Some(stage.revision());
        }
        if self.listed.is_empty() {
            widgets::placeholder(ui, "None set so far.");
        }
        widgets::list(ui, "variables", desk::ROW, self.listed.len(), |ui, index| {
            let (name, value) = &self.listed[index];
            row(ui, name, value);
        });
    }
}

fn row(ui: &mut Ui, name: &str, value: &Value) {
    let mut spelt = String::new();
    spell(value, &mut spelt);
    let whole = format!("{name} = {spelt}");
    let (room, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), desk::ROW), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &whole));
    let palette = theme::palette(ui.ctx());
    let (left, right) = room.shrink2(vec2(desk::INSET, 0.0)).split_left_right_at_fraction(0.55);
    let left = left.with_max_x(left.right() - desk::ROW_MARGIN);
    let name_is_cut = widgets::line(ui, left, name, TextStyle::Monospace, palette.variable);
    if widgets::line(ui, right, &spelt, TextStyle::Monospace, palette.ink) || name_is_cut {
        response.on_hover_text(whole);
    }
}

/// Adds a value much as it would be written, so that `"1"` and `1` can be told apart.
pub fn spell(value: &Value, out: &mut String) {
    match value {
        Value::Undefined => out.push_str("undefined"),
        Value::Str(text) => {
            let shown = &text[..text.floor_char_boundary(SHOWN_BYTES)];
            let cut = if shown.len() < text.len() { "…" } else { "" };
            out.push_str(&format!("\"{}{cut}\"", shown.replace('\n', "\\n")));
        }
        Value::Array(array) => {
            out.push('[');
            for (index, item) in array.values().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                if out.len() > SHOWN_BYTES {
                    out.push('…');
                    break;
                }
                spell(item, out);
            }
            out.push(']');
        }
        other => out.push_str(&other.to_string()),
    }
}
