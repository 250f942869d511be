//! Runs the small named stories in `tests/language`. The README there gives their format.

use std::fs;
use std::path::Path;

use rea_engine::source::Slice;
use serde_json::Value;

use crate::sandbox::Sandbox;

#[derive(Default)]
pub struct Snippet {
    pub name: String,
    pub flags: String,
    pub files: Vec<(String, String)>,
    pub plays: Option<String>,
    pub reports: String,
    pub fixed: Option<String>,
}

fn parse(text: &str) -> Vec<Snippet> {
    let mut snippets = Vec::new();
    for whole in format!("\n{text}").split("\n--- ").skip(1) {
        let (title, body) = whole.split_once(" ---\n").unwrap();
        let (name, flags) = title.split_once(' ').unwrap_or((title, ""));
        let mut snippet = Snippet { name: name.into(), flags: flags.into(), ..Snippet::default() };
        for section in format!("file main.rea\n{body}").split("\n... ") {
            let (label, content) = section.split_once('\n').unwrap_or((section, ""));
            match label.split_once(' ') {
                Some(("file", path)) => snippet.files.push((path.into(), format!("{content}\n"))),
                _ if label == "plays" => snippet.plays = Some(content.into()),
                _ if label == "fixed" => snippet.fixed = Some(format!("{}\n", content.trim_end())),
                _ if label == "reports" => snippet.reports = content.into(),
                _ => panic!("{name}: no such section as `{label}`"),
            }
        }
        snippets.push(snippet);
    }
    snippets
}

/// One line for an event, and whether the story then waits.
fn describe(event: &Value) -> (String, bool) {
    let field = |name: &str| event[name].as_str().unwrap_or_default().replace('\n', " ↵ ");
    let list = |name: &str| event[name].as_array().into_iter().flatten();
    let line = match field("event").as_str() {
        "heading" => {
            format!("{} {}", "#".repeat(event["level"].as_u64().unwrap() as usize), field("text"))
        }
        "text" => {
            let speaker =
                event["speaker"].as_str().map(|name| format!("{name}: ")).unwrap_or_default();
            let notes: String =
                list("notes").map(|note| format!(" (note: {})", note.as_str().unwrap())).collect();
            format!("{speaker}{}{notes}", field("text"))
        }
        "choices" => {
            let label = |option: &Value| match option["enabled"].as_bool().unwrap() {
                true => option["text"].as_str().unwrap().to_owned(),
                false => format!("({})", option["text"].as_str().unwrap()),
            };
            format!("? {}", list("options").map(label).collect::<Vec<_>>().join(" | "))
        }
        kind => {
            let details = ["source", "alt", "name", "id", "text"].map(field);
            let words = [kind].into_iter().chain(details.iter().map(String::as_str));
            format!("[{}]", Vec::from_iter(words.filter(|word| !word.is_empty())).join(" "))
        }
    };
    (line, ["choices", "input", "wait", "end"].contains(&field("event").as_str()))
}

impl Snippet {
    /// What is wrong, if anything.
    pub fn failure(&self) -> Option<String> {
        let sandbox = Sandbox::with(&[]);
        self.files
            .iter()
            .for_each(|(name, text)| sandbox.write(name, crate::sandbox::contents(name, text)));
        let has_manifest =
            self.files.iter().any(|(name, _)| name == "manifest.json" || name == "reast.json");
        let story = if has_manifest { "." } else { &self.files[0].0 };
        let fault = (self.wrong_reports(&sandbox, story))
            .or_else(|| self.wrong_play(&sandbox, story))
            .or_else(|| self.wrong_package(&sandbox, story))
            .or_else(|| self.wrong_fixes(&sandbox, story))?;
        Some(format!("{}:\n{fault}\n", self.name))
    }

    /// A story must read the same from its package. One with errors cannot be packed.
    fn wrong_package(&self, sandbox: &Sandbox, story: &str) -> Option<String> {
        self.plays.as_ref()?;
        let packed = sandbox.run(&format!("pack {story} -o packed.reast"), "");
        if packed.code != Some(0) {
            let has_errors = sandbox.run(&format!("check {story}"), "").code == Some(1);
            return (!has_errors).then(|| format!("was not packed\n{}", packed.err));
        }
        // Without a host, a hard lock stays shut.
        let needs_host = self.files.iter().any(|(_, text)| text.contains("type=\"hard\""));
        let fault = self.wrong_play(sandbox, "packed.reast").filter(|_| !needs_host)?;
        Some(format!("from its package, {fault}"))
    }

    /// Applies every fix to the last file, which must then have no problem left.
    fn wrong_fixes(&self, sandbox: &Sandbox, story: &str) -> Option<String> {
        let wanted = self.fixed.as_ref()?;
        let (name, text) = self.files.last().unwrap();
        let mut characters = Vec::from_iter(text.chars());
        let index = |place: &Value| {
            let [line, column] = [0, 1].map(|it| place[it].as_u64().unwrap() as usize - 1);
            text.split_inclusive('\n').take(line).map(|it| it.chars().count()).sum::<usize>()
                + column
        };
        let problems = sandbox.run(&format!("check {story} --json"), "").json();
        let mut edits = Vec::from_iter(
            problems.iter().filter_map(|it| it["fix"]["edits"].as_array()).flatten(),
        );
        edits.sort_by_key(|edit| index(&edit["start"]));
        edits.dedup();
        for edit in edits.into_iter().rev() {
            characters.splice(
                index(&edit["start"])..index(&edit["end"]),
                edit["text"].as_str().unwrap().chars(),
            );
        }
        let fixed = format!("{}\n", String::from_iter(characters).trim_end());
        sandbox.write(name, fixed.as_bytes());
        let left = sandbox.run(&format!("check {story} --json"), "").json();
        (fixed != *wanted || !left.is_empty()).then(|| format!("was fixed to\n{fixed}{left:?}"))
    }

    fn wrong_reports(&self, sandbox: &Sandbox, story: &str) -> Option<String> {
        let checked = sandbox.run(&format!("check {story} --json"), "");
        let line = |it: &Value| {
            let [code, message, hint] =
                ["code", "message", "hint"].map(|key| it[key].as_str().unwrap());
            format!("{}:{} {code} {message} / {hint}", it["line"], it["column"])
        };
        let found: Vec<String> = checked.json().iter().map(line).collect();
        let wanted: Vec<&str> = self.reports.trim().lines().collect();
        let fits = |(wanted, found): (&&str, &String)| {
            let mut parts = wanted.splitn(3, ' ');
            let start = format!("{} {} ", parts.next().unwrap(), parts.next().unwrap());
            found.starts_with(&start) && found.contains(parts.next().unwrap_or_default())
        };
        let right = checked.code < Some(2)
            && wanted.len() == found.len()
            && wanted.iter().zip(&found).all(fits);
        (!right).then(|| format!("reported\n{}\n{}", found.join("\n"), checked.err))
    }

    fn wrong_play(&self, sandbox: &Sandbox, story: &str) -> Option<String> {
        let wanted: Vec<&str> = self.plays.as_ref()?.trim_matches('\n').lines().collect();
        let mut route = wanted.iter().filter(|line| line.starts_with(">>"));
        let input: String =
            route.clone().map(|line| format!("{}\n", line.slice(2..).trim_start())).collect();
        let seed = if self.flags.contains("--seed") { "" } else { "--seed 1" };
        let played = sandbox.run(&format!("play {story} --json {seed} {}", self.flags), &input);
        let mut found = Vec::new();
        for (line, waits) in played.json().iter().map(describe) {
            found.push(line);
            found.extend(if waits { route.next().map(|line| line.to_string()) } else { None });
        }
        found.pop_if(|last| last == "[end]" && wanted.last() != Some(&"[end]"));
        (played.code != Some(0) || found != wanted)
            .then(|| format!("played\n{}\n{}", found.join("\n"), played.err))
    }
}

pub fn assert_all_hold(snippets: &[Snippet]) {
    let failures: Vec<_> = snippets.iter().filter_map(Snippet::failure).collect();
    assert!(!snippets.is_empty());
    let report = failures.join("\n");
    assert!(failures.is_empty(), "{} of {} failed\n\n{report}", failures.len(), snippets.len());
}

/// One test for each file, so that they run side by side and can be picked by name.
macro_rules! snippet_files {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            assert_all_hold(&parse(include_str!(concat!("../language/", stringify!($name), ".txt"))));
        })*

        #[test]
        fn no_file_is_left_out() {
            let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/language")).unwrap();
            for file in files.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
                assert!(["README.md", $(concat!(stringify!($name), ".txt")),*].contains(&file.as_str()), "{file}");
            }
        }
    };
}

snippet_files!(prose values flow mistakes limits events cards interaction dates places languages world parts calls modules rules locks later_edition slips habits loreline);
