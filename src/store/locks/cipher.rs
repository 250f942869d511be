//! The encrypted form of a lock. `docs/formats.md` describes it.

use aes_gcm::Aes256Gcm;
use aes_gcm::aead::{Aead, KeyInit};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use ecow::EcoString;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::program::Lock;

const FORMAT_VERSION: u32 = 1;
const ROUNDS: u32 = 120_000;
/// More than this is not protection but a way to hang the reader's computer.
const MOST_ROUNDS: u32 = 5_000_000;
const IV_BYTES: usize = 12;

#[derive(Clone)]
pub struct Key([u8; 32]);

pub fn random<const N: usize>() -> Result<[u8; N], String> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes)
        .map_err(|error| format!("the system gives no random numbers: {error}"))?;
    Ok(bytes)
}

impl Key {
    pub fn random() -> Result<Self, String> {
        random().map(Self)
    }

    fn derive(folded_answer: &str, salt: &[u8], rounds: u32) -> Self {
        Self(pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(folded_answer.as_bytes(), salt, rounds))
    }

    /// A fresh IV, the ciphertext, and its tag.
    pub fn encrypt(&self, plain: &[u8]) -> Result<Vec<u8>, String> {
        let iv = random::<IV_BYTES>()?;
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
    pub fn new(key: &Key, folded_answers: &[EcoString], content: &[u8]) -> Result<Self, String> {
        let salt = random::<16>()?;
        let wrap = |answer: &EcoString| {
            Ok(BASE64.encode(Key::derive(answer, &salt, ROUNDS).encrypt(&key.0)?))
        };
        Ok(Self {
            format_version: FORMAT_VERSION,
            rounds: ROUNDS,
            salt: BASE64.encode(salt),
            keys: folded_answers.iter().map(wrap).collect::<Result<_, String>>()?,
            open_key: folded_answers.is_empty().then(|| BASE64.encode(key.0)),
            content: BASE64.encode(key.encrypt(content)?),
        })
    }

    /// The key and the content, if the answer is right or, without one, if none is needed.
    pub fn open(&self, folded_answer: Option<&str>) -> Option<(Key, Vec<u8>)> {
        if self.format_version > FORMAT_VERSION || self.rounds > MOST_ROUNDS {
            return None;
        }
        let key = match folded_answer {
            None => BASE64.decode(self.open_key.as_ref()?).ok()?,
            Some(answer) => {
                let outer = Key::derive(answer, &BASE64.decode(&self.salt).ok()?, self.rounds);
                self.keys
                    .iter()
                    .take(Lock::MOST_ANSWERS)
                    .find_map(|key| outer.decrypt(&BASE64.decode(key).ok()?))?
            }
        };
        let key = Key(key.try_into().ok()?);
        let content = key.decrypt(&BASE64.decode(&self.content).ok()?)?;
        Some((key, content))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::fold_answer;

    /// Made by `scripts/lock-vector.py`, with OpenSSL's PBKDF2 and AES-GCM.
    #[test]
    fn an_envelope_from_another_implementation_opens() {
        let envelope: Envelope =
            serde_json::from_str(include_str!("../../../tests/fixtures/locks/version-1.json"))
                .unwrap();
        let (_, content) = envelope.open(Some(&fold_answer("  STRASSE\u{301} "))).unwrap();
        assert_eq!(
            String::from_utf8(content).unwrap(),
            r#"{"text": "The gate swings.", "files": {}}"#
        );
        assert!(envelope.open(Some("road")).is_none() && envelope.open(None).is_none());
    }

    #[test]
    fn every_envelope_has_its_own_salt_and_iv() {
        let key = Key::random().unwrap();
        let [a, b] = [(); 2].map(|()| Envelope::new(&key, &[], b"same").unwrap());
        assert!(a.salt != b.salt && a.content[..16] != b.content[..16]);
        assert_eq!(a.open(None).unwrap().1, b"same");
    }
}
