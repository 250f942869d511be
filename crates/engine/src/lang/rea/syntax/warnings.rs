//! Warnings of text that is read by the rules, and probably not as its writer meant.
//! `rea-analysis` has those that need the whole story.

use std::ops::Range;

use super::line::ends_with_options;
use super::parser::{List, Parser};
use super::{Expression, ExpressionKind, Node, NodeKind, Operator, OptionNode};
use crate::program::BinaryOp;
use crate::source::{Code, Diagnostic, Slice, Span};

/// Prose that comes straight after an option, without being indented under it.
#[derive(Clone, Copy)]
pub struct Unindented {
    start: usize,
    /// The button of that option.
    button: Span,
    has_dash: bool,
}

impl Parser<'_> {
    fn warn(&mut self, warning: Diagnostic) {
        self.diagnostics.push(warning);
    }

    /// Looks at a `line` that is neither an option nor a gather.
    pub(super) fn check_prose(&mut self, list: &mut List, line: Range<usize>) {
        let content = self.text.slice(line.clone());
        if content.starts_with(['*', '+']) {
            self.check_marker(list, line.clone());
        }
        self.check_joined_dashes(list, line.start);
        let is_prose =
            !content.starts_with(['{', '#', '[', '-', '*', '+']) && !content.starts_with("\\-");
        if let Some(Node { value: NodeKind::Option(option), span }) = list.nodes.last()
            && is_prose
            && !self.text.slice(span.range()).trim_end_matches([' ', '\t']).ends_with("\n\n")
            && !self.text.slice(span.range()).trim_end().contains('\n')
        {
            let button = option.button;
            list.unindented = Some(Unindented { start: line.start, button, has_dash: false });
            self.check_last_option(list, line.clone());
        }
        if !content.starts_with("- ") {
            return;
        }
        self.has_dashed_speech = true;
        if let Some(unindented) = list.unindented.as_mut().filter(|it| !it.has_dash) {
            unindented.has_dash = true;
            let message = "this dash is shown as text, since the options above it have ended";
            let hint = "Indent the lines that belong to the option above by two spaces.";
            let warning = Diagnostic::new(Code::Markup, line.start..line.start + 1, message, hint);
            let is_list = self.next_line_starts_with(line.end, "- ");
            let end = if is_list { self.end_of_dashes(line.end) } else { line.start };
            self.warn(self.with_indentation(warning, unindented.start..end));
        }
    }

    /// ink's `-- So.` after inner options is no gather.
    fn check_joined_dashes(&mut self, list: &List, start: usize) {
        let rest = self.text.slice(start..self.limit);
        let ends_with_inner_options = |node: &Node| {
            let last_line = self.text.slice(node.span.range()).trim_end().lines().next_back();
            last_line.is_some_and(|line| line.trim_start().starts_with(['*', '+']))
                && self.text.slice(node.span.range()).trim_end().contains('\n')
        };
        if rest.starts_with("-- ")
            && ends_with_options(&list.nodes)
            && list.nodes.last().is_some_and(ends_with_inner_options)
        {
            let span = Span::new(start, start + 2);
            let message = "these dashes are shown as text, and are no gather";
            let warning = Diagnostic::new(Code::Markup, span, message, "Write `- -`.");
            self.warn(warning.with_replacement(span, "- -"));
        }
    }

    /// Warns of an unindented `line` under an option with no text, after one with indented text.
    fn check_last_option(&mut self, list: &List, line: Range<usize>) {
        let [.., earlier, last] = &list.nodes[..] else { return };
        let text = |node: &Node| self.text.slice(node.span.range()).trim_end();
        let lines = self.text.slice(line.end..self.limit).split('\n').skip(1);
        let mut paragraph = lines.take_while(|it| !it.trim().is_empty());
        // `check_split_group` tells of it if more options follow.
        if matches!(earlier.value, NodeKind::Option(_))
            && text(earlier).contains("]\n")
            && text(last).ends_with(']')
            && !paragraph.any(|it| it.starts_with(['*', '+']))
        {
            let message = "this line is not indented, so it is read after every option";
            let hint = "Indent it under its option, or put a blank line before it.";
            let warning = Diagnostic::new(Code::Markup, line.clone(), message, hint);
            self.warn(self.with_indentation(warning, line));
        }
    }

    /// `< 5 minutes` is set left, as it would be anyway.
    pub(super) fn check_prefix(&mut self, sign: Span) {
        if self.text.slice(sign.range()) == "< "
            && self.text.slice(sign.end as usize..).starts_with(|c: char| c.is_ascii_digit())
        {
            let message = "this sign is not shown, since it sets the line left";
            let warning =
                Diagnostic::new(Code::Markup, sign.prefix(1), message, "To show it, write `\\<`.");
            self.warn(warning.with_escapes([sign.start as usize]));
        }
    }

    fn next_line_starts_with(&self, line_end: usize, start: &str) -> bool {
        self.text.slice(line_end..self.limit).trim_start().starts_with(start)
    }

    fn end_of_dashes(&self, line_end: usize) -> usize {
        let lines = self.text.slice(line_end..self.limit).split_inclusive('\n').skip(1);
        let dashed = lines.take_while(|line| line.trim_start().starts_with("- "));
        line_end + dashed.map(str::len).sum::<usize>()
    }

    fn with_indentation(&self, warning: Diagnostic, lines: Range<usize>) -> Diagnostic {
        let breaks = self.text.slice(lines.clone()).trim_end().match_indices('\n');
        let starts = [lines.start].into_iter().chain(breaks.map(|(at, _)| lines.start + at + 1));
        let edits = starts.map(|at| (Span::new(at, at), "  ".to_owned()));
        warning.with_edits("Indent it under the option", edits)
    }

    /// `*[Red]` and ink's `** [Red]` are no options.
    fn check_marker(&mut self, list: &List, line: Range<usize>) {
        let content = self.text.slice(line.clone());
        let rest = content.trim_start_matches(['*', '+']);
        let markers = content.slice(..content.len() - rest.len());
        let is_label = |it: &mut Self| {
            let open = line.end - rest.trim_start().len();
            rest.trim_start().starts_with('[')
                && it.bracket_end(open).is_some_and(|close| !it.is_markup(open..close + 1))
        };
        let follows_option = ends_with_options(&list.nodes)
            && rest.trim_start().starts_with(|c: char| c.is_alphabetic() || "\"“{".contains(c));
        if !rest.contains('*') && markers.len() < 6 && (follows_option || is_label(self)) {
            let spaced = String::from_iter(markers.chars().flat_map(|sign| [sign, ' ']));
            let span = line.start..line.end - rest.trim_start().len();
            let message = "this is shown as text, and is no option";
            let hint = format!("Put a space after each sign: `{spaced}[…]`.");
            let warning = Diagnostic::new(Code::Markup, span.clone(), message, hint);
            self.warn(warning.with_replacement(span, spaced));
        }
    }

    /// A dash after options is a gather, even where it is meant to start speech or a list.
    pub(super) fn check_gather(&mut self, dashes: Span, line_end: usize) {
        let written = self.text.slice(dashes.range());
        let next = self.text.slice(line_end..self.limit).trim_start();
        let has_sibling = next.starts_with("- ") && !next.starts_with("- - ");
        let words = self.text.slice(dashes.end as usize..line_end);
        let breaks_off = [", - ", "? - ", "! - "].iter().any(|it| words.contains(it));
        if written.trim_end() == "-" && (has_sibling || breaks_off || self.has_dashed_speech) {
            let message = "this dash is not shown, since after options it is a gather";
            let hint = "To show it, write `\\-`.";
            let warning = Diagnostic::new(Code::Markup, dashes.prefix(1), message, hint);
            self.warn(warning.with_escapes([dashes.start as usize]));
        }
    }

    /// As in ink, where the lines under an option need no indentation.
    pub(super) fn check_split_group(&mut self, list: &mut List, option: &OptionNode) {
        let Some(Unindented { start, button, .. }) = list.unindented.take() else { return };
        // A row of "Continue" buttons is meant to come one at a time.
        if self.text.slice(button.range()) != self.text.slice(option.button.range()) {
            let message = "this line is not indented, so it ends the group of options above it";
            let hint = "Indent it under its option, or put a blank line before it.";
            let first = start..self.line_end(start);
            let warning = Diagnostic::new(Code::Markup, first, message, hint);
            self.warn(self.with_indentation(warning, start..option.marker.start as usize));
        }
    }

    /// An option that is `excess` spaces further in than one with as many signs.
    pub(super) fn check_nesting(&mut self, marker: Span, excess: usize) {
        let spaces = (marker.start as usize).saturating_sub(excess)..marker.start as usize;
        if excess == 1 && self.text.get(spaces.clone()) == Some(" ") {
            let message = "this option is indented, so it is inside the option above it";
            let hint = "Line it up with the others, or write `* *` to keep it inside.";
            let warning = Diagnostic::new(Code::Markup, marker, message, hint);
            self.warn(warning.with_edits("Line it up", [(spaces.into(), String::new())]));
        }
    }

    /// `* {cook.name}, wait!` starts with a condition, and not with the name.
    pub(super) fn check_condition(&mut self, braces: Range<usize>) {
        let after = self.text.slice(braces.end..self.limit);
        if after.starts_with([',', '.', '!', '?', ':', ';', '\'', '’', '…']) {
            let message = "this is the option's condition, and is not shown";
            let hint = "To start its words with a value, put them in brackets: `* [{name}, …]`.";
            let warning = Diagnostic::new(Code::Markup, braces.clone(), message, hint);
            self.warn(crate::lang::rea::with_label_around(warning, self.text, braces.start));
        }
    }

    /// `` `Sit,' she said, `and eat.' `` has code between its opening quotes.
    pub(super) fn check_code(&mut self, whole: Range<usize>, fence: usize) {
        let inside = self.text.slice(whole.start + fence..whole.end - fence);
        let is_letter = |side: Option<char>| side.is_some_and(char::is_alphabetic);
        let opens_word = is_letter(self.text.slice(whole.end..).chars().next());
        let (quote, span) = (if fence == 1 { "‘" } else { "“" }, Span::from(whole.clone()));
        let meant = if is_letter(self.text.slice(..whole.start).chars().next_back()) {
            "’"
        } else if inside.contains('\'') && !inside.ends_with(char::is_alphanumeric) {
            quote
        } else {
            return;
        };
        if opens_word && inside.contains(' ') {
            let message = "these backticks are not shown, since they mark typewriter letters";
            let hint = format!("For a quotation mark or an apostrophe, type `{meant}` or `'`.");
            let signs = [span.prefix(fence), Span::new(whole.end - fence, whole.end)];
            let warning = Diagnostic::new(Code::Markup, signs[0], message, hint);
            self.warn(
                warning
                    .with_edits(format!("Change to {meant}"), signs.map(|it| (it, meant.into()))),
            );
        }
    }

    /// `{bag.gold = 5}` compares.
    pub(super) fn check_comparison(&mut self, value: &Expression, whole: Range<usize>) {
        let is_supplied =
            |name: &str| ["world.", "device.", "group."].iter().any(|it| name.starts_with(it));
        if let ExpressionKind::Chain { first, rest } = &value.value
            && let [(operator, _)] = &rest[..]
            && operator.value == Operator::Binary(BinaryOp::Equal)
            && first.variable().is_some_and(|name| !is_supplied(name))
        {
            let name = self.text.slice(first.span.range());
            let message = format!("this shows `true` or `false`, and does not change `{name}`");
            let hint = format!("To change it, write `{{set {name} = …}}`.");
            let start = Span::new(whole.start + 1, whole.start + 1);
            let warning = Diagnostic::new(Code::Suspicious, whole, message, hint);
            self.warn(warning.with_edits("Add set", [(start, "set ".into())]));
        }
    }

    /// The warning for ink's `{met: Hello again.|Who are you?}`, if these braces are like it.
    pub(super) fn ink_condition(&self, whole: Range<usize>, bars: &[usize]) -> Option<Diagnostic> {
        let first_end = bars.first().copied().unwrap_or(whole.end - 1);
        let colon = whole.start + self.text.slice(whole.start..first_end).find(':')?;
        let condition = self.text.slice(whole.start + 1..colon).trim();
        let (then, otherwise) =
            self.text.slice(colon + 1..whole.end - 1).split_at(first_end - colon - 1);
        let written = condition.replace("==", "=").replace("&&", "and");
        let is_expression =
            super::cursor::Cursor::new(&written, 0..written.len(), 0).whole_expression();
        let is_code = condition.starts_with(|c: char| c.is_lowercase() || c == '!')
            && (condition.contains(['.', '_', '<', '>', '=']) || !otherwise.contains(':'));
        if !is_code || is_expression.is_err() {
            return None;
        }
        let mode = match condition {
            "stopping" => Some(""),
            "cycle" => Some("&"),
            "once" => Some("!"),
            "shuffle" => Some("~"),
            _ => None,
        };
        let then = then.trim_start().replace("- else:", "{else}");
        // Any other branch of its own is left to the writer.
        let has_branches = then.lines().any(|line| line.trim_start().starts_with("- "));
        let meant = match (mode, otherwise.strip_prefix('|')) {
            (Some(mode), _) => format!("{{{mode}{then}{otherwise}}}"),
            (None, Some(other)) => format!("{{if {written} begin}}{then}{{else}}{other}{{end if}}"),
            (None, None) => format!("{{if {written} begin}}{then}{{end if}}"),
        };
        let message = format!("`{condition}:` is written as in ink, and decides nothing here");
        let hint = match mode {
            Some(mode) => format!("Write `{{{mode}…|…}}`."),
            None => format!("Write `{{if {written} begin}}…{{else}}…{{end if}}`."),
        };
        let warning = Diagnostic::new(Code::ForeignSyntax, whole.clone(), message, hint);
        Some(if has_branches { warning } else { warning.with_replacement(whole, meant) })
    }

    /// Stars inside a hint start another level, so `**bold**` there cuts it in pieces.
    pub(super) fn warn_of_repeated_hint(&mut self, stars: Span) {
        let message = "these stars start another hint, of a level that has been passed";
        let hint = "Give the hints in rising order. For emphasis in one, write `_…_`.";
        let warning = Diagnostic::new(Code::Markup, stars, message, hint);
        self.warn(warning.with_escapes(stars.range()));
    }
}
