//! The one task that touches the group. All else writes to it.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv4Addr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::EcoString;
use tokio::sync::{OwnedSemaphorePermit, mpsc, oneshot};
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::{sleep, timeout};

use super::unlock::{Outcome, try_answer};
use super::{Order, SharedBoard, connection};
use crate::net::group::{Attempt, Group, GroupSave, JoinRefusal};
use crate::net::guest::Line;
use crate::net::locks::Warden;
use crate::net::protocol::{Request, Update};
use crate::net::{Code, Wake};
use crate::program::Name;

const TICK: Duration = Duration::from_millis(25);
/// Tallies and the like are sent no more often than this, however many readers change them.
const PUBLISH_EVERY: Duration = Duration::from_millis(150);
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// How many letters are read before the group is settled.
const LETTERS_AT_ONCE: usize = 1_000;
/// A reader who is this many lists of updates behind is dropped.
const BACKLOG: usize = 4_096;

/// A reader's connection. The number tells it from their earlier ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Caller {
    name: EcoString,
    number: u64,
    /// Guesses at a hard lock are counted by it.
    pub from: IpAddr,
}

pub type Updates = mpsc::Receiver<Vec<Update>>;

pub enum Letter {
    Join {
        name: EcoString,
        role: Option<Name>,
        reply: oneshot::Sender<Result<(Caller, Updates), JoinRefusal>>,
    },
    LocalGuest {
        name: EcoString,
        role: Option<Name>,
        line: Line,
    },
    /// The permit keeps one reader from writing faster than the group reads.
    Request(Caller, Request, OwnedSemaphorePermit),
    Gone(Caller),
    Tried(Attempt, Outcome),
    Order(Order),
    Stop,
}

/// Something that is done after a change, but not too often.
struct Chore {
    revision: u64,
    done_at: Instant,
}

impl Chore {
    fn is_due(&mut self, revision: u64, every: Duration) -> bool {
        let is_due = revision != self.revision && self.done_at.elapsed() >= every;
        if is_due {
            *self = Self { revision, done_at: Instant::now() };
        }
        is_due
    }
}

pub struct Keeper {
    group: Group,
    pub letters: mpsc::UnboundedSender<Letter>,
    inbox: mpsc::UnboundedReceiver<Letter>,
    callers: HashMap<EcoString, (u64, mpsc::Sender<Vec<Update>>)>,
    calls: u64,
    pub board: SharedBoard,
    pub warden: Arc<Warden>,
    wake: Wake,
    publishing: Chore,
    autosave: Option<(PathBuf, Code)>,
    saving: Chore,
    autosaving: Option<JoinHandle<()>>,
}

impl Keeper {
    pub fn new(group: Group, autosave: Option<(PathBuf, Code)>, wake: Wake) -> Self {
        let (letters, inbox) = mpsc::unbounded_channel();
        let [publishing, saving] =
            [(); 2].map(|()| Chore { revision: group.revision(), done_at: Instant::now() });
        let (callers, calls, board, autosaving) = Default::default();
        Self {
            group,
            letters,
            inbox,
            callers,
            calls,
            board,
            warden: Arc::new(Warden::new(Arc::default())),
            wake,
            publishing,
            autosave,
            saving,
            autosaving,
        }
    }

    pub async fn run(mut self) {
        let mut letters = Vec::new();
        loop {
            let is_saved = self.autosave.is_none() || self.saving.revision == self.group.revision();
            let is_idle = is_saved
                && self.publishing.revision == self.group.revision()
                && !self.group.watches_the_clock();
            let patience = if is_idle { Duration::MAX } else { TICK };
            _ = timeout(patience, self.inbox.recv_many(&mut letters, LETTERS_AT_ONCE)).await;
            for letter in letters.drain(..) {
                if matches!(letter, Letter::Stop) {
                    return self.stop().await;
                }
                self.read(letter);
            }
            self.group.settle(Instant::now());
            if self.publishing.is_due(self.group.revision(), PUBLISH_EVERY) {
                self.publish();
            }
            self.send_updates();
            // The readers hear first.
            tokio::task::yield_now().await;
            if self.autosaving.as_ref().is_none_or(JoinHandle::is_finished)
                && self.saving.is_due(self.group.revision(), SAVE_EVERY)
            {
                self.save_by_itself();
            }
        }
    }

    pub fn publish(&mut self) {
        let overview = self.group.publish().into();
        self.board.with(|board| board.overview = overview);
        (self.wake)();
    }

    fn is_current(&self, caller: &Caller) -> bool {
        self.callers.get(&caller.name).is_some_and(|(number, _)| *number == caller.number)
    }

    fn read(&mut self, letter: Letter) {
        match letter {
            Letter::Join { name, role, reply } => _ = reply.send(self.join(&name, role.as_deref())),
            Letter::LocalGuest { name, role, line } => {
                let joined = self.join(&name, role.as_deref());
                tokio::spawn(connection::serve_local(joined, line, self.letters.clone()));
            }
            Letter::Request(caller, request, _permit) if self.is_current(&caller) => {
                if matches!(request, Request::Leave) {
                    self.callers.remove(&caller.name);
                }
                if let Some(attempt) = self.group.request(&caller.name, request, Instant::now()) {
                    let (letters, warden) = (self.letters.clone(), self.warden.clone());
                    spawn_blocking(move || {
                        let outcome = try_answer(&attempt, &warden, caller.from);
                        _ = letters.send(Letter::Tried(attempt, outcome));
                    });
                }
            }
            Letter::Gone(caller) if self.is_current(&caller) => self.hang_up(&caller.name),
            Letter::Tried(attempt, outcome) => self.group.finish_attempt(attempt, outcome),
            Letter::Order(order) => self.obey(order),
            Letter::Request(..) | Letter::Gone(_) | Letter::Stop => {}
        }
    }

    fn join(&mut self, name: &str, role: Option<&str>) -> Result<(Caller, Updates), JoinRefusal> {
        let name = self.group.join(name, role, Instant::now())?;
        let (sender, updates) = mpsc::channel(BACKLOG);
        self.calls += 1;
        self.callers.insert(name.clone(), (self.calls, sender));
        Ok((Caller { name, number: self.calls, from: Ipv4Addr::LOCALHOST.into() }, updates))
    }

    fn hang_up(&mut self, reader: &str) {
        self.callers.remove(reader);
        self.group.lose(reader, Instant::now());
    }

    fn dismiss(&mut self, reader: &str, reason: &str) {
        if let Some((_, updates)) = self.callers.remove(reader) {
            _ = updates.try_send(vec![Update::Farewell(reason.into())]);
        }
    }

    fn obey(&mut self, order: Order) {
        self.group.settle(Instant::now());
        match order {
            Order::Begin => self.group.begin(),
            Order::Close(occasion) => self.group.close(occasion.as_deref()),
            Order::Remove(reader) => {
                self.dismiss(&reader, "The host has taken you out of the group.");
                self.group.remove(&reader);
            }
            Order::AdmitNewcomers(admits) => self.group.admit_newcomers(admits),
            Order::Save { path, name } => {
                let save = self.group.save(name, self.autosave.clone().map(|(_, code)| code));
                self.write(save, path, true);
            }
            Order::Restore(save) => self.group.propose_save(&save),
            Order::RestoreCheckpoint(id) => self.group.propose_checkpoint(id, None),
        }
    }

    fn send_updates(&mut self) {
        let mut too_slow = Vec::new();
        for (reader, updates) in self.group.take_updates() {
            if self.callers.get(reader).is_some_and(|(_, to)| to.try_send(updates).is_err()) {
                too_slow.push(reader.clone());
            }
        }
        too_slow.iter().for_each(|reader| self.hang_up(reader));
    }

    fn save_by_itself(&mut self) {
        if let Some((path, code)) = self.autosave.clone().filter(|_| self.group.has_begun()) {
            let save = self.group.save(EcoString::new(), Some(code));
            self.autosaving = Some(self.write(save, path, false));
        }
    }

    fn write(&self, save: GroupSave, path: PathBuf, was_asked_for: bool) -> JoinHandle<()> {
        let (board, wake) = (self.board.clone(), self.wake.clone());
        spawn_blocking(move || {
            // If this fails, so does the writing, with a message that names the file.
            _ = std::fs::create_dir_all(path.parent().unwrap_or(Path::new(".")));
            let outcome = save.write(&path);
            if was_asked_for || outcome.is_err() {
                board.with(|board| board.saves.push(outcome.map(|()| path)));
                wake();
            }
        })
    }

    async fn stop(mut self) {
        self.send_updates();
        for reader in Vec::from_iter(self.callers.keys().cloned()) {
            self.dismiss(&reader, "The host has ended the reading.");
        }
        if let Some(earlier) = self.autosaving.take() {
            _ = earlier.await;
        }
        self.save_by_itself();
        // For the farewells to go out. The runtime itself waits for the save.
        sleep(TICK).await;
    }
}
