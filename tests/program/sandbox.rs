//! A folder of its own to run the program in.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The entries of a folder of this repository.
pub fn project_files(folder: &str) -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A picture or a sound that is given no text gets real contents.
pub fn contents<'a>(name: &str, text: &'a str) -> &'a [u8] {
    match name.to_lowercase().rsplit('.').next().filter(|_| text.trim().is_empty()) {
        Some("png" | "jpg") => include_bytes!("../fixtures/media/red.png"),
        Some("ogg") => include_bytes!("../fixtures/media/tone.ogg"),
        _ => text.as_bytes(),
    }
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, contents(name, text)));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// `rea` with these arguments, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rea"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("REA_DATA_DIR", self.path(".data"));
        command
    }

    pub fn run(&self, arguments: &str, input: &str) -> Outcome {
        let mut route = tempfile::tempfile().unwrap();
        route.write_all(input.as_bytes()).and_then(|()| route.rewind()).unwrap();
        let output = self.command(arguments).stdin(route).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Outcome {
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The text of each paragraph that `play --json` printed.
    pub fn texts(&self) -> Vec<String> {
        self.json().iter().filter_map(|event| event["text"].as_str().map(String::from)).collect()
    }
}
