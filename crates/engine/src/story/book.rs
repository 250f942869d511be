//! A story that is ready to be read: compiled, and able to open its locks and its saves.

use std::sync::{Arc, Mutex, PoisonError};

use super::locks::{Claim, Released, UnlockError, Vault};
use super::save::SaveFault;
use super::{Save, Story};
use crate::lang::{Build, Unreadable};
use crate::program::edition::Matching;
use crate::program::{Name, Program, fold_answer};
use crate::runtime::{Action, Reading, Refusal};

pub struct Book {
    /// Its files include those that have been unlocked.
    pub story: Story,
    vault: Arc<Vault>,
    /// With every lock that has been opened so far, in any reading.
    program: Mutex<Arc<Program>>,
}

impl Book {
    pub fn open(mut story: Story) -> Result<Self, Unreadable> {
        let vault = Arc::new(Vault::new(story.files.clone()));
        story.files = vault.clone();
        let program = story.compile()?;
        vault.check_conditional_locks(&program)?;
        Ok(Self { program: Mutex::new(program), story, vault })
    }

    /// A copy whose locks open independently of this book's. Call it only while none is open.
    pub fn fork(&self) -> Self {
        let vault = Arc::new(self.vault.fresh());
        let story = Story { files: vault.clone(), ..self.story.clone() };
        Self { story, vault, program: Mutex::new(self.program()) }
    }

    pub fn program(&self) -> Arc<Program> {
        self.program.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// What hosts have released of the story's hard locks.
    pub fn released(&self) -> &Released {
        &self.vault.released
    }

    fn sealed_name(&self, name: &Name) -> Option<Name> {
        self.program().locks().find(|(_, own, _)| own == name)?.2.sealed.clone()
    }

    /// Whether `reading` waits at a hard lock that cannot be tried without a host.
    pub fn needs_host(&self, reading: &Reading) -> bool {
        let sealed = reading.sealed_lock().and_then(|name| self.sealed_name(&name));
        sealed.is_some_and(|sealed| self.released().lacks(&sealed))
    }

    /// What to send a host for `answer`, if the lock called `name` is a hard one.
    pub fn claim(&self, name: &Name, answer: &str) -> Option<Claim> {
        self.released().claim(&self.sealed_name(name)?, &fold_answer(answer))
    }

    /// The program with the sealed lock called `name` open, if `answer` is right. Slow.
    pub fn unlock(&self, name: &Name, answer: &str) -> Result<Arc<Program>, UnlockError> {
        let before = self.program();
        let found = before.locks().find(|(_, own, _)| own == name);
        let (.., lock) = found.ok_or(UnlockError::WrongAnswer)?;
        let sealed = lock.sealed.as_ref().ok_or(UnlockError::WrongAnswer)?;
        self.vault.unlock(sealed, Some(&fold_answer(answer)))?;
        let build = Build { files: &*self.vault, previous: Some(&before), highlights: false };
        let after = if lock.is_shut { self.story.compile_with(build)? } else { before.clone() };
        self.vault.check_conditional_locks(&after)?;
        *self.program.lock().unwrap_or_else(PoisonError::into_inner) = after.clone();
        Ok(after)
    }

    /// `Reading::act`, with an answer to a sealed lock tried on the spot.
    pub fn act(&self, reading: &mut Reading, action: Action) -> Result<(), Refusal> {
        if let (Action::Answer(answer), Some(lock)) = (&action, reading.sealed_lock())
            && !answer.trim().is_empty()
        {
            match self.unlock(&lock, answer) {
                Ok(program) => return reading.open_lock(program, answer),
                Err(UnlockError::WrongAnswer) => {}
                Err(error) => return Err(Refusal::Other(error.to_string())),
            }
        }
        reading.act(action)
    }

    /// Opens the locks that `answers` fit, outer ones first, and adds their names to `opened`.
    fn unlock_each(&self, opened: &mut Vec<Name>, answers: impl Fn(&Name) -> Vec<Name>) {
        let mut tried = opened.clone();
        loop {
            let program = self.program();
            let mut sealed = program.locks().filter(|(.., lock)| lock.sealed.is_some());
            let Some((_, name, _)) = sealed.find(|(_, name, _)| !tried.contains(name)) else {
                return;
            };
            if answers(&name).iter().any(|answer| self.unlock(&name, answer).is_ok()) {
                opened.push(name.clone());
            }
            tried.push(name);
        }
    }

    /// Tries each answer on the lock that it is listed with. A lock's name changes with its scene's
    /// and with the locks above it, so those that open nothing are then tried on the other locks.
    /// Gives the names of the locks that have opened.
    fn unlock_all(&self, answers: &[(Name, Name)]) -> Vec<Name> {
        let those = |test: &dyn Fn(&Name) -> bool| {
            Vec::from_iter(answers.iter().filter(|it| test(&it.0)).map(|it| it.1.clone()))
        };
        let mut opened = Vec::new();
        self.unlock_each(&mut opened, |lock| those(&|name| name == lock));
        let strays = those(&|name| !opened.contains(name));
        self.unlock_each(&mut opened, |_| strays.clone());
        opened
    }

    /// This edition as it is once every lock is open that an answer in `source` fits. Its hard
    /// locks open only if `Released::hold` has been given them. Slow.
    pub fn unlocked_by(&self, source: &Program) -> Arc<Program> {
        let answers = source.locks().flat_map(|(_, name, lock)| {
            lock.answers.iter().map(move |answer| (name.clone(), answer.clone()))
        });
        self.unlock_all(&Vec::from_iter(answers));
        self.program()
    }

    /// The reading in `save`, with the locks open that were open then. Slow if there are any.
    pub fn resume(&self, save: &Save) -> Result<Reading, SaveFault> {
        let answers = save.answers().map(|(lock, answer)| (lock.clone(), answer.clone()));
        let opened = self.unlock_all(&Vec::from_iter(answers));
        let program = self.program();
        let sealed = program.locks().filter(|(.., lock)| lock.sealed.is_some());
        let shut =
            Vec::from_iter(sealed.map(|(_, name, _)| name).filter(|it| !opened.contains(it)));
        save.resume_with(program, Matching::BySurroundings, &shut)
    }
}
