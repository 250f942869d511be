//! The scenes that can fold into one box: those of a file or a chapter, or a run of them.

use std::ops::Range;

use ecow::{EcoString, eco_format};

use super::layout::cut_short;
use super::{Scene, SceneId, StoryMap};

/// So many boxes can be read in any pane. A story of more parts is divided into this many runs.
const RUNS: usize = 8;
/// A chapter or a file is divided into runs only if it has more parts than this.
const MOST_PARTS: usize = 40;
/// Of each end of a run's title.
const RUN_LETTERS: usize = 14;

#[derive(Debug)]
pub struct Group {
    pub title: EcoString,
    pub first: usize,
    pub size: usize,
    /// How many groups are around it.
    pub depth: usize,
    /// Whether it only divides a long row, and so means nothing to the writer.
    pub is_run: bool,
    pub(super) id: (SceneId, usize),
    parent: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Groups {
    /// Each is followed by those inside it.
    pub all: Vec<Group>,
    /// The smallest group that each scene is in.
    innermost: Vec<Option<usize>>,
}

impl Groups {
    pub fn of(map: &StoryMap) -> Self {
        let mut order = Vec::from_iter(map.scenes.iter().enumerate());
        order.sort_by_key(|(_, scene)| scene.at);
        let groups = Self { all: Vec::new(), innermost: vec![None; order.len()] };
        let mut builder = Builder { order: &order, groups };
        builder.add_parts(&builder.parts(0..order.len()), None);
        builder.groups
    }

    /// The groups that `scene` is in, the smallest first.
    pub fn around(&self, scene: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost[scene], |group| self.all[*group].parent)
    }

    /// One more than the greatest depth.
    pub fn levels(&self) -> usize {
        self.all.iter().map(|group| group.depth + 1).max().unwrap_or(0)
    }
}

struct Part {
    scenes: Range<usize>,
    title: EcoString,
}

struct Builder<'a> {
    /// The scenes as they stand in the text, each with its index in the map.
    order: &'a [(usize, &'a Scene)],
    groups: Groups,
}

impl Builder<'_> {
    /// Divides scenes by their files or, within one file, at its greatest headings.
    fn parts(&self, scenes: Range<usize>) -> Vec<Part> {
        let scene = |index: usize| self.order[index].1;
        let later = || scenes.start + 1..scenes.end;
        let starts_file = |index: usize| scene(index).file != scene(index - 1).file;
        let has_files = later().any(starts_file);
        let top = later().filter_map(|index| scene(index).level).min();
        let starts_part = |index: &usize| {
            if has_files { starts_file(*index) } else { scene(*index).level == top }
        };
        let mut start = scenes.start;
        let ends = later().filter(starts_part).chain([scenes.end]).filter(|_| !scenes.is_empty());
        let part = |end| {
            let own = std::mem::replace(&mut start, end)..end;
            let first = scene(own.start);
            let is_file = has_files && own.len() > 1 && !self.is_one_chapter(own.clone());
            let title = if is_file { first.file.file_name().into() } else { first.title.clone() };
            Part { scenes: own, title }
        };
        ends.map(part).collect()
    }

    fn is_one_chapter(&self, scenes: Range<usize>) -> bool {
        let mut levels = self.order[scenes].iter().map(|(_, scene)| scene.level);
        levels.next().flatten().is_some_and(|first| levels.flatten().all(|level| level > first))
    }

    fn add_parts(&mut self, parts: &[Part], parent: Option<usize>) {
        if parts.len() <= if parent.is_none() { RUNS } else { MOST_PARTS } {
            for part in parts.iter().filter(|part| part.scenes.len() > 1) {
                let group = self.add(part.scenes.clone(), part.title.clone(), false, parent);
                self.add_parts(&self.parts(part.scenes.clone()), Some(group));
            }
            return;
        }
        for run in parts.chunks(parts.len().div_ceil(RUNS)) {
            let [first, .., last] = run else {
                self.add_parts(run, parent);
                continue;
            };
            let [from, to] = [first, last].map(|part| cut_short(&part.title, RUN_LETTERS));
            let scenes = first.scenes.start..last.scenes.end;
            let group = self.add(scenes, eco_format!("{from} … {to}"), true, parent);
            self.add_parts(run, Some(group));
        }
    }

    fn add(
        &mut self,
        scenes: Range<usize>,
        title: EcoString,
        is_run: bool,
        parent: Option<usize>,
    ) -> usize {
        let (index, (first, scene)) = (self.groups.all.len(), self.order[scenes.start]);
        let depth = parent.map_or(0, |parent| self.groups.all[parent].depth + 1);
        let (id, size) = ((scene.id(), depth), scenes.len());
        self.groups.all.push(Group { title, first, size, depth, is_run, id, parent });
        for (scene, _) in &self.order[scenes] {
            self.groups.innermost[*scene] = Some(index);
        }
        index
    }
}
