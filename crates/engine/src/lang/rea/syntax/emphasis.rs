//! Which `*` and `_` are bold and italic, and which are the writer's own signs.

use super::NodeKind;
use super::parser::{List, Parser};
use crate::program::Style;
use crate::source::{Code, Diagnostic, Slice, limits};

impl Parser<'_> {
    /// Reads a whole run of `sign`.
    pub(super) fn emphasis(&mut self, list: &mut List, sign: u8) {
        let (earlier, rest) = (self.text.slice(..self.position), self.rest());
        if let Some(length) = rest_of_face(earlier, rest) {
            return self.text(list, length);
        }
        let count = rest.bytes().take_while(|byte| *byte == sign).count();
        let (run, later) = rest.split_at(count);
        let (before, after) = (earlier.chars().next_back(), later.chars().next());
        let is_product = [before, after].iter().all(|it| it.is_some_and(|c| c.is_ascii_digit()));
        // A longer run stands for letters that are left out.
        if is_product
            || count > if sign == b'*' { 3 } else { 2 }
            || (run == "*" && is_spelt_out(earlier, later))
        {
            return self.text(list, count);
        }

        let touches = |side: Option<char>| side.is_some_and(|c| !c.is_whitespace());
        let open = list.open_emphasis.iter().filter(|(open, _)| *open == sign).count();
        let may_close = touches(before) && (sign == b'*' || !is_in_word(after));
        let follows_digit = before.is_some_and(|c| c.is_ascii_digit());
        let may_open = touches(after)
            && (!is_in_word(before) || (!follows_digit && opens_in_word(run, later)));
        if may_close && open >= count {
            (0..count).for_each(|_| self.close_emphasis(list, sign));
        } else if may_open && list.open_emphasis.len() < limits::NESTING {
            for at in self.position..self.position + count {
                list.open_emphasis.push((sign, list.nodes.len()));
                list.push(NodeKind::Text, at..at + 1);
            }
            self.position += count;
        } else {
            self.text(list, count);
        }
    }

    fn close_emphasis(&mut self, list: &mut List, sign: u8) {
        let at = self.position;
        let Some(opener) = list.open_emphasis.iter().rposition(|(open, _)| *open == sign) else {
            return self.text(list, 1);
        };
        let start = &mut list.nodes[list.open_emphasis[opener].1];
        let style = Style { bold: sign == b'*', italic: sign == b'_', ..Style::default() };
        start.value = NodeKind::StyleStart(style);
        self.warn_of_stars_in_words(start.span.start as usize, at);
        list.open_emphasis.truncate(opener);
        list.push(NodeKind::StyleEnd, at..at + 1);
        self.position += 1;
    }

    /// `d*mn … bl*st` is bold by the rules, and hardly by intention.
    fn warn_of_stars_in_words(&mut self, open: usize, close: usize) {
        let splits_word = |at: &usize| {
            is_in_word(self.text.slice(..*at).chars().next_back())
                && is_in_word(self.text.slice(at + 1..).chars().next())
        };
        let inside = Vec::from_iter([open, close].into_iter().filter(splits_word));
        if let Some(&first) = inside.first()
            && self.text.slice(open..close).contains(char::is_whitespace)
        {
            let message = "this star is not shown, since it pairs with another to make bold text";
            let hint = "To show a star, write `\\*`.";
            let warning = Diagnostic::new(Code::Markup, first..first + 1, message, hint);
            self.diagnostics.push(warning.with_escapes(inside));
        }
    }
}

/// Whether the star between `earlier` and `later` is one of those in `M*A*S*H`.
fn is_spelt_out(earlier: &str, later: &str) -> bool {
    let is_part = |c: &char| c.is_uppercase() || *c == '*';
    let before = earlier.chars().rev().take(40).take_while(is_part);
    let after = later.chars().take(40).take_while(is_part);
    let alternates = |side: &[char]| {
        side.len() % 2 == 1
            && side.iter().enumerate().all(|(index, c)| (*c == '*') == (index % 2 == 1))
    };
    let (before, after) = (Vec::from_iter(before), Vec::from_iter(after));
    alternates(&before) && alternates(&after) && before.len() + after.len() > 2
}

/// Whether `run` may start emphasis straight after a letter, as in `un*believ*able`.
fn opens_in_word(run: &str, later: &str) -> bool {
    let word = || later.chars().take(40).take_while(|c| !c.is_whitespace());
    match run {
        "*" => later.starts_with(|c: char| c.is_alphanumeric() || "{[_`\\".contains(c)),
        "**" => later.starts_with(char::is_alphanumeric) && word().any(|c| c == '*'),
        _ => false,
    }
}

/// In scripts without spaces, or with particles after their words, any letter may end a word.
fn is_in_word(side: Option<char>) -> bool {
    let has_no_edges = |c| {
        matches!(c, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3000}'..='\u{d7af}')
            || matches!(c, '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9f}' | '\u{20000}'..)
    };
    side.is_some_and(|c| c.is_alphanumeric() && !has_no_edges(c))
}

/// How much of `rest` belongs to a face such as `^_^` or `*_*`, if it starts in one.
fn rest_of_face(earlier: &str, rest: &str) -> Option<usize> {
    let is_eye = |c| "^-><;.@=~*+¬°•".contains(c);
    let (outside, mouth) = match rest.strip_prefix('*') {
        Some(mouth) => (earlier, mouth),
        None => (earlier.strip_suffix(|c| c != '*' && is_eye(c))?, rest),
    };
    let beyond = mouth.strip_prefix('_')?.trim_start_matches('_').strip_prefix(is_eye)?;
    let stands_apart = outside.chars().next_back().is_none_or(|c| c.is_whitespace() || c == '(')
        && !beyond.starts_with(char::is_alphanumeric);
    stands_apart.then_some(rest.len() - beyond.len())
}
