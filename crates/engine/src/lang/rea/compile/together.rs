//! The commands for reading together. Alone, a reader wins every vote, race and claim.

use super::attributes::{Attributes, written_name};
use super::builtin::{Operand, Operands};
use super::{Compiler, MenuRule};
use crate::lang::rea::syntax::{Command, Expression, ExpressionKind, Keyword, Operator};
use crate::program::{BinaryOp, Command as BuiltinCommand, Offset, Op, Value};
use crate::source::{Code, Slice, Span};

/// A `{vote}` or `{race}`, for the group of options inside it.
pub struct Poll {
    pub builtin: BuiltinCommand,
    timeout: Option<Expression>,
    span: Span,
}

/// Those of `names` that are written, as operands.
fn given<'t>(attributes: &mut Attributes<'t>, names: &[&'static str]) -> Operands<'t> {
    let operand = |name: &&'static str| Some((*name, Operand::Expression(attributes.named(name)?)));
    names.iter().filter_map(operand).collect()
}

/// What follows the `=` in `readers=…`.
pub fn awaited_readers(condition: &Expression) -> Option<&Expression> {
    let ExpressionKind::Chain { first, rest } = &condition.value else { return None };
    let [(operator, count)] = &rest[..] else { return None };
    let is_equal = matches!(operator.value, Operator::Binary(BinaryOp::Equal));
    (is_equal && first.variable().is_some_and(|word| word == "readers")).then_some(count)
}

impl Compiler<'_> {
    pub(super) fn poll(&mut self, command: &Command, attributes: &mut Attributes) {
        let is_vote = command.keyword() == Keyword::Vote;
        let builtin = if is_vote { BuiltinCommand::Vote } else { BuiltinCommand::Race };
        let (timeout, span) = (attributes.named("timeout").cloned(), attributes.tag.span);
        let (outer, menus) = (std::mem::take(&mut self.context.losses), self.context.polls);
        self.ruled(MenuRule::Poll(Poll { builtin, timeout, span }), command);
        if self.context.polls == menus {
            let message = format!("this `{}` has no options", builtin.name());
            self.report(Code::BadArgument, span, message, "Put a group of options inside it.");
        }
        let losses = std::mem::replace(&mut self.context.losses, outer);
        self.otherwise(command, losses);
    }

    /// Emits the code that runs before the poll's options are offered.
    pub(super) fn open_poll(&mut self, poll: &Poll) {
        self.context.polls += 1;
        let timeout = poll.timeout.iter().map(|it| ("timeout", Operand::Expression(it)));
        self.builtin(poll.builtin, timeout.collect(), poll.span);
    }

    /// Emits the code that runs when none of the poll's options is taken.
    pub(super) fn close_poll(&mut self, poll: &Poll) {
        if poll.builtin == BuiltinCommand::Race {
            self.builtin(BuiltinCommand::LostRace, Vec::new(), poll.span);
            let loss = self.emit(Op::JumpIf(0), poll.span);
            self.context.losses.push(loss);
        }
    }

    /// Compiles the `{else}` clauses, which the jumps in `losses` lead to.
    fn otherwise(&mut self, command: &Command, losses: Vec<Offset>) {
        let done = self.emit(Op::Jump(0), command.first.tag.span);
        self.land(losses);
        self.for_groups(|it| {
            let test = |it: &mut Self, _, clause| it.clause_test(1, clause);
            it.branches(command.rest.iter(), test, |it, _, clause| it.nodes(&clause.body));
        });
        self.land([done]);
    }

    pub(super) fn for_groups(&mut self, inside: impl FnOnce(&mut Self)) {
        let start = self.label();
        inside(self);
        let end = self.label();
        self.chunk.for_groups.push(start..end);
    }

    fn only_together(&mut self, span: Span, inside: impl FnOnce(&mut Self)) {
        self.builtin(BuiltinCommand::InGroup, Vec::new(), span);
        let alone = self.emit(Op::JumpUnless(0), span);
        self.for_groups(inside);
        self.land([alone]);
    }

    pub(super) fn exclusive(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let written = attributes.named("action").or_else(|| attributes.positional());
        // A block without a name is identified by a hash of its text.
        let words = command.first.body.iter().map(|node| self.text.slice(node.span.range()));
        let own = xxhash_rust::xxh3::xxh3_64(words.collect::<String>().as_bytes());
        let action = || match written {
            Some(action) => match action.variable().filter(|name| !name.contains('.')) {
                Some(word) => Operand::from(word),
                None => Operand::Expression(action),
            },
            None => Operand::Value(ecow::eco_format!("{own:x}").into()),
        };
        self.builtin(BuiltinCommand::Claim, vec![("action", action())], span);
        let loss = self.emit(Op::JumpUnless(0), span);
        self.body(command);
        self.builtin(BuiltinCommand::FinishClaim, vec![("action", action())], span);
        self.otherwise(command, vec![loss]);
    }

    pub(super) fn tell(&mut self, command: &Command, attributes: &mut Attributes) {
        let (span, is_private) = (attributes.tag.span, command.keyword() == Keyword::Whisper);
        let to = if is_private { given(attributes, &["to"]) } else { Vec::new() };
        if is_private && to.is_empty() {
            let example = "{whisper to=\"scout\" begin}";
            self.report_missing(attributes.tag, "a role or a reader", example);
        }
        self.builtin(BuiltinCommand::Tell, to, span);
        let for_others = self.emit(Op::JumpUnless(0), span);
        self.body(command);
        self.land([for_others]);
    }

    pub(super) fn gather(
        &mut self,
        count: &Expression,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        let span = attributes.tag.span;
        let mut operands = given(attributes, &["timeout", "escape", "escape_to"]);
        if written_name(count).is_none_or(|word| word.value != "all") {
            operands.push(("readers", Operand::Expression(count)));
        }
        self.only_together(span, |it| {
            it.body(command);
            it.builtin(BuiltinCommand::GatherReaders, operands, span);
        });
    }

    pub(super) fn synchronize(&mut self, attributes: &mut Attributes) {
        let mut operands = given(attributes, &["auto", "interval"]);
        for word in ["out", "in", "auto"] {
            let set = attributes.flag(word).map(|set| (word, Operand::Value(Value::Bool(set))));
            operands.extend(set);
        }
        self.builtin(BuiltinCommand::Synchronize, operands, attributes.tag.span);
    }

    /// `{presence}` and `{react}`.
    pub(super) fn awareness(&mut self, command: &Command, attributes: &mut Attributes) {
        let (span, reacts) = (attributes.tag.span, command.keyword() == Keyword::React);
        let options = if reacts { given(attributes, &["options"]) } else { Vec::new() };
        if reacts && options.is_empty() {
            let example = "{react options=[\"Oh!\", \"Ha!\"]}";
            self.report_missing(attributes.tag, "its options", example);
        }
        // `show=` picks a style of display in other Rea players. It is accepted and ignored here.
        attributes.named("show");
        self.only_together(span, |it| {
            let builtin = if reacts { BuiltinCommand::React } else { BuiltinCommand::Presence };
            it.builtin(builtin, options, span);
            it.body(command);
        });
    }
}
