use std::fmt;
use std::sync::{Arc, OnceLock};

use ecow::EcoString;
use rustc_hash::FxHashMap;

use super::{Address, AnchorId, Chunk};
use crate::source::{Diagnostic, FileError, LineIndex, StoryPath};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

/// A byte of a section's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub section: u32,
    pub byte: u32,
}

/// A chunk, and the byte of its file at which its text starts.
#[derive(Clone, Debug)]
pub struct PlacedChunk {
    pub start: u32,
    pub chunk: Arc<Chunk>,
}

/// A compiled file, and what became of the other files it names.
#[derive(Debug)]
pub struct SourceFile {
    pub path: StoryPath,
    pub text: String,
    pub chunks: Vec<PlacedChunk>,
    /// The includes, extensions and parts that could be read, by the path as written.
    pub includes: FxHashMap<EcoString, FileId>,
    /// The includes and media that could not, by the path as written.
    pub unreadable: FxHashMap<EcoString, FileError>,
    /// Where it starts. Set by linking.
    pub entry: Address,
    /// Where reading goes on after a jump into this file has reached its end. Set by linking.
    pub continuation: Option<Address>,
    /// A nameless anchor at its start. Set by linking.
    pub start: AnchorId,
    /// Whether it is a part, and the part that follows it without a jump.
    pub is_part: bool,
    pub next_part: Option<FileId>,
    /// In a story with locks: the places that name it, unless a reader has it from the start. Set
    /// by linking.
    pub entrances: Vec<Position>,
    /// Whether its chunks hold translated lines, which come from other files.
    pub is_translated: bool,
    /// Whether it is a class module, whatever its ending.
    pub is_module: bool,
    lines: OnceLock<LineIndex>,
}

impl SourceFile {
    pub fn new(path: StoryPath, text: String, chunks: Vec<PlacedChunk>) -> Self {
        Self {
            path,
            text,
            chunks,
            includes: FxHashMap::default(),
            unreadable: FxHashMap::default(),
            entry: Address::default(),
            continuation: None,
            start: AnchorId(0),
            is_part: false,
            next_part: None,
            entrances: Vec::new(),
            is_translated: false,
            is_module: false,
            lines: OnceLock::new(),
        }
    }

    /// Whether it holds functions and constants for `{use}`, and is no part of the flow.
    pub fn is_extension(&self) -> bool {
        self.is_module || self.path.has_extension("rext")
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Located {
        let (line, column) = self.lines().position(&self.text, diagnostic.span.start);
        Located { file: self.path.clone(), line, column, diagnostic }
    }
}

/// A diagnostic with its file, and its line and column from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Located {
    pub file: StoryPath,
    pub line: usize,
    pub column: usize,
    pub diagnostic: Diagnostic,
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, line, column, diagnostic: Diagnostic { code, message, hint, .. } } = self;
        write!(f, "{file}:{line}:{column}: {}: {message}. {hint}", code.severity().name())
    }
}
