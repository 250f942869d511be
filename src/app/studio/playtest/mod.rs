//! The left half of the drawer, and the work behind it: playtesting and recorded routes.

mod here;
mod route_dialogs;
mod routes;
mod rows;
mod schedule;
mod search;
mod survey;

use std::sync::Arc;

use egui::{Align, Context, Layout, RichText, Ui};
use rea_analysis::{Recording, steps_along};
use rea_engine::program::Program;
use rea_engine::source::Severity;

use self::here::PlayFromHere;
use self::routes::Routes;
use self::search::Search;
use super::builder::SourceSnapshot;
use super::trail::Route;
use super::{SourceLocation, Studio};
use crate::app::command::{Commands, PlaytestCommand, StudioCommand};
use crate::app::host::Host;
use crate::app::widgets;
use crate::app::work::{Task, completed};

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Problems,
    Playtest,
    Routes,
}

/// An edition, and what it compiled to.
#[derive(Clone)]
struct Built {
    edition: SourceSnapshot,
    program: Arc<Program>,
}

#[derive(Default)]
pub struct Playtest {
    tab: Tab,
    /// The writer has just switched playtesting on or off.
    is_switched: bool,
    /// There is none from an edit until it has been compiled.
    built: Option<Built>,
    search: Search,
    here: PlayFromHere,
    routes: Routes,
    /// A route on its way to the preview, and why it stops short, if it does.
    opening: Option<Task<Option<(Route, Option<String>)>>>,
}

impl Playtest {
    /// Stops all that was being done with the text as it was.
    pub fn call_off(&mut self) {
        if self.built.take().is_some() {
            self.search.call_off();
            self.routes.call_off();
        }
    }

    fn open(&mut self, recording: Recording, ctx: &Context) {
        let Some(Built { program, .. }) = self.built.clone() else { return };
        self.opening = Some(Task::cancellable(ctx, move |wanted| {
            let carry_on = &|| wanted.still();
            let (seed, anchor) = (recording.seed, recording.start.clone());
            let world = recording.first_world(program.clone())?;
            let route = Route { seed, world, anchor, steps: Vec::new() };
            let lines = recording.lines().take_while(|_| carry_on());
            let (steps, misfit) = steps_along(route.start(program), lines);
            Ok(Some((Route { steps, ..route }, misfit)))
        }));
    }
}

impl Studio {
    /// The Problems, Playtest and Routes tabs.
    pub(super) fn findings_tabs(
        &mut self,
        ui: &mut Ui,
        host: &Host,
        commands: &mut Commands<StudioCommand>,
    ) -> Option<SourceLocation> {
        let playtest = &mut self.playtest;
        let (tab, is_on) = (playtest.tab, host.settings.playtesting);
        widgets::header(ui, "", |ui| {
            match tab {
                _ if playtest.here.is_busy() => {
                    ui.label(RichText::new("Finding a way to the cursor…").small().weak());
                }
                Tab::Problems => {
                    _ = ui.label(RichText::new(self.problems.summary()).small().weak())
                }
                Tab::Playtest => playtest.is_switched = playtest.search.tools(ui, is_on),
                Tab::Routes if playtest.routes.tools(ui) => {
                    commands.give(PlaytestCommand::RecordRoute)
                }
                Tab::Routes => {}
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.selectable_value(&mut playtest.tab, Tab::Problems, "Problems");
                ui.selectable_value(&mut playtest.tab, Tab::Playtest, "Playtest");
                ui.selectable_value(&mut playtest.tab, Tab::Routes, "Routes");
            });
        });
        match tab {
            Tab::Problems => self.problems.ui(ui, self.findings.files.len() > 1),
            Tab::Playtest => {
                let (survey, index) = playtest.search.ui(ui, is_on)?;
                let entry = &survey.entries[index];
                let place =
                    SourceLocation { file: entry.file.clone(), range: Some(entry.range.clone()) };
                playtest.opening = entry.finding.clone().map(|finding| {
                    let survey = survey.clone();
                    Task::spawn(ui.ctx(), move || {
                        Ok(Some((survey.route(&survey.found.way(&finding)), None)))
                    })
                });
                Some(place)
            }
            Tab::Routes => {
                let recording = playtest.routes.ui(ui)?;
                playtest.open(recording, ui.ctx());
                None
            }
        }
    }

    /// Takes the commands of `MENU`.
    pub(super) fn obey_playtest(&mut self, command: PlaytestCommand, host: &mut Host) {
        let playtest = &mut self.playtest;
        match command {
            PlaytestCommand::PlayFromHere => {
                let document = self.project.active();
                playtest.here.ask(document.path.clone(), document.buffer.caret_position().0);
            }
            PlaytestCommand::Show => playtest.tab = Tab::Playtest,
            PlaytestCommand::Routes => {
                playtest.tab = Tab::Routes;
                playtest.routes.replay_all();
            }
            PlaytestCommand::RecordRoute => {
                playtest.tab = Tab::Routes;
                if let Some(stage) = self.preview.stage() {
                    playtest.routes.record(stage.reading(), &self.project, host);
                }
            }
        }
    }

    /// Shows the dialogs, takes in what has been found, and starts what is due.
    pub(super) fn keep_playtesting(&mut self, host: &mut Host) {
        let (playtest, preview) = (&mut self.playtest, &mut self.preview);
        host.settings.playtesting ^= std::mem::take(&mut playtest.is_switched);
        if let Some(recording) = playtest.routes.dialogs(&self.project, host) {
            playtest.open(recording, &host.ctx);
        }
        if let Some(anchor) = playtest.here.offer_jump(&host.ctx) {
            preview.jump_to(anchor, host);
        }
        if let Some(opened) = completed(&mut playtest.opening)
            && let Some((route, misfit)) = host.notices.check(opened)
        {
            misfit.inspect(|misfit| host.notices.tell(Severity::Warning, misfit));
            preview.open(route, host);
        }
        let Some(edition) = &self.edition else { return };
        if let Some(built) = playtest.built.as_ref().filter(|it| !it.edition.is(edition)) {
            // A file is also read again when it is saved, which is no change of mind.
            if !built.edition.is_of(&self.project) {
                playtest.here.call_off();
            }
            playtest.call_off();
        }
        if playtest.built.is_none() {
            let program = edition.program();
            playtest.built = program.map(|program| Built { edition: edition.clone(), program });
        }
        let Playtest { built: Some(built), search, here, routes, tab, .. } = playtest else {
            return;
        };
        if !host.settings.playtesting {
            search.switch_off(&mut self.project);
        } else {
            search.keep_up(built, preview.first_world(), &mut self.project, host);
        }
        routes.keep_up(built, *tab == Tab::Routes, host);
        if let Some(route) = here.keep_up(built, || search.last(built), preview.first_world(), host)
        {
            preview.open(route, host);
        }
    }
}
