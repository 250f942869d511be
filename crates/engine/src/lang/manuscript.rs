//! A section's text with all its branches, in the order written and in no language's signs.

use ecow::EcoString;

use crate::program::{Language, MediaKind, Name, ParagraphKind, Program, Style, VaryMode};
use crate::source::Slice;

/// Conditions and values are as the author wrote them.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(EcoString),
    /// A value that is worked out while reading.
    Value(EcoString),
    /// It holds until the matching `StyleEnd`.
    Style(Style),
    StyleEnd,
    LineEnd,
    ParagraphEnd,
    /// Makes the rest of the line a paragraph of this kind.
    Line(ParagraphKind),
    Rule,
    Speaker(Name),
    /// The name of a character or an item.
    Card(Name),
    /// Says what the card or the speaker with this id is called.
    Naming {
        id: Name,
        name: EcoString,
    },
    /// A heading, an anchor or a beat, by its byte in the section.
    Anchor(u32),
    Jump(Name),
    /// A jump that reading comes back from.
    Visit(Name),
    /// Goes back from a visit. Without one, it ends a beat's story.
    Return,
    Include(EcoString),
    Link {
        text: Vec<Piece>,
        to: Name,
    },
    /// A footnote, a hint or a field, and what to call it.
    Aside {
        kind: EcoString,
        text: Vec<Piece>,
    },
    Media {
        kind: MediaKind,
        path: EcoString,
        text: Vec<Piece>,
    },
    /// Without a mode, all are read, in any order.
    Vary {
        mode: Option<VaryMode>,
        alternatives: Vec<Vec<Piece>>,
    },
    /// It holds `Choice`s, and `Branches` of them.
    Menu(Vec<Piece>),
    Choice(Box<Choice>),
    Branches(Vec<(Lead, Vec<Piece>)>),
    Set {
        name: EcoString,
        value: EcoString,
    },
    /// Any other, as it is written.
    Command(EcoString),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choice {
    /// Empty for the one that is taken when no other is left.
    pub label: Vec<Piece>,
    pub conditions: Vec<EcoString>,
    pub is_once: bool,
    pub body: Vec<Piece>,
}

/// When a branch is read.
#[derive(Clone, Debug, PartialEq)]
pub enum Lead {
    If(EcoString),
    Otherwise,
    FirstTime,
    Later,
    /// Any other block, by its opening as it is written.
    Command(EcoString),
}

/// Comments and notes for the author are left out. A module has no manuscript.
pub fn of_section(program: &Program, section: u32) -> Vec<Piece> {
    let section = &program.sections[section as usize];
    let file = program.file(section.file);
    let text = file.text.slice(section.start as usize..);
    match section.chunk.language {
        _ if file.is_module => Vec::new(),
        Language::Rea => super::rea::manuscript::of(text, &program.notation),
        Language::Loreline => super::loreline::manuscript::of(text, &program.notation),
    }
}
