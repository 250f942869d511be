//! The Playtest tab: the explorer at work behind the writing, and what it has found.

use std::sync::Arc;

use egui::Ui;
use rea_analysis::Doubt;
use rea_engine::program::{Name, Value};
use rea_engine::runtime::World;

use super::schedule::Schedule;
use super::survey::{Kind, Survey, SurveyRow};
use super::{Built, finding_row};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::project::are_alike;
use crate::app::theme::{self, desk};
use crate::app::work::{Task, completed};
use crate::app::{dialog, widgets};

/// How many choices the automatic search tries. Each "Search further" multiplies that by `FURTHER`.
pub const BUDGET: usize = 20_000;
const FURTHER: usize = 5;
const MOST: usize = 12_500_000;

/// A survey, and the build that it is of.
type Results = (Arc<Survey>, Built);

#[derive(Default)]
pub struct Search {
    /// The last results, which are shown until there are newer ones.
    found: Option<Results>,
    running: Option<Task<Option<Results>>>,
    /// When to search the current text.
    schedule: Schedule,
    wants_more: bool,
    /// The stand-in replies to external calls that the results were found with.
    stand_ins: Vec<(Name, Value)>,
}

impl Search {
    pub fn cancel(&mut self) {
        self.running = None;
        self.schedule = Schedule::AfterPause;
        self.wants_more = false;
    }

    pub fn switch_off(&mut self, project: &mut Project) {
        self.cancel();
        if self.found.take().is_some() {
            for document in project.documents_mut() {
                document.buffer.mark_unread(document.buffer.revision(), Vec::new(), "");
            }
        }
    }

    /// The last results, unless the manifest has changed since. The text may have.
    pub fn last(&self, built: &Built) -> Option<Arc<Survey>> {
        let (survey, of) = self.found.as_ref()?;
        are_alike(of.snapshot.story(), built.snapshot.story()).then(|| survey.clone())
    }

    pub fn keep_up(
        &mut self,
        built: &Built,
        world: &World,
        project: &mut Project,
        host: &mut Host,
    ) {
        let stand_ins = world.stand_ins.sorted().into_iter();
        let stand_ins = Vec::from_iter(stand_ins.map(|(alias, it)| (alias.clone(), it.clone())));
        if stand_ins != self.stand_ins {
            self.stand_ins = stand_ins;
            self.switch_off(project);
        }
        if let Some((survey, of)) =
            completed(&mut self.running).and_then(|it| host.notices.check(it))
        {
            mark_unread(&survey, &of, project);
            self.found = Some((survey, of));
            host.ctx.request_repaint();
        }
        let wants_more = std::mem::take(&mut self.wants_more);
        if wants_more {
            self.schedule = Schedule::Now;
        }
        if !self.schedule.take_due(&host.ctx) {
            return;
        }
        let (last, built, world) = (self.last(built), built.clone(), world.clone());
        let budget = last.as_ref().filter(|_| wants_more).map_or(BUDGET, |it| it.budget * FURTHER);
        self.running = Some(Task::cancellable(&host.ctx, move |wanted| {
            let last = last.filter(|last| last.budget >= budget && last.is_of(&built.program));
            let fresh =
                || Survey::make(&built.program, world, budget, &|| wanted.still()).map(Arc::new);
            Ok(last.or_else(fresh).map(|survey| (survey, built)))
        }));
    }

    fn is_busy(&self) -> bool {
        self.running.is_some() || self.schedule != Schedule::Begun || self.wants_more
    }

    /// Returns whether the switch was pressed.
    pub fn tools(&mut self, ui: &mut Ui, is_on: bool) -> bool {
        let switch = if is_on { "Switch off" } else { "Switch on" };
        let is_switched = ui.add(widgets::flat_button(switch)).clicked();
        let could_find_more = self.found.as_ref().is_some_and(|(survey, _)| {
            let is_open = |doubt: &Doubt| matches!(doubt, Doubt::Budget | Doubt::Chance);
            survey.budget < MOST && survey.found.doubts.iter().any(is_open)
        });
        if is_on && self.is_busy() {
            dialog::hint(ui, "Playing…");
        } else if could_find_more {
            let further = widgets::flat_button("Search further");
            self.wants_more = ui.add(further).clicked();
        }
        is_switched
    }

    /// Returns the row that was clicked, by its index.
    pub fn ui(&self, ui: &mut Ui, is_on: bool) -> Option<(Arc<Survey>, usize)> {
        let Some((survey, _)) = &self.found else {
            let words = match is_on {
                true => "The studio plays your story whenever you pause, to find where it breaks.",
                false => "Playtesting is switched off.",
            };
            widgets::placeholder(ui, words);
            return None;
        };
        widgets::placeholder(ui, &survey.summary);
        let (palette, mut clicked) = (theme::palette(ui.ctx()), None);
        widgets::list(ui, "playtest", desk::PROBLEM_ROW, survey.rows.len(), |ui, index| {
            let SurveyRow { kind, file, line, message, hint, .. } = &survey.rows[index];
            let (color, hint) = match kind {
                Kind::Ending => (palette.accent, "Click to read the way here."),
                Kind::Unread => (palette.warning, survey.unread_means()),
                _ => (palette.error, hint.as_str()),
            };
            let noun = survey.noun(*kind);
            let cells = [noun, &format!("Line {line}"), message, &format!("In {file}. {hint}")];
            let label = format!("{noun} at line {line} of {file}: {message}");
            if finding_row(ui, &label, color, cells) {
                clicked = Some((survey.clone(), index));
            }
        });
        clicked
    }
}

fn mark_unread(survey: &Survey, of: &Built, project: &mut Project) {
    for document in project.documents_mut() {
        let Some(revision) = of.snapshot.revision(&document.path) else { continue };
        let is_here = |it: &&SurveyRow| it.kind == Kind::Unread && it.file == document.path;
        let starts = survey.rows.iter().filter(is_here).map(|it| it.range.start).collect();
        document.buffer.mark_unread(revision, starts, survey.unread_means());
    }
}
