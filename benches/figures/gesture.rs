//! Working out the edit for a drag on the map.

use std::path::Path;

use rea_analysis::editing::{Gesture, Target};
use rea_analysis::map::StoryMap;

use crate::measure::{Outcome, median, report};
use crate::story;

pub fn add_choice(_: &Path) -> Outcome {
    for words in [15_000, 150_000, 1_200_000] {
        let story = story::open(&story::rea(words));
        let program = story.compile()?;
        let scenes = StoryMap::of(&program).scenes;
        let drag = Gesture::AddChoice {
            from: scenes[scenes.len() / 2].id(),
            label: "Wade across".into(),
            other_label: None,
            to: Target::New("The Ford".into()),
        };
        let time = median(11, || match drag.carry_out(&story, &program)?.edits.is_empty() {
            true => Err("nothing was edited".into()),
            false => Ok(()),
        })?;
        report(&format!("gesture: a choice to a new scene, in {words} words"), time);
    }
    Ok(())
}
