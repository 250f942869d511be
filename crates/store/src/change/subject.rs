//! Makes, renames and deletes the files of a story on disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_engine::lang::is_source;
use rea_engine::program::Program;
use rea_engine::source::{FileError, StoryPath};
use rea_engine::story::Story;
use rea_engine::story::layout::{fold, is_litter, windows_objection};

use super::edits::{Edits, write_then};
use super::mending::Mending;
use super::overlay::{Moves, moved};
use super::{Changed, Trash, membership};
use crate::open::{on_disk, uses};
use crate::publish::in_words;
use crate::{Contents, make_folder, reopen_story, write_atomically};

/// A story on disk that is about to be changed.
pub struct Subject {
    pub story: Story,
    pub root: PathBuf,
    program: Arc<Program>,
    pub contents: Contents,
}

impl Subject {
    pub fn of(story: &Story) -> Result<Self, String> {
        Self::as_given(reopened(story)?)
    }

    fn as_given(story: Story) -> Result<Self, String> {
        let root = story.root.clone().ok_or("the story has no folder yet")?;
        let program = story.compile().map_err(|error| error.to_string())?;
        Ok(Self { contents: Contents::of(&story, &program), story, root, program })
    }

    /// Writes what `plan` asks for, and then does `last`. The plan may give a remark.
    pub fn edit(
        &self,
        plan: impl FnOnce(&mut Edits) -> Result<Option<String>, String>,
        last: impl FnOnce() -> Result<(), String>,
    ) -> Result<Changed, String> {
        let mut edits = Edits::new(&self.story, &self.program);
        let remarks = Vec::from_iter(plan(&mut edits)?);
        write_then(&self.root, &edits.texts()?, &Moves::new(), last)?;
        Ok(Changed { remarks, ..Changed::nothing_moved(reopened(&self.story)?) })
    }

    pub fn create(&self, path: &StoryPath, joins: bool) -> Result<Changed, String> {
        let target = self.free_place(path)?;
        let write = || {
            let folder = target.parent().map_or(Ok(()), make_folder);
            folder.and_then(|()| write_atomically(&target, b"")).map_err(|cause| cause.to_string())
        };
        self.edit(|edits| if joins { membership::join(edits, path) } else { Ok(None) }, write)
    }

    /// Where `path` is on disk, if a new file may be put there.
    fn free_place(&self, path: &StoryPath) -> Result<PathBuf, String> {
        let target = self.root.join(path.as_str());
        if let Some(objection) = windows_objection(path.as_str()) {
            return Err(objection);
        }
        if is_litter(path.as_str()) {
            return Err("a name that starts with a dot is hidden, and never published".into());
        }
        if target.symlink_metadata().is_ok() || self.story.files.find(path).is_ok() {
            return Err(format!("{path} is there already"));
        }
        self.check_inside(&target).map(|()| target)
    }

    /// A symbolic link to a folder could lead out of the story's.
    fn check_inside(&self, place: &Path) -> Result<(), String> {
        let nearest = place.ancestors().skip(1).find_map(|folder| folder.canonicalize().ok());
        let is_inside = nearest.is_some_and(|folder| folder.starts_with(&self.root));
        if is_inside { Ok(()) } else { Err(FileError::Outside.to_string()) }
    }

    /// The file at `path`, or the files in the folder at `path`.
    fn files_at(&self, path: &StoryPath) -> Result<Vec<StoryPath>, String> {
        let place = self.root.join(path.as_str());
        place.symlink_metadata().map_err(|cause| FileError::from(cause).to_string())?;
        self.check_inside(&place)?;
        if !place.is_dir() {
            return Ok(vec![path.clone()]);
        }
        let known = self.contents.files.keys().chain(&self.contents.others);
        Ok(known.filter(|file| file.folders().any(|it| it == *path)).cloned().collect())
    }

    pub fn rename(&self, from: &StoryPath, to: &StoryPath) -> Result<Changed, String> {
        let in_place = |file: StoryPath| {
            let rest = file.as_str().strip_prefix(from.as_str()).unwrap_or_default();
            let new = StoryPath::new(&format!("{to}{rest}")).ok()?;
            Some((file, new))
        };
        let asked: Moves = self.files_at(from)?.into_iter().filter_map(in_place).collect();
        if asked.contains_key(from) && !to.has_extension(from.extension()) {
            return Err(format!("its name must still end in .{}", from.extension()));
        }
        let entry = moved(&asked, &self.story.entry);
        if self.story.manifest.is_none() && entry.folders().ne(self.story.entry.folders()) {
            return Err(
                "a story’s first file stays in its folder until the story has details".into()
            );
        }
        let Mending { moves, texts, after } =
            Mending::new(&self.story, &self.program, asked.clone())?;
        let followers = moves.iter().filter(|(file, _)| !asked.contains_key(file));
        let renames: Vec<_> = [(from, to)].into_iter().chain(followers).collect();
        let mut remarks = self.other_users(moves.keys());
        if self.contents.computed.files.iter().any(|file| moves.contains_key(file)) {
            remarks.push(
                "paths that are worked out while reading were not changed; check them".into(),
            );
        }
        // The texts are written where they were, so that the last step is all that is left to undo.
        write_then(&self.root, &texts, &Moves::new(), || self.rename_all(&renames))?;
        let story = reopened(&Story { entry: after.entry, path: None, ..self.story.clone() })?;
        Ok(Changed { remarks, ..Changed::after_moves(story, &moves, &self.root, &self.root) })
    }

    fn rename_all(&self, renames: &[(&StoryPath, &StoryPath)]) -> Result<(), String> {
        let Some(((from, to), rest)) = renames.split_first() else { return Ok(()) };
        let (old, new) = (self.root.join(from.as_str()), self.root.join(to.as_str()));
        let is_respelt = fold(from.as_str()) == fold(to.as_str())
            && (!new.exists() || new.canonicalize().ok() == old.canonicalize().ok());
        if !is_respelt {
            self.free_place(to)?;
        }
        let folder = new.parent().map_or(Ok(()), make_folder);
        folder.and_then(|()| fs::rename(&old, &new)).map_err(|cause| cause.to_string())?;
        self.rename_all(rest).inspect_err(|_| _ = fs::rename(&new, &old))?;
        // This removes only folders that the move has left empty.
        from.folders().collect::<Vec<_>>().iter().rev().for_each(|folder| {
            _ = fs::remove_dir(self.root.join(folder.as_str()));
        });
        Ok(())
    }

    pub fn delete(&self, path: &StoryPath, trash: &Trash) -> Result<Changed, String> {
        let gone = self.files_at(path)?;
        let others = self.other_users(gone.iter());
        let remove = || trash(&self.root.join(path.as_str()));
        let mut changed = self.edit(|edits| membership::leave(edits, &gone), remove)?;
        changed.places = gone.iter().map(|file| (self.root.join(file.as_str()), None)).collect();
        changed.remarks.extend(others);
        let now = Self::as_given(changed.story.clone())?.contents.sources;
        let dropped =
            self.contents.sources.iter().filter(|it| !now.contains(it) && !gone.contains(it));
        let remark =
            |files| format!("only that file led to {files}, which is now out of the story");
        changed.remarks.extend(in_words(dropped).map(remark));
        Ok(changed)
    }

    /// The other stories in its folder that use `file`.
    pub fn users_of<'a>(&'a self, file: &'a StoryPath) -> impl Iterator<Item = &'a StoryPath> {
        let stories = self.contents.others.iter().filter(move |it| is_source(it) && *it != file);
        stories.filter(move |other| uses(&on_disk(&self.root, (*other).clone()), file))
    }

    /// A remark for each of the story's sources among `files` that another story needs.
    fn other_users<'a>(&self, files: impl Iterator<Item = &'a StoryPath>) -> Vec<String> {
        let remark = |file: &StoryPath| {
            let users = in_words(self.users_of(file))?;
            Some(format!(
                "`{file}` is also named outside this story, and was not mended in {users}"
            ))
        };
        files.filter(|file| self.contents.sources.contains(file)).filter_map(remark).collect()
    }
}

fn reopened(story: &Story) -> Result<Story, String> {
    let story = reopen_story(story).map_err(|error| error.to_string())?;
    let path = story.path.clone().or_else(|| Some(story.root.as_ref()?.join(story.entry.as_str())));
    Ok(Story { path, ..story })
}
