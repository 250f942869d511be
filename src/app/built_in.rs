//! A folder that is built into the program, read in place.

use std::io::Cursor;

use include_dir::Dir;
use rea_engine::source::{FileError, Files, MediaReader, StoryPath};

pub struct BuiltIn(pub &'static Dir<'static>);

impl Files for BuiltIn {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        let file = self.0.get_file(self.0.path().join(path.as_str()));
        Ok(Box::new(Cursor::new(file.ok_or(FileError::NotFound)?.contents())))
    }

    fn list(&self) -> Vec<StoryPath> {
        let (mut folders, mut paths) = (vec![self.0], Vec::new());
        while let Some(folder) = folders.pop() {
            folders.extend(folder.dirs());
            paths.extend(folder.files().filter_map(|file| {
                StoryPath::new(file.path().strip_prefix(self.0.path()).ok()?.to_str()?).ok()
            }));
        }
        paths.sort();
        paths
    }
}
