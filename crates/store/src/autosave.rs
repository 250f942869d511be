//! Writes the autosave at a cost that does not grow with the reading. A whole save is followed by
//! a log of the steps since, which is folded into it now and then. See `docs/formats.md`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rea_engine::runtime::Progression;
use rea_engine::story::Save;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::atomic::unless_unsupported;
use crate::{SaveError, read_bytes};

/// The log is folded in once it is longer than this and than the save, so each byte is written
/// about twice.
const SHORT_LOG_BYTES: u64 = 4 << 20;
const CHECKSUM_DIGITS: usize = 16;

pub(crate) fn log_path(save: &Path) -> PathBuf {
    save.with_extension("log")
}

/// Applies the steps in the log beside the file that holds `json`, up to any that is cut short.
pub(crate) fn replay_log(save: &mut Save, json: &[u8], path: &Path) {
    let log = read_bytes(&log_path(path), Save::LARGEST).unwrap_or_default();
    let mut checksum = xxh3_64(json);
    for line in log.split(|byte| *byte == b'\n') {
        let Some((digits, step)) = line.split_at_checked(CHECKSUM_DIGITS + 1) else { break };
        checksum = xxh3_64_with_seed(step, checksum);
        if digits != format!("{checksum:016x} ").as_bytes() || save.replay_step(step).is_err() {
            break;
        }
    }
}

/// An autosave that is being kept up to date.
#[derive(Debug)]
pub(crate) struct Autosave {
    pub save: Save,
    /// `None` until the files hold all of `save`.
    written: Option<Written>,
}

#[derive(Debug)]
struct Written {
    /// Of the last line, or else of the whole save. Each depends on the one before.
    checksum: u64,
    /// The whole save's length and time, which show whether another window has replaced it.
    stamp: (u64, Option<SystemTime>),
    log_bytes: u64,
}

impl Autosave {
    pub fn new(save: Save) -> Self {
        Self { save, written: None }
    }

    pub fn is_whole_on_disk(&self) -> bool {
        self.written.as_ref().is_some_and(|written| written.log_bytes == 0)
    }

    /// Returns whether the step is on disk. If not, the save is to be written whole.
    pub fn append(&mut self, step: Save<Progression>, path: &Path) -> bool {
        let line = self.save.take_step(step).ok();
        let written =
            self.written.take().filter(|it| it.log_bytes <= SHORT_LOG_BYTES.max(it.stamp.0));
        self.written =
            written.zip(line).and_then(|(written, line)| written.append(&line, path).ok());
        self.written.is_some()
    }

    pub fn write_whole(&mut self, path: &Path) -> Result<(), SaveError> {
        self.written = None;
        let json = self.save.to_json().map_err(|cause| SaveError::writing(path, cause))?;
        crate::saves::write_bytes(&json, path)?;
        // A log that is left no longer fits the save, and is passed over.
        _ = fs::remove_file(log_path(path));
        let written = |stamp| Written { checksum: xxh3_64(&json), stamp, log_bytes: 0 };
        self.written = stamp(path).ok().map(written);
        Ok(())
    }
}

impl Written {
    fn append(self, step: &[u8], path: &Path) -> io::Result<Self> {
        let mut log = File::options().append(true).create(true).open(log_path(path))?;
        if stamp(path)? != self.stamp || log.metadata()?.len() != self.log_bytes {
            return Err(io::Error::other("the autosave has been replaced"));
        }
        let checksum = xxh3_64_with_seed(step, self.checksum);
        let line = [format!("{checksum:016x} ").as_bytes(), step, b"\n"].concat();
        log.write_all(&line)?;
        unless_unsupported(log.sync_data())?;
        Ok(Self { checksum, log_bytes: self.log_bytes + line.len() as u64, ..self })
    }
}

fn stamp(path: &Path) -> io::Result<(u64, Option<SystemTime>)> {
    fs::metadata(path).map(|it| (it.len(), it.modified().ok()))
}
