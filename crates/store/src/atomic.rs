use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Replaces a file so that, whatever happens meanwhile, it is either the old one or the new
/// one, whole. It keeps its permissions, and a symbolic link to it stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stream_atomically(path, |file| file.write_all(bytes))
}

/// Like `write_atomically`, with what `write` writes. If that fails, nothing changes.
pub fn stream_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut fs::File) -> Result<(), E>,
) -> Result<(), E> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::Error::from(io::ErrorKind::IsADirectory))?;
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("something other than a file has that name").into());
    }
    // Created with the usual permissions, since tempfile's own would let only the owner read it.
    let create = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
    let mut draft = tempfile::Builder::new()
        .prefix(".rea-")
        .suffix(".tmp")
        .make_in(folder, create)
        .map_err(without_path)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(io::Error::from)?;
    // The new name is safe only once the folder is on disk too. Not every system can do that.
    _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Makes a file that only its owner can read, whole or not at all, and never over another.
pub fn write_secret(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    let mut draft =
        tempfile::Builder::new().prefix(".rea-").tempfile_in(folder).map_err(without_path)?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(&path)?;
    Ok(())
}

/// The temporary file's name would only puzzle the user.
pub fn without_path(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such folder"),
        kind => kind.into(),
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
