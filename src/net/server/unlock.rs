//! Tries a group reader's answer on a sealed lock.

use std::sync::Arc;

use crate::net::group::Attempt;
use crate::program::Program;

/// The story with the lock open, nothing for a wrong answer, or why it was not tried.
pub type Outcome = Result<Option<Arc<Program>>, String>;

/// Slow, on purpose.
pub fn try_answer(Attempt { book, opened, .. }: &Attempt) -> Outcome {
    Ok(book.unlock(&opened.lock, &opened.answer))
}
