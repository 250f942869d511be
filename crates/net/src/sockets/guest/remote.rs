//! Joining a host over the network, and finding it again when the connection drops.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use rea_engine::program::Name;
use rea_engine::session::Connection;
use rea_engine::source::limits;
use rea_engine::story::{Book, sha256};
use rea_store::{Progress, device_secret, open_story};
use sha2::{Digest, Sha256};
use tokio::time::timeout;

use super::{Guest, GuestChannels};
use crate::Invitation;
use crate::follower::Inbox;
use crate::group::{JoinRefusal, Role};
use crate::link::{LinkError, PIECE_BYTES};
use crate::protocol::{Applicant, Hello, LARGEST_HELLO, LARGEST_REQUEST, Offer, Request, VERSION};
use crate::sockets::channel::Channel;
use crate::sockets::handshake::connect;
use crate::sockets::{Wake, block_on, random_bytes, spawn_thread};

const RETRY_EVERY: Duration = Duration::from_secs(1);
const RETRY_FOR: Duration = Duration::from_secs(5 * 60);

/// Each message completes "cannot join ADDRESS: …".
#[derive(Debug, thiserror::Error)]
pub enum JoinError {
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    Refused(#[from] JoinRefusal),
    #[error("the host has Rea Studio {0} and this is {VERSION}; all need the same version")]
    OtherVersion(String),
    #[error("the story that it sent is of no use: {0}")]
    BadPackage(String),
    #[error("cannot keep the story in {}: {cause}", folder.display())]
    Disk { folder: PathBuf, cause: io::Error },
    #[error("it was cancelled")]
    Cancelled,
}

/// The story that a host is reading, with its roles.
#[derive(Clone)]
pub struct Received {
    invitation: Invitation,
    hash: String,
    secret: String,
    pub book: Arc<Book>,
    pub roles: Vec<Role>,
}

/// Connects, checks the host's version, and sends `hello`.
pub(crate) async fn call(invitation: &Invitation, hello: &Hello) -> Result<Channel, JoinError> {
    let mut channel = connect(invitation).await?;
    let version: String = channel.receiver.receive(LARGEST_HELLO).await?;
    if version != VERSION {
        return Err(JoinError::OtherVersion(version));
    }
    channel.sender.send(hello).await?;
    Ok(channel)
}

impl Received {
    /// Gets the package into the data folder, unless it is there already. `progress` cancels by
    /// breaking. Slow.
    pub fn from_host(
        invitation: Invitation,
        data_folder: &Path,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self, JoinError> {
        let (offer, path) =
            block_on(download(&invitation, &data_folder.join("received"), progress))
                .map_err(LinkError::from)??;
        let story = open_story(&path).map_err(|it| JoinError::BadPackage(it.cause.to_string()))?;
        let book = Book::open(story).map_err(|it| JoinError::BadPackage(it.to_string()))?;
        let fresh = hex::encode(random_bytes::<32>().map_err(LinkError::from)?);
        // Another for each code, so that one group's host cannot take the reader's seat in another.
        let secret = Sha256::new_with_prefix(device_secret(data_folder, fresh));
        let secret = hex::encode(secret.chain_update(invitation.code.as_bytes()).finalize());
        let Offer { package: hash, roles, .. } = offer;
        Ok(Self { invitation, hash, secret, book: Arc::new(book), roles })
    }

    /// `wake` is called whenever the guest has something new. Slow.
    pub fn join(&self, name: &str, role: Option<Name>, wake: Wake) -> Result<Guest, JoinError> {
        let (mut guest, channels) = Guest::with_channels(Arc::new(self.book.fork()), wake);
        let secret = self.secret.clone();
        let connection = GuestConnection {
            invitation: self.invitation.clone(),
            package: self.hash.clone(),
            reader: Applicant { name: name.into(), role, secret, is_returning: false },
        };
        let (tell, told) = mpsc::channel();
        let work = async move {
            match connection.enter(false).await {
                Ok(channel) if tell.send(Ok(())).is_ok() => {
                    connection.keep_up(channel, channels).await
                }
                other => _ = tell.send(other.map(drop)),
            }
        };
        guest.thread = Some(spawn_thread(|| _ = block_on(work)).map_err(LinkError::from)?);
        told.recv().map_err(|_| LinkError::Silent)?.map(|()| guest)
    }
}

async fn download(
    invitation: &Invitation,
    folder: &Path,
    progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<(Offer, PathBuf), JoinError> {
    let mut channel = call(invitation, &Hello::Package).await?;
    let offer: Offer = channel.receiver.receive(LARGEST_REQUEST).await?;
    // The hash names a file, so it must be nothing but a hash.
    if offer.package.len() != 64 || hex::decode(&offer.package).is_err() {
        return Err(LinkError::Garbled.into());
    }
    if offer.bytes > limits::PACKAGE_BYTES {
        return Err(JoinError::BadPackage("it passes the limit of 2 GB for a package".into()));
    }
    let disk = |cause| JoinError::Disk { folder: folder.into(), cause };
    let is_it = |path: &Path| {
        File::open(path).and_then(sha256).is_ok_and(|it| hex::encode(it) == offer.package)
    };
    let path = folder.join(format!("{}.reast", offer.package));
    let is_wanted = !is_it(&path);
    let told = channel.sender.send(&is_wanted).await;
    if !is_wanted {
        return Ok((offer, path));
    }
    told?;
    fs::create_dir_all(folder).map_err(disk)?;
    let (mut draft, mut done) = (tempfile::NamedTempFile::new_in(folder).map_err(disk)?, 0);
    while done < offer.bytes {
        let piece = channel.receiver.receive_bytes(PIECE_BYTES).await?;
        draft.write_all(&piece).map_err(disk)?;
        done += piece.len() as u64;
        if progress(Progress { done, total: offer.bytes }).is_break() {
            return Err(JoinError::Cancelled);
        }
    }
    if !is_it(draft.path()) {
        return Err(JoinError::BadPackage("it has changed since the host began".into()));
    }
    draft.persist(&path).map_err(|it| disk(it.error))?;
    Ok((offer, path))
}

struct GuestConnection {
    invitation: Invitation,
    package: String,
    reader: Applicant,
}

impl GuestConnection {
    async fn enter(&self, is_returning: bool) -> Result<Channel, JoinError> {
        let reader = Applicant { is_returning, ..self.reader.clone() };
        let hello = Hello::Join { package: self.package.clone(), reader };
        let mut channel = call(&self.invitation, &hello).await?;
        channel.receiver.receive::<Result<(), JoinRefusal>>(LARGEST_REQUEST).await??;
        Ok(channel)
    }

    async fn keep_up(&self, mut channel: Channel, mut channels: GuestChannels) {
        while converse(channel, &mut channels).await.is_err() {
            channels.mirror.report(Connection::Lost);
            match self.reconnect(&mut channels).await {
                Ok(again) => channel = again,
                Err(error) => {
                    let reason =
                        format!("The connection was lost, and cannot be made again: {error}.");
                    return channels.mirror.report(Connection::Ended(reason));
                }
            }
            channels.mirror.report(Connection::Up);
        }
    }

    async fn reconnect(&self, channels: &mut GuestChannels) -> Result<Channel, JoinError> {
        let lost_at = Instant::now();
        loop {
            // Requests made while disconnected are dropped, since the page may have changed.
            let until_they_leave = async { while channels.requests.recv().await.is_some() {} };
            if timeout(RETRY_EVERY, until_they_leave).await.is_ok() {
                return Err(JoinError::Cancelled);
            }
            match self.enter(true).await {
                Err(JoinError::Link(
                    LinkError::Io(_) | LinkError::Silent | LinkError::TooManyGuesses(_),
                )) if lost_at.elapsed() < RETRY_FOR => {}
                outcome => return outcome,
            }
        }
    }
}

/// Returns `Ok` once the reader has left or been removed, and an error if the connection is lost.
async fn converse(
    channel: Channel,
    GuestChannels { requests, mirror }: &mut GuestChannels,
) -> Result<(), LinkError> {
    let Channel { mut sender, mut receiver } = channel;
    let speak = async {
        while let Some(request) = sender.await_next(requests.recv()).await? {
            sender.send(&request).await?;
            if matches!(request, Request::Leave) {
                // Closing with unread updates could reset the connection and lose the `Leave`, so
                // let the host close first.
                tokio::time::sleep(RETRY_EVERY).await;
            }
        }
        Ok(())
    };
    let listen = async {
        let mut inbox = Inbox::default();
        loop {
            let message = receiver.receive_bytes(inbox.largest(&mirror.book)).await?;
            if !mirror.apply(inbox.take(message)?).await {
                return Ok(());
            }
        }
    };
    tokio::select! { outcome = speak => outcome, outcome = listen => outcome }
}
