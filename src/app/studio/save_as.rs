//! Save As. The story's first file takes the story with it; any other file is only copied,
//! since includes know it by its name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rea_engine::program::Language;
use rea_engine::source::StoryPath;
use rea_engine::story::Story;
use rea_store::open_story;

use super::Project;
use super::document::{Document, TextCopy, Written, write};
use crate::app::work::Outcome;

pub struct Move {
    story: Story,
    used: BTreeSet<StoryPath>,
    /// One for each document, the entry's first.
    texts: Vec<TextCopy>,
    chosen: usize,
    target: PathBuf,
}

pub enum Moved {
    Copy(PathBuf),
    /// The story in its new place, and a `Written` for as many documents as were written.
    Story(Box<Story>, Vec<Written>),
}

impl Move {
    pub fn new(project: &Project, chosen: usize, target: PathBuf) -> Self {
        let texts = project.documents().iter().map(Document::text_copy).collect();
        let (story, used) = (project.story.clone(), project.used.clone());
        Self { story, used, texts, chosen, target }
    }

    pub fn carry_out(self) -> Outcome<Moved> {
        let target = self.full_target()?;
        if self.chosen > 0 {
            return self.texts[self.chosen].write(&target).map(|_| Moved::Copy(target));
        }
        let folder = target.parent().filter(|folder| Some(*folder) != self.story.root.as_deref());
        let mut written = folder.map_or(Ok(Vec::new()), |folder| self.take_along(folder))?;
        written.insert(0, self.texts[0].write(&target)?);
        let story = open_story(&target).map_err(|error| error.to_string())?;
        Ok(Moved::Story(Box::new(story), written))
    }

    /// The chosen path, with the right extension and with symlinks resolved.
    fn full_target(&self) -> Outcome<PathBuf> {
        let mut target = self.target.clone();
        // Under another ending, the text would be read as another language.
        let ending = Language::of(&self.texts[self.chosen].path).traits().extension;
        if !target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending)) {
            target.add_extension(ending);
            // The dialog confirmed overwriting only for the name without the extension.
            if target.exists() {
                return Err(refusal(&target, "a file of that name is there already"));
            }
        }
        let in_real_folder =
            || Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?));
        let target = target.canonicalize().ok().or_else(in_real_folder).unwrap_or(target);

        let home = if self.chosen == 0 { target.parent() } else { self.story.root.as_deref() };
        let mut others = self.paths().filter(|path| **path != self.texts[self.chosen].path);
        let is_target = |path: &StoryPath| home.is_some_and(|it| it.join(path.as_str()) == target);
        if others.any(|path| is_target(path) && self.story.files.probe(path).is_ok()) {
            return Err(refusal(&target, "another file of this story has that name"));
        }
        Ok(target)
    }

    fn paths(&self) -> impl Iterator<Item = &StoryPath> {
        let open = self.texts.iter().map(|text| &text.path);
        self.used.iter().chain(open).collect::<BTreeSet<_>>().into_iter()
    }

    /// Copies the includes, pictures and sounds, unless that would replace someone's file.
    fn take_along(&self, folder: &Path) -> Outcome<Vec<Written>> {
        let open = |path: &StoryPath| self.texts.iter().find(|it| it.path == *path);
        // What cannot be read is already listed as a problem, and stays one.
        let contents = |path: &StoryPath| match open(path) {
            Some(text) => Some(text.bytes()),
            None => self.story.files.read(path, isize::MAX as usize).ok(),
        };
        let others = || self.paths().filter(|path| **path != self.story.entry);
        for path in others() {
            let copy = folder.join(path.as_str());
            let differs = |ours| !copy.is_file() || std::fs::read(&copy).ok() != Some(ours);
            if copy.exists() && contents(path).is_some_and(differs) {
                let cause = format!("the story needs {path}, and a different one is there already");
                return Err(refusal(folder, &cause));
            }
        }
        for path in others().filter(|path| open(path).is_none()) {
            let copy = folder.join(path.as_str());
            if let Some(bytes) = contents(path).filter(|_| !copy.exists()) {
                write(&copy, &bytes)?;
            }
        }
        let rest = self.texts[1..].iter();
        rest.map(|text| text.write(&folder.join(text.path.as_str()))).collect()
    }
}

fn refusal(place: &Path, cause: &str) -> String {
    format!("cannot save to {}: {cause}. Choose another name or folder", place.display())
}
