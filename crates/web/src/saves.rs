//! Saves as the page stores them. Like a desktop's, its autosave is a whole save and the steps since.

use ecow::EcoString;
use jiff::Timestamp;
use rea_engine::runtime::Reading;
use rea_engine::story::{Save, SaveUpdate};
use serde::{Deserialize, Serialize};

use crate::{Outcome, in_words};

#[derive(Deserialize)]
pub struct StoredSave {
    json: String,
    steps: Vec<String>,
}

impl StoredSave {
    /// A step that is damaged ends it, as it does a desktop's log.
    pub fn read(&self) -> Outcome<Save> {
        let mut save = Save::from_json(self.json.as_bytes()).map_err(in_words)?;
        _ = self.steps.iter().try_for_each(|step| save.replay_step(step.as_bytes()));
        Ok(save)
    }
}

#[derive(Serialize)]
pub struct Written {
    json: String,
    /// Whether it is a whole save, and not a step.
    is_whole: bool,
    chapter: EcoString,
    excerpt: EcoString,
}

impl Written {
    pub fn whole(save: &Save) -> Outcome<Self> {
        Self::new(save, save.to_json().map_err(in_words)?, true)
    }

    fn new(save: &Save, json: Vec<u8>, is_whole: bool) -> Outcome<Self> {
        let json = String::from_utf8(json).map_err(in_words)?;
        Ok(Self { json, is_whole, chapter: save.chapter.clone(), excerpt: save.excerpt.clone() })
    }

    pub fn named(reading: &Reading, name: EcoString, now: Timestamp) -> Outcome<Self> {
        let mut save = Save::of(reading, now);
        save.name = name;
        Self::whole(&save)
    }
}

#[derive(Default)]
pub struct Autosave(Option<Save>);

impl Autosave {
    /// What to store for `update`.
    pub fn take(&mut self, update: SaveUpdate) -> Outcome<Written> {
        match update {
            SaveUpdate::Whole { save, program, .. } => {
                Written::whole(self.0.insert(save.made_in(&program)))
            }
            SaveUpdate::Step(step) => {
                let save = self.0.as_mut().ok_or("nothing has been saved")?;
                let line = save.take_step(*step).map_err(in_words)?;
                Written::new(save, line, false)
            }
        }
    }

    /// With all the steps so far.
    pub fn whole(&self) -> Outcome<Written> {
        Written::whole(self.0.as_ref().ok_or("nothing has been saved")?)
    }
}
