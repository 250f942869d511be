//! Opens videos in the system's player, after checking that they really are videos.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use egui::Context;
use rea_engine::program::Media;
use rea_engine::source::{FileError, Files, StoryPath};
use rustc_hash::FxHashMap;
use tempfile::{NamedTempFile, TempDir};
use xxhash_rust::xxh3::Xxh3Default;

use crate::app::notices::Notices;
use crate::app::work::{Outcome, Task};

/// Enough to hold every signature.
const HEAD_BYTES: u64 = 16;

type Signature = fn(&[u8]) -> bool;

/// The extensions of each video format, and a test of its first bytes. Every test checks the very
/// first byte, so that no script or program passes by carrying a signature further in.
const KINDS: [(&[&str], Signature); 6] = [
    (&["mp4", "m4v", "mov", "3gp"], |head| {
        let boxes: [&[u8]; 5] = [b"ftyp", b"moov", b"mdat", b"wide", b"free"];
        head.starts_with(&[0]) && head.get(4..8).is_some_and(|name| boxes.contains(&name))
    }),
    (&["webm", "mkv"], |head| head.starts_with(b"\x1a\x45\xdf\xa3")),
    (&["ogv", "ogg"], |head| head.starts_with(b"OggS\0")),
    (&["avi"], |head| head.starts_with(b"RIFF") && head.get(8..12) == Some(b"AVI ")),
    (&["mpg", "mpeg"], |head| matches!(head, [0, 0, 1, 0xb3 | 0xba, ..])),
    (&["wmv"], |head| head.starts_with(b"\x30\x26\xb2\x75\x8e\x66\xcf\x11")),
];

/// Shows a film in another program.
pub trait Player: Send + Sync {
    fn play(&self, film: &Path) -> io::Result<()>;
}

pub struct SystemPlayer;

impl Player for SystemPlayer {
    fn play(&self, film: &Path) -> io::Result<()> {
        open::that_detached(film)
    }
}

pub struct Films {
    ctx: Context,
    player: Arc<dyn Player>,
    copies: Arc<Copies>,
    opening: RefCell<FxHashMap<Media, Task<()>>>,
}

impl Films {
    pub fn new(ctx: &Context, player: Arc<dyn Player>) -> Self {
        Self { ctx: ctx.clone(), player, copies: Arc::default(), opening: RefCell::default() }
    }

    /// Does nothing if the same film is still being opened.
    pub fn open(&self, files: Arc<dyn Files>, media: Media) {
        let (player, copies) = (self.player.clone(), self.copies.clone());
        self.opening.borrow_mut().entry(media.clone()).or_insert_with(|| {
            Task::spawn(&self.ctx, move || play(&media, &*files, &copies, &*player))
        });
    }

    pub fn report(&mut self, notices: &mut Notices) {
        let opening = self.opening.get_mut();
        opening.retain(|_, task| task.poll().map(|done| notices.check(done)).is_none());
    }
}

/// Tries the source and then its fallback. If both fail, the error is the source's.
fn play(media: &Media, files: &dyn Files, copies: &Copies, player: &dyn Player) -> Outcome<()> {
    let attempt = |written: &str| {
        let film = locate(files, &files.resolve(written, &media.from)?, copies)?;
        player.play(&film).map_err(|_| FileError::Other("no video player would open it".into()))
    };
    attempt(&media.source)
        .or_else(|cause| media.fallback.as_deref().and_then(|it| attempt(it).ok()).ok_or(cause))
        .map_err(|cause| format!("cannot play {}: {cause}", media.source))
}

/// A path on disk that holds the film, with an extension that agrees with its contents.
fn locate(files: &dyn Files, path: &StoryPath, copies: &Copies) -> Result<PathBuf, FileError> {
    let refusal = || FileError::Other("it is not a video file, such as MP4 or WebM".into());
    let kind = KINDS.iter().find_map(|(endings, signature)| {
        Some((*endings.iter().find(|ending| path.has_extension(ending))?, signature))
    });
    let (ending, signature) = kind.ok_or_else(refusal)?;
    let (mut file, mut head) = (files.open(path)?, Vec::new());
    file.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    if !signature(&head) {
        return Err(refusal());
    }
    // A symlink may lead to a file with another extension, which is what the system would use.
    let ends_alike =
        |real: &PathBuf| real.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    match files.on_disk(path).filter(ends_alike) {
        Some(real) => Ok(real),
        None => Ok(copies.add(head.chain(file), ending)?),
    }
}

/// A private folder for films that are not plain files. It is made when first needed, and goes
/// when the window closes.
#[derive(Default)]
struct Copies(Mutex<Option<TempDir>>);

impl Copies {
    fn folder(&self) -> io::Result<PathBuf> {
        let mut slot = crate::app::work::lock(&self.0);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = slot.take().map_or_else(|| builder.prefix("rea-films-").tempdir(), Ok)?;
        Ok(slot.insert(folder).path().to_owned())
    }

    /// The copy is named by its contents, so a film watched twice is kept once.
    fn add(&self, mut film: impl Read, ending: &str) -> io::Result<PathBuf> {
        let (folder, mut digest) = (self.folder()?, Xxh3Default::new());
        let mut copy = NamedTempFile::new_in(&folder)?;
        let mut buffer = [0; 1 << 16];
        while let length @ 1.. = film.read(&mut buffer)? {
            digest.update(&buffer[..length]);
            io::Write::write_all(&mut copy, &buffer[..length])?;
        }
        let place = folder.join(format!("film-{:016x}.{ending}", digest.digest()));
        if !place.exists() {
            copy.persist(&place)?;
        }
        Ok(place)
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::source::MemoryFiles;

    use super::*;

    const MP4: &[u8] = b"\0\0\0\x18ftypmp42 and the rest of the film";

    fn located(name: &str, bytes: &[u8], copies: &Copies) -> Result<PathBuf, FileError> {
        let (mut files, path) = (MemoryFiles::default(), StoryPath::new(name).unwrap());
        files.insert(path.clone(), bytes);
        locate(&files, &path, copies)
    }

    #[test]
    fn the_ending_and_the_first_bytes_must_agree() {
        let cases: [(&str, &[u8], bool); 9] = [
            ("a.MP4", MP4, true),
            ("a.webm", b"\x1a\x45\xdf\xa3\x9f", true),
            ("a.avi", b"RIFF\0\0\0\0AVI LIST", true),
            ("a.avi", b"RIFF\0\0\0\0WAVEfmt ", false),
            ("a.webm", MP4, false),
            ("a.mp4.sh", MP4, false),
            ("mp4", MP4, false),
            ("a.mp4", b"#!/ ftypmp42\n", false),
            ("a.mp4", b"", false),
        ];
        for (name, bytes, is_film) in cases {
            assert_eq!(located(name, bytes, &Copies::default()).is_ok(), is_film, "{name}");
        }
    }

    #[test]
    fn a_film_that_is_not_on_disk_is_copied_once_to_a_private_folder() {
        let copies = Copies::default();
        let copy = located("a.mp4", MP4, &copies).unwrap();
        assert_eq!(std::fs::read(&copy).unwrap(), MP4);
        assert_eq!(located("a.mp4", MP4, &copies).unwrap(), copy);
        let folder = copy.parent().unwrap();
        assert_eq!(folder.read_dir().unwrap().count(), 1);
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&folder.metadata().unwrap()) & 0o77, 0);
        drop(copies);
        assert!(!folder.exists());
    }
}
