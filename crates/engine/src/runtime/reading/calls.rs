//! How a reading gets the replies to its external calls.

use std::sync::Arc;

use super::{Action, Audience, ReaderInput, Reading, Refusal};
use crate::program::Value;
use crate::runtime::fetch::Request;
use crate::runtime::machine::Progress;
use crate::runtime::state::Prompt;

impl Reading {
    /// The call that it waits for. Until `Action::Reply`, no other action fits.
    pub fn request(&self) -> Option<&Arc<Request>> {
        if let Prompt::Fetch(request) = self.prompt()? { Some(request) } else { None }
    }

    /// Whether it has a prompt that is not a call.
    pub fn awaits_reader(&self) -> bool {
        self.prompt().is_some() && self.request().is_none()
    }

    /// The story goes on as if it had never stopped, so its allowance of steps is not renewed.
    pub(super) fn reply(&mut self, reply: Value) -> Result<(), Refusal> {
        let request = self.request().ok_or(Refusal::NotNow)?.clone();
        self.note(Some(ReaderInput::Act(Action::Reply(reply.clone()))));
        self.settle(request, reply);
        Ok(())
    }

    /// Runs the machine, and answers a `fetch` itself unless the host is to make the call.
    pub(super) fn run_machine(&mut self, budget: u64) -> Progress {
        let progress = self.machine().run(budget);
        let Some(request) = self.request().cloned() else { return progress };
        let stand_in = self.world.stand_ins.get(&request.alias).cloned();
        if stand_in.is_none() && self.stops_at_calls {
            return progress;
        }
        self.settle(request, stand_in.into());
        Progress::Paused
    }

    fn settle(&mut self, request: Arc<Request>, reply: Value) {
        if self.audience == Audience::Explorer {
            self.replies = self.replies.since(self.state.choices.turns);
        }
        self.replies.remember(self.state.choices.turns, request, reply.clone());
        self.machine().take_reply(reply);
    }
}
