//! The story map, as the studio and a presentation show it.

mod camera;
mod canvas;
mod chart;
mod legend;
mod search;
mod svg;

use std::sync::Arc;

use egui::{CentralPanel, Id, Ui};
use rea_analysis::map::{Scene, Travelled};
use rea_engine::source::Severity;
use rea_store::write_over_its_kind;

use self::camera::Camera;
use self::chart::Chart;
use self::search::Search;
use super::file_dialogs::FileKind;
use super::host::Host;
use super::stage::Stage;
use super::theme::{self, map};
use super::widgets::{self, flat_button};
use super::work::{Task, finished};

#[derive(Default)]
pub struct MapView {
    chart: Option<Arc<Chart>>,
    charting: Option<Task<Chart>>,
    failure: Option<String>,
    travelled: Travelled,
    /// The revision of the stage that the route is from.
    revision: Option<u64>,
    camera: Camera,
    is_projected: bool,
    search: Search,
    /// The scene that has the keyboard's focus, and its widget.
    focused: Option<(usize, Id)>,
    wants_focus: bool,
    /// Returns the file's name, or `None` if the dialog was cancelled.
    exporting: Option<Task<Option<String>>>,
}

impl MapView {
    /// One that can be read from the back of a room.
    pub fn projected() -> Self {
        Self { is_projected: true, ..Self::default() }
    }

    /// Focuses the current scene, as soon as the map is drawn.
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn focused_widget(&self) -> Option<Id> {
        self.focused.map(|(_, id)| id)
    }

    #[cfg(feature = "bench")]
    pub fn is_charted(&self) -> bool {
        self.chart.is_some()
    }

    /// The map with its toolbar. Returns the scene that was clicked.
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage, host: &Host) -> Option<&Scene> {
        widgets::ruled_header(ui, "", |ui| {
            let Some(chart) = self.chart.clone() else { return };
            let export = flat_button("Export SVG…");
            if ui.add_enabled(self.exporting.is_none(), export).clicked() {
                self.export(chart.clone(), host);
            }
            if ui.add(flat_button("Fit")).clicked() {
                self.camera.fit(&chart);
            }
            let zooms = [("Zoom in", map::ZOOM_STEP), ("Zoom out", 1.0 / map::ZOOM_STEP)];
            for (label, factor) in zooms {
                if ui.add(flat_button(label)).clicked() {
                    self.camera.zoom_by(factor, None);
                }
            }
            if let Some(scene) = self.search.ui(ui, &chart.map) {
                self.camera.go_to(chart.scenes[scene]);
            }
        });
        let clicked = self.picture(ui, stage)?;
        self.chart.as_ref()?.map.scenes.get(clicked)
    }

    /// The map and its legend. Returns the index of the scene that was clicked.
    pub fn picture(&mut self, ui: &mut Ui, stage: &Stage) -> Option<usize> {
        self.catch_up(ui, stage);
        legend::ui(ui);
        let body = CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::palette(ui.ctx()).page);
            let Some(chart) = self.chart.clone() else {
                let words = self.failure.as_deref().unwrap_or("Drawing the map…");
                ui.centered_and_justified(|ui| ui.weak(words));
                return None;
            };
            self.canvas(ui, &chart)
        });
        body.inner
    }

    /// One layout runs at a time, and the last one stays on show until the next is in.
    fn catch_up(&mut self, ui: &Ui, stage: &Stage) {
        match finished(&mut self.charting) {
            Some(Ok(chart)) => self.adopt(chart),
            Some(Err(message)) => {
                self.chart = None;
                self.failure = Some(widgets::sentence(&message));
            }
            None => {}
        }
        let reading = stage.reading();
        let is_new = self.revision != Some(stage.session.revision());
        match self.chart.as_ref().filter(|chart| chart.is_of(reading.program())) {
            Some(chart) if is_new && reading.prompt().is_some() => {
                let travelled = chart.map.travelled(reading);
                if let Some(scene) = travelled.present
                    && self.travelled.present.is_some_and(|before| before != scene)
                {
                    self.camera.reveal(chart.scenes[scene]);
                }
                self.travelled = travelled;
                self.revision = Some(stage.session.revision());
            }
            None if self.charting.is_none() && (is_new || self.failure.is_none()) => {
                let program = reading.program().clone();
                self.charting = Some(Task::spawn(ui.ctx(), move || Ok(Chart::of(&program))));
                self.failure = None;
                self.revision = Some(stage.session.revision());
            }
            _ => {}
        }
    }

    fn adopt(&mut self, chart: Chart) {
        if let Some(old) = &self.chart {
            self.camera.carry_over(old, &chart);
        }
        self.search.refresh(&chart.map);
        self.wants_focus |= self.focused.take().is_some();
        self.travelled = Travelled::default();
        self.revision = None;
        self.chart = Some(Arc::new(chart));
    }

    fn export(&mut self, chart: Arc<Chart>, host: &Host) {
        let dialogs = host.platform.dialogs.clone();
        self.exporting = Some(Task::spawn(&host.ctx, move || {
            let Some(path) = dialogs.choose(FileKind::NewMap, None)? else { return Ok(None) };
            let picture = svg::Picture(&chart).to_string();
            write_over_its_kind(&path, picture.as_bytes(), "<svg", "a map")
                .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
            Ok(Some(path.display().to_string()))
        }));
    }

    /// Tells how an export went, whether or not the map is still on show.
    pub fn report(&mut self, host: &mut Host) {
        if let Some(path) = host.notices.take_result(&mut self.exporting).flatten() {
            host.notices.tell(Severity::Info, &format!("The map is saved as {path}"));
        }
    }
}
