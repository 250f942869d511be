//! Authors' keys on disk, and the random numbers that keys are made of.

use std::io;
use std::path::Path;

use rea_engine::source::FileError;
use rea_engine::story::AuthorKey;

use crate::atomic::write_secret;
use crate::read_bytes;

pub fn entropy(bytes: &mut [u8]) -> Result<(), String> {
    getrandom::fill(bytes).map_err(|error| format!("the system gives no random numbers: {error}"))
}

/// Makes a key, and the file that keeps it.
pub fn create_key(path: &Path) -> io::Result<AuthorKey> {
    let mut secret = [0; 32];
    entropy(&mut secret).map_err(io::Error::other)?;
    let key = AuthorKey::new(&secret);
    write_secret(path, key.to_pem()?.as_ref().as_bytes())?;
    Ok(key)
}

pub fn read_key(path: &Path) -> Result<AuthorKey, FileError> {
    AuthorKey::from_pem(&read_bytes(path, AuthorKey::LARGEST)?)
}
