//! Tries a group reader's answer on a sealed lock.

use std::net::IpAddr;
use std::time::Instant;

use rea_engine::story::UnlockError;

use crate::group::{Attempt, AttemptOutcome};
use crate::sockets::locks::{Denial, LockChecker};

/// Slow, since it derives a key from the answer.
pub fn try_answer(
    Attempt { book, opened, .. }: &Attempt,
    lock_checker: &LockChecker,
    from: IpAddr,
) -> AttemptOutcome {
    let claim = book.claim(&opened.lock, &opened.answer);
    match claim.map(|claim| lock_checker.judge(from, &claim, Instant::now())) {
        None | Some(Ok(_)) => match book.unlock(&opened.lock, &opened.answer) {
            Err(UnlockError::WrongAnswer) => Ok(None),
            opened => opened.map(Some).map_err(|error| error.to_string()),
        },
        Some(Err(Denial::WrongAnswer)) => Ok(None),
        Some(Err(denial)) => Err(denial.to_string()),
    }
}
