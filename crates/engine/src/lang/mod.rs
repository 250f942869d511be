//! The front ends, and the steps from a story's files to a program.

mod aids;
mod cursor;
mod load;
mod loreline;
pub mod manuscript;
mod module;
mod rea;
mod rules;
mod sections;

pub use aids::{Aids, Slot, Typing, is_name_part};
pub use load::{Build, Unreadable, is_editable, is_module, is_source};
pub use loreline::{
    is_translation, languages, may_be_translation, translation_files, unreadable_translations,
};
pub use rea::with_label_around;

use crate::program::Language;

/// The name and text of a file that does nothing but store the value of `expression`.
pub fn assignment(language: Language, expression: &str) -> (&'static str, String) {
    match language {
        Language::Rea => ("expression.rea", format!("{{set typed.value = {expression}}}")),
        Language::Loreline => ("expression.lor", format!("typed_value = {expression}")),
    }
}

/// Whether Rea reads `word` as a name without dots.
pub fn is_variable_name(word: &str) -> bool {
    use winnow::Parser;
    !word.contains('.') && rea::path.parse(cursor::Input::new(word)).is_ok()
}
