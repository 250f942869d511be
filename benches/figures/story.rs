//! A long branching story to measure with.

use std::sync::Arc;

use fastrand::Rng;
use rea_engine::program::Program;
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::Story;

use crate::measure::Outcome;

const WORDS: &str = "a the and of to at by past near ferry rope heron reed bank oar lamp pilot \
    weir fog gravel willow toll barge sluice slow wet late pale drifts calls leans counts mends";

pub fn rea(words: usize) -> String {
    let scene = |number, pence, [first, second, even, odd]: Prose| {
        format!(
            "\n## Stage{number}\n{{set purse.pence = purse.pence + {pence}}}\n\
             {first}.\n\n{second}. You have {{purse.pence}} pence.\n\n\
             {{if purse.pence % 2 = 0 begin}}\n  {even}.\n{{else}}\n  {odd}.\n{{end if}}\n\n"
        )
    };
    let (text, last) = scenes(words, scene, |label, to| format!("+ [{label}]\n  -> stage{to}\n"));
    format!(
        "{{set purse.pence = 0}}\n{text}\n## Stage{last}\nYou finish with {{purse.pence}} pence.\n"
    )
}

/// The same story in Loreline.
pub fn loreline(words: usize) -> String {
    let scene = |number, pence, [first, second, even, odd]: Prose| {
        format!(
            "\nbeat Stage{number}\n  pence += {pence}\n  {first}.\n\n  {second}. You have $pence \
             pence.\n\n  if pence % 2 == 0\n    {even}.\n  else\n    {odd}.\n  choice\n"
        )
    };
    let (text, last) =
        scenes(words, scene, |label, to| format!("    {label}\n      -> Stage{to}\n"));
    format!("state\n  pence: 0\n{text}\nbeat Stage{last}\n  You finish with $pence pence.\n")
}

/// The same story in ink.
pub fn ink(words: usize) -> String {
    let scene = |number, pence, [first, second, even, odd]: Prose| {
        format!(
            "\n=== stage{number} ===\n~ pence = pence + {pence}\n{first}.\n{second}. You have \
             {{pence}} pence.\n{{ pence % 2 == 0:\n  {even}.\n- else:\n  {odd}.\n}}\n"
        )
    };
    let (text, last) = scenes(words, scene, |label, to| format!("+ [{label}] -> stage{to}\n"));
    let ending = format!("\n=== stage{last} ===\nYou finish with {{pence}} pence.\n-> END\n");
    format!("VAR pence = 0\n-> stage0\n{text}{ending}")
}

/// A scene's two paragraphs, and the two branches of its condition.
type Prose = [String; 4];

/// The text of all scenes but the last, and the number of the last.
///
/// There is a scene for every hundred words: an assignment, a condition and three options. The
/// first option leads to the next scene, so choosing it every time reads them all.
fn scenes(
    words: usize,
    scene: impl Fn(usize, usize, Prose) -> String,
    option: impl Fn(String, usize) -> String,
) -> (String, usize) {
    let last = words / 100;
    let mut phrase = phrases();
    let mut text = String::new();
    for number in 0..last {
        text += &scene(number, number % 9 + 1, [38, 26, 10, 10].map(&mut phrase));
        for stride in [1, 2 + number % 3, 5 + number % 5] {
            text += &option(phrase(4), last.min(number + stride));
        }
    }
    (text, last)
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

pub fn open(text: &str) -> Story {
    let mut files = MemoryFiles::default();
    files.insert(StoryPath::untitled(), text);
    Story::new(Arc::new(files), StoryPath::untitled(), "bench".into())
}

pub fn compile(text: &str) -> Outcome<Arc<Program>> {
    Ok(open(text).compile()?)
}
