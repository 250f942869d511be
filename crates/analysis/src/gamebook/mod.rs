//! Every line of every branch, as numbered scenes that say which to turn to.

mod numbers;
mod page;
#[cfg(test)]
mod tests;
mod wording;
mod writer;

use ecow::EcoString;
use rea_engine::program::{FileId, ParagraphKind, Program, Style};

use self::numbers::Numbers;
use self::writer::Writer;

#[derive(Debug)]
pub struct Gamebook {
    pub paragraphs: Vec<Paragraph>,
    pub scenes: usize,
    /// The number of the scene that reading starts in.
    pub start: usize,
}

#[derive(Debug, Default, PartialEq)]
pub struct Paragraph {
    pub kind: Kind,
    /// How many options and conditions it stands under.
    pub depth: u8,
    pub runs: Vec<Run>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Starts a scene. Its runs are the scene's heading, if readers see one.
    Scene {
        number: usize,
        is_chapter: bool,
    },
    Story(ParagraphKind),
    Option,
    Direction,
    Rule,
    /// Its runs describe the picture, whose path is as written in that file.
    Picture(EcoString, FileId),
}

impl Default for Kind {
    fn default() -> Self {
        Self::Story(ParagraphKind::Plain)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    /// It may hold line breaks.
    pub text: String,
    pub style: Style,
    /// Whether these are the book's words to the reader, and not the author's.
    pub is_direction: bool,
    /// The number of the scene that it refers to.
    pub link: Option<usize>,
}

impl Gamebook {
    pub fn of(program: &Program) -> Self {
        let numbers = Numbers::of(program);
        let paragraphs = Writer::write(program, &numbers);
        Self { paragraphs, scenes: numbers.count(), start: numbers.start() }
    }
}
