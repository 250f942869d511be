//! The `name: value` lines of cards, storylets, verbs, routes and challenges.

use std::ops::Range;

use winnow::combinator::terminated;

use super::cursor::written_path;
use super::parser::{List, Parser};
use super::{Expression, FieldNode, Keyword, NodeKind};
use crate::program::Value;
use crate::source::{Code, Diagnostic, Hint, Slice, Spanned, normalize_prose};

/// Fields whose value is not prose.
const PLAIN: [&str; 13] = [
    "mark",
    "scan",
    "listen",
    "match",
    "tags",
    "priority",
    "repeatable",
    "cooldown",
    "weight",
    "trigger",
    "timeout",
    "retry",
    "waypoint",
];

impl Parser<'_> {
    /// Reads `line` if it is a field of the block `owner`.
    pub(super) fn field(&mut self, list: &mut List, owner: Keyword, line: Range<usize>) -> bool {
        let mut cursor = self.cursor(line.clone());
        let Some(name) = cursor.touch(terminated(written_path, ':')) else { return false };
        let allowed = owner.fields().unwrap_or_default();
        // A storylet only opens with fields; further down, such a line is prose.
        let in_body = || {
            let mut nodes = list.nodes.iter().filter(|node| !node.is_filler());
            let last = nodes.rfind(|node| !matches!(node.value, NodeKind::Mistake(_)));
            last.is_some_and(|node| node.as_field().is_none())
        };
        if owner == Keyword::Storylet && in_body() {
            return false;
        }
        if !(allowed.is_empty() || allowed.contains(&name.value.as_str())) {
            let Some(meant) = self.suggester.closest(&name.value, allowed.iter().copied()) else {
                return false;
            };
            let message = format!("`{}` has no field `{}`", owner.name(), name.value);
            let hint = Hint::did_you_mean(&name.value, meant);
            let mistake = Diagnostic::new(Code::UnknownAttribute, name.span, message, hint);
            self.skip(list, line, mistake);
            return true;
        }
        let (start, closer) = (cursor.position(), format!("{{end {}", owner.name()));
        let stop = self.find_outside_commands(start, |rest| {
            rest.starts_with(&closer) || rest.starts_with("{//")
        });
        let end = stop.unwrap_or(line.end);
        let mut value = self.trimmed(start..end);
        let is_condition = name.value == "require" && !allowed.is_empty();
        let mut condition = is_condition.then(|| self.condition(list, value.clone()));
        if owner == Keyword::Verbs
            && let Some(guard) =
                self.text.slice(value.clone()).strip_suffix('}').and_then(|it| it.rfind("{if "))
        {
            condition =
                Some(self.condition(list, value.start + guard + "{if ".len()..value.end - 1));
            value = self.trimmed(value.start..value.start + guard);
        }
        let unquoted =
            self.text.slice(value.clone()).strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        if unquoted.is_some_and(|inner| !inner.contains('"')) {
            value = value.start + 1..value.end - 1;
        }
        let written = Spanned::new(normalize_prose(self.text.slice(value.clone())), value.clone());
        let is_path = name.value == "image" && !written.value.contains('{');
        let is_plain = owner != Keyword::Verbs
            && (is_condition || is_path || PLAIN.contains(&name.value.as_str()));
        let text = (!is_plain).then(|| self.fragment(value));
        self.position = end;
        let field = FieldNode { name, written, text, condition };
        list.push(NodeKind::Field(Box::new(field)), line.start..end);
        true
    }

    /// A condition that cannot be read never holds.
    pub(super) fn condition(&mut self, list: &mut List, range: Range<usize>) -> Expression {
        self.whole_expression(range.clone()).unwrap_or_else(|mistake| {
            self.report(list, *mistake);
            Expression::of_value(Value::Undefined, range.into())
        })
    }
}
