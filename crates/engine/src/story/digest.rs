//! The SHA-256 of a file, which may be too large to hold.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

pub type Hash = [u8; 32];

pub fn sha256(reader: impl Read) -> io::Result<Hash> {
    sha256_in_pieces(reader, |error| error, |_| Ok(()))
}

/// Like `sha256`, and passes each piece to `each`. `unreadable` converts a read error.
pub fn sha256_in_pieces<E>(
    mut reader: impl Read,
    unreadable: impl Fn(io::Error) -> E,
    mut each: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<Hash, E> {
    let (mut hash, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    while let count @ 1.. = reader.read(&mut buffer).map_err(&unreadable)? {
        hash.update(&buffer[..count]);
        each(&buffer[..count])?;
    }
    Ok(hash.finalize().into())
}
