//! Keeps what is heard in step with the reading.

use std::sync::Arc;

use super::{Effect, Session};
use crate::program::{Block, Media, MediaKind, Name};
use crate::runtime::{Event, Reading};

#[derive(Clone, Debug, PartialEq)]
pub enum Sound {
    /// A loop that is already playing goes on, and takes the place of any other of its name.
    Play(Arc<Media>),
    /// The sounds of this name, or all of them.
    Stop(Option<Name>),
    /// Stop every sound but these.
    KeepOnly(Vec<Arc<Media>>),
}

impl Session {
    /// Stops the sounds, and the clock until the next `tick`.
    pub fn pause(&mut self) {
        self.stopwatch.pause();
        self.effects.push(Effect::Sound(Sound::Stop(None)));
    }

    /// Leaves exactly the reading's loops playing.
    pub fn restore_sounds(&mut self) {
        let loops = self.reading.looping_sounds();
        self.effects.push(Effect::Sound(Sound::KeepOnly(loops.to_vec())));
        self.effects.extend(loops.iter().map(play));
    }

    /// Passes an event on, followed by what it does to the sounds.
    pub(super) fn report(&mut self, event: Event) {
        let sound = match &event {
            Event::Block(block) => sound_in(block).filter(|it| it.autoplay).map(play),
            Event::StopSound(name) => Some(Effect::Sound(Sound::Stop(name.clone()))),
            _ => None,
        };
        let is_rewound = matches!(event, Event::Rewound);
        self.effects.push(Effect::Event(event));
        self.effects.extend(sound);
        if is_rewound {
            self.restore_sounds();
        }
    }

    /// Stops the sounds that the reading has lost since `before`, and starts the loops it has gained.
    pub(super) fn carry_sounds_over(&mut self, before: &Reading) {
        let loops = self.reading.looping_sounds();
        let others = self.reading.page().iter().filter_map(sound_in);
        let others = others.filter(|sound| !(sound.looping && sound.autoplay));
        let kept = loops.iter().chain(others).cloned().collect();
        self.effects.push(Effect::Sound(Sound::KeepOnly(kept)));
        let gained = loops.iter().filter(|sound| !before.looping_sounds().contains(sound));
        self.effects.extend(gained.map(play));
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
