//! Keeps what is heard in step with the reading.

use std::sync::Arc;

use rea_engine::program::{Block, Media, MediaKind};
use rea_engine::runtime::Reading;

use super::Stage;

impl Stage {
    /// Stops the sounds, and the clock until the stage is next shown.
    pub fn silence(&mut self) {
        self.stopwatch.pause();
        self.media.stop(None);
        self.narrator.hush();
    }

    /// Leaves exactly the reading's loops playing.
    pub fn restore_sounds(&mut self) {
        self.media.keep_only(self.reading.looping_sounds());
        for sound in self.reading.looping_sounds() {
            self.media.play(sound);
        }
    }

    /// Plays a block that has just come, if it is a sound that starts by itself.
    pub(super) fn sound(&mut self, block: &Block) {
        let Some(sound) = sound_in(block).filter(|sound| sound.autoplay) else { return };
        // A loop takes the place of any other of its name.
        if sound.looping && sound.name.is_some() {
            self.media.stop_namesakes(sound);
        }
        self.media.play(sound);
    }

    /// Stops the sounds that the reading has lost since `before`, and starts the loops it has gained.
    pub(super) fn carry_sounds_over(&mut self, before: &Reading) {
        let loops = self.reading.looping_sounds();
        let others = self.reading.page().iter().filter_map(sound_in);
        let others = others.filter(|sound| !(sound.looping && sound.autoplay));
        self.media.keep_only(&loops.iter().chain(others).cloned().collect::<Vec<_>>());
        for sound in loops.iter().filter(|sound| !before.looping_sounds().contains(sound)) {
            self.media.play(sound);
        }
    }
}

fn sound_in(block: &Block) -> Option<&Arc<Media>> {
    match block {
        Block::Media(media) if media.kind == MediaKind::Audio => Some(media),
        _ => None,
    }
}
