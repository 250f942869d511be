//! Writes a user's file whole or not at all, on any kind of drive.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rea_engine::source::DISK_IS_FULL;

const DRAFT_START: &str = ".rea-";
const DRAFT_END: &str = ".tmp";
/// A draft that has not been written to for so long was left by a program that was killed.
const STALE_AFTER: Duration = Duration::from_secs(3600);
/// How much of a file is looked at to tell its kind.
const KIND_BYTES: u64 = 4096;

/// Replaces a file so that, whatever happens meanwhile, it is either the old one or the new
/// one, whole. It keeps its owner and permissions, and a symbolic link to it stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stream_atomically(path, |file| file.write_all(bytes))
}

/// Like `write_atomically`, for a path that the user gave: a file that is there must be empty, or
/// start with `mark`. `kind` completes "a file that is not …".
pub fn write_over_its_kind(path: &Path, bytes: &[u8], mark: &str, kind: &str) -> io::Result<()> {
    check_kind(path, kind, || {
        let mut start = Vec::new();
        _ = File::open(path).and_then(|file| file.take(KIND_BYTES).read_to_end(&mut start));
        // Without its zeros, the mark is found in UTF-16 too.
        start.retain(|byte| *byte != 0);
        let start = String::from_utf8_lossy(&start);
        start.trim_start_matches(|c: char| !c.is_ascii_graphic()).starts_with(mark)
    })?;
    write_atomically(path, bytes)
}

/// Refuses to let a file that has contents be replaced, unless it `is_of_kind`.
pub fn check_kind(path: &Path, kind: &str, is_of_kind: impl FnOnce() -> bool) -> io::Result<()> {
    if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) && !is_of_kind() {
        return Err(io::Error::other(format!("a file that is not {kind} has that name")));
    }
    Ok(())
}

/// Like `write_atomically`, with what `write` writes. If that fails, nothing changes.
pub fn stream_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut Draft) -> Result<(), E>,
) -> Result<(), E> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::Error::from(ErrorKind::IsADirectory))?;
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("something other than a file has that name").into());
    }
    // It has the right permissions from the start, as some drives cannot change them.
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if let Some(existing) = &existing {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(existing.mode() & 0o777);
    }
    let create = |path: &Path| options.open(path);
    let temporary = drafts_in(folder).make_in(folder, create).map_err(without_path)?;
    if let Some(existing) = existing {
        copy_access(&existing, temporary.as_file())?;
    }
    let mut draft = Draft { file: temporary.as_file(), failure: None };
    write(&mut draft)?;
    draft.failure.map_or(Ok(()), |kind| Err(without_path(kind.into())))?;
    unless_unsupported(temporary.as_file().sync_all())?;
    temporary.persist(&path).map_err(|it| in_plain_words(it.error))?;
    // The new name is safe only once the folder is on disk too. Not every system can do that.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// The file that is being written. It reports one failure, and after that only pretends to write,
/// since a ZIP writer that is dropped tries to finish, and would print a second error.
pub struct Draft<'a> {
    file: &'a File,
    failure: Option<ErrorKind>,
}

impl Write for Draft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.is_some() {
            return self.file.seek_relative(bytes.len() as i64).map(|()| bytes.len());
        }
        let written = self.file.write_all(bytes);
        self.failure = written.as_ref().err().map(io::Error::kind);
        written.map(|()| bytes.len()).map_err(in_plain_words)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Draft<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

fn copy_access(from: &fs::Metadata, to: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only an administrator may give a file away, but anyone in a group may keep that.
        _ = fchown(to, Some(from.uid()), Some(from.gid()))
            .or_else(|_| fchown(to, None, Some(from.gid())));
    }
    match to.set_permissions(from.permissions()) {
        // A drive without owners, such as a memory stick, refuses in this way.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        outcome => unless_unsupported(outcome),
    }
}

/// Network drives refuse some of what a disk can do, and must still be written to.
pub fn unless_unsupported(outcome: io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    const CODES: &[i32] = &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    /// `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
    #[cfg(not(unix))]
    const CODES: &[i32] = &[1, 50];
    outcome.or_else(|error| {
        let is_unsupported =
            matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
                || error.raw_os_error().is_some_and(|code| CODES.contains(&code));
        if is_unsupported { Ok(()) } else { Err(in_plain_words(error)) }
    })
}

/// Names temporary files and folders. At the first use of a folder, clears away stale ones.
pub fn drafts_in(folder: &Path) -> tempfile::Builder<'static, 'static> {
    static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if CLEARED.lock().is_ok_and(|mut cleared| cleared.insert(folder.to_owned())) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().filter(is_stale_draft) {
            _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(DRAFT_START).suffix(DRAFT_END);
    builder
}

fn is_stale_draft(entry: &fs::DirEntry) -> bool {
    let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    let is_draft = |name: &str| {
        let random = name.strip_prefix(DRAFT_START).and_then(|it| it.strip_suffix(DRAFT_END));
        random.is_some_and(|random| random.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    };
    entry.file_name().to_str().is_some_and(is_draft) && age().is_some_and(|it| it > STALE_AFTER)
}

/// Makes a file that only its owner can read, whole or not at all, and never over another.
pub fn write_secret(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().ok_or(ErrorKind::IsADirectory)?;
    let draft = drafts_in(folder).tempfile_in(folder).map_err(without_path)?;
    draft.as_file().write_all(bytes).map_err(in_plain_words)?;
    unless_unsupported(draft.as_file().sync_all())?;
    draft.persist_noclobber(&path)?;
    Ok(())
}

/// Makes a folder and those above it, unless they are there.
pub fn make_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder).map_err(in_plain_words)
}

pub fn in_plain_words(error: io::Error) -> io::Error {
    match error.kind() {
        kind @ (ErrorKind::StorageFull | ErrorKind::QuotaExceeded) => {
            io::Error::new(kind, DISK_IS_FULL)
        }
        _ => error,
    }
}

/// The temporary file's name would only puzzle the user.
pub fn without_path(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such folder"),
        kind => in_plain_words(kind.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file_holding_one() -> (tempfile::TempDir, std::path::PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tale.rea");
        fs::write(&path, "one").unwrap();
        (folder, path)
    }

    #[test]
    fn replaces_the_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tale.rea");
        write_atomically(&path, b"one").unwrap();
        write_atomically(&path, b"").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_and_nothing_else() {
        let (folder, path) = file_holding_one();
        let full = io::ErrorKind::StorageFull;
        let written = stream_atomically(&path, |file| file.write_all(b"t").and(Err(full.into())));
        assert_eq!(written.unwrap_err().kind(), full);
        assert_eq!(fs::read(&path).unwrap(), b"one");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    /// Runs itself as a second process, which saves until it is killed.
    #[test]
    fn a_kill_during_a_save_leaves_one_version_whole() {
        const TARGET: &str = "REA_TEST_SAVE_TO";
        let versions = [vec![b'a'; 1 << 20], vec![b'b'; 1 << 19]];
        if let Some(path) = std::env::var_os(TARGET) {
            let mut saves = versions.iter().cycle().take(1000);
            return saves.try_for_each(|bytes| write_atomically(path.as_ref(), bytes)).unwrap();
        }
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
        for round in 0..8 {
            let path = folder.path().join(format!("{round}.rea"));
            let mut saver = std::process::Command::new(std::env::current_exe().unwrap());
            saver.arg("a_kill_during_a_save_leaves_one_version_whole").env(TARGET, &path);
            let mut saver = saver.stdout(std::process::Stdio::null()).spawn().unwrap();
            while !path.exists() && saver.try_wait().unwrap().is_none() {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            std::thread::sleep(std::time::Duration::from_micros(rng.u64(..20_000)));
            saver.kill().unwrap();
            saver.wait().unwrap();
            assert!(versions.contains(&fs::read(&path).unwrap()));
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_disk_is_reported_once_and_plainly() {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let mut draft = Draft { file: &full, failure: None };
        assert_eq!(draft.write_all(b"one").unwrap_err().to_string(), DISK_IS_FULL);
        assert!(draft.write_all(b"two").is_ok());
        assert_eq!(draft.failure, Some(ErrorKind::StorageFull));
    }

    #[cfg(unix)]
    #[test]
    fn what_a_drive_cannot_do_is_no_failure_but_a_fault_of_the_drive_is() {
        let passes = |code| unless_unsupported(Err(io::Error::from_raw_os_error(code))).is_ok();
        assert!([libc::ENOTSUP, libc::EINVAL, libc::ENOTTY, libc::ENOSYS].into_iter().all(passes));
        assert!(![libc::EIO, libc::ENOSPC].into_iter().any(passes));
    }

    #[cfg(unix)]
    #[test]
    fn the_owner_the_group_and_the_permissions_stay() {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
        let (_folder, path) = file_holding_one();
        // Only an administrator can make this part of the test bite.
        _ = chown(&path, Some(1234), Some(5678));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        let access = || fs::metadata(&path).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
        let before = access();
        write_atomically(&path, b"two").unwrap();
        assert_eq!(access(), before);
    }

    #[test]
    fn only_our_own_stale_drafts_are_cleared_away() {
        let (folder, path) = file_holding_one();
        let names =
            [(".rea-old.tmp", 2), (".rea-new.tmp", 0), (".rea-my-notes.tmp", 2), ("a.tmp", 2)];
        for (name, age) in names {
            let time = std::time::SystemTime::now() - STALE_AFTER * age;
            File::create(folder.path().join(name)).unwrap().set_modified(time).unwrap();
        }
        write_atomically(&path, b"two").unwrap();
        let left = names.map(|(name, _)| folder.path().join(name).exists());
        assert_eq!(left, [false, true, true, true]);
    }

    #[test]
    fn a_read_only_file_is_left_alone() {
        let (_folder, path) = file_holding_one();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        let error = write_atomically(&path, b"two").unwrap_err();
        assert_eq!(error.to_string(), "the file is read-only");
        assert_eq!(fs::read(&path).unwrap(), b"one");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link() {
        let (folder, real) = file_holding_one();
        let link = folder.path().join("link.rea");
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_atomically(&link, b"two").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"two");
    }
}
