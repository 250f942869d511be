//! Hard locks: how a host checks an answer, and how a reader outside a group asks for that.

use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rea_engine::program::Program;
use rea_engine::session::LockAnswer;
use rea_engine::story::{Book, Claim, HardLocks, UnlockError};
use serde::{Deserialize, Serialize};

use super::channel::Channel;
use super::guesses::Guesses;
use super::guest::call;
use super::{JoinError, block_on};
use crate::Invitation;
use crate::link::LinkError;
use crate::protocol::{Hello, LARGEST_HELLO};

const GUESSES_AT_ONCE: u32 = 5;
const GUESS_EVERY: Duration = Duration::from_secs(60);

/// Why a host keeps a lock shut.
#[derive(Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum Denial {
    #[error("that answer does not open the lock")]
    WrongAnswer,
    #[error("too many wrong answers were tried; try again in {}", seconds(*.0))]
    TooManyGuesses(u64),
    #[error(
        "the host does not have this lock: it has another edition of the story, or no locks file"
    )]
    NoSuchLock,
}

/// Why a reader did not get what a lock holds. Each message is a sentence without its full stop.
#[derive(Debug, thiserror::Error)]
pub enum LockError {
    #[error(transparent)]
    Denied(#[from] Denial),
    #[error("the invitation code is wrong")]
    WrongCode,
    #[error("too many wrong invitation codes were tried; try again in {}", seconds(*.0))]
    TooManyCodes(u64),
    #[error("cannot reach the host at {address}: {cause}")]
    Unreachable { address: String, cause: JoinError },
    #[error("what the host sent is not what this story was packed with")]
    NotGenuine,
}

fn seconds(count: u64) -> String {
    format!("{count} second{}", if count == 1 { "" } else { "s" })
}

/// Judges the answers of all readers, whether they read alone or in the group.
pub struct LockChecker {
    locks: Arc<HardLocks>,
    guesses: Mutex<Guesses<(IpAddr, String)>>,
}

impl LockChecker {
    pub fn new(locks: Arc<HardLocks>) -> Self {
        Self { locks, guesses: Mutex::new(Guesses::new(GUESSES_AT_ONCE, GUESS_EVERY)) }
    }

    /// Checks and counts in one step, so that many connections get no more guesses than one.
    pub fn judge(&self, from: IpAddr, claim: &Claim, now: Instant) -> Result<Arc<[u8]>, Denial> {
        if !self.locks.has(&claim.lock) {
            return Err(Denial::NoSuchLock);
        }
        let mut guesses = self.guesses.lock().unwrap_or_else(PoisonError::into_inner);
        let guesser = (from, claim.lock.clone());
        // A right answer must wait too, or the reply would still tell it from a wrong one.
        if let Some(delay) = guesses.delay(&guesser, now) {
            return Err(Denial::TooManyGuesses(delay.as_secs_f64().ceil() as u64));
        }
        self.locks.release(claim).ok_or_else(|| {
            guesses.note_wrong(guesser, now);
            Denial::WrongAnswer
        })
    }

    /// Replies to `Hello::Lock`.
    pub async fn reply(
        &self,
        from: IpAddr,
        claim: &Claim,
        mut channel: Channel,
    ) -> Result<(), LinkError> {
        let verdict = self.judge(from, claim, Instant::now());
        channel.sender.send(&verdict.as_ref().map(drop)).await?;
        match verdict {
            Ok(parcel) => channel.sender.send_bytes(&parcel).await,
            Err(_) => Ok(()),
        }
    }
}

/// `Book::unlock` for a hard lock, whose parcel must first come from a host. Slow.
pub fn unlock(
    book: &Book,
    tried: &LockAnswer,
    invitation: &Invitation,
) -> Result<Arc<Program>, UnlockError> {
    match obtain(book, tried, invitation) {
        Ok(()) => book.unlock(&tried.lock, &tried.answer),
        Err(LockError::Denied(Denial::WrongAnswer)) => Err(UnlockError::WrongAnswer),
        Err(error) => Err(UnlockError::NotTried(error.to_string())),
    }
}

fn obtain(book: &Book, tried: &LockAnswer, invitation: &Invitation) -> Result<(), LockError> {
    let claim = book.claim(&tried.lock, &tried.answer).ok_or(Denial::NoSuchLock)?;
    let asked = block_on(ask(invitation, &claim, book.released().size(&claim.lock)));
    let reply = asked.unwrap_or_else(|cause| Err(LinkError::from(cause).into()));
    let parcel = reply.map_err(|cause| match cause {
        JoinError::Link(LinkError::WrongCode) => LockError::WrongCode,
        JoinError::Link(LinkError::TooManyGuesses(wait)) => LockError::TooManyCodes(wait.into()),
        cause => LockError::Unreachable { address: invitation.address.trim().into(), cause },
    })??;
    book.released().accept(&claim.lock, parcel.into()).then_some(()).ok_or(LockError::NotGenuine)
}

async fn ask(
    invitation: &Invitation,
    claim: &Claim,
    size: usize,
) -> Result<Result<Vec<u8>, Denial>, JoinError> {
    let mut channel = call(invitation, &Hello::Lock(claim.clone())).await?;
    Ok(match channel.receiver.receive(LARGEST_HELLO).await? {
        Ok(()) => Ok(channel.receiver.receive_bytes(size).await?),
        Err(denial) => Err(denial),
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rea_store::{open_story, read_locks};

    use super::*;

    #[test]
    fn guesses_are_counted_for_each_address_and_lock_and_come_back() {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../../tests/fixtures/locks/hard-version-1.reast");
        let book = Book::open(open_story(&package).unwrap()).unwrap();
        let locks = read_locks(&HardLocks::path_beside(&package), &*book.story.files);
        let (locks, start) = (Arc::new(locks.unwrap()), Instant::now());
        book.released().hold(locks.clone());
        let outer = book.program().locks().next().unwrap().1;
        let opened = book.unlock(&outer, "sesame").unwrap();
        let inner = opened.locks().find(|(.., lock)| lock.is_hard && lock.is_shut).unwrap().1;

        let lock_checker = LockChecker::new(locks);
        let guess = |last: u8, lock, answer, seconds| {
            let (claim, now) = (book.claim(lock, answer), start + Duration::from_secs(seconds));
            lock_checker.judge([127, 0, 0, last].into(), &claim.unwrap(), now).map(drop)
        };
        (0..9).for_each(|_| assert_eq!(guess(1, &outer, "sesame", 0), Ok(())));
        (0..5).for_each(|_| assert_eq!(guess(1, &outer, "no", 0), Err(Denial::WrongAnswer)));
        assert_eq!(guess(1, &outer, "sesame", 15), Err(Denial::TooManyGuesses(45)));
        assert_eq!(guess(2, &outer, "sesame", 15), Ok(()));
        assert_eq!(guess(1, &inner, "deeper", 15), Ok(()));
        assert_eq!(guess(1, &outer, "sesame", 60), Ok(()));
    }
}
