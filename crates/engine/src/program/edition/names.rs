//! Finds the places of a version 1 save, which has their names and no sketch. A name says little
//! of what stood around it, so more of these are in doubt.

use serde::{Deserialize, Serialize};

use super::sketch::KeyHash;
use super::{Alignment, FuzzyHash};
use crate::program::{Address, MarkId, MarkKind, MarkName, Name, Offset, Program, as_hex};

/// From this resemblance on, one text is taken for a rewording of another.
const REWORDED: f64 = 0.6;
const RELATED_LINE: f32 = 0.5;

/// The places that one save names. Its addresses and marks count in these lists.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct NamedPlaces {
    /// `Program::edition`.
    #[serde(with = "as_hex")]
    pub edition: u64,
    pub sections: Vec<NamedSection>,
    /// The last line of prose before the menu that the reader was at.
    pub last_line: FuzzyHash,
    /// The section of that menu.
    #[serde(default)]
    pub innermost: u32,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct NamedSection {
    pub name: Name,
    #[serde(with = "as_hex")]
    pub fingerprint: u64,
    /// Each with the offset at which the reading waits there, if it does.
    pub marks: Vec<(MarkName, Option<Offset>)>,
}

impl NamedPlaces {
    pub fn align(&self, program: &Program) -> Alignment {
        let mut alignment = Alignment::default();
        for (section, named) in (0..).zip(&self.sections) {
            let is_same =
                |it: u32| program.sections[it as usize].chunk.fingerprint() == named.fingerprint;
            alignment.sections.push(program.section_named(&named.name).map(|it| (it, is_same(it))));
            alignment.renumbered.insert(section);
            for (index, (name, waits_at)) in (0..).zip(&named.marks) {
                let is_waited_at = section == self.innermost && name.kind == MarkKind::Menu;
                let Some(found) = self.find(name, is_waited_at, program) else {
                    // Its scene may have another's name now, and the start of that may lie ahead.
                    if is_waited_at && let Some(now) = self.asking_section(program) {
                        let name = program.sections[now as usize].name.clone();
                        alignment.renamed.insert(KeyHash::of(&named.name), vec![name]);
                    }
                    continue;
                };
                alignment.marks.insert(MarkId { section, index }, found);
                alignment.waits.extend(waits_at.map(|offset| (Address { section, offset }, found)));
            }
        }
        alignment
    }

    /// `is_waited_at` says that the reader is at it, so that `last_line` leads up to it.
    fn find(&self, old: &MarkName, is_waited_at: bool, program: &Program) -> Option<MarkId> {
        let all = program.marks_like(old);
        let count = all.len() as u32;
        let only = |test: &dyn Fn(MarkId, &MarkName) -> bool| {
            let mut passing = all.iter().filter(|(id, name)| test(*id, name));
            passing.next().filter(|_| passing.next().is_none()).map(|(id, _)| *id)
        };
        let is_alike = |new: &MarkName| {
            let (a, b) = (&new.text, &old.text);
            strsim::sorensen_dice(a, b).max(strsim::normalized_levenshtein(a, b)) >= REWORDED
        };
        let has_body = |new: &MarkName| new.detail == old.detail;
        let in_place =
            || only(&|_, new| count == old.of && new.ordinal == old.ordinal && is_alike(new));
        if self.edition == program.edition() {
            return only(&|_, new| new.text == old.text && new.twin == old.twin).or_else(in_place);
        }
        let line_of = |id: MarkId| {
            program.sketch().sections[id.section as usize].it.marks[id.index as usize].line
        };
        let has_line = |id: MarkId| line_of(id).is_same(self.last_line);
        // Standing in its place is not enough if both the menu and its question have changed, or if
        // that question now leads to another menu.
        let is_in_doubt = |id: &MarkId| {
            let has_text = all.iter().any(|(other, new)| other == id && new.text == old.text);
            let is_related = line_of(*id).likeness(self.last_line) >= RELATED_LINE;
            !(is_related || has_text) || self.asking_section(program).is_some()
        };
        match old.kind {
            MarkKind::Option | MarkKind::Counter => {
                only(&|_, new| new.text == old.text && has_body(new))
                    .or_else(|| only(&|_, new| old.detail != 0 && has_body(new) && is_alike(new)))
                    .or_else(in_place)
            }
            // If some have gone, the one that is left may be its twin.
            _ => only(&|id, new| is_alike(new) && has_line(id)).or_else(|| {
                let found = in_place();
                let found = found.or_else(|| only(&|_, new| count > old.of && is_alike(new)));
                found.filter(|id| !is_waited_at || !is_in_doubt(id))
            }),
        }
    }

    /// The section of the only menu that follows the last line that the reader saw.
    fn asking_section(&self, program: &Program) -> Option<u32> {
        let mut asking = (0..).zip(&program.sketch().sections).flat_map(|(index, section)| {
            let menus = section.it.marks.iter().filter(|mark| mark.kind == MarkKind::Menu);
            menus.filter(|menu| menu.line.is_same(self.last_line)).map(move |_| index)
        });
        asking.next().filter(|_| asking.next().is_none())
    }
}
