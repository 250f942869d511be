//! The order of the book, and the number of each scene in it.

use indexmap::IndexSet;
use rea_engine::program::{Address, FileId, Op, Program};

use crate::map::{Scene, StoryMap, Walker};

pub struct Numbers<'a> {
    program: &'a Program,
    map: StoryMap,
    walker: Walker<'a>,
    /// The sections as they are printed: an included file comes after the one that names it.
    pub sections: Vec<u32>,
    /// The scenes that have a number, which is their index and one.
    numbered: IndexSet<usize>,
}

/// Where reading goes from the end of a section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Onward {
    Scene(usize),
    Back,
    End,
}

impl<'a> Numbers<'a> {
    pub fn of(program: &'a Program) -> Self {
        let (map, sections) = (StoryMap::of(program), in_order(program));
        let starts = sections.iter().flat_map(|&section| {
            let anchors = program.sections[section as usize].chunk.anchors.iter();
            [0].into_iter()
                .chain(anchors.map(|it| it.offset))
                .map(move |offset| Address { section, offset })
        });
        let own = |at| map.entered_at(at).filter(|scene| map.scenes[*scene].at == at);
        let numbered = starts.filter_map(own).collect();
        Self { program, map, walker: Walker::new(program), sections, numbered }
    }

    pub fn count(&self) -> usize {
        self.numbered.len()
    }

    pub fn start(&self) -> usize {
        self.numbered.get_index_of(&self.map.start).map_or(1, |index| index + 1)
    }

    /// The scene that starts exactly at `at`, and its number.
    pub fn starting_at(&self, at: Address) -> Option<(&Scene, usize)> {
        let scene = &self.map.scenes[self.map.entered_at(at)?];
        Some((scene, self.entered_at(at).filter(|_| scene.at == at)?))
    }

    /// The number of the scene that a jump to `at` enters.
    pub fn entered_at(&self, at: Address) -> Option<usize> {
        Some(self.numbered.get_index_of(&self.map.entered_at(at)?)? + 1)
    }

    /// Whether the section only leads into a scene, and has nothing to read.
    pub fn is_lead_in(&self, section: u32) -> bool {
        let at = Address { section, offset: 0 };
        self.map.entered_at(at).is_some() && self.starting_at(at).is_none()
    }

    pub fn is_visited(&self, section: u32) -> bool {
        let at = Address { section, offset: 0 };
        !self.program.section(at).chunk.ops.is_empty() && self.walker.is_in_tunnel(at)
    }

    pub fn after(&self, section: u32) -> Onward {
        let Some(next) = self.program.after_section(section) else {
            let file = self.program.file(self.program.sections[section as usize].file);
            return if file.is_part && !self.is_visited(section) {
                Onward::End
            } else {
                Onward::Back
            };
        };
        if let Some(number) = self.entered_at(next) {
            return Onward::Scene(number);
        }
        // The middle of the section that included this file.
        let walked = self.walker.walk(next);
        match &walked.exits[..] {
            [exit] if !walked.has_text && walked.menus.is_empty() => match exit.to {
                Some(to) => self.entered_at(to).map_or(Onward::Back, Onward::Scene),
                None => Onward::End,
            },
            _ => Onward::Back,
        }
    }
}

fn in_order(program: &Program) -> Vec<u32> {
    let sections_of = |file: FileId| {
        let first = |file| program.sections.partition_point(|it| it.file.0 < file) as u32;
        first(file.0)..first(file.0 + 1)
    };
    let (mut order, mut is_placed) = (Vec::new(), vec![false; program.files.len()]);
    let mut place = |file: FileId| {
        (!std::mem::replace(&mut is_placed[file.0 as usize], true)).then(|| sections_of(file))
    };
    for root in (0..program.files.len() as u32).map(FileId) {
        let mut open = Vec::from_iter(place(root));
        while let Some(sections) = open.last_mut() {
            let Some(index) = sections.next() else {
                open.pop();
                continue;
            };
            order.push(index);
            let section = &program.sections[index as usize];
            let included = section.chunk.ops.iter().rev().filter_map(|op| match op {
                Op::Include(path) => program.file(section.file).includes.get(path),
                _ => None,
            });
            open.extend(included.filter_map(|file| place(*file)));
        }
    }
    order
}
