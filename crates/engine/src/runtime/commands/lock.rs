//! Asking for a lock's answer. Decrypting is the host's business: see `Reading::open_lock`.

use super::Done;
use super::input::{Input, InputKind};
use crate::program::{Anchor, Lock, Name, fold_answer};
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

    /// An answer is checked again whenever it can be, since an edition may have changed it.
    fn is_open(&self, section: u32, lock: &Lock) -> bool {
        let answer = self.state.permissions.answers.get(&self.program.lock_name(section, lock));
        answer.is_some_and(|answer| {
            if lock.sealed.is_some() { !lock.is_shut } else { lock.answers.contains(answer) }
        })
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

    /// Whether `anchor` is inside a shut lock. A package hides such anchors, so source does too.
    pub(in crate::runtime) fn is_locked_away(&self, anchor: &Anchor) -> bool {
        let mut locks = self.program.locks_around(anchor.at);
        locks.any(|lock| lock.asks() && !self.is_open(anchor.at.section, lock))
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
    let message = format!("`{name}` is inside a lock that has not been opened");
    RuntimeError::new(Code::MissingAnchor, message, "Lead the reader to the lock first.")
}
