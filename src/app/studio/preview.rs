//! The story as it reads now, at the place the writer has reached.
//!
//! A choice takes effect at once on the reading on show, and is added to the route by name. Any
//! change to the route or the text has the builder replay it, and the result takes its place.

use std::collections::VecDeque;

use egui::{CentralPanel, Ui};
use jiff::civil::DateTime;
use rea_analysis::Replay;
use rea_engine::program::{Located, Name};
use rea_engine::runtime::{Action, World};
use rea_engine::session::Session;
use rea_engine::story::Story;

use super::SourceLocation;
use super::trail::{PendingStep, Rewind, Route, Trail};
use crate::app::command::{Commands, StudioCommand};
use crate::app::host::Host;
use crate::app::stage::{Cue, Stage};
use crate::app::work::Outcome;
use crate::app::{theme, widgets};

#[derive(Default)]
pub struct Preview {
    /// `None` until the first build has finished.
    stage: Option<Stage>,
    /// The key of the story whose pictures and sounds the stage reads.
    staged_story: String,
    trail: Trail,
    /// The time at which the story starts, if not the real one.
    clock: Option<DateTime>,
    /// What the World panel has asked for, until the story is ready for it.
    due: VecDeque<Action>,
    /// The reading on show no longer matches the route, and takes no actions until it is replayed.
    is_ahead: bool,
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
        world.zone = Some(host.now().time_zone().clone());
        Self { trail: Trail::new(world), ..Self::default() }
    }

    pub fn stage(&self) -> Option<&Stage> {
        self.stage.as_ref()
    }

    /// The mistakes met along the route.
    pub fn faults(&self) -> &[Located] {
        &self.faults
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        host: &Host,
        commands: &mut Commands<StudioCommand>,
        takes_keys: bool,
    ) {
        widgets::ruled_header(ui, "Preview", |ui| {
            if ui.available_width() >= theme::desk::PREVIEW_TOOLS {
                commands.sound_button(ui, host.settings.muted);
                commands.button(ui, StudioCommand::NewDice);
            }
            commands.button(ui, StudioCommand::Restart);
            commands.button(ui, StudioCommand::StepBack);
        });
        self.explain(ui);
        self.is_pressed = ui.input(|input| input.pointer.primary_down())
            && ui.rect_contains_pointer(ui.available_rect_before_wrap());
        let page = CentralPanel::no_frame().show(ui, |ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::palette(ui.ctx()).page);
            self.stage.as_mut()?.ui(ui, host, takes_keys)
        });
        if let Some(stage) = &self.stage {
            self.trail.settle(stage.reading());
        }
        match page.inner {
            Some(Cue::Act(action)) => self.act(action),
            Some(Cue::GoBack(block)) => self.go_back_to(block),
            Some(Cue::ReadAgain) => self.restart(host),
            None => self.act_on_due(ui),
        }
    }

    /// Says why the preview is not where the writer left it.
    fn explain(&mut self, ui: &mut Ui) {
        let palette = theme::palette(ui.ctx());
        let panel = widgets::banner_panel(ui, "obstacle");
        if let Some(failure) = &self.failure {
            panel.show(ui, |ui| ui.colored_label(palette.error, failure));
        } else if let Some(obstacle) = &self.obstacle {
            let banner = |ui: &mut Ui| widgets::banner(ui, palette.warning, obstacle, "Stay here");
            if panel.show(ui, banner).inner {
                self.trail.end_here();
                self.obstacle = None;
                ui.request_repaint();
            }
        }
    }

    fn act(&mut self, action: Action) {
        // Time stands still at an obstacle, as a wait would replace the rest of the route.
        if self.is_ahead || (self.obstacle.is_some() && matches!(action, Action::Wait(_))) {
            return;
        }
        let Some(stage) = &mut self.stage else { return };
        if let Some(pending) = PendingStep::before(&action, stage.reading())
            && stage.act(action)
        {
            self.trail.push(pending);
            self.obstacle = None;
        }
    }

    /// Makes `action` the route's next step, as soon as the story waits.
    pub fn ask_for(&mut self, action: Action) {
        self.due.push_back(action);
    }

    fn act_on_due(&mut self, ui: &Ui) {
        if !self.is_ahead
            && self.stage().is_some_and(|stage| stage.reading().prompt().is_some())
            && let Some(action) = self.due.pop_front()
        {
            self.act(action);
            ui.request_repaint();
        }
    }

    pub fn can_step_back(&self) -> bool {
        self.stage().is_some_and(|stage| self.trail.can_step_back(stage.reading()))
    }

    pub fn step_back(&mut self) {
        let Some(stage) = &mut self.stage else { return };
        let Some(rewind) = self.trail.step_back(stage.reading()) else { return };
        self.is_ahead = self.is_ahead || rewind == Rewind::Replay || stage.session.undo().is_err();
        self.obstacle = None;
    }

    fn go_back_to(&mut self, block: usize) {
        if let Some(stage) = self.stage.as_mut().filter(|_| !self.is_ahead)
            && stage.session.go_back_to(block).is_ok()
        {
            self.trail.go_back_to(stage.reading().undo_depth());
            self.obstacle = None;
        }
    }

    pub fn restart(&mut self, host: &Host) {
        self.set_clock(self.clock, host);
        self.trail.clear();
        self.due.clear();
        self.obstacle = None;
        self.is_ahead = false;
        if let Some(stage) = &mut self.stage {
            let program = stage.reading().program().clone();
            stage.silence();
            stage.session.begin(self.trail.route().start(program));
        }
    }

    /// Goes to the end of `route`, once that has been replayed.
    pub fn open(&mut self, route: Route, host: &Host) {
        self.trail.replace(route);
        self.due.clear();
        self.obstacle = None;
        self.is_ahead = true;
        self.arrived = None;
        host.ctx.request_repaint();
    }

    /// Starts afresh at an anchor.
    pub fn jump_to(&mut self, anchor: Name, host: &Host) {
        let Route { seed, world, .. } = self.trail.route().clone();
        self.open(Route { seed, world, anchor: Some(anchor), steps: Vec::new() }, host);
    }

    /// Where the text that was clicked in this frame is written.
    pub fn clicked_source(&self) -> Option<SourceLocation> {
        let (file, offset) = self.stage()?.clicked_source()?;
        Some(SourceLocation { file, range: Some(offset..offset) })
    }

    /// Replays the same choices with a new random seed.
    pub fn new_dice(&mut self) {
        self.trail.new_dice();
    }

    /// The world as the story finds it when it starts.
    pub fn first_world(&self) -> &World {
        &self.trail.route().world
    }

    /// The route is replayed in the changed world.
    pub fn first_world_mut(&mut self) -> &mut World {
        self.trail.world_mut()
    }

    pub fn clock(&self) -> Option<DateTime> {
        self.clock
    }

    /// Sets the time at which the story starts. `None` means the real time.
    pub fn set_clock(&mut self, clock: Option<DateTime>, host: &Host) {
        self.clock = clock;
        self.trail.world_mut().now = clock.unwrap_or_else(|| host.now().datetime());
    }

    /// The route, if it needs replaying. Earlier replays are then of no use.
    pub fn route_to_replay(&mut self, is_edited: bool) -> Option<Route> {
        (self.trail.take_change() || is_edited).then(|| {
            self.arrived = None;
            self.trail.route().clone()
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
        let Replay { reading, steps, undo_depths, obstacle, faults } = *replay;
        self.trail.adopt(steps, undo_depths);
        self.obstacle = obstacle;
        self.faults = faults;
        self.is_ahead = false;
        match &mut self.stage {
            Some(stage) => {
                stage.session.swap(reading);
                if self.staged_story != story.key {
                    stage.relocate(story.files.clone());
                }
            }
            None => self.stage = Some(Stage::new(Session::new(reading), story.files.clone(), host)),
        }
        self.staged_story.clone_from(&story.key);
        true
    }

    pub fn silence(&mut self) {
        if let Some(stage) = &mut self.stage {
            stage.silence();
        }
    }

    pub fn restore_sounds(&mut self) {
        if let Some(stage) = &mut self.stage {
            stage.session.restore_sounds();
        }
    }

    /// Makes the next build bring its own files, since the story's have moved.
    pub fn forget_files(&mut self) {
        self.staged_story.clear();
    }

    pub fn forget_pictures(&mut self) {
        if let Some(stage) = &mut self.stage {
            stage.forget_pictures();
        }
    }
}
