//! How far down the map each scene stands.

use petgraph::graph::NodeIndex;
use petgraph::visit::DfsPostOrder;

use super::StoryMap;
use super::scenes::graph;

/// Every path leads to a greater rank, except those that close a cycle.
pub fn ranks(map: &StoryMap) -> Vec<usize> {
    let count = map.scenes.len();
    let graph = graph(count, map.paths.iter().map(|path| (path.from, path.to)));
    let (mut search, mut order) = (DfsPostOrder::empty(&graph), Vec::with_capacity(count));
    for root in [map.start].into_iter().chain(0..count) {
        search.move_to(NodeIndex::new(root));
        order.extend(std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index));
    }
    order.reverse();
    let mut turn = vec![0; count];
    order.iter().enumerate().for_each(|(index, scene)| turn[*scene] = index);
    let turn = &turn;
    let below = |scene: usize| {
        let targets = map.paths[map.leaving(scene)].iter().map(|path| path.to);
        targets.filter(move |to| turn[*to] > turn[scene])
    };

    let mut ranks = vec![0; count];
    for &scene in &order {
        below(scene).for_each(|to| ranks[to] = ranks[to].max(ranks[scene] + 1));
    }
    // A scene that nothing leads to goes just above its nearest target, not beside the start.
    for scene in (0..count).filter(|scene| *scene != map.start) {
        if let (0, Some(nearest)) = (ranks[scene], below(scene).map(|to| ranks[to]).min()) {
            ranks[scene] = nearest - 1;
        }
    }
    ranks
}
