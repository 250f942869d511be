//! What is shown of a reading besides its text.

use std::sync::{Arc, Mutex, PoisonError};

use ecow::EcoString;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{AnswerField, Session};
use crate::program::{
    Block, Command, MediaKind, Name, Op, ParagraphKind, Program, Run, plain_text,
};
use crate::runtime::{CardView, Destination, Prompt, Reading, Verb};
use crate::source::Slice;

/// The rest is there to be read at the reader's own pace.
const LONGEST_ANNOUNCEMENT: usize = 4_000;

/// It holds until the session's revision changes. The text is `Reading::page`.
#[derive(Default, Serialize)]
pub struct View {
    pub options: Vec<Vec<Run>>,
    /// The options that are listed, but cannot be chosen.
    pub disabled: Vec<usize>,
    /// The option that the reader has voted for.
    pub picked: Option<usize>,
    pub footer: Option<Footer>,
    /// The id and the words of each live target.
    pub targets: Vec<(Name, EcoString)>,
    /// None unless there are targets.
    pub verbs: Vec<Verb>,
    pub inventory: Vec<(Name, usize)>,
    /// The name of each coin that the reader has, and how many.
    pub coins: Vec<(EcoString, u32)>,
    pub has_hints: bool,
    /// Where the story is waiting for the reader to go.
    pub destinations: Vec<Destination>,
    /// What a screen reader says, unasked, when the story has moved.
    pub announcement: String,
    #[serde(skip)]
    cards: Mutex<FxHashMap<Name, Arc<CardView>>>,
}

/// What a prompt shows under the text besides options.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Footer {
    Answer(AnswerField),
    /// No option can be chosen, and `Action::Skip` leaves the menu.
    MoveOn,
    Waiting {
        can_skip: bool,
    },
    End {
        can_restart: bool,
    },
}

impl View {
    pub fn has_belongings(&self) -> bool {
        !self.inventory.is_empty() || !self.coins.is_empty()
    }
}

impl Session {
    pub fn view(&self) -> &View {
        self.view.get_or_init(|| self.make_view())
    }

    pub fn card(&self, id: &Name) -> Arc<CardView> {
        let mut cards = self.view().cards.lock().unwrap_or_else(PoisonError::into_inner);
        cards.entry(id.clone()).or_insert_with(|| self.reading.card(id).into()).clone()
    }

    fn make_view(&self) -> View {
        let reading = &self.reading;
        let coins = reading.purse().names.iter().cloned().zip(reading.purse().coins);
        let mut view = View {
            targets: reading.targets().collect(),
            inventory: reading.inventory(),
            coins: coins.filter(|(_, count)| *count > 0).collect(),
            has_hints: *self.hints.1.get_or_init(|| has_hints(reading.program())),
            ..View::default()
        };
        if reading.awaits_reader() {
            view.announcement = announcement(reading, self.first_new_block);
        }
        if self.link.as_ref().is_some_and(|link| link.has_ended) {
            return view;
        }
        let offers = reading.offers();
        view.options = offers.iter().map(|offer| offer.label.clone()).collect();
        view.disabled = (0..offers.len()).filter(|index| offers[*index].barred).collect();
        let ballot = reading.meeting().and_then(|meeting| meeting.ballot.as_ref());
        view.picked =
            ballot.and_then(|own| reading.ballots().position(|it| it.option == own.option));
        view.footer = footer(reading);
        view.destinations = reading.destinations();
        if !view.targets.is_empty() {
            view.verbs = reading.verbs();
        }
        view
    }
}

fn footer(reading: &Reading) -> Option<Footer> {
    Some(match reading.prompt()? {
        Prompt::Input(input) => Footer::Answer(AnswerField::new(Some(input))),
        Prompt::Choice if reading.takes_text() => Footer::Answer(AnswerField::new(None)),
        Prompt::Choice if reading.can_skip() => Footer::MoveOn,
        Prompt::Choice | Prompt::Fetch(_) | Prompt::Group => return None,
        Prompt::Wait { skippable } => Footer::Waiting { can_skip: *skippable },
        Prompt::End => Footer::End { can_restart: reading.group().is_none() },
    })
}

fn has_hints(program: &Program) -> bool {
    let mut ops = program.sections.iter().flat_map(|section| &section.chunk.ops);
    ops.any(|op| matches!(op, Op::Call(site) if site.command() == Some(Command::Hint)))
}

fn announcement(reading: &Reading, first_new_block: usize) -> String {
    let mut text = String::new();
    for words in reading.page().iter().skip(first_new_block).filter_map(words_of) {
        let room = LONGEST_ANNOUNCEMENT.saturating_sub(text.len());
        if words.len() > room {
            return text + words.slice(..words.floor_char_boundary(room)) + "…";
        }
        text = text + &words + "\n";
    }
    match reading.offers().len() {
        _ if text.is_empty() => {}
        _ if reading.prompt() == Some(&Prompt::End) => text.push_str("The End"),
        0 => {}
        1 => text.push_str("1 option"),
        count => text.push_str(&format!("{count} options")),
    }
    text
}

/// A block as it would be said aloud, unless it has no words.
pub fn words_of(block: &Block) -> Option<String> {
    let words = match block {
        Block::Paragraph(paragraph) => match &paragraph.kind {
            ParagraphKind::Dialogue { speaker } => {
                format!("{speaker}: {}", plain_text(&paragraph.runs))
            }
            _ => plain_text(&paragraph.runs).into(),
        },
        Block::Media(media) if media.kind != MediaKind::Audio => media.text.to_string(),
        Block::Notice(text) => text.to_string(),
        _ => return None,
    };
    Some(words).filter(|words| !words.trim().is_empty())
}
