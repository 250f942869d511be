//! Reads and compiles the files that a story is made of, then links them.

use ecow::EcoString;
use rustc_hash::FxHashMap;

use super::rea;
use crate::program::{Details, FileId, Program, SourceFile};
use crate::source::{FileError, Files, StoryPath, decode, limits};

/// A file without which there is no story.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {path}: {cause}")]
pub struct Unreadable {
    pub path: StoryPath,
    pub cause: FileError,
}

/// How to build a program.
pub struct Build<'a> {
    pub files: &'a dyn Files,
    /// An earlier build with the same `highlights`, whose unchanged chunks are reused.
    pub previous: Option<&'a Program>,
    /// Whether to keep what an editor needs for colouring.
    pub highlights: bool,
}

impl Build<'_> {
    /// Mistakes in the story do not fail the build: `analysis::check` lists them.
    pub fn run(&self, entry: &StoryPath, details: Details) -> Result<Program, Unreadable> {
        let mut loader =
            Loader { build: self, files: Vec::new(), ids: FxHashMap::default(), open: Vec::new() };
        loader.file(entry.clone()).map_err(|cause| Unreadable { path: entry.clone(), cause })?;
        Ok(Program::link(loader.files, details))
    }
}

struct Loader<'a> {
    build: &'a Build<'a>,
    files: Vec<SourceFile>,
    ids: FxHashMap<StoryPath, FileId>,
    /// The chain of includes being followed.
    open: Vec<FileId>,
}

impl Loader<'_> {
    fn file(&mut self, path: StoryPath) -> Result<FileId, FileError> {
        match self.ids.get(&path) {
            Some(id) if self.open.contains(id) => return Err(FileError::Cycle),
            Some(id) => return Ok(*id),
            None if self.open.len() > limits::NESTING => return Err(FileError::TooDeep),
            None => {}
        }
        let text = match rea::standard_extension(path.as_str()) {
            Some(text) => text.to_owned(),
            None => decode(self.build.files.read(&path, limits::SOURCE_BYTES)?)?.0,
        };
        let previous = self.build.previous.and_then(|it| Some(it.file(it.file_id(&path)?)));
        let chunks = rea::compile(&path, &text, previous, self.build.highlights);
        let id = FileId(self.files.len() as u32);
        self.ids.insert(path.clone(), id);
        self.files.push(SourceFile::new(path, text, chunks));
        self.open.push(id);
        self.follow_includes(id);
        self.open.pop();
        self.look_for_media(id);
        Ok(id)
    }

    fn follow_includes(&mut self, id: FileId) {
        let file = &self.files[id.0 as usize];
        let chunks = || file.chunks.iter().map(|placed| &placed.chunk);
        let includes =
            chunks().flat_map(|chunk| &chunk.includes).map(|(_, written)| (written.clone(), false));
        let imports =
            chunks().flat_map(|chunk| &chunk.imports).map(|import| (import.path.clone(), true));
        let (from, named): (_, Vec<(EcoString, bool)>) =
            (file.path.clone(), includes.chain(imports).collect());
        for (written, is_import) in named {
            let included = self.find(&written, &from, is_import).and_then(|path| self.file(path));
            let file = &mut self.files[id.0 as usize];
            match included {
                Ok(included) => _ = file.includes.insert(written, included),
                Err(cause) => _ = file.unreadable.insert(written, cause),
            }
        }
    }

    fn find(
        &self,
        written: &str,
        from: &StoryPath,
        is_import: bool,
    ) -> Result<StoryPath, FileError> {
        let path = match rea::standard_extension(written) {
            Some(_) => StoryPath::new(written)?,
            None => self.build.files.resolve(written, from)?,
        };
        if path.has_extension("rext") != is_import {
            return Err(FileError::Other(
                "`use` is for .rext files, and `include` for the others".into(),
            ));
        }
        Ok(path)
    }

    fn look_for_media(&mut self, id: FileId) {
        let file = &mut self.files[id.0 as usize];
        let mut seen = rustc_hash::FxHashSet::default();
        for (_, written) in file.chunks.iter().flat_map(|placed| &placed.chunk.media) {
            if seen.insert(written)
                && let Err(cause) = self.build.files.resolve(written, &file.path)
            {
                file.unreadable.insert(written.clone(), cause);
            }
        }
    }
}
