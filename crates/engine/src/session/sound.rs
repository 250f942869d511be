//! Keeps what is heard and felt in step with what is read.

use std::sync::Arc;
use std::time::Duration;

use super::{Effect, Session};
use crate::program::{Block, Media, MediaKind, Name};
use crate::runtime::{Cue, CueKind, Reading, Sight, start_sound, stop_sounds};

/// Two cues in one view are spaced by the text between them, at the pace of someone who skims.
const BYTES_A_SECOND: f32 = 60.0;
const LONGEST_GAP: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, PartialEq)]
pub enum Sound {
    /// A loop that is already playing goes on, and takes the place of any other of its name.
    Play(Arc<Media>),
    /// The sounds of this name, or all of them.
    Stop(Option<Name>),
    /// Stop every sound but these.
    KeepOnly(Vec<Arc<Media>>),
}

/// How far the reader has got through the reading's cues.
#[derive(Default)]
pub(super) struct CueCursor {
    next: usize,
    /// The first that was skipped, which is due again if the reader goes back to it.
    skipped_from: Option<usize>,
    /// The block of the last one that happened, and when.
    last: Option<(usize, Duration)>,
    /// When the next one is due, if it is in view and only waits for its turn.
    pub due_at: Option<Duration>,
}

impl CueCursor {
    /// Takes the cues before `block` as having happened.
    fn before(reading: &Reading, block: usize) -> Self {
        Self { next: reading.cues().partition_point(|cue| cue.block < block), ..Self::default() }
    }

    pub fn at(reading: &Reading, sight: Option<Sight>) -> Self {
        Self::before(
            reading,
            match sight {
                Some(Sight { has_prompt: true, .. }) => usize::MAX,
                Some(sight) => sight.end.max(reading.live_from()),
                None => reading.live_from(),
            },
        )
    }

    pub fn at_end(reading: &Reading) -> Self {
        Self::before(reading, usize::MAX)
    }
}

impl Session {
    /// Stops the sounds, and the clock until the next `tick`.
    pub fn pause(&mut self) {
        self.stopwatch.pause();
        self.effects.push(Effect::Sound(Sound::Stop(None)));
    }

    /// Leaves exactly the loops playing that the reader has come to.
    pub fn restore_sounds(&mut self) {
        let loops = loops_after(&self.reading.cues()[..self.cues.next]);
        self.effects.push(Effect::Sound(Sound::KeepOnly(loops.clone())));
        self.effects.extend(loops.iter().map(play));
    }

    /// Carries out the cues that have come into view. Of those that were passed unseen, only the
    /// lasting effect is.
    pub(super) fn follow_cues(&mut self, sight: Sight) {
        self.rearm_skipped_cues(sight);
        let (page, cues) = (self.reading.page(), self.reading.cues());
        let first = self.cues.next;
        let is_unseen = |cue: &&Cue| {
            let above = page.get(cue.block..sight.top.block).unwrap_or_default();
            cue.block < self.reading.live_from() || above.iter().any(|it| sound_in(it).is_none())
        };
        let passed = first + cues[first..].iter().take_while(is_unseen).count();
        if passed > first {
            let loops = loops_after(&cues[..passed]);
            for cue in &cues[first..passed] {
                match &cue.kind {
                    CueKind::Stop(_) | CueKind::Loops(_) => self.effects.push(effect_of(&cue.kind)),
                    CueKind::Play(_) | CueKind::Vibrate => {}
                }
            }
            self.effects.extend(loops.iter().map(play));
            let live = cues.partition_point(|cue| cue.block < self.reading.live_from()).max(first);
            self.cues.skipped_from = self.cues.skipped_from.or((live < passed).then_some(live));
            self.cues.next = passed;
        }
        self.cues.due_at = None;
        // What the reader sets off from further up the page comes after all that they have read.
        let has_seen_prompt = self.has_seen_prompt();
        let is_reached = |cue: &&Cue| {
            cue.block < sight.end
                || sight.has_prompt
                || (has_seen_prompt && cue.block >= page.len())
        };
        while let Some(cue) = cues.get(self.cues.next).filter(is_reached) {
            let since = self.cues.last.filter(|(block, _)| *block >= self.reading.live_from());
            let due_at = since.map(|(block, time)| time + gap(page.get(block..cue.block)));
            self.cues.due_at = due_at.filter(|due_at| *due_at > self.now);
            if self.cues.due_at.is_some() {
                break;
            }
            self.effects.push(effect_of(&cue.kind));
            if let CueKind::Loops(loops) = &cue.kind {
                self.effects.extend(loops.iter().map(play));
            }
            self.cues.last = Some((cue.block, self.now));
            self.cues.next += 1;
        }
    }

    /// A reader who has glanced ahead and come back hears the story as if they had not.
    fn rearm_skipped_cues(&mut self, sight: Sight) {
        let cues = self.reading.cues();
        self.cues.skipped_from.take_if(|cue| cues[*cue].block < self.reading.live_from());
        let Some(skipped) = self.cues.skipped_from else { return };
        let top = sight.top.block.max(self.reading.live_from());
        let audible = self.reading.page().iter().take(top).rev().map_while(sound_in).count();
        let from = cues.partition_point(|cue| cue.block < top - audible).max(skipped);
        let is_above_last =
            cues[..self.cues.next].last().is_some_and(|last| sight.end <= last.block);
        if from < self.cues.next && is_above_last && !sight.has_prompt {
            let skipped_from = Some(skipped).filter(|skipped| *skipped < from);
            self.cues = CueCursor { next: from, skipped_from, ..CueCursor::default() };
            self.restore_sounds();
        }
    }

    /// Stops the sounds that the reading has lost since `before`, and starts the loops it has gained.
    pub(super) fn carry_sounds_over(&mut self, before: &Reading) {
        let were_looping = loops_after(&before.cues()[..self.cues.next]);
        let kinds = |reading| Reading::cues(reading).iter().map(|cue| &cue.kind);
        if !kinds(before).eq(kinds(&self.reading)) {
            self.cues = CueCursor::at(&self.reading, before.sight());
        }
        let loops = loops_after(&self.reading.cues()[..self.cues.next]);
        let others = self.reading.page().iter().filter_map(sound_in);
        let others = others.filter(|sound| !(sound.looping && sound.autoplay));
        let kept = loops.iter().chain(others).cloned().collect();
        self.effects.push(Effect::Sound(Sound::KeepOnly(kept)));
        self.effects.extend(loops.iter().filter(|sound| !were_looping.contains(sound)).map(play));
    }
}

fn loops_after(cues: &[Cue]) -> Vec<Arc<Media>> {
    let mut loops = Vec::new();
    for cue in cues {
        match &cue.kind {
            CueKind::Play(sound) => start_sound(&mut loops, sound),
            CueKind::Stop(name) => stop_sounds(&mut loops, name.as_ref()),
            CueKind::Loops(now) => loops.clone_from(now),
            CueKind::Vibrate => {}
        }
    }
    loops
}

fn gap(between: Option<&[Block]>) -> Duration {
    let paragraphs = between.unwrap_or_default().iter().filter_map(Block::as_paragraph);
    let bytes: usize = paragraphs.flat_map(|it| &it.runs).map(|run| run.text.len()).sum();
    Duration::from_secs_f32(bytes as f32 / BYTES_A_SECOND).min(LONGEST_GAP)
}

fn effect_of(cue: &CueKind) -> Effect {
    match cue {
        CueKind::Play(sound) => play(sound),
        CueKind::Stop(name) => Effect::Sound(Sound::Stop(name.clone())),
        CueKind::Loops(loops) => Effect::Sound(Sound::KeepOnly(loops.clone())),
        CueKind::Vibrate => Effect::Vibrate,
    }
}

fn play(sound: &Arc<Media>) -> Effect {
    Effect::Sound(Sound::Play(sound.clone()))
}

fn sound_in(block: &Block) -> Option<&Arc<Media>> {
    match block {
        Block::Media(media) if media.kind == MediaKind::Audio => Some(media),
        _ => None,
    }
}
