use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::source::{FileError, Files, MediaReader, StoryPath};

/// A story may lie in a folder of countless other things, so listing it stops here.
const MOST_LISTED: usize = 20_001;

/// The files under one folder. Not even a symbolic link leads out of it.
pub struct Folder {
    root: PathBuf,
}

impl Folder {
    /// `root` must be canonical.
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned() }
    }

    fn locate(&self, path: &StoryPath) -> Result<PathBuf, FileError> {
        let real = fs::canonicalize(self.root.join(path.as_str()))?;
        if !real.starts_with(&self.root) {
            return Err(FileError::Outside);
        }
        // Opening a pipe or a device could wait for ever.
        if real.is_file() { Ok(real) } else { Err(FileError::Other("it is not a file".into())) }
    }
}

impl Files for Folder {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        Ok(Box::new(File::open(self.locate(path)?)?))
    }

    fn on_disk(&self, path: &StoryPath) -> Option<PathBuf> {
        self.locate(path).ok()
    }

    fn list(&self) -> Vec<StoryPath> {
        let (mut found, mut seen) = (Vec::new(), 0);
        let mut folders = std::collections::VecDeque::from([self.root.clone()]);
        while let Some(folder) = folders.pop_front().filter(|_| seen < MOST_LISTED) {
            for entry in
                fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_LISTED - seen)
            {
                seen += 1;
                let path = entry.path();
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push_back(path);
                } else if let Some(relative) =
                    path.strip_prefix(&self.root).ok().and_then(Path::to_str)
                {
                    found.extend(StoryPath::new(relative));
                }
            }
        }
        found.sort();
        found
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_link_cannot_lead_out() {
        let outer = tempfile::tempdir().unwrap();
        let root = outer.path().canonicalize().unwrap().join("story");
        fs::create_dir(&root).unwrap();
        fs::write(outer.path().join("secret.rea"), "x").unwrap();
        std::os::unix::fs::symlink(outer.path(), root.join("up")).unwrap();
        let path = StoryPath::new("up/secret.rea").unwrap();
        assert_eq!(Folder::new(&root).probe(&path), Err(FileError::Outside));
    }
}
