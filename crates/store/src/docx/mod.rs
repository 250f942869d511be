//! The story as a Word document: a gamebook to print, or to send to a proofreader.
//!
//! The XML is written here because docx-rs can give neither the text's language, which a spelling
//! checker needs, nor a picture's description.

mod document;
mod pictures;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use rea_analysis::gamebook::Gamebook;
use rea_engine::program::Program;
use rea_engine::story::Story;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use self::document::{Document, Xml};
use self::pictures::Pictures;
use crate::atomic::{check_kind, stream_atomically};

/// The archive's comment. A word processor drops it when it saves, so a copy that holds a
/// proofreader's marks is never written over.
const MARK: &str = "Rea Studio gamebook";
const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";

/// Text in an SVG picture is set in `fonts`. Returns how many scenes the book has.
pub fn export_docx(
    story: &Story,
    program: &Program,
    fonts: &[&'static [u8]],
    path: &Path,
) -> io::Result<usize> {
    check_kind(path, "an untouched copy from Rea Studio", || {
        let archive = File::open(path).ok().and_then(|file| ZipArchive::new(file).ok());
        archive.is_some_and(|archive| archive.comment() == MARK.as_bytes())
    })?;
    let book = Gamebook::of(program);
    let pictures = Pictures::of(&book, program, &*story.files, fonts);
    let authors = story.manifest.iter().flat_map(|manifest| &manifest.author);
    let author = Vec::from_iter(authors.map(|it| it.name.as_str())).join(", ");
    let document =
        Document { book: &book, details: &program.details, author: &author, pictures: &pictures };

    let language = match program.details.language.as_str() {
        "" => String::new(),
        tag => format!(r#"<w:lang w:val="{0}" w:eastAsia="{0}" w:bidi="{0}"/>"#, Xml(tag)),
    };
    let properties = include_str!("core.xml");
    let (before, after) = properties.split_once("<!--properties-->").unwrap_or_default();
    let (title, author) = (Xml(&program.details.title), Xml(&author));
    let own = [
        ("styles", "styles.xml".into()),
        ("footer", "footer.xml".into()),
        ("settings", "settings.xml".into()),
    ];
    let media = (0..pictures.all.len()).map(|index| ("image", format!("media/{index}.jpg")));
    let parts = [
        ("[Content_Types].xml", include_str!("types.xml").into()),
        ("_rels/.rels", package_relationships()),
        (
            "docProps/core.xml",
            format!("{before}<dc:title>{title}</dc:title><dc:creator>{author}</dc:creator>{after}"),
        ),
        ("word/_rels/document.xml.rels", relationships(own.into_iter().chain(media))),
        ("word/document.xml", document.to_string()),
        ("word/styles.xml", include_str!("styles.xml").replace("<!--language-->", &language)),
        ("word/footer.xml", include_str!("footer.xml").into()),
        ("word/settings.xml", include_str!("settings.xml").into()),
    ];
    stream_atomically(path, |file| {
        let (mut zip, options) = (ZipWriter::new(file), SimpleFileOptions::default());
        zip.set_comment(MARK)?;
        for (name, xml) in &parts {
            zip.start_file(name, options)?;
            write!(zip, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{xml}"#)?;
        }
        for (index, picture) in pictures.all.iter().enumerate() {
            zip.start_file(format!("word/media/{index}.jpg"), options)?;
            zip.write_all(&picture.jpeg)?;
        }
        zip.finish()?;
        io::Result::Ok(())
    })?;
    Ok(book.scenes)
}

fn package_relationships() -> String {
    format!(
        r#"<Relationships xmlns="{PACKAGE}/relationships"><Relationship Id="document" Type="{OFFICE}/officeDocument" Target="word/document.xml"/><Relationship Id="core" Type="{PACKAGE}/relationships/metadata/core-properties" Target="docProps/core.xml"/></Relationships>"#
    )
}

/// Each is a kind and a path. Its id is the path, less its slash and its dot.
fn relationships<'a>(targets: impl Iterator<Item = (&'a str, String)>) -> String {
    let relationship = |(kind, path): (&str, String)| {
        let id = path.replace(['/', '.'], "_");
        format!(r#"<Relationship Id="{id}" Type="{OFFICE}/{kind}" Target="{path}"/>"#)
    };
    let all = String::from_iter(targets.map(relationship));
    format!(r#"<Relationships xmlns="{PACKAGE}/relationships">{all}</Relationships>"#)
}
