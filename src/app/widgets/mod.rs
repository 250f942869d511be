//! Small pieces that several panes are made of.

mod list;
mod wording;

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::{Align, Button, Color32, Context, Frame, Id, Key, Label, Layout, Panel, Popup, Rect};
use egui::{Response, RichText, Role, ScrollArea, SetOpenCommand, Sides, Stroke, StrokeKind};
use egui::{TextEdit, Ui, WidgetInfo, vec2};

pub use self::list::*;
pub use self::wording::*;
pub use super::bidi::{in_visual_order, story_label};
use super::theme::{self, desk};

pub fn is_modal_open(ctx: &Context) -> bool {
    ctx.memory(|memory| memory.top_modal_layer().is_some())
}

/// Whether the user has just left a text field by pressing Enter.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Focuses the text field `id`, and selects all of its `text`.
pub fn focus_and_select(ctx: &Context, id: Id, text: &str) {
    focus_on(ctx, id, 0..text.chars().count());
}

/// Gives a dialog's field the focus while it `is_due`, with these characters selected. The click
/// that opened the dialog takes the focus away again, so it stays due for that frame.
pub fn focus_when_opened(ui: &Ui, is_due: &mut bool, id: Id, selected: Range<usize>) {
    if *is_due {
        focus_on(ui.ctx(), id, selected);
        *is_due = ui.is_sizing_pass() || ui.input(|input| input.pointer.any_click());
    }
}

fn focus_on(ctx: &Context, id: Id, selected: Range<usize>) {
    let mut state = TextEdit::load_state(ctx, id).unwrap_or_default();
    let range = CCursorRange::two(CCursor::new(selected.start), CCursor::new(selected.end));
    state.cursor.set_char_range(Some(range));
    state.store(ctx, id);
    ctx.memory_mut(|memory| memory.request_focus(id));
}

/// The label to the left of a field, in a column of fixed `width`. Returns its id.
pub fn field_label(ui: &mut Ui, width: f32, text: RichText) -> Id {
    let room = vec2(width, ui.spacing().interact_size.y);
    let shown = ui.allocate_ui_with_layout(room, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(room);
        ui.label(text).id
    });
    shown.inner
}

pub fn error_label(ui: &mut Ui, text: impl Into<RichText>) -> Response {
    ui.colored_label(theme::palette(ui.ctx()).error, text)
}

pub fn warning_label(ui: &mut Ui, text: impl Into<RichText>) {
    ui.colored_label(theme::palette(ui.ctx()).warning, text);
}

pub fn focus_ring(ui: &Ui, rect: Rect, kind: StrokeKind) {
    let ring = Stroke::new(theme::FOCUS_RING, theme::palette(ui.ctx()).accent);
    ui.painter().rect_stroke(rect, theme::CORNER_RADIUS, ring, kind);
}

/// Paints a progress bar in `track`, filled from the left up to `share`.
pub fn progress_bar(ui: &Ui, track: Rect, share: f32, color: Color32) {
    let (filled, _) = track.split_left_right_at_fraction(share);
    ui.painter().rect_filled(track, theme::CORNER_RADIUS, theme::palette(ui.ctx()).line);
    ui.painter().rect_filled(filled, theme::CORNER_RADIUS, color);
}

/// A toolbar button, which has no frame until it is hovered or focused.
pub fn flat_button(label: &str) -> Button<'_> {
    Button::new(label).frame_when_inactive(false)
}

/// The button that most people will want.
pub fn primary(ui: &mut Ui, label: &str) -> Response {
    let palette = theme::palette(ui.ctx());
    let response =
        ui.add(Button::new(RichText::new(label).color(palette.page)).fill(palette.accent));
    // The focus ring has the same colour as this button, so a gap is left between them.
    if response.has_focus() {
        focus_ring(ui, response.rect.expand(theme::HAIRLINE), StrokeKind::Outside);
    }
    response
}

pub fn primary_if(ui: &mut Ui, is_enabled: bool, label: &str) -> Response {
    ui.add_enabled(is_enabled, |ui: &mut Ui| primary(ui, label))
}

/// The bar at the top of a screen.
pub fn menu_bar(ui: &mut Ui, name: &str, fill: Color32, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::NONE.fill(fill).inner_margin(desk::BAR_MARGIN);
    Panel::top(name).frame(frame).show(ui, |ui| theme::menu_bar().ui(ui, contents));
}

#[derive(Clone, Copy)]
pub enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

/// A resizable panel without margins, which keeps its proportion when the window is resized.
pub fn pane<R>(
    ui: &mut Ui,
    name: &str,
    edge: Edge,
    share: &desk::Share,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let (panel, axis) = match edge {
        Edge::Left => (Panel::left(name), 0),
        Edge::Right => (Panel::right(name), 0),
        Edge::Top => (Panel::top(name), 1),
        Edge::Bottom => (Panel::bottom(name), 1),
    };
    let (id, room) = (Id::unique(("pane", name)), ui.available_size()[axis].max(1.0));
    let (last_room, mut taken) = ui.data(|data| data.get_temp(id)).unwrap_or((0.0, share.usual));
    let panel = panel.resizable(true).frame(Frame::NONE.fill(theme::palette(ui.ctx()).desk));
    let shown = if room == last_room {
        let shown =
            panel.size_range(share.range.min * room..=share.range.max * room).show(ui, contents);
        taken = shown.response.rect.size()[axis] / room;
        shown
    } else {
        panel.exact_size((taken * room).round()).show(ui, contents)
    };
    ui.data_mut(|data| data.insert_temp(id, (room, taken)));
    shown.inner
}

/// The strip at the top of a pane. `tools` are added from right to left.
pub fn header(ui: &mut Ui, title: &str, tools: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), desk::HEADER_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;
    let (_, strip) = ui.allocate_space(size);
    let inside = egui::UiBuilder::new()
        .id_salt("header")
        .max_rect(strip.shrink2(vec2(desk::INSET, 0.0)))
        .layout(Layout::right_to_left(Align::Center));
    let mut ui = ui.new_child(inside);
    ui.shrink_clip_rect(strip);
    ui.spacing_mut().button_padding = desk::TOOL_PADDING;
    ui.spacing_mut().item_spacing.x = desk::TOOL_GAP;
    tools(&mut ui);
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(RichText::new(title).weak()).truncate().selectable(false));
    });
}

/// A header with a line under it, for a pane whose body has the page's colour.
pub fn ruled_header(ui: &mut Ui, title: &str, tools: impl FnOnce(&mut Ui)) {
    header(ui, title, tools);
    let (_, rule) = ui.allocate_space(vec2(ui.available_width(), theme::HAIRLINE));
    ui.painter().rect_filled(rule, 0.0, theme::palette(ui.ctx()).line);
}

pub fn banner_frame(ui: &Ui) -> Frame {
    Frame::NONE.fill(theme::palette(ui.ctx()).raised).inner_margin(desk::BANNER_MARGIN)
}

/// A strip for a message, along the bottom of `ui`.
pub fn banner_panel(ui: &Ui, name: &str) -> Panel {
    Panel::bottom(name).resizable(false).frame(banner_frame(ui))
}

/// A message with one button. Returns whether that was pressed.
pub fn banner(ui: &mut Ui, color: Color32, message: &str, button: &str) -> bool {
    let message = |ui: &mut Ui| _ = ui.add(Label::new(RichText::new(message).color(color)).wrap());
    Sides::new().shrink_left().wrap().show(ui, message, |ui| ui.button(button).clicked()).1
}

/// A narrow centred column, for a screen with little on it.
pub fn title_page<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let drop = ui.available_height() * desk::TITLE_DROP_SHARE;
    let column = |ui: &mut Ui| {
        // The enclosing pane may have set its spacing to zero.
        ui.reset_style();
        ui.add_space(drop);
        ui.set_max_width(desk::DIALOG_WIDTH.min(ui.available_width() - 2.0 * desk::INSET));
        contents(ui)
    };
    let area = ScrollArea::vertical().auto_shrink(false);
    area.show(ui, |ui| ui.vertical_centered(column).inner).inner
}

/// A menu that `toggled` opens and closes at `anchor`. Returns the entry that was picked.
pub fn menu_at<'a>(
    anchor: &Response,
    toggled: bool,
    entries: impl Iterator<Item = &'a str>,
) -> Option<usize> {
    let popup = Popup::menu(anchor).open_memory(toggled.then_some(SetOpenCommand::Toggle));
    let shown = popup.gap(desk::POPUP_GAP).show(|ui| {
        ui.spacing_mut().button_padding = desk::TOOL_PADDING;
        ui.spacing_mut().item_spacing.y = desk::TOOL_GAP;
        let mut picked = None;
        for (index, label) in entries.enumerate() {
            let entry = ui.button(in_visual_order(label));
            entry.widget_info(|| WidgetInfo::labeled(Role::MenuItem, true, label));
            if anchor.has_focus() && !toggled && !ui.is_sizing_pass() && index == 0 {
                entry.request_focus();
            }
            picked = picked.or(entry.clicked().then_some(index));
        }
        picked
    })?;
    // A keyboard user gets the focus back on the widget that opened the menu.
    let (escaped, by_mouse) =
        anchor.ctx.input(|it| (it.key_pressed(Key::Escape), it.pointer.any_click()));
    if escaped || (shown.inner.is_some() && !by_mouse) {
        Popup::close_all(&anchor.ctx);
        anchor.request_focus();
    }
    shown.inner
}

/// The frame of a pop-up that holds more than a menu.
pub fn popup_frame(ctx: &Context) -> Frame {
    Frame::popup(&ctx.global_style()).inner_margin(desk::POPUP_MARGIN)
}

/// The body of a pop-up, which scrolls rather than outgrow the window.
pub fn popup_body(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    let height = ui.ctx().content_rect().height() * desk::POPUP_HEIGHT_SHARE;
    ui.set_width(width);
    ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, contents);
}

/// Words that a screen reader says as soon as they appear.
pub fn status(ui: &mut Ui, text: RichText) {
    let words = text.text().to_owned();
    let label = ui.add(Label::new(text).selectable(false));
    announce_status(&label, &words);
}

pub fn announce_status(response: &Response, words: &str) {
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, words));
    let polite = egui::accesskit::Live::Polite;
    response.ctx.accesskit_node_builder(response.id, |node| node.set_live(polite));
}
