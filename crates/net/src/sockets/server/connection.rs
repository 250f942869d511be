//! One task for each connection. Whatever goes wrong in it ends that connection only.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use rea_engine::session::Connection;
use rea_engine::source::limits;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore, mpsc, oneshot};
use tokio::time::{sleep, timeout};

use super::messages::{ClientId, ServerMessage, Updates};
use super::{HostedPackage, SharedBoard, web};
use crate::group::JoinRefusal;
use crate::link::LinkError;
use crate::protocol::{Hello, LARGEST_HELLO, LARGEST_REQUEST, Request, Update, VERSION};
use crate::sockets::channel::Channel;
use crate::sockets::frames::{Frames, SILENCE};
use crate::sockets::guest::GuestChannels;
use crate::sockets::handshake::{Acceptor, TIMEOUT};
use crate::sockets::locks::LockChecker;

/// Connections that have not shown the code yet, from one address.
const MOST_HANDSHAKES: usize = 64;
const MOST_CONNECTIONS: usize = limits::READERS + 400;
/// How many requests of one reader may wait for the group.
const MOST_REQUESTS: usize = 4;

type ServerMessages = mpsc::UnboundedSender<ServerMessage>;

pub struct Listener {
    pub hosted: HostedPackage,
    /// The story for browsers. It is made when the first one asks.
    pub bundle: OnceCell<Vec<u8>>,
    pub acceptor: Acceptor,
    pub lock_checker: Arc<LockChecker>,
    pub messages: ServerMessages,
    pub board: SharedBoard,
}

impl Listener {
    pub async fn listen(self: Arc<Self>, listener: std::net::TcpListener) {
        let Ok(listener) = TcpListener::from_std(listener) else { return };
        let connections = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        let mut handshakes: HashMap<IpAddr, Arc<Semaphore>> = HashMap::new();
        loop {
            let Ok((stream, from)) = listener.accept().await else {
                // Probably out of file descriptors, which a closing connection will free.
                sleep(Duration::from_millis(100)).await;
                continue;
            };
            handshakes.retain(|_, places| Arc::strong_count(places) > 1);
            let fresh = || Semaphore::new(MOST_HANDSHAKES).into();
            let places = handshakes.entry(from.ip()).or_insert_with(fresh);
            let permits =
                [places, &mut connections.clone()].map(|it| it.clone().try_acquire_owned());
            if let [Ok(handshake), Ok(connection)] = permits {
                let this = self.clone();
                tokio::spawn(async move {
                    _ = this.receive(stream, handshake).await;
                    drop(connection);
                });
            }
        }
    }

    async fn receive(
        &self,
        stream: TcpStream,
        handshake: OwnedSemaphorePermit,
    ) -> Result<(), LinkError> {
        let from = stream.peer_addr()?.ip();
        stream.set_nodelay(true)?;
        // A desktop starts with the length of a short frame, and a browser with a letter.
        let mut first = [0];
        timeout(TIMEOUT, stream.peek(&mut first)).await??;
        let frames = match first {
            [0] => Some(Frames::over_tcp(stream)),
            _ => web::answer(stream).await,
        };
        let Some(frames) = frames else { return Ok(()) };
        let mut channel = self.acceptor.admit(frames, from).await?;
        drop(handshake);
        channel.sender.send(&VERSION).await?;
        match timeout(SILENCE, channel.receiver.receive(LARGEST_HELLO)).await?? {
            Hello::Package => self.hand_out_package(channel).await,
            Hello::Page => self.hand_out_page(channel).await,
            Hello::File(path) => self.hand_out_file(&path, channel).await,
            Hello::Lock(claim) => self.lock_checker.reply(from, &claim, channel).await,
            Hello::Join { package, .. } if package != self.hosted.hash => {
                channel.sender.send(&Err::<(), _>(JoinRefusal::OtherPackage)).await
            }
            Hello::Join { reader, .. } => {
                let (reply, answer) = oneshot::channel();
                _ = self.messages.send(ServerMessage::Join { reader, reply });
                match answer.await.map_err(|_| LinkError::Silent)? {
                    Ok((mut client, updates)) => {
                        client.from = from;
                        let outcome = self.converse(channel, &client, updates).await;
                        _ = self.messages.send(ServerMessage::Gone(client));
                        outcome
                    }
                    Err(refusal) => channel.sender.send(&Err::<(), _>(refusal)).await,
                }
            }
        }
    }

    async fn converse(
        &self,
        channel: Channel,
        client: &ClientId,
        mut updates: Updates,
    ) -> Result<(), LinkError> {
        let Channel { mut sender, mut receiver } = channel;
        let requests = Requests::new(client, &self.messages);
        let speak = async {
            sender.send(&Ok::<(), JoinRefusal>(())).await?;
            while let Some(delivery) = sender.await_next(updates.recv()).await? {
                sender.send(&delivery.updates).await?;
                for update in &delivery.updates {
                    if let Update::Parcel { bytes, .. } = update {
                        sender.send_bytes(bytes).await?;
                    }
                }
            }
            Ok(())
        };
        let listen = async {
            loop {
                requests.pass_on(receiver.receive(LARGEST_REQUEST).await?).await;
            }
        };
        tokio::select! { outcome = speak => outcome, outcome = listen => outcome }
    }
}

/// The way from one reader to the group.
struct Requests<'a> {
    client: &'a ClientId,
    messages: &'a ServerMessages,
    room: Arc<Semaphore>,
}

impl<'a> Requests<'a> {
    fn new(client: &'a ClientId, messages: &'a ServerMessages) -> Self {
        Self { client, messages, room: Semaphore::new(MOST_REQUESTS).into() }
    }

    async fn pass_on(&self, request: Request) {
        if let Ok(permit) = self.room.clone().acquire_owned().await {
            _ = self.messages.send(ServerMessage::Request(self.client.clone(), request, permit));
        }
    }
}

/// Like a connection, for a reader in this same program.
pub async fn serve_local(
    joined: Result<(ClientId, Updates), JoinRefusal>,
    channels: GuestChannels,
    messages: ServerMessages,
) {
    let GuestChannels { mut requests, mirror } = channels;
    let (client, mut updates) = match joined {
        Ok(joined) => joined,
        Err(refusal) => {
            return mirror.report(Connection::Ended(format!("Cannot join: {refusal}.")));
        }
    };
    let to_group = Requests::new(&client, &messages);
    let speak = async {
        while let Some(delivery) = updates.recv().await {
            mirror.apply(delivery.updates).await;
        }
    };
    let listen = async {
        while let Some(request) = requests.recv().await {
            to_group.pass_on(request).await;
        }
    };
    tokio::select! { () = speak => {}, () = listen => {} }
    _ = messages.send(ServerMessage::Gone(client));
}
