//! A class module as it is being typed.

use crate::lang::aids::{Aids, Slot, Typing, last_word};

pub struct ModuleAids;

impl Aids for ModuleAids {
    fn typing<'a>(&self, line: &'a str) -> Typing<'a> {
        Typing { slot: Slot::Code, word: last_word(line).1, is_markup: false }
    }

    fn indents_after(&self, line: &str) -> bool {
        line.trim_end().ends_with(['{', ':'])
    }

    fn comment(&self) -> [&'static str; 2] {
        ["// ", ""]
    }

    fn command_help(&self) -> &'static str {
        include_str!("keywords.txt")
    }

    fn function_help(&self) -> &'static str {
        include_str!("functions.txt")
    }
}
