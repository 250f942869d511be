//! Makes the handshake over a connection, and limits a host's wrong codes.

use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_tungstenite::client_async_with_config;

use super::channel::Channel;
use super::frames::{Frames, SOCKET_PATH, socket_limits};
use super::guesses::Guesses;
use super::random_bytes;
use crate::invitation::{Code, Invitation};
use crate::link::{Dialing, HostHandshake, LARGEST_GREETING, LinkError};

pub const TIMEOUT: Duration = Duration::from_secs(8);

pub struct Acceptor {
    code: Code,
    /// By address, and for all addresses together, since one person may have many.
    guesses: Mutex<(Guesses<IpAddr>, Guesses<()>)>,
}

impl Acceptor {
    pub fn new(code: Code) -> Self {
        let each = Guesses::new(5, Duration::from_secs(10));
        Self { code, guesses: Mutex::new((each, Guesses::new(200, Duration::from_secs(1)))) }
    }

    pub async fn admit(&self, mut frames: Frames, from: IpAddr) -> Result<Channel, LinkError> {
        let greet = async {
            let theirs = frames.reader.read(LARGEST_GREETING).await?;
            let (mut handshake, own) = HostHandshake::start(&self.code, &theirs, random_bytes()?)?;
            frames.writer.write(own).await?;
            let proof = frames.reader.read(LARGEST_GREETING).await?;
            if let Err(reason) = self.judge(from, || handshake.accepts(&proof)) {
                frames.writer.write(HostHandshake::refusal(&reason)).await?;
                return Err(reason);
            }
            let (keys, welcome) = handshake.welcome()?;
            frames.writer.write(welcome).await.map(|()| keys)
        };
        let keys = timeout(TIMEOUT, greet).await??;
        Ok(Channel::new(frames, keys))
    }

    /// Checks and counts in one step, so that many connections at once get no more guesses than one.
    fn judge(&self, from: IpAddr, is_right: impl FnOnce() -> bool) -> Result<(), LinkError> {
        let (each, all) = &mut *self.guesses.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        if let Some(delay) = each.delay(&from, now).max(all.delay(&(), now)) {
            return Err(LinkError::TooManyGuesses(delay.as_secs_f32().ceil() as u8));
        }
        if is_right() {
            return Ok(());
        }
        each.note_wrong(from, now);
        all.note_wrong((), now);
        Err(LinkError::WrongCode)
    }
}

async fn open(invitation: &Invitation) -> Result<Frames, LinkError> {
    let address = invitation.address_with_port();
    let stream = TcpStream::connect(&address).await?;
    stream.set_nodelay(true)?;
    if !invitation.is_for_browsers() {
        return Ok(Frames::over_tcp(stream));
    }
    let url = format!("ws://{}{SOCKET_PATH}", stream.peer_addr()?);
    Ok(Frames::over_web(client_async_with_config(url, stream, Some(socket_limits())).await?.0))
}

pub async fn connect(invitation: &Invitation) -> Result<Channel, LinkError> {
    let mut frames = timeout(TIMEOUT, open(invitation)).await??;
    let mut exchange = async |own| {
        frames.writer.write(own).await?;
        match frames.reader.read(LARGEST_GREETING).await {
            Err(LinkError::TooLarge) => Err(LinkError::Garbled),
            other => other,
        }
    };
    let (dialing, own) = Dialing::start(&invitation.code, random_bytes()?);
    let (proving, proof) = dialing.prove(&exchange(own).await?)?;
    let keys = proving.finish(&exchange(proof).await?)?;
    Ok(Channel::new(frames, keys))
}
