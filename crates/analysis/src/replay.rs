//! Takes a writer's choices again in a story that has been edited since.

use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::edition::{Alignment, Matching, Sketch};
use rea_engine::program::{Located, MarkId, Name, Role, plain_text};
use rea_engine::runtime::{Action, Event, Progress, Prompt, Reading};

/// How many steps run between two looks at whether the replay is still wanted.
const STRIDE: u64 = 200_000;

/// An action, remembered by what it was done to and not by a position.
#[derive(Clone, Debug, PartialEq)]
pub enum RouteStep {
    Choose {
        /// The option's mark, and the edition that it counts in.
        mark: MarkId,
        edition: Arc<Sketch>,
        /// The storylet that it plays, if it is one of a deck's.
        storylet: Option<Name>,
        label: EcoString,
    },
    Tap {
        text: EcoString,
        role: Role,
    },
    /// An action that names nothing in the story.
    Plain(Action),
}

impl RouteStep {
    /// Call it before the action is taken.
    pub fn record(reading: &Reading, action: &Action) -> Option<Self> {
        Some(match action {
            Action::Choose(index) => {
                let offer = reading.offers().get(*index)?;
                Self::Choose {
                    mark: reading.offer_mark(offer),
                    edition: reading.program().sketch().clone(),
                    storylet: offer.storylet.clone(),
                    label: plain_text(&offer.label),
                }
            }
            Action::Tap(spot) => {
                let (text, _) = reading.tappable().find(|(_, live)| live == spot)?;
                Self::Tap { text, role: reading.role_at(*spot)?.clone() }
            }
            other => Self::Plain(other.clone()),
        })
    }

    pub fn is_reply(&self) -> bool {
        matches!(self, Self::Plain(Action::Reply(_)))
    }

    /// The same action at this point of `reading`. The error tells the writer why there is none.
    fn find(&self, reading: &Reading, alignments: &mut Alignments) -> Result<Action, String> {
        match self {
            Self::Choose { label, .. } if reading.prompt() == Some(&Prompt::End) => {
                Err(format!("The story now ends before your choice “{label}”."))
            }
            Self::Choose { mark, edition, storylet, label } => {
                let mark = alignments.of(edition, reading).mark(*mark);
                let found = reading.offers().iter().position(|offer| {
                    offer.storylet == *storylet
                        && (storylet.is_some() || Some(reading.offer_mark(offer)) == mark)
                });
                let found = found.map(Action::Choose);
                found.ok_or_else(|| format!("Your choice “{label}” is no longer offered here."))
            }
            Self::Tap { text, role } => {
                let likeness = |(found, spot): &(EcoString, _)| {
                    (reading.role_at(*spot) == Some(role), found == text)
                };
                let best = reading.tappable().min_by_key(|live| std::cmp::Reverse(likeness(live)));
                let found = best
                    .filter(|live| likeness(live) != (false, false))
                    .map(|(_, spot)| Action::Tap(spot));
                found.ok_or_else(|| format!("“{text}” can no longer be tapped here."))
            }
            Self::Plain(action) => Ok(action.clone()),
        }
    }
}

/// The steps of a route are nearly all of one edition.
#[derive(Default)]
struct Alignments(Option<(Arc<Sketch>, Alignment)>);

impl Alignments {
    fn of(&mut self, edition: &Arc<Sketch>, reading: &Reading) -> &Alignment {
        self.0.take_if(|(known, _)| known != edition);
        let align = || Alignment::new(edition, reading.program(), Matching::BySurroundings);
        &self.0.get_or_insert_with(|| (edition.clone(), align())).1
    }
}

pub struct Replay {
    pub reading: Reading,
    /// The steps taken, under their present names, and then any that could not be. Those are
    /// kept, so that undoing the edit brings the route back.
    pub steps: Vec<RouteStep>,
    /// `Reading::undo_depth` before each step that was taken. Its length is the number taken.
    pub undo_depths: Vec<usize>,
    /// Why it stopped short.
    pub obstacle: Option<String>,
    /// The mistakes met on the way.
    pub faults: Vec<Located>,
}

/// Runs a fresh `reading` through `steps`. Gives up, with `None`, once it is `unwanted`.
pub fn replay(
    mut reading: Reading,
    steps: &[RouteStep],
    unwanted: impl Fn() -> bool,
) -> Option<Replay> {
    let mut steps = steps.to_vec();
    let mut undo_depths = Vec::new();
    let mut events = Vec::new();
    let mut faults = Vec::new();
    let mut alignments = Alignments::default();
    let obstacle = loop {
        if unwanted() {
            return None;
        }
        reading.stops_at_calls = steps.get(undo_depths.len()).is_some_and(RouteStep::is_reply);
        let progress = reading.run(STRIDE, &mut events);
        faults.extend(events.drain(..).filter_map(Event::into_fault));
        if progress == Progress::Paused {
            continue;
        }
        let Some(step) = steps.get_mut(undo_depths.len()) else { break None };
        let undo_depth = reading.undo_depth();
        // The call has been edited away, or has a stand-in now.
        if step.is_reply() && reading.request().is_none() {
            undo_depths.push(undo_depth);
            continue;
        }
        let acted = step.find(&reading, &mut alignments).and_then(|action| {
            let renamed = RouteStep::record(&reading, &action);
            let misfit = |refusal| format!("Your next step no longer fits: {refusal}.");
            reading.act(action).map_err(misfit)?;
            Ok(renamed)
        });
        match acted {
            Ok(renamed) => *step = renamed.unwrap_or_else(|| step.clone()),
            Err(obstacle) => break Some(obstacle),
        }
        undo_depths.push(undo_depth);
    };
    Some(Replay { reading, steps, undo_depths, obstacle, faults })
}
