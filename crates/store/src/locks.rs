//! Hard locks on disk: a host's locks file, and the parcels that a reader has been given.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_engine::program::Program;
use rea_engine::source::{FileError, Files};
use rea_engine::story::{Book, HardLocks, LocksFault, Ticket};

use crate::{read_bytes, write_atomically};

const FOLDER: &str = "locks";

#[derive(Debug, thiserror::Error)]
#[error("cannot use the locks file {}: {cause}", path.display())]
pub struct LocksError {
    pub path: PathBuf,
    pub cause: LocksFault,
}

/// Reads the locks file of the package that has these `files`.
pub fn read_locks(path: &Path, files: &dyn Files) -> Result<HardLocks, LocksError> {
    let read = || {
        // Opening a pipe would wait for ever.
        if !path.metadata().map_err(FileError::from)?.is_file() {
            return Err(LocksFault::Damaged);
        }
        HardLocks::read(BufReader::new(File::open(path).map_err(FileError::from)?), files)
    };
    read().map_err(|cause| LocksError { path: path.to_owned(), cause })
}

/// `Book::unlocked_by`, with the hard locks too if their file lies beside the package.
pub fn earlier_edition(book: &Book, source: &Program) -> Arc<Program> {
    let beside = book.story.path.as_deref().map(HardLocks::path_beside);
    if let Some(locks) = beside.and_then(|path| read_locks(&path, &*book.story.files).ok()) {
        book.released().hold(locks.into());
    }
    book.unlocked_by(source)
}

/// Loads the parcels that `keep_parcels` wrote. A damaged one is skipped, so a host is asked again.
pub fn recall_parcels(book: &Book, data_folder: &Path) {
    for (sealed, ticket) in book.released().tickets() {
        if let Ok(bytes) = read_bytes(&parcel_path(data_folder, ticket), ticket.limit()) {
            book.released().accept(sealed, bytes.into());
        }
    }
}

/// Writes the parcels as they came, so that saves open without a host.
pub fn keep_parcels(book: &Book, data_folder: &Path) -> Result<(), String> {
    for (sealed, parcel) in book.released().all() {
        let Some(ticket) = book.released().tickets().get(&sealed) else { continue };
        let path = parcel_path(data_folder, ticket);
        let failed = |cause: io::Error| {
            format!("cannot keep what the lock held in {}: {cause}", path.display())
        };
        if !read_bytes(&path, ticket.limit()).is_ok_and(|bytes| *bytes == *parcel) {
            fs::create_dir_all(data_folder.join(FOLDER)).map_err(failed)?;
            write_atomically(&path, &parcel).map_err(failed)?;
        }
    }
    Ok(())
}

/// Named by its hash, so that it is found wherever the package has moved.
fn parcel_path(data_folder: &Path, ticket: &Ticket) -> PathBuf {
    data_folder.join(FOLDER).join(format!("{}.zip", String::from(ticket.sha256)))
}
