//! The story as it reads now, at the place the writer has reached.
//!
//! A choice takes effect at once on the reading on show, and is added to the route by name. Any
//! change to the route or the text has the builder replay it, and the result takes its place.

use egui::{CentralPanel, Panel, Ui};

use super::builder::Route;
use crate::analysis::{Replay, Step};
use crate::app::command::{Command, Commands};
use crate::app::host::Host;
use crate::app::stage::{Cue, Stage};
use crate::app::work::Outcome;
use crate::app::{theme, widgets};
use crate::program::Located;
use crate::runtime::{Action, World};
use crate::store::Story;

pub struct Preview {
    /// There is none until the first build is in.
    stage: Option<Stage>,
    /// The key of the story whose pictures and sounds the stage reads.
    staged_story: String,
    route: Route,
    /// How many of the route's steps led to the reading on show.
    taken: usize,
    route_changed: bool,
    /// The newest replay, not yet on show.
    arrived: Option<Outcome<Box<Replay>>>,
    /// A press has begun on the page, and the options must not move under it.
    is_pressed: bool,
    /// Why the route stops short.
    obstacle: Option<String>,
    /// Why there is no new build.
    failure: Option<String>,
    faults: Vec<Located>,
}

impl Preview {
    pub fn new(host: &Host) -> Self {
        let mut world = World::default();
        world.now = host.now().datetime();
        Self {
            stage: None,
            staged_story: String::new(),
            route: Route { seed: fastrand::u64(..), world, steps: Vec::new() },
            taken: 0,
            route_changed: false,
            arrived: None,
            is_pressed: false,
            obstacle: None,
            failure: None,
            faults: Vec::new(),
        }
    }

    pub fn stage(&self) -> Option<&Stage> {
        self.stage.as_ref()
    }

    /// The mistakes met along the route.
    pub fn faults(&self) -> &[Located] {
        &self.faults
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &Host, commands: &mut Commands, takes_keys: bool) {
        widgets::ruled_header(ui, "Preview", |ui| {
            let sound = Command::sound(host.muted);
            for command in [sound, Command::NewDice, Command::Restart, Command::StepBack] {
                commands.button(ui, command);
            }
        });
        self.explain(ui);
        self.is_pressed = ui.input(|input| input.pointer.primary_down())
            && ui.rect_contains_pointer(ui.available_rect_before_wrap());
        let page = CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::palette(ui.ctx()).page);
            self.stage.as_mut()?.ui(ui, host, takes_keys)
        });
        match page.inner {
            Some(Cue::Act(action)) => self.act(action),
            Some(Cue::ReadAgain) => self.restart(host),
            None => {}
        }
    }

    /// Says why the preview is not where the writer left it.
    fn explain(&mut self, ui: &mut Ui) {
        let palette = theme::palette(ui.ctx());
        let panel = Panel::bottom("obstacle").resizable(false).frame(widgets::banner_frame(ui));
        if let Some(failure) = &self.failure {
            panel.show(ui, |ui| ui.colored_label(palette.error, failure));
        } else if let Some(obstacle) = &self.obstacle
            && panel
                .show(ui, |ui| widgets::banner(ui, palette.warning, obstacle, "Stay here"))
                .inner
        {
            self.end_route_at(self.taken);
            ui.request_repaint();
        }
    }

    fn act(&mut self, action: Action) {
        let Some(stage) = &mut self.stage else { return };
        if let Some(step) = Step::record(stage.reading(), &action)
            && stage.act(action)
        {
            self.end_route_at(self.taken);
            self.route.steps.push(step);
            self.taken += 1;
        }
    }

    pub fn can_step_back(&self) -> bool {
        self.stage().is_some_and(|stage| stage.reading().can_undo())
    }

    pub fn step_back(&mut self) {
        if self.stage.as_mut().is_some_and(Stage::undo) {
            self.end_route_at(self.taken.saturating_sub(1));
        }
    }

    pub fn restart(&mut self, host: &Host) {
        self.route.world.now = host.now().datetime();
        if let Some(stage) = &mut self.stage {
            let program = stage.reading().program().clone();
            stage.silence();
            stage.begin(self.route.start(program));
        }
        self.end_route_at(0);
    }

    /// Takes the same choices with other luck.
    pub fn new_dice(&mut self) {
        (self.route.seed, self.route_changed) = (fastrand::u64(..), true);
    }

    fn end_route_at(&mut self, length: usize) {
        self.route.steps.truncate(length);
        (self.taken, self.obstacle, self.route_changed) = (length, None, true);
    }

    /// The route, if it needs replaying. Earlier replays are then of no use.
    pub fn route_to_replay(&mut self, is_edited: bool) -> Option<Route> {
        (std::mem::take(&mut self.route_changed) || is_edited).then(|| {
            self.arrived = None;
            self.route.clone()
        })
    }

    pub fn offer(&mut self, replayed: Outcome<Box<Replay>>) {
        self.arrived = Some(replayed);
    }

    /// Puts the replay that was offered on show, and returns whether it did.
    pub fn show_replay(&mut self, story: &Story, host: &Host) -> bool {
        let Some(replayed) = self.arrived.take_if(|_| !self.is_pressed) else { return false };
        self.failure = replayed.as_ref().err().map(|message| widgets::sentence(message));
        let Ok(replay) = replayed else {
            self.faults.clear();
            return true;
        };
        let Replay { reading, steps, taken, obstacle, faults } = *replay;
        (self.route.steps, self.taken, self.obstacle, self.faults) =
            (steps, taken, obstacle, faults);
        match &mut self.stage {
            Some(stage) if self.staged_story == story.key => stage.swap(reading),
            Some(stage) => stage.relocate(reading, story.files.clone(), host),
            None => self.stage = Some(Stage::new(reading, story.files.clone(), host)),
        }
        self.staged_story.clone_from(&story.key);
        true
    }

    pub fn silence(&mut self) {
        self.stage.iter_mut().for_each(Stage::silence);
    }

    pub fn restore_sounds(&mut self) {
        self.stage.iter_mut().for_each(Stage::restore_sounds);
    }

    pub fn forget_pictures(&mut self) {
        self.stage.iter_mut().for_each(Stage::forget_pictures);
    }
}
