//! The encrypted form of a lock. `docs/formats.md` describes it.

use aes_gcm::Aes256Gcm;
use aes_gcm::aead::{Aead, KeyInit};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use ecow::EcoString;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use super::UnlockError;
use crate::program::Lock;
use crate::story::format::{Format, FormatFault};

pub const FORMAT: Format = Format { name: None, version: 1, in_words: "a sealed lock" };
const ROUNDS: u32 = 120_000;
/// A limit, so that a hostile package cannot hang the reader's computer.
const MOST_ROUNDS: u32 = 5_000_000;
const IV_BYTES: usize = 12;
/// An IV, a key and a tag.
const WRAPPED_KEY_BYTES: usize = IV_BYTES + 32 + 16;

#[derive(Clone)]
pub struct Key([u8; 32]);

/// Fills a buffer with random bytes that are fit for keys.
pub type Entropy = fn(&mut [u8]) -> Result<(), String>;

pub fn random<const N: usize>(entropy: Entropy) -> Result<[u8; N], String> {
    let mut bytes = [0; N];
    entropy(&mut bytes).map(|()| bytes)
}

impl Key {
    pub fn random(entropy: Entropy) -> Result<Self, String> {
        random(entropy).map(Self)
    }

    fn derive(folded_answer: &str, salt: &[u8], rounds: u32) -> Self {
        Self(pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(folded_answer.as_bytes(), salt, rounds))
    }

    /// A fresh IV, the ciphertext, and its tag.
    pub fn encrypt(&self, plain: &[u8], entropy: Entropy) -> Result<Vec<u8>, String> {
        let iv = random::<IV_BYTES>(entropy)?;
        let encrypted = Aes256Gcm::new(&self.0.into()).encrypt(&iv.into(), plain);
        Ok([&iv[..], &encrypted.map_err(|_| "a locked file is too large to encrypt")?].concat())
    }

    pub fn decrypt(&self, sealed: &[u8]) -> Option<Vec<u8>> {
        let (iv, encrypted) = sealed.split_first_chunk::<IV_BYTES>()?;
        Aes256Gcm::new(&self.0.into()).decrypt(&(*iv).into(), encrypted).ok()
    }
}

/// The body is encrypted once, with a random key, and that key once for each answer.
#[derive(Serialize, Deserialize)]
pub struct Envelope {
    format_version: u32,
    rounds: u32,
    salt: String,
    keys: Vec<String>,
    /// The key as it is, for a lock that has no answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    open_key: Option<String>,
    content: String,
}

impl Envelope {
    pub fn new(
        key: &Key,
        folded_answers: &[EcoString],
        content: &[u8],
        entropy: Entropy,
    ) -> Result<Self, String> {
        let salt = random::<16>(entropy)?;
        let wrap = |answer: &EcoString| {
            Ok(BASE64.encode(Key::derive(answer, &salt, ROUNDS).encrypt(&key.0, entropy)?))
        };
        Ok(Self {
            format_version: FORMAT.version,
            rounds: ROUNDS,
            salt: BASE64.encode(salt),
            keys: folded_answers.iter().map(wrap).collect::<Result<_, String>>()?,
            open_key: folded_answers.is_empty().then(|| BASE64.encode(key.0)),
            content: BASE64.encode(key.encrypt(content, entropy)?),
        })
    }

    /// The key and the content, if the answer is right or, without one, if none is needed.
    pub fn open(&self, folded_answer: Option<&str>) -> Result<(Key, Vec<u8>), UnlockError> {
        let damaged = |what: &str| FormatFault::Damaged(what.into());
        let decode = |text: &String| BASE64.decode(text).map_err(|it| damaged(&it.to_string()));
        if self.rounds > MOST_ROUNDS {
            return Err(damaged("it asks for too many rounds").into());
        }
        let key = match folded_answer {
            None => self.open_key.as_ref().map(decode).transpose()?,
            Some(answer) => {
                let keys = self.keys.iter().take(Lock::MOST_ANSWERS).map(decode);
                let keys: Vec<_> = keys.collect::<Result<_, _>>()?;
                if keys.is_empty() || keys.iter().any(|key| key.len() != WRAPPED_KEY_BYTES) {
                    return Err(damaged("a key is missing or cut short").into());
                }
                let outer = Key::derive(answer, &decode(&self.salt)?, self.rounds);
                keys.iter().find_map(|key| outer.decrypt(key))
            }
        };
        let key = key.ok_or(UnlockError::WrongAnswer)?.try_into().map(Key);
        let key = key.map_err(|_| damaged("its key is cut short"))?;
        let content = key.decrypt(&decode(&self.content)?);
        Ok((key, content.ok_or_else(|| damaged("its text has been changed"))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::fold_answer;
    use crate::source::Slice;

    /// Made by `scripts/lock-vector.py`, with OpenSSL's PBKDF2 and AES-GCM.
    #[test]
    fn an_envelope_from_another_implementation_opens() {
        let json = include_str!("../../../../../tests/fixtures/locks/version-1.json");
        let envelope: Envelope = serde_json::from_str(json).unwrap();
        let (_, content) = envelope.open(Some(&fold_answer("  STRASSE\u{301} "))).unwrap();
        let content = String::from_utf8(content).unwrap();
        assert_eq!(content, r#"{"text": "The gate swings.", "files": {}}"#);
        assert!(envelope.open(Some("road")).is_err() && envelope.open(None).is_err());
    }

    #[test]
    fn every_envelope_has_its_own_salt_and_iv() {
        let entropy: Entropy = |bytes| getrandom::fill(bytes).map_err(|it| it.to_string());
        let key = Key::random(entropy).unwrap();
        let [a, b] = [(); 2].map(|()| Envelope::new(&key, &[], b"same", entropy).unwrap());
        assert!(a.salt != b.salt && a.content.slice(..16) != b.content.slice(..16));
        assert_eq!(a.open(None).unwrap().1, b"same");
    }
}
