//! Draws the part of the map that is in view, and lets pointer and keyboard move about it.

use egui::emath::TSTransform;
use egui::epaint::CubicBezierShape;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, CursorIcon, FocusDirection, FontId, Key, Modifiers, Painter, Pos2, Rect};
use egui::{Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo};

use super::MapView;
use super::chart::{Chart, dashes, line_color, rect};
use crate::app::theme::{self, CORNER_RADIUS, FOCUS_RING, Palette, map};
use crate::app::widgets::in_visual_order;

/// The most paths that a scene's tooltip lists, and the most options it lists for each path.
const MOST_LISTED: usize = 8;

struct Pen<'a> {
    painter: Painter,
    to_screen: TSTransform,
    palette: Palette,
    chart: &'a Chart,
}

impl MapView {
    pub(super) fn canvas(&mut self, ui: &mut Ui, chart: &Chart) -> Option<usize> {
        let (pane, canvas) = ui.allocate_exact_size(ui.available_size(), Sense::DRAG);
        ui.shrink_clip_rect(pane);
        let present = self.travelled.present.unwrap_or(chart.map.start);
        let height = ui.ctx().content_rect().height();
        match self.is_projected {
            true => self.camera.project(pane, chart, present, height / map::PROJECTED_HEIGHT),
            false => self.camera.place(pane, chart, present),
        }
        self.camera.steer(ui, &canvas, chart.whole);
        let target = std::mem::take(&mut self.wants_focus).then_some(present);
        let target = target.or_else(|| self.take_keys(ui, chart));

        let (view, to_screen) = (self.camera.view(), self.camera.to_screen());
        let palette = theme::palette(ui.ctx());
        let pen = Pen { painter: ui.painter_at(pane), to_screen, palette, chart };
        let is_in_view = |path: &usize| view.intersects(chart.reaches[*path]);
        let mut paths: Vec<_> = (0..chart.reaches.len()).filter(is_in_view).collect();
        paths.sort_by_key(|path| self.travelled.paths.contains(path));
        paths.iter().for_each(|path| pen.path(*path, self.travelled.paths.contains(path), view));
        paths.iter().for_each(|path| pen.label(*path, view));

        let (kept, mut clicked) = (target.or(self.focused.take().map(|(scene, _)| scene)), None);
        for (index, place) in chart.scenes.iter().enumerate() {
            if !view.intersects(*place) && kept != Some(index) {
                continue;
            }
            let (id, place) = (canvas.id.with(index), to_screen * *place);
            let response = ui.interact(place, id, Sense::click());
            if target == Some(index) {
                response.request_focus();
                ui.request_repaint();
            }
            self.focused = response.has_focus().then_some((index, id)).or(self.focused);
            let is_present = self.travelled.present == Some(index);
            response.widget_info(|| {
                WidgetInfo::selected(Role::Button, true, is_present, self.name(chart, index))
            });
            let fill = match () {
                () if is_present => palette.accent,
                () if self.search.has_found(index) => palette.found,
                () if self.travelled.scenes.contains(&index) => palette.selection,
                () if response.hovered() => palette.hover,
                () => palette.raised,
            };
            pen.scene(index, fill, is_present, response.has_focus());
            let response = response.on_hover_cursor(CursorIcon::PointingHand);
            if response.on_hover_ui(|ui| _ = ui.label(tooltip(chart, index))).clicked() {
                clicked = Some(index);
            }
        }
        clicked
    }

    /// What a screen reader says of a scene.
    fn name(&self, chart: &Chart, scene: usize) -> String {
        let route = match self.travelled.present == Some(scene) {
            true => Some("You are here"),
            false => self.travelled.scenes.contains(&scene).then_some("Read"),
        };
        let notes = chart.status(scene).map(|it| it.word()).into_iter().chain(route);
        notes.fold(format!("Scene {}", chart.map.scenes[scene].title), |name, it| name + ", " + it)
    }

    /// Returns the scene that an arrow key moves the focus to.
    fn take_keys(&mut self, ui: &Ui, chart: &Chart) -> Option<usize> {
        let (scene, _) = self.focused?;
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::Plus) || pressed(Key::Equals) {
            self.camera.zoom_by(map::ZOOM_STEP, None);
        } else if pressed(Key::Minus) {
            self.camera.zoom_by(1.0 / map::ZOOM_STEP, None);
        } else if pressed(Key::F) {
            self.camera.fit(chart);
        }
        let arrows = [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight];
        let arrow = arrows.into_iter().find(|key| pressed(*key))?;
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        let away = |other: usize| chart.scenes[other].center() - chart.scenes[scene].center();
        let lies_that_way = |other: &usize| match (arrow, away(*other)) {
            (Key::ArrowUp, away) => away.y < 0.0,
            (Key::ArrowDown, away) => away.y > 0.0,
            (Key::ArrowLeft, away) => away.y == 0.0 && away.x < 0.0,
            (_, away) => away.y == 0.0 && away.x > 0.0,
        };
        let nearest = (0..chart.scenes.len()).filter(lies_that_way).min_by(|a, b| {
            let (a, b) = (away(*a).abs(), away(*b).abs());
            a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x))
        })?;
        self.camera.reveal(chart.scenes[nearest]);
        Some(nearest)
    }
}

/// A scene's tooltip: its title and the paths that leave it.
fn tooltip(chart: &Chart, scene: usize) -> String {
    let map = &chart.map;
    let mut words = map.scenes[scene].title.to_string();
    for path in map.paths[map.leaving(scene)].iter().take(MOST_LISTED) {
        for way in path.ways.iter().take(MOST_LISTED) {
            words += &format!("\nTo {}", map.scenes[path.to].title);
            for (lead, part) in [(": ", &way.label), (", if ", &way.condition)] {
                words.extend([lead, part.as_str()].into_iter().filter(|_| !part.is_empty()));
            }
        }
    }
    words
}

impl Pen<'_> {
    fn stroke(&self, width: f32, color: Color32) -> Stroke {
        Stroke::new((width * self.to_screen.scaling).max(width * map::THINNEST_SHARE), color)
    }

    fn path(&self, path: usize, is_lit: bool, view: Rect) {
        let stroke = match is_lit {
            true => self.stroke(map::LIT_LINE, self.palette.accent),
            false => self.stroke(map::LINE, map::line_color(&self.palette)),
        };
        let dashes = dashes(self.chart.map.paths[path].kind);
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

    fn label(&self, path: usize, view: Rect) {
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

    fn scene(&self, scene: usize, fill: Color32, is_present: bool, has_focus: bool) {
        let (palette, room) = (&self.palette, self.chart.scenes[scene]);
        let (place, status) = (self.to_screen * room, self.chart.status(scene));
        let outline = match status {
            Some(status) => self.stroke(map::MARKED_OUTLINE, status.color(palette)),
            None => self.stroke(map::LINE, map::line_color(palette)),
        };
        let radius = f32::from(CORNER_RADIUS) * self.to_screen.scaling;
        self.painter.rect(place, radius, fill, outline, StrokeKind::Inside);
        if has_focus {
            let ring = Stroke::new(FOCUS_RING, palette.accent);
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
        if let Some(it) = status {
            self.text(it.word(), under, width, map::STANDING_SIZE, ink(it.color(palette)));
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
