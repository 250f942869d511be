//! Paints a book's cover: its own picture, or a cloth binding made from its title.

use std::f32::consts::TAU;
use std::sync::Arc;

use egui::epaint::RectShape;
use egui::{Color32, Painter, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};
use rea_engine::program::Run;
use rea_engine::source::{Files, StoryPath};
use xxhash_rust::xxh3::xxh3_64;

use crate::app::librarian::catalogue::ShelfItem;
use crate::app::media::{PictureState, Pictures};
use crate::app::samples;
use crate::app::theme::{self, shelf::Type, shelf::binding};
use crate::app::typesetter::Typesetter;

pub struct Covers {
    own: Pictures,
    samples: Pictures,
}

impl Covers {
    pub fn new(files: Arc<dyn Files>) -> Self {
        let thumbnails = |files| Pictures::thumbnails(files, binding::THUMBNAIL_PIXELS);
        Self { own: thumbnails(files), samples: thumbnails(Arc::new(samples::files())) }
    }

    pub fn paint(&mut self, ui: &Ui, typesetter: &mut Typesetter, book: &ShelfItem, rect: Rect) {
        let (painter, palette) = (ui.painter(), theme::palette(ui.ctx()));
        let pictures = if book.sample().is_some() { &mut self.samples } else { &mut self.own };
        let picture = match book.entry.cover.as_deref().map(StoryPath::new) {
            Some(Ok(path)) => pictures.named(ui.ctx(), path.as_str(), &path),
            _ => PictureState::Missing,
        };
        if !ui.is_rect_visible(rect) {
            return;
        }
        painter.add(binding::SHADOW.as_shape(rect, binding::CORNERS));
        match picture {
            PictureState::Loading => _ = painter.rect_filled(rect, binding::CORNERS, palette.line),
            PictureState::Missing => paint_plain_cover(ui, typesetter, book, rect),
            PictureState::Ready(picture) => {
                let scale = rect.size() / picture.size;
                let middle = Rect::from_center_size(pos2(0.5, 0.5), scale / scale.max_elem());
                let shape = RectShape::filled(rect, binding::CORNERS, Color32::WHITE);
                painter.add(shape.with_texture(picture.frame_at(0.0).0, middle));
            }
        }
        let hinge = rect.left() + (binding::HINGE * rect.width()).round();
        painter.rect_filled(rect.with_max_x(hinge), 0, binding::SPINE);
        let sheen = (theme::HAIRLINE, binding::SHEEN);
        painter.vline(hinge, rect.y_range(), sheen);
        painter.rect_stroke(rect, binding::CORNERS, sheen, StrokeKind::Inside);
        if book.is_missing {
            painter.rect_filled(rect, binding::CORNERS, palette.desk.gamma_multiply(binding::FADE));
        }
    }
}

/// Paints a cover for a story that has no picture. Those of a series share a colour and an emblem.
fn paint_plain_cover(ui: &Ui, typesetter: &mut Typesetter, book: &ShelfItem, rect: Rect) {
    let entry = &book.entry;
    let painter = ui.painter();
    let unit = rect.width();
    let name = entry.series.as_ref().map_or(entry.title.clone(), |series| series.identity());
    let [cloth, points, ..] = xxh3_64(name.as_bytes()).to_le_bytes().map(usize::from);
    painter.rect_filled(rect, binding::CORNERS, binding::CLOTHS[cloth % binding::CLOTHS.len()]);
    let point = |shares: egui::Pos2| rect.lerp_inside(shares.to_vec2());
    let part = |shares: Rect| Rect::from_min_max(point(shares.min), point(shares.max));
    let gilt = Stroke::new(theme::HAIRLINE, binding::GILT);
    painter.rect_stroke(part(binding::BORDER), 0, gilt, StrokeKind::Inside);
    let petals = binding::FEWEST_PETALS + points % binding::FEWEST_PETALS;
    rosette(painter, part(binding::EMBLEM), petals, gilt);
    for (text, kind, room, color) in [
        (&entry.title, binding::TITLE, binding::TITLE_ROOM, binding::LETTERING),
        (&entry.author, binding::AUTHOR, binding::AUTHOR_ROOM, binding::GILT),
    ] {
        let kind = Type { size: (kind.size * unit).round(), ..kind };
        let room = part(room);
        let spare =
            room.height() - typesetter.set(ui, &[Run::plain(text)], kind, room.width()).height();
        let centred = room.with_min_y(room.top() + (spare / 2.0).max(0.0).floor());
        typesetter.fit(ui, text, kind, centred, color);
    }
}

fn rosette(painter: &Painter, room: Rect, petals: usize, pen: Stroke) {
    let radius = room.size().min_elem() / 4.0;
    painter.extend((0..petals).map(|petal| {
        let way = Vec2::angled(TAU * petal as f32 / petals as f32).rot90();
        Shape::circle_stroke(room.center() + way * vec2(radius, radius), radius, pen)
    }));
}
