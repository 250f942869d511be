//! Paints the map's boxes, lines and words.

use egui::emath::TSTransform;
use egui::epaint::CubicBezierShape;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind};

use super::chart::{Chart, dashes, line_color, rect};
use crate::app::theme::{CORNER_RADIUS, FOCUS_RING, Palette, map};
use crate::app::widgets::in_visual_order;

pub struct Pen<'a> {
    pub painter: Painter,
    pub to_screen: TSTransform,
    pub palette: Palette,
    pub chart: &'a Chart,
}

impl Pen<'_> {
    fn stroke(&self, width: f32, color: Color32) -> Stroke {
        Stroke::new((width * self.to_screen.scaling).max(width * map::THINNEST_SHARE), color)
    }

    pub fn path(&self, path: usize, is_lit: bool, view: Rect) {
        let stroke = match is_lit {
            true => self.stroke(map::LIT_LINE, self.palette.accent),
            false => self.stroke(map::LINE, map::line_color(&self.palette)),
        };
        let dashes = dashes(self.chart.map().paths[path].kind);
        for curve in self.chart.curves(path).filter(|it| view.intersects(Rect::from_points(it))) {
            let points = curve.map(|point| self.to_screen * point);
            let curve =
                CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke);
            let steps = if points[0].x == points[3].x { 1 } else { map::CURVE_STEPS };
            let line = (0..=steps).map(|step| curve.sample(f32::from(step) / f32::from(steps)));
            let line: Vec<_> = line.collect();
            // A line many screens long would be thousands of dashes.
            match dashes.filter(|_| points[0].distance(points[3]) < map::LONGEST_DASHED) {
                Some([dash, gap]) => {
                    self.painter.extend(Shape::dashed_line(&line, stroke, dash, gap))
                }
                None => _ = self.painter.line(line, stroke),
            }
        }
        if let Some(head) = self.chart.arrowhead(path).filter(|head| view.contains(head[0])) {
            let corners = head.map(|point| self.to_screen * point).to_vec();
            self.painter.add(Shape::convex_polygon(corners, stroke.color, Stroke::NONE));
        }
    }

    pub fn label(&self, path: usize, view: Rect) {
        let room = rect(&self.chart.layout.courses[path].label);
        if self.to_screen.scaling < map::LEAST_TEXT_ZOOM || !view.intersects(room) {
            return;
        }
        self.painter.rect_filled(self.to_screen * room, 0.0, self.palette.page);
        for (middle, kind, words) in self.chart.label(path) {
            let width = room.width() + map::MEASURES.gap;
            self.text(words, middle, width, map::LABEL_SIZE, line_color(kind, &self.palette));
        }
    }

    /// The arrow that follows the pointer while a choice is being dragged from `scene`.
    pub fn drag(&self, scene: usize, pointer: Pos2) {
        let from = (self.to_screen * self.chart.scenes[scene]).clamp(pointer);
        let stroke = Stroke::new(map::LIT_LINE, self.palette.accent);
        let back = (from - pointer).normalized() * map::ARROW * 1.5;
        let head =
            vec![pointer, pointer + back + back.rot90() / 2.0, pointer + back - back.rot90() / 2.0];
        self.painter.line_segment([from, pointer + back], stroke);
        self.painter.add(Shape::convex_polygon(head, stroke.color, Stroke::NONE));
    }

    pub fn scene(&self, scene: usize, fill: Color32, is_present: bool, ring: Option<Color32>) {
        let (palette, room) = (&self.palette, self.chart.scenes[scene]);
        let (place, status) = (self.to_screen * room, self.chart.status(scene));
        let outline = match status {
            Some(status) => self.stroke(map::MARKED_OUTLINE, status.color(palette)),
            None => self.stroke(map::LINE, map::line_color(palette)),
        };
        let radius = f32::from(CORNER_RADIUS) * self.to_screen.scaling;
        if self.chart.group(scene).is_some() {
            let behind = place.translate(map::STACK * self.to_screen.scaling);
            self.painter.rect(behind, radius, palette.raised, outline, StrokeKind::Inside);
        }
        self.painter.rect(place, radius, fill, outline, StrokeKind::Inside);
        if let Some(color) = ring {
            let ring = Stroke::new(FOCUS_RING, color);
            let around = place.expand(FOCUS_RING);
            self.painter.rect_stroke(around, radius, ring, StrokeKind::Outside);
        }
        if self.to_screen.scaling < map::LEAST_TEXT_ZOOM {
            return;
        }
        let ink = |usual| if is_present { palette.page } else { usual };
        let ([title, under], width) = (self.chart.captions(scene), room.width());
        let words = &self.chart.layout.titles[scene];
        self.text(words, title, width, map::TITLE_SIZE, ink(palette.ink));
        if let Some(standing) = self.chart.standing(scene) {
            let color = status.map_or(palette.faint_ink, |it| it.color(palette));
            self.text(&standing, under, width, map::STANDING_SIZE, ink(color));
        }
    }

    fn text(&self, words: &str, middle: Pos2, width: f32, size: f32, color: Color32) {
        // Rounded to half points, so that zooming does not fill the font atlas with sizes.
        let font = FontId::proportional((2.0 * size * self.to_screen.scaling).floor() / 2.0);
        let mut job = LayoutJob::simple_singleline(in_visual_order(words).into(), font, color);
        job.wrap = TextWrapping::truncate_at_width(width * self.to_screen.scaling);
        let galley = self.painter.layout_job(job);
        self.painter.galley(self.to_screen * middle - galley.size() / 2.0, galley, color);
    }
}
