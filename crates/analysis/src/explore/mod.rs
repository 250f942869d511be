//! Plays a story's branches on the real machine, to find its endings, faults and unread text.

mod answers;
mod coverage;
mod identity;
mod moves;
mod order;
mod reads;
mod relevance;
mod search;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use coverage::Visit;
use ecow::EcoString;
pub use moves::Doubt;
use rea_engine::program::{FileId, Located, Program};
use rea_engine::runtime::{Audience, Reading, World};
use rea_engine::source::StoryPath;
use search::{Search, Trail};

/// A way through a story that a reader could take: `rea play --seed SEED` with these lines.
#[derive(Clone, Debug, PartialEq)]
pub struct Way {
    pub seed: u64,
    pub lines: Vec<EcoString>,
}

/// An ending or a fault. `Exploration::way` builds its way on request, since ways can be long.
#[derive(Clone, Debug)]
pub struct Finding {
    pub place: Located,
    visit: Visit,
}

pub struct Exploration {
    program: Arc<Program>,
    /// Why there may be more to find. With none, every way through the story was tried.
    pub doubts: Vec<Doubt>,
    /// How many moves were made.
    pub moves: usize,
    pub endings: Vec<Finding>,
    /// Run-time faults, endless loops and dead ends.
    pub faults: Vec<Finding>,
    lines: BTreeMap<(u32, usize), Option<Visit>>,
    trail: Trail,
}

/// Explores for at most `budget` moves. `carry_on` is asked often, and may sleep to give way
/// to other work; once it says no, the exploration is given up.
pub fn explore(
    program: &Arc<Program>,
    world: &World,
    budget: usize,
    carry_on: impl FnMut() -> bool,
) -> Option<Exploration> {
    let relevance = relevance::Relevance::new(program);
    let start = |seed| {
        let mut reading = Reading::new(program.clone(), seed, Audience::Explorer);
        reading.world = world.clone();
        reading
    };
    Search::new(program, &relevance, budget).run(start, carry_on)
}

impl Exploration {
    pub fn is_complete(&self) -> bool {
        self.doubts.is_empty()
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn way(&self, finding: &Finding) -> Way {
        self.trail.way_to(finding.visit)
    }

    /// The lines of prose or options that were never shown, from 1, in order.
    pub fn unread(&self) -> impl Iterator<Item = (&StoryPath, usize)> {
        let unread = self.lines.iter().filter(|(_, seen)| seen.is_none());
        unread.map(|((file, line), _)| (&self.program.file(FileId(*file)).path, *line))
    }

    /// How many lines of prose or options there are.
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// A way whose last move shows the first line of prose or options at or after `line`, or
    /// else the last one of the file.
    pub fn way_to_line(&self, path: &StoryPath, line: usize) -> Option<Way> {
        let FileId(file) = self.program.file_id(path)?;
        let last = || self.lines.range((file, 0)..(file, line)).next_back();
        let (_, seen) = self.lines.range((file, line)..(file + 1, 0)).next().or_else(last)?;
        Some(self.trail.way_to((*seen)?))
    }
}

impl Doubt {
    /// Completes "There may be more to find, since …".
    pub fn reason(self) -> &'static str {
        match self {
            Self::Budget => "the story has more ways through than were tried",
            Self::Chance => "chance decides some things, and only some rolls were tried",
            Self::Typing => "it matters what the reader types",
            Self::World => "the story depends on the reader's world",
            Self::Time => "it matters how long the reader takes",
            Self::Group => "it matters who else is reading",
            Self::EarlierReading => "it matters what an earlier reading has left",
            Self::SealedLock => "a lock is sealed",
            Self::Replies => "it matters what an external call replies",
        }
    }
}
