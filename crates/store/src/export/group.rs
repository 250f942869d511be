//! The page that a group's host serves. It is the same for every story: that comes later, encrypted.

use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use rea_engine::program::Program;
use rea_engine::story::Story;
use serde::Serialize;

use super::page::{STYLE, hash, language_of, player_file, write_data};
use super::{WebFormat, split, style};
use crate::PublishError;

const SCRIPT: &str = player_file!(include_str, "group.js");
const ENGINE: &[u8] = player_file!(include_bytes, "group.wasm.gz");

pub fn group_page() -> Vec<u8> {
    // Which addresses the story may call is as secret as the rest of it, so the policy allows any.
    let mut page = format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src {script} 'wasm-unsafe-eval'; style-src {style}; img-src blob: data:; media-src blob: data:; font-src data:; connect-src ws: http: https:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Join a group</title>
<link rel="icon" href="data:,">
<style>{STYLE}</style>
<main id="rea-main" tabindex="0"><div id="rea-column">
<div id="rea-front"></div>
<div id="rea-status" lang="en"><p>Getting ready…</p>
<noscript><p>This needs JavaScript, which is turned off here.</p></noscript></div>
</div></main>
"#,
        script = hash(SCRIPT),
        style = hash(STYLE),
    )
    .into_bytes();
    // Writing to memory cannot fail.
    _ = write_data(&mut page, r#"id="rea-engine""#, ENGINE);
    page.extend(format!("<script>{SCRIPT}</script>\n").bytes());
    page
}

/// What an exported page has outside its engine.
#[derive(Serialize)]
pub struct Front {
    /// What the browser remembers the reader's answers to the story's requests under.
    key: String,
    title: String,
    authors: Vec<String>,
    warnings: Vec<String>,
    language: String,
    right_to_left: bool,
    /// The author's style sheet. A class can do without one that cannot be read.
    style: Option<String>,
}

impl Front {
    /// `packed` is the package of `story`.
    pub fn of(story: &Story, packed: &Story) -> Self {
        let manifest = || packed.manifest.iter();
        Self {
            key: story.key.clone(),
            title: story.details.title.to_string(),
            authors: manifest().flat_map(|it| &it.author).map(|it| it.name.to_string()).collect(),
            warnings: manifest()
                .flat_map(|it| &it.content_warnings)
                .map(ToString::to_string)
                .collect(),
            language: language_of(&packed.details),
            right_to_left: packed.details.right_to_left,
            style: style::read(story, packed, WebFormat::Page, &mut Vec::new()).ok().flatten(),
        }
    }
}

/// The files that the engine reads, as a gzipped `Bundle`. Slow.
pub fn bundle_for_group(packed: &Story, program: &Program) -> Result<Vec<u8>, PublishError> {
    let bundle = split(packed, program)?.0.to_bytes().map_err(std::io::Error::from)?;
    let mut zipped = Vec::new();
    GzEncoder::new(&bundle[..], Compression::default()).read_to_end(&mut zipped)?;
    Ok(zipped)
}
