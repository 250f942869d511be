//! What rules blocks need of the machine: entities, and reactions that wait for the block's end.

use ecow::eco_format;

use super::Done;
use super::events::details_of;
use crate::program::{Name, Value};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::variables::keys;
use crate::source::Code;

impl Machine<'_> {
    /// An entity is its name, so its members are variables.
    pub(super) fn member(&self, it: &Arguments) -> Value {
        let path = it.get("path").as_str().unwrap_or_default();
        match it.get("of") {
            Value::Str(entity) => self.lookup(&format!("{entity}.{path}")).into(),
            whole => self.follow(whole.clone(), path).into(),
        }
    }

    pub(super) fn set_member(&mut self, it: &Arguments) -> Done {
        let (path, value) = (it.text("path")?, it.get("value"));
        match it.get("of") {
            Value::Str(entity) => self.assign(&eco_format!("{entity}.{path}"), &[], value.clone()),
            whole if self.set_in_object(whole.clone(), &Vec::from_iter(keys(&path)), value) => {}
            other => {
                let message = format!("`{path}` cannot be set on {}", other.kind());
                let hint = "An entity is its name in quotes, such as \"bo\".";
                return Err(RuntimeError::new(Code::BadValue, message, hint));
            }
        }
        Ok(())
    }

    pub(super) fn queue_reaction(&mut self, it: &Arguments) -> Done {
        let event: Name = it.site.written_name("event").unwrap_or_default();
        self.state.frame.reactions.push((event, details_of(it)?));
        Ok(())
    }

    pub(super) fn run_reactions(&mut self) {
        for (event, details) in std::mem::take(&mut self.state.frame.reactions) {
            self.trigger(&event, details);
        }
    }
}
