//! Writes the markup for a picture, a sound or a film.

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Medium {
    Picture,
    Sound,
    Film,
}

impl Medium {
    /// Going by the name's ending.
    pub fn of(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "png" | "jpg" | "jpeg" | "webp" | "gif" | "svg" => Some(Self::Picture),
            "ogg" | "mp3" | "wav" | "flac" | "opus" | "m4a" | "aac" => Some(Self::Sound),
            "mp4" | "mov" | "webm" | "mkv" => Some(Self::Film),
            _ => None,
        }
    }

    pub fn markup(self, path: &str, description: &str) -> String {
        let (sign, command, label) = match self {
            Self::Picture => ('!', "image", "alt"),
            Self::Sound => ('?', "audio", "caption"),
            Self::Film => ('>', "video", "caption"),
        };
        let is_plain = |text: &str| {
            !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || " -./".contains(c))
        };
        if is_plain(path) && is_plain(description) {
            return format!("[{sign}{description} < {path}]");
        }
        let [path, description] =
            [path, description].map(|text| text.replace('\\', "\\\\").replace('"', "\\\""));
        format!("{{{command} src=\"{path}\", {label}=\"{description}\"}}")
    }
}
