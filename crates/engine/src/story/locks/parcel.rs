//! What a host releases for one hard lock, and what a package knows about it.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Seek, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipArchive, ZipWriter};

use crate::source::{FileError, Files, StoryPath, read_limited};
use crate::story::format::{Format, FormatFault};

pub const FORMAT: Format = Format { name: None, version: 1, in_words: "a list of hard locks" };
pub const LARGEST_PARCEL: usize = 512 << 20;
pub const LARGEST_INDEX: usize = 16 << 20;

/// A SHA-256 hash, written in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Hash([u8; 32]);

impl Hash {
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    /// What a host compares a proof by. Hashing it again defeats timing attacks on the comparison.
    pub fn verifier(&self) -> Self {
        Self::of(&self.0)
    }
}

impl TryFrom<String> for Hash {
    type Error = hex::FromHexError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        hex::FromHex::from_hex(text).map(Self)
    }
}

impl From<Hash> for String {
    fn from(hash: Hash) -> Self {
        hex::encode(hash.0)
    }
}

/// All that a package holds of a hard lock. None of it depends on the answer in a way that could
/// be tested, since the parcel is encrypted with random keys.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ticket {
    pub salt: String,
    /// Of the parcel.
    pub size: usize,
    pub sha256: Hash,
}

impl Ticket {
    /// The most bytes that its parcel may have.
    pub fn limit(&self) -> usize {
        self.size.min(LARGEST_PARCEL)
    }

    /// What a reader sends in place of an answer.
    pub fn proof(&self, folded_answer: &str) -> Hash {
        Hash::of(format!("{}{folded_answer}", self.salt).as_bytes())
    }
}

/// A package's hard locks, by their sealed names.
#[derive(Default, Serialize, Deserialize)]
pub struct Tickets {
    pub format_version: u32,
    pub locks: BTreeMap<String, Ticket>,
}

impl Tickets {
    pub fn path() -> Result<StoryPath, FileError> {
        StoryPath::new("locks/hard.json")
    }

    /// There are none if the story has no hard locks.
    pub fn of(files: &dyn Files) -> Result<Self, FormatFault> {
        match Self::path().and_then(|path| files.read(&path, LARGEST_INDEX)) {
            Ok(json) => FORMAT.parse(&json),
            Err(FileError::NotFound) => Ok(Self::default()),
            Err(cause) => Err(FormatFault::Damaged(cause.to_string())),
        }
    }
}

/// A reader's request for a hard lock's parcel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// Its sealed name.
    pub lock: String,
    pub proof: Hash,
}

/// A hard lock's files, still encrypted, as one ZIP file.
#[derive(Clone)]
pub struct Parcel {
    pub bytes: Arc<[u8]>,
    archive: ZipArchive<Cursor<Arc<[u8]>>>,
}

impl Parcel {
    pub fn new(bytes: Arc<[u8]>) -> Option<Self> {
        Some(Self { archive: ZipArchive::new(Cursor::new(bytes.clone())).ok()?, bytes })
    }

    pub fn read(&self, path: &StoryPath, limit: usize) -> Option<Result<Vec<u8>, FileError>> {
        let index = self.archive.index_for_name(path.as_str())?;
        let mut archive = self.archive.clone();
        let file = archive.by_index(index).map_err(|cause| FileError::Other(cause.to_string()));
        Some(file.and_then(|file| read_limited(file, limit)))
    }
}

/// Writes a ZIP file without compression, which gains nothing on what is encrypted.
pub fn write_archive<'a, W: Write + Seek>(
    out: W,
    files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
) -> io::Result<W> {
    let options = SimpleFileOptions::DEFAULT
        .system(System::Unix)
        .compression_method(CompressionMethod::STORE);
    let mut zip = ZipWriter::new(out);
    for (name, bytes) in files {
        zip.start_file(name, options)?;
        zip.write_all(bytes)?;
    }
    zip.finish().map_err(ZipError::into)
}
