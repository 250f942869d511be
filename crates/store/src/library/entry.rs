//! What the library knows of one story without opening it.

use std::path::PathBuf;

use rea_engine::source::{decode, limits};
use rea_engine::story::{Signature, Story};
use serde::{Deserialize, Deserializer, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use super::Series;

const WORDS_A_MINUTE: usize = 200;
const NAME_CHARACTERS: usize = 200;
const DESCRIPTION_CHARACTERS: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// Built into the program, under this name.
    Sample(String),
    /// The library has its own copy.
    Package,
    /// A folder or source file, read where it lies.
    Project(PathBuf),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LibraryEntry {
    /// Names its saves, and a package's copy.
    #[serde(deserialize_with = "file_name")]
    pub key: String,
    pub origin: Origin,
    pub title: String,
    #[serde(default)]
    pub id: String,
    #[serde(default)]
    pub author: String,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub version: String,
    pub minutes: u32,
    /// A path among the samples, or else the name of a file among the library's covers.
    pub cover: Option<String>,
    pub series: Option<Series>,
    /// The fingerprint of the key that a package is signed with.
    pub signer: Option<String>,
}

impl LibraryEntry {
    /// Without its cover, which has yet to be given a place.
    pub fn describe(story: &Story, origin: Origin) -> Self {
        let manifest = story.manifest.as_deref();
        let authors = manifest.iter().flat_map(|it| &it.author).map(|it| it.name.as_str());
        let description = manifest.and_then(|it| it.description.as_deref()).unwrap_or_default();
        let duration = manifest.and_then(|it| it.duration.as_ref()?.as_f64());
        let minutes = match duration.filter(|minutes| *minutes > 0.0) {
            Some(minutes) => minutes.ceil() as u32,
            None => words(story).div_ceil(WORDS_A_MINUTE).max(1) as u32,
        };
        Self {
            key: story.key.clone(),
            origin,
            title: one_line(&story.details.title, NAME_CHARACTERS),
            id: story.details.id.to_string(),
            author: one_line(&authors.collect::<Vec<_>>().join(", "), NAME_CHARACTERS),
            description: one_line(description, DESCRIPTION_CHARACTERS),
            version: one_line(&story.details.version, NAME_CHARACTERS),
            minutes,
            cover: None,
            series: Series::of(story),
            signer: match story.signature() {
                Signature::Verified { fingerprint } => Some(fingerprint),
                Signature::Unsigned | Signature::Unverified => None,
            },
        }
    }

    /// Whether the two take the same place on the shelf. A project and its package do not.
    pub fn is_same_book(&self, other: &Self) -> bool {
        match (&self.origin, &other.origin) {
            (Origin::Project(own), Origin::Project(theirs)) => own == theirs,
            (own, theirs) => own == theirs && self.key == other.key,
        }
    }

    pub(super) fn is_older_than(&self, other: &Self) -> bool {
        /// A release comes after its previews, as 1.0 does after 1.0-beta.
        fn rank(version: &str) -> (Vec<u64>, bool) {
            let version = version.split('+').next().unwrap_or_default();
            let (release, preview) = version.split_once('-').unwrap_or((version, ""));
            let numbers = release.split(|c: char| !c.is_ascii_digit());
            let mut numbers: Vec<u64> = numbers.filter_map(|it| it.parse().ok()).collect();
            while numbers.pop_if(|last| *last == 0).is_some() {}
            (numbers, preview.is_empty())
        }
        rank(&self.version) < rank(&other.version)
    }
}

pub(super) fn one_line(text: &str, most_characters: usize) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(most_characters).collect()
}

/// Those of all its branches, leaving out lines of commands.
fn words(story: &Story) -> usize {
    // The neighbours of a lone file are other stories.
    let is_lone = story.manifest.is_none() && !story.is_package();
    let mut sources = if is_lone { Vec::new() } else { story.files.list() };
    sources.retain(|file| file.has_extension("rea") && *file != story.entry);
    let texts = sources.iter().chain([&story.entry]).filter_map(|file| {
        story.files.read(file, limits::SOURCE_BYTES).and_then(decode).ok().map(|(text, _)| text)
    });
    let count = |text: String| {
        let prose = text.lines().filter(|line| !line.trim_start().starts_with('{'));
        prose.flat_map(str::unicode_words).count()
    };
    texts.map(count).sum()
}

/// Files are deleted by this name, so it must not lead anywhere else.
fn file_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    Some(String::deserialize(deserializer)?)
        .filter(|name| is_plain_name(name))
        .ok_or_else(|| serde::de::Error::custom("expected letters, digits and hyphens"))
}

pub(super) fn is_plain_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}
