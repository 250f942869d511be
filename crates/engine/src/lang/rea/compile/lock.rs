//! Locks. In source they hold their answers; in a package their bodies are sealed away.

use std::collections::BTreeSet;

use ecow::EcoString;

use super::Compiler;
use super::attributes::{Attributes, written_name};
use super::builtin::Operand;
use crate::lang::rea::syntax::{Command, Expression, ExpressionKind, parse_expression};
use crate::program::{
    Array, Command as BuiltinCommand, Lock, Offset, Op, Value, fold_answer, seal_marker,
};
use crate::source::{Code, Diagnostic, Slice, Span, Spanned};

impl Compiler<'_> {
    pub(super) fn lock(&mut self, command: &Command, attributes: &mut Attributes) {
        let tag = attributes.tag;
        let is_hard = match attributes.named("type").and_then(written_name) {
            Some(kind) if !["soft", "hard", "conditional"].contains(&kind.value.as_str()) => {
                let message = format!("there is no `{}` lock", kind.value);
                let mistake =
                    Diagnostic::new(Code::BadValue, kind.span, message, "Write `type=\"soft\"`.");
                self.chunk.diagnostics.push(mistake.with_replacement(kind.span, "\"soft\""));
                false
            }
            kind => kind.is_some_and(|kind| kind.value == "hard"),
        };
        let key = tag.arguments.iter().find_map(|it| {
            Some(it.name.as_ref().filter(|name| name.value == "key")?.span.to(it.value.span))
        });
        let answers = attributes.named("key").map(|key| self.answers(key)).unwrap_or_default();
        let sealed = attributes.named("sealed").and_then(written_name).map(|id| id.value);
        let condition = attributes.named("condition");
        let placeholder = attributes.named("placeholder");
        let asks = key.is_some() || sealed.is_some();
        if !asks && condition.is_none() {
            let example = "{lock type=\"soft\", key=\"echo\" begin}";
            self.report_missing(tag, "a `key` or a `condition`", example);
        } else if !asks && is_hard {
            self.report_missing(tag, "a `key`", "{lock type=\"hard\", key=\"echo\" begin}");
        }
        let end = command.end.map_or(self.text.len() as u32, |end| end.start);
        let body = match tag.content.filter(|_| !tag.opens) {
            Some(content) => content,
            None => Span { start: tag.span.end, end },
        };
        if let Some(content) = tag.content.filter(|_| asks) {
            let message = "text in `content` cannot be encrypted";
            let hint = "Put it between `{lock … begin}` and `{end lock}`.";
            self.report(Code::BadArgument, content, message, hint);
        }
        let is_shut =
            sealed.as_ref().is_some_and(|id| self.text.slice(body.range()) == seal_marker(id));
        let (id, index) = (self.next_lock_id(), self.chunk.locks.len());
        self.chunk.locks.push(Lock {
            id: id.clone(),
            key,
            answers: answers.clone(),
            is_hard,
            sealed,
            is_shut,
            is_inline: !tag.opens,
            tag: tag.span,
            body,
            condition: None,
            start: 0,
            end: 0,
        });

        let test_start = self.chunk.here();
        let mut skips = Vec::from_iter(condition.map(|condition| self.lock_condition(condition)));
        self.chunk.locks[index].condition = skips.first().map(|test| test_start..*test);
        // The whole tag's span would leak the answers, since saves quote the text at their place.
        let span = tag.keyword.span;
        if asks {
            let again = self.label();
            let answers =
                Array::from_items(answers.into_iter().map(Value::from)).unwrap_or_default();
            let mut operands = vec![
                ("index", Operand::Value(index.into())),
                ("answers", Operand::Value(answers.into())),
            ];
            operands.extend(placeholder.map(|it| ("placeholder", Operand::Expression(it))));
            self.builtin(BuiltinCommand::AskLock, operands, span);
            if let Some(mark) = self.chunk.marks.last_mut() {
                mark.label = Some(Lock::mark_label(&id));
            }
            self.emit(Op::JumpUnless(again), span);
            let operands = vec![("index", Operand::Value(index.into()))];
            self.builtin(BuiltinCommand::LockIsOpen, operands, span);
            skips.push(self.emit(Op::JumpUnless(0), span));
        }
        let start = self.label();
        self.lock_numbers.push(0);
        self.nodes(&command.first.body);
        self.lock_numbers.pop();
        self.land(skips);
        self.chunk.locks[index].start = start;
        self.chunk.locks[index].end = self.label();
        self.context.line_used = true;
    }

    /// `2.1` is the first lock inside the second, so opening one lock renumbers no other.
    fn next_lock_id(&mut self) -> EcoString {
        match self.lock_numbers.last_mut() {
            Some(number) => *number += 1,
            None => self.lock_numbers.push(1),
        }
        self.lock_numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(".").into()
    }

    fn answers(&mut self, key: &Expression) -> Vec<EcoString> {
        let written: Vec<&Expression> = match &key.value {
            ExpressionKind::Array(items) => items.iter().map(|item| &item.value).collect(),
            _ => vec![key],
        };
        let answer = |it: &&Expression| {
            Some(fold_answer(&it.literal()?.to_text().ok()?)).filter(|it| !it.is_empty())
        };
        let answers: Option<Vec<_>> = written.iter().map(answer).collect();
        answers.filter(|it| (1..=Lock::MOST_ANSWERS).contains(&it.len())).map(with_other_spellings).unwrap_or_else(|| {
            let hint =
                "Write them out, as in `key=[\"echo\", \"an echo\"]`; packing encrypts with them.";
            let message = "a lock needs from 1 to 100 answers, none of them empty";
            self.report(Code::BadValue, key.span, message, hint);
            Vec::new()
        })
    }

    /// The condition may be in quotes. Gives the jump that is taken unless it holds.
    fn lock_condition(&mut self, condition: &Expression) -> Offset {
        let Spanned { span, .. } = *condition;
        match condition.literal().and_then(Value::as_str) {
            Some(_) => match parse_expression(
                self.text.slice(span.range()),
                span,
                &mut self.padding,
                self.notation,
            ) {
                Ok(parsed) => self.expression(&parsed),
                Err(mistake) => {
                    self.chunk.diagnostics.push(*mistake);
                    self.emit(Op::Push(Value::Undefined), span);
                }
            },
            None => self.expression(condition),
        }
        self.emit(Op::JumpUnless(0), span)
    }

    /// Reports locks that compiled to nothing. Packing would miss them, and ship their text
    /// unencrypted.
    pub(super) fn report_lost_locks(&mut self, tags: &[Span]) {
        let mistakes = self.chunk.diagnostics.iter().filter(|it| it.code == Code::Syntax);
        let mistakes = BTreeSet::from_iter(mistakes.map(|it| it.span.start));
        for tag in tags {
            let is_lost = self.chunk.locks.binary_search_by_key(tag, |lock| lock.tag).is_err();
            if is_lost && mistakes.range(tag.start..tag.end).next().is_none() {
                let message = "this lock is in text that is never read";
                self.report(Code::Misplaced, *tag, message, "Move it or remove it.");
            }
        }
    }
}

/// Adds each answer as other keyboards type it: with either apostrophe, or with wide digits.
fn with_other_spellings(mut answers: Vec<EcoString>) -> Vec<EcoString> {
    let widen =
        |c: char| c.to_digit(10).and_then(|it| char::from_u32('０' as u32 + it)).unwrap_or(c);
    for answer in answers.clone() {
        for other in [
            answer.replace("’", "'"),
            answer.replace("'", "’"),
            answer.chars().map(widen).collect(),
        ] {
            if !answers.contains(&other) && answers.len() < Lock::MOST_ANSWERS {
                answers.push(other);
            }
        }
    }
    answers
}
