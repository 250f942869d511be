//! The story as a graph of scenes, read off the compiled program and laid out in rows.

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
pub use layout::{Bounds, Layout, LineKind, Measures};
use rea_engine::program::{Address, MarkId, Name};
use rea_engine::source::StoryPath;
pub use route::Travelled;
use rustc_hash::FxHashMap;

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
#[derive(Debug)]
pub struct Scene {
    pub title: EcoString,
    /// What its visits are counted under, if they are.
    pub key: Option<Name>,
    pub file: StoryPath,
    /// The byte at which it starts.
    pub position: usize,
    pub is_reachable: bool,
    /// Whether the story can end in it.
    pub is_ending: bool,
    /// Whether a reader who gets here can only go round and round.
    pub is_dead_end: bool,
}

/// From one scene to another: an option, or all the ways of one kind if there are many.
#[derive(Debug)]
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
    /// The indices of the paths that leave `scene`.
    pub fn leaving(&self, scene: usize) -> Range<usize> {
        let first = |scene| self.paths.partition_point(|path| path.from < scene);
        first(scene)..first(scene + 1)
    }
}
