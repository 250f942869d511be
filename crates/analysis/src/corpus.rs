//! The project's samples and language tests, as input for tests that must hold of any story.

#![allow(clippy::disallowed_methods, reason = "a test may read the project's files")]

use std::fs;
use std::path::Path;

use rea_engine::story::Story;
use rea_engine::testing::story_of;

/// Each file, and each case of a file of cases, is a story by itself.
pub fn stories() -> Vec<Story> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut waiting =
        Vec::from(["sample_stories", "tests/language", "tests/loreline"].map(|it| root.join(it)));
    let mut stories = Vec::new();
    while let Some(path) = waiting.pop() {
        waiting.extend(fs::read_dir(&path).into_iter().flatten().map(|it| it.unwrap().path()));
        let name = match path.extension().and_then(|it| it.to_str()) {
            Some("lor") => "a.lor",
            Some("rea" | "txt") => "a.rea",
            _ => continue,
        };
        let text = fs::read_to_string(&path).unwrap();
        let cases = text.split("\n--- ").filter_map(|case| case.split("\n... ").next());
        stories.extend(cases.map(|text| story_of(&[(name, text)])));
    }
    stories.retain(|story| story.compile().is_ok());
    assert!(stories.len() > 200, "{}", stories.len());
    stories
}
