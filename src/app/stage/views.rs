//! What is shown of a reading besides its text. Working it out runs parts of the story, so it is
//! kept until the reading changes.

use std::cell::RefCell;
use std::rc::Rc;

use ecow::EcoString;
use rea_analysis::{self, Barred, Reason};
use rea_engine::program::{Command, Name, Op, Program, Run, Style};
use rea_engine::runtime::{CardView, Prompt, Reading, Verb};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Views {
    pub options: Vec<Vec<Run>>,
    pub greyed: Vec<usize>,
    /// The option that the reader has voted for.
    pub picked: Option<usize>,
    /// Empty unless a presentation shows them.
    pub barred: Vec<Vec<Run>>,
    pub takes_text: bool,
    /// The id and the words of each live target.
    pub targets: Vec<(Name, EcoString)>,
    /// None unless there are targets.
    pub verbs: Vec<Verb>,
    pub inventory: Vec<(Name, usize)>,
    /// The name of each coin that the reader has, and how many.
    pub coins: Vec<(EcoString, u32)>,
    cards: RefCell<FxHashMap<Name, Rc<CardView>>>,
}

impl Views {
    pub fn of(reading: &Reading) -> Self {
        let (targets, purse) = (Vec::from_iter(reading.targets()), reading.purse());
        let coins = purse.names.iter().cloned().zip(purse.coins);
        Self {
            options: reading.offers().iter().map(|offer| offer.label.clone()).collect(),
            greyed: (0..reading.offers().len())
                .filter(|index| reading.offers()[*index].barred)
                .collect(),
            picked: (reading.meeting().and_then(|meeting| meeting.ballot.as_ref()))
                .and_then(|own| reading.ballots().position(|it| it.option == own.option)),
            barred: Vec::new(),
            takes_text: reading.takes_text(),
            verbs: if targets.is_empty() { Vec::new() } else { reading.verbs() },
            targets,
            inventory: reading.inventory(),
            coins: coins.filter(|(_, count)| *count > 0).collect(),
            cards: RefCell::default(),
        }
    }

    pub fn card(&self, reading: &Reading, id: &Name) -> Rc<CardView> {
        self.cards.borrow_mut().entry(id.clone()).or_insert_with(|| reading.card(id).into()).clone()
    }

    /// For a reading that can no longer go on.
    pub fn withdraw_offers(&mut self) {
        (self.options, self.greyed, self.verbs) = Default::default();
    }

    pub fn has_belongings(&self) -> bool {
        !self.inventory.is_empty() || !self.coins.is_empty()
    }
}

/// Where a waiting reading is, as far as its reader can tell.
#[derive(PartialEq)]
pub struct Place {
    pub undo_depth: usize,
    pub live_from: usize,
    pub blocks: usize,
    pub prompt: Prompt,
    options: Vec<Vec<Run>>,
}

impl Place {
    pub fn of(reading: &Reading, views: &Views) -> Option<Self> {
        Some(Self {
            prompt: reading.prompt().filter(|_| reading.awaits_reader())?.clone(),
            undo_depth: reading.undo_depth(),
            live_from: reading.live_from(),
            blocks: reading.page().len(),
            options: views.options.clone(),
        })
    }

    pub fn is_same_turn(&self, other: &Self) -> bool {
        (self.undo_depth, self.live_from, &self.prompt)
            == (other.undo_depth, other.live_from, &other.prompt)
    }

    /// Whether an action that was meant for `other` means the same here.
    pub fn asks_the_same(&self, other: &Self) -> bool {
        self.is_same_turn(other) && self.options == other.options
    }
}

/// Each option that is not on offer, with the reason on a line of its own.
pub fn barred(reading: &Reading) -> Vec<Vec<Run>> {
    let italic =
        |text: &str| Run { style: Style { italic: true, ..Style::default() }, ..Run::plain(text) };
    let code = |text| Run { style: Style { mono: true, ..Style::default() }, ..Run::plain(text) };
    let runs = |Barred { label, reason }| {
        let reason = match reason {
            Reason::AlreadyChosen => vec![italic("Already chosen")],
            Reason::Hidden => vec![italic("Hidden: it is found by typing or scanning")],
            Reason::Needs(condition) => vec![italic("Needs "), code(condition)],
        };
        [vec![Run::plain(label + "\n")], reason].concat()
    };
    rea_analysis::barred(reading).into_iter().map(runs).collect()
}

pub fn has_hints(program: &Program) -> bool {
    let mut ops = program.sections.iter().flat_map(|section| &section.chunk.ops);
    ops.any(|op| matches!(op, Op::Call(site) if site.command() == Some(Command::Hint)))
}
