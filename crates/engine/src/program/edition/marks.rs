//! Pairs the marks of the sections that have changed.
//!
//! A resemblance alone is not trusted, since two questions may differ in one word. A pair needs
//! something that has stayed exactly as it was and tells it from the others, and no close rival.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::pairing::clear_pairs;
use super::sections::SectionPairs;
use super::sketch::{MarkSketch, PlacedSketch};
use super::{FuzzyHash, Matching, Sketch};
use crate::program::{MarkId, MarkKind};

/// Each round can use the neighbours and parents that the one before has paired.
const ROUNDS: usize = 6;
/// Likenesses from which a text is a relative of another, or the same with a slip mended.
const RELATED: f32 = 0.5;
const RETOUCHED: f32 = 0.7;
const NEARLY_SAME: f32 = 0.85;
/// A text with this many features is not retouched into another by chance.
const LONG: u32 = 14;
/// A text that is merely alike counts for this much of one that is the same.
const INEXACT: f32 = 0.7;

/// What an option is recognised by.
#[derive(Clone, Copy)]
pub struct OptionClues {
    pub label: FuzzyHash,
    pub body: FuzzyHash,
}

/// Which of the `new` options of a menu each of the `old` ones has become.
pub fn same_option(old: &[OptionClues], new: &[OptionClues]) -> Vec<Option<usize>> {
    let mut found = vec![None; old.len()];
    let mut free = Vec::from_iter(0..new.len());
    let is_own = is_unshared([old, new], FuzzyHash::exact);
    let is_own_but_for_names = is_unshared([old, new], FuzzyHash::nameless);
    for _ in 0..ROUNDS {
        let due = Vec::from_iter((0..old.len()).filter(|index| found[*index].is_none()));
        let is_last_pair = due.len() == 1 && free.len() == 1;
        let pairs = clear_pairs(&due, &free, |from, to| {
            let (a, b) = (old[from], new[to]);
            let (label, body) = (a.label.likeness(b.label), a.body.likeness(b.body));
            let has_own_body = a.body.is_same(b.body) && is_own(a.body.exact())
                || !a.body.has_only_names()
                    && a.body.is_same_but_for_names(b.body)
                    && is_own_but_for_names(a.body.nameless());
            let has_position = from == to && old.len() == new.len();
            let is_in_place = is_last_pair && has_position;
            let is_renamed = a.body.is_same_but_for_names(b.body)
                && match a.label.is_same_but_for_names(b.label) {
                    true => has_position || !a.body.has_only_names(),
                    false => is_in_place && label >= RETOUCHED,
                };
            let is_sure = a.label == b.label
                || is_renamed
                || has_own_body
                || (is_in_place && a.label.is_one_slip_from(b.label))
                || (a.body == b.body && (label >= RETOUCHED || is_in_place && label >= 0.3))
                || (is_retouched(a.label, b.label) && body >= RETOUCHED)
                || (is_retouched(a.body, b.body) && (label >= RELATED || body >= NEARLY_SAME));
            let position = 0.05 * f32::from(from == to);
            is_sure.then(|| weigh(a.label, b.label) + 1.2 * weigh(a.body, b.body) + position)
        });
        if pairs.is_empty() {
            break;
        }
        let taken = FxHashSet::from_iter(pairs.iter().map(|(_, to)| *to));
        free.retain(|index| !taken.contains(index));
        pairs.into_iter().for_each(|(from, to)| found[from] = Some(to));
    }
    found
}

/// Tells whether no two options of one menu have a body with a given `digest`.
fn is_unshared(
    menus: [&[OptionClues]; 2],
    digest: fn(FuzzyHash) -> u32,
) -> impl Fn(u32) -> bool + use<> {
    let mut shared = FxHashSet::default();
    for options in menus {
        let mut seen = FxHashSet::default();
        shared.extend(options.iter().map(|it| digest(it.body)).filter(|it| !seen.insert(*it)));
    }
    move |digest| !shared.contains(&digest)
}

fn weigh(a: FuzzyHash, b: FuzzyHash) -> f32 {
    if a == b { 1.0 } else { INEXACT * a.likeness(b) }
}

fn is_retouched(a: FuzzyHash, b: FuzzyHash) -> bool {
    a.size().min(b.size()) >= LONG && a.likeness(b) >= RETOUCHED
}

/// The marks of one edition's changed sections.
struct Side<'a> {
    sections: &'a [PlacedSketch],
    /// The marks other than options, in order, by section.
    places: FxHashMap<u32, Vec<MarkId>>,
    options: FxHashMap<MarkId, Vec<MarkId>>,
    /// The marks of the same kind and parent before and after each place.
    neighbours: FxHashMap<MarkId, [Option<MarkId>; 2]>,
}

impl<'a> Side<'a> {
    fn new(sections: &'a [PlacedSketch], changed: impl Iterator<Item = u32>) -> Self {
        let (places, options, neighbours) = Default::default();
        let mut side = Self { sections, places, options, neighbours };
        for section in changed {
            let places = side.places.entry(section).or_default();
            let mut last = FxHashMap::default();
            for (index, mark) in (0..).zip(&sections[section as usize].it.marks) {
                let id = MarkId { section, index };
                if mark.kind == MarkKind::Option {
                    let menu = MarkId { section, index: mark.parent.unwrap_or(u32::MAX) };
                    side.options.entry(menu).or_default().push(id);
                    continue;
                }
                let before = last.insert((mark.kind, mark.parent), id);
                if let Some([_, next]) = before.and_then(|it| side.neighbours.get_mut(&it)) {
                    *next = Some(id);
                }
                side.neighbours.insert(id, [before, None]);
                places.push(id);
            }
        }
        side
    }

    fn mark(&self, id: MarkId) -> &'a MarkSketch {
        &self.sections[id.section as usize].it.marks[id.index as usize]
    }

    fn places(&self, section: u32) -> &[MarkId] {
        self.places.get(&section).map_or(&[], Vec::as_slice)
    }

    fn options(&self, menu: MarkId) -> &[MarkId] {
        self.options.get(&menu).map_or(&[], Vec::as_slice)
    }

    fn clues(&self, menu: MarkId) -> Vec<OptionClues> {
        let marks = self.options(menu).iter().map(|id| self.mark(*id));
        marks.map(|mark| OptionClues { label: mark.own, body: mark.after }).collect()
    }

    fn parent(&self, id: MarkId) -> Option<MarkId> {
        self.mark(id).parent.map(|index| MarkId { index, ..id })
    }
}

pub struct MarkPairs<'a> {
    sections: &'a SectionPairs<'a>,
    old: Side<'a>,
    new: Side<'a>,
    sketches: [&'a Sketch; 2],
    text_counts: OnceCell<[FxHashMap<FuzzyHash, u32>; 2]>,
    pub forward: FxHashMap<MarkId, MarkId>,
    taken: FxHashSet<MarkId>,
}

impl<'a> MarkPairs<'a> {
    /// `changed` are the old sections that have no partner with the same instructions.
    pub fn new(
        sketches: [&'a Sketch; 2],
        sections: &'a SectionPairs<'a>,
        changed: &[u32],
        matching: Matching,
    ) -> Self {
        let is_changed = |old: &u32| changed.binary_search(old).is_ok();
        let new =
            (0..).zip(&sections.backward).filter(|(_, old)| old.is_none_or(|it| is_changed(&it)));
        let mut pairs = Self {
            sections,
            old: Side::new(sections.old, changed.iter().copied()),
            new: Side::new(sections.new, new.map(|(index, _)| index)),
            sketches,
            text_counts: OnceCell::new(),
            forward: FxHashMap::default(),
            taken: FxHashSet::default(),
        };
        for &section in changed {
            let Some(partner) = sections.forward[section as usize] else { continue };
            if matching == Matching::ByPosition {
                pairs.pair_in_order(section, partner, |it| (it.label != 0).then_some(it.label));
            }
            pairs.pair_in_order(section, partner, |it| {
                Some((it.kind, it.function, it.lock, it.own, it.after, it.line, it.lead))
            });
        }
        let functions = pairs.new_functions();
        for &section in changed {
            pairs.pair_by_evidence(section, &functions);
        }
        pairs
    }

    fn pair(&mut self, old: MarkId, new: MarkId) {
        self.forward.insert(old, new);
        self.taken.insert(new);
        let found = same_option(&self.old.clues(old), &self.new.clues(new));
        for (option, found) in self.old.options(old).iter().zip(found) {
            self.forward.extend(found.map(|index| (*option, self.new.options(new)[index])));
        }
    }

    /// Pairs the longest sequence of unpaired places that have equal keys in both sections.
    fn pair_in_order<K: Copy + Ord + std::hash::Hash>(
        &mut self,
        old: u32,
        new: u32,
        key: impl Fn(&MarkSketch) -> Option<K>,
    ) {
        let keyed = |side: &Side, ids: Vec<MarkId>| {
            Vec::from_iter(ids.into_iter().filter_map(|id| Some((key(side.mark(id))?, id))))
        };
        let mut old = keyed(&self.old, self.unpaired(old));
        let mut new = keyed(&self.new, self.free(&[new]));
        // Those without an equal would only slow the comparison down.
        let [in_old, in_new] =
            [&old, &new].map(|it| FxHashSet::from_iter(it.iter().map(|it| it.0)));
        old.retain(|(key, _)| in_new.contains(key));
        new.retain(|(key, _)| in_old.contains(key));
        let [old_keys, new_keys] = [&old, &new].map(|it| Vec::from_iter(it.iter().map(|it| it.0)));
        for step in capture_diff_slices(Algorithm::Myers, &old_keys, &new_keys) {
            if let DiffOp::Equal { old_index, new_index, len } = step {
                (0..len).for_each(|it| self.pair(old[old_index + it].1, new[new_index + it].1));
            }
        }
    }

    fn unpaired(&self, section: u32) -> Vec<MarkId> {
        let places = self.old.places(section).iter();
        places.filter(|id| !self.forward.contains_key(id)).copied().collect()
    }

    fn free(&self, sections: &[u32]) -> Vec<MarkId> {
        let places = sections.iter().flat_map(|section| self.new.places(*section));
        places.filter(|id| !self.taken.contains(id)).copied().collect()
    }

    /// The changed section that each function stands in now. A function may move anywhere.
    fn new_functions(&self) -> FxHashMap<u32, u32> {
        let places = self.new.places.values().flatten();
        let functions = places.map(|id| (self.new.mark(*id).function, id.section));
        functions.filter(|(function, _)| *function != 0).collect()
    }

    fn pair_by_evidence(&mut self, section: u32, functions: &FxHashMap<u32, u32>) {
        let mut due = self.unpaired(section);
        if due.is_empty() {
            return;
        }
        let mut homes = self.sections.surroundings(section);
        homes.extend(due.iter().filter_map(|id| functions.get(&self.old.mark(*id).function)));
        homes.sort_unstable();
        homes.dedup();
        for _ in 0..ROUNDS {
            let found = clear_pairs(&due, &self.free(&homes), |old, new| self.score(old, new));
            if found.is_empty() {
                break;
            }
            found.into_iter().for_each(|(old, new)| self.pair(old, new));
            due = self.unpaired(section);
        }
    }

    /// Whether `text` is found once in each edition.
    fn is_unique(&self, text: FuzzyHash) -> bool {
        let counts = self.text_counts.get_or_init(|| self.sketches.map(Sketch::text_counts));
        !text.is_empty() && counts.iter().all(|counts| counts.get(&text) == Some(&1))
    }

    fn score(&self, old: MarkId, new: MarkId) -> Option<f32> {
        let (a, b) = (self.old.mark(old), self.new.mark(new));
        if a.kind != b.kind || (a.function == 0) != (b.function == 0) {
            return None;
        }
        let is_at_home = self.sections.forward[old.section as usize] == Some(new.section)
            || (a.function != 0 && a.function == b.function);
        let agree = |old: Option<MarkId>, new: Option<MarkId>| match old {
            Some(old) => new.is_some() && self.forward.get(&old) == new.as_ref(),
            None => new.is_none() && is_at_home,
        };
        let beside = self.old.neighbours[&old].into_iter().zip(self.new.neighbours[&new]);
        let neighbours = beside.filter(|(old, new)| agree(*old, *new)).count();
        let has_parent = agree(self.old.parent(old), self.new.parent(new));
        let is_in_place = neighbours == 2 && has_parent;
        let (is_sure, content) = match a.kind {
            MarkKind::Menu => self.compare_menus(old, new, is_at_home, is_in_place),
            _ => self.compare_commands(a, b, is_at_home, is_in_place),
        };
        let context = 0.1 * (neighbours as f32 + f32::from(has_parent) + f32::from(is_at_home));
        is_sure.then(|| content + weigh(a.line, b.line) + weigh(a.lead, b.lead) + context)
    }

    /// Whether there is proof enough that two menus are one, and how alike their options are.
    fn compare_menus(
        &self,
        old: MarkId,
        new: MarkId,
        at_home: bool,
        in_place: bool,
    ) -> (bool, f32) {
        let (a, b) = (self.old.mark(old), self.new.mark(new));
        let (before, now) = (self.old.clues(old), self.new.clues(new));
        let found = before.iter().zip(same_option(&before, &now));
        let pairs = Vec::from_iter(found.filter_map(|(old, new)| Some((*old, now[new?]))));
        let [fewer, more] = [usize::min, usize::max].map(|pick| pick(before.len(), now.len()));
        let share = |text: fn(&OptionClues) -> FuzzyHash| {
            pairs.iter().map(|(a, b)| weigh(text(a), text(b))).sum::<f32>() / more.max(1) as f32
        };
        let stays_unique = |a: FuzzyHash, b: FuzzyHash| a == b && self.is_unique(a);
        let has_options = 2 * pairs.len() >= fewer && !pairs.is_empty();
        let has_bodies = pairs.len() == fewer && pairs.iter().all(|(a, b)| a.body == b.body);
        let is_renamed = pairs.len() == more
            && pairs.iter().all(|(a, b)| a.body.is_same_but_for_names(b.body))
            && (a.line.is_same_but_for_names(b.line) || !a.after.has_only_names());
        let has_own_label = || {
            pairs.iter().any(|(a, b)| a.label.size() >= LONG / 2 && stays_unique(a.label, b.label))
        };
        let has_own_body = pairs.iter().any(|(a, b)| stays_unique(a.body, b.body));
        // Labels alone prove nothing: a new menu may have been put in the place of a deleted one.
        let is_kept = |a: FuzzyHash, b: FuzzyHash| a.is_same_but_for_names(b) || is_retouched(a, b);
        let has_some_text =
            is_kept(a.line, b.line) || pairs.iter().any(|(a, b)| is_kept(a.body, b.body));
        let is_sure = stays_unique(a.line, b.line) && (has_options || in_place)
            || has_options && has_own_body
            || has_options && is_retouched(a.lead, b.lead) && a.line.likeness(b.line) >= RELATED
            || has_options && a.lead == b.lead && (at_home || has_bodies)
            || at_home && in_place && a.lead == b.lead
            || has_options && at_home && (has_bodies && (in_place || a.line == b.line))
            || at_home && in_place && is_renamed
            || has_options && at_home && has_some_text && has_own_label();
        (is_sure, share(|it| it.label) + 2.0 * share(|it| it.body) + f32::from(has_own_body))
    }

    /// The same for a question, a call or a counter.
    fn compare_commands(
        &self,
        a: &MarkSketch,
        b: &MarkSketch,
        at_home: bool,
        in_place: bool,
    ) -> (bool, f32) {
        let is_related = a.own.likeness(b.own) >= RELATED;
        let (has_line, has_next) = (a.line == b.line, a.after == b.after);
        let is_renamed = a.own.is_same_but_for_names(b.own)
            && (a.line.is_same_but_for_names(b.line) || a.after.is_same_but_for_names(b.after));
        let is_sure = match a.own == b.own {
            true if at_home => in_place || has_line || has_next || self.is_unique(a.own),
            true => (has_line && has_next) || self.is_unique(a.own),
            false if !at_home => false,
            false if in_place && is_renamed => true,
            // Counting on from a wrong count matters less than answering a wrong question.
            false if in_place && a.kind == MarkKind::Counter => is_related || has_line || has_next,
            false => is_related && a.line.is_same(b.line) || in_place && has_line && has_next,
        };
        (is_sure, 2.0 * weigh(a.own, b.own) + weigh(a.after, b.after))
    }

    /// Whether the new `section` has a choice that no old one has become.
    pub fn adds_choices(&self, section: u32) -> bool {
        let added = self.free(&[section]).into_iter();
        added.map(|id| self.new.mark(id).kind).any(|kind| kind != MarkKind::Counter)
    }

    /// The old places that a reader now comes to only after a choice that used to follow them.
    pub fn overtaken(&self) -> FxHashSet<MarkId> {
        let mut overtaken = FxHashSet::default();
        for places in self.old.places.values() {
            // For each group of siblings, the first place in the new edition of a later choice.
            let mut first_later = FxHashMap::default();
            for &old in places.iter().rev() {
                let (Some(&new), mark) = (self.forward.get(&old), self.old.mark(old)) else {
                    continue;
                };
                let group = (mark.parent, mark.function, new.section, self.new.mark(new).parent);
                if first_later.get(&group).is_some_and(|first| *first < new) {
                    overtaken.insert(old);
                } else if matches!(mark.kind, MarkKind::Menu | MarkKind::Question) {
                    first_later.insert(group, new);
                }
            }
        }
        overtaken
    }
}
