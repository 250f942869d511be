//! The built-ins for languages, dates and places.

use super::{Arguments, Outcome};
use crate::program::{Builtin, Value};
use crate::runtime::fault::Complaint;
use crate::runtime::machine::Machine;

/// What would go wrong with a value that is written out for `parameter`.
pub fn check_literal(_parameter: &str, _value: &Value) -> Result<(), Complaint> {
    Ok(())
}

impl Machine<'_> {
    pub(super) fn call_library(&mut self, _builtin: Builtin, _arguments: &Arguments) -> Outcome {
        Ok(Value::Undefined)
    }
}
