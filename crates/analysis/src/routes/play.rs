//! Takes a route's steps again, and writes down what the story says.

use std::sync::Arc;

use rea_engine::program::edition::{FuzzyHash, OptionClues, same_option};
use rea_engine::program::{Block, MediaKind, ParagraphKind, Program, plain_text};
use rea_engine::runtime::{Action, Audience, Event, Prompt, Reading, World};
use rea_engine::source::normalize;
use rea_engine::story::Book;

use super::record::in_words;
use super::{Difference, INDENT, Recording, differences, step_line, steps_of};
use crate::{RouteLine, RouteStep};

const THE_END: &str = "[The end]";

/// What came of a replay.
#[derive(Clone)]
pub enum ReplayResult {
    Same,
    /// Every step fits, but the text is not what it was.
    Changed {
        now: Box<Recording>,
        differences: Vec<Difference>,
    },
    /// Why it cannot be followed to its end.
    Stuck(String),
}

impl Recording {
    /// The world as the story finds it at first.
    pub fn first_world(&self, program: Arc<Program>) -> Result<World, String> {
        Ok(self.begin(program, Audience::Reader)?.world)
    }

    pub(super) fn begin(&self, program: Arc<Program>, who: Audience) -> Result<Reading, String> {
        let mut reading = Reading::new(program, self.seed, who);
        reading.world.now = self.clock;
        reading.world.zone.clone_from(&self.zone);
        for value in &self.world {
            let refused = |cause| format!("`world: {value}` does not fit: {cause}");
            let line = RouteLine::parse(&format!(":world {value}"), &reading).map_err(refused)?;
            if let RouteLine::Act(Action::SetWorld { key, value }) = line {
                reading.world.set(&key, value).map_err(|it| refused(it.message.to_string()))?;
            }
        }
        if let Some(anchor) = &self.start {
            reading.jump_to(anchor).map_err(|refusal| format!("it cannot start: {refusal}"))?;
        }
        Ok(reading)
    }

    /// `carry_on` is asked before each step.
    pub fn replay(&self, book: &Book, carry_on: impl Fn() -> bool) -> ReplayResult {
        match self.played_again(book, carry_on, |_| {}) {
            Ok(now) if now.transcript == self.transcript => ReplayResult::Same,
            Ok(now) => {
                let [old, new] = [self, &now].map(|it| it.transcript.join("\n"));
                ReplayResult::Changed { differences: differences(&old, &new), now: Box::new(now) }
            }
            Err(cause) => ReplayResult::Stuck(cause),
        }
    }

    /// The steps as far as they fit, with each option by its present number. Such lines fit the
    /// story in any of its languages.
    pub fn numbered_lines(&self, book: &Book, carry_on: impl Fn() -> bool) -> Vec<String> {
        let (mut lines, mut step) = (Vec::from_iter(self.lines().map(String::from)), 0);
        // The step that does not fit stays as it is, for whoever follows the lines to report.
        _ = self.played_again(book, carry_on, |taken| {
            if let RouteLine::Act(Action::Choose(index)) = taken {
                lines[step] = (index + 1).to_string();
            }
            step += 1;
        });
        lines
    }

    fn played_again(
        &self,
        book: &Book,
        carry_on: impl Fn() -> bool,
        on_step: impl FnMut(&RouteLine),
    ) -> Result<Self, String> {
        let steps = steps_of(&self.transcript).take_while(|_| carry_on());
        if self.language.is_empty() {
            return self.played(book, steps, on_step);
        }
        let translated = Book::open(book.story.clone().in_language(&self.language));
        self.played(&translated.map_err(|error| error.to_string())?, steps, on_step)
    }

    /// This recording with the transcript that `steps` give. Each is a route line, and what
    /// followed it before.
    pub(super) fn played<'a>(
        &self,
        book: &Book,
        steps: impl Iterator<Item = (&'a str, &'a [String])>,
        mut on_step: impl FnMut(&RouteLine),
    ) -> Result<Self, String> {
        let (mut reading, mut transcript) = (self.begin(book.program(), Audience::Reader)?, vec![]);
        for ((line, shown), number) in steps.zip(1..) {
            reading.stops_at_calls = RouteLine::fits_a_call(line);
            read_on(&mut reading, &mut transcript);
            let misfit = |cause| format!("step {number}, “{line}”, does not fit: {cause}");
            let mut spelt = None;
            let parsed = match RouteLine::parse(line, &reading) {
                Err(cause) => reworded(line, shown, &reading).ok_or_else(|| misfit(cause))?,
                Ok(parsed) => parsed,
            };
            on_step(&parsed);
            let taken = match parsed {
                RouteLine::Act(action) => {
                    if matches!(action, Action::Choose(_)) {
                        spelt = in_words(&action, &reading);
                    }
                    book.act(&mut reading, action)
                }
                RouteLine::Undo => reading.undo(),
                RouteLine::Nothing => Ok(()),
                RouteLine::Save(_) | RouteLine::Load(_) => {
                    return Err(misfit("a recorded route cannot use saves".into()));
                }
            };
            taken.map_err(|refusal| misfit(refusal.to_string()))?;
            transcript.push(step_line(spelt.as_deref().unwrap_or(line)));
        }
        reading.stops_at_calls = false;
        read_on(&mut reading, &mut transcript);
        if reading.prompt() == Some(&Prompt::End) {
            transcript.push(format!("{INDENT}{THE_END}"));
        }
        Ok(Self { transcript, ..self.clone() })
    }
}

/// The option that `label` has been reworded into. A route knows an option's body only by what was
/// `shown` after it, so each option on offer is tried.
fn reworded(label: &str, shown: &[String], reading: &Reading) -> Option<RouteLine> {
    if label.starts_with(':') {
        return None;
    }
    let clues = |label: &str, shown: &[String]| {
        let lines = shown.iter().map(|line| line.trim()).filter(|line| *line != THE_END);
        let text = Vec::from_iter(lines).join("\n");
        // The text may start by repeating the label.
        let body = text.strip_prefix(label).unwrap_or(&text);
        OptionClues { label: FuzzyHash::of_letters(label), body: FuzzyHash::of_words(body) }
    };
    let offered = reading.offers().iter().enumerate().map(|(index, offer)| {
        let (mut trial, mut shown) = (reading.without_past(), Vec::new());
        trial.stops_at_calls = false;
        if trial.act(Action::Choose(index)).is_ok() {
            read_on(&mut trial, &mut shown);
        }
        clues(&plain_text(&offer.label), &shown)
    });
    let found = same_option(&[clues(label, shown)], &Vec::from_iter(offered));
    Some(RouteLine::Act(Action::Choose(found.into_iter().next()??)))
}

fn read_on(reading: &mut Reading, transcript: &mut Vec<String>) {
    for text in reading.run_to_prompt().iter().filter_map(told) {
        let lines = text.split(['\n', '\r']).map(str::trim_end).filter(|line| !line.is_empty());
        transcript.extend(lines.map(|line| format!("{INDENT}{}", normalize(line))));
    }
}

/// An event's text in a transcript. A fault has no line number, which any edit above would change.
fn told(event: &Event) -> Option<String> {
    Some(match event {
        Event::Block(Block::Paragraph(paragraph)) => {
            let text = plain_text(&paragraph.runs);
            match &paragraph.kind {
                ParagraphKind::Heading { level } => format!("{} {text}", "#".repeat(*level as _)),
                ParagraphKind::Dialogue { speaker } => format!("{speaker}: {text}"),
                _ => text.into(),
            }
        }
        Event::Block(Block::Rule { .. }) => "* * *".into(),
        Event::Block(Block::Media(media)) => match media.kind {
            MediaKind::Image => format!("[Picture: {}]", media.text),
            MediaKind::Audio => format!("[Sound: {}]", media.text),
            MediaKind::Video => format!("[Film: {}]", media.text),
        }
        .replace(": ]", "]"),
        Event::Rewrite { text, .. } => format!("[Now reads: {text}]"),
        Event::Fault { problem, .. } => format!("[Fault: {}]", problem.diagnostic.message),
        _ => return None,
    })
}

/// The steps that `lines` stand for in a fresh `reading`. If a line does not fit, also the reason.
pub fn steps_along<'a>(
    mut reading: Reading,
    lines: impl IntoIterator<Item = &'a str>,
) -> (Vec<RouteStep>, Option<String>) {
    // Each with the undo depth before it.
    let mut steps: Vec<(RouteStep, usize)> = Vec::new();
    let misfit = lines.into_iter().find_map(|line| {
        reading.stops_at_calls = RouteLine::fits_a_call(line);
        reading.run_to_prompt();
        let taken = RouteLine::parse(line, &reading).and_then(|parsed| {
            match parsed {
                RouteLine::Act(action) => {
                    let step = RouteStep::record(&reading, &action).zip(Some(reading.undo_depth()));
                    reading.act(action).map(|()| steps.extend(step))
                }
                RouteLine::Undo => reading.undo().map(|()| {
                    let undone = steps.iter().rposition(|it| it.1 <= reading.undo_depth());
                    steps.truncate(undone.unwrap_or(0));
                }),
                _ => Ok(()),
            }
            .map_err(|refusal| refusal.to_string())
        });
        taken.err().map(|cause| format!("the preview stops before “{line}”: {cause}"))
    });
    (steps.into_iter().map(|(step, _)| step).collect(), misfit)
}
