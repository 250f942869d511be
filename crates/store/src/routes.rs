//! Where a story's routes are kept.

use std::path::{Path, PathBuf};
use std::{fs, io};

use rea_analysis::Recording;
use rea_engine::source::{StoryPath, decode};
use rea_engine::story::Story;
use rea_engine::story::layout::is_barred_in_names;

use crate::{make_folder, open::has_manifest, write_over_its_kind};

/// The folder, in the story's own.
pub const ROUTES: &str = "routes";
const EXTENSION: &str = "route";
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone)]
pub struct RouteFile {
    pub name: String,
    pub path: PathBuf,
    /// The error names the file, the line and the cause.
    pub recording: Result<Recording, String>,
}

/// The routes of `story`, by name. Unreadable ones are included, since their story is unknown.
pub fn route_files(story: &Story) -> Result<Vec<RouteFile>, String> {
    let folder = story.root.as_ref().map(|root| root.join(ROUTES));
    let Some(folder) = folder.filter(|it| it.is_dir()) else { return Ok(Vec::new()) };
    let listing = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let listing = listing.map_err(|cause| format!("cannot read {}: {cause}", folder.display()))?;
    // A route names its story only if that had no manifest when it was recorded.
    let is_own = |file: &RouteFile| match &file.recording {
        Ok(Recording { story: Some(named), .. }) => match story.files.find(named) {
            Ok(named) => named == story.entry || story.details.parts.contains(&named),
            Err(_) => story.manifest.is_some(),
        },
        _ => story.manifest.is_some() || !has_manifest(&*story.files),
    };
    let files = listing.iter().filter_map(|entry| RouteFile::read(story, entry.path()));
    let mut files: Vec<_> = files.filter(is_own).collect();
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}

impl RouteFile {
    pub(crate) fn story_path(&self) -> Option<StoryPath> {
        StoryPath::new(&format!("{ROUTES}/{}.{EXTENSION}", self.name)).ok()
    }
    /// `None` if it is some other kind of file.
    fn read(story: &Story, path: PathBuf) -> Option<Self> {
        path.extension().filter(|extension| *extension == EXTENSION)?;
        let name = path.file_stem()?.to_str().filter(|name| !name.starts_with('.'))?.to_owned();
        let text = StoryPath::new(&format!("{ROUTES}/{name}.{EXTENSION}"))
            .and_then(|inside| decode(story.files.read(&inside, MOST_BYTES)?));
        let recording = text.map_err(|cause| cause.to_string()).and_then(|(text, _)| text.parse());
        let recording =
            recording.map_err(|cause| format!("cannot read {}: {cause}", path.display()));
        Some(Self { name, path, recording })
    }
}

pub fn write_route(recording: &Recording, path: &Path) -> Result<(), String> {
    write_over_its_kind(path, recording.to_string().as_bytes(), "rea-route", "a route")
        .map_err(|cause| format!("cannot write {}: {cause}", path.display()))
}

/// Adds it to the routes of the story in `root`, never in place of another.
pub fn add_route(recording: &Recording, root: &Path, name: &str) -> Result<(), String> {
    if name.is_empty() || name.starts_with('.') || name.contains(is_barred_in_names) {
        return Err(format!("“{name}” cannot name a file; use letters, digits and spaces"));
    }
    let folder = root.join(ROUTES);
    let path = folder.join(format!("{name}.{EXTENSION}"));
    if path.symlink_metadata().is_ok() {
        return Err(format!("there is a route called “{name}” already; choose another name"));
    }
    make_folder(&folder).map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
    write_route(recording, &path)
}
