//! Joins compiled files into a program.

use ecow::eco_format;
use rustc_hash::FxHashMap;

use super::{
    Address, Anchor, AnchorId, BinaryOp, Details, FileId, Language, Name, NoteName, Op, Program,
    Section, SourceFile,
};

impl Program {
    /// `files` must not include one another in a cycle.
    pub fn link(files: Vec<SourceFile>, plugins: Vec<FileId>, details: Details) -> Self {
        let mut program = Self { details, files, plugins, ..Self::default() };
        let file_ids = (0..program.files.len() as u32).map(FileId);
        for file in file_ids.clone() {
            program.place_chunks(file);
        }
        let mut walk = Walk { seen: vec![false; program.files.len()], ..Walk::default() };
        for plugin in program.plugins.clone() {
            if program.file(plugin).is_extension() {
                let stem =
                    program.file(plugin).path.file_name().split('.').next().unwrap_or_default();
                program.aliases.entry((None, stem.into())).or_insert(plugin);
            }
            walk.file(&mut program, plugin, Some(Address::default()));
        }
        for file in file_ids {
            walk.headings.clear();
            walk.file(&mut program, file, None);
        }
        program.place_presets();
        program.find_entrances();
        program.start = program.find_start().unwrap_or_default();
        program
    }

    /// The first file's flow, or if it has none, the story's first anchor.
    fn find_start(&self) -> Option<Address> {
        if !self.sections[0].chunk.is_aside {
            return Some(Address::default());
        }
        let first_named = || self.anchors.iter().find(|anchor| !anchor.name.is_empty());
        self.next_in_flow(0).or_else(|| Some(first_named()?.at))
    }

    /// A preset replaces the value of its variable's first `{set}`, not counting `x = x + …`.
    fn place_presets(&mut self) {
        // By Rea's later edition, the preset `level` is the variable `story.level`.
        let given = FxHashMap::from_iter(self.details.presets.iter().cloned());
        let mut prefixed = std::collections::BTreeMap::new();
        for (_, op) in self.ops().take(if given.is_empty() { 0 } else { usize::MAX }) {
            if let Op::Load { name, .. } | Op::Store { name, .. } = op
                && let Some(value) = name.strip_prefix("story.").and_then(|it| given.get(it))
                && !given.contains_key(name)
            {
                prefixed.insert(name.clone(), value.clone());
            }
        }
        self.details.presets.extend(prefixed);
        let mut waiting: FxHashMap<_, _> = self.details.presets.iter().cloned().collect();
        let (mut presets, mut builds_on_itself) = (FxHashMap::default(), false);
        for (at, op) in self.ops().take(if waiting.is_empty() { 0 } else { usize::MAX }) {
            match op {
                Op::Binary(BinaryOp::Increase | BinaryOp::Decrease) => builds_on_itself = true,
                Op::Store { name, keys } => {
                    let stands_alone = !std::mem::take(&mut builds_on_itself);
                    if stands_alone && *keys == 0 {
                        presets.extend(waiting.remove(name).map(|value| (at, value)));
                    }
                }
                _ => {}
            }
        }
        self.presets = presets;
    }

    fn place_chunks(&mut self, id: FileId) {
        let file = &mut self.files[id.0 as usize];
        file.entry = Address { section: self.sections.len() as u32, offset: 0 };
        file.start = AnchorId(self.anchors.len() as u32);
        self.anchors.push(Anchor { at: file.entry, ..Anchor::default() });
        let (mut notes_used, mut notes_defined) = (0, 0);
        for placed in &file.chunks {
            let (chunk, section) = (&placed.chunk, self.sections.len() as u32);
            self.sections.push(Section {
                chunk: chunk.clone(),
                file: id,
                start: placed.start,
                name: Name::new(),
                first_anchor: self.anchors.len() as u32,
                unnamed_notes_before: notes_used,
            });
            notes_used += chunk.unnamed_notes_used;
            self.anchors.extend(chunk.anchors.iter().map(|anchor| Anchor {
                name: anchor.name.clone(),
                key: Name::new(),
                at: Address { section, offset: anchor.offset },
                level: anchor.level,
                parent: None,
                routine: anchor.routine,
                loop_depth: anchor.loop_depth,
            }));
            for (index, function) in chunk.functions.iter().enumerate() {
                let key = (file.is_extension().then_some(id), function.name.clone());
                self.functions.entry(key).or_insert((section, index));
                if file.is_part && chunk.language == Language::Rea {
                    self.functions
                        .entry((Some(id), function.name.clone()))
                        .or_insert((section, index));
                }
            }
            for definition in &chunk.definitions {
                self.catalog.add(section, definition);
            }
            for import in chunk.imports.iter().filter(|_| !file.is_module) {
                if let Some(extension) = file.includes.get(&import.path) {
                    for user in [None, Some(id)] {
                        self.aliases.entry((user, import.alias.clone())).or_insert(*extension);
                    }
                }
            }
            for note in &chunk.notes {
                let name = match &note.name {
                    NoteName::Nth(_) => {
                        notes_defined += 1;
                        NoteName::Nth(notes_defined - 1)
                    }
                    named => named.clone(),
                };
                self.notes.entry((id, name)).or_insert(Address { section, offset: note.entry });
            }
        }
    }
}

/// Goes through the story in reading order, which decides what stands under which heading
/// and which of two equal names comes first.
#[derive(Default)]
struct Walk {
    seen: Vec<bool>,
    headings: Vec<AnchorId>,
    repeats: FxHashMap<Name, u32>,
}

impl Walk {
    fn file(&mut self, program: &mut Program, id: FileId, continuation: Option<Address>) {
        if std::mem::replace(&mut self.seen[id.0 as usize], true) {
            return;
        }
        program.files[id.0 as usize].continuation = continuation;
        let mut next = Some(program.file(id).entry);
        while let Some(at) = next {
            self.section(program, at, id);
            next = program.section_after(at.section);
        }
    }

    fn section(&mut self, program: &mut Program, at: Address, file: FileId) {
        let chunk = program.section(at).chunk.clone();
        let first_anchor = program.section(at).first_anchor;
        let mut includes = chunk.includes.iter().peekable();
        for index in 0..=chunk.anchors.len() {
            let anchor = chunk.anchors.get(index);
            let comes_first = |offset| anchor.is_none_or(|anchor| offset < anchor.offset);
            while let Some((offset, path)) = includes.next_if(|(offset, _)| comes_first(*offset)) {
                if let Some(&included) = program.file(file).includes.get(path) {
                    self.file(program, included, Some(Address { offset: offset + 1, ..at }));
                }
            }
            if anchor.is_some() {
                self.anchor(program, AnchorId(first_anchor + index as u32), file);
            }
        }
        let name = match chunk.anchors.first().filter(|anchor| anchor.offset == 0) {
            Some(_) => program.anchors[first_anchor as usize].key.clone(),
            None => self.unique(eco_format!("start of {}", program.file(file).path.file_name())),
        };
        program.sections_by_name.insert(name.clone(), at.section);
        program.sections[at.section as usize].name = name;
    }

    fn anchor(&mut self, program: &mut Program, id: AnchorId, file: FileId) {
        let Anchor { name, level, routine, .. } = program.anchor(id).clone();
        let level = level.filter(|_| routine.is_none());
        if level.is_some() {
            self.headings.retain(|heading| program.anchor(*heading).level < level);
        }
        let parent = self.headings.last().copied();
        let key = if program.anchors_by_name.contains_key(&name) {
            let parent = parent.map_or("", |parent| &program.anchor(parent).name);
            self.unique(eco_format!("{name} in {}/{parent}", program.file(file).path.file_name()))
        } else {
            name.clone()
        };
        let anchor = &mut program.anchors[id.0 as usize];
        anchor.key = key;
        anchor.parent = parent;
        if level.is_some() {
            self.headings.push(id);
        }
        // Only the first of a name in each file can be jumped to.
        let in_this_file = |other: AnchorId| program.section(program.anchor(other).at).file == file;
        if program.find_anchor(&name, file).is_none_or(|other| !in_this_file(other)) {
            program.anchors_by_name.entry(name).or_default().push(id);
        }
    }

    fn unique(&mut self, name: Name) -> Name {
        let count = self.repeats.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { eco_format!("{name} #{count}") }
    }
}
