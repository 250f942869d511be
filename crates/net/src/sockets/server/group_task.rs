//! The one task that owns the group. Everything else sends it messages.

use std::collections::HashMap;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::EcoString;
use rea_engine::source::FileError;
use rea_store::{SaveError, write_named_save, write_over_its_kind, write_save};
use tokio::sync::mpsc;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::{sleep, timeout};

use super::messages::{ClientId, Outbox, ServerMessage, Updates};
use super::unlock::try_answer;
use super::{HostCommand, SharedBoard, connection};
use crate::group::{Group, JoinRefusal, Votes};
use crate::protocol::{Applicant, Request, Update};
use crate::sockets::locks::LockChecker;
use crate::sockets::random_bytes;
use crate::{Code, Wake};

const TICK: Duration = Duration::from_millis(25);
/// Tallies and the like are sent no more often than this, however many readers change them.
const PUBLISH_EVERY: Duration = Duration::from_millis(150);
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// How many messages are read before the group is settled.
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
    clients: HashMap<EcoString, Outbox>,
    last_client: u64,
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
        let throttle = || Throttle { revision: group.revision(), done_at: Instant::now() };
        Self {
            publishing: throttle(),
            saving: throttle(),
            group,
            messages,
            inbox,
            clients: HashMap::new(),
            last_client: 0,
            board: SharedBoard::default(),
            lock_checker: Arc::new(LockChecker::new(Arc::default())),
            wake,
            autosave,
            writes: Vec::new(),
        }
    }

    pub async fn run(mut self) {
        let mut messages = Vec::new();
        loop {
            let is_saved = self.autosave.is_none() || self.saving.revision == self.group.revision();
            let is_idle = is_saved
                && self.publishing.revision == self.group.revision()
                && !self.group.watches_the_clock();
            let longest_wait = if is_idle { Duration::MAX } else { TICK };
            _ = timeout(longest_wait, self.inbox.recv_many(&mut messages, MESSAGES_AT_ONCE)).await;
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
            // Let the connections send the updates before any time goes into saving.
            tokio::task::yield_now().await;
            self.writes.retain(|write| !write.is_finished());
            if self.writes.is_empty() && self.saving.is_due(self.group.revision(), SAVE_EVERY) {
                self.write_autosave();
            }
        }
    }

    pub fn publish(&mut self) {
        let overview = self.group.publish().into();
        self.board.with(|board| board.overview = overview);
        (self.wake)();
    }

    fn is_current(&self, client: &ClientId) -> bool {
        self.clients.get(&client.name).is_some_and(|outbox| outbox.number == client.number)
    }

    fn read(&mut self, message: ServerMessage) {
        match message {
            ServerMessage::Join { reader, reply } => {
                // A connection that has gone meanwhile would never say so.
                if let Err(Ok((client, _))) = reply.send(self.join(&reader)) {
                    self.hang_up(&client.name);
                }
            }
            ServerMessage::LocalGuest { name, role, channels } => {
                // The host may have any seat that is empty, so this secret is never needed again.
                self.group.hand_over(Some(&name));
                let secret = hex::encode(random_bytes::<32>().unwrap_or_default());
                let joined = self.join(&Applicant { name, role, secret, is_returning: false });
                tokio::spawn(connection::serve_local(joined, channels, self.messages.clone()));
            }
            ServerMessage::Request(client, request, permit) if self.is_current(&client) => {
                self.clients.entry(client.name.clone()).and_modify(|it| it.permits.push(permit));
                if matches!(request, Request::Leave) {
                    self.clients.remove(&client.name);
                }
                if let Some(attempt) = self.group.request(&client.name, request, Instant::now()) {
                    let messages = self.messages.clone();
                    let lock_checker = self.lock_checker.clone();
                    spawn_blocking(move || {
                        let outcome = try_answer(&attempt, &lock_checker, client.from);
                        _ = messages.send(ServerMessage::Tried(attempt, outcome));
                    });
                }
            }
            ServerMessage::Gone(client) if self.is_current(&client) => self.hang_up(&client.name),
            ServerMessage::Tried(attempt, outcome) => self.group.finish_attempt(attempt, outcome),
            ServerMessage::HostCommand(order) => self.carry_out(order),
            ServerMessage::Request(..) | ServerMessage::Gone(_) | ServerMessage::Stop => {}
        }
    }

    fn join(&mut self, reader: &Applicant) -> Result<(ClientId, Updates), JoinRefusal> {
        let name = self.group.join(reader, Instant::now())?;
        self.dismiss(&name, "Your seat is now open in another window.");
        let (deliveries, updates) = mpsc::channel(BACKLOG);
        self.last_client += 1;
        let number = self.last_client;
        self.clients.insert(name.clone(), Outbox { number, deliveries, permits: Vec::new() });
        Ok((ClientId { name, number, from: Ipv4Addr::LOCALHOST.into() }, updates))
    }

    fn hang_up(&mut self, reader: &str) {
        self.clients.remove(reader);
        self.group.lose(reader, Instant::now());
    }

    fn dismiss(&mut self, reader: &str, reason: &str) {
        if let Some(mut outbox) = self.clients.remove(reader) {
            outbox.send(vec![Update::Farewell(reason.into())]);
        }
    }

    fn carry_out(&mut self, order: HostCommand) {
        self.group.settle(Instant::now());
        match order {
            HostCommand::Begin => self.group.begin(),
            HostCommand::Close(occasion) => self.group.close(occasion.as_deref()),
            HostCommand::Remove(reader) => {
                self.dismiss(&reader, "The host has taken you out of the group.");
                self.group.remove(&reader);
            }
            HostCommand::HandOver(reader) => {
                if let Some(reader) = &reader {
                    self.dismiss(reader, "The host has handed your seat to another device.");
                    self.hang_up(reader);
                }
                self.group.hand_over(reader.as_deref());
            }
            HostCommand::SetClocks(clocks) => self.group.set_clocks(clocks),
            HostCommand::AddTime(time) => self.group.add_time(time),
            HostCommand::StartClocks => self.group.end_reading_time(),
            HostCommand::Present(reading) => self.group.present(*reading),
            HostCommand::VoteAgain => self.group.vote_again(),
            HostCommand::AdmitNewcomers(admits) => self.group.admit_newcomers(admits),
            HostCommand::Save { path, name } => {
                let save = self.group.save(name, self.autosave.clone().map(|(_, code)| code));
                let format = &crate::group::saved::FORMAT;
                self.write(path, true, move |path| write_named_save(&save.written(), format, path));
            }
            HostCommand::SaveVotes(path) => {
                let votes = self.group.votes().clone();
                self.write(path, true, move |path| write_votes(&votes, path));
            }
            HostCommand::Restore(save) => self.group.propose_save(&save),
            HostCommand::CallOffRestore => self.group.call_off_restore(),
            HostCommand::RestoreCheckpoint(id) => self.group.propose_checkpoint(id, None),
        }
    }

    fn send_updates(&mut self) {
        let mut too_slow = Vec::new();
        for (reader, updates) in self.group.take_updates() {
            if self.clients.get_mut(reader).is_some_and(|outbox| !outbox.send(updates)) {
                too_slow.push(reader.clone());
            }
        }
        self.clients.values_mut().for_each(|outbox| outbox.permits.clear());
        too_slow.iter().for_each(|reader| self.hang_up(reader));
    }

    fn write_autosave(&mut self) {
        if let Some((path, code)) = self.autosave.clone().filter(|_| self.group.has_begun()) {
            let save = self.group.save(EcoString::new(), Some(code));
            self.write(path, false, move |path| write_save(&save.written(), path));
        }
    }

    fn write(
        &mut self,
        path: PathBuf,
        was_asked_for: bool,
        work: impl FnOnce(&Path) -> Result<(), SaveError> + Send + 'static,
    ) {
        let (board, wake) = (self.board.clone(), self.wake.clone());
        self.writes.push(spawn_blocking(move || {
            // If this fails, so does the writing, with a message that names the file.
            _ = std::fs::create_dir_all(path.parent().unwrap_or(Path::new(".")));
            let outcome = work(&path);
            if was_asked_for || outcome.is_err() {
                board.with(|board| board.saves.push(outcome.map(|()| path)));
                wake();
            }
        }));
    }

    /// Must be awaited before stopping, since tokio drops blocking work that it has not started.
    async fn finish_writes(&mut self) {
        for write in self.writes.drain(..) {
            _ = write.await;
        }
    }

    async fn stop(mut self) {
        self.send_updates();
        for reader in Vec::from_iter(self.clients.keys().cloned()) {
            self.dismiss(&reader, "The host has ended the reading.");
        }
        self.finish_writes().await;
        self.write_autosave();
        self.finish_writes().await;
        // For the farewells to go out.
        sleep(TICK).await;
    }
}

fn write_votes(votes: &Votes, path: &Path) -> Result<(), SaveError> {
    let write = |csv: Vec<u8>| write_over_its_kind(path, &csv, Votes::HEAD[0], "a list of votes");
    votes
        .to_csv()
        .and_then(write)
        .map_err(|cause| SaveError::writing(path, FileError::Other(cause.to_string())))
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
        let (client, mut updates) =
            task.join(&Applicant { name: "Ada".into(), ..Applicant::default() }).unwrap();
        let mut room_after = |request| {
            let permit = room.clone().try_acquire_owned().unwrap();
            task.read(ServerMessage::Request(client.clone(), request, permit));
            task.send_updates();
            room.available_permits()
        };
        assert_eq!(room_after(Request::BeginAgain), 0);
        drop(updates.try_recv().unwrap());
        // It has no answer to wait for.
        assert_eq!(room_after(Request::Consent(true)), 1);
    }
}
