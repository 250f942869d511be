//! The attributes `once` and `repeat`, which any command may have.

use super::Compiler;
use super::attributes::Attributes;
use crate::lang::rea::syntax::Expression;
use crate::program::{MarkKind, Offset, Op};
use crate::source::Span;

/// Whether a command runs again when it is met again.
#[derive(Clone, Copy, Default)]
pub enum Repetition<'t> {
    #[default]
    Always,
    Never,
    /// Not if the truth of this expression is the given one.
    Unless(&'t Expression, bool),
}

impl<'t> Repetition<'t> {
    pub fn of(attributes: &mut Attributes<'t>) -> Self {
        let mut found = Self::Always;
        for (name, stops) in [("once", true), ("repeat", false)] {
            found = match attributes.computed(name) {
                Some(value) => found.or(Self::Unless(value, stops)),
                None if attributes.flag(name) == Some(stops) => Self::Never,
                None => found,
            };
        }
        found
    }

    /// The stricter of the two.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Always, _) | (_, Self::Never) => other,
            _ => self,
        }
    }
}

impl Compiler<'_> {
    /// Emits the jump that is taken on the passes that `repetition` rules out. Saves find its
    /// counter again by the text at `identity`.
    pub(super) fn skip_repeats(
        &mut self,
        repetition: Repetition,
        identity: Span,
        span: Span,
    ) -> Option<Offset> {
        if matches!(repetition, Repetition::Always) {
            return None;
        }
        let mark = self.mark(MarkKind::Counter, identity);
        self.emit(Op::Tally { mark }, span);
        Some(self.skip_if_counted(repetition, span))
    }

    /// The same, with the count of earlier passes on the stack.
    pub(super) fn skip_if_counted(&mut self, repetition: Repetition, span: Span) -> Offset {
        let Repetition::Unless(condition, truth) = repetition else {
            return self.emit(Op::JumpIf(0), span);
        };
        let is_first = self.emit(Op::JumpUnless(0), span);
        self.expression(condition);
        let skip = self.emit(Op::jump_when(truth), condition.span);
        self.land([is_first]);
        skip
    }
}
