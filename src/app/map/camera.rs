//! Which part of the map is in view, and how large.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Ui};

use super::chart::{Chart, rect};
use crate::app::theme::map;

pub struct Camera {
    /// The point of the map in the middle of the pane.
    middle: Pos2,
    zoom: f32,
    /// The map's area on the screen, or `None` until it is first drawn.
    pane: Option<Rect>,
    /// The scene that a projected map has last turned to.
    followed: Option<usize>,
}

impl Default for Camera {
    fn default() -> Self {
        Self { middle: Pos2::ZERO, zoom: 1.0, pane: None, followed: None }
    }
}

impl Camera {
    /// The first view is of the whole map if that can be read, and otherwise of `scene`.
    pub fn place(&mut self, pane: Rect, chart: &Chart, scene: usize) {
        if self.pane.replace(pane).is_some() {
            return;
        }
        self.fit(chart);
        if self.zoom < map::READABLE_ZOOM {
            self.zoom = map::READABLE_ZOOM;
            self.middle = chart.scenes[scene].center();
            self.keep_filled(chart.whole);
        }
    }

    /// Like `place`, for a room: it keeps close to the zoom `legible`, and turns to each new `scene` and to
    /// the ways out of it.
    pub fn project(&mut self, pane: Rect, chart: &Chart, scene: usize, legible: f32) {
        let is_resized = self.pane.replace(pane) != Some(pane);
        if self.followed.replace(scene) == Some(scene) && !is_resized {
            return;
        }
        self.fit(chart);
        // Its own loop belongs in view whole, and of the other ways out their labels.
        let extent = |path: usize| match chart.map().paths[path].to == scene {
            true => chart.reaches[path],
            false => rect(&chart.layout.courses[path].label).expand(map::ARROW),
        };
        let own = chart.scenes[scene];
        let wanted = chart.map().leaving(scene).map(extent).fold(own, Rect::union);
        let fitting = (pane.size() / wanted.size()).min_elem();
        self.zoom = self.zoom.max(fitting.clamp(legible * map::LEAST_PROJECTED_SHARE, legible));
        let (wanted, room) = (wanted.center(), self.view().size());
        let keeps_own = (room - own.size()).max(egui::Vec2::ZERO);
        self.middle = Rect::from_center_size(own.center(), keeps_own).clamp(wanted);
        self.keep_filled(chart.whole);
    }

    pub fn to_screen(&self) -> TSTransform {
        let middle = self.pane.map_or(Pos2::ZERO, |pane| pane.center());
        TSTransform::new(middle - self.middle * self.zoom, self.zoom)
    }

    pub fn view(&self) -> Rect {
        Rect::from_center_size(self.middle, self.pane.unwrap_or(Rect::ZERO).size() / self.zoom)
    }

    /// Shows all of the map, or as much as the least zoom allows.
    pub fn fit(&mut self, chart: &Chart) {
        let Some(pane) = self.pane else { return };
        let zoom = (pane.size() / chart.whole.size()).min_elem();
        self.zoom = zoom.clamp(map::LEAST_ZOOM, map::MOST_FITTED_ZOOM);
        self.keep_filled(chart.whole);
    }

    /// Moves the view so that it shows as little as possible beyond the map's edges.
    fn keep_filled(&mut self, whole: Rect) {
        let slack = (whole.size() - self.view().size()).max(egui::Vec2::ZERO);
        self.middle = Rect::from_center_size(whole.center(), slack).clamp(self.middle);
    }

    /// The point under `pointer` stays where it is.
    pub fn zoom_by(&mut self, factor: f32, pointer: Option<Pos2>) {
        let fixed = pointer.map_or(self.middle, |pointer| self.to_screen().inverse() * pointer);
        let zoom = (self.zoom * factor).clamp(map::LEAST_ZOOM, map::MOST_ZOOM);
        self.middle = fixed + (self.middle - fixed) * self.zoom / zoom;
        self.zoom = zoom;
    }

    pub fn go_to(&mut self, scene: Rect) {
        self.middle = scene.center();
        self.zoom = self.zoom.max(map::READABLE_ZOOM);
    }

    pub fn room(&self) -> Option<egui::Vec2> {
        self.pane.map(|pane| pane.size())
    }

    /// Shows all of the map if that leaves it readable, and otherwise at least `scene`.
    pub fn take_in(&mut self, chart: &Chart, scene: usize) {
        match self
            .room()
            .is_some_and(|it| (it / chart.whole.size()).min_elem() >= map::LEAST_FITTED_ZOOM)
        {
            true => self.fit(chart),
            false => {
                self.zoom = self.zoom.max(map::LEAST_FITTED_ZOOM);
                self.reveal(chart.scenes[scene]);
                self.keep_filled(chart.whole);
            }
        }
    }

    pub fn reveal(&mut self, scene: Rect) {
        if !self.view().contains_rect(scene) {
            self.middle = scene.center();
        }
    }

    /// Dragging and the wheel pan; a pinch, or the wheel with Ctrl, zooms.
    pub fn steer(&mut self, ui: &Ui, canvas: Rect, dragged: egui::Vec2, whole: Rect) {
        let mut shift = dragged;
        if ui.rect_contains_pointer(canvas) {
            let (scroll, pinch, pointer) =
                ui.input(|it| (it.smooth_scroll_delta(), it.zoom_delta(), it.pointer.hover_pos()));
            shift += scroll;
            if pinch != 1.0 {
                self.zoom_by(pinch, pointer);
            }
        }
        self.middle = whole.clamp(self.middle - shift / self.zoom);
    }

    /// Keeps the scene nearest the middle where it is on the screen.
    pub fn carry_over(&mut self, old: &Chart, new: &Chart) {
        let view = self.view();
        let distance = |scene: &usize| old.scenes[*scene].center().distance(self.middle);
        let mut near =
            Vec::from_iter((0..old.scenes.len()).filter(|it| view.intersects(old.scenes[*it])));
        near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let shift = near.into_iter().find_map(|before| {
            let key = old.map().scenes[before].key.as_ref()?;
            let after =
                new.map().scenes.iter().position(|scene| scene.key.as_ref() == Some(key))?;
            Some(new.scenes[after].center() - old.scenes[before].center())
        });
        self.middle += shift.unwrap_or_default();
    }
}
