//! The sounds that are playing.

use std::sync::Arc;

use egui::Context;
use rea_engine::program::Media;
use rea_engine::source::Files;

use super::output::Output;
use super::stream::{self, Control};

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
    /// The reader's own, from 0 to 100.
    volume: u8,
}

/// Whether `a` and `b` are the same sound. The caption and the volume do not count.
pub fn same(a: &Media, b: &Media) -> bool {
    a.source == b.source && a.looping == b.looping
}

impl Sounds {
    pub fn new(files: Arc<dyn Files>, output: Output) -> Self {
        Self { files, output: Arc::new(output), playing: Vec::new(), volume: 100 }
    }

    pub fn play(&mut self, media: &Media) {
        self.playing.retain(|sound| !sound.control.has_ended());
        let gain = self.gain(media);
        if media.looping
            && let Some(sound) = self.playing.iter_mut().find(|sound| same(&sound.media, media))
        {
            sound.media = media.clone();
            return sound.control.set_gain(gain);
        }
        if self.playing.len() == MOST_AT_ONCE {
            // The oldest effect goes first, so that a burst of effects does not stop the music.
            let oldest_effect = self.playing.iter().position(|sound| !sound.media.looping);
            self.playing.remove(oldest_effect.unwrap_or(0));
        }
        let control = stream::start(media.clone(), gain, self.files.clone(), &self.output);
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

    pub fn set_volume(&mut self, volume: u8) {
        if std::mem::replace(&mut self.volume, volume) != volume {
            self.playing.iter().for_each(|sound| sound.control.set_gain(self.gain(&sound.media)));
        }
    }

    /// The reader's volume is squared, so that half way along the slider sounds about half as loud.
    fn gain(&self, media: &Media) -> f32 {
        let share = |percent: u8| f32::from(percent.min(100)) / 100.0;
        share(media.volume) * share(self.volume).powi(2)
    }
}
