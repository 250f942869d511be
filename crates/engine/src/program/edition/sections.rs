//! Pairs the sections of two editions, by their names, their text and their neighbours.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::clear_pairs;
use super::sketch::{MarkSketch, PlacedSketch};
use crate::program::MarkKind;

/// Each round can use the neighbours that the one before has paired.
const ROUNDS: usize = 6;
/// From this share of equal lines on, a section is another under a new name.
const SAME_TEXT: f32 = 0.5;
/// Less will do for one that stands between the same neighbours.
const SOME_TEXT: f32 = 0.35;
const SIMILAR_TITLE: f32 = 0.6;
const SIMILAR_LINE: f32 = 0.7;
/// A shorter question, such as "What do you do?", may be asked anywhere.
const OWN_QUESTION_WORDS: u32 = 6;

pub struct SectionPairs<'a> {
    pub old: &'a [PlacedSketch],
    pub new: &'a [PlacedSketch],
    pub forward: Vec<Option<u32>>,
    pub backward: Vec<Option<u32>>,
}

impl<'a> SectionPairs<'a> {
    pub fn new(old: &'a [PlacedSketch], new: &'a [PlacedSketch]) -> Self {
        let (forward, backward) = (vec![None; old.len()], vec![None; new.len()]);
        let mut pairs = Self { old, new, forward, backward };
        pairs.pair_unique(|it| (it.it.title, it.it.text));
        for _ in 0..ROUNDS {
            let [old, new] = [&pairs.forward, &pairs.backward].map(|side| unpaired(side));
            let found = clear_pairs(&old, &new, |old, new| pairs.score(old, new));
            if found.is_empty() {
                break;
            }
            found.into_iter().for_each(|(old, new)| pairs.pair(old, new));
        }
        // What is still a close call, or lay too far off to be compared, goes by its name.
        pairs.pair_unique(|it| it.key);
        pairs.part_namesakes();
        pairs
    }

    /// Parts the pairs that have only a name in common, if the old section's choices have gone into
    /// a neighbour. That is what joining two numbered chapters and adding one looks like.
    fn part_namesakes(&mut self) {
        for (index, old) in self.old.iter().enumerate() {
            let Some(partner) = self.forward[index] else { continue };
            let new = &self.new[partner as usize];
            if old.it.text.likeness(new.it.text) >= SOME_TEXT || share_a_menu(old, new) {
                continue;
            }
            let has_taken_over = |beside: usize| {
                let Some(&Some(now)) = self.forward.get(beside) else { return false };
                share_a_menu(old, &self.new[now as usize]) && !share_a_menu(old, &self.old[beside])
            };
            if has_taken_over(index.wrapping_sub(1)) || has_taken_over(index + 1) {
                self.forward[index] = None;
                self.backward[partner as usize] = None;
            }
        }
    }

    fn pair(&mut self, old: u32, new: u32) {
        self.forward[old as usize] = Some(new);
        self.backward[new as usize] = Some(old);
    }

    /// Pairs the unpaired sections whose `key` is found once in each edition.
    fn pair_unique<K: Eq + std::hash::Hash>(&mut self, key: impl Fn(&PlacedSketch) -> K) {
        let mut found = FxHashMap::<K, [(u32, u32); 2]>::default();
        let sides = [(self.old, &self.forward), (self.new, &self.backward)];
        for (side, (sections, partners)) in sides.into_iter().enumerate() {
            for index in unpaired(partners) {
                let entry = &mut found.entry(key(&sections[index as usize])).or_default()[side];
                *entry = (entry.0 + 1, index);
            }
        }
        for [(olds, old), (news, new)] in found.into_values() {
            if (olds, news) == (1, 1) {
                self.pair(old, new);
            }
        }
    }

    fn score(&self, old: u32, new: u32) -> Option<f32> {
        let (a, b) = (&self.old[old as usize], &self.new[new as usize]);
        let is_blank = a.it.text.is_empty() && b.it.text.is_empty();
        let text = if is_blank { 0.0 } else { a.it.text.likeness(b.it.text) };
        let title = a.it.title.likeness(b.it.title);
        let has_title = a.it.title.is_same(b.it.title) || a.key == b.key;
        let neighbours = [-1, 1].into_iter().filter(|step| self.agree_beside(old, new, *step));
        let neighbours = neighbours.count();
        let has_opening = a.it.opening != 0 && a.it.opening == b.it.opening;
        let stands_there = match neighbours {
            1.. if has_opening => true,
            2 => is_blank || title >= SIMILAR_TITLE || text >= SOME_TEXT || share_a_menu(a, b),
            1 if is_blank => title >= SIMILAR_TITLE,
            1 => share_a_menu(a, b),
            _ => false,
        };
        (has_title || text >= SAME_TEXT || stands_there).then(|| {
            let name = 0.8 * f32::from(has_title) + 0.3 * title + 0.1 * f32::from(a.key == b.key);
            2.0 * text + name + 0.25 * neighbours as f32 + 0.25 * f32::from(has_opening)
        })
    }

    /// Whether the sections beside these two are a pair, or neither has one there.
    fn agree_beside(&self, old: u32, new: u32, step: i32) -> bool {
        let beside = |index: u32, count| index.checked_add_signed(step).filter(|it| *it < count);
        match (beside(old, self.old.len() as u32), beside(new, self.new.len() as u32)) {
            (Some(old), Some(new)) => self.forward[old as usize] == Some(new),
            (old, new) => old == new,
        }
    }

    /// Where the marks of `old` may have gone: to its partner, or to the partners of its
    /// neighbours if it has none, and to the new sections beside those.
    pub fn surroundings(&self, old: u32) -> Vec<u32> {
        const REACH: usize = 8;
        let (before, from) = self.forward.split_at(old as usize);
        let mut found = match from[0] {
            Some(partner) => vec![partner],
            None => {
                let before = before.iter().rev().take(REACH).flatten().take(1);
                before.chain(from.iter().take(REACH).flatten().take(1)).copied().collect()
            }
        };
        let is_new = |index: &u32| self.backward[*index as usize].is_none();
        for middle in found.clone() {
            found.extend((0..middle).rev().take(REACH).take_while(is_new));
            found.extend((middle + 1..self.new.len() as u32).take(REACH).take_while(is_new));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The new sections that a reader now comes to only after choices that used to follow them.
    pub fn overtaken(&self) -> FxHashSet<u32> {
        let mut run = 0;
        let new_runs = Vec::from_iter(self.new.iter().map(|section| {
            let own = run;
            run += u32::from(!section.it.runs_on);
            own
        }));
        let mut overtaken = FxHashSet::default();
        // For each run of sections in the new edition, the first whose choices used to come later.
        let mut first_later = FxHashMap::<u32, u32>::default();
        for (section, partner) in self.old.iter().zip(&self.forward).rev() {
            if !section.it.runs_on && !first_later.is_empty() {
                first_later.clear();
            }
            let Some(partner) = *partner else { continue };
            let run = new_runs[partner as usize];
            if first_later.get(&run).is_some_and(|first| *first < partner) {
                overtaken.insert(partner);
            } else if section.it.marks.iter().any(|mark| mark.kind == MarkKind::Menu) {
                first_later.insert(run, partner);
            }
        }
        overtaken
    }
}

/// Whether one of the first few menus of each has the same options and outcomes, and those or its
/// question say enough to go by.
fn share_a_menu(old: &PlacedSketch, new: &PlacedSketch) -> bool {
    fn menus(section: &PlacedSketch) -> impl Iterator<Item = &MarkSketch> {
        section.it.marks.iter().filter(|mark| mark.kind == MarkKind::Menu).take(8)
    }
    let is_same = |a: &MarkSketch, b: &MarkSketch| {
        let has_question = !a.line.is_empty() && a.line.likeness(b.line) >= SIMILAR_LINE;
        a.own == b.own
            && match a.after == b.after {
                true => a.line.is_same(b.line) || a.after.size() >= 4,
                false if a.line.is_same(b.line) && a.line.size() >= OWN_QUESTION_WORDS => true,
                false => a.after.is_same_but_for_names(b.after) && has_question,
            }
    };
    menus(old).any(|a| menus(new).any(|b| is_same(a, b)))
}

fn unpaired(partners: &[Option<u32>]) -> Vec<u32> {
    (0..).zip(partners).filter(|(_, partner)| partner.is_none()).map(|(index, _)| index).collect()
}
