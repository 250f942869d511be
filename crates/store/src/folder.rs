use std::collections::VecDeque;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rea_engine::source::{FileError, Files, MediaReader, StoryPath, limits};
use rea_engine::story::layout::{fold, is_litter};

/// A story may lie in a folder of countless other things, so listing it stops here.
const MOST_LISTED: usize = limits::PACKAGE_ENTRIES + 1;
/// How many folders that differ in spelling alone are searched. Links could make them endless.
const MOST_ALIKE: usize = 8;

/// The files under one folder. Not even a symbolic link leads out of it.
pub struct Folder {
    root: PathBuf,
}

impl Folder {
    /// `root` must be canonical.
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned() }
    }

    /// Every file under the folders of these names, or `None` if a package could not hold them.
    pub fn list_under(&self, folders: &[&str]) -> Option<Vec<StoryPath>> {
        let folders = folders.iter().flat_map(|name| named_alike(&self.root, name));
        let inside = |it: &PathBuf| it.canonicalize().is_ok_and(|it| it.starts_with(&self.root));
        let (found, is_whole) = self.walk(folders.filter(inside).collect());
        is_whole.then_some(found)
    }

    /// The files under `folders`, and whether that is all of them.
    fn walk(&self, mut folders: VecDeque<PathBuf>) -> (Vec<StoryPath>, bool) {
        let (mut found, mut seen) = (Vec::new(), 0);
        while let Some(folder) = folders.pop_front().filter(|_| seen < MOST_LISTED) {
            for entry in entries(&folder).take(MOST_LISTED - seen) {
                seen += 1;
                let path = entry.path();
                match entry.file_type() {
                    Ok(kind) if kind.is_dir() => folders.push_back(path),
                    Ok(kind) if kind.is_file() || path.is_file() => {
                        found.extend(self.story_path(&path));
                    }
                    _ => {}
                }
            }
        }
        found.sort();
        (found, seen < MOST_LISTED)
    }

    fn story_path(&self, path: &Path) -> Option<StoryPath> {
        StoryPath::new(path.strip_prefix(&self.root).ok()?.to_str()?).ok()
    }

    /// The path as the disk spells it, and where it leads.
    fn locate(&self, path: &StoryPath) -> Result<(StoryPath, PathBuf), FileError> {
        let (path, real) = match self.follow(path) {
            Err(FileError::NotFound) => {
                let path = self.respell(path).ok_or(FileError::NotFound)?;
                self.follow(&path).map(|real| (path, real))?
            }
            real => (path.clone(), real?),
        };
        // Some systems find a file under any spelling.
        let respelt = |own: &StoryPath| *own != path && fold(own.as_str()) == fold(path.as_str());
        Ok((self.story_path(&real).filter(respelt).unwrap_or(path), real))
    }

    fn follow(&self, path: &StoryPath) -> Result<PathBuf, FileError> {
        let real = fs::canonicalize(self.root.join(path.as_str()))?;
        if !real.starts_with(&self.root) {
            return Err(FileError::Outside);
        }
        // Opening a pipe or a device could wait for ever.
        if real.is_file() { Ok(real) } else { Err(FileError::Other("it is not a file".into())) }
    }

    fn respell(&self, path: &StoryPath) -> Option<StoryPath> {
        let mut found = vec![self.root.clone()];
        for name in path.as_str().split('/') {
            found = found.iter().flat_map(|it| named_alike(it, name)).take(MOST_ALIKE).collect();
        }
        self.story_path(found.first()?)
    }
}

/// What is in a folder, without litter.
pub fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| !is_litter(&entry.file_name().to_string_lossy()))
}

fn named_alike(folder: &Path, name: &str) -> Vec<PathBuf> {
    let name = fold(name);
    let alike = entries(folder).filter(|it| fold(&it.file_name().to_string_lossy()) == name);
    let mut alike: Vec<_> = alike.map(|entry| entry.path()).collect();
    alike.sort();
    alike
}

impl Files for Folder {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        Ok(Box::new(File::open(self.locate(path)?.1)?))
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        let (path, real) = self.locate(path)?;
        File::open(real)?;
        Ok(path)
    }

    fn on_disk(&self, path: &StoryPath) -> Option<PathBuf> {
        self.locate(path).ok().map(|(_, real)| real)
    }

    fn list(&self) -> Vec<StoryPath> {
        self.walk([self.root.clone()].into()).0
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
