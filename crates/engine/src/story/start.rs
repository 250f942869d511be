//! Which of a story's files reading starts in.

use std::path::Path;

use super::layout::{PART_FOLDERS, find_listed, fold, is_among};
use super::{Listed, Manifest, OpenError};
use crate::lang::{Build, is_source, is_translation};
use crate::program::{Details, Language};
use crate::source::{FileError, Files, StoryPath, decode, limits};

/// A folder may hold countless sources, so only so many are asked whether they use another.
const MOST_CANDIDATES: usize = 200;

/// The manifest's first part, or else the first source file. Fails unless all parts and plugins
/// are there. `home` is the folder or package that holds `files`.
pub fn find_start(
    home: &Path,
    files: &dyn Files,
    manifest: Option<&Manifest>,
) -> Result<StoryPath, OpenError> {
    let part = manifest.map(|manifest| first_part(home, files, manifest)).transpose()?.flatten();
    part.or_else(|| first_source(files, manifest.is_some())).ok_or_else(|| {
        OpenError::new(home, FileError::Other("there is no .rea or .lor file in it".into()))
    })
}

fn first_part(
    home: &Path,
    files: &dyn Files,
    manifest: &Manifest,
) -> Result<Option<StoryPath>, OpenError> {
    let find_all = |kind: &str, listed: &[Listed]| -> Result<Vec<_>, _> {
        let find = |Listed { file, .. }: &Listed| {
            find_listed(files, file).map_err(|cause| {
                let cause = format!("cannot read the {kind} `{file}`: {cause}");
                OpenError::in_manifest(home, files, FileError::Other(cause))
            })
        };
        listed.iter().map(find).collect()
    };
    // In a package, a locked part is there only once its lock is open.
    let locked = manifest.listed("locked");
    let is_open =
        |(index, part): &(usize, &Listed)| *index == 0 || !locked.contains(&part.file.as_str());
    let open = manifest.parts.iter().enumerate().filter(is_open).map(|(_, part)| part.clone());
    let parts = find_all("part", &Vec::from_iter(open))?;
    let extensions = manifest.listed("extensions").into_iter().map(|it| it.to_owned().into());
    find_all("extension", &Vec::from_iter(extensions))?;
    find_all("plugin", &manifest.plugins)?;
    Ok(parts.into_iter().next())
}

/// The first source in the alphabet, or the source that leads to it if it is part of another.
pub fn first_source(files: &dyn Files, is_project: bool) -> Option<StoryPath> {
    let mut sources: Vec<_> = files.list().into_iter().filter(is_source).collect();
    sources.sort_by_cached_key(|file| {
        let (name, is_part) = (file.as_str(), is_project && is_among(file, PART_FOLDERS));
        let is_loreline = Language::of(file) != Language::default();
        let depth = name.matches('/').count();
        (!is_part, is_loreline, is_translation(file), depth, fold(name))
    });
    sources.truncate(MOST_CANDIDATES);
    let mut first = sources.first()?;
    while sources.len() > 1 {
        let own = sources_reached(files, first);
        let uses_it = |other: &&StoryPath| {
            !own.contains(other)
                && own.iter().any(|file| mentions(files, other, file))
                && sources_reached(files, other).contains(first)
        };
        match sources.iter().find(uses_it) {
            Some(outer) => first = outer,
            None => break,
        }
    }
    Some(first.clone())
}

/// `entry` is among them, even if it cannot be read.
fn sources_reached(files: &dyn Files, entry: &StoryPath) -> Vec<StoryPath> {
    match (Build { files, previous: None, highlights: false }).run(entry, Details::default()) {
        Ok(program) => program.files.into_iter().map(|file| file.path).collect(),
        Err(_) => vec![entry.clone()],
    }
}

/// A quick test that spares compiling most sources.
fn mentions(files: &dyn Files, source: &StoryPath, file: &StoryPath) -> bool {
    let text = files.read(source, limits::SOURCE_BYTES).and_then(decode);
    text.is_ok_and(|(text, _)| fold(&text).contains(&fold(file.stem())))
}
