//! What stands between braces: a comment, varying text, a command or a value to print.

use std::ops::Range;

use winnow::Parser as _;
use winnow::combinator::{alt, eof, opt, peek, terminated};
use winnow::token::any;

use super::cursor::{
    Cursor, Parsed, card_id, continues_name, equals, identifier, is_space, name, path, spaces,
    word, written_path,
};
use super::expression::{operator, quoted};
use super::jump::ends_sentence;
use super::keyword::{Grammar, Pairing};
use super::parser::{List, Parser};
use super::scan::Braces;
use super::{Argument, Expression, ExpressionKind, Head, Keyword, Node, NodeKind, Parameter, Tag};
use crate::program::{Name, VaryMode};
use crate::source::{Code, Diagnostic, Hint, Slice, Spanned};

impl Parser<'_> {
    pub(super) fn tag(&mut self, list: &mut List) {
        let open = self.position;
        if self.remark(list) {
            return;
        }
        let Some(Braces { close, bars }) = self.braces(open) else {
            return self.unclosed_brace(list);
        };
        let (whole, inner) = (open..close + 1, self.trimmed(open + 1..close));
        let content = self.text.slice(inner.clone());
        let is_command = self.is_command(inner.clone());
        self.position = whole.end;
        // `{for now|for ever}` is varying text, and `{if a || b begin}` a mistaken command.
        let has_operator = content.contains("||") || content.contains(" | ");
        let is_code = content.contains('=') || (has_operator && body_start(content).is_some());
        if !(bars.is_empty() || (is_command && is_code)) {
            self.diagnostics.extend(self.ink_condition(whole.clone(), &bars));
            let vary = self.vary(open + 1..close, &bars);
            list.push(vary, whole);
        } else if let Some(jump) = self.braced_jump(inner.clone()) {
            list.push(jump, whole);
        } else if is_command {
            self.command(list, whole, inner);
        } else {
            self.print(list, whole, inner);
        }
    }

    fn unclosed_brace(&mut self, list: &mut List) {
        let open = self.position;
        let line = open + 1..self.line_end(open);
        let hint = "Close it with `}`, or write `\\{` to show a brace.";
        let mistake =
            Diagnostic::new(Code::Syntax, open..open + 1, "this `{` is never closed", hint);
        let first = self.cursor(line.clone()).touch(path);
        let end = match &first {
            Some(first) if Keyword::find(&first.value).is_none() => first.span.end as usize,
            _ => self.trimmed(line.clone()).end,
        };
        let mistake = if first.is_some() { mistake.with_insertion(end, "}") } else { mistake };
        let mistake = mistake.with_escapes([open]);
        match first {
            Some(first) if Keyword::find(&first.value).is_some() => self.skip(list, line, mistake),
            Some(first) => self.skip(list, first.span.range(), mistake),
            None => {
                self.report(list, mistake);
                self.text(list, 1);
            }
        }
    }

    fn vary(&mut self, inner: Range<usize>, bars: &[usize]) -> NodeKind {
        let mode = match self.text.as_bytes()[inner.start] {
            b'&' => VaryMode::Loop,
            b'!' => VaryMode::RunOut,
            b'~' => VaryMode::Shuffle,
            _ => VaryMode::Stick,
        };
        let mut start = inner.start + usize::from(mode != VaryMode::Stick);
        let alternatives = (bars.iter().chain([&inner.end]))
            .map(|&end| self.fragment(std::mem::replace(&mut start, end + 1)..end))
            .collect();
        NodeKind::Vary { mode, alternatives }
    }

    fn braced_jump(&mut self, inner: Range<usize>) -> Option<NodeKind> {
        let outer = std::mem::replace(&mut self.limit, inner.end);
        let jump = self.jump_at(inner.start);
        self.limit = outer;
        jump.map(|jump| jump.value)
    }

    fn print(&mut self, list: &mut List, whole: Range<usize>, inner: Range<usize>) {
        match self.whole_expression(inner.clone()) {
            Ok(value) => {
                let after = self.rest().trim_start_matches(is_space);
                let ends_line =
                    after.is_empty() || after.starts_with('\n') || after.starts_with("{//");
                let alone = whole.start == self.line_content && ends_line;
                let is_apart = self.is_between_sentences(list);
                if is_apart {
                    self.check_comparison(&value, whole.clone());
                }
                let changes_array = matches!(&value.value, ExpressionKind::Call { function, .. }
                    if matches!(function.value.as_str(), "append" | "remove"));
                let alone = alone || (is_apart && changes_array);
                list.push(NodeKind::Print { value, alone }, whole);
            }
            Err(mistake) => {
                let closed = self
                    .text
                    .slice(inner.clone())
                    .strip_prefix('/')
                    .filter(|it| Keyword::find(it).is_some());
                if let Some(name) = closed {
                    let (message, meant) =
                        ("a block is not closed with `/`", format!("{{end {name}}}"));
                    let mistake = Diagnostic::new(
                        Code::Syntax,
                        whole.clone(),
                        message,
                        format!("Write `{meant}`."),
                    );
                    return self.report(list, mistake.with_replacement(whole, meant));
                }
                if let Some(update) = self.cursor(inner.clone()).shorthand_update("set ") {
                    return self.report(list, update);
                }
                let mut cursor = self.cursor(inner);
                let first = cursor.touch(identifier);
                let has_arguments = cursor.touch(spaces).is_some()
                    && cursor.clone().touch(operator).is_none()
                    && cursor.touch(alt((identifier, "\""))).is_some();
                let mistake = match (self.ink_condition(whole.clone(), &[]), first) {
                    (Some(as_in_ink), _) => Diagnostic { code: Code::Syntax, ..as_in_ink },
                    (None, Some(first)) if has_arguments => {
                        self.unknown_command(first).with_escapes([whole.start])
                    }
                    _ => *mistake,
                };
                self.report(list, mistake);
            }
        }
    }

    /// Whether the braces that have just been read stand where a command would, and no word.
    fn is_between_sentences(&self, list: &List) -> bool {
        let is_gap = |node: &&Node| {
            matches!(node.value, NodeKind::Text)
                && self.text.slice(node.span.range()).trim().is_empty()
        };
        let starts = list.nodes.iter().rfind(|it| !is_gap(it)).is_none_or(|it| match it.value {
            NodeKind::Text => ends_sentence(self.text.slice(it.span.range())),
            NodeKind::Print { alone, .. } => alone,
            NodeKind::Command(_) | NodeKind::Gather | NodeKind::Option(_) => true,
            _ => it.is_filler(),
        });
        let after = self.rest().trim_start_matches(is_space);
        let ends = after.chars().next().is_none_or(|c| "\n{".contains(c) || c.is_uppercase());
        !self.in_fragment() && starts && (ends || after.starts_with("->"))
    }

    pub(super) fn unknown_command(&mut self, written: Spanned<&str>) -> Diagnostic {
        let otherwise = "Remove it, or write `\\{` to show a brace.";
        let hint = match written.value {
            "elseif" | "elsif" | "elif" => Hint::did_you_mean(written.value, "else if"),
            name => self.suggester.hint(name, Keyword::NAMES.iter().copied(), otherwise),
        };
        let message = format!("there is no command `{}`", written.value);
        Diagnostic::new(Code::UnknownCommand, written.span, message, hint)
    }

    pub(super) fn whole_expression(&self, range: Range<usize>) -> Parsed<Expression> {
        self.cursor(range).whole_expression()
    }

    /// Tells a command from an expression, which may well start with a word such as `image`.
    pub(super) fn is_command(&self, inner: Range<usize>) -> bool {
        let opens = body_start(self.text.slice(inner.clone()).trim_end()).is_some();
        let mut cursor = self.cursor(inner);
        let Some(first) = cursor.take(identifier) else { return false };
        if cursor.rest().starts_with('.') {
            return false;
        }
        let Some(keyword) = Keyword::find(first.value) else {
            return opens || first.value == "end";
        };
        let goes_on_as_value = cursor.rest().starts_with(['(', '['])
            || cursor.clone().take(alt((operator.void(), '?'.void()))).is_some();
        match keyword.grammar() {
            _ if opens || matches!(keyword, Keyword::If | Keyword::Return | Keyword::Case) => true,
            Grammar::Directions => true,
            Grammar::Bare => !goes_on_as_value,
            _ => !goes_on_as_value && !cursor.at_end(),
        }
    }

    fn event_tag(&self, keyword: Keyword, mut cursor: Cursor) -> Parsed<(Head, Vec<Argument>)> {
        // The event's name is read first, so that a regex after it is not taken for a division.
        let words =
            (0..if keyword == Keyword::Hook { 2 } else { 1 }).filter_map(|_| cursor.take(path));
        let mut arguments: Vec<_> = words.map(as_argument).collect();
        let start = cursor.position();
        let when = loop {
            if let Some(when) = cursor.take(word("when")) {
                break when.span.start as usize;
            }
            if cursor.take(alt((quoted.void(), path.void(), any.void()))).is_none() {
                arguments.extend(self.cursor(start..cursor.position()).arguments()?);
                return Ok((Head::None, arguments));
            }
        };
        let (before, guard) = (self.cursor(start..when).arguments()?, cursor.expression()?);
        Ok((Head::Expression(guard), [arguments, before, cursor.arguments()?].concat()))
    }

    /// Reads a command's tag. `cursor` stands after its keyword, and ends before any `begin`.
    pub(super) fn read_tag(&mut self, list: &mut List, tag: &mut Tag, mut cursor: Cursor) {
        let read = match tag.keyword.value.grammar() {
            Grammar::Event => self.event_tag(tag.keyword.value, cursor),
            Grammar::Directions => directions(cursor),
            _ => cursor.head(tag.keyword.value).and_then(|head| {
                let ids = cursor.hyphenated_ids(tag.keyword.value.leading_ids());
                Ok((head, [ids, cursor.arguments()?].concat()))
            }),
        };
        match read {
            Ok((head, arguments)) => {
                tag.head = head;
                tag.arguments = arguments;
            }
            Err(mistake) => {
                tag.head = Head::Broken;
                self.report(list, *mistake);
            }
        }
        let (keyword, name) = (tag.keyword.value, tag.keyword.value.name());
        let has_content =
            tag.arguments.iter().flat_map(|it| &it.name).any(|it| it.value == "content");
        let inside = self.text.slice(tag.span.range()).trim_end_matches('}').trim_end();
        let end = tag.span.start as usize + inside.len();
        let mistake = match (keyword.pairing(), tag.opens) {
            (Pairing::Single, true) => {
                let kept = inside.trim_end_matches("begin").trim_end_matches([' ', ',']);
                let message = format!("`{name}` has no body");
                Diagnostic::new(Code::Syntax, tag.span, message, "Remove `begin`.")
                    .with_removal(tag.span.start as usize + kept.len()..end, "begin")
            }
            (Pairing::Paired, false) if !has_content => {
                let hint =
                    format!("Write `{{{name} … begin}}`, and `{{end {name}}}` after its body.");
                let message = format!("`{name}` needs `begin` before its closing brace");
                Diagnostic::new(Code::Syntax, tag.span, message, hint).with_insertion(end, " begin")
            }
            _ => return,
        };
        tag.opens = !tag.opens;
        self.report(list, mistake);
    }
}

fn as_argument(word: Spanned<Name>) -> Argument {
    Argument { name: None, value: Spanned::new(ExpressionKind::Variable(word.value), word.span) }
}

fn directions(mut cursor: Cursor) -> Parsed<(Head, Vec<Argument>)> {
    let mut arguments = Vec::new();
    while let Some(direction) = cursor.take(alt((word("in"), word("out"))).take().map(Name::from)) {
        arguments.push(as_argument(direction));
        cursor.take(',');
    }
    arguments.extend(cursor.arguments()?);
    Ok((Head::None, arguments))
}

/// Where the word `begin` starts, if it ends `content` and is not all of it.
pub fn body_start(content: &str) -> Option<usize> {
    let before = content.strip_suffix("begin")?;
    before.ends_with(|c| !continues_name(c) && c != '.').then_some(before.len())
}

impl Cursor<'_> {
    pub fn whole_expression(mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        if self.at_end() { Ok(expression) } else { Err(self.unexpected("an operator or `}`")) }
    }

    /// The mistake in `gold += 2` or `gold++`, if that is all that is left. Its repair starts
    /// with `lead`.
    fn shorthand_update(mut self, lead: &str) -> Option<Diagnostic> {
        self.skip_space();
        let (start, written) = (self.position(), self.rest().trim_end());
        self.touch(written_path)?;
        self.keys().ok()?;
        let target = written.slice(..self.position() - start);
        let sign = self.take(alt(("++", "--", "+=", "-=", "*=", "/=")))?;
        let amount = match (sign.value.ends_with('='), self.rest().trim()) {
            (false, "") => "1".to_owned(),
            (false, _) => return None,
            (true, amount) => match self.whole_expression().ok()?.value {
                ExpressionKind::Chain { .. } | ExpressionKind::Conditional(_) => {
                    format!("({amount})")
                }
                _ => amount.to_owned(),
            },
        };
        let meant = format!("{lead}{target} = {target} {} {amount}", sign.value.slice(..1));
        let message = format!("expected `=`, but found `{}`", sign.value);
        let hint = "Write it out, as in `{set gold = gold + 1}`.";
        let mistake = Diagnostic::new(Code::Syntax, sign.span, message, hint);
        Some(mistake.with_replacement(start..start + written.len(), meant))
    }

    /// The next `count` words, if one has a hyphen, which an expression would take for a minus.
    fn hyphenated_ids(&mut self, count: usize) -> Vec<Argument> {
        let mut ahead = self.clone();
        let id = || terminated(card_id, peek(alt((eof, ",", spaces))));
        let ids = Vec::from_iter((0..count).map_while(|_| ahead.take(id())));
        if !ids.iter().any(|id| id.value.contains('-')) {
            return Vec::new();
        }
        *self = ahead;
        ids.into_iter().map(as_argument).collect()
    }

    /// A variable that is to be given a value.
    fn target(&mut self, wanted: &str) -> Parsed<Spanned<Name>> {
        let written = self.expect(written_path, wanted)?;
        let canonical = self.notation.canonical(written.value.clone());
        // Under their short names, a story may set these itself.
        if let Some(own @ ("name" | "age" | "language")) = canonical.strip_prefix("context.reader.")
        {
            let message = format!(
                "`{}` is supplied by the reader's program, and cannot be set",
                written.value
            );
            let hint = format!("Choose a name of your own, such as `story.hero.{own}`.");
            let mistake = Diagnostic::new(Code::ReadOnly, written.span, message, hint);
            return Err(mistake.with_replacement(written.span, format!("story.hero.{own}")).into());
        }
        Ok(self.variable(written))
    }

    fn head(&mut self, keyword: Keyword) -> Parsed<Head> {
        let has_condition = keyword == Keyword::Else && self.take(word("if")).is_some();
        Ok(match keyword.grammar() {
            Grammar::Expression
                if matches!(keyword, Keyword::Return | Keyword::Wait) && self.at_end() =>
            {
                Head::None
            }
            Grammar::Expression => Head::Expression(self.expression()?),
            Grammar::Bare if has_condition => Head::Expression(self.expression()?),
            Grammar::Bare
            | Grammar::Arguments
            | Grammar::Remark
            | Grammar::Event
            | Grammar::Directions => Head::None,
            Grammar::Assignment => {
                let whole = self.clone();
                let target = self.target("the name of a variable")?;
                let keys = self.keys()?;
                self.expect(equals, "`=`")
                    .map_err(|other| whole.shorthand_update("").map_or(other, Box::new))?;
                Head::Assignment { target, keys, value: self.expression()? }
            }
            Grammar::Each => {
                let item = self.target("a name for each item")?;
                self.expect(word("in"), "`in`")?;
                Head::Each { item, items: self.expression()? }
            }
            Grammar::Signature => {
                let name = self.expect(name, "the function's name")?;
                let parameters =
                    if self.take('(').is_some() { self.parameters()? } else { Vec::new() };
                Head::Signature { name, parameters }
            }
        })
    }

    fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        while self.take(')').is_none() {
            let name = self.expect(name, "a parameter's name or `)`")?;
            let default = self.take(equals).map(|_| self.expression()).transpose()?;
            parameters.push(Parameter { name, default });
            self.take(opt(','));
        }
        Ok(parameters)
    }
}
