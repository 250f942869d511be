//! Encrypted messages over a connection whose handshake is done.

use std::io;
use std::time::Duration;

use rea_engine::story::from_deep_json;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::timeout;

use super::frames::{FrameReader, FrameWriter, Frames, LARGEST_FRAME};
use crate::link::{LinkError, Opener, Sealer};

const HEARTBEAT: Duration = Duration::from_secs(4);

pub struct Channel {
    pub sender: Sender,
    pub receiver: Receiver,
}

pub struct Sender(FrameWriter, Sealer);

pub struct Receiver(FrameReader, Opener);

impl Channel {
    pub fn new(Frames { writer, reader }: Frames, (sealer, opener): (Sealer, Opener)) -> Self {
        Self { sender: Sender(writer, sealer), receiver: Receiver(reader, opener) }
    }
}

impl Sender {
    pub async fn send(&mut self, message: &impl Serialize) -> Result<(), LinkError> {
        self.send_bytes(&serde_json::to_vec(message).map_err(io::Error::from)?).await
    }

    pub async fn send_bytes(&mut self, message: &[u8]) -> Result<(), LinkError> {
        for frame in self.1.seal(message) {
            self.0.write(frame?).await?;
        }
        Ok(())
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
        loop {
            if let Some(message) = self.1.open(&self.0.read(LARGEST_FRAME).await?, largest)? {
                return Ok(message);
            }
        }
    }
}
