//! The instructions of class modules. A story's call is one frame, however deep the module goes.

mod fast_path;
mod library;
mod objects;
mod output;
mod variables;

use serde::{Deserialize, Serialize};

use super::error::RuntimeError;
use super::machine::Machine;
use super::state::FrameKind;
use crate::program::module::{Callee, Miscalculation, ModuleOp, Type};
use crate::program::{Address, Array, Offset, Value};
use crate::source::{Code, limits};

type Outcome<T = Value> = Result<T, RuntimeError>;

/// A routine that is under way.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Activation {
    /// Where its caller goes on.
    section: u32,
    offset: Offset,
    /// Where its locals start on the stack.
    base: usize,
}

impl From<Miscalculation> for RuntimeError {
    fn from(cause: Miscalculation) -> Self {
        match cause {
            Miscalculation::TooLarge(limit) => limit.into(),
            cause => fault(cause.to_string(), "Check the values first."),
        }
    }
}

fn fault(message: impl Into<String>, hint: &str) -> RuntimeError {
    RuntimeError::new(Code::ModuleFault, message, hint)
}

fn too_deep() -> RuntimeError {
    let message = "this passes the limit of 1,000 calls inside one another";
    RuntimeError::new(Code::Limit, message, "Look for a function that keeps calling itself.")
}

impl Machine<'_> {
    /// A fault ends the story's whole call, whose value is then `undefined`.
    pub(super) fn run_module_op(&mut self, op: &ModuleOp) {
        if let Err(error) = self.try_module_op(op) {
            self.raise(|_| error);
            match self.state.frame.kind {
                FrameKind::Function { .. } => self.return_value(Value::Undefined),
                _ => self.end_story(),
            }
        }
    }

    fn try_module_op(&mut self, op: &ModuleOp) -> Outcome<()> {
        use ModuleOp::*;
        let result = match op {
            Reserve(_)
            | Local(_)
            | SetLocal(_)
            | Calculate(_)
            | CalculateWith(..)
            | Call { .. }
            | Return => {
                self.state.frame.at.offset -= 1;
                return self.run_fast_path();
            }
            CallNamed(callee) => {
                let entry = self.program.catalog.routines.get(&callee.name);
                return self.activate(entry.copied(), callee);
            }
            Invoke(callee) => return self.invoke(callee),
            Admit(types) => return self.admit_arguments(types),
            Assign(target, indices) => return self.assign_in_module(target, usize::from(*indices)),
            Global(global) => {
                self.global(global).cloned().map_or_else(|| self.zero(&global.kind), Ok)?
            }
            IsSet(global) => self.global(global).is_some().into(),
            Field(name) => {
                let object = self.pop();
                self.read_field(&object, name)?
            }
            Item => {
                let (index, whole) = (self.pop(), self.pop());
                self.item_of(&whole, &index)?
            }
            Gather(count) => Array::from_items(self.pop_many(*count as usize))?.into(),
            Zero(kind) => self.zero(kind)?,
            Convert(kind) => {
                let value = self.pop();
                self.convert(value, kind)?
            }
            New(class) => self.new_object(class)?,
            Library(routine, count) => {
                let arguments = self.pop_many(*count as usize);
                self.call_routine(*routine, &arguments)?
            }
            Fail(reason) => return Err(fault(format!("this function {reason}"), "Mend it first.")),
        };
        self.push(result);
        Ok(())
    }

    fn activate(&mut self, entry: Option<Address>, callee: &Callee) -> Outcome<()> {
        let missing =
            || fault(format!("there is no `{}`", callee.name), "Check what was imported.");
        let (entry, state) = (entry.ok_or_else(missing)?, &mut *self.state);
        if state.callers.len() + state.frame.activations.len() > limits::CALL_DEPTH {
            return Err(too_deep());
        }
        let Address { section, offset } = std::mem::replace(&mut state.frame.at, entry);
        let base = state.stack.len().saturating_sub(callee.arguments as usize);
        state.frame.activations.push(Activation { section, offset, base });
        Ok(())
    }

    fn invoke(&mut self, callee: &Callee) -> Outcome<()> {
        let stack = &self.state.stack;
        let object = stack.get(stack.len().wrapping_sub(callee.arguments as usize));
        let class = self.class_of(object.unwrap_or(&Value::Undefined), &callee.name)?;
        let method = self.program.method(class, &callee.name);
        self.activate(method.map(|(section, it)| Address { section, offset: it.entry }), callee)
    }

    /// Converts a story's arguments. A wrong one is reported at the story's call.
    fn admit_arguments(&mut self, types: &[Type]) -> Outcome<()> {
        let arguments = std::mem::take(&mut self.state.frame.locals);
        for ((name, value), kind) in arguments.into_iter().zip(types) {
            match self.convert(value, kind) {
                Ok(value) => self.push(value),
                Err(error) => {
                    self.return_value(Value::Undefined);
                    let message = format!("for `{name}`, {}", error.message);
                    self.raise(|_| RuntimeError { message, ..error });
                    break;
                }
            }
        }
        Ok(())
    }

    /// Counts a value that has just been made against the limit on memory.
    fn account_for(&mut self, bytes: usize) -> Outcome<()> {
        self.state.budget.charge_bytes(bytes);
        self.has_room_after(bytes).then_some(()).ok_or(crate::program::TooLarge::Variables.into())
    }
}
