//! Writes a story as a package.

mod listing;
mod plan;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rea_engine::lang::Unreadable;
use rea_engine::program::Program;
use rea_engine::source::{FileError, MediaReader, StoryPath, limits};
use rea_engine::story::layout::has_any_extension;
use rea_engine::story::{
    AuthorKey, HardLocks, Hash, Manifest, Story, TOO_LARGE, TOO_MANY, format_hash, seal,
    sha256_in_pieces,
};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

pub use self::listing::{Listing, in_units, in_words};
use self::plan::Plan;
use crate::atomic::{Draft, check_kind, stream_atomically};
use crate::keys::entropy;
use crate::{Contents, is_package, open_story};

/// These are deflated. Media is compressed already, and stored so that it can be read at any place.
const TEXT: &[&str] =
    &["rea", "rext", "reac", "lor", "json", "md", "txt", "csv", "svg", "vtt", "srt", "sha256"];

/// In bytes of the story's files.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub done: u64,
    pub total: u64,
}

#[derive(Debug)]
pub struct Published {
    /// What the author should know, each as a sentence without its full stop.
    pub warnings: Vec<String>,
    pub listing: Listing,
    /// How many files the package holds, its manifest and any signature among them.
    pub count: usize,
    /// The file for the host, if the story has hard locks.
    pub locks: Option<PathBuf>,
}

/// Each message completes "cannot publish FILE: …".
#[derive(Debug, thiserror::Error)]
pub enum PublishError {
    #[error("it was cancelled")]
    Cancelled,
    /// The story must be changed first.
    #[error("{0}")]
    Unfit(String),
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error(transparent)]
    Output(#[from] io::Error),
}

/// Replaces `output`, and any locks file beside it, each whole or not at all. `story` is
/// `Story::whole`, and `program` is compiled from it; checking it is up to the caller.
/// `progress` cancels by breaking.
pub fn publish(
    story: &Story,
    program: &Program,
    output: &Path,
    key: Option<&AuthorKey>,
    progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Published, PublishError> {
    // Documents of many kinds are ZIP files too.
    let is_own = || output.extension() == Some("reast".as_ref()) || open_story(output).is_ok();
    check_kind(output, "a package", || is_package(output) && is_own())?;
    let contents = Contents::of(story, program);
    let sealed = seal(program, &*story.files, entropy).map_err(PublishError::Unfit)?;
    let Plan { files, mut manifest, mut warnings } =
        Plan::new(story, program, &contents, &sealed, output)?;
    if story.details.id.is_empty() {
        let warning = "the story has no `id`, which saving its details gives it, so readers keep \
            their saves only while the published file keeps its name and folder";
        warnings.push(warning.into());
    }
    let locked = contents.computed.files.iter().filter(|file| sealed.withheld.contains(file));
    warnings.extend(in_words(locked).map(|files| {
        format!("a path that is worked out while reading finds these only once their lock is open: {files}")
    }));
    warnings.extend(shared_answers(program));
    let locks = (!sealed.hard.is_empty()).then(|| HardLocks::path_beside(output));
    let open = |file: &StoryPath| -> Result<Box<dyn MediaReader + '_>, FileError> {
        match sealed.files.get(file) {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes))),
            None => story.files.open(file),
        }
    };
    let mut total = 0;
    for file in files.values() {
        let size = open(file).and_then(|mut reader| Ok(reader.seek(SeekFrom::End(0))?));
        total += size.map_err(|cause| unreadable(file, cause))?;
    }
    if total > limits::PACKAGE_BYTES {
        return Err(PublishError::Unfit(TOO_LARGE.into()));
    }
    let mut count = 0;
    stream_atomically(output, |draft| -> Result<(), PublishError> {
        let mut packer = Packer::new(draft);
        let mut tell = |done| progress(Progress { done, total });
        for (path, file) in &files {
            let reader = open(file).map_err(|cause| unreadable(file, cause))?;
            packer.add(path, reader, &mut tell)?;
        }
        let hashes = packer.hashes.iter().map(|(path, hash)| (path.clone(), format_hash(hash)));
        manifest.integrity = Some(hashes.collect());
        packer.add_own(Manifest::FILE, manifest.to_json().map_err(io::Error::from)?.as_bytes())?;
        for (name, bytes) in key.map(|key| key.sign(&packer.hashes)).transpose()?.iter().flatten() {
            packer.add_own(name, bytes)?;
        }
        count = packer.hashes.len();
        packer.zip.finish().map_err(zip_failure)?.flush()?;
        // Last, and before the package takes its place, so that a failure leaves the old pair.
        let Some(path) = &locks else { return Ok(()) };
        let named = |cause| io::Error::other(format!("its locks file {}: {cause}", path.display()));
        check_kind(path, "a locks file", || is_package(path)).map_err(named)?;
        Ok(stream_atomically(path, |file| sealed.hard.write(BufWriter::new(file)))
            .map_err(named)?)
    })?;
    Ok(Published { warnings, listing: Listing::of(story, &contents), count, locks })
}

/// A soft lock can be tried offline without limit, which gives away any answer that it shares.
fn shared_answers(program: &Program) -> Option<String> {
    let answers = |is_hard| {
        let locks = program.locks().filter(move |(.., lock)| lock.is_hard == is_hard);
        locks.flat_map(|(.., lock)| &lock.answers)
    };
    let soft: BTreeSet<_> = answers(false).collect();
    let shared = answers(true).find(|answer| soft.contains(answer))?;
    Some(format!(
        "`{shared}` opens both a hard lock and a soft one, on which it can be guessed without limit"
    ))
}

pub(crate) fn zip_failure(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(cause) => cause,
        other => other.into(),
    }
}

pub(crate) fn unreadable(path: &StoryPath, cause: FileError) -> PublishError {
    Unreadable { path: path.clone(), cause }.into()
}

/// Hashes files as it writes them, and stops at the limits that a reader would refuse.
struct Packer<'a, 'f> {
    zip: ZipWriter<BufWriter<&'a mut Draft<'f>>>,
    hashes: BTreeMap<String, Hash>,
    written: u64,
}

impl<'a, 'f> Packer<'a, 'f> {
    fn new(file: &'a mut Draft<'f>) -> Self {
        Self { zip: ZipWriter::new(BufWriter::new(file)), hashes: BTreeMap::new(), written: 0 }
    }

    fn add_own(&mut self, name: &str, bytes: &[u8]) -> Result<(), PublishError> {
        let path = StoryPath::new(name).map_err(io::Error::other)?;
        self.add(&path, bytes, &mut |_| ControlFlow::Continue(()))
    }

    fn add(
        &mut self,
        path: &StoryPath,
        reader: impl Read,
        tell: &mut dyn FnMut(u64) -> ControlFlow<()>,
    ) -> Result<(), PublishError> {
        if self.hashes.len() >= limits::PACKAGE_ENTRIES {
            return Err(PublishError::Unfit(TOO_MANY.into()));
        }
        let is_text = has_any_extension(path, TEXT);
        let method = if is_text { CompressionMethod::DEFLATE } else { CompressionMethod::STORE };
        // With a fixed date and system, the same files always give the same package.
        let options = SimpleFileOptions::DEFAULT.system(System::Unix).compression_method(method);
        self.zip.start_file(path, options).map_err(zip_failure)?;
        let copy = |piece: &[u8]| {
            self.written += piece.len() as u64;
            if self.written > limits::PACKAGE_BYTES {
                return Err(PublishError::Unfit(TOO_LARGE.into()));
            }
            self.zip.write_all(piece)?;
            if tell(self.written).is_break() { Err(PublishError::Cancelled) } else { Ok(()) }
        };
        let hash = sha256_in_pieces(reader, |it| unreadable(path, it.into()), copy)?;
        self.hashes.insert(path.to_string(), hash);
        Ok(())
    }
}
