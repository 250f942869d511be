//! Messages into frames and back, once the handshake has agreed on the keys.
//!
//! A frame is a Noise message. Decrypted, its first byte tells whether the message goes on in the
//! next frame. An empty message is a heartbeat.

use std::sync::Arc;

use snow::{HandshakeState, StatelessTransportState};

use super::LinkError;

const TAG_BYTES: usize = 16;
/// The most that one frame holds.
pub const PIECE_BYTES: usize = u16::MAX as usize - TAG_BYTES - 1;

pub struct Sealer {
    keys: Arc<StatelessTransportState>,
    frames: u64,
}

pub struct Opener {
    keys: Arc<StatelessTransportState>,
    frames: u64,
    message: Vec<u8>,
}

pub(super) fn split(noise: HandshakeState) -> Result<(Sealer, Opener), LinkError> {
    let keys = Arc::new(noise.into_stateless_transport_mode()?);
    Ok((Sealer { keys: keys.clone(), frames: 0 }, Opener { keys, frames: 0, message: Vec::new() }))
}

impl Sealer {
    /// All of the frames must be sent, in order.
    pub fn seal(&mut self, message: &[u8]) -> impl Iterator<Item = Result<Vec<u8>, LinkError>> {
        let count = message.len().div_ceil(PIECE_BYTES).max(1);
        let mut pieces = message.chunks(PIECE_BYTES);
        (1..=count).map(move |number| {
            let plain = [&[u8::from(number < count)], pieces.next().unwrap_or_default()].concat();
            let mut frame = vec![0; plain.len() + TAG_BYTES];
            self.keys.write_message(self.frames, &plain, &mut frame)?;
            self.frames += 1;
            Ok(frame)
        })
    }
}

impl Opener {
    /// The message that `frame` completes, if any. It is never empty.
    pub fn open(&mut self, frame: &[u8], largest: usize) -> Result<Option<Vec<u8>>, LinkError> {
        let mut plain = vec![0; frame.len()];
        let length = self.keys.read_message(self.frames, frame, &mut plain)?;
        self.frames += 1;
        let (goes_on, piece) = plain[..length].split_first().ok_or(LinkError::Garbled)?;
        if self.message.len() + piece.len() > largest {
            return Err(LinkError::TooLarge);
        }
        self.message.extend_from_slice(piece);
        let is_whole = *goes_on == 0 && !self.message.is_empty();
        Ok(is_whole.then(|| std::mem::take(&mut self.message)))
    }
}
