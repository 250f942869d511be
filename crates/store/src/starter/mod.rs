//! The project that a writer starts from.

use std::io;
use std::path::Path;

use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::{Manifest, WRITTEN_REA};

use crate::tree::copy_into;

const FIRST_PART: &str = "story/main.rea";

/// Starts a project, titled after `folder`, which must be new or empty.
pub fn new_project(folder: &Path) -> io::Result<()> {
    if super::folder::entries(folder).next().is_some() {
        return Err(io::Error::other("the folder is not empty"));
    }
    let folder = std::path::absolute(folder)?;
    let manifest = Manifest {
        id: Some(new_id()?),
        rea: Some(WRITTEN_REA.into()),
        title: folder.file_name().map(|name| name.to_string_lossy().into_owned()),
        version: Some("1.0.0".into()),
        language: Some("en".into()),
        parts: vec![FIRST_PART.to_owned().into()],
        ..Manifest::default()
    };
    let mut files = MemoryFiles::default();
    let manifest = manifest.to_json()?;
    for (name, text) in [(Manifest::FILE, &*manifest), (FIRST_PART, include_str!("main.rea"))] {
        files.insert(StoryPath::new(name).map_err(io::Error::other)?, text);
    }
    copy_into(&folder, &files)
}

/// A UUID of version 7: the time, then random bits.
pub fn new_id() -> io::Result<String> {
    let mut random = [0; 10];
    getrandom::fill(&mut random).map_err(io::Error::other)?;
    let now = jiff::Timestamp::now().as_millisecond().unsigned_abs();
    Ok(uuid::Builder::from_unix_timestamp_millis(now, &random).into_uuid().to_string())
}
