//! Holds the manual's examples to the program. In `docs/language`:
//!
//! | A fenced block marked | Is |
//! |---|---|
//! | `rea`, and any flags for `rea play` | an example, which must check clean |
//! | any language, and `file=PATH` | another file of the example above it |
//! | `transcript` | how the example above it plays, as in `tests/language` |

use std::fs;
use std::path::Path;

use rea_analysis::editing::{Gesture, Target, edited};
use rea_analysis::map::StoryMap;
use rea_engine::source::Slice;

use crate::sandbox::Sandbox;
use crate::snippets::{Snippet, assert_all_hold};

const FENCE: &str = "```";

fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The path and the text of each page.
fn pages() -> Vec<(String, String)> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/language")).unwrap();
    let page = |entry: fs::DirEntry| {
        let path = format!("docs/language/{}", entry.file_name().display());
        let text = project_file(&path);
        (path, text)
    };
    folder.map(Result::unwrap).map(page).collect()
}

fn examples(path: &str, text: &str) -> Vec<Snippet> {
    let mut examples: Vec<Snippet> = Vec::new();
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let Some(info) = line.strip_prefix(FENCE) else { continue };
        let inside = lines.by_ref().take_while(|(line, _)| *line != FENCE);
        let content: String = inside.map(|(line, _)| format!("{line}\n")).collect();
        let (language, flags) = info.split_once(' ').unwrap_or((info, ""));
        let name = format!("{path}:{number}");
        match (language, flags.strip_prefix("file="), examples.last_mut()) {
            (_, Some(file), Some(example)) => example.files.push((file.into(), content)),
            ("transcript", None, Some(Snippet { plays: plays @ None, .. })) => {
                *plays = Some(content);
            }
            ("rea", None, _) => {
                let files = vec![("main.rea".into(), content)];
                examples.push(Snippet { name, flags: flags.into(), files, ..Snippet::default() });
            }
            _ => panic!("{name}: this block is no example, and belongs to none"),
        }
    }
    examples
}

/// The program keeps its tables private, so their names are read from its source: the first
/// string of each row, from the line `opening` to the next line that is not indented.
fn names_in_table(path: &str, opening: &str) -> Vec<String> {
    let source = project_file(path);
    let table = source.lines().skip_while(|line| !line.starts_with(opening)).skip(1);
    let rows = table.take_while(|line| line.is_empty() || line.starts_with(' '));
    let names: Vec<_> = rows.filter_map(|row| row.split('"').nth(1)).map(String::from).collect();
    assert!(!names.is_empty(), "{path} has no table after `{opening}`");
    names
}

/// Each name must appear as a whole word, between `before` and `after`.
fn assert_all_mentioned(names: &[String], before: &str, after: &str) {
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    let in_word = |it: char| it.is_alphanumeric() || it == '_';
    let is_mentioned = |name: &String| {
        manual.match_indices(name.as_str()).any(|(start, _)| {
            let (left, right) = (manual.slice(..start), manual.slice(start + name.len()..));
            let is_whole = !left.ends_with(in_word) && !right.starts_with(in_word);
            is_whole && left.ends_with(before) && right.starts_with(after)
        })
    };
    let missing: Vec<_> = names.iter().filter(|name| !is_mentioned(name)).collect();
    assert!(missing.is_empty(), "docs/language does not mention {missing:?}");
}

#[test]
fn every_example_holds() {
    let all: Vec<_> = pages().iter().flat_map(|(path, text)| examples(path, text)).collect();
    assert_all_hold(&all);
}

/// The text of each block of a page that is marked `language`.
fn blocks(path: &str, language: &str) -> Vec<String> {
    let (page, opening) = (project_file(path), format!("{FENCE}{language}\n"));
    page.split(&opening).skip(1).map(|rest| rest.split(FENCE).next().unwrap().into()).collect()
}

#[test]
fn the_first_story_goes_as_the_guide_says() {
    let [start, broken, mended, drawn] = &blocks("docs/first-story.md", "rea")[..] else {
        panic!()
    };
    let [broken, mended] = [broken, mended].map(|scene| format!("{start}\n{scene}"));
    let sandbox = Sandbox::with(&[("1.rea", start), ("2.rea", &broken), ("3.rea", &mended)]);
    assert!(
        sandbox
            .run("check 1.rea --json", "")
            .json()
            .iter()
            .any(|it| it["code"] == "missing-anchor")
    );
    assert!(sandbox.run("play 2.rea", "1\n").out.contains("That makes 4 sandwiches"));
    assert!(sandbox.run("explore 2.rea", "").out.contains("by zero"));
    assert!(sandbox.run("play 3.rea", "2\n").out.contains("You eat all twelve."));
    assert_eq!(sandbox.run("explore 3.rea", "").code, Some(0));

    let story = rea_store::open_story(&sandbox.path("3.rea")).unwrap();
    let program = story.compile().unwrap();
    let from = StoryMap::of(&program).scenes[1].id();
    let drag = Gesture::AddChoice {
        from,
        label: "Go for a swim".into(),
        other_label: None,
        to: Target::New("The Sea".into()),
    };
    let edits = drag.carry_out(&story, &program).unwrap().edits;
    assert_eq!(edited(&mended, &edits[0].1), format!("{mended}\n{drawn}\n"));
}

#[test]
fn the_loreline_example_plays() {
    let sandbox = Sandbox::with(&[("quay.lor", &blocks("docs/loreline.md", "lor")[0])]);
    assert!(sandbox.run("check quay.lor --json", "").json().is_empty());
    let played = sandbox.run("play quay.lor", "Borrow another\nRow out\n");
    assert!(played.out.contains("2 oars") && played.out.contains("The harbour falls behind."));
}

#[test]
fn every_command_is_mentioned() {
    let commands = names_in_table("crates/engine/src/lang/rea/syntax/keyword.rs", "keywords! {");
    assert_all_mentioned(&commands, "{", "");
}

#[test]
fn every_function_is_mentioned() {
    let functions = names_in_table("crates/engine/src/program/builtin.rs", "builtins! {");
    assert_all_mentioned(&functions, "", "(");
}

#[test]
fn every_event_is_mentioned() {
    let events =
        names_in_table("crates/engine/src/program/catalog.rs", "pub const BUILT_IN_EVENTS");
    assert_all_mentioned(&events, "`", "`");
}

#[test]
fn every_supplied_variable_is_mentioned() {
    let variables = names_in_table("crates/engine/src/runtime/supplied.rs", "pub const SUPPLIED");
    assert_all_mentioned(&variables, "`", "");
}
