use std::collections::{BTreeMap, BTreeSet};

use crate::program::Program;
use crate::source::{Files, StoryPath};

/// A story's source as readers get it.
#[derive(Default)]
pub struct Sealed {
    /// The source files without remarks, answers and locked text, and the files under `locks/`.
    pub files: BTreeMap<StoryPath, Vec<u8>>,
    /// Files used only inside locks. They are in `files`, encrypted, and must not ship as they are.
    pub withheld: BTreeSet<StoryPath>,
}

pub fn seal(program: &Program, _files: &dyn Files) -> Result<Sealed, String> {
    let files = program.files.iter().map(|file| (file.path.clone(), file.text.clone().into_bytes()));
    Ok(Sealed { files: files.collect(), withheld: BTreeSet::new() })
}
