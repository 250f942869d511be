//! Hosts, guests and calls over real connections.

mod channel;
mod fetch;
mod frames;
mod guesses;
mod guest;
mod handshake;
pub mod locks;
mod server;

pub use fetch::fetch;
pub use frames::read_frame;
pub use guest::{Guest, JoinError, Received};
pub use server::{HostCommand, HostError, HostedPackage, Hosting, Server, read_group_save};

/// Tells another thread that there is something new to look at.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;

/// Room to read a value that is nested as deeply as the limits allow.
const STACK_BYTES: usize = 32 << 20;

/// From the system's secure source.
pub(crate) fn random_bytes<const COUNT: usize>() -> std::io::Result<[u8; COUNT]> {
    let mut bytes = [0; COUNT];
    getrandom::fill(&mut bytes).map_err(|it| std::io::Error::other(it.to_string()))?;
    Ok(bytes)
}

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
