//! Expressions, and calls of functions and built-in commands.

use super::Compiler;
use super::builtin::Operand;
use crate::lang::rea::syntax::{Argument, Expression, ExpressionKind, Operator};
use crate::program::{BinaryOp, Builtin, CallSite, Command, Name, Need, Op, SiteArgument};
use crate::source::{Span, Spanned};

/// Parameters that take a name, quoted or bare.
const NAMES: [&str; 9] =
    ["anchor", "name", "id", "card", "coin", "event", "action", "escape_to", "sensor"];

pub type Operation = (Spanned<Operator>, Expression);

/// What an expression's value is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueUse {
    Anywhere,
    /// To print or calculate with, so that an unset variable is a mistake.
    Needed,
    /// It is alone on its line.
    Alone,
    /// To go through, to index or to count.
    List,
}

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) {
        self.expression_at(expression, ValueUse::Anywhere);
    }

    pub(super) fn expression_at(&mut self, expression: &Expression, place: ValueUse) {
        let &Expression { ref value, span } = expression;
        match value {
            ExpressionKind::Literal(value) => _ = self.emit(Op::Push(value.clone()), span),
            ExpressionKind::Variable(name)
                if name == "checkpoint.saved_at"
                    && let Some(own) = self.context.restoring.clone() =>
            {
                self.builtin(Command::SavedAt, vec![("name", Operand::Value(own))], span);
            }
            ExpressionKind::Variable(name) => {
                let is_needed = matches!(place, ValueUse::Needed | ValueUse::Alone);
                let need = if is_needed { Need::Value } else { Need::Maybe };
                self.load(name, need, span);
            }
            ExpressionKind::Array(items) => {
                items.iter().for_each(|item| self.expression(&item.value));
                self.emit(Op::Array(items.iter().map(name_of).collect()), span);
            }
            ExpressionKind::Call { function, arguments } => {
                self.call(function, arguments, place, span)
            }
            ExpressionKind::Index { whole, keys } => {
                self.expression_at(whole, ValueUse::List);
                for key in keys {
                    self.expression(key);
                    self.emit(Op::Index, key.span);
                }
            }
            ExpressionKind::Negate(operand) => {
                self.expression_at(operand, ValueUse::Needed);
                self.emit(Op::Negate, span);
            }
            ExpressionKind::Not(operand) => {
                self.context.is_negated ^= true;
                self.expression(operand);
                self.context.is_negated ^= true;
                self.emit(Op::Not, span);
            }
            ExpressionKind::Chain { first, rest } => self.chain(first, rest),
            ExpressionKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                self.expression(condition);
                let to_otherwise = self.emit(Op::JumpUnless(0), span);
                self.expression(then);
                let to_end = self.emit(Op::Jump(0), span);
                self.land([to_otherwise]);
                self.expression(otherwise);
                self.land([to_end]);
            }
        }
    }

    fn chain(&mut self, first: &Expression, rest: &[Operation]) {
        self.check_chain(first, rest);
        let is_binary = |it: &&Operation| matches!(it.0.value, Operator::Binary(_));
        let (compared, logical) = rest.split_at(rest.iter().take_while(is_binary).count());
        let unknown = self.jumps_if_unknown(first, compared);
        match compared {
            [next, further @ ..] if self.role_test(first, next) => {
                self.operations(first.span, further)
            }
            _ => {
                let operator = rest.first().map(|(operator, _)| operator.value);
                self.expression_at(first, operator.map_or(ValueUse::Anywhere, operand_place));
                self.operations(first.span, compared);
            }
        }
        if !unknown.is_empty() {
            let known = self.emit(Op::Jump(0), first.span);
            self.land(unknown);
            // So that it does not help the condition to hold, whatever `not`s stand around it.
            self.emit(Op::Push(self.context.is_negated.into()), first.span);
            self.land([known]);
        }
        self.operations(first.span, logical);
    }

    /// The value to store in `target`. In `x = x + n` an unset `x` counts as 0.
    pub(super) fn assigned_value(&mut self, target: &Name, value: &Expression) {
        if let ExpressionKind::Chain { first, rest } = &value.value
            && first.variable() == Some(target)
            && let [(operator, step), further @ ..] = &rest[..]
            && let Operator::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract)) = operator.value
        {
            self.expression(first);
            self.expression_at(step, ValueUse::Needed);
            let update = if op == BinaryOp::Add { BinaryOp::Increase } else { BinaryOp::Decrease };
            self.emit(Op::Binary(update), first.span.to(step.span));
            return self.operations(first.span, further);
        }
        self.expression(value);
    }

    fn operations(&mut self, first: Span, rest: &[Operation]) {
        for (operator, operand) in rest {
            let span = first.to(operand.span);
            if let Operator::Binary(op) = operator.value {
                self.expression_at(operand, operand_place(operator.value));
                self.emit(Op::Binary(op), span);
                continue;
            }
            let decisive = operator.value == Operator::Or;
            let decided = self.emit(Op::jump_when(decisive), span);
            self.expression(operand);
            self.emit(Op::Not, span);
            self.emit(Op::Not, span);
            let to_end = self.emit(Op::Jump(0), span);
            self.land([decided]);
            self.emit(Op::Push(decisive.into()), span);
            self.land([to_end]);
        }
    }

    pub(super) fn load(&mut self, name: &Name, need: Need, span: Span) {
        self.emit(Op::Load { name: name.clone(), need }, span);
    }

    fn call(
        &mut self,
        function: &Spanned<Name>,
        arguments: &[Argument],
        place: ValueUse,
        span: Span,
    ) {
        let thread = function.value.strip_suffix(".reached");
        let builtin = match function.value.as_str() {
            "world.has" | "device.has" => Some(Builtin::Has),
            // It is a count, except where only a list of those readers would make sense.
            "group.readers_in_role" | "readers_in_role" if place == ValueUse::List => {
                Some(Builtin::ReadersInRole)
            }
            "group.readers_in_role" => Some(Builtin::CountInRole),
            _ if thread.is_some() => Some(Builtin::Reached),
            name => Builtin::function(name),
        };
        let (name, alone) = (Some(function.value.clone()), place == ValueUse::Alone);
        let mut site = CallSite { function: name, builtin, arguments: Vec::new(), alone };
        if let Some(thread) = thread {
            self.argument(&mut site, None, &Expression::of_value(thread, function.span));
        }
        for argument in arguments {
            let formats = matches!(builtin, Some(Builtin::Format | Builtin::FormatNumber));
            let is_flag = formats && argument.value.variable().is_some_and(|it| it == "grouping");
            let flag = argument.as_flag().filter(|_| is_flag);
            let argument = flag.as_ref().unwrap_or(argument);
            let name = name_of(argument).map(|name| match name.as_str() {
                "minimumFractionDigits" if formats => "min_fraction".into(),
                "maximumFractionDigits" if formats => "max_fraction".into(),
                _ => name,
            });
            self.argument(&mut site, name, &argument.value);
        }
        self.emit_call(Op::Call(Box::new(site)), span);
    }

    pub(super) fn argument(&mut self, site: &mut CallSite, name: Option<Name>, value: &Expression) {
        let by_position = || site.builtin?.parameters().nth(site.arguments.len());
        let takes_names = site.builtin.is_some_and(|it| it != Builtin::Select);
        let parameter = name.as_deref().or_else(by_position).filter(|_| takes_names);
        match value.variable() {
            Some(word) if parameter == Some("variable") => {
                _ = self.emit(Op::Push(word.clone().into()), value.span)
            }
            Some(word) if parameter.is_some_and(|it| NAMES.contains(&it)) => {
                self.load(word, Need::Name, value.span)
            }
            _ if parameter == Some("array") || site.builtin == Some(Builtin::Length) => {
                self.expression_at(value, ValueUse::List)
            }
            _ => self.expression(value),
        }
        let (literal, variable) = (value.literal().cloned(), value.variable().cloned());
        site.arguments.push(SiteArgument { name, span: value.span, literal, variable });
    }

    /// A lone reader may hold every role, so `group.role = "x"` asks whether they hold that one.
    fn role_test(&mut self, first: &Expression, (operator, second): &Operation) -> bool {
        let Operator::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual)) = operator.value else {
            return false;
        };
        let is_role = |side: &Expression| side.variable().is_some_and(|name| name == "group.role");
        let role = match (is_role(first), is_role(second)) {
            (true, _) => second,
            (_, true) => first,
            _ => return false,
        };
        self.builtin(Command::HasRole, vec![("role", Operand::Expression(role))], operator.span);
        if op == BinaryOp::NotEqual {
            self.emit(Op::Not, operator.span);
        }
        true
    }
}

fn name_of(argument: &Argument) -> Option<Name> {
    argument.name.as_ref().map(|name| name.value.clone())
}

fn operand_place(operator: Operator) -> ValueUse {
    use BinaryOp::{Add, Divide, Multiply, Remainder, Subtract};
    match operator {
        Operator::Binary(Add | Subtract | Multiply | Divide | Remainder) => ValueUse::Needed,
        _ => ValueUse::Anywhere,
    }
}
