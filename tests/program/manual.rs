//! Holds the language reference in `docs/language` to the program.
//!
//! | A fenced block marked | Is |
//! |---|---|
//! | `rea`, and any flags for `rea play` | an example, which must check clean |
//! | any language, and `file=PATH` | another file of the example above it |
//! | `transcript` | how the example above it plays, as in `tests/language` |

use std::fs;
use std::path::Path;

use rea_engine::source::Slice;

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
