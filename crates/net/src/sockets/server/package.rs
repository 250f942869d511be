//! The package that a host hands out.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rea_analysis::check;
use rea_engine::program::Located;
use rea_engine::source::{FileError, Severity};
use rea_engine::story::{Book, HardLocks, LocksFault, Story, sha256};
use rea_store::{Front, open_story, publish};
use tempfile::TempDir;

use super::HostError;

pub struct HostedPackage {
    /// Opened from the package, so that it is the very story that the readers have.
    pub book: Arc<Book>,
    /// The package's own files, in which no lock is ever open.
    pub(super) packed: Story,
    pub(super) front: Front,
    /// Where the story's group saves belong in a data folder.
    key: String,
    /// Kept open, so that packing the story again does not change what is handed out.
    package: Mutex<File>,
    pub(super) hash: String,
    pub(super) bytes: u64,
    pub(super) locks: Arc<HardLocks>,
    /// What the host should know, as a sentence without its full stop.
    pub warning: Option<String>,
    /// The temporary folder of a package that was packed just for hosting.
    _folder: Option<TempDir>,
}

impl HostedPackage {
    /// A story in source form is checked and packed first. Slow.
    pub fn of(story: Story) -> Result<Self, HostError> {
        Self::with_locks(story, None)
    }

    /// Like `of`, with the hard locks from `locks_file` rather than from beside the package.
    pub fn with_locks(story: Story, locks_file: Option<&Path>) -> Result<Self, HostError> {
        let (key, title) = (story.key.clone(), PathBuf::from(&*story.details.title));
        let path = story.path.clone().unwrap_or(title);
        let unfit = |cause: String| HostError::Unfit { path: path.clone(), cause };
        let source = story.clone();
        let (package, folder) = if story.is_package() {
            story.verify_all()?;
            (path.clone(), None)
        } else {
            let (story, folder) = (story.whole()?, tempfile::tempdir()?);
            let program = story.compile().map_err(|it| unfit(it.to_string()))?;
            let problems = check(&program, &*story.files);
            let is_error = |it: &&Located| it.diagnostic.code.severity() == Severity::Error;
            if let Some(error) = problems.iter().find(is_error) {
                return Err(unfit(format!("it has errors, of which the first is {error}")));
            }
            let package = folder.path().join("story.reast");
            publish(&story, &program, &package, None, &mut |_| ControlFlow::Continue(()))
                .map_err(|it| unfit(it.to_string()))?;
            (package, Some(folder))
        };
        let packed = open_story(&package)?;
        let front = Front::of(&source, &packed);
        let book = Book::open(packed.clone()).map_err(|it| unfit(it.to_string()))?;
        let (locks, warning) = read_locks(&book, &package, locks_file)?;
        book.released().hold(locks.clone());
        let unreadable = |cause: io::Error| unfit(cause.to_string());
        let mut file = File::open(&package).map_err(unreadable)?;
        let hash = hex::encode(sha256(&mut file).map_err(unreadable)?);
        let bytes = file.stream_position().map_err(unreadable)?;
        let package = Mutex::new(file);
        Ok(Self {
            book: Arc::new(book),
            packed,
            front,
            key,
            package,
            hash,
            bytes,
            locks,
            warning,
            _folder: folder,
        })
    }

    /// Up to `length` bytes of the package, from `start`.
    pub(super) fn piece(&self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut file = self.package.lock().unwrap_or_else(PoisonError::into_inner);
        let mut piece = vec![0; length.min((self.bytes - start).try_into().unwrap_or(usize::MAX))];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut piece).map(|()| piece)
    }

    /// The folder for this story's group saves.
    pub fn saves_folder(&self, data_folder: &Path) -> PathBuf {
        data_folder.join("groups").join(&self.key)
    }

    /// A name for a new group's autosave, so that no class's takes the place of another's.
    pub fn new_autosave(&self, data_folder: &Path) -> PathBuf {
        let began = jiff::ZonedDateTime::now().strftime("%Y-%m-%d-%H%M%S");
        self.saves_folder(data_folder).join(format!("group-{began}.json"))
    }
}

/// Without its locks file the rest of a story can still be read, so that is only a warning.
fn read_locks(
    book: &Book,
    package: &Path,
    chosen: Option<&Path>,
) -> Result<(Arc<HardLocks>, Option<String>), HostError> {
    let files = &*book.story.files;
    let beside = || HardLocks::are_in(files).then(|| HardLocks::path_beside(package));
    let Some(path) = chosen.map(Path::to_owned).or_else(beside) else {
        return Ok(Default::default());
    };
    match rea_store::read_locks(&path, files) {
        Err(error) if error.cause == LocksFault::Unreadable(FileError::NotFound) => {
            let warning = format!("{} is missing, so no hard lock will open", path.display());
            Ok((Arc::default(), Some(warning)))
        }
        locks => Ok((locks?.into(), None)),
    }
}
