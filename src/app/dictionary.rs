//! Spelling, with Hunspell's dictionaries.

use std::fs;
use std::path::{Path, PathBuf};

const MOST_SUGGESTIONS: usize = 5;

pub struct Dictionary(spellbook::Dictionary);

impl Dictionary {
    /// Where systems keep dictionaries.
    pub fn system_folders() -> Vec<PathBuf> {
        let home = std::env::home_dir().unwrap_or_default();
        let own = [".local/share/hunspell", "Library/Spelling"].map(|it| home.join(it));
        let shared = [
            "/usr/share/hunspell",
            "/usr/share/myspell",
            "/usr/local/share/hunspell",
            "/Library/Spelling",
        ];
        own.into_iter().chain(shared.map(PathBuf::from)).collect()
    }

    /// The dictionary for a language such as `en-GB`, or else for another region of it.
    pub fn find(language: &str, folders: &[PathBuf]) -> Result<Self, String> {
        let wanted = language.replace('-', "_").to_lowercase();
        let base = wanted.split('_').next().unwrap_or_default();
        let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
        let ranked = entries.map(|entry| entry.path()).filter_map(|path| {
            let name = path.file_name()?.to_str()?.strip_suffix(".dic")?.to_lowercase();
            let (own, region) = name.split_once(['_', '-']).unwrap_or((&name, ""));
            let is_usual = region == base || name == "en_us";
            (own == base).then(|| ((name != wanted, !is_usual), path))
        });
        let (_, path) = ranked.min_by_key(|(rank, _)| *rank).ok_or_else(|| {
            format!("spelling is not checked: no dictionary for “{language}” is installed")
        })?;
        Self::read(&path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    }

    fn read(path: &Path) -> Result<Self, String> {
        let read = |path: &Path| fs::read(path).map_err(|cause| cause.to_string());
        let (rules, words) = (read(&path.with_extension("aff"))?, read(path)?);
        let label = rules.split(|byte| *byte == b'\n').find_map(|it| it.strip_prefix(b"SET "));
        let encoding =
            label.and_then(encoding_rs::Encoding::for_label).unwrap_or(encoding_rs::UTF_8);
        let dictionary =
            spellbook::Dictionary::new(&encoding.decode(&rules).0, &encoding.decode(&words).0);
        dictionary.map(Self).map_err(|cause| cause.to_string())
    }

    pub fn knows(&self, word: &str) -> bool {
        self.0.check(word) || self.0.check(&word.replace('’', "'"))
    }

    pub fn suggestions(&self, word: &str) -> Vec<String> {
        let mut found = Vec::new();
        self.0.suggest(word, &mut found);
        found.truncate(MOST_SUGGESTIONS);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dictionary_is_found_by_language_and_read_in_its_own_encoding() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("fr_FR.aff"), "SET ISO8859-1\n").unwrap();
        fs::write(folder.path().join("fr_FR.dic"), b"1\ncaf\xe9\n").unwrap();
        let folders = [folder.path().to_owned()];
        let french = Dictionary::find("fr-CA", &folders).unwrap();
        assert!(french.knows("Café") && !french.knows("cafe"));
        assert!(Dictionary::find("sk", &folders).err().unwrap().contains("no dictionary for “sk”"));
    }
}
