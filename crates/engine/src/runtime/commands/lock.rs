//! Asking for a lock's answer. Decrypting is the host's business: see `Reading::open_lock`.

use super::Done;
use super::input::{Input, InputKind};
use crate::program::{Lock, Name, fold_answer};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::state::Prompt;
use crate::source::Code;

impl<'a> Machine<'a> {
    fn lock(&self, it: &Arguments) -> Option<&'a Lock> {
        let index = usize::try_from(it.get("index").as_i64()?).ok()?;
        self.program.section(self.state.frame.at).chunk.locks.get(index)
    }

    fn is_open(&self, section: u32, lock: &Lock) -> bool {
        self.state.has_opened(self.program, section, lock)
    }

    pub(super) fn lock_is_open(&self, it: &Arguments) -> bool {
        self.lock(it).is_some_and(|lock| self.is_open(self.state.frame.at.section, lock))
    }

    /// Asks for the answer. Pushes `true` instead if the lock is open or has been skipped.
    pub(super) fn ask_lock(&mut self, it: &Arguments) -> Done {
        let (section, tried) = (self.state.frame.at.section, self.state.frame.lock_answer.take());
        let Some(lock) = self.lock(it) else {
            self.push(true);
            return Ok(());
        };
        let name = self.program.lock_name(section, lock);
        let folded = tried.as_deref().map(fold_answer);
        if let Some(answer) = folded.filter(|answer| lock.answers.contains(answer)) {
            self.state.permissions.answers.insert(name.clone(), answer);
        }
        let settled =
            self.is_open(section, lock) || tried.as_ref().is_some_and(|answer| answer.is_empty());
        self.push(settled);
        if !settled {
            let kind = InputKind::Lock { name, after_wrong_answer: tried.is_some() };
            let input = Input { kind, placeholder: it.text("placeholder")?, variable: None };
            self.state.frame.prompt = Some(Prompt::Input(Box::new(input)));
        }
        Ok(())
    }

    /// The locks that reading is inside, innermost first.
    pub(in crate::runtime) fn enclosing_locks(&self) -> impl Iterator<Item = Name> {
        self.state.frames().rev().flat_map(move |frame| {
            let at = frame.last_instruction();
            let around: Vec<_> = self.program.locks_around(at).collect();
            around.into_iter().rev().map(move |lock| self.program.lock_name(at.section, lock))
        })
    }
}

pub fn locked_away(name: &str) -> RuntimeError {
    let message = format!("`{name}` is inside a lock that is shut");
    RuntimeError::new(Code::MissingAnchor, message, "Lead the reader to the lock first.")
}
