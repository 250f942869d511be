//! Changes to a story's structure, as small edits of its text.
//!
//! Each is tried out by compiling the edited text, and refused if it does not do what was asked.

mod choice;
mod deletion;
mod scene;
#[cfg(test)]
mod tests;
mod wording;

use std::ops::Range;
use std::sync::Arc;

use rea_engine::lang::Build;
use rea_engine::program::Program;
use rea_engine::source::{MemoryFiles, Severity, Slice, StoryPath};
use rea_engine::story::Story;
pub use scene::{below_heading, typing_place};
use similar::{DiffTag, TextDiff};
pub(crate) use wording::capitalised;
pub use wording::is_plain_title;

use self::choice::Added;
use crate::map::{Scene, SceneId, StoryMap};

/// A stretch of a file, and the text to put there.
pub type Replacement = (Range<usize>, String);

/// The replacements in each file that changes, in order and apart.
pub type Edits = Vec<(StoryPath, Vec<Replacement>)>;

#[derive(Debug, Default)]
pub struct Edited {
    pub edits: Edits,
    /// Where the writer will want to go on, in the edited text.
    pub place: Option<(StoryPath, Range<usize>)>,
    /// Nothing was done, since a new choice needs an `other_label`, for the way to this scene.
    pub needs_label: Option<String>,
}

/// What a writer can do on the map, apart from renaming.
#[derive(Clone, Debug)]
pub enum Gesture {
    /// It goes at the end of the chapter of `near`, or else of the story's first file.
    AddScene {
        title: String,
        near: Option<SceneId>,
    },
    AddChoice {
        from: SceneId,
        label: String,
        /// If the scene leads on by itself, that way becomes an option with these words.
        other_label: Option<String>,
        to: Target,
    },
    DeleteScene(SceneId),
}

#[derive(Clone, Debug)]
pub enum Target {
    Scene(SceneId),
    /// A new scene of this title.
    New(String),
}

impl Gesture {
    /// `program` is that of `story`. The error says why not.
    pub fn carry_out(&self, story: &Story, program: &Arc<Program>) -> Result<Edited, String> {
        let draft = Draft::new(story, program);
        let (draft, next) = match self {
            Self::AddScene { title, near } => {
                let (draft, new) = draft.add_scene_near(title, near.as_ref())?;
                (draft, Some(new))
            }
            Self::AddChoice { from, label, other_label, to } => {
                let (draft, to, next) = match to {
                    Target::Scene(to) => (draft, to.clone(), from.clone()),
                    Target::New(title) => {
                        let (draft, new) = draft.add_scene_near(title, Some(from))?;
                        (draft, new.clone(), new)
                    }
                };
                return Ok(match draft.add_choice(from, label, other_label.as_deref(), &to)? {
                    Added::Done(draft) => draft.finish(Some(&next)),
                    Added::NeedsLabel(title) => {
                        Edited { needs_label: Some(title), ..Edited::default() }
                    }
                });
            }
            Self::DeleteScene(scene) => (draft.delete_scene(scene)?, None),
        };
        Ok(draft.finish(next.as_ref()))
    }
}

/// A story with edits that are being tried out.
#[derive(Clone)]
pub(crate) struct Draft<'a> {
    story: &'a Story,
    original: Arc<Program>,
    pub program: Arc<Program>,
}

impl<'a> Draft<'a> {
    pub fn new(story: &'a Story, program: &Arc<Program>) -> Self {
        Self { story, original: program.clone(), program: program.clone() }
    }

    pub fn with(&self, edits: &[(StoryPath, Vec<Replacement>)]) -> Result<Self, String> {
        let mut files = MemoryFiles::default();
        for file in &self.program.files {
            let own = edits.iter().find(|(path, _)| *path == file.path);
            files.insert(file.path.clone(), edited(&file.text, own.map_or(&[], |it| &it.1)));
        }
        let build = Build { files: &files, previous: Some(&self.program), highlights: true };
        let program = self.story.compile_with(build).map_err(|error| error.to_string())?;
        Ok(Self { program, ..self.clone() })
    }

    fn with_one(&self, file: &StoryPath, replacement: Replacement) -> Result<Self, String> {
        self.with(&[(file.clone(), vec![replacement])])
    }

    fn text(&self, file: &StoryPath) -> &str {
        self.program.file_id(file).map_or("", |id| &self.program.file(id).text)
    }

    /// How many places cannot be compiled.
    fn errors(&self) -> usize {
        let all = self.program.sections.iter().flat_map(|section| &section.chunk.diagnostics);
        all.filter(|it| it.code.severity() == Severity::Error).count()
    }

    /// All its edits as one, and where to write in the scene `next`.
    pub fn finish(&self, next: Option<&SceneId>) -> Edited {
        let changed = self.original.files.iter().filter_map(|old| {
            let new = &self.program.file(self.program.file_id(&old.path)?).text;
            (*new != old.text).then(|| (old.path.clone(), difference(&old.text, new)))
        });
        let place = next.and_then(|id| {
            let map = StoryMap::of(&self.program);
            let scene = &map.scenes[map.find(id)?];
            let text = self.text(&scene.file).slice(scene.extent.clone());
            let at = scene.extent.start + typing_place(self.program.language(), text);
            Some((scene.file.clone(), at..at))
        });
        Edited { edits: changed.collect(), place, needs_label: None }
    }
}

fn find<'m>(map: &'m StoryMap, id: &SceneId) -> Result<&'m Scene, String> {
    map.find(id).map(|index| &map.scenes[index]).ok_or("that scene is no longer there".into())
}

/// `text` with the replacements made.
pub fn edited(text: &str, replacements: &[Replacement]) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (range, new) in replacements {
        result.extend([text.slice(done..range.start), new]);
        done = range.end;
    }
    result + text.slice(done..)
}

/// The lines that differ.
fn difference(old: &str, new: &str) -> Vec<Replacement> {
    let line_starts = |text: &str| {
        let ends = text.split_inclusive('\n').scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        });
        Vec::from_iter([0].into_iter().chain(ends))
    };
    let [old_lines, new_lines] = [old, new].map(|it| Vec::from_iter(it.split_inclusive('\n')));
    let [old_starts, new_starts] = [old, new].map(line_starts);
    let diff = TextDiff::from_slices(&old_lines, &new_lines);
    let (mut replacements, mut done) = (Vec::new(), [0, 0]);
    let kept = diff.ops().iter().filter(|op| op.tag() == DiffTag::Equal);
    let ends = [old_lines.len(), new_lines.len()].map(|end| end..end);
    for [from, to] in kept.map(|op| [op.old_range(), op.new_range()]).chain([ends]) {
        if [from.start, to.start] != done {
            let text = new.slice(new_starts[done[1]]..new_starts[to.start]);
            replacements.push((old_starts[done[0]]..old_starts[from.start], text.into()));
        }
        done = [from.end, to.end];
    }
    replacements
}

fn line_start(text: &str, offset: usize) -> usize {
    text.slice(..offset).rfind('\n').map_or(0, |at| at + 1)
}

/// Of the line that holds `offset`.
fn indentation(text: &str, offset: usize) -> &str {
    let line = text.slice(line_start(text, offset)..);
    line.slice(..line.len() - line.trim_start_matches([' ', '\t']).len())
}
