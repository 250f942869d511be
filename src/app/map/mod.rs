//! The story map, as the studio and a presentation show it.

mod camera;
mod canvas;
mod chart;
mod commands;
mod legend;
mod pen;
mod search;
mod svg;

use std::sync::Arc;

use egui::{CentralPanel, Ui};
use rea_analysis::map::{Scene, StoryMap, Travelled};
use rea_engine::program::Program;
use rea_engine::source::StoryPath;

use self::camera::Camera;
use self::chart::{Arrangement, Chart, Source};
use self::search::Search;
use super::command::MapCommand;
use super::stage::Stage;
use super::theme;
use super::widgets;
use super::work::{Task, finished};

/// What the writer has done on the map. Scenes go by their indices in the story's map.
pub enum MapEvent {
    /// The caret is to go to this place, in another scene.
    Selected(StoryPath, usize),
    Command(MapCommand),
    /// Without `to`, it ended on no scene.
    Dragged {
        from: usize,
        to: Option<usize>,
    },
}

/// Where the camera goes once the chart is as it was asked to be.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Whole,
    /// Unfolds what hides the selected scene, and shows as much around it as can be read.
    Selected,
    /// The box that the selected scene is in.
    Box,
    Found(usize),
}

#[derive(Default)]
pub struct MapView {
    chart: Option<Arc<Chart>>,
    charting: Option<Task<Chart>>,
    /// How the chart is to be folded.
    arrangement: Arrangement,
    /// The next chart is to be folded as far as it takes to fit.
    wants_fit: bool,
    is_fitting: bool,
    aim: Option<Aim>,
    failure: Option<String>,
    /// In boxes.
    travelled: Travelled,
    /// The revision of the stage that the route is from.
    revision: Option<u64>,
    camera: Camera,
    is_projected: bool,
    search: Search,
    /// In the story's map.
    selected: Option<usize>,
    /// Whether `selected` has been checked against the caret in this frame.
    is_selection_current: bool,
    /// The box that has the keyboard's focus.
    focused: Option<usize>,
    wants_focus: bool,
    /// The box that a choice is being dragged from.
    dragged: Option<usize>,
    events: Vec<MapEvent>,
    /// Returns the file's name, or `None` if the dialog was cancelled.
    exporting: Option<Task<Option<String>>>,
}

impl MapView {
    /// One that can be read from the back of a room.
    pub fn projected() -> Self {
        Self { is_projected: true, ..Self::default() }
    }

    /// Focuses the selected scene, as soon as the map is drawn.
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    /// Brings the selected scene into view, once the map has caught up with the text.
    pub fn show_selected(&mut self, takes_focus: bool) {
        self.aim = Some(Aim::Selected);
        self.wants_focus = takes_focus;
    }

    /// Call it while the map is not on show.
    pub fn leave(&mut self) {
        self.focused = None;
    }

    pub fn has_focus(&self) -> bool {
        self.focused.is_some()
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        self.chart.as_ref().is_some_and(|chart| chart.is_of(program))
    }

    pub fn story(&self) -> Option<&StoryMap> {
        Some(&self.chart.as_ref()?.source.story)
    }

    pub fn selected(&self) -> Option<(usize, &Scene)> {
        Some((self.selected?, &self.story()?.scenes[self.selected?]))
    }

    /// Selects the scene that this byte of `file` is in. The map must be of the text as it is.
    pub fn select(&mut self, file: &StoryPath, offset: usize) -> Option<&Scene> {
        let scene = self.story()?.scene_at(file, offset);
        if std::mem::replace(&mut self.selected, scene) != scene {
            self.aim.get_or_insert(Aim::Selected);
        }
        self.is_selection_current = true;
        self.selected().map(|(_, scene)| scene)
    }

    #[cfg(feature = "bench")]
    pub fn is_charted(&self) -> bool {
        self.chart.is_some()
    }

    /// The map with its toolbar, for writing on.
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<MapEvent> {
        widgets::ruled_header(ui, "", |ui| self.toolbar(ui));
        self.picture(ui, stage);
        self.is_selection_current = false;
        std::mem::take(&mut self.events)
    }

    /// The map and its legend.
    pub fn picture(&mut self, ui: &mut Ui, stage: &Stage) {
        self.catch_up(ui, stage);
        let has_folds = self.chart.as_ref().is_some_and(|it| it.has_folds());
        let advice = if has_folds { legend::HOW_TO_UNFOLD } else { legend::HOW_TO_JOIN };
        legend::ui(ui, Some(advice).filter(|_| !self.is_projected));
        CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::palette(ui.ctx()).page);
            match self.chart.clone() {
                Some(chart) => self.canvas(ui, &chart),
                None => {
                    let words = self.failure.as_deref().unwrap_or("Drawing the map…");
                    ui.centered_and_justified(|ui| ui.weak(words));
                }
            }
        });
    }

    /// One layout runs at a time, and the last one stays on show until the next is in.
    fn catch_up(&mut self, ui: &Ui, stage: &Stage) {
        match finished(&mut self.charting) {
            Some(Ok(chart)) => {
                self.adopt(chart);
                ui.request_repaint();
            }
            Some(Err(message)) => {
                self.chart = None;
                self.selected = None;
                self.failure = Some(widgets::sentence(&message));
            }
            None => {}
        }
        let reading = stage.reading();
        let is_new = self.revision != Some(stage.session.revision());
        let current = self.chart.clone().filter(|chart| chart.is_of(reading.program()));
        if let Some(chart) = current.as_ref().filter(|_| is_new && reading.prompt().is_some()) {
            let travelled = chart.folded.travelled(&chart.source.story.travelled(reading));
            if let Some(scene) = travelled.present
                && self.travelled.present.is_some_and(|before| before != scene)
            {
                self.camera.reveal(chart.scenes[scene]);
            }
            self.travelled = travelled;
            self.revision = Some(stage.session.revision());
        }
        let is_due = match &current {
            Some(chart) => self.wants_fit || chart.arrangement != self.arrangement,
            None => is_new || self.failure.is_none(),
        };
        if is_due && self.charting.is_none() {
            let (program, arrangement) = (reading.program().clone(), self.arrangement.clone());
            let room = self.camera.room().filter(|_| std::mem::take(&mut self.wants_fit));
            self.charting = Some(Task::spawn(ui.ctx(), move || {
                let source =
                    current.map_or_else(|| Source::of(&program).into(), |it| it.source.clone());
                Ok(match room {
                    Some(room) => Chart::fitted(source, room),
                    None => Chart::new(source, arrangement),
                })
            }));
            self.is_fitting = room.is_some();
            self.failure = None;
            self.revision = Some(stage.session.revision());
        }
    }

    fn adopt(&mut self, chart: Chart) {
        if let Some(old) = &self.chart {
            self.camera.carry_over(old, &chart);
        }
        if self.is_fitting {
            self.arrangement = chart.arrangement.clone();
        }
        if self.chart.as_ref().is_none_or(|old| !Arc::ptr_eq(&old.source, &chart.source)) {
            let story = &chart.source.story;
            // A heading that is being typed has another title each time.
            self.selected = self.selected().and_then(|(_, old)| {
                story.find(&old.id()).or_else(|| story.scene_at(&old.file, old.position))
            });
            self.search.refresh(story);
            self.aim.take_if(|aim| matches!(aim, Aim::Found(_)));
            self.is_selection_current = false;
        }
        self.wants_focus |= self.focused.take().is_some() && !self.is_projected;
        self.dragged = None;
        self.travelled = Travelled::default();
        self.revision = None;
        self.chart = Some(Arc::new(chart));
    }

    /// Moves the camera as was asked, unless the chart has yet to be folded for it.
    fn take_aim(&mut self, ui: &Ui, chart: &Chart) {
        let (Some(aim), true) = (self.aim, self.is_selection_current) else { return };
        let scene = if let Aim::Found(scene) = aim { Some(scene) } else { self.selected };
        if let (Aim::Selected | Aim::Found(_), Some(scene)) = (aim, scene) {
            self.arrangement.folds.reveal(&chart.source.groups, scene);
        }
        if self.wants_fit || self.charting.is_some() || self.arrangement != chart.arrangement {
            return ui.request_repaint();
        }
        self.aim = None;
        match (aim, scene.map(|scene| chart.folded.boxes[scene])) {
            (Aim::Whole, _) => self.camera.fit(chart),
            (Aim::Found(_), Some(place)) => {
                self.camera.go_to(chart.scenes[place]);
                self.pick(chart, place);
            }
            (_, Some(place)) => self.camera.take_in(chart, place),
            (_, None) => {}
        }
    }
}
