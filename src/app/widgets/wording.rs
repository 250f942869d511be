//! Messages and numbers as the window words them.

use std::time::Duration;

use rea_engine::source::{Diagnostic, Severity};

/// Turns one of the engine's lower-case messages into a sentence.
pub fn sentence(clause: &str) -> String {
    capitalised(clause) + if clause.ends_with(['.', '?', '!']) { "" } else { "." }
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}

/// Like `sentence`, and also turns the backticks meant for a terminal into quotation marks.
pub fn plain_message(message: &str) -> String {
    with_quotation_marks(&sentence(message))
}

/// A diagnostic's message and hint.
pub fn wording(diagnostic: &Diagnostic) -> [String; 2] {
    [plain_message(&diagnostic.message), with_quotation_marks(&diagnostic.hint)]
}

fn with_quotation_marks(text: &str) -> String {
    // A quotation mark between two others cannot be read.
    let marks = ["“", "”", "„", "«", "»", "‘", "’", "\"", "'"];
    let text = marks.iter().fold(text.to_owned(), |text, it| {
        let bare = format!(" {it} ");
        text.replace(&format!(" `{it}` "), &bare).replace(&format!(" `{it}`"), &bare)
    });
    let mut marks = ['“', '”'].into_iter().cycle();
    let is_paired = text.matches('`').count().is_multiple_of(2);
    let replace = |c| if c == '`' && is_paired { marks.next() } else { Some(c) };
    text.chars().filter_map(replace).collect()
}

/// Such as "1 error" or "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Info => "Note",
    }
}

/// The seconds left on a countdown, rounded up, and the same as "m:ss".
pub fn countdown_digits(left: Duration) -> (u64, String) {
    let seconds = left.as_secs().saturating_add(u64::from(left.subsec_nanos() > 0));
    (seconds, format!("{}:{:02}", seconds / 60, seconds % 60))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marks_of_a_message_are_changed() {
        assert_eq!(plain_message("cannot read `a  b.png`"), "Cannot read “a  b.png”.");
        assert_eq!(plain_message("found `“` in `set`"), "Found “ in “set”.");
    }
}
