use super::Compiler;
use crate::lang::module::syntax::{Expression, ExpressionKind, Operator};
use crate::program::module::{Calculation, ModuleOp, Type};
use crate::program::{Op, Value};
use crate::source::{Span, Spanned};

/// Longer texts are not folded, since a few constants could then fill the memory.
const LONGEST_FOLDED: usize = 1 << 12;

impl Compiler {
    pub(super) fn chain(
        &mut self,
        first: &Expression,
        rest: &[(Spanned<Operator>, Expression)],
    ) -> Type {
        let mut kind = self.expression(first);
        for (operator, operand) in rest {
            let span = first.span.to(operand.span);
            kind = match operator.value {
                Operator::Calculate(calculation) => {
                    self.calculate(calculation, kind, operand, span)
                }
                logic => {
                    self.require_truth(&kind, first.span);
                    self.logic(logic == Operator::Or, operand, span)
                }
            };
        }
        kind
    }

    /// `||` if `decisive` is true, else `&&`. The right side is skipped if the left is `decisive`.
    fn logic(&mut self, decisive: bool, right: &Expression, span: Span) -> Type {
        let by_left = self.chunk.emit(Op::jump_when(decisive), span);
        self.condition(right);
        let by_right = self.chunk.emit(Op::jump_when(decisive), span);
        self.push(!decisive, span);
        let done = self.chunk.emit(Op::Jump(0), span);
        self.land([by_left, by_right]);
        self.push(decisive, span);
        self.land([done]);
        Type::Bool
    }

    pub(super) fn negate(&mut self, operand: &Expression, span: Span) -> Type {
        let kind = self.expression(operand);
        let minus_one = Spanned::new(ExpressionKind::Literal(Value::Int(-1)), span);
        self.calculate(Calculation::Multiply, kind, &minus_one, span)
    }

    /// The left side, of type `left`, is on the stack.
    pub(super) fn calculate(
        &mut self,
        mut calculation: Calculation,
        mut left: Type,
        right: &Expression,
        span: Span,
    ) -> Type {
        use Calculation::*;
        let mut kind = self.expression(right);
        let compares =
            !matches!(calculation, Add | Subtract | Multiply | Divide | DivideWhole | Remainder);
        let both_text = left.is_text() && kind.is_text();
        let joins = calculation == Add && (both_text || left == Type::Str || kind == Type::Str);
        let stays_text = joins || (compares && both_text);
        if !stays_text {
            self.characters_as_numbers(&mut left, &mut kind, span);
        }
        let are_whole = matches!((&left, &kind), (Type::Int(_), Type::Int(_)));
        let are_numbers = left.is_number() && kind.is_number();
        let is_reference = |it: &Type| matches!(it, Type::Object(_) | Type::Nil);
        let can_be_equal =
            (is_reference(&left) && is_reference(&kind)) || (left == Type::Bool && kind == left);
        let result = match calculation {
            _ if left == Type::Unknown || kind == Type::Unknown => Type::Unknown,
            Add if joins && left.is_plain() && kind.is_plain() => {
                calculation = Join;
                Type::Str
            }
            Add | Subtract | Multiply | DivideWhole | Remainder if are_whole => Type::INT,
            Add | Subtract | Multiply | Divide if are_numbers => Type::FLOAT,
            Equal | NotEqual if can_be_equal => Type::Bool,
            _ if compares && (are_numbers || both_text) => Type::Bool,
            _ => {
                let hint = if are_numbers {
                    "`div` and `%` take whole numbers."
                } else {
                    "Check both sides."
                };
                let message = format!("this cannot be done with `{left}` and `{kind}`");
                return self.type_error(span, message, hint);
            }
        };
        self.emit_calculation(calculation, span);
        result
    }

    /// In arithmetic, a character is its number.
    fn characters_as_numbers(&mut self, left: &mut Type, right: &mut Type, span: Span) {
        if *right == Type::Char {
            *right = self.convert(&Type::INT, span);
        }
        if *left != Type::Char {
            return;
        }
        if let Some(both) = self.constants(2) {
            self.drop_last_ops(1);
            *left = self.convert(&Type::INT, span);
            return self.push(both[1].clone(), span);
        }
        let aside = self.pop_to_slot(span);
        *left = self.convert(&Type::INT, span);
        self.emit_module_op(ModuleOp::Local(aside), span);
    }

    fn emit_calculation(&mut self, calculation: Calculation, span: Span) {
        let small = self.constants(1).and_then(|right| match right[0] {
            Value::Int(right) => i32::try_from(right).ok(),
            _ => None,
        });
        if let Some(right) = small.filter(|_| self.constants(2).is_none()) {
            self.drop_last_ops(1);
            self.emit_module_op(ModuleOp::CalculateWith(calculation, right), span);
            return;
        }
        self.fold(Op::Module(ModuleOp::Calculate(calculation)), 2, span, |sides| {
            let is_short = sides.iter().all(|side| side.weight() < LONGEST_FOLDED);
            is_short.then(|| calculation.apply(&sides[0], &sides[1]).ok())?
        });
    }

    pub(super) fn conditional(&mut self, parts: &[Expression; 3], span: Span) -> Type {
        let [condition, then, otherwise] = parts;
        let skip = self.unless(condition);
        let first = self.expression(then);
        let done = self.chunk.emit(Op::Jump(0), span);
        self.land([skip]);
        let second = self.expression(otherwise);
        self.land([done]);
        let ancestors = match &first {
            Type::Object(key) => {
                Vec::from_iter(self.lineage(key).map(|(key, _)| Type::Object(key.clone())))
            }
            _ => vec![Type::INT],
        };
        let mut candidates = [first.clone(), second.clone()].into_iter().chain(ancestors);
        match candidates.find(|it| self.is_kind_of(&first, it) && self.is_kind_of(&second, it)) {
            Some(common) => common,
            None if first.is_number() && second.is_number() => self.convert(&Type::FLOAT, span),
            None => self.mismatch(&first, &second, otherwise.span),
        }
    }
}
