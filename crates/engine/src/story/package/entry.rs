//! One file in a ZIP archive, read without unpacking the rest.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use flate2::read::DeflateDecoder;

use crate::story::digest::{Hash, sha256_in_pieces};

/// The archive stays open, so a new edition put in its place does not disturb a reading.
pub type SharedFile = Arc<Mutex<dyn Archive>>;

pub trait Archive: Read + Seek + Send {}

impl<T: Read + Seek + Send> Archive for T {}

/// What the archive's directory says of a file.
#[derive(Clone)]
pub struct ZipEntry {
    pub archive: SharedFile,
    pub header_start: u64,
    pub packed_size: u64,
    pub size: u64,
    pub is_deflated: bool,
    pub crc: u32,
    /// What its bytes were found to hash to, once they have all been read.
    pub examined: OnceLock<Result<Hash, String>>,
}

impl ZipEntry {
    /// Never gives more than the declared size, which is what makes the limits binding.
    pub fn reader(&self) -> io::Result<ZipEntryReader> {
        let packed = self.packed()?;
        let (size, is_deflated) = (self.size, self.is_deflated);
        Ok(ZipEntryReader { packed, size, is_deflated, position: 0, inflater: None })
    }

    /// Reads it all, the first time. An error completes "it is damaged: …".
    pub fn hash(&self) -> Result<Hash, String> {
        self.examined.get_or_init(|| self.examine().map_err(|cause| cause.to_string())).clone()
    }

    fn examine(&self) -> io::Result<Hash> {
        let packed = self.packed()?;
        let unpacked: Box<dyn Read> =
            if self.is_deflated { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
        let (mut crc, mut size) = (crc32fast::Hasher::new(), 0);
        let measure = |piece: &[u8]| {
            crc.update(piece);
            size += piece.len() as u64;
            Ok(())
        };
        let hash = sha256_in_pieces(unpacked.take(self.size.saturating_add(1)), |it| it, measure)?;
        if size != self.size {
            let how = if size > self.size { "more" } else { "less" };
            let cause = format!("it unpacks to {how} than its declared size, {} bytes", self.size);
            return Err(io::Error::other(cause));
        }
        if crc.finalize() != self.crc {
            return Err(io::Error::other("it fails its ZIP checksum"));
        }
        Ok(hash)
    }

    /// The data follows a header of 30 bytes, which ends with the lengths of two further fields.
    fn packed(&self) -> io::Result<Range> {
        let range = |start, length| Range { archive: self.archive.clone(), start, length };
        let mut header = [0; 30];
        range(self.header_start, 30).read_exact(&mut header)?;
        if !header.starts_with(super::ZIP_MAGIC) {
            return Err(io::Error::other("it is not where the ZIP directory says"));
        }
        let length = |at: usize| u64::from(u16::from_le_bytes([header[at], header[at + 1]]));
        Ok(range(self.header_start + 30 + length(26) + length(28), self.packed_size))
    }
}

/// The part of the archive that is still to be read.
#[derive(Clone)]
struct Range {
    archive: SharedFile,
    start: u64,
    length: u64,
}

impl Range {
    fn skip(&mut self, count: u64) {
        let count = count.min(self.length);
        self.start = self.start.saturating_add(count);
        self.length -= count;
    }
}

impl Read for Range {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = {
            let mut file = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(self.start))?;
            (&mut *file).take(self.length).read(buffer)?
        };
        self.skip(count as u64);
        Ok(count)
    }
}

/// Seeking costs nothing until the next read, when a deflated file is inflated up to the place.
pub struct ZipEntryReader {
    packed: Range,
    size: u64,
    is_deflated: bool,
    position: u64,
    inflater: Option<DeflateDecoder<Range>>,
}

impl Read for ZipEntryReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.size.saturating_sub(self.position);
        let count = if left == 0 {
            0
        } else if self.is_deflated {
            self.inflater.take_if(|inflater| inflater.total_out() > self.position);
            let inflater =
                self.inflater.get_or_insert_with(|| DeflateDecoder::new(self.packed.clone()));
            let gap = self.position - inflater.total_out();
            io::copy(&mut inflater.take(gap), &mut io::sink())?;
            inflater.take(left).read(buffer)?
        } else {
            let mut rest = self.packed.clone();
            rest.skip(self.position);
            rest.take(left).read(buffer)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for ZipEntryReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
