//! The way that a reading has taken across the map.

use rea_engine::program::MarkId;
use rea_engine::runtime::{Reading, State};
use rustc_hash::{FxHashMap, FxHashSet};

use super::StoryMap;

#[derive(Debug, Default)]
pub struct Travelled {
    pub scenes: FxHashSet<usize>,
    pub paths: FxHashSet<usize>,
    pub present: Option<usize>,
}

impl StoryMap {
    /// The reading must be of the program that the map was made from.
    pub fn travelled(&self, reading: &Reading) -> Travelled {
        let mut travelled = Travelled::default();
        let opening = State::default();
        let mut scene = self.start;
        let mut option = None;
        let mut before = &opening;
        for (state, chosen) in reading.turns().chain([(reading.state(), None)]) {
            let arrival = self.scene_of(state);
            self.trace([scene, arrival], option, [before, state], &mut travelled);
            before = state;
            scene = arrival;
            option = chosen.or(option);
        }
        travelled.present = Some(scene);
        travelled
    }

    fn scene_of(&self, state: &State) -> usize {
        let at = state.frame.at;
        let passed = self.entries.partition_point(|(entry, _)| *entry < at);
        let last = self.entries[..passed].last().map(|(_, scene)| scene);
        self.menus.get(&at).or(last).copied().unwrap_or(self.start)
    }

    /// Adds one turn: the paths that fit the option, into scenes whose visits have gone up.
    fn trace(
        &self,
        [from, arrival]: [usize; 2],
        option: Option<MarkId>,
        [before, after]: [&State; 2],
        travelled: &mut Travelled,
    ) {
        let (mut taken, mut waiting) = (FxHashMap::default(), vec![from]);
        while let Some(scene) = waiting.pop() {
            for (index, path) in self.leaving(scene).map(|index| (index, &self.paths[index])) {
                let is_chosen = option.is_some() && path.ways.iter().any(|it| it.option == option);
                let fits = is_chosen || path.ways.iter().any(|way| way.option.is_none());
                let was_entered = match &self.scenes[path.to].key {
                    Some(key) => after.visits.count(key) > before.visits.count(key),
                    None => is_chosen || (path.to == arrival && arrival != from),
                };
                // Of two paths into a scene, keep the later: it passes more of what was read.
                let is_beside_chosen = |earlier: &usize| {
                    let earlier = &self.paths[*earlier];
                    earlier.from == scene && earlier.ways.iter().any(|it| it.option.is_some())
                };
                let fits =
                    fits && (is_chosen || !taken.get(&path.to).is_some_and(is_beside_chosen));
                if fits && was_entered && taken.insert(path.to, index).is_none() && path.to != from
                {
                    waiting.push(path.to);
                }
            }
        }
        travelled.scenes.extend(taken.keys().chain([&from, &arrival]));
        travelled.paths.extend(taken.values());
    }
}
