//! The story as a graph of scenes, read off the compiled program and laid out in rows.

mod fold;
mod groups;
mod layout;
mod ranks;
mod route;
mod rows;
mod scenes;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use ecow::EcoString;
pub use fold::{Content, Folded, Folds};
pub use groups::{Group, Groups};
pub use layout::{Bounds, Layout, LineKind, Measures};
use rea_engine::program::{Address, MarkId, Name};
use rea_engine::source::StoryPath;
pub use route::Travelled;
use rustc_hash::FxHashMap;
pub(crate) use walk::{RunsOff, Walker};

#[derive(Debug, Default)]
pub struct StoryMap {
    pub scenes: Vec<Scene>,
    /// In the order of the scenes they leave.
    pub paths: Vec<Path>,
    pub start: usize,
    /// Where each heading, anchor and opening is, in order, and the scene it belongs to.
    entries: Vec<(Address, usize)>,
    /// The scene of each place where a reading waits for a choice.
    menus: FxHashMap<Address, usize>,
}

/// A heading, an anchor, a beat, the opening of a file, or a handler that leads somewhere.
#[derive(Clone, Debug)]
pub struct Scene {
    pub title: EcoString,
    /// What its visits are counted under, if they are.
    pub key: Option<Name>,
    pub file: StoryPath,
    /// The byte at which it starts.
    pub position: usize,
    pub at: Address,
    /// Its level, if it is a heading or a beat.
    pub level: Option<u8>,
    /// Its text, with the anchors just above it. For one that lies inside another, that one's.
    pub extent: Range<usize>,
    pub is_reachable: bool,
    /// Whether the story can end in it.
    pub is_ending: bool,
    /// Whether a reader who gets here can only go round and round.
    pub is_dead_end: bool,
    /// Whether it only stands for a jump to a scene that the story lacks. It lies at that jump.
    pub is_missing: bool,
    /// Whether a reader can come to it more than once.
    pub can_recur: bool,
}

/// Names a scene in a way that outlasts edits elsewhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SceneId {
    file: StoryPath,
    key: Option<Name>,
    title: EcoString,
}

impl Scene {
    pub fn id(&self) -> SceneId {
        SceneId { file: self.file.clone(), key: self.key.clone(), title: self.title.clone() }
    }

    /// Whether it starts inside the text of another, as an anchor under an option does.
    pub fn is_nested(&self) -> bool {
        self.at.offset > 0
    }
}

/// From one scene to another: an option, or all the ways of one kind if there are many.
#[derive(Clone, Debug)]
pub struct Path {
    pub from: usize,
    pub to: usize,
    pub kind: PathKind,
    pub ways: Vec<Way>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathKind {
    /// A jump, or reading on into the next scene or an included file.
    Onward,
    /// A tunnel, call or repeated include, which reading comes back from.
    Visit,
    /// A link, a button or a timer.
    Link,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Way {
    pub option: Option<MarkId>,
    /// The words of the option or link. This and the condition may be empty.
    pub label: EcoString,
    pub condition: EcoString,
}

impl StoryMap {
    pub fn find(&self, id: &SceneId) -> Option<usize> {
        let is_it = |it: &Scene| it.key == id.key && it.file == id.file && it.title == id.title;
        self.scenes.iter().position(is_it)
    }

    /// The scene whose text holds this byte of `file`, or else the nearest one, above if it can be. A nested one
    /// holds only its first byte.
    pub fn scene_at(&self, file: &StoryPath, offset: usize) -> Option<usize> {
        let own = self.scenes.iter().enumerate().filter(|(_, it)| it.file == *file);
        let start = |it: &Scene| if it.is_nested() { it.position } else { it.extent.start };
        let above = own
            .clone()
            .filter(|(_, it)| start(it) == offset || (!it.is_nested() && start(it) < offset));
        let first = || own.filter(|(_, it)| !it.is_nested()).min_by_key(|(_, it)| start(it));
        above.max_by_key(|(_, it)| start(it)).or_else(first).map(|(index, _)| index)
    }

    /// The scene that the heading, anchor or opening at `at` belongs to.
    pub(crate) fn entered_at(&self, at: Address) -> Option<usize> {
        let index = self.entries.binary_search_by_key(&at, |(entry, _)| *entry).ok()?;
        Some(self.entries[index].1)
    }

    /// The paths from other scenes into `scene`.
    pub fn entering(&self, scene: usize) -> impl Iterator<Item = &Path> {
        self.paths.iter().filter(move |path| path.to == scene && path.from != scene)
    }

    /// The indices of the paths that leave `scene`.
    pub fn leaving(&self, scene: usize) -> Range<usize> {
        let first = |scene| self.paths.partition_point(|path| path.from < scene);
        first(scene)..first(scene + 1)
    }
}
