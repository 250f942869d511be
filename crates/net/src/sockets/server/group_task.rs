//! The one task that touches the group. All else writes to it.

use std::collections::HashMap;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::EcoString;
use tokio::sync::mpsc;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::{sleep, timeout};

use super::messages::{ClientId, Outbox, ServerMessage, Updates};
use super::unlock::try_answer;
use super::{Order, SharedBoard, connection};
use crate::group::{Group, GroupSave, JoinRefusal};
use crate::protocol::{Request, Update};
use crate::sockets::locks::LockChecker;
use crate::{Code, Wake};

const TICK: Duration = Duration::from_millis(25);
/// Tallies and the like are sent no more often than this, however many readers change them.
const PUBLISH_EVERY: Duration = Duration::from_millis(150);
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// How many letters are read before the group is settled.
const MESSAGES_AT_ONCE: usize = 1_000;
/// A reader who is this many lists of updates behind is dropped.
const BACKLOG: usize = 4_096;

/// Something that is done after a change, but not too often.
struct Throttle {
    revision: u64,
    done_at: Instant,
}

impl Throttle {
    fn is_due(&mut self, revision: u64, every: Duration) -> bool {
        let is_due = revision != self.revision && self.done_at.elapsed() >= every;
        if is_due {
            *self = Self { revision, done_at: Instant::now() };
        }
        is_due
    }
}

pub struct GroupTask {
    group: Group,
    pub messages: mpsc::UnboundedSender<ServerMessage>,
    inbox: mpsc::UnboundedReceiver<ServerMessage>,
    callers: HashMap<EcoString, Outbox>,
    calls: u64,
    pub board: SharedBoard,
    pub lock_checker: Arc<LockChecker>,
    wake: Wake,
    publishing: Throttle,
    autosave: Option<(PathBuf, Code)>,
    saving: Throttle,
    /// The saves that may still be on their way to the disk.
    writes: Vec<JoinHandle<()>>,
}

impl GroupTask {
    pub fn new(group: Group, autosave: Option<(PathBuf, Code)>, wake: Wake) -> Self {
        let (messages, inbox) = mpsc::unbounded_channel();
        let [publishing, saving] =
            [(); 2].map(|()| Throttle { revision: group.revision(), done_at: Instant::now() });
        let (callers, calls, board, writes) = Default::default();
        Self {
            group,
            messages,
            inbox,
            callers,
            calls,
            board,
            lock_checker: Arc::new(LockChecker::new(Arc::default())),
            wake,
            publishing,
            autosave,
            saving,
            writes,
        }
    }

    pub async fn run(mut self) {
        let mut messages = Vec::new();
        loop {
            let is_saved = self.autosave.is_none() || self.saving.revision == self.group.revision();
            let is_idle = is_saved
                && self.publishing.revision == self.group.revision()
                && !self.group.watches_the_clock();
            let patience = if is_idle { Duration::MAX } else { TICK };
            _ = timeout(patience, self.inbox.recv_many(&mut messages, MESSAGES_AT_ONCE)).await;
            for message in messages.drain(..) {
                if matches!(message, ServerMessage::Stop) {
                    return self.stop().await;
                }
                self.read(message);
            }
            self.group.settle(Instant::now());
            if self.publishing.is_due(self.group.revision(), PUBLISH_EVERY) {
                self.publish();
            }
            self.send_updates();
            // The readers hear first.
            tokio::task::yield_now().await;
            self.writes.retain(|write| !write.is_finished());
            if self.writes.is_empty() && self.saving.is_due(self.group.revision(), SAVE_EVERY) {
                self.save_by_itself();
            }
        }
    }

    pub fn publish(&mut self) {
        let overview = self.group.publish().into();
        self.board.with(|board| board.overview = overview);
        (self.wake)();
    }

    fn is_current(&self, caller: &ClientId) -> bool {
        self.callers.get(&caller.name).is_some_and(|outbox| outbox.number == caller.number)
    }

    fn read(&mut self, message: ServerMessage) {
        match message {
            ServerMessage::Join { name, role, reply } => {
                _ = reply.send(self.join(&name, role.as_deref()))
            }
            ServerMessage::LocalGuest { name, role, line } => {
                let joined = self.join(&name, role.as_deref());
                tokio::spawn(connection::serve_local(joined, line, self.messages.clone()));
            }
            ServerMessage::Request(caller, request, permit) if self.is_current(&caller) => {
                self.callers.entry(caller.name.clone()).and_modify(|it| it.permits.push(permit));
                if matches!(request, Request::Leave) {
                    self.callers.remove(&caller.name);
                }
                if let Some(attempt) = self.group.request(&caller.name, request, Instant::now()) {
                    let messages = self.messages.clone();
                    let lock_checker = self.lock_checker.clone();
                    spawn_blocking(move || {
                        let outcome = try_answer(&attempt, &lock_checker, caller.from);
                        _ = messages.send(ServerMessage::Tried(attempt, outcome));
                    });
                }
            }
            ServerMessage::Gone(caller) if self.is_current(&caller) => self.hang_up(&caller.name),
            ServerMessage::Tried(attempt, outcome) => self.group.finish_attempt(attempt, outcome),
            ServerMessage::Order(order) => self.obey(order),
            ServerMessage::Request(..) | ServerMessage::Gone(_) | ServerMessage::Stop => {}
        }
    }

    fn join(&mut self, name: &str, role: Option<&str>) -> Result<(ClientId, Updates), JoinRefusal> {
        let name = self.group.join(name, role, Instant::now())?;
        let (deliveries, updates) = mpsc::channel(BACKLOG);
        self.calls += 1;
        self.callers
            .insert(name.clone(), Outbox { number: self.calls, deliveries, permits: Vec::new() });
        Ok((ClientId { name, number: self.calls, from: Ipv4Addr::LOCALHOST.into() }, updates))
    }

    fn hang_up(&mut self, reader: &str) {
        self.callers.remove(reader);
        self.group.lose(reader, Instant::now());
    }

    fn dismiss(&mut self, reader: &str, reason: &str) {
        if let Some(mut outbox) = self.callers.remove(reader) {
            outbox.send(vec![Update::Farewell(reason.into())]);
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
            if self.callers.get_mut(reader).is_some_and(|outbox| !outbox.send(updates)) {
                too_slow.push(reader.clone());
            }
        }
        self.callers.values_mut().for_each(|outbox| outbox.permits.clear());
        too_slow.iter().for_each(|reader| self.hang_up(reader));
    }

    fn save_by_itself(&mut self) {
        if let Some((path, code)) = self.autosave.clone().filter(|_| self.group.has_begun()) {
            let save = self.group.save(EcoString::new(), Some(code));
            self.write(save, path, false);
        }
    }

    fn write(&mut self, save: GroupSave, path: PathBuf, was_asked_for: bool) {
        let (board, wake) = (self.board.clone(), self.wake.clone());
        self.writes.push(spawn_blocking(move || {
            // If this fails, so does the writing, with a message that names the file.
            _ = std::fs::create_dir_all(path.parent().unwrap_or(Path::new(".")));
            let outcome = rea_store::write_save(&save, &path);
            if was_asked_for || outcome.is_err() {
                board.with(|board| board.saves.push(outcome.map(|()| path)));
                wake();
            }
        }));
    }

    /// A runtime that ends drops the work that it has not started.
    async fn finish_writes(&mut self) {
        for write in self.writes.drain(..) {
            _ = write.await;
        }
    }

    async fn stop(mut self) {
        self.send_updates();
        for reader in Vec::from_iter(self.callers.keys().cloned()) {
            self.dismiss(&reader, "The host has ended the reading.");
        }
        self.finish_writes().await;
        self.save_by_itself();
        self.finish_writes().await;
        // For the farewells to go out.
        sleep(TICK).await;
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::story::Book;
    use tokio::sync::Semaphore;

    use super::*;
    use crate::GroupOptions;

    #[test]
    fn a_request_holds_its_place_until_its_answer_is_taken() {
        let book = Book::open(rea_engine::testing::story("* [Go]")).unwrap();
        let mut group = Group::new(book.into(), GroupOptions::default(), Instant::now());
        group.begin();
        let mut task = GroupTask::new(group, None, Arc::new(|| {}));
        let room = Arc::new(Semaphore::new(1));
        let (caller, mut updates) = task.join("Ada", None).unwrap();
        let mut room_after = |request| {
            let permit = room.clone().try_acquire_owned().unwrap();
            task.read(ServerMessage::Request(caller.clone(), request, permit));
            task.send_updates();
            room.available_permits()
        };
        assert_eq!(room_after(Request::BeginAgain), 0);
        drop(updates.try_recv().unwrap());
        // It has no answer to wait for.
        assert_eq!(room_after(Request::Consent(true)), 1);
    }
}
