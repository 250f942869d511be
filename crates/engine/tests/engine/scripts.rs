//! Text of other scripts at every position of the language's test stories.

use std::path::Path;

use rea_engine::runtime::{Audience, Reading};
use rea_engine::testing::story_of;

use crate::common::for_editor;
use crate::properties::seeds;

/// Characters of two, three and four bytes, one that combines, and one without width.
const INSERTS: [&str; 4] = ["é\u{301}", "ж\u{200f}", "日", "👍"];

/// The name and text of each source file in `tests/language`, a few lines at a time.
#[expect(clippy::disallowed_methods, reason = "the test's own stories are on disk")]
fn stories() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/language");
    let mut stories = Vec::new();
    for file in std::fs::read_dir(folder).unwrap() {
        let text = format!("\n{}", std::fs::read_to_string(file.unwrap().path()).unwrap());
        for snippet in text.split("\n--- ").skip(1) {
            let body = format!("file main.rea\n{}", snippet.split_once('\n').unwrap().1);
            let files =
                body.split("\n... ").filter_map(|it| it.strip_prefix("file ")?.split_once('\n'));
            let sources = files.filter(|(name, _)| {
                [".rea", ".lor", ".rext", ".reac"].iter().any(|it| name.ends_with(it))
            });
            stories.extend(sources.map(|(name, text)| (name.to_owned(), text.to_owned())));
        }
    }
    stories.sort();
    stories
}

/// Each round puts another of the inserts at each position, so `ROUNDS=4` tries them all.
fn try_every_position(half: usize) {
    let stories = stories();
    assert!(stories.len() > 150);
    for (round, (name, text)) in
        seeds(1).flat_map(|round| stories.iter().skip(half).step_by(2).map(move |it| (round, it)))
    {
        for (index, (at, _)) in text.char_indices().chain([(text.len(), ' ')]).enumerate() {
            let (before, after) = text.split_at(at);
            let changed =
                [before, INSERTS[(index + round as usize) % INSERTS.len()], after].concat();
            let story = story_of(&[(name, &changed)]);
            let program = for_editor(&story, None);
            for problem in rea_analysis::check(&program, &*story.files)
                .iter()
                .filter(|it| it.file == story.entry)
            {
                let diagnostic = &problem.diagnostic;
                assert!(changed.get(diagnostic.span.range()).is_some(), "{problem}\n{changed}");
                let fits = diagnostic.repairs.iter().all(|it| it.as_one(&changed).is_some());
                assert!(fits, "{problem}\n{changed}");
            }
            Reading::new(program, 1, Audience::Author).run(300, &mut Vec::new());
        }
    }
}

#[test]
fn no_character_is_cut_in_one_half_of_the_stories() {
    try_every_position(0);
}

#[test]
fn no_character_is_cut_in_the_other_half() {
    try_every_position(1);
}
