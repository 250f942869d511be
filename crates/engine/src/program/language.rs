//! The languages that a story can be written in, and how they differ.
//!
//! Code that depends on the language either reads its `Traits` or matches on it exhaustively, so
//! a new one does not compile until every difference has been decided.

use crate::source::StoryPath;

/// Class modules and rules blocks are parts of a Rea story.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Language {
    /// Arrays are copied, types are converted, and text flows into paragraphs.
    #[default]
    Rea,
    /// Lists and maps live on a heap, names are found in the scopes of callers, nothing is
    /// converted, and each line is said as it is.
    Loreline,
}

pub struct Traits {
    pub extension: &'static str,
    /// What a writer calls the target of a jump, and a character or an item.
    pub anchor_noun: &'static str,
    pub card_noun: &'static str,
    /// Whether scenes have titles, which the reader sees and jumps name by their slugs.
    pub has_headings: bool,
    /// Whether scenes, functions, characters and variables all share one set of names, so that a
    /// call may run a scene.
    pub has_one_namespace: bool,
    /// Whether a variable's name may have dots, and some such names are the program's own.
    pub has_dotted_names: bool,
    /// Whether lists and maps are shared, and a name may mean a caller's variable.
    pub has_references: bool,
    pub has_media: bool,
    pub has_translations: bool,
    /// Whether comments may hold `<test>` blocks.
    pub has_inline_tests: bool,
}

impl Language {
    /// Any file that is no other language's is read as Rea.
    pub fn of(path: &StoryPath) -> Self {
        let is_loreline = path.has_extension(Self::Loreline.traits().extension);
        if is_loreline { Self::Loreline } else { Self::Rea }
    }

    pub const fn traits(self) -> Traits {
        match self {
            Self::Rea => Traits {
                extension: "rea",
                anchor_noun: "place",
                card_noun: "card",
                has_headings: true,
                has_one_namespace: false,
                has_dotted_names: true,
                has_references: false,
                has_media: true,
                has_translations: false,
                has_inline_tests: false,
            },
            Self::Loreline => Traits {
                extension: "lor",
                anchor_noun: "beat",
                card_noun: "character",
                has_headings: false,
                has_one_namespace: true,
                has_dotted_names: false,
                has_references: true,
                has_media: false,
                has_translations: true,
                has_inline_tests: true,
            },
        }
    }
}
