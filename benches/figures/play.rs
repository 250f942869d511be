//! The whole `rea play` process, from its start to the story's end.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use super::measure::{Outcome, median, report};
use super::story;

/// `BENCH_STORY` names a story of the same shape to read in place of the generated ones.
pub fn read_through(program: &Path) -> Outcome {
    if let Some(path) = std::env::var_os("BENCH_STORY") {
        return measure(program, &path.to_string_lossy(), &fs::read_to_string(&path)?);
    }
    for words in [15_000, 150_000, 1_200_000] {
        measure(program, &format!("{words} words"), &story::rea(words)?)?;
    }
    measure(program, "150000 words in Loreline", &story::loreline(150_000)?)
}

fn measure(program: &Path, name: &str, text: &str) -> Outcome {
    let folder = tempfile::tempdir()?;
    let (file, scene) =
        if text.starts_with("state") { ("story.lor", "\nbeat ") } else { ("story.rea", "\n## ") };
    let (story, route) = (folder.path().join(file), folder.path().join("route"));
    fs::write(&story, text)?;
    fs::write(&route, "1\n".repeat(text.matches(scene).count() - 1))?;
    let time = median(11, || {
        let mut play = Command::new(program);
        let played =
            play.args(["play", "--json"]).arg(&story).stdin(File::open(&route)?).output()?;
        let finished = played.status.success() && played.stdout.ends_with(b"{\"event\":\"end\"}\n");
        if finished { Ok(()) } else { Err("the story was not read to its end".into()) }
    })?;
    report(&format!("play: load and read through {name}"), time);
    Ok(())
}
