//! Hard locks in `rea play`.

use rea_engine::runtime::{Action, Reading};
use rea_engine::story::Book;
use rea_net::Invitation;
use rea_net::locks::{Denial, LockError, obtain};

pub const NO_HOST: &str = "This part needs a connection to the story's host: see `--locks-from` \
                           in `rea play --help`. An empty line goes on without it.";

/// Asks `host` if `action` answers a hard lock. Fails with a notice if the answer was not judged.
pub fn prepare(
    book: &Book,
    reading: &Reading,
    action: &Action,
    host: Option<&Invitation>,
) -> Result<(), String> {
    let (Action::Answer(answer), Some(lock)) = (action, reading.sealed_lock()) else {
        return Ok(());
    };
    if answer.trim().is_empty() || !book.needs_host(reading) {
        return Ok(());
    }
    match obtain(book, &lock, answer, host.ok_or(NO_HOST)?) {
        Ok(()) | Err(LockError::Denied(Denial::WrongAnswer)) => Ok(()),
        Err(error) => {
            Err(format!("The lock stays shut: {error}. An empty line goes on without it."))
        }
    }
}
