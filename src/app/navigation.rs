//! Getting about a long scrolling screen by keyboard.

use egui::{Id, Key, Margin, Rect, Response, StrokeKind, TextEdit, Ui, WidgetInfo, vec2};

use super::theme::{self, desk, shelf};
use super::widgets;

/// Scrolls to a widget when it takes the focus. egui's `gained_focus` misses the arrow keys.
pub fn follow_focus(response: &Response) {
    let memory = Id::unique("followed focus");
    let was_followed = response.ctx.data(|data| data.get_temp(memory)) == Some(response.id);
    if response.has_focus() && !was_followed {
        response.ctx.data_mut(|data| data.insert_temp(memory, response.id));
        response.scroll_to_me(None);
    } else if was_followed && !response.has_focus() {
        response.ctx.data_mut(|data| data.remove::<Id>(memory));
    }
}

/// Like `follow_focus`, and draws a ring around `shape`, for a widget that draws none itself.
pub fn show_focus(ui: &Ui, response: &Response, shape: Rect) {
    follow_focus(response);
    if response.has_focus() {
        widgets::focus_ring(ui, shape.expand(theme::FOCUS_RING), StrokeKind::Outside);
    }
}

/// Call it inside a scroll area, after its contents. Arrows scroll while nothing has the focus.
pub fn scroll_by_keys(ui: &Ui) {
    let (page, whole) = (ui.clip_rect().height() - shelf::KEY_STEP, ui.min_rect().height());
    let is_covered = ui.memory(|it| it.top_modal_layer().is_some_and(|it| it != ui.layer_id()));
    let is_typing = ui.ctx().text_edit_focused();
    let has_arrows = ui.memory(|memory| memory.focused().is_none());
    for (up, down, distance, applies) in [
        (Key::PageUp, Key::PageDown, page, true),
        (Key::Home, Key::End, whole, !is_typing),
        (Key::ArrowUp, Key::ArrowDown, shelf::KEY_STEP, has_arrows),
    ] {
        let presses = ui.input(|it| it.num_presses(up) as f32 - it.num_presses(down) as f32);
        if applies && !is_covered && presses != 0.0 {
            ui.scroll_with_delta(vec2(0.0, presses * distance));
        }
    }
}

pub fn search_box(ui: &mut Ui, query: &mut String, label: &str, width: f32) -> Response {
    let field = TextEdit::singleline(query).hint_text(label).desired_width(width);
    let response = ui.add(field.margin(Margin::symmetric(desk::INSET as i8, shelf::FIELD_PADDING)));
    response.widget_info(|| WidgetInfo {
        label: Some(label.into()),
        ..WidgetInfo::text_edit(true, &*query, &*query, label)
    });
    response
}
