//! Reads a ZIP archive's directory, and tidies it into the files of a story.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use zip::CompressionMethod;
use zip::read::Config;
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;

use super::entry::{Archive, SharedFile, ZipEntry};
use super::names::CodePage;
use super::{Refusal, ZIP_MAGIC, refuse};
use crate::lang::is_editable;
use crate::source::{FileError, Slice, StoryPath, limits, read_limited};
use crate::story::layout::is_litter;

const LONGEST_LINK: usize = 4096;
const MOST_LINKS_IN_A_ROW: usize = 8;
/// The attribute by which Windows marks a folder.
const DOS_FOLDER: u32 = 0x10;

/// An entry under its name as stored.
pub struct Record {
    pub name: Vec<u8>,
    pub entry: ZipEntry,
    is_folder: bool,
    is_link: bool,
    /// Why its bytes cannot be had.
    obstacle: Option<&'static str>,
}

type Records = BTreeMap<StoryPath, Record>;

pub fn read(archive: impl Archive + 'static) -> Result<BTreeMap<StoryPath, ZipEntry>, Refusal> {
    let records = records(Arc::new(Mutex::new(archive)))?;
    let code_page = CodePage::guess(&records);
    let mut files = BTreeMap::new();
    for record in records {
        let name = code_page.decode(&record.name);
        let path = match StoryPath::new(&name) {
            Err(FileError::NotFound) => continue,
            Err(_) => return refuse(format!("the path `{name}` leads outside the package")),
            Ok(path) => path,
        };
        if record.is_folder || name.ends_with(['/', '\\']) || is_litter(path.as_str()) {
            continue;
        }
        if let Some(obstacle) = record.obstacle {
            return refuse(format!("`{path}` {obstacle}"));
        }
        if files.insert(path.clone(), record).is_some() {
            return refuse(format!("it has a duplicate entry, `{path}`"));
        }
    }
    let files = follow_links(&without_wrapper(files)?)?;
    check_sizes(&files)?;
    Ok(files)
}

fn records(archive: SharedFile) -> Result<Vec<Record>, Refusal> {
    let mut file = archive.lock().unwrap_or_else(PoisonError::into_inner);
    let mut start = Vec::new();
    (&mut *file).take(ZIP_MAGIC.len() as u64).read_to_end(&mut start)?;
    let unreadable = |error| match error {
        ZipError::Io(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => cause.into(),
        _ if start == ZIP_MAGIC => {
            Refusal::Other("the ZIP file is cut short or damaged; get a new copy".into())
        }
        _ => Refusal::Other("it is not a ZIP file, as a package must be".into()),
    };
    let mut zip =
        ZipIterable::try_new(BufReader::new(&mut *file), Config::default()).map_err(unreadable)?;
    if zip.len() > limits::PACKAGE_ENTRIES {
        return refuse(super::TOO_MANY);
    }
    let records = zip.files().map_err(unreadable)?.map(|listed| {
        let listed = listed.map_err(unreadable)?;
        let is_deflated = listed.compression() == CompressionMethod::DEFLATE;
        let obstacle = if listed.encrypted() {
            Some("is encrypted; zip the story again without a password")
        } else if !is_deflated && listed.compression() != CompressionMethod::STORE {
            Some("is compressed in an unusual way; zip the story again with Deflate")
        } else {
            None
        };
        let entry = ZipEntry {
            archive: archive.clone(),
            header_start: listed.header_start(),
            packed_size: listed.compressed_size(),
            size: listed.size(),
            is_deflated,
            crc: listed.crc32(),
            examined: OnceLock::new(),
        };
        let is_folder = entry.size == 0 && listed.external_attributes() & DOS_FOLDER != 0;
        let (name, is_link) = (listed.name_raw().to_vec(), listed.is_symlink());
        Ok(Record { name, entry, is_folder, is_link, obstacle })
    });
    records.collect()
}

/// Takes off the one folder that everything is in, if there is one.
fn without_wrapper(files: Records) -> Result<Records, Refusal> {
    let mut tops = files.keys().map(|path| Some(path.as_str().split_once('/')?.0));
    let Some(wrapper) = tops.next().flatten().filter(|first| tops.all(|it| it == Some(first)))
    else {
        return Ok(files);
    };
    let length = wrapper.len() + 1;
    let unwrapped =
        |(path, record): (StoryPath, _)| match StoryPath::new(path.as_str().slice(length..)) {
            Ok(inner) => Ok((inner, record)),
            Err(_) => refuse(format!("the path `{path}` leads outside the package")),
        };
    files.into_iter().map(unwrapped).collect()
}

/// A symbolic link to a file becomes a copy of it. One that leads to no file is left out.
fn follow_links(files: &Records) -> Result<BTreeMap<StoryPath, ZipEntry>, Refusal> {
    let mut targets = BTreeMap::new();
    for (path, link) in files.iter().filter(|(_, record)| record.is_link) {
        let written = read_limited(link.entry.reader()?, LONGEST_LINK)
            .or_else(|_| refuse(format!("the link `{path}` is damaged")))?;
        let written = String::from_utf8_lossy(&written);
        let has_drive = written.as_bytes().get(1) == Some(&b':');
        match path.sibling(&written) {
            Ok(target) if !has_drive => _ = targets.insert(path, target),
            Err(FileError::NotFound) => {}
            _ => return refuse(format!("the link `{path}` leads outside the package")),
        }
    }
    let followed = files.keys().filter_map(|path| {
        let chain = std::iter::successors(Some(path), |link| targets.get(link));
        let record = files.get(chain.take(1 + MOST_LINKS_IN_A_ROW).last()?)?;
        (!record.is_link).then(|| (path.clone(), record.entry.clone()))
    });
    Ok(followed.collect())
}

fn check_sizes(files: &BTreeMap<StoryPath, ZipEntry>) -> Result<(), Refusal> {
    let mut total = 0_u64;
    for (path, entry) in files {
        if is_editable(path) && entry.size > limits::SOURCE_BYTES as u64 {
            return refuse(format!("`{path}`: {}", FileError::TooLarge(limits::SOURCE_BYTES)));
        }
        total = total.saturating_add(entry.size.max(entry.packed_size));
    }
    if total > limits::PACKAGE_BYTES { refuse(super::TOO_LARGE) } else { Ok(()) }
}
