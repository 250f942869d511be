//! Whether a reader lets a story make external calls. `docs/formats.md` describes the file.

use std::io;
use std::path::{Path, PathBuf};

use rea_engine::program::{Details, Endpoint};
use rea_engine::story::Format;
use serde::{Deserialize, Serialize};

use crate::json::{read_json, write_json};

const FORMAT: Format = Format { name: None, version: 1, in_words: "an answer about calls" };

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Consent {
    allowed: bool,
    /// What the reader was shown.
    addresses: Vec<Endpoint>,
}

impl Consent {
    pub fn new(details: &Details, allowed: bool) -> Self {
        let addresses = details.valid_endpoints().cloned().collect();
        Self { allowed, addresses }
    }

    /// `key` is the story's.
    pub fn path(data_folder: &Path, key: &str) -> PathBuf {
        data_folder.join("calls").join(format!("{key}.json"))
    }

    /// `None` if the reader has not been asked yet.
    pub fn read(path: &Path) -> Result<Option<Self>, String> {
        read_json(&FORMAT, path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        write_json(&FORMAT, path, self)
    }

    /// The reader's answer, if it was about the very addresses in `details`.
    pub fn answer_for(&self, details: &Details) -> Option<bool> {
        details.valid_endpoints().eq(&self.addresses).then_some(self.allowed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_format_holds_for_its_own_addresses_only() {
        let path =
            concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/calls/version-1.json");
        let consent = Consent::read(path.as_ref()).unwrap().unwrap();
        let answer = |param: &str| {
            let (alias, url) = ("sky".into(), "http://127.0.0.1/sky".into());
            let endpoints = [Endpoint { alias, url, params: vec![param.into()] }].into();
            consent.answer_for(&Details { endpoints, ..Details::default() })
        };
        assert_eq!([answer("q"), answer("name")], [Some(true), None]);
    }
}
