//! Adds, renames, reorders and deletes a story's files, and mends what names them.

mod copying;
mod edits;
mod membership;
mod mending;
mod missing;
mod overlay;
mod subject;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use rea_engine::source::StoryPath;
use rea_engine::story::Story;

pub use self::copying::{move_to_folder, save_as, save_new};
pub use self::missing::MissingPart;
use self::overlay::Moves;
use self::subject::Subject;
use crate::open_story;

/// Puts a file or a folder where the user can get it back.
pub type Trash = dyn Fn(&Path) -> Result<(), String> + Send + Sync;

#[derive(Clone, Debug)]
pub enum Change {
    /// Makes an empty source file.
    Create {
        path: StoryPath,
        joins: bool,
    },
    /// Makes a source file part of the story.
    Join(StoryPath),
    /// Renames or moves a file or a folder.
    Rename {
        from: StoryPath,
        to: StoryPath,
    },
    Reorder {
        file: StoryPath,
        is_earlier: bool,
    },
    /// Deletes a file or a folder.
    Delete(StoryPath),
    /// Takes a file for the part that is missing, or without one, takes the part off the list.
    Repair(MissingPart, Option<StoryPath>),
}

pub struct Changed {
    /// From its first part.
    pub story: Story,
    /// What the writer should know, each as a sentence without its full stop.
    pub remarks: Vec<String>,
    /// Where files were, and where they are now if anywhere.
    places: Vec<(PathBuf, Option<PathBuf>)>,
}

impl Changed {
    pub fn nothing_moved(story: Story) -> Self {
        Self { story, remarks: Vec::new(), places: Vec::new() }
    }

    /// The path that the file which was at `old` has in the story now, if it is in its folder.
    pub fn follow(&self, old: &Path) -> Option<StoryPath> {
        let place = self.places.iter().find(|(from, _)| from == old);
        let new = place.map_or(Some(old), |(_, to)| to.as_deref())?;
        StoryPath::new(new.strip_prefix(self.story.root.as_ref()?).ok()?.to_str()?).ok()
    }

    /// `moves` lead from paths in the folder `from` to paths in the folder `to`.
    fn after_moves(story: Story, moves: &Moves, from: &Path, to: &Path) -> Self {
        let place = |(old, new): (&StoryPath, &StoryPath)| {
            (from.join(old.as_str()), Some(to.join(new.as_str())))
        };
        Self { places: moves.iter().map(place).collect(), ..Self::nothing_moved(story) }
    }
}

impl Change {
    /// Works on `story` as it is on disk. After a failure, its files are as they were.
    pub fn apply(&self, story: &Story, trash: &Trash) -> Result<Changed, String> {
        let (verb, subject) = match self {
            Self::Create { path, .. } => ("make", path.as_str()),
            Self::Join(file) => ("add", file.as_str()),
            Self::Rename { from, .. } => ("rename", from.as_str()),
            Self::Reorder { file, .. } => ("move", file.as_str()),
            Self::Delete(path) => ("delete", path.as_str()),
            Self::Repair(missing, _) => ("mend", missing.listed.as_str()),
        };
        self.carry_out(story, trash).map_err(|cause| format!("cannot {verb} {subject}: {cause}"))
    }

    fn carry_out(&self, story: &Story, trash: &Trash) -> Result<Changed, String> {
        let subject = || Subject::of(story);
        match self {
            Self::Create { path, joins } => subject()?.create(path, *joins),
            Self::Join(file) => subject()?.edit(|edits| membership::join(edits, file), || Ok(())),
            Self::Rename { from, to } => subject()?.rename(from, to),
            Self::Reorder { file, is_earlier } => {
                subject()?.edit(|edits| membership::reorder(edits, file, *is_earlier), || Ok(()))
            }
            Self::Delete(path) => subject()?.delete(path, trash),
            Self::Repair(missing, file) => missing.repair(file.as_ref()),
        }
    }
}

fn opened(path: &Path) -> Result<Story, String> {
    open_story(path).map_err(|error| error.to_string())
}
