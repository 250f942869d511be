//! Spelling, with Hunspell's dictionaries.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use unicode_segmentation::UnicodeSegmentation;

use crate::source::Highlight;

const MOST_SUGGESTIONS: usize = 5;
/// Anything longer is no word, and finding suggestions for it would be slow.
const LONGEST_WORD: usize = 64;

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

/// The words of prose in `text`, which starts at the offset `start` of a file with `highlights`.
pub fn prose_words<'a>(
    text: &'a str,
    start: usize,
    highlights: &'a [(Range<usize>, Highlight)],
) -> impl Iterator<Item = (Range<usize>, &'a str)> {
    use Highlight::{Bold, BoldItalic, Heading, Italic};
    text.unicode_word_indices().filter_map(move |(index, word)| {
        // Underscores around a word are emphasis.
        let index = start + index + word.len() - word.trim_start_matches('_').len();
        let word = word.trim_matches('_');
        let range = index..index + word.len();
        let later = &highlights[highlights.partition_point(|(it, _)| it.end <= range.start)..];
        let mut over = later.iter().take_while(|(it, _)| it.start < range.end);
        let is_word = (1..=LONGEST_WORD).contains(&word.len())
            && !word.contains(|c: char| c.is_numeric() || matches!(c, '_' | '.' | ':'));
        (is_word && over.all(|(_, it)| matches!(it, Heading | Italic | Bold | BoldItalic)))
            .then_some((range, word))
    })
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

    #[test]
    fn markup_is_not_prose() {
        let highlights = [(14..20, Highlight::Variable), (22..26, Highlight::Italic)];
        let words = prose_words("The {gold} _isnt_ 2d6", 10, &highlights);
        assert_eq!(Vec::from_iter(words), [(10..13, "The"), (22..26, "isnt")]);
    }
}
