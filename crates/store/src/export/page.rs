//! The HTML around a story. `scripts/player` builds what it takes from `assets/player`.

use std::io::{self, Read, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::GzEncoder;
use rea_engine::program::{Component, Details, Paragraph, ParagraphKind, Program, Run, plain_text};
use rea_engine::source::StoryPath;
use rea_engine::story::{Bundle, Story};
use sha2::{Digest, Sha256};

use super::WebFormat;
use super::opening::opening;

macro_rules! player_file {
    ($include:ident, $name:literal) => {
        $include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/player/", $name))
    };
}
pub(super) use player_file;

const SCRIPT: &str = player_file!(include_str, "player.js");
pub const STYLE: &str = player_file!(include_str, "player.css");
const LICENCE: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../LICENSE"));
/// What tells an exported page from any other file. The title's language comes before it.
const MARK: &str = r#"<meta name="generator" content="Rea Studio">"#;

pub struct Page<'a> {
    /// As its package has it.
    pub story: &'a Story,
    /// With the text of all its locks, where that is known.
    pub program: &'a Program,
    pub format: WebFormat,
    pub bundle: &'a Bundle,
    /// The author's.
    pub style: Option<&'a str>,
}

impl Page<'_> {
    /// HTML needs no closing tags, so media may follow.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let details = &self.story.details;
        let language = language_of(details);
        let direction = if details.right_to_left { "rtl" } else { "ltr" };
        let description = self.story.manifest.as_ref().and_then(|it| it.description.as_deref());
        let styles = [STYLE].into_iter().chain(self.style);
        let opening = opening(self.story);
        write!(
            out,
            r#"<!doctype html>
<html lang="{language}" dir="{direction}">
<meta charset="utf-8">
{MARK}
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="description" content="{description}">
<title>{title}</title>
<link rel="icon" href="data:,">
<!-- The story is its author's. The player in this page is Rea Studio's, under this licence.

{LICENCE}-->
{styles}
<main id="rea-main" tabindex="0"><div id="rea-column">
<div id="rea-front">{front}</div>
<div id="rea-opening" class="transcript">{opening}</div>
<div id="rea-status" lang="en"><p>Opening the story…</p>
<noscript><p>It needs JavaScript, which is turned off here.</p></noscript></div>
</div></main>
"#,
            policy = self.policy(),
            description = escaped(description.unwrap_or(&details.title)),
            title = escaped(&details.title),
            styles = String::from_iter(styles.map(|it| format!("<style>{it}</style>"))),
            front = self.front(opening.first()),
            opening = String::from_iter(opening.iter().map(paragraph)),
        )?;
        write_data(out, r#"id="rea-engine""#, engine_for(self.program))?;
        let attributes = format!(r#"id="rea-story" data-id="{}""#, escaped(&details.id));
        let story = self.bundle.to_bytes()?;
        write_data(out, &attributes, GzEncoder::new(&story[..], Compression::best()))?;
        writeln!(out, "<script>{SCRIPT}</script>")
    }

    /// The page may run its own script, and reach only the addresses that its manifest lists.
    fn policy(&self) -> String {
        let styles = Vec::from_iter([STYLE].into_iter().chain(self.style).map(hash)).join(" ");
        let files =
            if self.format == WebFormat::Site { "blob: data: 'self'" } else { "blob: data:" };
        let origins = self.story.details.valid_endpoints().filter_map(|endpoint| {
            let (scheme, rest) = endpoint.url.split_once("://")?;
            let host = rest.split(['/', '?']).next()?;
            host.split([':', '.']).all(is_word).then(|| format!("{scheme}://{host}"))
        });
        let origins = Vec::from_iter(origins).join(" ");
        format!(
            "default-src 'none'; script-src {} 'wasm-unsafe-eval'; style-src {styles}; \
             img-src {files}; media-src {files}; font-src {files}; connect-src {}; \
             base-uri 'none'; form-action 'none'",
            hash(SCRIPT),
            if origins.is_empty() { "'none'" } else { &origins },
        )
    }

    /// What stands above the text. A story that opens with its own title does not get it twice.
    fn front(&self, first: Option<&Paragraph>) -> String {
        let Some(manifest) = &self.story.manifest else { return String::new() };
        let title = manifest.title.as_deref().map(str::trim).filter(|it| !it.is_empty());
        let first = first.map(|it| plain_text(&it.runs).to_lowercase());
        let title = title.filter(|title| first.as_deref() != Some(&title.to_lowercase()));
        let authors = Vec::from_iter(manifest.author.iter().map(|it| it.name.trim())).join(", ");
        let mut front = String::from_iter(title.map(|it| format!("<h1>{}</h1>", escaped(it))));
        if !authors.is_empty() {
            front +=
                &format!(r#"<p class="quiet"><span lang="en">by</span> {}</p>"#, escaped(&authors));
        }
        if !manifest.content_warnings.is_empty() {
            let warnings = escaped(&manifest.content_warnings.join(", "));
            front += &format!(
                r#"<p class="quiet"><span lang="en">Content warnings:</span> {warnings}</p>"#
            );
        }
        front
    }
}

/// How a content security policy names a script or a style sheet.
pub fn hash(text: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(text)))
}

pub fn language_of(details: &Details) -> String {
    let language = details.language.as_str().replace('_', "-");
    if is_word(&language) { language } else { "en".into() }
}

fn paragraph(Paragraph { kind, runs }: &Paragraph) -> String {
    let tag = match kind {
        ParagraphKind::Heading { level } => format!("h{}", level.min(&6)),
        _ => "p".into(),
    };
    let styled = |run: &Run| {
        let tags = [(run.style.bold, "strong"), (run.style.italic, "em")];
        let tags = tags.into_iter().filter(|(applies, _)| *applies);
        tags.fold(escaped(&run.text), |text, (_, tag)| format!("<{tag}>{text}</{tag}>"))
    };
    format!(r#"<{tag} dir="auto">{}</{tag}>"#, String::from_iter(runs.iter().map(styled)))
}

/// The smallest that has all that the story uses.
fn engine_for(program: &Program) -> &'static [u8] {
    let uses = |component: Component| component.is_used_by(program);
    if uses(Component::Loreline) {
        player_file!(include_bytes, "loreline.wasm.gz")
    } else if uses(Component::Modules) || uses(Component::Regex) {
        player_file!(include_bytes, "whole.wasm.gz")
    } else {
        player_file!(include_bytes, "rea.wasm.gz")
    }
}

/// Adds one of the story's files to a page.
pub fn embed(out: &mut impl Write, path: &StoryPath, file: impl Read) -> io::Result<()> {
    write_data(out, &format!(r#"data-path="{}""#, escaped(path.as_str())), file)
}

pub fn write_data(out: &mut impl Write, attributes: &str, mut data: impl Read) -> io::Result<()> {
    write!(out, r#"<script type="application/octet-stream" {attributes}>"#)?;
    // Pieces of three bytes each leave no padding between them.
    let mut piece = Vec::new();
    while data.by_ref().take(3 << 16).read_to_end(&mut piece)? > 0 {
        out.write_all(BASE64_STANDARD.encode(&piece).as_bytes())?;
        piece.clear();
    }
    writeln!(out, "</script>")
}

/// Whether it starts as an exported page does.
pub fn is_exported(file: impl Read) -> bool {
    let mut start = Vec::new();
    _ = file.take(512).read_to_end(&mut start);
    String::from_utf8_lossy(&start).contains(MARK)
}

fn is_word(text: &str) -> bool {
    (1..=64).contains(&text.len())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-')
}

/// For text and for an attribute in double quotes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}
