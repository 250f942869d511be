//! Hosts a group on a thread of its own, for readers in this program or over the network.

mod connection;
mod downloads;
mod group_task;
mod messages;
mod package;
mod unlock;
mod web;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use connection::Listener;
use ecow::EcoString;
use group_task::GroupTask;
use messages::ServerMessage;
pub use package::HostedPackage;
use rea_engine::program::{Name, Program};
use rea_engine::runtime::{Audience, Reading};
use rea_engine::story::{Book, OpenError, Save};
use rea_store::{LocksError, SaveError, read_bytes};
use tokio::sync::mpsc;

use super::guest::Guest;
use super::handshake::Acceptor;
use super::locks::LockChecker;
use super::{Wake, block_on, spawn_thread};
use crate::group::{Clocks, Group, GroupOptions, GroupSave, Overview};
use crate::{Code, Invitation};

/// How a story is offered to other programs.
pub struct Hosting {
    pub package: HostedPackage,
    /// Otherwise only programs on this computer can join.
    pub on_network: bool,
    /// 0 takes any that is free.
    pub port: u16,
    /// Without one, it is that of the save, else a new one.
    pub code: Option<Code>,
    pub options: GroupOptions,
    /// Where the group is saved as it reads.
    pub autosave: PathBuf,
    pub resume: Option<GroupSave>,
}

impl Hosting {
    /// If the class decides: the host's own reading, which has yet to be run, and its book. Slow.
    pub fn leaders_reading(&self) -> Option<Result<(Book, Reading), HostError>> {
        let book = self.package.book.fork();
        let reading = match &self.resume {
            Some(save) => book.resume(save.leader.as_ref()?),
            None if !self.options.is_led => return None,
            None => Ok(Reading::new(book.program(), self.options.seed, Audience::Reader)),
        };
        let unfit = |cause| HostError::Save(SaveError::loading(&self.autosave, cause));
        Some(reading.map(|reading| (book, reading)).map_err(unfit))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum HostError {
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error(transparent)]
    Locks(#[from] LocksError),
    #[error("cannot host {}: {cause}", path.display())]
    Unfit { path: PathBuf, cause: String },
    #[error("cannot listen on port {port}: {cause}")]
    Port { port: u16, cause: io::Error },
    #[error("cannot start hosting: {0}")]
    System(#[from] io::Error),
}

/// Refuses one that is not of `program`'s story.
pub fn read_group_save(path: &Path, program: &Program) -> Result<GroupSave, SaveError> {
    let read = || GroupSave::from_json(&read_bytes(path, Save::LARGEST)?, program);
    read().map_err(|cause| SaveError::loading(path, cause))
}

/// A command from the host to the group.
pub enum HostCommand {
    Begin,
    /// Ends the meeting with this occasion, or all, without waiting for anyone else.
    Close(Option<Name>),
    Remove(EcoString),
    /// Lets the next device that gives their name have this reader's seat. Without a name, it is
    /// every seat whose reader is not here.
    HandOver(Option<EcoString>),
    AdmitNewcomers(bool),
    SetClocks(Clocks),
    /// For every open meeting that has a clock.
    AddTime(Duration),
    /// Ends the time for reading, so that the clocks of the open votes start.
    StartClocks,
    /// While the class decides: the host's own reading, whenever it has changed.
    Present(Box<Reading>),
    /// While the class decides: forgets the ballots, and opens the vote again.
    VoteAgain,
    Save {
        path: PathBuf,
        name: EcoString,
    },
    /// Writes the counts of all the votes so far as a CSV file.
    SaveVotes(PathBuf),
    /// These two ask the readers first.
    Restore(GroupSave),
    RestoreCheckpoint(u64),
    CallOffRestore,
}

/// What the host's own thread is shown.
#[derive(Default)]
struct Board {
    overview: Arc<Overview>,
    /// The saves that were asked for, and any autosave that failed.
    saves: Vec<Result<PathBuf, SaveError>>,
}

#[derive(Clone, Default)]
struct SharedBoard(Arc<Mutex<Board>>);

impl SharedBoard {
    fn with<T>(&self, look: impl FnOnce(&mut Board) -> T) -> T {
        look(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Dropping it saves the group, and tells the readers that it is over.
pub struct Server {
    book: Arc<Book>,
    messages: mpsc::UnboundedSender<ServerMessage>,
    board: SharedBoard,
    listening: Option<(SocketAddr, Code)>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// `wake` is called when there is a new overview or save. Slow if the save has open locks.
    pub fn host(hosting: Hosting, wake: Wake) -> Result<Self, HostError> {
        let Hosting { package, on_network, port, code, options, autosave, resume } = hosting;
        let code = code.or_else(|| resume.as_ref()?.code.clone()).map_or_else(Code::random, Ok)?;
        let interface = if on_network { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        let listener = TcpListener::bind((interface, port))
            .map_err(|cause| HostError::Port { port, cause })?;
        listener.set_nonblocking(true)?;
        let mut group = Group::new(package.book.clone(), options, Instant::now());
        if let Some(save) = &resume {
            group.resume(save, Instant::now());
            // A device's secret goes with the code, so under another none would fit.
            if save.code.as_ref() != Some(&code) {
                group.hand_over(None);
            }
        }
        let (book, listening) = (package.book.clone(), (listener.local_addr()?, code.clone()));
        let mut task = GroupTask::new(group, Some((autosave, code.clone())), wake);
        task.lock_checker = Arc::new(LockChecker::new(package.locks.clone()));
        let mut server = Self::start(book, task, Some((listener, package, code)))?;
        server.listening = Some(listening);
        Ok(server)
    }

    /// A group that only `local_guest`s can join. It opens no port, and saves nothing.
    pub fn rehearse(book: Arc<Book>, options: GroupOptions, wake: Wake) -> io::Result<Self> {
        let group = Group::new(book.clone(), options, Instant::now());
        Self::start(book, GroupTask::new(group, None, wake), None)
    }

    fn start(
        book: Arc<Book>,
        mut task: GroupTask,
        network: Option<(TcpListener, HostedPackage, Code)>,
    ) -> io::Result<Self> {
        task.publish();
        let (messages, board) = (task.messages.clone(), task.board.clone());
        let listening = network.map(|(socket, hosted, code)| {
            let listener = Listener {
                hosted,
                bundle: Default::default(),
                acceptor: Acceptor::new(code),
                lock_checker: task.lock_checker.clone(),
                messages: messages.clone(),
                board: board.clone(),
            };
            Arc::new(listener).listen(socket)
        });
        let work = async move {
            if let Some(listening) = listening {
                tokio::spawn(listening);
            }
            task.run().await;
        };
        let thread = Some(spawn_thread(|| _ = block_on(work))?);
        Ok(Self { book, messages, board, listening: None, thread })
    }

    pub fn book(&self) -> &Arc<Book> {
        &self.book
    }

    pub fn code(&self) -> Option<&Code> {
        self.listening.as_ref().map(|(_, code)| code)
    }

    /// Where readers can reach it, the likeliest first.
    pub fn addresses(&self) -> Vec<SocketAddr> {
        let Some((bound, _)) = self.listening else { return Vec::new() };
        let interfaces = bound.ip().is_unspecified().then(if_addrs::get_if_addrs);
        let interfaces = interfaces.into_iter().flatten().flatten().map(|it| it.ip());
        let mut own: Vec<Ipv4Addr> = interfaces
            .filter_map(|ip| if let IpAddr::V4(ip) = ip { Some(ip) } else { None })
            .filter(|ip| !ip.is_loopback())
            .collect();
        own.sort_by_key(|ip| (!ip.is_private(), ip.octets()[0] == 172));
        own.extend(own.is_empty().then_some(Ipv4Addr::LOCALHOST));
        own.into_iter().map(|ip| SocketAddr::from((ip, bound.port()))).collect()
    }

    /// What a browser opens to join, with the code in it.
    pub fn url(&self) -> Option<String> {
        Some(Invitation::url(*self.addresses().first()?, self.code()?))
    }

    pub fn overview(&self) -> Arc<Overview> {
        self.board.with(|board| board.overview.clone())
    }

    /// How each save has gone since this was last asked.
    pub fn take_saves(&self) -> Vec<Result<PathBuf, SaveError>> {
        self.board.with(|board| std::mem::take(&mut board.saves))
    }

    /// Like dropping it, but tells how the last saves have gone. Slow.
    pub fn stop(self) -> Vec<Result<PathBuf, SaveError>> {
        let board = self.board.clone();
        drop(self);
        board.with(|board| std::mem::take(&mut board.saves))
    }

    pub fn order(&self, order: HostCommand) {
        _ = self.messages.send(ServerMessage::HostCommand(order));
    }

    /// A reader in this same program. If they are refused, their connection ends with the reason.
    pub fn local_guest(&self, name: &str, role: Option<Name>, wake: Wake) -> Guest {
        let (guest, channels) = Guest::with_channels(Arc::new(self.book.fork()), wake);
        _ = self.messages.send(ServerMessage::LocalGuest { name: name.into(), role, channels });
        guest
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.messages.send(ServerMessage::Stop);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
