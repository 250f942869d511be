//! A story's pictures, sounds and films. Files are opened and decoded off the interface thread,
//! and a broken one affects only itself.

mod films;
mod output;
mod picture;
mod pictures;
mod sounds;
mod stream;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use egui::Context;
use rea_engine::program::Media;
use rea_engine::session::Sound;
use rea_engine::source::Files;

pub use self::films::{Films, Player, SystemPlayer};
use self::output::Output;
pub use self::picture::Picture;
pub use self::pictures::{PictureState, Pictures};
use self::sounds::{Sounds, same};

/// Dropping it stops its sounds.
pub struct StoryMedia {
    pictures: Pictures,
    sounds: Sounds,
    files: Arc<dyn Files>,
    wanted_film: Option<Media>,
}

impl StoryMedia {
    pub fn new(files: Arc<dyn Files>) -> Self {
        Self {
            pictures: Pictures::new(files.clone()),
            sounds: Sounds::new(files.clone(), Output::default()),
            files,
            wanted_film: None,
        }
    }

    /// An image, or a film's poster. The window is repainted when it has loaded.
    pub fn picture(&mut self, ctx: &Context, media: &Media) -> PictureState {
        self.pictures.get(ctx, media)
    }

    /// Makes pictures load again. Each stays on show until the new one is ready.
    pub fn forget_pictures(&mut self) {
        self.pictures.forget();
    }

    /// Notes that the reader wants to watch a film.
    pub fn want_film(&mut self, media: &Media) {
        self.wanted_film = Some(media.clone());
    }

    pub fn open_wanted_film(&mut self, films: &Films) {
        if let Some(media) = self.wanted_film.take() {
            films.open(self.files.clone(), media);
        }
    }

    pub fn perform(&mut self, sound: &Sound) {
        match sound {
            Sound::Play(media) => {
                if media.looping && media.name.is_some() {
                    self.sounds
                        .stop_if(|it| it.looping && it.name == media.name && !same(media, it));
                }
                self.play(media);
            }
            Sound::Stop(name) => self.stop(name.as_deref()),
            Sound::KeepOnly(kept) => self.keep_only(kept),
        }
    }

    fn play(&mut self, media: &Media) {
        self.sounds.play(media);
    }

    fn stop(&mut self, name: Option<&str>) {
        self.sounds.stop_if(|playing| name.is_none() || playing.name.as_deref() == name);
    }

    fn keep_only(&mut self, wanted: &[Arc<Media>]) {
        self.sounds.stop_if(|playing| !wanted.iter().any(|media| same(media, playing)));
    }

    /// Stops a sound if it is playing, and otherwise starts it.
    pub fn toggle(&mut self, media: &Media) {
        if self.sounds.is_playing(media) {
            self.sounds.stop_if(|playing| same(media, playing));
        } else {
            self.sounds.play(media);
        }
    }

    /// Whether a sound is playing. If so, the window is repainted when it ends.
    pub fn watch(&self, ctx: &Context, media: &Media) -> bool {
        self.sounds.repaint_after(ctx, media);
        self.sounds.is_playing(media)
    }

    /// From 0, at which sounds play on unheard, to 100.
    pub fn set_volume(&mut self, volume: u8) {
        self.sounds.set_volume(volume);
    }
}
