//! A small hash of a text that also tells how alike two texts are. Saves hold these in place of
//! the story's words, so how they are made is part of the save format.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// More features would fill the bits. Those with the least hashes are kept, so that two editions
/// of a long text keep mostly the same ones.
const MOST_FEATURES: usize = 32;
const BITS: f32 = 128.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuzzyHash {
    /// Of all the words in order, whatever their case and punctuation. 0 if there are none.
    exact: u32,
    /// One bit for each feature.
    bits: [u64; 2],
    /// Like `exact`, without the words that may be names.
    nameless: Tag,
}

/// A value that plays no part in comparing or hashing what holds it.
#[derive(Clone, Copy, Debug, Default, Eq)]
struct Tag(u32);

impl PartialEq for Tag {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Ord for Tag {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl PartialOrd for Tag {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Tag {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl FuzzyHash {
    /// For prose: the features are its words.
    pub fn of_words(text: &str) -> Self {
        let words = word_hashes(text);
        Self { nameless: nameless(text, 0), ..Self::new(&words, words.clone()) }
    }

    /// For a label or a name, where one wrong letter should count for little.
    pub fn of_letters(text: &str) -> Self {
        let mut letters = vec![' '];
        for word in words(text) {
            letters.extend(word.chars().flat_map(char::to_lowercase).chain([' ']));
        }
        let mut words = word_hashes(text);
        if words.is_empty() {
            // It may be an arrow or an emoji.
            words.extend(text.split_whitespace().map(|sign| xxh3_64(sign.as_bytes())));
            return Self::new(&words, words.clone());
        }
        let triples = letters.windows(3).map(|triple| chain(triple.iter().map(|c| *c as u64)));
        // A label starts with a capital, and mostly with its verb.
        Self { nameless: nameless(text, 1), ..Self::new(&words, triples.collect()) }
    }

    /// For a scene: the features are its lines. Short ones, such as jumps, are found in every
    /// scene, and count only if it has no others.
    pub fn of_lines(text: &str) -> Self {
        let lines = Vec::from_iter(text.lines().map(word_hashes));
        let shortest = if lines.iter().any(|line| line.len() >= 3) { 3 } else { 1 };
        let telling = lines.iter().filter(|line| line.len() >= shortest);
        Self::new(&lines.concat(), telling.map(|line| chain(line.iter().copied())).collect())
    }

    fn new(words: &[u64], mut features: Vec<u64>) -> Self {
        features.sort_unstable();
        features.dedup();
        let mut bits = [0; 2];
        for feature in features.into_iter().take(MOST_FEATURES) {
            bits[(feature >> 6 & 1) as usize] |= 1 << (feature & 63);
        }
        let exact = digest(words);
        Self { exact, bits, nameless: Tag(exact) }
    }

    /// A digest of its words.
    pub(super) fn exact(self) -> u32 {
        self.exact
    }

    /// A digest of its words, less those that may be names.
    pub(super) fn nameless(self) -> u32 {
        self.nameless.0
    }

    pub fn is_empty(self) -> bool {
        self.exact == 0
    }

    /// Whether both have the same words, and some.
    pub fn is_same(self, other: Self) -> bool {
        self.exact == other.exact && !self.is_empty()
    }

    /// Whether they differ at most in capitalised words and in where they jump to, as they do once
    /// a character or a scene has been renamed.
    pub fn is_same_but_for_names(self, other: Self) -> bool {
        self.exact == other.exact || self.nameless.0 == other.nameless.0
    }

    pub fn has_only_names(self) -> bool {
        self.nameless.0 == 0
    }

    /// For two texts hashed by their letters: whether one wrong letter could be all the difference.
    pub(super) fn is_one_slip_from(self, other: Self) -> bool {
        /// So many triples of letters hold each letter.
        const CHANGED: u32 = 3;
        let shared = self.shared(other);
        shared > 0 && self.size().max(other.size()) - shared <= CHANGED
    }

    fn shared(self, other: Self) -> u32 {
        self.bits.iter().zip(other.bits).map(|(a, b)| (a & b).count_ones()).sum()
    }

    /// About how many features it has.
    pub fn size(self) -> u32 {
        self.bits.iter().map(|half| half.count_ones()).sum()
    }

    /// The share of their features that both have, from 0 to 1, less what chance would give.
    pub fn likeness(self, other: Self) -> f32 {
        if self.exact == other.exact {
            return 1.0;
        }
        let shared = self.shared(other);
        let [own, others] = [self, other].map(|it| it.size() as f32);
        let by_chance = own * others / BITS;
        let mean = (own + others) / 2.0;
        ((shared as f32 - by_chance) / (mean - by_chance).max(0.5)).clamp(0.0, 1.0)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn word_hashes(text: &str) -> Vec<u64> {
    let hash = |word: &str| match word.chars().any(char::is_uppercase) {
        true => xxh3_64(word.to_lowercase().as_bytes()),
        false => xxh3_64(word.as_bytes()),
    };
    words(text).map(hash).collect()
}

/// The first `kept` words are never taken for names.
fn nameless(text: &str, kept: usize) -> Tag {
    let pieces = text.split("->").enumerate();
    let words = pieces.flat_map(|(index, piece)| {
        let mut tokens = piece.split_whitespace();
        if index > 0 {
            tokens.next();
        }
        tokens.flat_map(words)
    });
    let common =
        words.enumerate().filter(|(at, word)| *at < kept || !word.starts_with(char::is_uppercase));
    Tag(digest(&Vec::from_iter(common.map(|(_, word)| xxh3_64(word.as_bytes())))))
}

fn digest(words: &[u64]) -> u32 {
    if words.is_empty() { 0 } else { chain(words.iter().copied()) as u32 | 1 }
}

pub(super) fn chain(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(0, |hash, part| xxh3_64_with_seed(&part.to_le_bytes(), hash))
}

impl Serialize for FuzzyHash {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_empty() {
            return serializer.serialize_str("");
        }
        let [low, high] = self.bits.map(u64::to_le_bytes);
        let mut bytes = [&self.exact.to_le_bytes()[..], &low, &high].concat();
        if self.nameless.0 != self.exact {
            bytes.extend(self.nameless.0.to_le_bytes());
        }
        serializer.serialize_str(&STANDARD_NO_PAD.encode(bytes))
    }
}

impl<'de> Deserialize<'de> for FuzzyHash {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = STANDARD_NO_PAD.decode(String::deserialize(deserializer)?);
        let bytes = bytes.map_err(D::Error::custom)?;
        let Some((exact, bits)) = bytes.split_first_chunk() else { return Ok(Self::default()) };
        let ([low, high], rest) = bits.as_chunks() else {
            return Err(D::Error::custom("a hash has the wrong length"));
        };
        Ok(Self {
            exact: u32::from_le_bytes(*exact),
            bits: [*low, *high].map(u64::from_le_bytes),
            nameless: Tag(u32::from_le_bytes(*rest.first_chunk().unwrap_or(exact))),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn likeness_is_close_to_the_true_share_of_words() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut errors = Vec::new();
        for _ in 0..500 {
            let old = BTreeSet::from_iter((0..rng.usize(8..30)).map(|_| rng.u32(..)));
            let kept = rng.f32();
            let revise = |word: &u32| if rng.f32() < kept { *word } else { rng.u32(..) };
            let new = BTreeSet::from_iter(old.iter().map(revise));
            let truth = old.intersection(&new).count() as f32 / old.len() as f32;
            let [old, new] = [old, new].map(|words| FuzzyHash::of_words(&format!("{words:?}")));
            errors.push((old.likeness(new) - truth).abs());
        }
        errors.sort_by(f32::total_cmp);
        assert!(errors[250] < 0.06 && errors[495] < 0.25, "{} {}", errors[250], errors[495]);
    }

    #[test]
    fn case_and_punctuation_do_not_count_but_signs_alone_do() {
        assert!(FuzzyHash::of_words("Buy *bread*?").is_same(FuzzyHash::of_words("buy bread")));
        assert!(!FuzzyHash::of_letters("[←]").is_same(FuzzyHash::of_letters("[→]")));
    }
}
