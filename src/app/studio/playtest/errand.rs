//! Work on a thread of its own, which stops when it is no longer wanted.

use std::sync::mpsc::{RecvTimeoutError, Sender, TryRecvError, channel};
use std::time::Duration;

use egui::Context;

use crate::app::work::{Outcome, Task};

/// How long the writer must have stopped typing before work begins unasked.
pub const PAUSE: Duration = Duration::from_millis(700);

/// Dropping it calls the work off.
pub struct Errand<T> {
    task: Task<Option<T>>,
    _is_wanted: Sender<()>,
}

impl<T: Send + 'static> Errand<T> {
    /// `job` is given a way to ask whether to carry on.
    pub fn after(
        delay: Duration,
        ctx: &Context,
        job: impl FnOnce(&dyn Fn() -> bool) -> Outcome<Option<T>> + Send + 'static,
    ) -> Self {
        let (_is_wanted, wanted) = channel();
        let task = Task::spawn(ctx, move || match wanted.recv_timeout(delay) {
            Err(RecvTimeoutError::Timeout) => {
                job(&|| wanted.try_recv() == Err(TryRecvError::Empty))
            }
            _ => Ok(None),
        });
        Self { task, _is_wanted }
    }
}

/// Empties `slot` once its errand is over, and returns what came of it.
pub fn done<T: Send + 'static>(slot: &mut Option<Errand<T>>) -> Option<Outcome<T>> {
    let outcome = slot.as_ref()?.task.poll()?;
    *slot = None;
    outcome.transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_errand_stops_or_never_starts() {
        let (ctx, (sender, told)) = (Context::default(), channel());
        let errand = |delay, sender: Sender<&'static str>| {
            Errand::<()>::after(delay, &ctx, move |carry_on| {
                sender.send("started").unwrap();
                while carry_on() {
                    std::thread::yield_now();
                }
                Ok(sender.send("stopped").ok())
            })
        };
        drop(errand(Duration::from_secs(3600), sender.clone()));
        let running = errand(Duration::ZERO, sender);
        assert_eq!(told.recv(), Ok("started"));
        drop(running);
        assert_eq!(Vec::from_iter(told), ["stopped"]);
    }
}
