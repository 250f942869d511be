//! A choice with its autosave, early and late in a reading.

use std::path::Path;
use std::time::Instant;

use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::story::SaveUpdate;
use rea_store::{Slots, open_story, read_save};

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
        let mut saved = None;
        let mut step = |reading: &mut Reading| -> Result<_, Box<dyn std::error::Error>> {
            choose(reading)?;
            Ok(SaveUpdate::of(reading, &mut saved, jiff::Timestamp::now()))
        };
        for depth in [100, 10_000] {
            let (began, turns) = (Instant::now(), depth - reading.state().choices.turns);
            while reading.state().choices.turns < depth {
                slots.autosave(step(&mut reading)?)?;
            }
            let what = format!("autosave: {name}, {depth} in");
            report(&format!("{what}, mean of all so far"), began.elapsed() / turns);
            let mut updates = Vec::new();
            let waited = median(CHOICES, || step(&mut reading).map(|it| updates.push(it)))?;
            report(&format!("{what}, the window's part"), waited);
            updates.into_iter().try_for_each(|update| slots.autosave(update))?;
            let whole = median(CHOICES, || Ok(slots.autosave(step(&mut reading)?)?))?;
            report(&format!("{what}, on disk"), whole);
        }
        report(&format!("autosave: {name}, leaving"), median(1, || Ok(slots.close()?))?);
        let program = reading.program();
        let open = || Ok(_ = read_save(&slots.autosave_path())?.resume(program.clone())?);
        report(&format!("autosave: {name}, coming back"), median(5, open)?);
    }
    Ok(())
}

pub fn choose(reading: &mut Reading) -> Outcome {
    reading.act(Action::Choose(0))?;
    reading.run_to_prompt();
    Ok(())
}
