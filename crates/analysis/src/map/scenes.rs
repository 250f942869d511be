//! Decides what the scenes are, joins them, and finds the dead ends.

use ecow::EcoString;
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rea_engine::program::{Address, Anchor, Op, Program};

use super::walk::{Exit, Walked, Walker};
use super::{Path, PathKind, Scene, StoryMap, Way};

const MOST_PARTED: usize = 4;

impl StoryMap {
    pub fn of(program: &Program) -> Self {
        let walker = Walker::new(program);
        let (places, handlers) = places(program, &walker);
        let owners = owners(program, &places);
        let mut map = Self::default();
        // The scene that each place is, unless it is part of another.
        let mut numbers = vec![0; places.len()];
        let own = || places.iter().enumerate().filter(|(index, _)| owners[*index] == *index);
        for (index, (at, _)) in own() {
            numbers[index] = map.scenes.len();
            map.scenes.push(scene(program, &walker, *at, handlers.contains(at)));
        }
        let number = |at: &Address| places.get_index_of(at).map_or(0, |it| numbers[owners[it]]);
        map.start = number(&program.start);
        let is_entry = |at: &&Address| at.offset == 0 || walker.missing_scene(**at).is_none();
        let entries = places.keys().filter(|at| !handlers.contains(*at)).filter(is_entry);
        map.entries = entries.map(|at| (*at, number(at))).collect();
        map.entries.sort_unstable();
        map.take_in_anchors(program);

        let walks: Vec<&Walked> = own().map(|(_, (_, walked))| walked).collect();
        let exits = || {
            let walks = walks.iter().enumerate();
            walks.flat_map(|(from, walked)| walked.exits.iter().map(move |exit| (from, exit)))
        };
        let joins = || exits().filter_map(|(from, it)| Some((from, number(&it.to?), it)));
        // A menu is used up only by a reader who can come to it again.
        let cycles = cycles(walks.len(), joins().map(|(from, to, _)| (from, to)));
        let (mut recurs, mut is_led_to) = (vec![false; walks.len()], vec![false; walks.len()]);
        for (from, to, exit) in joins() {
            recurs[to] |= cycles[from] == cycles[to] || exit.kind == PathKind::Visit;
            is_led_to[to] |= !exit.needs_spent_menu;
        }
        map.scenes.iter_mut().zip(&recurs).for_each(|(scene, recurs)| scene.can_recur = *recurs);
        let mut paths = IndexMap::<_, IndexSet<Way>>::new();
        for (from, Exit { to, kind, way, needs_spent_menu }) in exits() {
            let is_possible = !needs_spent_menu || recurs[from];
            match to.as_ref().map(number) {
                None => map.scenes[from].is_ending |= is_possible,
                Some(to) if is_possible || !is_led_to[to] => {
                    paths.entry((from, to, *kind)).or_default().insert(way.clone());
                }
                Some(_) => {}
            }
        }
        for ((from, to, kind), ways) in paths {
            // Options that part and meet again must be seen to, so each of a few has its own path.
            let parts = from != to && ways.len() <= MOST_PARTED;
            // A way with nothing to say of it, such as past a menu, is not worth a line of its own.
            let is_bare = |way: &Way| *way == Way::default();
            let mut ways = Vec::from_iter(ways);
            ways.sort_by_key(is_bare);
            for ways in ways.chunk_by(|a, b| !parts || a.option == b.option || is_bare(b)) {
                map.paths.push(Path { from, to, kind, ways: ways.into() });
            }
        }
        for (scene, walked) in walks.iter().enumerate() {
            map.menus.extend(walked.menus.iter().map(|at| (*at, scene)));
        }
        map.mark_dead_ends(&walks);
        map
    }

    /// Widens each scene's extent to the anchors that stand just above it and only lead into it.
    fn take_in_anchors(&mut self, program: &Program) {
        for index in 0..self.scenes.len() {
            let own = self.scenes[index].at;
            let above = (0..own.section).rev().map(|section| Address { section, offset: 0 });
            let first = above.take_while(|at| {
                self.entered_at(*at) == Some(index)
                    && anchor_at(program, *at).is_some()
                    && program.section(*at).file == program.section(own).file
            });
            if let Some(first) = first.last() {
                self.scenes[index].extent.start = program.section(first).start as usize;
            }
        }
    }

    /// A dead end is a cycle of scenes with no ending in it and no way out.
    fn mark_dead_ends(&mut self, walks: &[&Walked]) {
        let onward = || self.paths.iter().filter(|path| path.kind != PathKind::Visit);
        let cycles = cycles(walks.len(), onward().map(|path| (path.from, path.to)));
        let mut has_way_out = vec![false; walks.len()];
        for path in onward() {
            has_way_out[cycles[path.from]] |= cycles[path.from] != cycles[path.to];
        }
        for (index, scene) in self.scenes.iter().enumerate() {
            has_way_out[cycles[index]] |= scene.is_ending || walks[index].returns;
        }
        for (scene, cycle) in self.scenes.iter_mut().zip(cycles) {
            scene.is_dead_end = scene.is_reachable && !has_way_out[cycle];
        }
    }
}

/// Every place that could be a scene, and which of them are routines.
fn places(program: &Program, walker: &Walker) -> (IndexMap<Address, Walked>, IndexSet<Address>) {
    let named = program.anchors.iter().filter(|anchor| !anchor.name.is_empty());
    let starts = [program.start].into_iter().chain(named.map(|anchor| anchor.at));
    let mut places: IndexMap<_, _> = starts.map(|at| (at, walker.walk(at))).collect();
    let mut handlers = IndexSet::new();
    for (section, placed) in (0..).zip(&program.sections) {
        for at in placed.chunk.routines.iter().map(|&offset| Address { section, offset }) {
            let walked = walker.walk(at);
            if !walked.exits.is_empty() && places.insert(at, walked).is_none() {
                handlers.insert(at);
            }
        }
    }
    // The opening of a file is a place once something leads to it.
    let mut index = 0;
    while let Some((_, walked)) = places.get_index(index) {
        for to in Vec::from_iter(walked.exits.iter().filter_map(|exit| exit.to)) {
            places.entry(to).or_insert_with(|| walker.walk(to));
        }
        index += 1;
    }
    (places, handlers)
}

/// An anchor or opening that only runs into what follows it is part of that.
fn owners(program: &Program, places: &IndexMap<Address, Walked>) -> Vec<usize> {
    let mut owners: Vec<usize> = (0..places.len()).collect();
    for (index, (at, walked)) in places.iter().enumerate().rev() {
        let is_heading = |at| anchor_at(program, at).is_some_and(|anchor| anchor.level.is_some());
        // The end of one file may run into a heading of a file that is listed earlier.
        let leaves_file =
            |to| is_heading(to) && program.section(to).file != program.section(*at).file;
        if let [Exit { to: Some(to), kind: PathKind::Onward, way, .. }] = &walked.exits[..]
            && !(is_heading(*at) || walked.has_text || walked.returns)
            && walked.menus.is_empty()
            && (to.offset == 0 || anchor_at(program, *to).is_some())
            && *way == Way::default()
            && let Some(later) =
                places.get_index_of(to).filter(|later| *later > index || leaves_file(*to))
        {
            owners[index] = owners[later];
        }
    }
    owners
}

fn anchor_at(program: &Program, at: Address) -> Option<&Anchor> {
    let section = program.section(at);
    let Op::Anchor(index) = section.chunk.ops.get(at.offset as usize)? else { return None };
    Some(program.anchor(program.anchor_in(section, *index)))
}

fn scene(program: &Program, walker: &Walker, at: Address, is_handler: bool) -> Scene {
    let (file, anchor) = (program.file(program.section(at).file), anchor_at(program, at));
    // A routine's first line is that of the jump over it.
    let span = program.span(Address { offset: at.offset - u32::from(is_handler), ..at });
    let line = file.text.get(span.range()).and_then(|text| text.lines().next()).unwrap_or_default();
    let is_missing = walker.missing_scene(at).is_some();
    let title: EcoString = match anchor {
        Some(Anchor { level: Some(_), .. }) => line.trim().trim_start_matches('#').trim().into(),
        Some(anchor) => anchor.name.clone(),
        None if is_missing => line.trim().into(),
        None if is_handler => line.trim_matches(['{', '}']).trim_end_matches(" begin").into(),
        None => file.path.file_name().into(),
    };
    let next = program.section_after(at.section);
    let end = next.map_or(file.text.len(), |next| program.section(next).start as usize);
    Scene {
        title,
        at,
        level: anchor.and_then(|anchor| anchor.level),
        extent: program.section(at).start as usize..end,
        key: anchor.map(|anchor| anchor.key.clone()),
        file: file.path.clone(),
        position: span.start as usize,
        is_reachable: walker.is_reachable(at),
        is_ending: false,
        is_dead_end: false,
        can_recur: false,
        is_missing,
    }
}

pub fn graph(scenes: usize, joins: impl Iterator<Item = (usize, usize)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    (0..scenes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(joins.map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    graph
}

/// A number for each scene, shared by those that can be reached from one another.
fn cycles(scenes: usize, joins: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut cycles = vec![0; scenes];
    for (cycle, members) in kosaraju_scc(&graph(scenes, joins)).into_iter().enumerate() {
        members.into_iter().for_each(|scene| cycles[scene.index()] = cycle);
    }
    cycles
}
