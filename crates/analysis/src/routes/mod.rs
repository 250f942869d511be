//! Recorded routes: readings kept as text, to be read again after the story has changed.

mod difference;
mod format;
mod play;
mod record;

pub use difference::{Difference, differences};
use ecow::EcoString;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
pub use play::{ReplayResult, steps_along};
use rea_engine::program::Name;
use rea_engine::source::StoryPath;

/// One reading, with all that is needed to repeat it. See `docs/formats.md`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recording {
    /// The story's entry file. Set only without a manifest, when a folder may hold several.
    pub story: Option<StoryPath>,
    pub seed: u64,
    pub clock: DateTime,
    /// The zone that the clock is in, if not UTC.
    zone: Option<TimeZone>,
    /// The translation that was read, or nothing.
    language: EcoString,
    /// What the world is like at first, each as what would follow `:world`.
    world: Vec<EcoString>,
    pub start: Option<Name>,
    /// The reader's steps and the story's text, as they stand in the file, without blank lines.
    transcript: Vec<String>,
}

/// What starts a step's line. The story's text is indented, so it cannot be taken for one.
const STEP: char = '>';
const INDENT: &str = "  ";

impl Recording {
    /// The steps, as route lines.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        steps_of(&self.transcript).map(|(line, _)| line)
    }
}

/// Each step's route line, and the lines that the story showed after it.
fn steps_of(transcript: &[String]) -> impl Iterator<Item = (&str, &[String])> {
    transcript.chunk_by(|_, next| !next.starts_with(STEP)).filter_map(|lines| {
        let (step, shown) = lines.split_first()?;
        Some((step.strip_prefix(STEP)?.trim(), shown))
    })
}

fn step_line(route_line: &str) -> String {
    format!("{STEP} {route_line}").trim_end().into()
}
