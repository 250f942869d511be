//! Paragraphs of every sort, and rules.

use std::ops::Range;

use egui::{CornerRadius, Id, Rangef, Rect, Role, Sense, Shape, Stroke, Ui, pos2};
use rea_engine::program::plain_text;

use super::ink::{Activity, Ink};
use super::spots::Words;
use super::{Mark, Renderer, announce};
use crate::app::page::passage::{Passage, TextKind};
use crate::app::page::text::TextLayout;
use crate::app::theme::{CORNER_RADIUS, page};

impl Renderer<'_> {
    pub(super) fn prose(
        &mut self,
        ui: &Ui,
        id: Id,
        block: usize,
        text: &Passage,
        rect: Rect,
        marks: &[(Range<usize>, Mark)],
    ) {
        describe(ui, id, text, rect);
        if text.kind == TextKind::Answer && text.opens {
            self.back_button(ui, id, block, text, rect);
        }
        // Out of view, only text with links or other focusable parts has to be laid out.
        if !ui.is_rect_visible(rect) && text.runs.iter().all(|run| run.role.is_none()) {
            return;
        }
        let layout = self.layout(text);
        let area = self.text_box(text, rect);
        self.decorate(ui, text, &layout, area);
        self.side_scroll(ui, id, text, rect);
        let origin = self.origin(text, rect);
        let painter = match text.kind {
            TextKind::Verbatim => ui.painter().with_clip_rect(area),
            _ => ui.painter().clone(),
        };
        self.mark(&painter, text, origin, marks);

        let color = match text.kind {
            TextKind::Speaker | TextKind::Caption | TextKind::Answer | TextKind::Notice => {
                self.palette.faint_ink
            }
            TextKind::Warning => self.palette.warning,
            _ => self.palette.ink,
        };
        let activity = if block >= self.scene.live_from { Activity::Live } else { Activity::Past };
        for spot in &layout.spots {
            let Some(role) = text.runs[spot.runs.start].role.as_deref() else { continue };
            let words = Words::of(spot, &layout, origin, id, block, text.first_run);
            let intent = self.spot(ui, role, activity, &words);
            self.intent = self.intent.or(intent);
        }
        let ink = Ink { activity, ..self.on_page(color) };
        self.paint(&painter, &layout, &text.runs, origin, ink);
    }

    /// Draws what goes behind or beside the text.
    fn decorate(&self, ui: &Ui, text: &Passage, layout: &TextLayout, rect: Rect) {
        let (painter, step) = (ui.painter(), self.column.ems(page::INDENT));
        let bar = |inset: f32, color| {
            let x = text.along(rect, inset + page::BAR_POINTS / 2.0);
            painter.vline(x, rect.y_range(), Stroke::new(page::BAR_POINTS, color));
        };
        match text.kind {
            TextKind::Quote(depth) => (0..depth)
                .map(|level| f32::from(level) * step)
                .take_while(|inset| inset + step <= rect.width() / 2.0)
                .for_each(|inset| bar(inset, self.palette.line)),
            TextKind::Warning => bar(0.0, self.palette.warning),
            TextKind::Verbatim | TextKind::Notice => {
                let [top, bottom] =
                    [text.opens, text.closes].map(|end| u8::from(end) * CORNER_RADIUS);
                let corners = CornerRadius { nw: top, ne: top, sw: bottom, se: bottom };
                painter.rect_filled(rect, corners, self.palette.raised);
            }
            TextKind::Answer if text.opens => {
                let half = page::ANSWER_MARK * self.column.em;
                let y = rect.top() + layout.setting.line_height / 2.0 + half / 3.0;
                let [back, tip] = [half, 2.0 * half].map(|distance| text.along(rect, distance));
                let points = vec![pos2(back, y - half), pos2(tip, y), pos2(back, y + half)];
                let pen = Stroke::new(page::MARK_POINTS, self.palette.accent);
                painter.add(Shape::line(points, pen));
            }
            _ => {}
        }
    }

    pub(super) fn rule(&self, ui: &Ui, weight: u8, rect: Rect) {
        let (share, thickness) = page::RULES[usize::from(weight).clamp(1, page::RULES.len()) - 1];
        let span = Rangef::point(rect.center().x).expand(share * rect.width() / 2.0);
        let color = self.palette.faint_ink.gamma_multiply(page::RULE_OPACITY);
        ui.painter().hline(span, rect.center().y, Stroke::new(thickness, color));
    }
}

/// Puts a paragraph in the accessibility tree.
fn describe(ui: &Ui, id: Id, text: &Passage, rect: Rect) {
    let kind = text.kind;
    let (role, prefix) = match kind {
        TextKind::Heading(_) => (Role::Heading, ""),
        TextKind::Quote(_) => (Role::Blockquote, ""),
        TextKind::Verbatim => (Role::Code, ""),
        TextKind::Caption => (Role::Caption, ""),
        TextKind::Speaker => (Role::Label, ""),
        TextKind::Answer => (Role::Paragraph, "Your answer: "),
        TextKind::Warning => (Role::Note, "Warning: "),
        TextKind::Notice => (Role::Note, ""),
        _ => (Role::Paragraph, ""),
    };
    let response = ui.interact(rect, id, Sense::hover());
    announce(&response, role, || format!("{prefix}{}", plain_text(&text.runs)));
    if let TextKind::Heading(level) = kind {
        ui.ctx().accesskit_node_builder(id, |node| node.set_level(level.into()));
    }
}
