//! Shows Markdown: the manual, and a story's README.

mod parse;
mod table;

use std::sync::Arc;

use ecow::EcoString;
use egui::{Align, Align2, Frame, Label, Rect, RichText, Ui, UiBuilder, pos2, vec2};
use rea_engine::source::{Files, StoryPath};

pub use self::parse::{Block, Kind, parse};
use super::media::{PictureState, Pictures};
use super::theme::{self, Face, shelf};
use super::typesetter::Typesetter;

pub struct MarkdownView {
    typesetter: Typesetter,
    pictures: Pictures,
}

impl MarkdownView {
    /// Pictures come from `files`, and from nowhere else.
    pub fn new(files: Arc<dyn Files>) -> Self {
        Self { typesetter: Typesetter::default(), pictures: Pictures::new(files) }
    }

    /// Shows the file at `path`, and scrolls to the block `reveal`. Returns the link clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        path: &StoryPath,
        blocks: &[Block],
        reveal: Option<usize>,
    ) -> Option<EcoString> {
        self.typesetter.begin_frame(ui);
        ui.spacing_mut().item_spacing.y = 0.0;
        let (palette, mut followed) = (theme::palette(ui.ctx()), None);
        for (index, block) in blocks.iter().enumerate() {
            ui.add_space(match block.kind {
                _ if index == 0 => 0.0,
                Kind::Heading { .. } => shelf::ABOVE_HEADING,
                _ if block.marker.is_some() => shelf::ABOVE_ITEM,
                _ => shelf::ABOVE_BLOCK,
            });
            let mut room = ui.available_rect_before_wrap().with_max_y(f32::INFINITY);
            room.min.x += block.indent as f32 * shelf::INDENT;
            let inside = UiBuilder::new().id_salt((path, index)).max_rect(room);
            let shown = ui.scope_builder(inside, |ui| self.block(ui, path, &block.kind));
            let (rect, gutter) = (shown.response.rect, room.left() - shelf::INDENT / 3.0);
            followed = followed.or(shown.inner);
            if let Some(marker) = &block.marker {
                let font = Face::Serif.font(shelf::BODY.size);
                let at = pos2(gutter, rect.top() + shelf::BODY.line_height() / 2.0);
                ui.painter().text(at, Align2::RIGHT_CENTER, marker, font, palette.faint_ink);
            } else if block.is_quoted {
                ui.painter().vline(gutter, rect.y_range(), (theme::FOCUS_RING, palette.line));
            }
            if reveal == Some(index) {
                let top = rect.translate(vec2(0.0, -shelf::ABOVE_HEADING));
                let at_once = egui::style::ScrollAnimation::none();
                ui.scroll_to_rect_animation(top, Some(Align::TOP), at_once);
            }
        }
        followed
    }

    fn block(&mut self, ui: &mut Ui, path: &StoryPath, kind: &Kind) -> Option<EcoString> {
        let ink = theme::palette(ui.ctx()).ink;
        match kind {
            Kind::Heading { level, runs, .. } => {
                let kind = shelf::HEADINGS[(level - 1).min(shelf::HEADINGS.len() - 1)];
                return self.typesetter.paragraph(ui, runs, kind, ink);
            }
            Kind::Paragraph(runs) => return self.typesetter.paragraph(ui, runs, shelf::BODY, ink),
            Kind::Table(rows) => return table::ui(ui, &mut self.typesetter, rows),
            Kind::Code { text, is_transcript } => code(ui, text, *is_transcript),
            Kind::Picture { source, description } => self.picture(ui, path, source, description),
            Kind::Rule => _ = ui.separator(),
        }
        None
    }

    fn picture(&mut self, ui: &mut Ui, path: &StoryPath, source: &str, description: &str) {
        let PictureState::Ready(picture) = self.pictures.named(ui.ctx(), source, path) else {
            let ink = theme::palette(ui.ctx()).faint_ink;
            return self.typesetter.label(ui, description, shelf::BYLINE, ink);
        };
        let room = vec2(ui.available_width(), shelf::TALLEST_PICTURE);
        let room = Rect::from_min_size(ui.cursor().min, room);
        let size = picture.size * (room.size() / picture.size).min_elem().min(1.0);
        let image = picture.image(ui, 0.0, size).alt_text(description);
        ui.add(image.corner_radius(theme::CORNER_RADIUS));
    }
}

fn code(ui: &mut Ui, text: &str, is_transcript: bool) {
    let palette = theme::palette(ui.ctx());
    let frame = Frame::NONE
        .fill(if is_transcript { palette.page } else { palette.raised })
        .stroke((theme::HAIRLINE, palette.line))
        .corner_radius(theme::CORNER_RADIUS)
        .inner_margin(shelf::CODE_PADDING);
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        if is_transcript {
            ui.label(RichText::new("Reads as").small().weak());
            ui.add_space(shelf::ABOVE_ITEM);
        }
        let font = Face::Mono.font(shelf::CODE.size);
        let text = RichText::new(text).font(font).line_height(Some(shelf::CODE.line_height()));
        ui.add(Label::new(text).wrap().selectable(true));
    });
}
