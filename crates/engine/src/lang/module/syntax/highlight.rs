//! Colours a module by its tokens, which works however broken it is.

use super::token::{Pscal, any_token, comment_length, is_reserved};
use crate::lang::cursor::{Cursor, starts_name};
use crate::source::{Code, Diagnostic, Highlight, Slice, Span};

/// Each token and comment. `divisions` is `Tree::divisions`.
fn tokens(text: &str, divisions: &[u32]) -> impl Iterator<Item = (Span, Highlight)> {
    let mut cursor = Cursor::<Pscal>::new(text, 0..text.len(), 0);
    std::iter::from_fn(move || {
        cursor.advance(cursor.rest().len() - cursor.rest().trim_start().len());
        let (start, rest) = (cursor.position(), cursor.rest());
        let shebang = || {
            (start == 0 && rest.starts_with("#!")).then(|| rest.find('\n').unwrap_or(rest.len()))
        };
        let skipped = match divisions.binary_search(&(start as u32)) {
            Ok(_) => Some((2, Highlight::Punctuation)),
            Err(_) => {
                comment_length(rest).or_else(shebang).map(|length| (length, Highlight::Comment))
            }
        };
        if let Some((length, highlight)) = skipped {
            cursor.advance(length);
            return Some((Span::new(start, start + length), highlight));
        }
        let token = cursor.touch(any_token)?;
        let highlight = match token.value {
            "true" | "false" | "nil" => Highlight::Constant,
            word if is_reserved(word) || word == "#import" => Highlight::Keyword,
            word if word.starts_with(['"', '\'']) => Highlight::String,
            word if word.starts_with(starts_name) && cursor.rest().starts_with('(') => {
                Highlight::Function
            }
            word if word.starts_with(starts_name) => Highlight::Variable,
            word if word.contains(|c: char| c.is_ascii_digit()) => Highlight::Constant,
            _ => Highlight::Punctuation,
        };
        Some((token.span, highlight))
    })
}

pub fn highlights(text: &str, divisions: &[u32]) -> Vec<(Span, Highlight)> {
    tokens(text, divisions).collect()
}

pub(super) fn unclosed_comment(text: &str, divisions: &[u32]) -> Option<Diagnostic> {
    let (span, _) = tokens(text, divisions).last()?;
    let is_open = !text.slice(span.range()).strip_prefix("/*")?.ends_with("*/");
    let opener = span.prefix(2);
    let line = text.slice(span.range()).lines().next()?;
    is_open.then(|| {
        Diagnostic::new(Code::Syntax, opener, "this comment is never closed", "End it with `*/`.")
            .with_insertion(span.start as usize + line.len(), " */")
    })
}
