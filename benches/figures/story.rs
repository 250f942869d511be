//! A long branching story to measure with.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use rea_engine::program::Program;
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::Story;

use crate::measure::Outcome;

const WORDS: &str = "a the and of to at by past near ferry rope heron reed bank oar lamp pilot \
    weir fog gravel willow toll barge sluice slow wet late pale drifts calls leans counts mends";

/// One scene in a hundred words: an assignment, a condition and three options. The first
/// option leads to the next scene, so choosing it every time reads them all.
pub fn rea(words: usize) -> Result<String, std::fmt::Error> {
    let (scenes, mut phrase) = (words / 100, phrases());
    let mut text = String::from("{set purse.pence = 0}\n");
    for scene in 0..scenes {
        writeln!(text, "\n## Stage{scene}\n{{set purse.pence = purse.pence + {}}}", scene % 9 + 1)?;
        writeln!(text, "{}.\n\n{}. You have {{purse.pence}} pence.\n", phrase(38), phrase(26))?;
        writeln!(text, "{{if purse.pence % 2 = 0 begin}}\n  {}.", phrase(10))?;
        writeln!(text, "{{else}}\n  {}.\n{{end if}}\n", phrase(10))?;
        for stride in [1, 2 + scene % 3, 5 + scene % 5] {
            writeln!(text, "+ [{}]\n  -> stage{}", phrase(4), scenes.min(scene + stride))?;
        }
    }
    writeln!(text, "\n## Stage{scenes}\nYou finish with {{purse.pence}} pence.")?;
    Ok(text)
}

/// The same story in Loreline.
pub fn loreline(words: usize) -> Result<String, std::fmt::Error> {
    let (scenes, mut phrase) = (words / 100, phrases());
    let mut text = String::from("state\n  pence: 0\n");
    for scene in 0..scenes {
        writeln!(text, "\nbeat Stage{scene}\n  pence += {}", scene % 9 + 1)?;
        writeln!(text, "  {}.\n\n  {}. You have $pence pence.\n", phrase(38), phrase(26))?;
        writeln!(
            text,
            "  if pence % 2 == 0\n    {}.\n  else\n    {}.\n  choice",
            phrase(10),
            phrase(10)
        )?;
        for stride in [1, 2 + scene % 3, 5 + scene % 5] {
            writeln!(text, "    {}\n      -> Stage{}", phrase(4), scenes.min(scene + stride))?;
        }
    }
    writeln!(text, "\nbeat Stage{scenes}\n  You finish with $pence pence.")?;
    Ok(text)
}

/// The same story in ink.
pub fn ink(words: usize) -> Result<String, std::fmt::Error> {
    let (scenes, mut phrase) = (words / 100, phrases());
    let mut text = String::from("VAR pence = 0\n-> stage0\n");
    for scene in 0..scenes {
        writeln!(text, "\n=== stage{scene} ===\n~ pence = pence + {}", scene % 9 + 1)?;
        writeln!(text, "{}.\n{}. You have {{pence}} pence.", phrase(38), phrase(26))?;
        writeln!(text, "{{ pence % 2 == 0:\n  {}.\n- else:\n  {}.\n}}", phrase(10), phrase(10))?;
        for stride in [1, 2 + scene % 3, 5 + scene % 5] {
            writeln!(text, "+ [{}] -> stage{}", phrase(4), scenes.min(scene + stride))?;
        }
    }
    writeln!(text, "\n=== stage{scenes} ===\nYou finish with {{pence}} pence.\n-> END")?;
    Ok(text)
}

/// What a reader who always takes the first option is told at the end.
pub fn ending(words: usize) -> String {
    format!("You finish with {} pence.", (0..words / 100).map(|scene| scene % 9 + 1).sum::<usize>())
}

/// Gives a phrase of so many words, the same ones in each run.
fn phrases() -> impl FnMut(usize) -> String {
    let (mut rng, vocabulary) = (Rng::with_seed(1), Vec::from_iter(WORDS.split_whitespace()));
    move |length| {
        let picked: Vec<_> =
            (1..length).map(|_| vocabulary[rng.usize(..vocabulary.len())]).collect();
        format!("Then {}", picked.join(" "))
    }
}

pub fn compile(text: &str) -> Outcome<Arc<Program>> {
    let mut files = MemoryFiles::default();
    files.insert(StoryPath::untitled(), text);
    Ok(Story::new(Arc::new(files), StoryPath::untitled(), "bench".into()).compile()?)
}
