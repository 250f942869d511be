//! Writes Rea text from what writers have in other forms.

mod markdown;
mod media;

pub use markdown::from_markdown;
pub use media::Medium;
