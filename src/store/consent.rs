//! Whether a reader lets a story make external calls. `docs/formats.md` describes the file.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::write_atomically;
use crate::program::{Details, Endpoint};
use crate::source::read_limited;

const FORMAT_VERSION: u32 = 1;
/// As large as a manifest may be.
const LARGEST: usize = 16 << 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Consent {
    format_version: u32,
    allowed: bool,
    /// What the reader was shown.
    addresses: Vec<Endpoint>,
}

impl Consent {
    pub fn new(details: &Details, allowed: bool) -> Self {
        let addresses = details.sound_endpoints().cloned().collect();
        Self { format_version: FORMAT_VERSION, allowed, addresses }
    }

    /// `key` is the story's.
    pub fn path(data_folder: &Path, key: &str) -> PathBuf {
        data_folder.join("calls").join(format!("{key}.json"))
    }

    /// A file that cannot be read is no answer, so the reader is asked again.
    pub fn read(path: &Path) -> Option<Self> {
        let bytes = read_limited(File::open(path).ok()?, LARGEST).ok()?;
        serde_json::from_slice(&bytes).ok().filter(|it: &Self| it.format_version == FORMAT_VERSION)
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        write_atomically(path, &serde_json::to_vec_pretty(self)?)
    }

    /// The reader's answer, if it was about the very addresses in `details`.
    pub fn answer_for(&self, details: &Details) -> Option<bool> {
        details.sound_endpoints().eq(&self.addresses).then_some(self.allowed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_format_holds_for_its_own_addresses_only() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/calls/version-1.json");
        let consent = Consent::read(path.as_ref()).unwrap();
        let answer = |param: &str| {
            let (alias, url) = ("sky".into(), "http://127.0.0.1/sky".into());
            let endpoints = [Endpoint { alias, url, params: vec![param.into()] }].into();
            consent.answer_for(&Details { endpoints, ..Details::default() })
        };
        assert_eq!([answer("q"), answer("name")], [Some(true), None]);
    }
}
