//! An encrypted connection as a row of frames. Whoever owns the socket carries them.

mod cipher;
mod handshake;

use std::io;

pub use cipher::{Opener, PIECE_BYTES, Sealer};
pub use handshake::{Dialing, HostHandshake, LARGEST_GREETING, Proving, Seed};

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
