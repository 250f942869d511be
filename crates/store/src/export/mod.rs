//! Writes a story as a web page. It is packed first, so the page has just what a package has.

mod group;
mod opening;
mod page;
mod style;
mod warnings;

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::Path;

use rea_engine::program::Program;
use rea_engine::source::{Files, StoryPath, decode, limits};
use rea_engine::story::layout::{EXTENSIONS, STORY, is_among};
use rea_engine::story::{Bundle, Story};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

pub use self::group::{Front, bundle_for_group, group_page};
use self::page::{Page, is_exported};
pub use self::style::STYLE;
pub use self::warnings::{is_for_groups, page_warnings};
use crate::atomic::{check_kind, stream_atomically};
use crate::publish::{unreadable, zip_failure};
use crate::{Listing, Progress, PublishError, open_story, publish};

/// The page's name in a ZIP file, where web servers look for it.
const INDEX: &str = "index.html";
const LOCKS: &str = "locks";
/// Browsers cannot hold a longer text.
const LARGEST_PAGE: u64 = 400 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WebFormat {
    /// One file with everything in it.
    Page,
    /// A ZIP file of the page, with the media beside it.
    Site,
}

impl WebFormat {
    /// By the ending of the file's name.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "html" | "htm" => Some(Self::Page),
            "zip" => Some(Self::Site),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Exported {
    /// What the author should know, each as a sentence without its full stop.
    pub warnings: Vec<String>,
    /// `None` if the story was a package.
    pub listing: Option<Listing>,
    pub has_style: bool,
}

/// Replaces `output` whole or not at all. The rest is as for `publish`, but that `story` may be a
/// package.
pub fn export(
    story: &Story,
    program: &Program,
    format: WebFormat,
    output: &Path,
    progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Exported, PublishError> {
    check_kind(output, "a page from Rea Studio", || is_earlier_export(output, format))?;
    let scratch = tempfile::tempdir()?;
    let mut warnings = Vec::new();
    let (packed, listing) = if story.is_package() {
        (story.clone(), None)
    } else {
        let path = scratch.path().join("story.reast");
        let mut first_half = |it: Progress| progress(Progress { total: 2 * it.total, ..it });
        let published = publish(story, program, &path, None, &mut first_half)?;
        warnings = published.warnings;
        let mut packed = open_story(&path).map_err(io::Error::other)?;
        // Without one of its own, a package takes its title from where its first file has moved to.
        packed.details.title = story.details.title.clone();
        (packed, Some(published.listing))
    };
    let (bundle, mut media) = split(&packed, program)?;
    // In a project's own folders, an earlier export counts as one of its files.
    media.retain(|(path, _)| !is_page(&*packed.files, path));
    let style = style::read(story, &packed, format, &mut warnings)?;
    let page = Page { story: &packed, program, format, bundle: &bundle, style: style.as_deref() };

    let total = media.iter().map(|(_, size)| size).sum();
    if format == WebFormat::Page && total > LARGEST_PAGE {
        let cause = "its pictures, sounds and films are too large for one page; export a .zip";
        return Err(PublishError::Unfit(cause.into()));
    }
    let mut done = total;
    let mut open = |path: &StoryPath, size: u64| {
        if progress(Progress { done, total: 2 * total }).is_break() {
            return Err(PublishError::Cancelled);
        }
        done += size;
        packed.files.open(path).map_err(|cause| unreadable(path, cause))
    };
    stream_atomically(output, |draft| -> Result<(), PublishError> {
        let mut file = BufWriter::new(draft);
        if format == WebFormat::Page {
            page.write(&mut file)?;
            for (path, size) in &media {
                page::embed(&mut file, path, open(path, *size)?)?;
            }
            return Ok(file.flush()?);
        }
        let mut zip = ZipWriter::new(file);
        let options = SimpleFileOptions::DEFAULT.system(System::Unix);
        zip.start_file(INDEX, options).map_err(zip_failure)?;
        page.write(&mut zip)?;
        for (path, size) in &media {
            let stored = options.compression_method(CompressionMethod::STORE);
            zip.start_file(path, stored).map_err(zip_failure)?;
            io::copy(&mut open(path, *size)?, &mut zip)?;
        }
        Ok(zip.finish().map_err(zip_failure)?.flush()?)
    })?;
    warnings.extend(page_warnings(story, program));
    warnings.extend(warnings::of_media(format, &media));
    Ok(Exported { warnings, listing, has_style: style.is_some() })
}

/// The files that the engine reads, and the others with their sizes.
fn split(
    packed: &Story,
    program: &Program,
) -> Result<(Bundle, Vec<(StoryPath, u64)>), PublishError> {
    let (files, mut bundle, mut media) = (&*packed.files, Bundle::new(packed), Vec::new());
    for path in files.list() {
        let failed = |cause| unreadable(&path, cause);
        let is_text = rea_engine::lang::is_editable(&path)
            || rea_engine::lang::may_be_translation(&path)
            || program.file_id(&path).is_some()
            || (is_among(&path, &[STORY, EXTENSIONS])
                && rea_import::Medium::of(path.as_str()).is_none());
        if is_among(&path, &[LOCKS]) {
            let sealed = files.read(&path, limits::PACKAGE_BYTES as usize).map_err(failed)?;
            bundle.insert(path, Some(&sealed));
        } else if is_text || path.as_str().eq_ignore_ascii_case(INDEX) {
            let bytes = files.read(&path, limits::SOURCE_BYTES).map_err(failed)?;
            // The page reads only UTF-8.
            let text = decode(bytes.clone()).map_or(bytes, |(text, _)| text.into_bytes());
            bundle.insert(path, Some(&text));
        } else {
            let size = files.open(&path).and_then(|mut file| Ok(file.seek(SeekFrom::End(0))?));
            media.push((path.clone(), size.map_err(failed)?));
            bundle.insert(path, None);
        }
    }
    Ok((bundle, media))
}

fn is_page(files: &dyn Files, path: &StoryPath) -> bool {
    let format = WebFormat::of(Path::new(path.as_str()));
    format.zip(files.open(path).ok()).is_some_and(|(format, file)| holds_page(file, format))
}

fn is_earlier_export(path: &Path, format: WebFormat) -> bool {
    std::fs::File::open(path).is_ok_and(|file| holds_page(file, format))
}

fn holds_page(file: impl Read + Seek, format: WebFormat) -> bool {
    match format {
        WebFormat::Page => is_exported(file),
        WebFormat::Site => zip::ZipArchive::new(file)
            .is_ok_and(|mut zip| zip.by_name(INDEX).is_ok_and(is_exported)),
    }
}

/// Unpacks a `WebFormat::Site` in place of `folder`, and gives the path of its page.
pub fn unpack_site(site: &Path, folder: &Path) -> io::Result<std::path::PathBuf> {
    // There may be none yet.
    _ = std::fs::remove_dir_all(folder);
    zip::ZipArchive::new(std::fs::File::open(site)?)?.extract(folder)?;
    Ok(folder.join(INDEX))
}
