//! A map in which some groups of scenes are one box each.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::{Group, Groups, Path, PathKind, Scene, SceneId, StoryMap, Travelled};

/// In scenes.
const MOST_OPENED: usize = 40;

/// Which groups are folded. It outlasts edits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Folds {
    /// Groups that lie this deep or deeper are folded, unless they are among the exceptions.
    depth: Option<usize>,
    exceptions: FxHashMap<(SceneId, usize), bool>,
}

/// What a box stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    Scene(usize),
    Group(usize),
}

pub struct Folded {
    /// It has a scene for each box.
    pub map: StoryMap,
    pub contents: Vec<Content>,
    /// The box of each of the story's scenes.
    pub boxes: Vec<usize>,
    /// What each of the story's paths is drawn as, unless it lies inside a box.
    paths: Vec<Option<usize>>,
}

impl Folds {
    pub fn from_depth(depth: usize) -> Self {
        Self { depth: Some(depth), ..Self::default() }
    }

    pub fn is_folded(&self, group: &Group) -> bool {
        let usual = self.depth.is_some_and(|depth| group.depth >= depth);
        self.exceptions.get(&group.id).copied().unwrap_or(usual)
    }

    pub fn set(&mut self, group: &Group, is_folded: bool) {
        if self.is_folded(group) != is_folded {
            self.exceptions.insert(group.id.clone(), is_folded);
        }
    }

    /// Unfolds a group, and all that is in it if that is not too much to take in.
    pub fn open(&mut self, groups: &Groups, index: usize) {
        let own = &groups.all[index];
        let inside = groups.all[index + 1..].iter().take_while(|it| it.depth > own.depth);
        inside.filter(|_| own.size <= MOST_OPENED).chain([own]).for_each(|it| self.set(it, false));
    }

    /// Unfolds whatever hides `scene`.
    pub fn reveal(&mut self, groups: &Groups, scene: usize) {
        groups.around(scene).for_each(|group| self.set(&groups.all[group], false));
    }

    pub fn apply(&self, story: &StoryMap, groups: &Groups) -> Folded {
        let is_folded = Vec::from_iter(groups.all.iter().map(|group| self.is_folded(group)));
        let (mut contents, mut scenes) = (IndexSet::new(), Vec::<Scene>::new());
        let mut boxes = Vec::new();
        for (index, scene) in story.scenes.iter().enumerate() {
            let group = groups.around(index).filter(|group| is_folded[*group]).last();
            let (own, is_new) =
                contents.insert_full(group.map_or(Content::Scene(index), Content::Group));
            if is_new {
                scenes.push(match group.map(|group| &groups.all[group]) {
                    Some(it) => Scene { title: it.title.clone(), ..story.scenes[it.first].clone() },
                    None => scene.clone(),
                });
            }
            scenes[own].is_ending |= scene.is_ending;
            scenes[own].is_missing |= scene.is_missing;
            scenes[own].is_dead_end |= scene.is_dead_end;
            scenes[own].is_reachable &= scene.is_reachable;
            boxes.push(own);
        }
        let contents = Vec::from_iter(contents);
        let (drawn, paths) = joined_paths(story, &boxes, &contents);
        let start = boxes.get(story.start).copied().unwrap_or_default();
        let map = StoryMap { scenes, paths: drawn, start, ..StoryMap::default() };
        Folded { map, contents, boxes, paths }
    }
}

/// All the paths from a folded box to another box become one, without a label. Also returns what
/// became of each of the story's paths.
fn joined_paths(
    story: &StoryMap,
    boxes: &[usize],
    contents: &[Content],
) -> (Vec<Path>, Vec<Option<usize>>) {
    let key = |(index, path): (usize, &Path)| {
        let (from, to) = (boxes[path.from], boxes[path.to]);
        match contents[from] {
            Content::Scene(_) => Some((from, to, Some(index))),
            Content::Group(_) => (from != to).then_some((from, to, None)),
        }
    };
    let keys = Vec::from_iter(story.paths.iter().enumerate().map(key));
    let mut drawn = IndexMap::new();
    for (path, key) in story.paths.iter().zip(&keys) {
        let Some(key @ (from, to, own)) = *key else { continue };
        let ways = if own.is_some() { path.ways.clone() } else { Vec::new() };
        let joined = drawn.entry(key).or_insert(Path { from, to, kind: path.kind, ways });
        if path.kind == PathKind::Onward {
            joined.kind = path.kind;
        }
    }
    drawn.sort_by(|_, a, _, b| a.from.cmp(&b.from));
    let indices = keys.iter().map(|key| drawn.get_index_of(key.as_ref()?)).collect();
    (drawn.into_values().collect(), indices)
}

impl Folded {
    /// A reading's way across the story's map, on this one.
    pub fn travelled(&self, whole: &Travelled) -> Travelled {
        Travelled {
            scenes: whole.scenes.iter().map(|scene| self.boxes[*scene]).collect(),
            paths: whole.paths.iter().filter_map(|path| self.paths[*path]).collect(),
            present: whole.present.map(|scene| self.boxes[scene]),
        }
    }
}
