//! Opening, refusing, publishing and unpacking `.reast` packages.

mod opening;
mod packing;

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::sandbox::Sandbox;

type Entries = Vec<(String, Vec<u8>)>;

// Where fields lie in an entry of a ZIP directory.
const FLAGS: usize = 8;
const METHOD: usize = 10;
const CRC: usize = 16;
const SIZE: usize = 24;
const NAME: usize = 46;

fn entries(files: &[(&str, &str)]) -> Entries {
    files
        .iter()
        .map(|(name, text)| (name.to_string(), crate::sandbox::contents(name, text).to_vec()))
        .collect()
}

/// Media is stored, and an entry that starts with `link:` becomes a symbolic link.
fn zip(entries: &Entries) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        let mut options = SimpleFileOptions::default();
        if let Some(target) = bytes.strip_prefix(b"link:") {
            zip.add_symlink(name, str::from_utf8(target).unwrap(), options).unwrap();
            continue;
        }
        if name.ends_with(".png") {
            options = options.compression_method(CompressionMethod::STORE);
        }
        zip.start_file(name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn zip_of(files: &[(&str, &str)]) -> Vec<u8> {
    zip(&entries(files))
}

/// Overwrites a field in the directory's entry for `name`.
fn patched(mut zip: Vec<u8>, name: &str, field: usize, bytes: &[u8]) -> Vec<u8> {
    let name_at = zip.windows(name.len()).rposition(|it| it == name.as_bytes()).unwrap();
    zip[name_at - NAME + field..][..bytes.len()].copy_from_slice(bytes);
    zip
}

fn holding(package: &[u8]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.reast", package);
    sandbox
}

fn hash(bytes: impl AsRef<[u8]>) -> String {
    format!("sha256-{}", hex::encode(Sha256::digest(bytes)))
}

impl Sandbox {
    #[track_caller]
    fn succeeds(&self, arguments: &str) -> String {
        let outcome = self.run(arguments, "");
        assert_eq!(outcome.code, Some(0), "{arguments}: {}{}", outcome.out, outcome.err);
        outcome.out
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let outcome = self.run(arguments, "");
        assert!(outcome.err.contains(cause), "{arguments}: wanted {cause:?} in {:?}", outcome.err);
        assert_eq!((outcome.code, &*outcome.out), (Some(2), ""), "{arguments}");
    }

    /// Reads these paragraphs, and finds every file that the story names.
    #[track_caller]
    fn reads(&self, story: &str, texts: &[&str]) {
        self.succeeds(&format!("check --strict {story}"));
        assert_eq!(self.run(&format!("play --json {story}"), "").texts(), texts, "{story}");
    }

    fn info(&self, story: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("info --json {story}"))).unwrap()
    }

    fn unzip(&self, name: &str) -> Entries {
        let mut zip = ZipArchive::new(File::open(self.path(name)).unwrap()).unwrap();
        let count = zip.len();
        let read = |index| {
            let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
            file.read_to_end(&mut bytes).unwrap();
            (file.name().unwrap().into_owned(), bytes)
        };
        (0..count).map(read).collect()
    }

    fn names_in(&self, package: &str) -> Vec<String> {
        self.unzip(package).into_iter().map(|(name, _)| name).collect()
    }
}
