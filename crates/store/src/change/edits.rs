//! Gathers what a change alters in a story's text and manifest, and writes all of it or none.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use rea_engine::program::{Program, SourceFile};
use rea_engine::source::{Slice, StoryPath, decode, limits};
use rea_engine::story::{Manifest, Story};

use super::overlay::{Moves, Texts, moved};
use crate::{read_bytes, write_atomically};

pub struct Edits<'a> {
    pub story: &'a Story,
    pub program: &'a Program,
    pub manifest: Option<Manifest>,
    replacements: BTreeMap<&'a StoryPath, Vec<(Range<usize>, String)>>,
}

impl<'a> Edits<'a> {
    pub fn new(story: &'a Story, program: &'a Program) -> Self {
        let mut manifest = story.manifest.as_deref().cloned();
        // Without a first part, another file could come to be taken for the start.
        if let Some(manifest) = manifest.as_mut().filter(|it| it.parts.is_empty()) {
            manifest.parts.push(story.entry.to_string().into());
        }
        Self { story, program, manifest, replacements: BTreeMap::new() }
    }

    /// The ranges given for one file must not overlap.
    pub fn replace(&mut self, file: &'a SourceFile, range: Range<usize>, text: String) {
        self.replacements.entry(&file.path).or_default().push((range, text));
    }

    /// The files that differ, each in the encoding and with the line ends that it had.
    pub fn texts(self) -> Result<Texts, String> {
        let (files, mut texts) = (&*self.story.files, Texts::new());
        for (path, mut replacements) in self.replacements {
            let read = files.read(path, limits::SOURCE_BYTES).and_then(decode);
            let (mut text, format) =
                read.map_err(|cause| format!("cannot read {path}: {cause}"))?;
            if self.program.file_id(path).is_none_or(|id| self.program.file(id).text != text) {
                return Err(format!("{path} has changed meanwhile"));
            }
            replacements.sort_by_key(|(range, _)| range.start);
            for (range, new) in replacements.into_iter().rev() {
                text.replace_range(range, &new);
            }
            texts.insert(path.clone(), format.encode(&text));
        }
        if let Some(manifest) =
            self.manifest.filter(|it| Some(it) != self.story.manifest.as_deref())
        {
            let name = Manifest::locate(files).unwrap_or(Manifest::FILE);
            let path = StoryPath::new(name).and_then(|it| files.find(&it));
            let path = path.map_err(|cause| format!("cannot read {name}: {cause}"))?;
            texts.insert(path, manifest.to_json().map_err(|cause| cause.to_string())?.into());
        }
        Ok(texts)
    }
}

/// Replaces files in `root` where they are after `moves`, and then does `last`. If anything fails,
/// the files are put back as they were.
pub fn write_then(
    root: &Path,
    texts: &Texts,
    moves: &Moves,
    last: impl FnOnce() -> Result<(), String>,
) -> Result<(), String> {
    let mut replaced = Vec::new();
    let written = texts.iter().try_for_each(|(path, text)| {
        let path = moved(moves, path);
        let target = root.join(path.as_str());
        let old = read_bytes(&target, limits::SOURCE_BYTES);
        let old = old.map_err(|cause| format!("cannot read {path}: {cause}"))?;
        write_atomically(&target, text).map_err(|cause| format!("cannot write {path}: {cause}"))?;
        replaced.push((path, target, old));
        Ok(())
    });
    written.and_then(|()| last()).map_err(|mut failure| {
        for (path, target, old) in replaced {
            if let Err(cause) = write_atomically(&target, &old) {
                failure += &format!("; and {path} could not be put back as it was: {cause}");
            }
        }
        failure
    })
}

/// The line that `range` is on, with its line end.
pub fn line_around(text: &str, range: &Range<usize>) -> Range<usize> {
    let start = text.slice(..range.start).rfind('\n').map_or(0, |at| at + 1);
    start..text.slice(range.start..).find('\n').map_or(text.len(), |at| range.start + at + 1)
}
