//! Parses Loreline into a tree. It never fails: a line with a mistake is reported and skipped.

mod expression;
mod fields;
mod function;
mod lines;
mod parser;
mod statement;
mod text;
mod tree;

pub use parser::parse_section;
pub use text::parse_translation;
pub use tree::*;

use crate::lang::cursor::{self, Dialect, is_space};
use crate::source::Slice;

#[derive(Clone)]
pub struct Loreline;

type Cursor<'s> = cursor::Cursor<'s, Loreline>;

impl Dialect for Loreline {
    const UNIT: &'static str = "line";

    /// Spaces and block comments; inside brackets, line ends and line comments too.
    fn gap(rest: &str, in_brackets: bool) -> usize {
        let mut left = rest;
        loop {
            left = left.trim_start_matches(|c| is_space(c) || (in_brackets && c == '\n'));
            match comment_length(left) {
                Some(length) if in_brackets || left.starts_with("/*") => {
                    left = left.slice(length..)
                }
                _ => return rest.len() - left.len(),
            }
        }
    }

    fn hint(found: &str) -> &'static str {
        match found {
            "=" => "Compare with `==`.",
            "" => "Finish the line.",
            ";" => "Lines need no semicolon.",
            _ => "If this line is prose, put it in double quotes.",
        }
    }

    fn meant_by(found: &str) -> Option<&'static str> {
        match found {
            "=" => Some("=="),
            ";" => Some(""),
            _ => None,
        }
    }
}

fn starts_section(line: &str) -> bool {
    line.starts_with("beat ") || line.starts_with("function ")
}

/// The length of the comment that `text` starts with, if it does.
fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => Some(text.slice(2..).find("*/").map_or(text.len(), |end| end + 4)),
        _ => None,
    }
}
