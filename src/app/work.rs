//! The one way to do work off the interface thread: a `Task`, on a thread of its own or in a
//! `Queue`. The window is repainted when it is finished.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use egui::Context;

/// Enough for the most deeply nested story or save that the limits allow.
const STACK_BYTES: usize = 32 * 1024 * 1024;

const NO_ROOM: &str = "the computer has no room for more work; close other programs";

/// The error is a message for the user.
pub type Outcome<T> = Result<T, String>;

/// For work that has no result. If the thread cannot be started, `body` is dropped, which closes
/// any channels it holds.
pub fn spawn(name: &str, body: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(body).ok()
}

/// Turns a panic into an error, so that a bug cannot kill a worker thread and lose unsaved text.
pub fn guarded<T>(job: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(job))
        .unwrap_or_else(|_| Err("that failed because of a fault in Rea Studio".into()))
}

/// Ignores poisoning, so that the data of a job that panicked stays usable.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

type Job = Box<dyn FnOnce() + Send>;

/// Tells a job whether its `Task` is still held.
pub struct Wanted(Receiver<()>);

impl Wanted {
    pub fn still(&self) -> bool {
        self.0.try_recv() == Err(TryRecvError::Empty)
    }

    /// Waits for `delay`, or until the task is dropped. Returns whether it is still wanted.
    pub fn after(&self, delay: Duration) -> bool {
        self.0.recv_timeout(delay) == Err(RecvTimeoutError::Timeout)
    }
}

/// The pending result of a job. Dropping it cancels only a job that checks its `Wanted`.
pub struct Task<T> {
    result: Receiver<Outcome<T>>,
    _wanted: Sender<()>,
}

impl<T: Send + 'static> Task<T> {
    /// Runs `job` on a thread of its own.
    pub fn spawn(ctx: &Context, job: impl FnOnce() -> Outcome<T> + Send + 'static) -> Self {
        Self::cancellable(ctx, |_| job())
    }

    pub fn cancellable(
        ctx: &Context,
        job: impl FnOnce(&Wanted) -> Outcome<T> + Send + 'static,
    ) -> Self {
        let (task, job) = Self::pair(ctx, job);
        spawn("task", job);
        task
    }

    fn pair(
        ctx: &Context,
        job: impl FnOnce(&Wanted) -> Outcome<T> + Send + 'static,
    ) -> (Self, Job) {
        let (sender, result) = channel();
        let (_wanted, wanted) = channel();
        let ctx = ctx.clone();
        let job = move || {
            _ = sender.send(guarded(|| job(&Wanted(wanted))));
            ctx.request_repaint();
        };
        (Self { result, _wanted }, Box::new(job))
    }

    /// Blocks, so call it from another task and never from the interface thread.
    pub fn wait(self) -> Outcome<T> {
        self.result.recv().unwrap_or_else(|_| Err(NO_ROOM.into()))
    }

    pub fn poll(&self) -> Option<Outcome<T>> {
        match self.result.try_recv() {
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

/// Like `finished`, for a job that returns `None` when it is cancelled.
pub fn completed<T: Send + 'static>(slot: &mut Option<Task<Option<T>>>) -> Option<Outcome<T>> {
    finished(slot)?.transpose()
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
        self.run_cancellable(|_| job())
    }

    /// Lets the queued jobs run on, without making `drop` wait for them.
    pub fn detach(&mut self) {
        self.worker = None;
    }

    pub fn run_cancellable<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Wanted) -> Outcome<T> + Send + 'static,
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
    fn a_dropped_task_stops_or_never_starts() {
        let (ctx, (sender, told)) = (Context::default(), channel());
        let task = |delay, sender: Sender<&'static str>| {
            Task::cancellable(&ctx, move |wanted| {
                if wanted.after(delay) {
                    sender.send("started").unwrap();
                    while wanted.still() {
                        std::thread::yield_now();
                    }
                    sender.send("stopped").unwrap();
                }
                Ok(())
            })
        };
        drop(task(Duration::from_secs(3600), sender.clone()));
        let running = task(Duration::ZERO, sender);
        assert_eq!(told.recv(), Ok("started"));
        drop(running);
        assert_eq!(Vec::from_iter(told), ["stopped"]);
    }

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
