//! Measures and draws rows, and handles the reader's clicks on them.

mod answer;
mod figure;
mod ink;
mod marks;
mod notes;
mod option;
mod prose;
mod spots;
mod verbatim;

use std::ops::Range;
use std::sync::Arc;

use egui::{Context, CursorIcon, Id, Rect, Response, Role, Sense, Ui, WidgetInfo};

pub use self::ink::styled_label;
pub use self::marks::Mark;
use super::column::Column;
use super::content::Content;
use super::passage::Passage;
use super::rows::Row;
use super::text::{LayoutCache, TextLayout};
use super::{Intent, Scene};
use crate::app::media::StoryMedia;
use crate::app::theme::{self, Palette};

/// What drawing needs, for one frame.
pub struct Renderer<'a> {
    ctx: Context,
    id: Id,
    palette: Palette,
    column: Column,
    /// The width of the pane that the column stands in.
    room: f32,
    scene: Scene<'a>,
    layouts: &'a mut LayoutCache,
    media: &'a mut StoryMedia,
    pub intent: Option<Intent>,
    /// The block whose plain text was clicked.
    pub clicked: Option<usize>,
}

impl<'a> Renderer<'a> {
    pub fn new(
        ui: &Ui,
        scene: Scene<'a>,
        layouts: &'a mut LayoutCache,
        media: &'a mut StoryMedia,
    ) -> Self {
        let (ctx, id) = (ui.ctx().clone(), ui.make_persistent_id("rows"));
        let (palette, column) = (theme::palette(&ctx), scene.column);
        let room = ui.available_width();
        Self { ctx, id, palette, column, room, scene, layouts, media, intent: None, clicked: None }
    }

    pub fn height(&mut self, row: &Row) -> f32 {
        match &row.content {
            Content::Text(text)
            | Content::Sound(_, text)
            | Content::Option(text)
            | Content::Barred(text) => self.text_height(text),
            Content::Rule { .. } => row.height,
            Content::Picture(media, alt) => self.picture_height(media, alt).unwrap_or(row.height),
        }
    }

    pub fn draw(&mut self, ui: &Ui, row: &Row, rect: Rect, marks: &[(Range<usize>, Mark)]) {
        let id = self.id.with((row.index, row.part));
        match &row.content {
            Content::Text(text) => self.prose(ui, id, row.index, text, rect, marks),
            Content::Rule { weight } => self.rule(ui, *weight, rect),
            Content::Picture(media, alt) => self.picture(ui, id, media, alt, rect),
            Content::Sound(media, caption) => self.sound(ui, id, media, caption, rect),
            Content::Option(text) => self.option(ui, row.index, text, rect),
            Content::Barred(text) => self.barred(ui, row.index, text, rect),
        }
        if matches!(row.content, Content::Text(_))
            && self.intent.is_none()
            && is_plain_click(ui, rect)
        {
            self.clicked = Some(row.index);
        }
    }

    fn layout(&mut self, text: &Passage) -> Arc<TextLayout> {
        self.layouts.get(&self.ctx, text.id, &text.runs, text.setting(self.column))
    }

    fn text_height(&mut self, text: &Passage) -> f32 {
        let (insets, layout) = (text.insets(self.column), self.layout(text));
        insets.top + layout.height().max(layout.setting.line_height) + insets.bottom
    }
}

fn clickable(ui: &Ui, rect: Rect, id: Id) -> Response {
    ui.interact(rect, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand)
}

/// Whether plain text was clicked once. A hand cursor means a link, and a double click selects.
fn is_plain_click(ui: &Ui, rect: Rect) -> bool {
    let is_single = ui.input(|input| {
        let (pointer, button) = (&input.pointer, egui::PointerButton::Primary);
        pointer.button_clicked(button)
            && !pointer.button_double_clicked(button)
            && !pointer.button_triple_clicked(button)
    });
    is_single
        && ui.rect_contains_pointer(rect)
        && ui.output(|output| output.cursor_icon != CursorIcon::PointingHand)
}

/// Names a widget for screen readers, and scrolls to it when it gets the focus.
fn announce(response: &Response, role: Role, label: impl Fn() -> String) {
    response.widget_info(|| WidgetInfo::labeled(role, response.enabled(), label()));
    if response.gained_focus() {
        // Some of the text around it comes into view too.
        let mut around = response.clone();
        around.rect = around.rect.expand2(egui::vec2(0.0, theme::page::FOCUS_ROOM_POINTS));
        around.scroll_to_me(None);
    }
}
