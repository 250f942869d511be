//! Work done off the interface thread. The window is repainted when it is finished.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread::{Builder, JoinHandle};

use egui::Context;

/// Enough for the most deeply nested story or save that the limits allow.
const STACK_BYTES: usize = 32 * 1024 * 1024;

const NO_ROOM: &str = "the computer has no room for more work; close other programs";

/// The error is a message for the user.
pub type Outcome<T> = Result<T, String>;

/// If no thread can be had, `body` is dropped, which closes any channels it holds.
pub fn spawn(name: &str, body: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(body).ok()
}

/// Keeps a fault in the program from taking a worker, and so unsaved text, with it.
pub fn guarded<T>(job: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(job))
        .unwrap_or_else(|_| Err("that failed because of a fault in Rea Studio".into()))
}

type Job = Box<dyn FnOnce() + Send>;

/// A result to come. Dropping it does not stop the work.
pub struct Task<T>(Receiver<Outcome<T>>);

impl<T: Send + 'static> Task<T> {
    /// Runs `job` on a thread of its own.
    pub fn spawn(ctx: &Context, job: impl FnOnce() -> Outcome<T> + Send + 'static) -> Self {
        let (task, job) = Self::pair(ctx, job);
        spawn("task", job);
        task
    }

    fn pair(ctx: &Context, job: impl FnOnce() -> Outcome<T> + Send + 'static) -> (Self, Job) {
        let ((sender, receiver), ctx) = (channel(), ctx.clone());
        let job = move || {
            _ = sender.send(guarded(job));
            ctx.request_repaint();
        };
        (Self(receiver), Box::new(job))
    }

    /// For another task, never for the interface thread.
    pub fn wait(self) -> Outcome<T> {
        self.0.recv().unwrap_or_else(|_| Err(NO_ROOM.into()))
    }

    pub fn poll(&self) -> Option<Outcome<T>> {
        match self.0.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(NO_ROOM.into())),
        }
    }
}

/// Empties `slot` once its task has finished, and returns what came of it.
pub fn finished<T: Send + 'static>(slot: &mut Option<Task<T>>) -> Option<Outcome<T>> {
    let outcome = slot.as_ref()?.poll()?;
    *slot = None;
    Some(outcome)
}

/// Runs jobs one at a time, in order. Dropping it waits for them all.
pub struct Queue {
    ctx: Context,
    worker: Option<(Sender<Job>, JoinHandle<()>)>,
}

impl Queue {
    pub fn new(ctx: &Context) -> Self {
        let (sender, jobs) = channel::<Job>();
        let thread = spawn("queue", move || jobs.into_iter().for_each(|job| job()));
        Self { ctx: ctx.clone(), worker: thread.map(|thread| (sender, thread)) }
    }

    pub fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> Outcome<T> + Send + 'static,
    ) -> Task<T> {
        let (task, job) = Task::pair(&self.ctx, job);
        if let Some((sender, _)) = &self.worker {
            _ = sender.send(job);
        }
        task
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.worker.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_queue_keeps_order_outlives_a_panic_and_finishes_when_dropped() {
        let (queue, (sender, done)) = (Queue::new(&Context::default()), channel());
        let broken = queue.run::<()>(|| panic!("on purpose"));
        for number in 0..50 {
            let sender = sender.clone();
            queue.run(move || Ok(sender.send(number)));
        }
        drop(queue);
        assert!(done.try_iter().eq(0..50));
        assert!(broken.poll().unwrap().is_err());
    }
}
