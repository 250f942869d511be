//! A choice with its autosave, early and late in a reading.

use std::path::Path;

use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::story::Save;
use rea_store::{Slots, open_story};

use crate::measure::{Outcome, median, report};
use crate::story;

const CHOICES: usize = 51;

pub fn choices(_: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.rea");
    let in_a_circle = story::rea(15_000) + "\n+ [Again]\n  -> stage0\n";
    for (name, text) in
        [("150 scenes in a circle", in_a_circle), ("a new scene each", story::rea(1_200_000))]
    {
        std::fs::write(&path, text)?;
        let story = open_story(&path)?;
        let slots = Slots::new(folder.path(), &story);
        let mut reading = Reading::new(story.compile()?, 1, Audience::Reader);
        reading.run_to_prompt();
        for depth in [100, 10_000] {
            while reading.state().choices.turns < depth {
                choose(&mut reading)?;
            }
            let what = format!("autosave: {name}, {depth} in");
            let waited = median(CHOICES, || {
                choose(&mut reading).map(|()| _ = Save::of(&reading, jiff::Timestamp::now()))
            })?;
            report(&format!("{what}, the window's part"), waited);
            let whole = median(CHOICES, || {
                choose(&mut reading)?;
                Ok(slots.write(&Save::of(&reading, jiff::Timestamp::now()))?)
            })?;
            report(&format!("{what}, on disk"), whole);
        }
    }
    Ok(())
}

pub fn choose(reading: &mut Reading) -> Outcome {
    reading.act(Action::Choose(0))?;
    reading.run_to_prompt();
    Ok(())
}
