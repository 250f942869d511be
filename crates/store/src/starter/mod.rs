//! Gives a new story a folder and a manifest.

use std::io;
use std::path::{Path, PathBuf};

use directories::UserDirs;
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::layout::{is_barred_in_names, windows_objection};
use rea_engine::story::{Manifest, WRITTEN_REA};

use crate::copy_into;

pub const FIRST_PART: &str = "story/main.rea";
const LONGEST_NAME: usize = 60;

/// Starts a project from the template, titled after `folder`, which must be new or empty.
pub fn new_project(folder: &Path) -> io::Result<()> {
    if super::folder::entries(folder).next().is_some() {
        return Err(io::Error::other("the folder is not empty"));
    }
    let folder = std::path::absolute(folder)?;
    let title = folder.file_name().map(|name| name.to_string_lossy().into_owned());
    let is_plain = |title: &&str| title.chars().all(|c| c.is_alphanumeric() || " ,'’-".contains(c));
    let text = first_words(title.as_deref().filter(is_plain).unwrap_or("{story.title}"));
    let manifest = Manifest { title, language: Some("en".into()), ..Manifest::default() };
    let first = StoryPath::new(FIRST_PART).map_err(io::Error::other)?;
    start_project(&folder, manifest, vec![(first, text.into())])
}

/// The text that a new story starts from, under the heading `title`.
pub fn first_words(title: &str) -> String {
    format!("# {title}\n\n{}", include_str!("main.rea"))
}

/// Writes `texts`, of which the first is where reading starts, and `manifest` with a new id.
pub fn start_project(
    folder: &Path,
    manifest: Manifest,
    texts: Vec<(StoryPath, Vec<u8>)>,
) -> io::Result<()> {
    let manifest = Manifest {
        id: Some(new_id()?),
        rea: Some(WRITTEN_REA.into()),
        version: Some("1.0.0".into()),
        parts: texts.first().map(|(path, _)| path.to_string().into()).into_iter().collect(),
        ..manifest
    };
    let mut files = MemoryFiles::default();
    files.insert(StoryPath::new(Manifest::FILE).map_err(io::Error::other)?, manifest.to_json()?);
    texts.into_iter().for_each(|(path, text)| files.insert(path, text));
    copy_into(folder, &files)
}

/// Where new stories get their folders. It is made when the first one is saved.
pub fn stories_folder() -> PathBuf {
    let documents = UserDirs::new().map(|user| {
        user.document_dir().map_or_else(|| user.home_dir().join("Documents"), Path::to_owned)
    });
    documents.unwrap_or_default().join("Rea Stories")
}

/// A name for a story's folder that every system can hold.
pub fn folder_name(title: &str) -> String {
    let words: Vec<_> = title.split(|c| is_barred_in_names(c) || c == ' ').collect();
    let words: Vec<_> = words.into_iter().filter(|word| !word.is_empty()).collect();
    let name: String = words.join(" ").chars().take(LONGEST_NAME).collect();
    match name.trim_matches(['.', ' ']) {
        "" => "Story".into(),
        name if windows_objection(name).is_some() => format!("Story {name}"),
        name => name.into(),
    }
}

/// A path in `parent` that nothing has yet: the name for `title`, with a number if need be.
pub fn free_folder(parent: &Path, title: &str) -> PathBuf {
    let name = folder_name(title);
    let (mut folder, mut number) = (parent.join(&name), 1);
    while folder.symlink_metadata().is_ok() {
        number += 1;
        folder = parent.join(format!("{name} {number}"));
    }
    folder
}

/// A UUID of version 7: the time, then random bits.
pub fn new_id() -> io::Result<String> {
    let mut random = [0; 10];
    getrandom::fill(&mut random).map_err(io::Error::other)?;
    let now = jiff::Timestamp::now().as_millisecond().unsigned_abs();
    Ok(uuid::Builder::from_unix_timestamp_millis(now, &random).into_uuid().to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_title_gives_a_plain_folder_name() {
        for (title, name) in [
            ("Who? Me: a Life", "Who Me a Life"),
            ("../../up", "up"),
            (" ... ", "Story"),
            ("Con", "Story Con"),
            ("Žltý čln", "Žltý čln"),
        ] {
            assert_eq!(folder_name(title), name);
        }
    }
}
