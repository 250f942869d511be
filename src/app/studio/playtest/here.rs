//! Play from here: a way that a reader could take to the cursor, or else a plain jump.

use std::sync::Arc;

use egui::Context;
use rea_engine::program::{Name, Program};
use rea_engine::runtime::World;
use rea_engine::source::StoryPath;

use super::Built;
use super::search::BUDGET;
use super::survey::Survey;
use crate::app::dialog;
use crate::app::host::Host;
use crate::app::studio::trail::Route;
use crate::app::work::{Task, completed};

/// The writer is waiting for this search, so it may take longer than the usual one.
const PATIENT_BUDGET: usize = 5 * BUDGET;

#[derive(Default)]
pub struct PlayFromHere {
    /// The file and line, until the text has been built.
    wanted: Option<(StoryPath, usize)>,
    running: Option<Task<Option<Result<Route, Miss>>>>,
    missed: Option<Miss>,
}

struct Miss {
    explanation: String,
    /// The heading or anchor above the line.
    anchor: Option<Name>,
}

impl PlayFromHere {
    pub fn ask(&mut self, file: StoryPath, line: usize) {
        self.wanted = Some((file, line));
    }

    pub fn cancel(&mut self) {
        self.running = None;
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    /// Returns the route once it has been found.
    pub fn keep_up(
        &mut self,
        built: &Built,
        last: impl FnOnce() -> Option<Arc<Survey>>,
        world: &World,
        host: &mut Host,
    ) -> Option<Route> {
        if let Some((file, line)) = self.wanted.take() {
            let (program, last, world) = (built.program.clone(), last(), world.clone());
            self.running = Some(Task::cancellable(&host.ctx, move |wanted| {
                let carry_on = &|| wanted.still();
                let settles_it = |it: &Arc<Survey>| {
                    it.found.is_complete() || it.found.way_to_line(&file, line).is_some()
                };
                let known = last.filter(|it| it.is_of(&program) && settles_it(it));
                let fresh =
                    || Survey::make(&program, world, PATIENT_BUDGET, carry_on).map(Arc::new);
                Ok(known.or_else(fresh).map(|survey| find(&survey, &file, line)))
            }));
        }
        let outcome = host.notices.check(completed(&mut self.running)?)?;
        host.ctx.request_repaint();
        outcome.map_err(|miss| self.missed = Some(miss)).ok()
    }

    /// Reports that no route was found. Returns the anchor if the writer will jump there instead.
    pub fn offer_jump(&mut self, ctx: &Context) -> Option<Name> {
        let Miss { explanation, anchor } = self.missed.as_ref()?;
        let (detail, answers): (_, &[_]) = match anchor {
            Some(anchor) => (
                format!(
                    "{explanation} The preview can jump to “{anchor}” instead, but nothing that \
                     comes before it will have happened."
                ),
                &[("Jump there", true), ("Cancel", false)],
            ),
            None => (explanation.clone(), &[("Close", false)]),
        };
        let jumps =
            dialog::ask(ctx, "No way to this line was found", &detail, answers, Some(false))?;
        self.missed.take()?.anchor.filter(|_| jumps)
    }
}

fn find(survey: &Survey, file: &StoryPath, line: usize) -> Result<Route, Miss> {
    let (found, program) = (&survey.found, survey.found.program());
    let way = found.way_to_line(file, line).ok_or_else(|| Miss {
        explanation: match found.doubts.first() {
            _ if program.file_id(file).is_none() => format!("The story does not use {file}."),
            None => "Every way through the story was tried, and none leads here.".into(),
            Some(doubt) => format!("There may still be one, since {}.", doubt.reason()),
        },
        anchor: anchor_above(program, file, line),
    })?;
    Ok(survey.route(&way))
}

/// The nearest anchor at or above `line` that can be jumped to by name.
fn anchor_above(program: &Program, file: &StoryPath, line: usize) -> Option<Name> {
    let id = program.file_id(file)?;
    let file = program.file(id);
    let anchors = file.chunks.iter().flat_map(|placed| &placed.chunk.anchors).rev();
    anchors.map(|anchor| &anchor.name).find_map(|name| {
        let at = program.anchor(program.find_anchor(name, Default::default())?).at;
        (program.section(at).file == id && file.lines().line(program.span(at).start) <= line)
            .then(|| name.clone())
    })
}
