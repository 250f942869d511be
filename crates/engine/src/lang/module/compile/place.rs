//! Assignment. The target's object and indices are evaluated once, into temporary slots.

use super::Compiler;
use super::expression::Meaning;
use super::names::Symbol;
use crate::lang::module::syntax::{Assignment, Expression, ExpressionKind as Kind};
use crate::program::Op;
use crate::program::module::{ModuleOp, Routine, Target, Type};
use crate::source::Span;

struct AssignTarget {
    target: Target,
    /// The slots of a field's object, of the indices, and of a position in a text.
    object: Option<u32>,
    indices: Vec<u32>,
    character: Option<u32>,
    kind: Type,
}

impl Compiler {
    /// Leaves the value on the stack only if it `is_wanted`.
    pub(super) fn assign(&mut self, assignment: &Assignment, is_wanted: bool) -> Type {
        let Assignment { target, operator, value, gives_old_value } = assignment;
        let span = target.span.union(value.span);
        let Some(place) = self.place(target) else {
            self.expression(value);
            return Type::Unknown;
        };
        let result = is_wanted.then(|| self.new_slot());
        let keep = |it: &mut Self, now: bool| {
            if let Some(slot) = result.filter(|_| now) {
                it.chunk.emit(Op::Duplicate, span);
                it.emit_module_op(ModuleOp::SetLocal(slot), span);
            }
        };
        self.locals(place.object.iter().chain(&place.indices), span);
        if let Some(position) = &place.character {
            self.load_whole(&place, span);
            self.locals([position], span);
        }
        match operator {
            Some(operator) => {
                self.load_whole(&place, span);
                self.items(&place.character, span);
                keep(self, *gives_old_value);
                match self.calculate(*operator, place.kind.clone(), value, span) {
                    Type::Int(_) if place.kind == Type::Char => self.convert(&Type::Char, span),
                    found => self.coerce(&found, &place.kind, span),
                };
            }
            None if matches!((&place.target, &place.kind), (Target::Global(_), Type::Int(_)))
                && place.indices.is_empty() =>
            {
                match self.expression(value) {
                    found @ Type::Float { .. } => self.mismatch(&place.kind, &found, value.span),
                    found => self.coerce(&found, &place.kind, value.span),
                };
            }
            None => _ = self.value_for(value, &place.kind),
        }
        keep(self, !gives_old_value);
        if place.character.is_some() {
            self.emit_module_op(ModuleOp::Library(Routine::WithCharacter, 3), span);
        }
        let store = match (place.target, place.indices.len() as u8) {
            (Target::Local(slot), 0) => ModuleOp::SetLocal(slot),
            (target, indices) => ModuleOp::Assign(Box::new(target), indices),
        };
        self.emit_module_op(store, target.span);
        self.locals(&result, span);
        place.kind
    }

    fn locals<'a>(&mut self, slots: impl IntoIterator<Item = &'a u32>, span: Span) {
        slots.into_iter().for_each(|slot| _ = self.emit_module_op(ModuleOp::Local(*slot), span));
    }

    fn items<'a>(&mut self, indices: impl IntoIterator<Item = &'a u32>, span: Span) {
        for index in indices {
            self.emit_module_op(ModuleOp::Local(*index), span);
            self.emit_module_op(ModuleOp::Item, span);
        }
    }

    /// The place's value, or for a character the text that it is in.
    fn load_whole(&mut self, place: &AssignTarget, span: Span) {
        self.locals(&place.object, span);
        let load = match &place.target {
            Target::Local(slot) => ModuleOp::Local(*slot),
            Target::Global(global) => ModuleOp::Global(Box::new(global.clone())),
            Target::Field(name) => ModuleOp::Field(name.clone()),
        };
        self.emit_module_op(load, span);
        self.items(&place.indices, span);
    }

    /// Moves the last value into a slot.
    pub(super) fn pop_to_slot(&mut self, span: Span) -> u32 {
        let slot = self.new_slot();
        self.emit_module_op(ModuleOp::SetLocal(slot), span);
        slot
    }

    fn place(&mut self, written: &Expression) -> Option<AssignTarget> {
        let whole = |target, object, kind| {
            Some(AssignTarget { target, object, indices: Vec::new(), character: None, kind })
        };
        match (self.meaning(written), &written.value) {
            (Some(_), Kind::Name(name)) if name == "my" || name == "myself" => {}
            (Some(Meaning::Symbol(Symbol::Local(slot, kind))), _) => {
                return whole(Target::Local(slot), None, kind);
            }
            (Some(Meaning::Symbol(Symbol::Global(global))), _) => {
                return whole(Target::Global(global.clone()), None, global.kind);
            }
            (Some(Meaning::OwnField(kind)), Kind::Name(name)) => {
                return whole(Target::Field(name.clone()), Some(0), kind);
            }
            (None, Kind::Member(object, name)) => {
                let (class, slot) = (self.expression(object), self.pop_to_slot(object.span));
                let kind = self.field(&class, name);
                return whole(Target::Field(name.value.clone()), Some(slot), kind);
            }
            (None, Kind::Item(parts)) => {
                let mut place = self.place(&parts[0])?;
                self.index(&parts[1]);
                match (self.pop_to_slot(parts[1].span), &place.kind) {
                    (slot, Type::Str) => place.character = Some(slot),
                    (slot, _) => place.indices.push(slot),
                }
                place.kind = self.item(place.kind, parts[0].span);
                return Some(place);
            }
            (None, Kind::Name(_)) => {
                // Compiled only to report the unknown name.
                self.expression(written);
                return None;
            }
            _ => {}
        }
        let hint = "Only a variable, a field or an item can. To compare, write `==`.";
        self.type_error(written.span, "this cannot be given a value", hint);
        None
    }
}
