//! Follows the reader's eye, and says when their place is to be kept.

use std::time::Duration;

use jiff::Timestamp;

use super::{Effect, Session};
use crate::runtime::{Place, Saved, Sight};
use crate::story::SaveUpdate;

/// While the reader only scrolls, their place is kept at most this often.
const KEEPING_PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Keeping {
    /// Whether the reading has moved, and whether only its reader has, since it was last kept.
    pub has_moved: bool,
    has_scrolled: bool,
    kept_at: Option<Duration>,
    /// Whether the story was finished when progress was last reported.
    was_finished: bool,
    is_report_due: bool,
    /// What the autosave holds of this reading.
    pub saved: Option<Saved>,
}

impl Session {
    /// Call it after each drawing, with what is in view once any gliding is over.
    pub fn look(&mut self, sight: Sight) {
        let before = self.reading.sight();
        self.keeping.has_scrolled |= before.is_some_and(|before| before.top != sight.top);
        self.reading.look(sight);
        if sight.has_prompt && self.reading.awaits_reader() {
            self.prompt_seen_at = Some(self.page_end());
        }
        self.follow_cues(sight);
    }

    fn page_end(&self) -> (usize, usize) {
        (self.reading.live_from(), self.reading.page().len())
    }

    /// Whether the end of the text, as it is now, has been in view.
    pub(super) fn has_seen_prompt(&self) -> bool {
        self.prompt_seen_at == Some(self.page_end())
    }

    pub fn go_to(&mut self, place: Place) {
        self.effects.push(Effect::Show(place));
    }

    /// The bookmarks that are in view.
    pub fn bookmarks_in_view(&self) -> &[Place] {
        let (Some(sight), all) = (self.reading.sight(), self.reading.bookmarks()) else {
            return &[];
        };
        let from = &all[all.partition_point(|place| *place < sight.top)..];
        // The last block may go on for pages, so only its start is known to be in view.
        let is_in_view = |place: &Place| {
            *place == sight.top || *place <= Place { block: sight.end.saturating_sub(1), byte: 0 }
        };
        &from[..from.partition_point(is_in_view)]
    }

    /// Marks the first line in view, or removes the bookmarks that are in view.
    pub fn toggle_bookmark(&mut self) {
        let in_view = self.bookmarks_in_view().to_vec();
        if in_view.is_empty()
            && let Some(sight) = self.reading.sight()
        {
            self.reading.set_bookmark(sight.top, true);
            self.keeping.has_moved = true;
        }
        in_view.into_iter().for_each(|place| self.remove_bookmark(place));
    }

    pub fn remove_bookmark(&mut self, place: Place) {
        self.reading.set_bookmark(place, false);
        self.keeping.has_moved = true;
    }

    /// What is to be written to the autosave now, if anything. Every update must be written, in
    /// order.
    pub fn take_save(&mut self, now: Timestamp) -> Option<SaveUpdate> {
        let is_due =
            self.keeping.has_moved || self.keeping_due_at().is_some_and(|it| it <= self.now);
        (is_due && self.reading.prompt().is_some()).then(|| self.save_now(now))
    }

    /// The same when the reader is leaving, and nothing can wait.
    pub fn take_last_save(&mut self, now: Timestamp) -> Option<SaveUpdate> {
        self.keeping.kept_at = None;
        self.take_save(now)
    }

    pub fn save_now(&mut self, now: Timestamp) -> SaveUpdate {
        let keeping = &mut self.keeping;
        keeping.has_moved = false;
        keeping.has_scrolled = false;
        keeping.is_report_due = true;
        keeping.kept_at = Some(self.now);
        SaveUpdate::of(&self.reading, &mut keeping.saved, now)
    }

    fn keeping_due_at(&self) -> Option<Duration> {
        let next = self.keeping.kept_at.map_or(Duration::ZERO, |last| last + KEEPING_PERIOD);
        self.keeping.has_scrolled.then_some(next)
    }

    /// Whether the library and the story's series are to be told how far the reader has got.
    pub fn take_progress_due(&mut self) -> bool {
        if self.reading.prompt().is_none() {
            return false;
        }
        let is_finished = self.reading.is_finished();
        let was_finished = std::mem::replace(&mut self.keeping.was_finished, is_finished);
        // A short story without choices is finished without a move.
        std::mem::take(&mut self.keeping.is_report_due) || (is_finished && !was_finished)
    }

    /// How soon to look again, for a cue or a save that waits only for time to pass.
    pub fn look_again_in(&self) -> Option<Duration> {
        let save = self.keeping_due_at().filter(|due_at| *due_at > self.now);
        Some(self.cues.due_at.into_iter().chain(save).min()?.saturating_sub(self.now))
    }
}
