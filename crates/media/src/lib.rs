//! Turns a story's files into pixels and samples, and says why one cannot be. It knows no window
//! and no loudspeaker.

mod check;
mod ink;
mod picture;
mod sound;
mod svg;
#[cfg(test)]
mod tests;

pub use check::MediaCheck;
pub use ink::Ink;
pub use picture::{DecodedPicture, is_picture};
pub use sound::DecodedSound;

pub const PICTURE_FORMATS: &str = "PNG, JPEG, WebP, GIF or SVG";
pub const SOUND_FORMATS: &str = "MP3, Ogg Vorbis, Opus (mono or stereo), AAC, FLAC or WAV";

/// Why a file cannot be shown or played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undecodable {
    #[error("it is not a {PICTURE_FORMATS} picture")]
    NoPicture,
    #[error("it is not an {SOUND_FORMATS} sound, or it is damaged")]
    NoSound,
    #[error("it is damaged or cut short")]
    Damaged,
    #[error("it is too large")]
    TooLarge,
}

impl From<std::io::Error> for Undecodable {
    fn from(_: std::io::Error) -> Self {
        Self::Damaged
    }
}
