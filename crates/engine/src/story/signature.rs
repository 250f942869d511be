//! Authors' keys, and the three files under `META-REA` that sign a package.

use std::collections::BTreeMap;
use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use ed25519_dalek::pkcs8::spki::der::pem::LineEnding;
use ed25519_dalek::pkcs8::{
    DecodePrivateKey, DecodePublicKey, EncodePrivateKey, EncodePublicKey, KeypairBytes,
};
use ed25519_dalek::{Signer, SigningKey, VerifyingKey};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::digest::Hash;
use crate::source::{FileError, Files, StoryPath};

const CHECKSUMS: &str = "META-REA/checksum.sha256";
const SIGNATURE: &str = "META-REA/signature.sig";
const PUBLIC_KEY: &str = "META-REA/author.pub";
/// The only files that a signature does not cover.
pub const SIGNATURE_FILES: [&str; 3] = [CHECKSUMS, SIGNATURE, PUBLIC_KEY];

const LARGEST_LIST: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Signature {
    Unsigned,
    /// It has one, which is wrong or does not cover every file.
    Unverified,
    Verified {
        fingerprint: String,
    },
}

/// The secret that an author signs with.
pub struct AuthorKey(SigningKey);

impl AuthorKey {
    /// Of a key's file, in bytes.
    pub const LARGEST: usize = 1 << 20;

    /// `secret` must be random.
    pub fn new(secret: &[u8; 32]) -> Self {
        Self(SigningKey::from_bytes(secret))
    }

    /// Leaves out the public key, since many other programs cannot read a PEM file that has both.
    pub fn to_pem(&self) -> io::Result<impl AsRef<str>> {
        let pair = KeypairBytes { secret_key: self.0.to_bytes(), public_key: None };
        pair.to_pkcs8_pem(LineEnding::LF).map_err(io::Error::other)
    }

    pub fn from_pem(bytes: &[u8]) -> Result<Self, FileError> {
        let key = SigningKey::from_pkcs8_pem(String::from_utf8_lossy(bytes).trim());
        key.map(Self).map_err(|_| {
            FileError::Other("it is not an Ed25519 private key; `rea keygen` makes one".into())
        })
    }

    pub fn fingerprint(&self) -> String {
        fingerprint(&self.0.verifying_key())
    }

    /// The files that sign a package whose other files have these hashes.
    pub fn sign(
        &self,
        hashes: &BTreeMap<String, Hash>,
    ) -> io::Result<[(&'static str, Vec<u8>); 3]> {
        let lines = hashes.iter().map(|(path, hash)| format!("{}  {path}\n", hex::encode(hash)));
        let list = lines.collect::<String>().into_bytes();
        let signature = self.0.sign(&list).to_bytes().to_vec();
        let public = self.0.verifying_key().to_public_key_pem(LineEnding::LF);
        let public = public.map_err(io::Error::other)?.into_bytes();
        Ok([(CHECKSUMS, list), (SIGNATURE, signature), (PUBLIC_KEY, public)])
    }
}

/// The hashes that the holder of a key has vouched for.
pub struct Signed {
    pub fingerprint: String,
    pub hashes: Vec<(StoryPath, Hash)>,
}

impl Signed {
    /// `None` unless the signature is there and is right.
    pub fn read(files: &dyn Files) -> Option<Self> {
        let read = |name, limit| files.read(&StoryPath::new(name).ok()?, limit).ok();
        let (list, key) = (read(CHECKSUMS, LARGEST_LIST)?, read(PUBLIC_KEY, AuthorKey::LARGEST)?);
        let key = match fixed_bytes(&key) {
            Some(bare) => VerifyingKey::from_bytes(&bare).ok()?,
            None => VerifyingKey::from_public_key_pem(str::from_utf8(&key).ok()?.trim()).ok()?,
        };
        let signature = fixed_bytes(&read(SIGNATURE, AuthorKey::LARGEST)?)?;
        key.verify_strict(&list, &ed25519_dalek::Signature::from_bytes(&signature)).ok()?;
        let lines = str::from_utf8(&list).ok()?.lines().filter(|line| !line.trim().is_empty());
        let hashes = lines.map(|line| {
            let (hash, path) = line.split_once(' ')?;
            let path = path.strip_prefix([' ', '*']).unwrap_or(path);
            Some((StoryPath::new(path).ok()?, parse_hash(hash)?))
        });
        Some(Self { fingerprint: fingerprint(&key), hashes: hashes.collect::<Option<_>>()? })
    }
}

/// The first half of the key's SHA-256, in groups that can be read aloud.
fn fingerprint(key: &VerifyingKey) -> String {
    let hash = Sha256::digest(key.as_bytes());
    hash[..16].chunks(2).map(hex::encode).collect::<Vec<_>>().join(" ")
}

pub fn format_hash(hash: &Hash) -> String {
    format!("sha256-{}", hex::encode(hash))
}

pub fn parse_hash(text: &str) -> Option<Hash> {
    decode_bytes(text.strip_prefix("sha256-").unwrap_or(text).as_bytes())
}

/// `N` bytes, as they are or written out.
fn fixed_bytes<const N: usize>(bytes: &[u8]) -> Option<[u8; N]> {
    bytes.try_into().ok().or_else(|| decode_bytes(bytes))
}

/// `N` bytes in hex or base64.
fn decode_bytes<const N: usize>(text: &[u8]) -> Option<[u8; N]> {
    let text = text.trim_ascii();
    hex::decode(text).ok().or_else(|| BASE64_STANDARD.decode(text).ok())?.try_into().ok()
}
