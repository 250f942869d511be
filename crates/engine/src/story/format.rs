//! The one reader of JSON files that give their `format_version` at their top.

use ecow::EcoString;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::json_tree::Tree;
use crate::source::limits;

/// An array with names takes four levels of JSON for each of its own.
const DEEPEST_JSON: usize = 4 * limits::NESTING + 64;

pub struct Format {
    /// The value of `format`, in the formats that have that key.
    pub name: Option<&'static str>,
    /// The version that is written. It and all earlier ones can be read.
    pub version: u32,
    /// Completes "it is not …".
    pub in_words: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormatFault {
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it is not {0}")]
    OtherKind(&'static str),
    #[error("it was saved by a newer Rea Studio (format {0}); update the program to open it")]
    TooNew(u32),
}

#[derive(Serialize, Deserialize)]
struct Label {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<EcoString>,
    format_version: Option<u32>,
}

impl Format {
    /// Looks at the label first, since a newer version may differ in all the rest.
    pub fn parse<T: DeserializeOwned>(&self, json: &[u8]) -> Result<T, FormatFault> {
        self.version_of(json)?;
        from_deep_json(without_mark(json))
    }

    /// Fails unless it is of this format, and of a version that can be read.
    pub fn version_of(&self, json: &[u8]) -> Result<u32, FormatFault> {
        let Label { format, format_version } = from_deep_json(without_mark(json))?;
        match format_version {
            _ if self.name.is_some() && format.as_deref() != self.name => {
                Err(FormatFault::OtherKind(self.in_words))
            }
            None => Err(FormatFault::Damaged("missing field `format_version`".into())),
            Some(version) if version > self.version => Err(FormatFault::TooNew(version)),
            Some(version) => Ok(version),
        }
    }

    /// The label, followed by the fields of `body`.
    pub fn labelled(&self, body: impl Serialize) -> impl Serialize {
        #[derive(Serialize)]
        struct Labelled<T> {
            #[serde(flatten)]
            label: Label,
            #[serde(flatten)]
            body: T,
        }
        let label = Label { format: self.name.map(Into::into), format_version: Some(self.version) };
        Labelled { label, body }
    }
}

fn without_mark(json: &[u8]) -> &[u8] {
    json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json)
}

/// serde_json's own limit on depth is lower than ours on nested arrays.
pub fn from_deep_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, FormatFault> {
    if depth(json) > DEEPEST_JSON {
        return Err(FormatFault::Damaged("it is nested too deeply".into()));
    }
    let parsed = match cfg!(target_family = "wasm") {
        true => parse(json).and_then(|tree: Tree| T::deserialize(&tree)),
        false => parse(json),
    };
    parsed.map_err(|error| FormatFault::Damaged(error.to_string()))
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> serde_json::Result<T> {
    let mut parser = serde_json::Deserializer::from_slice(json);
    parser.disable_recursion_limit();
    T::deserialize(&mut parser).and_then(|value| parser.end().map(|()| value))
}

fn depth(json: &[u8]) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    let mut in_string = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}
