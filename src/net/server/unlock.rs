//! Tries a group reader's answer on a sealed lock.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use crate::net::group::Attempt;
use crate::net::locks::{Denial, Warden};
use crate::program::Program;

/// The story with the lock open, nothing for a wrong answer, or why it was not tried.
pub type Outcome = Result<Option<Arc<Program>>, String>;

/// Slow, on purpose.
pub fn try_answer(
    Attempt { book, opened, .. }: &Attempt,
    warden: &Warden,
    from: IpAddr,
) -> Outcome {
    let claim = book.claim(&opened.lock, &opened.answer);
    match claim.map(|claim| warden.judge(from, &claim, Instant::now())) {
        None | Some(Ok(_)) => Ok(book.unlock(&opened.lock, &opened.answer)),
        Some(Err(Denial::WrongAnswer)) => Ok(None),
        Some(Err(denial)) => Err(denial.to_string()),
    }
}
