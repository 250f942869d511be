//! Holds the folders of `src` to the table in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The first cell of each row, from the top.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Folder")).skip(2);
    rows.map_while(|row| row.split('`').nth(1)).map(String::from).collect()
}

fn files_at(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_at(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let (layers, src) = (layers(), Path::new(ROOT).join("src"));
    // What follows `crate::`, or a row of `super::` that may lead as far.
    let path = Regex::new(r"(crate::|(?:super::)+)(\w+|\{[^;]*)").unwrap();
    let mut breaches = Vec::new();
    for file in files_at(src.clone()).into_iter().filter(|it| it.extension() == Some("rs".as_ref()))
    {
        let module = file.strip_prefix(&src).unwrap().with_extension("");
        let parts =
            Vec::from_iter(module.iter().filter_map(|it| it.to_str()).filter(|it| *it != "mod"));
        if matches!(parts[0], "lib" | "main" | "tests") {
            continue;
        }
        let own = layers.iter().position(|it| it == parts[0]);
        let below = &layers[own.unwrap_or_else(|| panic!("the table lacks `{}`", parts[0])) + 1..];
        for found in path.captures_iter(&fs::read_to_string(&file).unwrap()) {
            let is_from_root =
                &found[1] == "crate::" || found[1].matches("::").count() >= parts.len();
            let mut names = found[2].split(|c: char| !c.is_alphanumeric() && c != '_');
            if is_from_root && names.any(|name| below.iter().any(|it| it == name)) {
                breaches.push(format!("{}: {}", module.display(), &found[0]));
            }
        }
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}
