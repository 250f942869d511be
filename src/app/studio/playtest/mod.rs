//! The left half of the drawer, and the work behind it: playtesting and recorded routes.

mod here;
mod route_dialogs;
mod routes;
mod schedule;
mod search;
mod survey;

use std::sync::Arc;

use egui::{Align, Context, Layout, Ui};
use rea_analysis::{Recording, steps_along};
use rea_engine::program::Program;
use rea_engine::source::Severity;
use rea_engine::story::Book;

use self::here::PlayFromHere;
use self::routes::Routes;
use self::search::Search;
use super::builder::SourceSnapshot;
use super::trail::Route;
use super::{SourceLocation, Studio};
use crate::app::command::{Commands, PlaytestCommand, StudioCommand};
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::work::{Task, completed};
use crate::app::{dialog, widgets};

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Problems,
    Playtest,
    Routes,
}

/// A snapshot of the source, and the program that it compiled to.
#[derive(Clone)]
struct Built {
    snapshot: SourceSnapshot,
    program: Arc<Program>,
}

/// A route, and why it stops short, if it does.
type OpenedRoute = (Route, Option<String>);

#[derive(Default)]
pub struct Playtest {
    tab: Tab,
    /// The writer has just switched playtesting on or off.
    is_switched: bool,
    /// `None` from an edit until the new text has been compiled.
    built: Option<Built>,
    search: Search,
    here: PlayFromHere,
    routes: Routes,
    /// A route on its way to the preview.
    opening: Option<Task<Option<OpenedRoute>>>,
}

impl Playtest {
    /// Cancels the work on the text as it was before the edit.
    pub fn cancel(&mut self) {
        if self.built.take().is_some() {
            self.search.cancel();
            self.routes.cancel();
        }
    }

    fn open(&mut self, recording: Recording, ctx: &Context) {
        let Some(Built { program, snapshot, .. }) = self.built.clone() else { return };
        self.opening = Some(Task::cancellable(ctx, move |wanted| {
            let carry_on = &|| wanted.still();
            let (seed, anchor) = (recording.seed, recording.start.clone());
            let world = recording.first_world(program.clone())?;
            let route = Route { seed, world, anchor, steps: Vec::new() };
            let book = Book::open(snapshot.story().clone()).map_err(|error| error.to_string())?;
            let lines = recording.numbered_lines(&book, carry_on);
            let lines = lines.iter().map(String::as_str).take_while(|_| carry_on());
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
                _ if playtest.here.is_busy() => dialog::hint(ui, "Finding a way to the cursor…"),
                Tab::Problems if ui.available_width() < desk::TABS_WITH_SUMMARY => {}
                Tab::Problems => dialog::hint(ui, self.problems.summary()),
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
            Tab::Problems => self.problems.ui(ui, self.findings.files.len() > 1, commands),
            Tab::Playtest => {
                let (survey, index) = playtest.search.ui(ui, is_on)?;
                let row = &survey.rows[index];
                let place =
                    SourceLocation { file: row.file.clone(), range: Some(row.range.clone()) };
                playtest.opening = row.finding.clone().map(|finding| {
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

    pub(super) fn handle_playtest(&mut self, command: PlaytestCommand, host: &mut Host) {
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
            if let Some(misfit) = misfit {
                host.notices.tell(Severity::Warning, &misfit);
            }
            preview.open(route, host);
        }
        let Some(snapshot) = &self.snapshot else { return };
        if let Some(built) = playtest.built.as_ref().filter(|it| !it.snapshot.is(snapshot)) {
            // Saving makes a new snapshot of the same text, which must not cancel Play from here.
            if !built.snapshot.is_of(&self.project) {
                playtest.here.cancel();
            }
            playtest.cancel();
        }
        if playtest.built.is_none() {
            let program = snapshot.program();
            playtest.built = program.map(|program| Built { snapshot: snapshot.clone(), program });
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
        let last = || search.last(built);
        if let Some(route) = here.keep_up(built, last, preview.first_world(), host) {
            preview.open(route, host);
        }
    }
}

/// A row of the Playtest or Routes tab. Returns whether it was clicked.
fn finding_row(ui: &mut Ui, label: &str, color: egui::Color32, cells: [&str; 4]) -> bool {
    let (row, is_cut) = widgets::finding_row(ui, label, desk::FINDING_KIND, color, cells);
    let [.., message, detail] = cells;
    if is_cut { row.on_hover_text(format!("{message}\n{detail}")) } else { row }.clicked()
}
