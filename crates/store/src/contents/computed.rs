//! Which pictures, sounds and films a path that is worked out while reading could mean.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashSet};

use rea_engine::program::{ComputedPath, MediaKind, Op, Program, Value};
use rea_engine::source::{Slice, StoryPath};
use rea_engine::story::layout::{ASSETS, MEDIA, fold, is_among};
use rea_import::Medium;

#[derive(Clone, Default, PartialEq)]
pub struct Computed {
    /// The files that could be meant.
    pub files: BTreeSet<StoryPath>,
    /// The sources with a path that no file fits.
    pub unmatched: BTreeSet<StoryPath>,
}

impl Computed {
    /// A file must be of the right kind, and fit what is known of the path's start and end. If the
    /// start is unknown, it must lie under `assets/` or `media/`, or the story's texts must spell it.
    pub fn of(program: &Program, listing: &[StoryPath]) -> Self {
        let mut shapes = HashSet::new();
        for section in &program.sections {
            let from = &program.file(section.file).path;
            shapes
                .extend(section.chunk.computed_media.iter().map(|it| (from, Shape::of(it, from))));
        }
        let (pieces, mut computed) = (LazyCell::new(|| texts_in(program)), Self::default());
        for (from, shape) in shapes {
            let mut meant = listing.iter().filter(|file| shape.fits(file, &pieces)).peekable();
            if meant.peek().is_none() {
                computed.unmatched.insert(from.clone());
            }
            computed.files.extend(meant.cloned());
        }
        computed
    }
}

/// All its texts are folded.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    medium: Medium,
    /// The folder of the source that works the path out, with a slash at its end.
    beside: Option<String>,
    /// From the story's root, and from that folder.
    starts: Vec<String>,
    end: String,
}

impl Shape {
    fn of(ComputedPath { kind, start, end }: &ComputedPath, from: &StoryPath) -> Self {
        let medium = match kind {
            MediaKind::Image => Medium::Picture,
            MediaKind::Audio => Medium::Sound,
            MediaKind::Video => Medium::Film,
        };
        // The star stands for the rest, so that tidying the path keeps a slash at its end.
        let open = format!("{start}*");
        let starts = [StoryPath::new(&open), from.sibling(&open)].into_iter().flatten();
        let starts = starts.map(|it| fold(it.as_str().trim_end_matches('*')));
        Self {
            medium,
            beside: from.folders().last().map(|folder| fold(&format!("{folder}/"))),
            starts: starts.filter(|it| !start.is_empty() && !it.is_empty()).collect(),
            end: fold(&end.replace("\\", "/")),
        }
    }

    fn fits(&self, file: &StoryPath, pieces: &BTreeSet<String>) -> bool {
        let path = fold(file.as_str());
        if Medium::of(&path) != Some(self.medium) || !path.ends_with(&self.end) {
            return false;
        }
        if !self.starts.is_empty() {
            return self.starts.iter().any(|start| path.starts_with(start));
        }
        let from_source = self.beside.as_ref().and_then(|folder| path.strip_prefix(folder));
        is_among(file, &[ASSETS, MEDIA])
            || from_source.into_iter().chain([&*path]).any(|path| is_spelt(path, pieces))
    }
}

/// The texts in quotes that the story and its presets have, and the items of any lists in them.
fn texts_in(program: &Program) -> BTreeSet<String> {
    let pushed = program.ops().filter_map(|(_, op)| match op {
        Op::Push(value) => Some(value),
        _ => None,
    });
    let values = pushed.chain(program.details.presets.iter().map(|(_, value)| value));
    let texts = values.filter_map(|value| match value {
        Value::Str(text) => Some(text.as_str()),
        _ => None,
    });
    let pieces = texts.flat_map(|text| text.split([',', ';', '|']).map(str::trim).chain([text]));
    pieces.map(|text| fold(text.replace('\\', "/").trim_start_matches("./"))).collect()
}

/// Whether `path` is made of `pieces` and numbers, or starts with a piece that names its folder.
fn is_spelt(path: &str, pieces: &BTreeSet<String>) -> bool {
    let mut ends = BTreeSet::from([0]);
    for (end, c) in path.char_indices().map(|(at, c)| (at + c.len_utf8(), c)) {
        let (so_far, is_digit) = (path.slice(..end), c.is_ascii_digit());
        if so_far.contains('/') && pieces.contains(so_far) {
            return true;
        }
        let fits = |start: &usize| {
            (is_digit && start + 1 == end) || pieces.contains(so_far.slice(*start..))
        };
        if ends.iter().any(fits) {
            ends.insert(end);
        }
    }
    ends.contains(&path.len())
}
