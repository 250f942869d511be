//! Finds and mends a part that a manifest lists, and that was renamed or removed from outside.

use std::cmp::Reverse;
use std::path::PathBuf;

use rea_engine::source::StoryPath;
use rea_engine::story::layout::{PART_FOLDERS, find_listed, fold, is_among};
use rea_engine::story::{Manifest, Story};

use super::edits::write_then;
use super::mending::Mending;
use super::overlay::{Moves, Overlay, Texts};
use super::{Changed, opened};
use crate::open::{is_where_parts_lie, possible_roots, project_in, uses};
use crate::{open_for_editing, write_atomically};

/// How many files are offered in its place.
const MOST_CANDIDATES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct MissingPart {
    /// As the manifest has it.
    pub listed: String,
    /// The title of the project that lacks it.
    pub title: String,
    /// The unused files that it may have become, the likeliest first.
    pub candidates: Vec<StoryPath>,
    root: PathBuf,
}

impl MissingPart {
    /// The first part that `story` lacks. A story without a manifest may itself be the missing part
    /// of the project that it lies in.
    pub fn of(story: &Story) -> Option<Self> {
        if story.manifest.is_some() {
            return Self::in_project(story, None);
        }
        let file = story.root.as_ref()?.join(story.entry.as_str());
        let mut roots = possible_roots(&file).filter(|(_, path)| is_where_parts_lie(path));
        roots.find_map(|(root, path)| Self::in_project(&project_in(root).ok()??, Some(path)))
    }

    fn in_project(project: &Story, only: Option<StoryPath>) -> Option<Self> {
        let (manifest, files) = (project.manifest.as_deref()?, &*project.files);
        // An unpacked package has a locked part only in its lock.
        let locked = manifest.listed("locked");
        let open = manifest.parts.iter().filter(|it| !locked.contains(&it.file.as_str()));
        let mut all = open.chain(&manifest.plugins);
        let listed = all.find(|it| find_listed(files, &it.file).is_err())?.file.clone();
        let wanted = StoryPath::new(&listed).unwrap_or_else(|_| StoryPath::untitled());
        let mut candidates = only.map_or_else(|| files.list(), |only| vec![only]);
        candidates.retain(|file| file.has_extension(wanted.extension()));
        candidates.sort_by_cached_key(|file| {
            let likeness = strsim::sorensen_dice(&fold(file.stem()), &fold(wanted.stem()));
            (Reverse((likeness * 100.0) as u8), file.folders().ne(wanted.folders()))
        });
        let candidates = candidates
            .into_iter()
            .filter(|file| !uses(project, file))
            .take(MOST_CANDIDATES)
            .collect();
        let title = project.details.title.to_string();
        Some(Self { listed, title, candidates, root: project.root.clone()? })
    }

    pub(super) fn repair(&self, file: Option<&StoryPath>) -> Result<Changed, String> {
        let project = project_in(&self.root).map_err(|error| error.to_string())?;
        let project = project.ok_or("its manifest has gone")?;
        let old = StoryPath::new(&self.listed);
        let Some(file) = file else {
            self.take_off_the_list(&project)?;
            let story = open_for_editing(&self.root).map_err(|error| error.to_string())?;
            return Ok(Changed::nothing_moved(story));
        };
        // A bare name in the manifest stood for a file in the folder of parts.
        let old = match old.map_err(|cause| cause.to_string())? {
            old if old.folders().next().is_none() && is_among(file, PART_FOLDERS) => {
                file.folders().next().map_or(old.clone(), |folder| old.under(folder.as_str()))
            }
            old => old,
        };
        // With the file put back in thought, this is a renaming whose move is already made.
        let back = Moves::from([(file.clone(), old.clone())]);
        let before = Overlay::new(&project.files, &back, &Texts::new()).story(&project, &old)?;
        let before =
            Story { entry: before.details.parts.first().unwrap_or(&old).clone(), ..before };
        let program = before.compile().map_err(|error| error.to_string())?;
        let moves = Moves::from([(old, file.clone())]);
        let Mending { texts, after, .. } = Mending::new(&before, &program, moves.clone())?;
        write_then(&self.root, &texts, &moves, || Ok(()))?;
        let story = opened(&self.root.join(after.entry.as_str()))?;
        Ok(Changed::after_moves(story, &moves, &self.root, &self.root))
    }

    fn take_off_the_list(&self, project: &Story) -> Result<(), String> {
        let mut manifest = project.manifest.as_deref().cloned().unwrap_or_default();
        for list in [&mut manifest.parts, &mut manifest.plugins] {
            list.retain(|listed| listed.file != self.listed);
        }
        let path = self.root.join(Manifest::locate(&*project.files).unwrap_or(Manifest::FILE));
        let json = manifest.to_json().map_err(|cause| cause.to_string())?;
        write_atomically(&path, json.as_bytes())
            .map_err(|cause| format!("cannot write {}: {cause}", path.display()))
    }
}
