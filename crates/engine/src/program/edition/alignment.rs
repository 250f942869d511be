use ecow::eco_format;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sketch;
use super::marks::MarkPairs;
use super::sections::SectionPairs;
use super::sketch::{KeyHash, short_hash};
use crate::program::{Address, Lock, MarkId, Name, Offset, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    BySurroundings,
    /// A Loreline choice goes by its number in its beat, as that language's `<test>`s expect.
    ByPosition,
}

/// Where a reading that was at an old address goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landing {
    /// The instructions there are unchanged.
    Exact(Address),
    /// The reading waits at this mark.
    Mark(MarkId),
    /// It has yet to begin the section, which has changed.
    Start(Address),
}

/// What has become of an ending that is one no longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequel {
    /// The story goes on from the end of this new section.
    After(u32),
    /// It goes on from somewhere among new choices, or by a jump.
    InDoubt,
}

/// What has become of an old edition's sections, marks and anchors in a program.
#[derive(Default)]
pub struct Alignment {
    /// The number of sections, if the two editions are one. The rest is then empty.
    pub(super) unchanged: Option<u32>,
    /// Each old section's partner, and whether that has the same instructions.
    pub(super) sections: Vec<Option<(u32, bool)>>,
    /// The old sections whose marks have other numbers now, and those marks.
    pub(super) renumbered: FxHashSet<u32>,
    pub(super) marks: FxHashMap<MarkId, MarkId>,
    /// The new mark for each old address at which a reading can wait.
    pub(super) waits: FxHashMap<Address, MarkId>,
    /// The new sections that a reading must not go on in, as it would miss choices.
    overtaken: FxHashSet<u32>,
    /// The new keys of the anchors whose keys have changed. The first is the anchor's own.
    pub(super) renamed: FxHashMap<KeyHash, Vec<Name>>,
    /// The new name of each lock of a changed section, by that section's key and its mark's label.
    locks: FxHashMap<(KeyHash, u32), Option<Name>>,
    /// The old sections that the story could end in, each with its sequel if it no longer can.
    endings: FxHashMap<u32, Option<Sequel>>,
}

impl Alignment {
    pub fn new(old: &Sketch, program: &Program, matching: Matching) -> Self {
        let new = &**program.sketch();
        if old.id == new.id {
            return Self::identity(program);
        }
        let pairs = SectionPairs::new(&old.sections, &new.sections);
        let partners = old.sections.iter().zip(&pairs.forward).map(|(section, partner)| {
            let is_same =
                |new: u32| pairs.new[new as usize].it.fingerprint == section.it.fingerprint;
            partner.map(|partner| (partner, is_same(partner)))
        });
        let sections = Vec::from_iter(partners);
        let changed =
            (0..).zip(&sections).filter(|(_, it)| !it.is_some_and(|(_, is_same)| is_same));
        let changed = Vec::from_iter(changed.map(|(index, _)| index));
        let marks = MarkPairs::new([old, new], &pairs, &changed, matching);
        let locks = moved_locks(&pairs, &changed, &marks, program);
        let overtaken = marks.overtaken();
        let waits = marks.forward.iter().filter(|(old, _)| !overtaken.contains(old));
        let waits = waits.filter_map(|(&MarkId { section, index }, new)| {
            let offset = old.sections[section as usize].it.marks[index as usize].resume?;
            Some((Address { section, offset }, *new))
        });
        Self {
            unchanged: None,
            sections,
            renumbered: changed.into_iter().collect(),
            waits: waits.collect(),
            overtaken: pairs.overtaken(),
            renamed: renamed_anchors(&pairs, program),
            locks,
            endings: endings(&pairs, &marks),
            marks: marks.forward,
        }
    }

    pub fn identity(program: &Program) -> Self {
        Self { unchanged: Some(program.sections.len() as u32), ..Self::default() }
    }

    /// Whether the two editions are one.
    pub fn is_identity(&self) -> bool {
        self.unchanged.is_some()
    }

    fn partner(&self, section: u32) -> Option<(u32, bool)> {
        match self.unchanged {
            Some(count) => (section < count).then_some((section, true)),
            None => *self.sections.get(section as usize)?,
        }
    }

    pub fn section(&self, old: u32) -> Option<u32> {
        self.partner(old).map(|(section, _)| section)
    }

    pub fn mark(&self, old: MarkId) -> Option<MarkId> {
        if self.renumbered.contains(&old.section) {
            return self.marks.get(&old).copied();
        }
        self.section(old.section).map(|section| MarkId { section, ..old })
    }

    /// `None` if the place is gone, or in doubt.
    pub fn landing(&self, old: Address) -> Option<Landing> {
        let at = |section: u32, offset: Offset| Address { section, offset };
        let (section, landing) = match (self.partner(old.section), self.waits.get(&old)) {
            (Some((section, true)), _) => (section, Landing::Exact(at(section, old.offset))),
            (_, Some(mark)) => (mark.section, Landing::Mark(*mark)),
            (Some((section, _)), None) if old.offset == 0 => {
                (section, Landing::Start(at(section, 0)))
            }
            _ => return None,
        };
        self.may_go_on_in(section).then_some(landing)
    }

    pub fn may_go_on_in(&self, new_section: u32) -> bool {
        !self.overtaken.contains(&new_section)
    }

    /// Whether any mark of a changed section has been found again.
    pub fn shares_marks(&self) -> bool {
        !self.marks.is_empty()
    }

    pub fn renames_anchors(&self) -> bool {
        !self.renamed.is_empty()
    }

    /// `None` if a reading that ended in the old section is still finished.
    pub fn sequel(&self, old: u32) -> Option<Sequel> {
        *self.endings.get(&old)?
    }

    pub fn could_end_in(&self, old: u32) -> bool {
        self.endings.contains_key(&old)
    }

    /// A lock is named by its section and its number there. `None` if it is gone.
    pub fn lock(&self, old: &Name) -> Option<Name> {
        let (section, id) = old.rsplit_once(' ')?;
        match self.locks.get(&(KeyHash::of(section), short_hash(&Lock::mark_label(id)))) {
            Some(moved) => moved.clone(),
            None => self.key(&section.into()).map(|section| eco_format!("{section} {id}")),
        }
    }

    /// The keys of the anchors that a reader who passed this one would now have passed.
    pub fn visited_keys(&self, old: &Name) -> Vec<Name> {
        match self.renamed.get(&KeyHash::of(old)) {
            Some(keys) => keys.clone(),
            None => self.key(old).into_iter().collect(),
        }
    }

    /// An anchor's key, or a section's name. `None` if it is gone, and another has its key.
    pub fn key(&self, old: &Name) -> Option<Name> {
        if let Some(keys) = self.renamed.get(&KeyHash::of(old)) {
            return keys.first().cloned();
        }
        // Loreline names a beat's inner beats and variables after it.
        let inner = old.find(['.', '/']).map(|end| old.split_at(end));
        let outer = |(outer, rest)| Some((self.renamed.get(&KeyHash::of(outer))?.first()?, rest));
        Some(
            inner.and_then(outer).map_or(old.clone(), |(outer, rest)| eco_format!("{outer}{rest}")),
        )
    }
}

fn endings(pairs: &SectionPairs, marks: &MarkPairs) -> FxHashMap<u32, Option<Sequel>> {
    let sequel = |old: u32| {
        let partner = pairs.forward[old as usize]?;
        let new = &pairs.new[partner as usize];
        match new.it.runs_on && !marks.adds_choices(partner) {
            _ if new.ends => None,
            true => Some(Sequel::After(partner)),
            false => Some(Sequel::InDoubt),
        }
    };
    let endings = (0..).zip(pairs.old).filter(|(_, section)| section.ends);
    endings.map(|(index, _)| (index, sequel(index))).collect()
}

/// A lock that is not found again keeps its number, unless another that is found has taken that.
fn moved_locks(
    pairs: &SectionPairs,
    changed: &[u32],
    marks: &MarkPairs,
    program: &Program,
) -> FxHashMap<(KeyHash, u32), Option<Name>> {
    let mut moved = FxHashMap::default();
    for &section in changed {
        let old = &pairs.old[section as usize];
        for (index, mark) in (0..).zip(&old.it.marks).filter(|(_, mark)| mark.label != 0) {
            let Some(&new) = marks.forward.get(&MarkId { section, index }) else { continue };
            let Some(label) = program.mark(new).and_then(|it| it.label.as_ref()) else { continue };
            let locks = &program.sections[new.section as usize].chunk.locks;
            if let Some(lock) = locks.iter().find(|lock| Lock::mark_label(&lock.id) == *label) {
                moved.insert((old.key, mark.label), Some(program.lock_name(new.section, lock)));
                if pairs.forward[section as usize] == Some(new.section) {
                    moved.entry((old.key, short_hash(label))).or_insert(None);
                }
            }
        }
    }
    moved
}

fn renamed_anchors(pairs: &SectionPairs, program: &Program) -> FxHashMap<KeyHash, Vec<Name>> {
    let by_key = FxHashMap::from_iter(pairs.new.iter().map(|it| it.key).zip(0_usize..));
    let name = |index: usize| program.sections[index].name.clone();
    let is_new = |index: &usize| pairs.backward[*index].is_none();
    let mut renamed = FxHashMap::default();
    for (old, partner) in pairs.old.iter().zip(&pairs.forward) {
        let namesake = by_key.get(&old.key).copied();
        let Some(partner) = partner.map(|it| it as usize) else {
            renamed.extend(namesake.map(|_| (old.key, Vec::new())));
            continue;
        };
        // A heading may have been put over it, or another anchor under its name.
        let is_bare = |index: &usize| pairs.new[*index].it.text.is_empty();
        let above = partner.checked_sub(1).filter(is_new).filter(is_bare);
        let others =
            above.into_iter().chain(namesake.filter(is_new).filter(|it| Some(*it) != above));
        if namesake != Some(partner) || above.is_some() {
            renamed.insert(old.key, std::iter::once(partner).chain(others).map(name).collect());
        }
        let now = &pairs.new[partner].anchors;
        if old.anchors != *now {
            let gone = Vec::from_iter(old.anchors.iter().filter(|key| !now.contains(key)));
            let inner = program.inner_anchors(&program.sections[partner]).zip(now);
            let come = Vec::from_iter(inner.filter(|(_, key)| !old.anchors.contains(key)));
            if gone.len() == come.len() {
                renamed.extend(
                    gone.into_iter().zip(come).map(|(old, new)| (*old, vec![new.0.into()])),
                );
            }
        }
    }
    renamed
}
