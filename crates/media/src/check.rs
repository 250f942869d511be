//! Warns of the pictures and sounds that a story names, and that are there but cannot be decoded.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::io::{Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rea_engine::program::{Chunk, Command, Located, MediaKind, Op, Program};
use rea_engine::source::{Code, Diagnostic, Files, LineIndex, MediaReader, Span, StoryPath};
use rea_engine::story::{Manifest, Story};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::{
    DecodedPicture, DecodedSound, PICTURE_FORMATS, SOUND_FORMATS, Undecodable, is_picture,
};

/// A file counts as unchanged while its length and this many of its first bytes are.
const HEAD_BYTES: u64 = 4096;

/// Remembers what it has found, so that checking again after an edit is quick.
#[derive(Default)]
pub struct MediaCheck {
    reads_whole_pictures: bool,
    known: FxHashMap<(StoryPath, MediaKind, u64), Option<Undecodable>>,
}

impl MediaCheck {
    /// Like `add_to`, with the cover too and each picture decoded to its end, which is slow.
    pub fn thorough(problems: &mut Vec<Located>, program: &Program, story: &Story) {
        let mut check = Self { reads_whole_pictures: true, ..Self::default() };
        check.add_to(problems, program, &*story.files);
        problems.extend(check.cover(story));
    }

    /// Adds its warnings to `problems`, keeping those of each file in order.
    pub fn add_to(&mut self, problems: &mut Vec<Located>, program: &Program, files: &dyn Files) {
        let mut tried = FxHashMap::default();
        for section in &program.sections {
            let source = program.file(section.file);
            let users = LazyCell::new(|| commands_by_path(&section.chunk));
            for (span, written) in &section.chunk.media {
                let kind = match users.get(span) {
                    Some(Command::Audio) => MediaKind::Audio,
                    // Another program plays it.
                    Some(Command::Video) => continue,
                    _ => MediaKind::Image,
                };
                let fault = *tried.entry((section.file, written, kind)).or_insert_with(|| {
                    let path = files.resolve(program.details.asset(written), &source.path).ok()?;
                    self.fault(files, path, kind)
                });
                let Some(fault) = fault else { continue };
                let found =
                    source.locate(warning(written, kind, fault, span.shifted(section.start)));
                let is_later = |it: &Located| it.file == found.file && it.line > found.line;
                problems
                    .insert(problems.iter().position(is_later).unwrap_or(problems.len()), found);
            }
        }
    }

    fn cover(&mut self, story: &Story) -> Option<Located> {
        let cover = story.cover()?;
        let fault = self.fault(&*story.files, cover.clone(), MediaKind::Image)?;
        let (file, text) = Manifest::source(&*story.files)?;
        let start = text.find("\"cover\"").unwrap_or(0) as u32;
        let (line, column) = LineIndex::new(&text).position(&text, start);
        let diagnostic =
            warning(cover.as_str(), MediaKind::Image, fault, Span { start, end: start });
        Some(Located { file, line, column, diagnostic })
    }

    fn fault(
        &mut self,
        files: &dyn Files,
        path: StoryPath,
        kind: MediaKind,
    ) -> Option<Undecodable> {
        let mut file = files.open(&path).ok()?;
        let digest = digest(&mut file).ok()?;
        let reads_whole = self.reads_whole_pictures;
        let decode = || match kind {
            MediaKind::Audio => DecodedSound::new(file).map(drop),
            _ if reads_whole && !path.has_extension("svg") => {
                DecodedPicture::new(file, u32::MAX, &[]).map(drop)
            }
            _ => is_picture(file),
        };
        // A decoder may panic on a file that is damaged in a way that it does not expect.
        let guarded =
            || catch_unwind(AssertUnwindSafe(decode)).unwrap_or(Err(Undecodable::Damaged));
        *self.known.entry((path.clone(), kind, digest)).or_insert_with(|| guarded().err())
    }
}

fn digest(file: &mut Box<dyn MediaReader>) -> std::io::Result<u64> {
    let mut head = Vec::new();
    file.take(HEAD_BYTES).read_to_end(&mut head)?;
    head.extend(file.seek(SeekFrom::End(0))?.to_le_bytes());
    file.rewind()?;
    Ok(xxh3_64(&head))
}

/// The command that each path is given to, by the path's span.
fn commands_by_path(chunk: &Chunk) -> BTreeMap<Span, Command> {
    let mut commands = BTreeMap::new();
    for op in &chunk.ops {
        if let Op::Call(site) = op
            && let Some(command) = site.command()
        {
            let paths = ["src", "fallback"].into_iter().filter_map(|name| site.argument(name));
            commands.extend(paths.map(|path| (path.span, command)));
        }
    }
    commands
}

fn warning(written: &str, kind: MediaKind, fault: Undecodable, span: Span) -> Diagnostic {
    let (verb, formats) = match kind {
        MediaKind::Audio => ("played", SOUND_FORMATS),
        _ => ("shown", PICTURE_FORMATS),
    };
    let hint = match fault {
        Undecodable::TooLarge => "Save a smaller or simpler copy of it.".into(),
        _ => format!("Save it again as {formats}; changing the ending of its name is not enough."),
    };
    Diagnostic::new(
        Code::BrokenMedia,
        span,
        format!("`{written}` cannot be {verb}: {fault}"),
        &hint,
    )
}
