//! Shows the part of the map that is in view, and lets pointer and keyboard work on it.

use egui::{
    CursorIcon, EventFilter, FocusDirection, Key, Modifiers, Response, Role, Sense, Ui, WidgetInfo,
};
use rustc_hash::FxHashSet;

use super::chart::{Chart, rect};
use super::pen::Pen;
use super::{MapEvent, MapView};
use crate::app::command::{Commands, MapCommand};
use crate::app::theme::{self, map};
use crate::app::widgets;

/// The most paths that a scene's tooltip lists, and the most options it lists for each path.
const MOST_LISTED: usize = 8;

impl MapView {
    pub(super) fn canvas(&mut self, ui: &mut Ui, chart: &Chart) {
        let (pane, canvas) =
            ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
        ui.shrink_clip_rect(pane);
        let present = self.travelled.present.unwrap_or(chart.map().start);
        let height = ui.ctx().content_rect().height();
        match self.is_projected {
            true => self.camera.project(pane, chart, present, height / map::PROJECTED_HEIGHT),
            false => self.camera.place(pane, chart, present),
        }
        self.take_aim(ui, chart);
        // On a slow computer, the pointer may have left a box by the frame that tells of the press.
        if let Some(origin) =
            ui.input(|it| it.pointer.press_origin()).filter(|_| canvas.drag_started())
        {
            let origin = self.camera.to_screen().inverse() * origin;
            let from = chart.scenes.iter().position(|place| place.contains(origin));
            self.dragged = from.filter(|it| !self.is_projected && chart.group(*it).is_none());
        }
        let pan = if self.dragged.is_some() { egui::Vec2::ZERO } else { canvas.drag_delta() };
        self.camera.steer(ui, canvas.rect, pan, chart.whole);
        if !self.is_projected {
            self.use_background(&canvas, chart);
        }
        let selected = self.selected.map(|scene| chart.folded.boxes[scene]);
        // What the keys act on must be what has the ring.
        self.wants_focus |= self.focused.zip(selected).is_some_and(|(focused, own)| focused != own);
        let stepped = self.take_keys(ui, chart);
        // Until the map has caught up with the text, the scene to focus may not be on it.
        let is_settled = self.is_selection_current && self.aim.is_none();
        let is_due = self.wants_focus
            && (is_settled || selected.is_some())
            // A dialog holds the focus for a frame after it has closed.
            && !widgets::is_modal_open(ui.ctx());
        let target = stepped.or(is_due.then_some(selected.unwrap_or(present)));
        self.wants_focus &= !is_due;
        if let Some(index) = stepped {
            self.pick(chart, index);
        }

        let (view, to_screen) = (self.camera.view(), self.camera.to_screen());
        let palette = theme::palette(ui.ctx());
        let pen = Pen { painter: ui.painter_at(pane), to_screen, palette, chart };
        let is_in_view = |path: &usize| view.intersects(chart.reaches[*path]);
        let mut paths: Vec<_> = (0..chart.reaches.len()).filter(is_in_view).collect();
        paths.sort_by_key(|path| self.travelled.paths.contains(path));
        paths.iter().for_each(|path| pen.path(*path, self.travelled.paths.contains(path), view));
        paths.iter().for_each(|path| pen.label(*path, view));

        let pointer = ui.input(|input| input.pointer.latest_pos());
        let under = pointer.filter(|_| self.dragged.is_some()).and_then(|pointer| {
            chart.scenes.iter().position(|place| (to_screen * *place).contains(pointer))
        });
        let found =
            FxHashSet::from_iter(self.search.found().iter().map(|it| chart.folded.boxes[*it]));
        let kept = [target, self.focused.take(), self.dragged];
        for (index, place) in chart.scenes.iter().enumerate() {
            if !view.intersects(*place) && !kept.contains(&Some(index)) {
                continue;
            }
            let is_draggable = !self.is_projected && chart.group(index).is_none();
            let sense = if is_draggable { Sense::click_and_drag() } else { Sense::click() };
            let response =
                ui.interact(to_screen * *place, ui.make_persistent_id(("box", index)), sense);
            if target == Some(index) {
                response.request_focus();
                ui.request_repaint();
            }
            if !self.is_projected {
                self.use_box(&response, chart, index, target == Some(index));
            }
            if ui.memory(|memory| memory.has_focus(response.id)) {
                self.focused = Some(index);
                let filter = EventFilter { escape: !self.is_projected, ..EventFilter::default() };
                ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            }
            let is_present = self.travelled.present == Some(index);
            response.widget_info(|| {
                WidgetInfo::selected(
                    Role::Button,
                    true,
                    selected == Some(index),
                    self.name(chart, index),
                )
            });
            let fill = match () {
                () if is_present => palette.accent,
                () if found.contains(&index) => palette.found,
                () if self.travelled.scenes.contains(&index) => palette.selection,
                () if response.hovered() => palette.hover,
                () => palette.raised,
            };
            let ring = match () {
                () if response.has_focus() || under == Some(index) => Some(palette.accent),
                () => (selected == Some(index)).then_some(palette.faint_ink),
            };
            pen.scene(index, fill, is_present, ring);
            let response = response.on_hover_cursor(CursorIcon::PointingHand);
            response.on_hover_ui(|ui| _ = ui.label(tooltip(chart, index)));
        }

        let Some((from, pointer)) = self.dragged.zip(pointer) else { return };
        pen.drag(from, pointer);
        let (is_down, is_escaped) =
            ui.input(|it| (it.pointer.primary_down(), it.key_pressed(Key::Escape)));
        if !is_down && pane.contains(pointer) && under != Some(from) {
            let to = under.filter(|it| chart.group(*it).is_none()).map(|it| chart.scene_in(it));
            self.events.push(MapEvent::Dragged { from: chart.scene_in(from), to });
            ui.request_repaint();
        }
        self.dragged.take_if(|_| !is_down || is_escaped);
    }

    /// A click on an option's words selects the scene that they are written in.
    fn use_background(&mut self, canvas: &Response, chart: &Chart) {
        if let Some(pointer) = canvas.interact_pointer_pos().filter(|_| canvas.clicked()) {
            let point = self.camera.to_screen().inverse() * pointer;
            let path = chart.layout.courses.iter().position(|it| rect(&it.label).contains(point));
            if let Some(path) = path {
                self.pick(chart, chart.map().paths[path].from);
            }
            self.wants_focus = true;
            if canvas.double_clicked() {
                let command = if path.is_some() { MapCommand::Edit } else { MapCommand::NewScene };
                self.events.push(MapEvent::Command(command));
            }
        }
        self.context_menu(
            canvas,
            &[&[MapCommand::NewScene], &[MapCommand::Fit, MapCommand::UnfoldAll]],
        );
    }

    fn use_box(&mut self, response: &Response, chart: &Chart, index: usize, is_target: bool) {
        use MapCommand::{AddChoice, Delete, Edit, Fold, Rename, Unfold};
        let is_dragged = response.drag_started_by(egui::PointerButton::Primary);
        if response.clicked() || response.secondary_clicked() || is_dragged {
            response.request_focus();
        }
        let is_elsewhere = self.selected.is_none_or(|scene| chart.folded.boxes[scene] != index);
        // Tab or a screen reader can bring the focus too.
        let is_tabbed_to = response.gained_focus() && !is_target;
        if is_elsewhere
            && (is_tabbed_to || response.clicked() || response.secondary_clicked() || is_dragged)
        {
            self.pick(chart, index);
        }
        if is_dragged {
            self.dragged = Some(index);
        }
        if response.double_clicked() {
            self.events.push(MapEvent::Command(Edit));
        }
        self.context_menu(response, &[&[Edit, AddChoice], &[Rename, Delete], &[Fold, Unfold]]);
    }

    pub(super) fn pick(&mut self, chart: &Chart, index: usize) {
        let scene = chart.scene_in(index);
        self.selected = Some(scene);
        let file = chart.source.story.scenes[scene].file.clone();
        self.events.push(MapEvent::Selected(file, chart.source.typing_place(scene)));
    }

    fn context_menu(&mut self, response: &Response, groups: &[&[MapCommand]]) {
        response.context_menu(|ui| {
            let mut commands = Commands::default();
            for &command in groups.iter().copied().flatten() {
                commands.allow_if(command, self.allows(command));
            }
            commands.items(ui, groups);
            self.events.extend(commands.given().into_iter().map(MapEvent::Command));
        });
    }

    /// What a screen reader says of a box.
    fn name(&self, chart: &Chart, index: usize) -> String {
        let route = match self.travelled.present == Some(index) {
            true => Some("You are here"),
            false => self.travelled.scenes.contains(&index).then_some("Read"),
        };
        let kind = if chart.group(index).is_some() { "Folded" } else { "Scene" };
        let notes = chart.standing(index).into_iter().chain(route.map(String::from));
        notes.fold(format!("{kind} {}", chart.map().scenes[index].title), |name, it| {
            name + ", " + &it
        })
    }

    /// Returns the scene that an arrow key moves the focus to.
    fn take_keys(&mut self, ui: &Ui, chart: &Chart) -> Option<usize> {
        let scene = self.focused?;
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::Plus) || pressed(Key::Equals) {
            self.camera.zoom_by(map::ZOOM_STEP, None);
        } else if pressed(Key::Minus) {
            self.camera.zoom_by(1.0 / map::ZOOM_STEP, None);
        } else if self.is_projected && pressed(Key::F) {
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
    let map = chart.map();
    let mut words = map.scenes[scene].title.to_string();
    if chart.group(scene).is_some() {
        return words + "\nDouble-click to unfold it.";
    }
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
