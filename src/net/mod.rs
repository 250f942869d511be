//! All that uses the network. Nothing here runs until the user asks for it.

mod channel;
mod door;
mod fetch;
#[cfg(feature = "fuzz")]
#[path = "../../tests/fuzz/network.rs"]
pub mod fuzz;
mod group;
mod guesses;
mod guest;
mod invitation;
pub mod locks;
mod protocol;
mod server;

pub use fetch::fetch;
pub use group::{
    Attendance, GroupSave, JoinRefusal, Motion, Overview, Progress, ReaderView, Role, Status,
    Tally, Terms,
};
pub use guest::{Connection, Due, Guest, JoinError, Received};
pub use invitation::{Code, Invitation, USUAL_PORT};
pub use protocol::Move;
pub use server::{Edition, HostError, Hosting, Order, Server};

/// Tells another thread that there is something new to look at.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;

/// Room to read a value that is nested as deeply as the limits allow.
const STACK_BYTES: usize = 32 << 20;

/// Runs `work` to its end on this thread.
fn block_on<T>(work: impl Future<Output = T>) -> std::io::Result<T> {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    Ok(runtime.enable_all().thread_stack_size(STACK_BYTES).build()?.block_on(work))
}

fn spawn_thread(
    work: impl FnOnce() + Send + 'static,
) -> std::io::Result<std::thread::JoinHandle<()>> {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
}
