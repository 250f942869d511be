//! The save file. `docs/formats.md` describes it.

use std::sync::Arc;

use ecow::EcoString;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::format::{Format, FormatFault, from_deep_json};
use crate::program::edition::{Alignment, Matching};
use crate::program::{Name, Program, major_version};
use crate::runtime::{
    Origin, Progression, Reading, Saved, Snapshot, SnapshotV1, WrittenProgression,
};
use crate::source::{FileError, limits};

/// The version of the Rea language that this program implements.
const SPEC_VERSION: &str = "1.0";
const NEWEST_SPEC: u64 = 2;

/// `R` is the form in which the file holds its reading.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Save<R = Snapshot> {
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
    /// The start of what was being read.
    pub excerpt: EcoString,
    /// From 0 to 1.
    #[serde(default)]
    pub progress: Option<f64>,
    reading: R,
}

/// What keeps a save up to date with its reading. It is quick to make, and leaves the slow part to
/// whoever writes it.
pub enum SaveUpdate {
    Whole {
        /// It has yet to be told its edition, which is slow the first time: see `Save::made_in`.
        save: Box<Save>,
        program: Arc<Program>,
        /// Whether it is the first of its reading.
        is_first: bool,
    },
    Step(Box<Save<Progression>>),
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

impl SaveUpdate {
    /// `saved` is what the last update of this reading left, and `None` for the first.
    pub fn of(reading: &Reading, saved: &mut Option<Saved>, saved_at: Timestamp) -> Self {
        if let Some(step) = saved.as_mut().and_then(|saved| reading.progression_since(saved)) {
            return Self::Step(Save::around(step, reading, saved_at).into());
        }
        let (snapshot, now) = reading.snapshot();
        Self::Whole {
            save: Save::around(snapshot, reading, saved_at).into(),
            program: reading.program().clone(),
            is_first: saved.replace(now).is_none(),
        }
    }
}

impl<R> Save<R> {
    fn around(saved: R, reading: &Reading, saved_at: Timestamp) -> Self {
        let details = &reading.program().details;
        Self {
            format: Save::FORMAT.name.map(Into::into),
            format_version: Save::FORMAT.version,
            spec_version: SPEC_VERSION.into(),
            story_version: details.version.clone(),
            story_id: details.id.clone(),
            story_title: details.title.clone(),
            language: details.translation.clone(),
            name: EcoString::new(),
            saved_at,
            chapter: reading.chapter(),
            excerpt: reading.excerpt(),
            progress: Some(reading.progress()),
            reading: saved,
        }
    }

    fn map<T>(self, convert: impl FnOnce(R) -> T) -> Save<T> {
        Save {
            format: self.format,
            format_version: Save::FORMAT.version,
            spec_version: self.spec_version,
            story_version: self.story_version,
            story_id: self.story_id,
            story_title: self.story_title,
            language: self.language,
            name: self.name,
            saved_at: self.saved_at,
            chapter: self.chapter,
            excerpt: self.excerpt,
            progress: self.progress,
            reading: convert(self.reading),
        }
    }
}

impl From<Save<SnapshotV1>> for Save {
    fn from(old: Save<SnapshotV1>) -> Self {
        old.map(Snapshot::from)
    }
}

impl Save {
    pub const FORMAT: Format =
        Format { name: Some("rea-save"), version: 2, in_words: "a Rea save" };
    /// In bytes: the variables at their limit, with room for the rest.
    pub const LARGEST: usize = 4 * limits::VARIABLE_BYTES;

    /// The whole reading: its page, its reader's place there, and its latest undo points.
    pub fn of(reading: &Reading, saved_at: Timestamp) -> Self {
        Self::around(reading.snapshot().0, reading, saved_at).made_in(reading.program())
    }

    /// Only the last of the page, and no way back. Without `made_in` it fits only its own edition.
    pub fn brief(reading: &Reading, saved_at: Timestamp) -> Self {
        Self::around(reading.brief_snapshot(), reading, saved_at)
    }

    /// Lets it open in other editions than `program`, which it was made in.
    pub fn made_in(self, program: &Program) -> Self {
        self.with_origin(Origin::Sketch(program.sketch().clone()))
    }

    pub fn origin(&self) -> &Origin {
        &self.reading.origin
    }

    pub fn with_origin(mut self, origin: Origin) -> Self {
        self.reading.origin = origin;
        self
    }

    /// A reading that is too large to be opened again loses its earlier text and its undo points.
    pub fn to_json(&self) -> Result<Vec<u8>, SaveFault> {
        match to_json(self)? {
            json if json.len() <= Self::LARGEST => Ok(json),
            _ => to_json(&self.clone().map(|reading| reading.to_brief())),
        }
    }

    pub fn from_json(json: &[u8]) -> Result<Self, SaveFault> {
        Ok(match Self::FORMAT.version_of(json)? {
            ..=1 => Self::FORMAT.parse::<Save<SnapshotV1>>(json)?.into(),
            _ => Self::FORMAT.parse(json)?,
        })
    }

    /// Brings it up to date. Returns one line of JSON, with which `replay_step` does the same to a
    /// copy.
    pub fn take_step(&mut self, step: Save<Progression>) -> Result<Vec<u8>, SaveFault> {
        let written = step.map(|progression| self.reading.apply(progression));
        let json = to_json(&written);
        *self = written.map(|_| std::mem::take(&mut self.reading));
        json
    }

    pub fn replay_step(&mut self, json: &[u8]) -> Result<(), SaveFault> {
        let step: Save<WrittenProgression> = from_deep_json(json)?;
        *self = step.map(|written| {
            self.reading.apply_written(written);
            std::mem::take(&mut self.reading)
        });
        Ok(())
    }

    pub fn check_fits(&self, program: &Program) -> Result<(), SaveFault> {
        self.align(program, Matching::BySurroundings).map(drop)
    }

    fn align(&self, program: &Program, matching: Matching) -> Result<Alignment, SaveFault> {
        let (details, alignment) = (&program.details, self.reading.align(program, matching));
        // Unless both have an id, the title and the content decide whether it is the same story.
        let lacks_id = self.story_id.is_empty() || details.id.is_empty();
        let has_place = self.reading.has_place(&alignment);
        let is_own = match (lacks_id, self.story_title == details.title) {
            (false, _) => self.story_id == details.id,
            (true, true) => {
                !details.version.is_empty()
                    || has_place
                    || self.reading.resembles(program, &alignment)
            }
            (true, false) => details.version.is_empty() && has_place,
        };
        if major_version(&self.spec_version).is_some_and(|major| major > NEWEST_SPEC) {
            Err(SaveFault::NewerLanguage(self.spec_version.clone()))
        } else if !is_own {
            Err(SaveFault::Foreign(self.story_title.clone()))
        } else if !self.shares_major_version(&details.version) {
            let saved = self.story_version.clone();
            Err(SaveFault::OtherMajorVersion { saved, now: details.version.clone() })
        } else {
            Ok(alignment)
        }
    }

    pub fn shares_major_version(&self, version: &str) -> bool {
        major_version(&self.story_version).zip(major_version(version)).is_none_or(|(a, b)| a == b)
    }

    /// The reading that it holds, in `program`. Run it before showing it. `Book::resume` opens
    /// its locks first.
    pub fn resume(&self, program: Arc<Program>) -> Result<Reading, SaveFault> {
        self.resume_with(program, Matching::BySurroundings, &[])
    }

    /// Its answers to `shut_locks` no longer count.
    pub fn resume_with(
        &self,
        program: Arc<Program>,
        matching: Matching,
        shut_locks: &[Name],
    ) -> Result<Reading, SaveFault> {
        let alignment = self.align(&program, matching)?;
        Ok(Reading::restore(program, &self.reading, &alignment, shut_locks))
    }

    pub(super) fn answers(&self) -> impl Iterator<Item = (&Name, &Name)> {
        self.reading.answers()
    }
}

fn to_json(value: &impl Serialize) -> Result<Vec<u8>, SaveFault> {
    serde_json::to_vec(value).map_err(|error| FormatFault::Damaged(error.to_string()).into())
}
