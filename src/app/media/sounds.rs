//! The sounds that are playing.

use std::sync::Arc;

use egui::Context;
use rea_engine::program::Media;
use rea_engine::source::Files;

use super::stream::{self, Control, Output};

pub const MOST_AT_ONCE: usize = 16;

/// Dropping it stops the sound.
struct Playing {
    media: Media,
    control: Arc<Control>,
}

impl Drop for Playing {
    fn drop(&mut self) {
        self.control.end();
    }
}

pub struct Sounds {
    files: Arc<dyn Files>,
    output: Arc<Output>,
    /// Oldest first.
    playing: Vec<Playing>,
    muted: bool,
}

/// Whether `a` and `b` are the same sound. The caption and the volume do not count.
pub fn same(a: &Media, b: &Media) -> bool {
    a.source == b.source && a.looping == b.looping
}

impl Sounds {
    pub fn new(files: Arc<dyn Files>, output: Output) -> Self {
        Self { files, output: Arc::new(output), playing: Vec::new(), muted: false }
    }

    pub fn play(&mut self, media: &Media) {
        self.playing.retain(|sound| !sound.control.has_ended());
        let volume = self.volume(media);
        if media.looping
            && let Some(sound) = self.playing.iter_mut().find(|sound| same(&sound.media, media))
        {
            sound.media = media.clone();
            return sound.control.set_volume(volume);
        }
        if self.playing.len() == MOST_AT_ONCE {
            // The oldest effect goes first, so that a burst of effects does not stop the music.
            let oldest_effect = self.playing.iter().position(|sound| !sound.media.looping);
            self.playing.remove(oldest_effect.unwrap_or(0));
        }
        let control = stream::start(media.clone(), volume, self.files.clone(), self.output.clone());
        self.playing.push(Playing { media: media.clone(), control });
    }

    pub fn stop_if(&mut self, unwanted: impl Fn(&Media) -> bool) {
        self.playing.retain(|sound| !unwanted(&sound.media));
    }

    pub fn is_playing(&self, media: &Media) -> bool {
        self.playing.iter().any(|sound| same(&sound.media, media) && !sound.control.has_ended())
    }

    pub fn repaint_after(&self, ctx: &Context, media: &Media) {
        for sound in self.playing.iter().filter(|sound| same(&sound.media, media)) {
            sound.control.repaint_at_end(ctx);
        }
    }

    pub fn set_muted(&mut self, muted: bool) {
        self.muted = muted;
        for sound in &self.playing {
            sound.control.set_volume(self.volume(&sound.media));
        }
    }

    pub fn is_muted(&self) -> bool {
        self.muted
    }

    fn volume(&self, media: &Media) -> u8 {
        if self.muted { 0 } else { media.volume.min(100) }
    }
}
