//! Pictures, posters and sounds.

use egui::{Color32, Id, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui};
use egui::{Vec2, pos2, vec2};
use rea_engine::program::{Media, MediaKind, plain_text};

use super::{Renderer, announce, clickable};
use crate::app::media::{Picture, PictureState};
use crate::app::page::column::Column;
use crate::app::page::image_on_show;
use crate::app::page::passage::Passage;
use crate::app::theme::{CORNER_RADIUS, HAIRLINE, page};

impl Renderer<'_> {
    /// None while it is loading.
    pub(super) fn picture_height(&mut self, media: &Media, alt: &Passage) -> Option<f32> {
        match self.media.picture(&self.ctx, media) {
            PictureState::Loading => None,
            PictureState::Ready(picture) => Some(fit(picture.size, media, self.column).y),
            PictureState::Missing if media.kind == MediaKind::Video => {
                Some(self.column.ems(page::BLANK_POSTER))
            }
            PictureState::Missing => Some(self.text_height(alt)),
        }
    }

    pub(super) fn picture(&mut self, ui: &Ui, id: Id, media: &Media, alt: &Passage, rect: Rect) {
        if media.kind == MediaKind::Video {
            return self.film(ui, id, media, rect);
        }
        let response = ui.interact(rect, id, Sense::hover());
        announce(&response, Role::Image, || plain_text(&alt.runs).into());
        if !ui.is_rect_visible(rect) {
            return;
        }
        match self.media.picture(&self.ctx, media) {
            PictureState::Loading => {}
            PictureState::Ready(picture) => _ = self.paint_picture(ui, &picture, media, rect),
            PictureState::Missing => {
                let outline = Stroke::new(HAIRLINE, self.palette.line);
                ui.painter().rect_stroke(rect, CORNER_RADIUS, outline, StrokeKind::Inside);
                self.quiet_text(ui, alt, rect);
            }
        }
    }

    /// Returns the part of `row` that it covers.
    fn paint_picture(&self, ui: &Ui, picture: &Picture, media: &Media, row: Rect) -> Rect {
        let place = Rect::from_center_size(row.center(), fit(picture.size, media, self.column));
        image_on_show(ui, picture, place.size()).paint_at(ui, place);
        place
    }

    /// A poster with a play button on it.
    fn film(&mut self, ui: &Ui, id: Id, media: &Media, row: Rect) {
        let state = ui.is_rect_visible(row).then(|| self.media.picture(&self.ctx, media));
        let poster = match state {
            Some(PictureState::Ready(picture)) => self.paint_picture(ui, &picture, media, row),
            _ => {
                ui.painter().rect_filled(row, CORNER_RADIUS, self.palette.hover);
                row
            }
        };
        let radius = self.column.ems(page::FILM_BUTTON) / 2.0;
        let button = Rect::from_center_size(poster.center(), Vec2::splat(2.0 * radius));
        let response = clickable(ui, poster.union(button), id)
            .on_hover_text_at_pointer("Opens in your video player");
        announce(&response, Role::Button, || match media.text.trim() {
            "" => "Play video".into(),
            caption => format!("Play video: {caption}"),
        });
        if response.clicked() && !response.double_clicked() {
            self.media.want_film(media);
        }
        let (fill, outline) = self.button_look(&response);
        ui.painter().circle(button.center(), radius, fill, outline);
        let half = page::FILM_ICON * self.column.em;
        ui.painter().add(play_icon(button.center(), half, self.palette.accent));
    }

    pub(super) fn sound(&mut self, ui: &Ui, id: Id, media: &Media, caption: &Passage, rect: Rect) {
        let radius = self.column.ems(page::SOUND_BUTTON) / 2.0;
        let first_line = caption.setting(self.column).line_height;
        let y = rect.top() + caption.insets(self.column).top + first_line / 2.0;
        let center = pos2(caption.along(rect, radius), y);
        let button = Rect::from_center_size(center, Vec2::splat(2.0 * radius));
        let response = clickable(ui, button, id);
        if response.clicked() {
            self.media.toggle(media);
        }
        let is_playing = self.media.watch(&self.ctx, media);
        let verb = if is_playing { "Stop" } else { "Play" };
        announce(&response, Role::Button, || format!("{verb}: {}", plain_text(&caption.runs)));

        let (fill, outline) = self.button_look(&response);
        ui.painter().circle(center, radius, fill, outline);
        let (half, color) = (page::SOUND_ICON * self.column.em, self.palette.accent);
        ui.painter().add(if is_playing {
            Shape::rect_filled(Rect::from_center_size(center, Vec2::splat(1.7 * half)), 1, color)
        } else {
            play_icon(center, half, color)
        });
        self.quiet_text(ui, caption, rect);
    }

    pub(super) fn quiet_text(&mut self, ui: &Ui, text: &Passage, rect: Rect) {
        let (layout, origin) = (self.layout(text), text.insets(self.column).origin_in(rect));
        self.paint(ui.painter(), &layout, &text.runs, origin, self.on_page(self.palette.faint_ink));
    }
}

fn play_icon(center: Pos2, half: f32, color: Color32) -> Shape {
    let corners = [vec2(-0.6, -1.0), vec2(1.1, 0.0), vec2(-0.6, 1.0)];
    Shape::convex_polygon(corners.map(|c| center + c * half).into(), color, Stroke::NONE)
}

/// The size to show a picture at: as the author asks, but in proportion and inside the column.
fn fit(natural: Vec2, media: &Media, column: Column) -> Vec2 {
    let scale_to = |wanted: Option<u32>, own: f32| Some(wanted.filter(|&n| n > 0)? as f32 / own);
    let asked = [scale_to(media.width, natural.x), scale_to(media.height, natural.y)];
    let unasked = (column.ems(page::TALLEST_PICTURE) / natural.y).min(1.0);
    let scale = asked.into_iter().flatten().reduce(f32::min).unwrap_or(unasked);
    (natural * scale.min(column.width / natural.x)).round().max(Vec2::splat(1.0))
}
