//! Prepares a story's source for readers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::cipher::{Entropy, Envelope, Key, random};
use super::parcel::Tickets;
use super::{Content, HardLocks, LARGEST_LOCKED_FILE, envelope_path};
use crate::program::{FileId, Lock, Program, SEAL_MARKER_START, SourceFile, seal_marker};
use crate::source::{Files, Slice, Span, StoryPath};

/// A story's source as readers get it.
#[derive(Default)]
pub struct Sealed {
    /// The source files without remarks, answers and locked text, and the files under `locks/`.
    pub files: BTreeMap<StoryPath, Vec<u8>>,
    /// Files used only inside locks. They are in `files`, encrypted, and must not ship as they are.
    pub withheld: BTreeSet<StoryPath>,
    /// What goes to the host, and not into the package.
    pub hard: HardLocks,
}

pub fn seal(program: &Program, files: &dyn Files, entropy: Entropy) -> Result<Sealed, String> {
    let mut sealer =
        Sealer { program, files, entropy, sealed: Sealed::default(), in_reach: Vec::new() };
    let details = &program.details;
    let has_no_lock = |part: &&StoryPath| {
        program.file_id(part).is_some_and(|id| program.file(id).entrances.is_empty())
    };
    let listed =
        details.parts.iter().filter(has_no_lock).chain(&details.plugins).chain(&details.extensions);
    let roots = [&program.files[0].path].into_iter().chain(listed);
    let (texts, media) = sealer.layer(roots.cloned().collect())?;
    sealer.sealed.files.extend(texts.into_iter().map(|(path, text)| (path, text.into_bytes())));
    if !sealer.sealed.hard.is_empty() {
        let json =
            serde_json::to_vec(&sealer.sealed.hard.tickets()).map_err(|it| it.to_string())?;
        sealer.sealed.files.insert(Tickets::path().map_err(|it| it.to_string())?, json);
    }
    let is_public =
        |path: &StoryPath| media.contains(path) || sealer.sealed.files.contains_key(path);
    let withheld = sealer.sealed.withheld.iter().filter(|path| !is_public(path)).cloned().collect();
    Ok(Sealed { withheld, ..sealer.sealed })
}

/// Sources as they are to ship, and other files.
type Layer = (Vec<(StoryPath, String)>, Vec<StoryPath>);

struct Sealer<'a> {
    program: &'a Program,
    files: &'a dyn Files,
    entropy: Entropy,
    sealed: Sealed,
    /// The files that a reader has by the time they are inside the present lock.
    in_reach: Vec<StoryPath>,
}

/// A lock, a remark or a named file, by where it stands in its source file.
enum Item<'a> {
    Lock(&'a Lock, u32),
    Remark,
    File(StoryPath),
}

type Items<'a> = Vec<(Range<usize>, Item<'a>)>;

impl<'a> Sealer<'a> {
    /// Finds all that `named` leads to without opening a lock, and is not yet in reach.
    fn layer(&mut self, named: Vec<StoryPath>) -> Result<Layer, String> {
        let (first_new, mut waiting) = (self.in_reach.len(), named);
        while let Some(path) = waiting.pop() {
            if !self.in_reach.contains(&path) {
                let source = self.program.file_id(&path);
                waiting.extend(source.into_iter().flat_map(|id| unlocked_files(&self.items(id))));
                self.in_reach.push(path);
            }
        }
        let (mut texts, mut others) = (Vec::new(), Vec::new());
        let new = self.in_reach[first_new..].to_vec();
        for path in new {
            match self.program.file_id(&path) {
                Some(_)
                    if path.as_str().starts_with("std/") && self.files.probe(&path).is_err() => {}
                Some(id) => {
                    let file = self.program.file(id);
                    texts.push((path, self.text(file, 0..file.text.len(), &self.items(id))?));
                }
                None => others.push(path),
            }
        }
        Ok((texts, others))
    }

    /// In order, with each lock before what is inside it.
    fn items(&self, id: FileId) -> Items<'a> {
        let (file, mut items) = (self.program.file(id), Vec::new());
        for placed in &file.chunks {
            let (chunk, place) = (&placed.chunk, |span: Span| span.shifted(placed.start).range());
            for lock in chunk.locks.iter().filter(|lock| !lock.is_inline) {
                items.push((place(lock.body), Item::Lock(lock, placed.start)));
            }
            items.extend(chunk.remarks.iter().map(|span| (place(*span), Item::Remark)));
            for (span, written) in chunk.sources_named() {
                if let Some(&id) = file.includes.get(written) {
                    items.push((place(span), Item::File(self.program.file(id).path.clone())));
                }
            }
            for (span, written) in &chunk.media {
                let found = self.files.resolve(self.program.details.asset(written), &file.path);
                items.extend(found.map(|path| (place(*span), Item::File(path))));
            }
        }
        items.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        items
    }

    /// `range` of `file` without the remarks and locks among `items`.
    fn text(
        &mut self,
        file: &SourceFile,
        range: Range<usize>,
        items: &[(Range<usize>, Item)],
    ) -> Result<String, String> {
        let (mut text, mut done) = (String::new(), range.start);
        for (index, (place, item)) in items.iter().enumerate() {
            match item {
                _ if place.start < done => {}
                Item::Remark => {
                    let (cut, filler) = remark_cut(&file.text, place.clone());
                    text.extend([file.text.slice(done..cut.start.max(done)), filler]);
                    done = cut.end.min(range.end);
                }
                Item::Lock(_, _)
                    if file.text.slice(place.clone()).starts_with(SEAL_MARKER_START) =>
                {
                    let advice = "pack the story from its original source";
                    return Err(format!("{} has a sealed lock; {advice}", file.path));
                }
                Item::Lock(lock, start) => {
                    let later = &items[index + 1..];
                    let inside = later.iter().take_while(|(it, _)| it.start < place.end).count();
                    let sealed = self.lock(file, lock, place.clone(), &later[..inside])?;
                    if let Some(key) = lock.key.map(|key| key.shifted(*start).range()) {
                        text += &format!("{}sealed=\"{sealed}\"", file.text.slice(done..key.start));
                        done = key.end;
                    }
                    text.extend([file.text.slice(done..place.start), &seal_marker(&sealed)]);
                    done = place.end;
                }
                Item::File(_) => {}
            }
        }
        Ok(text + file.text.slice(done..range.end))
    }

    /// Encrypts a lock's body with the files that only it leads to, and gives the name it has.
    fn lock(
        &mut self,
        file: &SourceFile,
        lock: &Lock,
        body: Range<usize>,
        inside: &[(Range<usize>, Item)],
    ) -> Result<String, String> {
        if !lock.is_hard {
            return self.encrypt(file, lock, body, inside);
        }
        let line = file.lines().line(body.start as u32);
        // Whatever is written meanwhile is this lock's, the soft locks inside it included.
        let outside = std::mem::take(&mut self.sealed.files);
        let sealed = self.encrypt(file, lock, body, inside)?;
        let own = std::mem::replace(&mut self.sealed.files, outside);
        let added = self.sealed.hard.add(&sealed, &lock.answers, &own, self.entropy);
        added.map(|()| sealed).map_err(|cause| format!("{}:{line}: {cause}", file.path))
    }

    fn encrypt(
        &mut self,
        file: &SourceFile,
        lock: &Lock,
        body: Range<usize>,
        inside: &[(Range<usize>, Item)],
    ) -> Result<String, String> {
        let sealed = hex::encode(random::<12>(self.entropy)?);
        let key = Key::random(self.entropy)?;
        let in_reach = self.in_reach.len();
        let (texts, others) = self.layer(unlocked_files(inside))?;
        let mut content = Content { text: self.text(file, body, inside)?, ..Content::default() };
        self.in_reach.truncate(in_reach);
        let read = |path: StoryPath| match self.files.read(&path, LARGEST_LOCKED_FILE) {
            Ok(bytes) => Ok((path, bytes)),
            Err(cause) => Err(format!("cannot lock {path}: {cause}")),
        };
        let texts = texts.into_iter().map(|(path, text)| Ok((path, text.into_bytes())));
        for (index, locked) in texts.chain(others.into_iter().map(read)).enumerate() {
            let (path, bytes) = locked?;
            let stored = StoryPath::new(&format!("locks/{sealed}-{index}.bin"))
                .map_err(|it| it.to_string())?;
            self.sealed.files.insert(stored.clone(), key.encrypt(&bytes, self.entropy)?);
            self.sealed.withheld.insert(path.clone());
            content.files.insert(path, stored);
        }
        let content = serde_json::to_vec(&content).map_err(|it| it.to_string())?;
        let envelope = Envelope::new(&key, &lock.answers, &content, self.entropy)?;
        let envelope = serde_json::to_vec(&envelope).map_err(|it| it.to_string())?;
        self.sealed.files.insert(envelope_path(&sealed).map_err(|it| it.to_string())?, envelope);
        Ok(sealed)
    }
}

/// The files named outside the locks among `items`.
fn unlocked_files(items: &[(Range<usize>, Item)]) -> Vec<StoryPath> {
    let (mut files, mut locked_until) = (Vec::new(), 0);
    for (place, item) in items {
        match item {
            _ if place.start < locked_until => {}
            Item::Lock(..) => locked_until = place.end,
            Item::File(path) => files.push(path.clone()),
            Item::Remark => {}
        }
    }
    files
}

/// What to cut for a remark, and what to leave there, so that the text around it reads the same.
fn remark_cut(text: &str, remark: Range<usize>) -> (Range<usize>, &'static str) {
    let before = text.slice(..remark.start).trim_end_matches([' ', '\t']);
    let after = text.slice(remark.end..).trim_start_matches([' ', '\t']);
    let line_end = text.len() - after.len();
    let is_line =
        (before.is_empty() || before.ends_with('\n')) && !before.trim_end().ends_with('\\');
    let ends_prose = before.ends_with(|c: char| ".!?…\"”}".contains(c));
    match after.chars().next() {
        None | Some('\n') if is_line => (before.len()..text.len().min(line_end + 1), ""),
        None | Some('\n') if ends_prose => (before.len()..line_end, ""),
        _ => (remark, "{//}"),
    }
}
