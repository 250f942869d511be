//! Takes snapshots of a reading: whole, or as what has happened since the last.

use std::sync::Arc;

use super::{Reading, UndoPoint};
use crate::program::Program;
use crate::program::edition::{Alignment, Matching};
use crate::runtime::page::Extent;
use crate::runtime::relocate::Relocator;
use crate::runtime::snapshot::{Origin, Progression, SAVED_UNDO_POINTS, Snapshot};
use crate::source::limits;

/// With fewer undo points than this left in it, a snapshot is taken afresh.
const FEWEST_UNDO_POINTS: usize = SAVED_UNDO_POINTS * 3 / 4;

/// What a snapshot of a reading holds, so that the next need not repeat it.
pub struct Saved {
    program: Arc<Program>,
    history: Vec<Arc<UndoPoint>>,
    /// Whether the reading has older undo points.
    is_partial: bool,
    page: Extent,
}

impl Reading {
    /// Its page and its latest undo points too. Its origin is left for the caller to fill in,
    /// since the first sketch of a program is slow.
    pub fn snapshot(&self) -> (Snapshot, Saved) {
        let made = self.state.budget.made_bytes;
        let is_small = |point: &&Arc<UndoPoint>| {
            made.saturating_sub(point.state.budget.made_bytes) <= limits::VARIABLE_BYTES
        };
        let recent = self.history.iter().rev().take(SAVED_UNDO_POINTS).take_while(is_small).count();
        let recent = &self.history[self.history.len() - recent..];
        let (mut history, mut points) = (Vec::new(), Vec::new());
        // The points from before a lock was opened are in another program.
        for group in recent.chunk_by(|a, b| Arc::ptr_eq(&a.program, &b.program)) {
            let alignment = match Arc::ptr_eq(&group[0].program, &self.program) {
                true => Alignment::identity(&self.program),
                false => Alignment::new(
                    group[0].program.sketch(),
                    &self.program,
                    Matching::BySurroundings,
                ),
            };
            let mut relocator = Relocator::new(&self.program, &alignment, &[]);
            for point in group {
                let state = match alignment.is_identity() {
                    true => Some(point.state.clone()),
                    false => relocator.state(&point.state),
                };
                points.extend(state.is_some().then(|| point.clone()));
                history.extend(state.map(|state| (state, point.page)));
            }
        }
        let saved = Saved {
            program: self.program.clone(),
            history: points,
            is_partial: self.history.len() > SAVED_UNDO_POINTS,
            page: self.page.extent(),
        };
        let (state, page, replies) = (self.state.clone(), self.page.clone(), self.replies.clone());
        (Snapshot { origin: Origin::Known, state, history, page, replies }, saved)
    }

    /// With only the last of the page, and no way back.
    pub fn brief_snapshot(&self) -> Snapshot {
        Snapshot::brief(Origin::Known, &self.state, &self.page, &self.replies)
    }

    /// What has happened since `saved`, which must be of this reading, and is brought up to date.
    /// `None` if only a whole snapshot will do.
    pub fn progression_since(&self, saved: &mut Saved) -> Option<Progression> {
        let recent = &self.history[self.history.len().saturating_sub(SAVED_UNDO_POINTS)..];
        let position = |old: &Arc<UndoPoint>| recent.iter().rposition(|it| Arc::ptr_eq(it, old));
        let common = saved.history.iter().enumerate().rev();
        let (kept, new) = match common
            .filter_map(|(index, old)| Some((index, position(old)?)))
            .next()
        {
            Some((old, now)) => (old + 1, &recent[now + 1..]),
            None if saved.history.is_empty() && recent.len() == self.history.len() => (0, recent),
            None => return None,
        };
        let is_own = |program| Arc::ptr_eq(program, &self.program);
        let runs_short = saved.is_partial && kept + new.len() < FEWEST_UNDO_POINTS;
        if runs_short || !is_own(&saved.program) || !new.iter().all(|it| is_own(&it.program)) {
            return None;
        }
        let from = saved.history.get(kept).map_or(saved.page, |undone| undone.page);
        let progression = Progression {
            undone: saved.history.len() - kept,
            history: new.iter().map(|point| (point.state.clone(), point.page)).collect(),
            state: self.state.clone(),
            page: self.page.change_since(from),
            replies: self.replies.since(self.state.choices.turns),
        };
        saved.history.truncate(kept);
        saved.history.extend_from_slice(new);
        let excess = saved.history.len().saturating_sub(SAVED_UNDO_POINTS);
        saved.history.drain(..excess);
        saved.is_partial |= excess > 0;
        saved.page = self.page.extent();
        Some(progression)
    }
}
