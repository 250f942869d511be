//! Loreline as it is being typed.

use crate::lang::aids::{Aids, Slot, Typing, is_name_part, last_word};

pub struct LorelineAids;

impl Aids for LorelineAids {
    fn typing<'a>(&self, line: &'a str) -> Typing<'a> {
        let (head, word) = last_word(line);
        let head = head.trim_start();
        let is_name = word.starts_with(char::is_alphabetic);
        let in_braces = head.rsplit_once("${").is_some_and(|(_, inside)| !inside.contains('}'));
        let in_condition = ["if ", "else if "].iter().any(|it| head.starts_with(it))
            && head.matches('"').count().is_multiple_of(2);
        let (slot, is_markup) = if head.contains("//") {
            (Slot::Anything, false)
        } else if head.trim_end().ends_with("->") || head == "+ " {
            (Slot::Anchor, is_name || (word.is_empty() && head.ends_with(' ')))
        } else if head.ends_with('$') || in_braces || in_condition {
            (Slot::Value, is_name)
        } else {
            (Slot::Anything, false)
        };
        Typing { slot, word, is_markup }
    }

    fn indents_after(&self, line: &str) -> bool {
        let line = line.trim();
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        match keyword {
            "choice" | "state" | "sequence" | "cycle" | "once" | "pick" | "shuffle" => {
                matches!(rest, "" | "{")
            }
            "beat" | "character" => rest.trim_end_matches([' ', '{']).chars().all(is_name_part),
            "new" => rest.starts_with("state"),
            "else" => matches!(rest, "" | "{") || rest.starts_with("if"),
            "if" | "function" => true,
            _ => false,
        }
    }

    fn comment(&self) -> [&'static str; 2] {
        ["// ", ""]
    }

    fn command_help(&self) -> &'static str {
        include_str!("commands.txt")
    }

    fn function_help(&self) -> &'static str {
        include_str!("functions.txt")
    }
}
