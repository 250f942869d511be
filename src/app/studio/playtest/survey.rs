//! What one search found, put in the writer's terms.

use std::ops::Range;
use std::sync::Arc;

use rea_analysis::{Exploration, Finding, Way, explore, steps_along};
use rea_engine::program::{Located, Program};
use rea_engine::runtime::World;
use rea_engine::source::{Code, StoryPath};

use crate::app::studio::trail::Route;
use crate::app::widgets::wording;

/// How many characters of an unread line are quoted.
const QUOTED: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Fault,
    Loop,
    DeadEnd,
    Ending,
    Unread,
}

pub struct SurveyRow {
    pub kind: Kind,
    pub file: StoryPath,
    pub line: usize,
    pub range: Range<usize>,
    pub message: String,
    pub hint: String,
    /// `None` for an unread line, since no known route leads to it.
    pub finding: Option<Finding>,
}

pub struct Survey {
    pub found: Exploration,
    world: World,
    pub budget: usize,
    /// Faults come first.
    pub rows: Vec<SurveyRow>,
    pub summary: String,
}

impl Survey {
    /// `None` if it was called off.
    pub fn make(
        program: &Arc<Program>,
        world: World,
        budget: usize,
        carry_on: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let found = explore(program, &world, budget, carry_on)?;
        let faults = found.faults.iter().map(|fault| match fault.place.diagnostic.code {
            Code::DeadEnd => SurveyRow::of(Kind::DeadEnd, fault),
            Code::Limit | Code::EndlessJump => SurveyRow::of(Kind::Loop, fault),
            _ => SurveyRow::of(Kind::Fault, fault),
        });
        let endings = found.endings.iter().map(|ending| SurveyRow::of(Kind::Ending, ending));
        let mut rows: Vec<_> = faults.chain(endings).chain(unread(&found)).collect();
        rows.sort_by_key(|row| row.kind);
        let mut survey = Self { found, world, budget, rows, summary: String::new() };
        survey.summary = survey.summarise();
        Some(survey)
    }

    /// Whether `program` has the text that was searched.
    pub fn is_of(&self, program: &Program) -> bool {
        let own = self.found.program();
        own.edition() == program.edition()
            && own.files.iter().map(|it| &it.text).eq(program.files.iter().map(|it| &it.text))
    }

    pub fn noun(&self, kind: Kind) -> &'static str {
        match kind {
            Kind::Fault => "Fault",
            Kind::Loop => "Runaway",
            Kind::DeadEnd => "Dead end",
            Kind::Ending => "Ending",
            Kind::Unread if self.found.is_complete() => "Unreachable",
            Kind::Unread => "Unread",
        }
    }

    /// What is known of a line that was never shown.
    pub fn unread_means(&self) -> &'static str {
        match self.found.is_complete() {
            true => "No reader can reach this line.",
            false => "Playtesting has not reached this line, though a reader might.",
        }
    }

    fn summarise(&self) -> String {
        let counts = self.rows.chunk_by(|a, b| a.kind == b.kind).map(|alike| {
            let (kind, plural) = (alike[0].kind, if alike.len() == 1 { "" } else { "s" });
            let line = if kind == Kind::Unread { " line" } else { "" };
            format!("{} {}{line}{plural}", alike.len(), self.noun(kind).to_lowercase())
        });
        let counts = counts.collect::<Vec<_>>().join(", ");
        let counts = if counts.is_empty() { "No ending found" } else { &counts };
        match self.found.doubts.first() {
            None => format!("{counts}. Every way through was tried."),
            Some(doubt) => {
                format!("{counts}. There may be more to find, since {}.", doubt.reason())
            }
        }
    }

    /// The preview's route for `way`. It reads the story, which may take a while.
    pub fn route(&self, way: &Way) -> Route {
        let world = self.world.clone();
        let mut route = Route { seed: way.seed, world, anchor: None, steps: Vec::new() };
        let lines = way.lines.iter().map(|line| line.as_str());
        route.steps = steps_along(route.start(self.found.program().clone()), lines).0;
        route
    }
}

impl SurveyRow {
    fn of(kind: Kind, finding: &Finding) -> Self {
        let Located { file, line, diagnostic, .. } = &finding.place;
        let ([message, hint], range) = (wording(diagnostic), diagnostic.span.range());
        let finding = Some(finding.clone());
        Self { kind, file: file.clone(), line: *line, range, message, hint, finding }
    }
}

fn unread(found: &Exploration) -> Vec<SurveyRow> {
    let (unread, mut rows) = (Vec::from_iter(found.unread()), Vec::new());
    for of_file in unread.chunk_by(|a, b| a.0 == b.0) {
        let path = of_file[0].0;
        let Some(id) = found.program().file_id(path) else { continue };
        let (mut start, mut wanted) = (0, of_file.iter().map(|it| it.1).peekable());
        for (text, line) in found.program().file(id).text.split('\n').zip(1..) {
            rows.extend(wanted.next_if_eq(&line).map(|line| SurveyRow {
                kind: Kind::Unread,
                file: path.clone(),
                line,
                range: start..start + text.len(),
                message: text.trim().chars().take(QUOTED).collect(),
                hint: String::new(),
                finding: None,
            }));
            start += text.len() + 1;
        }
    }
    rows
}
