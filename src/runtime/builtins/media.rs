use std::sync::Arc;

use super::{Arguments, Outcome};
use crate::program::{Block, Media, MediaKind, Value};
use crate::runtime::fault::{Complaint, unreadable_file};
use crate::runtime::machine::Machine;
use crate::source::Code;

/// More sounds than this at once are only noise; the oldest gives way.
const LOOPING_SOUNDS: usize = 8;

pub fn parse_color(written: &str) -> Result<[u8; 3], Complaint> {
    let color = csscolorparser::parse(written)
        .map_err(|_| Complaint::bad_value(written, "a colour", "\"#1d5c74\" or \"teal\""))?;
    let [red, green, blue, _] = color.to_rgba8();
    Ok([red, green, blue])
}

impl Machine<'_> {
    pub(super) fn show_media(&mut self, kind: MediaKind, it: &Arguments) -> Outcome {
        let file = self.program.file(self.file());
        let path = |parameter| it.get(parameter).as_str().map(Into::into);
        let size = |parameter| it.get(parameter).as_i64().and_then(|size| size.try_into().ok());
        let volume = if it.get("muted").is_truthy() {
            0.0
        } else {
            it.get("volume").as_f64().unwrap_or(1.0)
        };
        let media = Arc::new(Media {
            kind,
            source: it.text("src")?,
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
        if let Some(cause) = file.unreadable.get(&media.source) {
            self.complain(|_| unreadable_file(Code::MissingMedia, &media.source, cause));
        }
        if kind == MediaKind::Audio && media.looping && media.autoplay {
            let looping = &mut self.state.looping;
            looping.retain(|other| {
                other.source != media.source && (other.name.is_none() || other.name != media.name)
            });
            looping.drain(..looping.len().saturating_sub(LOOPING_SOUNDS - 1));
            looping.push(media.clone());
        }
        self.show(Block::Media(media));
        Ok(Value::Undefined)
    }
}
