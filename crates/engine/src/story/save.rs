//! The save file. `docs/formats.md` describes it.

use std::sync::Arc;

use ecow::EcoString;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::format::{Format, FormatFault};
use crate::program::{Block, Name, Program, major_version, plain_text};
use crate::runtime::{Reading, Snapshot};
use crate::source::{FileError, limits};

/// The version of the Rea language that this program implements.
const SPEC_VERSION: &str = "1.0";
const NEWEST_SPEC: u64 = 2;
const EXCERPT_CHARACTERS: usize = 140;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Save {
    // `Format::labelled` is not used, because a save inside a group's save has these two keys too.
    format: Option<EcoString>,
    format_version: u32,
    spec_version: EcoString,
    pub story_version: EcoString,
    #[serde(default)]
    story_id: EcoString,
    pub story_title: EcoString,
    /// The translation that was being read, if any.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    pub language: EcoString,
    /// What the reader called it. Empty for an autosave.
    #[serde(default)]
    pub name: EcoString,
    pub saved_at: Timestamp,
    pub chapter: EcoString,
    /// The start of the last paragraph read.
    pub excerpt: EcoString,
    /// From 0 to 1.
    #[serde(default)]
    pub progress: Option<f64>,
    reading: Snapshot,
}

#[derive(Debug, thiserror::Error)]
pub enum SaveFault {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Format(#[from] FormatFault),
    #[error("it was saved by a newer Rea Studio (Rea {0}); update the program to open it")]
    NewerLanguage(EcoString),
    #[error("it belongs to another story, “{0}”")]
    Foreign(EcoString),
    #[error(
        "it is from version {saved} of the story, which version {now} cannot continue; start afresh"
    )]
    OtherMajorVersion { saved: EcoString, now: EcoString },
}

impl Save {
    pub const FORMAT: Format =
        Format { name: Some("rea-save"), version: 1, in_words: "a Rea save" };
    /// In bytes: the variables at their limit, with room for the rest.
    pub const LARGEST: usize = 4 * limits::VARIABLE_BYTES;

    pub fn of(reading: &Reading, saved_at: Timestamp) -> Self {
        let details = &reading.program().details;
        let last = reading.page().iter().rev().find_map(Block::as_paragraph);
        let last = last.map(|paragraph| plain_text(&paragraph.runs)).unwrap_or_default();
        let excerpt = last.chars().map(|c| if c == '\n' { ' ' } else { c });
        Self {
            format: Self::FORMAT.name.map(Into::into),
            format_version: Self::FORMAT.version,
            spec_version: SPEC_VERSION.into(),
            story_version: details.version.clone(),
            story_id: details.id.clone(),
            story_title: details.title.clone(),
            language: details.translation.clone(),
            name: EcoString::new(),
            saved_at,
            chapter: reading.chapter().into(),
            excerpt: excerpt.take(EXCERPT_CHARACTERS).collect(),
            progress: Some(reading.progress()),
            reading: reading.snapshot(),
        }
    }

    pub fn to_json(&self) -> Result<Vec<u8>, SaveFault> {
        serde_json::to_vec(self).map_err(|error| FormatFault::Damaged(error.to_string()).into())
    }

    pub fn from_json(json: &[u8]) -> Result<Self, SaveFault> {
        Ok(Self::FORMAT.parse(json)?)
    }

    pub fn check_fits(&self, program: &Program) -> Result<(), SaveFault> {
        let details = &program.details;
        // Unless both have an id, the title and the content decide whether it is the same story.
        let lacks_id = self.story_id.is_empty() || details.id.is_empty();
        let is_own = match (lacks_id, self.story_title == details.title) {
            (false, _) => self.story_id == details.id,
            (true, true) => {
                !details.version.is_empty()
                    || self.reading.has_exact_place_in(program)
                    || self.reading.resembles(program)
            }
            (true, false) => details.version.is_empty() && self.reading.has_exact_place_in(program),
        };
        if major_version(&self.spec_version).is_some_and(|major| major > NEWEST_SPEC) {
            Err(SaveFault::NewerLanguage(self.spec_version.clone()))
        } else if !is_own {
            Err(SaveFault::Foreign(self.story_title.clone()))
        } else if !self.shares_major_version(&details.version) {
            let saved = self.story_version.clone();
            Err(SaveFault::OtherMajorVersion { saved, now: details.version.clone() })
        } else {
            Ok(())
        }
    }

    pub fn shares_major_version(&self, version: &str) -> bool {
        major_version(&self.story_version).zip(major_version(version)).is_none_or(|(a, b)| a == b)
    }

    /// The reading that it holds, in `program`. Run it before showing it. `Book::resume` opens
    /// its locks first.
    pub fn resume(&self, program: Arc<Program>) -> Result<Reading, SaveFault> {
        self.check_fits(&program)?;
        Ok(Reading::restore(program, &self.reading))
    }

    pub(super) fn answer_to(&self, lock: &Name) -> Option<Name> {
        self.reading.answer_to(lock)
    }

    pub(super) fn forget_answer(&mut self, lock: &Name) {
        self.reading.forget_answer(lock);
    }
}
