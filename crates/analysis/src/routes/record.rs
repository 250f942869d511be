//! Turns a reading into a route.

use ecow::EcoString;
use jiff::tz::TimeZone;
use rea_engine::program::{Block, plain_text};
use rea_engine::runtime::{Action, ReaderInput, Reading};
use rea_engine::story::Book;

use super::{Recording, STEP};
use crate::RouteLine;

const FROM_A_SAVE: &str = "this reading was continued from a save, so its first steps are not \
    known; restart the story to record a reading";
const UNREPEATABLE: &str = "this reading cannot be recorded, since it goes another way when it is \
    read again; it may depend on an earlier reading, or on the exact time";
const UNWRITABLE: &str = "this reading cannot be recorded, since one of its steps cannot be \
    written down, such as a variable set by hand, or a tap on the second of two links with \
    the same words";

impl Recording {
    /// `reading` must be of the story in `book`. It is read again, which may take a while.
    pub fn of(reading: &Reading, book: &Book) -> Result<Self, String> {
        let log = reading.log().ok_or(FROM_A_SAVE)?;
        let world = log.world.as_ref().unwrap_or(&reading.world);
        let given = world.given().filter_map(|(key, value)| {
            let line = RouteLine::spell(&Action::SetWorld { key, value }, reading)?;
            line.strip_prefix(":world ").map(EcoString::from)
        });
        let blank = Self {
            story: book.story.manifest.is_none().then(|| book.story.entry.clone()),
            seed: log.seed,
            clock: world.moment().local(),
            zone: world.zone.clone().filter(|zone| *zone != TimeZone::UTC),
            language: reading.program().details.translation.clone(),
            world: given.collect(),
            start: log.start.clone(),
            transcript: Vec::new(),
        };
        let lines = spell(&log.inputs, blank.begin(book.program(), log.audience)?, reading, book)?;
        let steps = || lines.iter().map(|line| (line.as_str(), &[][..]));
        let whole = blank.played(book, steps(), |_| {})?;
        // A reader's pauses are kept only if the story would be different without them.
        let brisk = blank.played(book, steps().filter(|(line, _)| !is_pause(line)), |_| {}).ok();
        Ok(brisk.filter(|it| it.without_pauses().eq(whole.without_pauses())).unwrap_or(whole))
    }

    fn without_pauses(&self) -> impl Iterator<Item = &String> {
        self.transcript.iter().filter(|line| !line.strip_prefix(STEP).is_some_and(is_pause))
    }
}

fn is_pause(line: &str) -> bool {
    [":wait ", ":extend "].iter().any(|word| line.trim_start().starts_with(word))
}

/// The route lines of `inputs`. Fails unless they take `again` through the choices of `original`.
fn spell(
    inputs: &[ReaderInput],
    mut again: Reading,
    original: &Reading,
    book: &Book,
) -> Result<Vec<EcoString>, &'static str> {
    let mut lines = Vec::new();
    for input in inputs {
        again.stops_at_calls =
            matches!(input, ReaderInput::Act(Action::Reply(_)) | ReaderInput::Undo);
        again.run_to_prompt();
        match input {
            ReaderInput::Act(action) => {
                let line = in_words(action, &again);
                book.act(&mut again, action.clone()).or(Err(UNREPEATABLE))?;
                lines.push(line.ok_or(UNWRITABLE)?);
            }
            ReaderInput::Undo => {
                again.undo().or(Err(UNREPEATABLE))?;
                lines.push(":undo".into());
            }
        }
    }
    answers(&again).eq(answers(original)).then_some(lines).ok_or(UNREPEATABLE)
}

fn answers(reading: &Reading) -> impl Iterator<Item = &Block> {
    reading.page().iter().filter(|block| matches!(block, Block::Answer(_)))
}

/// Like `RouteLine::spell`, but an option is written as its label if that is unambiguous.
pub fn in_words(action: &Action, reading: &Reading) -> Option<EcoString> {
    if let Action::Choose(index) = action {
        let label = plain_text(&reading.offers().get(*index)?.label);
        let words = label.split_whitespace().collect::<Vec<_>>().join(" ");
        if RouteLine::parse(&words, reading) == Ok(RouteLine::Act(action.clone())) {
            return Some(words.into());
        }
    }
    RouteLine::spell(action, reading)
}
