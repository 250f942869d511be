//! The Routes tab: recorded readings, and whether the story still reads as it did.

use egui::Ui;
use rea_analysis::{Recording, ReplayResult};
use rea_engine::runtime::Reading;
use rea_engine::source::Severity;
use rea_engine::story::Book;
use rea_store::{RouteFile, route_files};

use super::route_dialogs::{Naming, Review, review};
use super::schedule::Schedule;
use super::{Built, finding_row};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::theme::{self, desk};
use crate::app::work::{Task, completed, finished};
use crate::app::{dialog, widgets};

type Replayed = (RouteFile, ReplayResult);

#[derive(Default)]
pub struct Routes {
    /// `None` until the first replay has finished.
    replayed: Option<Vec<Replayed>>,
    running: Option<Task<Option<Vec<Replayed>>>>,
    /// When to replay the routes against the current text.
    schedule: Schedule,
    naming: Option<(Naming, Reading)>,
    reviewed: Option<Replayed>,
    writing: Option<Task<()>>,
}

impl Routes {
    pub fn cancel(&mut self) {
        self.running = None;
        self.schedule = if self.replayed.is_some() { Schedule::AfterPause } else { Schedule::Now };
    }

    pub fn replay_all(&mut self) {
        self.running = None;
        self.schedule = Schedule::Now;
    }

    /// Asks what to call the route that `reading` is to become.
    pub fn record(&mut self, reading: &Reading, project: &Project, host: &mut Host) {
        if project.root().is_none() {
            let advice = "save the story first, since its routes are kept beside it";
            return host.notices.tell(Severity::Info, advice);
        }
        let is_free = |name: &String| self.replayed.iter().flatten().all(|it| it.0.name != *name);
        let name = (1..).map(|number| format!("Route {number}")).find(is_free);
        self.naming = Some((Naming::new(name.unwrap_or_default()), reading.clone()));
    }

    /// Routes are replayed only while they are `on_show`.
    pub fn keep_up(&mut self, built: &Built, on_show: bool, host: &mut Host) {
        if let Some(written) = finished(&mut self.writing) {
            match (written, &mut self.naming) {
                (Err(cause), Some((naming, _))) => naming.warn(&cause),
                (written, _) => {
                    self.naming = None;
                    _ = host.notices.check(written);
                }
            }
            self.replay_all();
            host.ctx.request_repaint();
        }
        if let Some(replayed) = completed(&mut self.running) {
            self.replayed = Some(host.notices.check(replayed).unwrap_or_default());
            host.ctx.request_repaint();
        }
        if !on_show || !self.schedule.take_due(&host.ctx) {
            return;
        }
        let story = built.snapshot.story().clone();
        self.running = Some(Task::cancellable(&host.ctx, move |wanted| {
            let carry_on = &|| wanted.still();
            let files = route_files(&story)?;
            if files.is_empty() {
                return Ok(Some(Vec::new()));
            }
            let book = Book::open(story).map_err(|error| error.to_string())?;
            let judge = |file: RouteFile| {
                let verdict = match &file.recording {
                    Ok(recording) => recording.replay(&book, carry_on),
                    Err(cause) => ReplayResult::Stuck(cause.clone()),
                };
                carry_on().then_some((file, verdict))
            };
            Ok(files.into_iter().map(judge).collect())
        }));
    }

    /// Returns whether the writer asked to record the preview.
    pub fn tools(&mut self, ui: &mut Ui) -> bool {
        let record = ui.add(widgets::flat_button("Record…"));
        let records = record.on_hover_text("Keep the preview’s reading").clicked();
        if self.running.is_some() || self.schedule != Schedule::Begun {
            dialog::hint(ui, "Replaying…");
        } else if ui.add(widgets::flat_button("Replay all")).clicked() {
            self.replay_all();
        }
        records
    }

    /// Returns a route to open in the preview.
    pub fn ui(&mut self, ui: &mut Ui) -> Option<Recording> {
        let (replayed, palette) = (self.replayed.as_ref()?, theme::palette(ui.ctx()));
        if replayed.is_empty() {
            let advice = "Read some way in the preview and record it. You will then see here \
                whenever an edit changes that reading.";
            widgets::placeholder(ui, advice);
        }
        let mut opened = None;
        widgets::list(ui, "routes", desk::PROBLEM_ROW, replayed.len(), |ui, index| {
            let (file, verdict) = &replayed[index];
            let (word, color, detail) = match verdict {
                ReplayResult::Same => {
                    ("Same", palette.accent, "It reads as it was recorded.".into())
                }
                ReplayResult::Changed { .. } => {
                    ("Changed", palette.warning, "Click to see what is different.".into())
                }
                ReplayResult::Stuck(cause) => ("Broken", palette.error, widgets::sentence(cause)),
            };
            let label = format!("{word}: {}. {detail}", file.name);
            if finding_row(ui, &label, color, [word, "", &file.name, &detail]) {
                match verdict {
                    ReplayResult::Changed { .. } => self.reviewed = Some(replayed[index].clone()),
                    _ => opened = file.recording.clone().ok(),
                }
            }
        });
        opened
    }

    /// Returns a route to open in the preview.
    pub fn dialogs(&mut self, project: &Project, host: &Host) -> Option<Recording> {
        self.ask_for_name(project, host);
        let Some((file, ReplayResult::Changed { now, differences })) = &self.reviewed else {
            return None;
        };
        let answer = review(&host.ctx, &file.name, differences)?;
        let (now, path) = ((**now).clone(), file.path.clone());
        self.reviewed = None;
        match answer {
            Review::Accept => {
                self.writing = Some(host.disk.run(move || rea_store::write_route(&now, &path)))
            }
            Review::Open => return Some(now),
            Review::Close => {}
        }
        None
    }

    fn ask_for_name(&mut self, project: &Project, host: &Host) {
        let (Some((naming, reading)), Some(root)) = (&mut self.naming, project.root()) else {
            return;
        };
        match naming.ui(&host.ctx) {
            Some(Some(name)) if self.writing.is_none() => {
                let (reading, story, root) = (reading.clone(), project.draft(), root.to_owned());
                self.writing = Some(host.disk.run(move || {
                    let book = Book::open(story).map_err(|error| error.to_string())?;
                    rea_store::add_route(&Recording::of(&reading, &book)?, &root, &name)
                }));
            }
            Some(None) => self.naming = None,
            _ => {}
        }
    }
}
