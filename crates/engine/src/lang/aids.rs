//! What an editor needs to know of a language while its text is only half written.

use std::ops::Range;

use crate::program::Language;
use crate::source::StoryPath;

/// The kind of word that fits at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// A command, or anything that can be printed.
    Command,
    /// The name of a block to close.
    Block,
    Value,
    Anchor,
    Card,
    Path,
    /// Module code, in which none of the story's names are visible.
    Code,
    Anything,
}

/// A word that is being typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Typing<'a> {
    pub slot: Slot,
    pub word: &'a str,
    /// Whether the word is certainly markup, so that completions may open by themselves.
    pub is_markup: bool,
}

pub trait Aids: Sync {
    /// What is being typed at the end of `line`.
    fn typing<'a>(&self, line: &'a str) -> Typing<'a>;

    /// Whether the line after `line` is indented further.
    fn indents_after(&self, line: &str) -> bool;

    /// The closing tag for the block that `text` ends by opening, if the language has such tags.
    fn closer(&self, _text: &str) -> Option<String> {
        None
    }

    /// The closer of the block that `line` ends, or of which it starts another branch.
    fn closer_of(&self, _line: &str) -> Option<String> {
        None
    }

    /// The closer of the block that `before` ends by opening, unless `after` has it.
    fn missing_closer(&self, _before: &str, _after: &str) -> Option<String> {
        None
    }

    /// What stands before and after a line to make it a comment.
    fn comment(&self) -> [&'static str; 2];

    /// One line for each command: its name, a space and a description.
    fn command_help(&self) -> &'static str;
    fn function_help(&self) -> &'static str;
}

impl dyn Aids {
    pub fn of(language: Language) -> &'static Self {
        match language {
            Language::Rea => &super::rea::ReaAids,
            Language::Loreline => &super::loreline::LorelineAids,
        }
    }

    pub fn for_file(path: &StoryPath) -> &'static Self {
        if super::is_module(path) {
            return &super::module::ModuleAids;
        }
        Self::of(Language::of(path))
    }

    /// Each command with a sentence about it.
    pub fn commands(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.command_help().lines().filter_map(|line| line.split_once(' '))
    }

    pub fn functions(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.function_help().lines().filter_map(|line| line.split_once(' '))
    }

    /// The replacements that make comments of `lines`, or plain lines if all are comments.
    pub fn toggle_comment(&self, lines: &str) -> Vec<(Range<usize>, String)> {
        let [open, close] = self.comment();
        let mut start = 0;
        let placed = lines.split_inclusive('\n').map(|line| {
            start += line.len();
            (start - line.trim_start().len(), line.trim())
        });
        let filled: Vec<_> = placed.filter(|(_, line)| !line.is_empty()).collect();
        let inside = |line: &str| {
            let line = line.strip_prefix(open).or_else(|| line.strip_prefix(open.trim_end()))?;
            line.strip_suffix(close).map(str::len)
        };
        let are_comments = filled.iter().all(|(_, line)| inside(line).is_some());
        let edits = filled.into_iter().flat_map(|(start, line)| {
            let end = start + line.len();
            match inside(line).filter(|_| are_comments) {
                Some(length) => {
                    let last = end - close.len();
                    [(start..last - length, String::new()), (last..end, String::new())]
                }
                None => [(start..start, open.into()), (end..end, close.into())],
            }
        });
        edits.collect()
    }
}

pub use super::cursor::continues_name as is_name_part;

/// Splits off the name, dotted or not, that `line` ends with.
pub(super) fn last_word(line: &str) -> (&str, &str) {
    line.split_at(line.trim_end_matches(|c| is_name_part(c) || c == '.').len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::module::Routine;
    use crate::program::{Builtin, LorelineFunction};

    #[test]
    fn suggestions_come_unasked_in_markup_only() {
        use Slot::*;
        let rea = [
            ("It is {gi", Some((Command, "gi"))),
            ("{if bag.co", Some((Value, "bag.co"))),
            ("{give ro", Some((Card, "ro"))),
            ("{end i", Some((Block, "i"))),
            ("* [Go] -> ", Some((Anchor, ""))),
            ("[the yard > #ya", Some((Anchor, "ya"))),
            ("[@in", Some((Card, "in"))),
            ("[!A pier < art/pi", Some((Path, "art/pi"))),
            ("{image src=\"art/", Some((Path, "art/"))),
            ("{set a = \"go", None),
            ("{one|tw", None),
            ("{comment go", None),
            ("->-> ", None),
            ("{gold} and go", None),
            ("* [Go", None),
        ];
        let loreline = [
            ("  -> Ca", Some((Anchor, "Ca"))),
            ("You have $go", Some((Value, "go"))),
            ("So ${1 + go", Some((Value, "go"))),
            ("  if go", Some((Value, "go"))),
            ("  cho", None),
            ("It costs $5", None),
            ("// -> Ca", None),
        ];
        for (language, cases) in [(Language::Rea, &rea[..]), (Language::Loreline, &loreline[..])] {
            for (line, wanted) in cases {
                let typing = <dyn Aids>::of(language).typing(line);
                assert_eq!(
                    typing.is_markup.then_some((typing.slot, typing.word)),
                    *wanted,
                    "{line}"
                );
            }
        }
    }

    #[test]
    fn a_block_gets_an_end_only_if_it_has_none_of_its_own() {
        let closer = |before, after| <dyn Aids>::of(Language::Rea).missing_closer(before, after);
        assert_eq!(closer("{if a begin}", "\n{if b begin}{end if}").unwrap(), "{end if}");
        assert_eq!(closer("{if a begin}", "\n{end if}"), None);
        assert_eq!(closer("{if a begin}\n{if b begin}", "\n{end if}").unwrap(), "{end if}");
        assert_eq!(closer("{if a begin}\n{else begin}", ""), None);
        assert_eq!(closer("{set a = 1}", ""), None);
    }

    #[test]
    fn every_built_in_has_help() {
        let has = |language, name| <dyn Aids>::of(language).functions().any(|(own, _)| own == name);
        for function in Builtin::FUNCTIONS.iter().filter(|it| **it != Builtin::Point) {
            assert!(has(Language::Rea, function.name()), "{function:?}");
        }
        let module = <dyn Aids>::for_file(&StoryPath::new("a.reac").unwrap());
        for routine in Routine::ALL.iter().filter(|it| it.name().starts_with(char::is_alphabetic)) {
            assert!(module.functions().any(|(own, _)| own == routine.name()), "{routine:?}");
        }
        for function in LorelineFunction::ALL {
            assert!(has(Language::Loreline, function.name()), "{function:?}");
        }
    }
}
