//! Encrypted messages over TCP, once the handshake has agreed on the keys.
//!
//! A frame is a Noise message after its length in two bytes. Decrypted, its first byte tells
//! whether the message goes on in the next frame. An empty message is a heartbeat.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rea_engine::story::from_deep_json;
use serde::Serialize;
use serde::de::DeserializeOwned;
use snow::StatelessTransportState;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::time::timeout;

/// A peer that neither sends nor takes a frame for this long is gone.
pub const SILENCE: Duration = Duration::from_secs(15);
pub const HEARTBEAT: Duration = Duration::from_secs(4);

const TAG_BYTES: usize = 16;
pub const PIECE_BYTES: usize = u16::MAX as usize - TAG_BYTES - 1;

/// Each message completes "cannot reach ADDRESS: …".
#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
    #[error("it did not answer in time")]
    Silent,
    #[error("what it sent is not from this version of Rea Studio")]
    Garbled,
    #[error("it sent too large a message")]
    TooLarge,
    #[error("the invitation code is wrong")]
    WrongCode,
    #[error("too many wrong codes were tried; wait {0} seconds")]
    TooManyGuesses(u8),
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::ConnectionRefused => "no story is being hosted there".into(),
        io::ErrorKind::UnexpectedEof | io::ErrorKind::ConnectionReset => {
            "the connection was closed".into()
        }
        _ => error.to_string(),
    }
}

impl From<snow::Error> for LinkError {
    fn from(_: snow::Error) -> Self {
        Self::Garbled
    }
}

impl From<tokio::time::error::Elapsed> for LinkError {
    fn from(_: tokio::time::error::Elapsed) -> Self {
        Self::Silent
    }
}

pub async fn write_frame(
    to: &mut (impl AsyncWrite + Unpin),
    frame: &[u8],
) -> Result<(), LinkError> {
    let length = u16::try_from(frame.len()).map_err(|_| LinkError::TooLarge)?;
    Ok(timeout(SILENCE, to.write_all(&[&length.to_be_bytes(), frame].concat())).await??)
}

pub async fn read_frame(
    from: &mut (impl AsyncRead + Unpin),
    largest: usize,
) -> Result<Vec<u8>, LinkError> {
    let read = async {
        let length = usize::from(from.read_u16().await?);
        if length > largest {
            return Err(LinkError::TooLarge);
        }
        let mut frame = vec![0; length];
        from.read_exact(&mut frame).await?;
        Ok(frame)
    };
    timeout(SILENCE, read).await?
}

pub struct Channel {
    pub sender: Sender,
    pub receiver: Receiver,
}

pub struct Sender {
    stream: OwnedWriteHalf,
    keys: Arc<StatelessTransportState>,
    frames: u64,
}

pub struct Receiver {
    stream: BufReader<OwnedReadHalf>,
    keys: Arc<StatelessTransportState>,
    frames: u64,
}

impl Channel {
    pub fn new(stream: TcpStream, keys: StatelessTransportState) -> Self {
        let ((from, to), keys) = (stream.into_split(), Arc::new(keys));
        Self {
            sender: Sender { stream: to, keys: keys.clone(), frames: 0 },
            receiver: Receiver { stream: BufReader::new(from), keys, frames: 0 },
        }
    }
}

impl Sender {
    pub async fn send(&mut self, message: &impl Serialize) -> Result<(), LinkError> {
        self.send_bytes(&serde_json::to_vec(message).map_err(io::Error::from)?).await
    }

    pub async fn send_bytes(&mut self, mut message: &[u8]) -> Result<(), LinkError> {
        loop {
            let (piece, rest) = message.split_at(message.len().min(PIECE_BYTES));
            let plain = [&[u8::from(!rest.is_empty())], piece].concat();
            let mut frame = vec![0; plain.len() + TAG_BYTES];
            self.keys.write_message(self.frames, &plain, &mut frame)?;
            self.frames += 1;
            write_frame(&mut self.stream, &frame).await?;
            if rest.is_empty() {
                return Ok(());
            }
            message = rest;
        }
    }

    /// Awaits `next`, and sends heartbeats meanwhile.
    pub async fn await_next<T>(&mut self, next: impl Future<Output = T>) -> Result<T, LinkError> {
        tokio::pin!(next);
        loop {
            match timeout(HEARTBEAT, &mut next).await {
                Ok(next) => return Ok(next),
                Err(_) => self.send_bytes(&[]).await?,
            }
        }
    }
}

impl Receiver {
    pub async fn receive<T: DeserializeOwned>(&mut self, largest: usize) -> Result<T, LinkError> {
        from_deep_json(&self.receive_bytes(largest).await?).map_err(|_| LinkError::Garbled)
    }

    /// Never empty.
    pub async fn receive_bytes(&mut self, largest: usize) -> Result<Vec<u8>, LinkError> {
        let mut message = Vec::new();
        loop {
            let frame = read_frame(&mut self.stream, u16::MAX.into()).await?;
            let mut plain = vec![0; frame.len()];
            let length = self.keys.read_message(self.frames, &frame, &mut plain)?;
            self.frames += 1;
            let (goes_on, piece) = plain[..length].split_first().ok_or(LinkError::Garbled)?;
            if message.len() + piece.len() > largest {
                return Err(LinkError::TooLarge);
            }
            message.extend_from_slice(piece);
            if *goes_on == 0 && !message.is_empty() {
                return Ok(message);
            }
        }
    }
}
