use std::sync::Arc;

use ecow::EcoString;

use super::Done;
use crate::program::{Block, Media, MediaKind, Name, Value};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::unreadable_file;
use crate::runtime::machine::{Event, Machine};
use crate::runtime::state::{start_sound, stop_sounds};
use crate::source::Code;

impl Machine<'_> {
    pub(super) fn show_media(&mut self, kind: MediaKind, it: &Arguments) -> Done {
        let file = self.program.file(self.file());
        let path =
            |parameter| it.get(parameter).as_str().map(|it| self.program.details.asset(it).into());
        let size = |parameter| it.get(parameter).as_i64().and_then(|size| size.try_into().ok());
        let is_muted = it.get("muted").is_truthy();
        let volume = if is_muted { 0.0 } else { it.get("volume").as_f64().unwrap_or(1.0) };
        let mut source: EcoString = path("src").unwrap_or_default();
        if let Some(cause) = file.unreadable.get(&source) {
            self.raise(|_| unreadable_file(Code::MissingMedia, &source, cause));
            source =
                path("fallback").filter(|it| !file.unreadable.contains_key(it)).unwrap_or(source);
        }
        let media = Arc::new(Media {
            kind,
            source,
            from: file.path.clone(),
            text: it.text(if kind == MediaKind::Image { "alt" } else { "caption" })?,
            fallback: path("fallback"),
            poster: path("poster"),
            width: size("width"),
            height: size("height"),
            volume: (volume.clamp(0.0, 1.0) * 100.0).round() as u8,
            looping: it.get("loop").is_truthy(),
            autoplay: it.given("autoplay").map_or(kind == MediaKind::Audio, Value::is_truthy),
            name: it.name("name"),
        });

        if kind == MediaKind::Audio && media.autoplay {
            start_sound(&mut self.state.display.looping, &media);
        }
        self.show(Block::Media(media));
        Ok(())
    }

    pub(super) fn stop_sound(&mut self, name: Option<Name>) {
        stop_sounds(&mut self.state.display.looping, name.as_ref());
        self.emit_cue(Event::StopSound(name));
    }
}
