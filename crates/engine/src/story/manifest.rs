//! `manifest.json`: what a project or package says about its story.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value as Json};

use crate::program::Endpoint;
use crate::source::{FileError, Files, StoryPath, decode};

/// Room for the hashes of as many files as a package may hold.
const LARGEST: usize = 16 << 20;
/// The last major version of Rea that can be read.
const NEWEST_REA: u64 = 2;
/// The version that a story is taken to be written in, unless it names another.
pub const WRITTEN_REA: &str = "1.0";

/// Keys that mark a manifest as a story's, keys that many programs use, and keys that mark it as
/// that of a browser extension, a web application, a game's add-on or the like.
const OWN_KEYS: &str = "rea parts intro cover genre readers series season content_warnings \
    sensors solo_mode allowed_urls moderator relocated";
const SHARED_KEYS: &str = "id title author version language direction date description tags \
    license assets plugins entry age duration integrity";
const LATER_KEYS: &str = "domains context requires extensions locked preload build";
const FOREIGN_KEYS: &str = "manifest_version manifestVersion format_version start_url short_name \
    icons permissions dependencies compatibility minAppVersion";

/// Every key is optional. Those that are not known are kept, to be written back.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, expecting = "an object in braces")]
pub struct Manifest {
    #[serde(deserialize_with = "text")]
    pub id: Option<String>,
    /// The version of the language that the story is written in.
    #[serde(deserialize_with = "text")]
    pub rea: Option<String>,
    #[serde(deserialize_with = "text")]
    pub title: Option<String>,
    #[serde(deserialize_with = "list")]
    pub author: Vec<Author>,
    #[serde(deserialize_with = "text")]
    pub version: Option<String>,
    pub language: Option<String>,
    pub direction: Option<String>,
    #[serde(deserialize_with = "text")]
    pub date: Option<String>,
    pub description: Option<String>,
    pub intro: Option<String>,
    pub cover: Option<String>,
    pub genre: Option<String>,
    #[serde(deserialize_with = "list")]
    pub tags: Vec<String>,
    pub license: Option<String>,
    #[serde(deserialize_with = "list")]
    pub parts: Vec<Listed>,
    #[serde(deserialize_with = "list")]
    pub assets: Vec<Listed>,
    /// Files that are included before the story.
    #[serde(deserialize_with = "list")]
    pub plugins: Vec<Listed>,
    /// How many may read together. The format leaves its form open, as it does the next three.
    pub readers: Json,
    pub series: Json,
    pub season: Json,
    /// Its place in the series.
    pub entry: Json,
    pub age: Option<Age>,
    #[serde(deserialize_with = "list")]
    pub content_warnings: Vec<String>,
    /// In minutes.
    pub duration: Option<serde_json::Number>,
    #[serde(deserialize_with = "list")]
    pub sensors: Vec<String>,
    pub solo_mode: Option<String>,
    pub allowed_urls: Option<Vec<AllowedUrl>>,
    pub moderator: Option<Moderator>,
    /// For each path, `sha256-` and the hash of that file.
    pub integrity: Option<BTreeMap<String, String>>,
    /// Whether packing moved files away from the paths that the story's text gives.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub relocated: bool,
    /// Whether the story has a gate, though it may be sealed in a lock.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub gated: bool,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

/// The one key that is read first, since a newer version may change the form of the others.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object in braces")]
struct Version {
    #[serde(deserialize_with = "text")]
    rea: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Author {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

/// A file of the story, such as one of its parts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "an object with `min` and `max`")]
pub struct Age {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<u32>,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

/// An address that the story may call, by its alias alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "an object with `alias` and `url`")]
pub struct AllowedUrl {
    pub alias: String,
    pub url: String,
    /// The only query parameters that may be sent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub params: Option<Vec<String>>,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

/// What is shown only to whoever leads a group's reading.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, expecting = "an object with `instructions` and `assets`")]
pub struct Moderator {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instructions: Option<String>,
    #[serde(deserialize_with = "list", skip_serializing_if = "Vec::is_empty")]
    pub assets: Vec<Listed>,
    #[serde(flatten)]
    pub unknown: Map<String, Json>,
}

impl Manifest {
    pub const FILE: &str = "manifest.json";

    /// The keys that `listed` gives paths for.
    pub const PATH_LISTS: [&str; 3] = ["extensions", "locked", "preload"];
    /// The manifest of the older layout. Beside a `manifest.json`, it holds the presets.
    pub const OLDER_FILE: &str = "reast.json";

    /// The file that is the story's manifest, if it has one.
    pub fn locate(files: &dyn Files) -> Option<&'static str> {
        [Self::FILE, Self::OLDER_FILE].into_iter().find(|name| {
            let found = StoryPath::new(name).and_then(|path| files.probe(&path));
            found != Err(FileError::NotFound)
                && (*name == Self::FILE || !Self::holds_presets(files))
        })
    }

    /// Whether `reast.json` has keys, and none of those that would make it a manifest.
    pub(super) fn holds_presets(files: &dyn Files) -> bool {
        let keys =
            read_json(files, Self::OLDER_FILE).and_then(|it| parse_json::<Map<String, Json>>(&it));
        let is_described = |key: &String| {
            let mut known = OWN_KEYS.split_whitespace().chain(SHARED_KEYS.split_whitespace());
            known.any(|it| it == key)
        };
        keys.is_ok_and(|keys| !keys.is_empty() && !keys.keys().any(is_described))
    }

    /// The texts under a key of Rea's later edition. Such keys were once free for any use, so
    /// whatever else stands there is passed over.
    pub fn listed(&self, key: &str) -> Vec<&str> {
        let items = self.unknown.get(key).and_then(Json::as_array);
        items.into_iter().flatten().filter_map(Json::as_str).collect()
    }

    /// The paths under `PATH_LISTS`, among a manifest's `unknown` keys.
    pub fn later_paths(unknown: &mut Map<String, Json>) -> impl Iterator<Item = &mut String> {
        let lists = unknown.iter_mut().filter(|(key, _)| Self::PATH_LISTS.contains(&key.as_str()));
        let items = lists.filter_map(|(_, list)| list.as_array_mut()).flatten();
        items.filter_map(|item| if let Json::String(path) = item { Some(path) } else { None })
    }

    /// `None` if the story has no manifest.
    pub fn read(files: &dyn Files) -> Result<Option<Self>, FileError> {
        Self::locate(files).map(|name| Self::parse(&read_json(files, name)?)).transpose()
    }

    /// Whether the file that would be the manifest of `files` plainly is no story's.
    pub fn is_foreign(files: &dyn Files) -> bool {
        let Some((_, text)) = Self::source(files) else { return false };
        let json = serde_json::from_str::<Json>(&text);
        // Some programs allow comments, so a text that is not JSON is searched for its keys.
        let has = |key: &str| match &json {
            Ok(json) => json.get(key).is_some(),
            Err(_) => text.contains(&format!("\"{key}\"")),
        };
        let has_any = |keys: &str| keys.split_whitespace().any(has);
        let is_strange = |key: &&String| {
            let mut usual = SHARED_KEYS.split(' ').chain(LATER_KEYS.split(' '));
            !key.starts_with("x-") && !usual.any(|it| it == *key)
        };
        let says_other_things = match &json {
            Ok(Json::Object(keys)) => {
                !has("id") && keys.keys().filter(is_strange).count() > usize::from(has("title"))
            }
            other => other.is_ok(),
        };
        !has_any(OWN_KEYS) && (has_any(FOREIGN_KEYS) || says_other_things)
    }

    /// Its path and its text, for pointing at a place in it.
    pub fn source(files: &dyn Files) -> Option<(StoryPath, String)> {
        let name = Self::locate(files)?;
        Some((StoryPath::new(name).ok()?, read_json(files, name).and_then(decode).ok()?.0))
    }

    /// The error gives the line and the cause.
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        let Version { rea } = parse_json(bytes)?;
        let major = rea.and_then(|it| it.split('.').next()?.trim().parse().ok());
        match major.filter(|major: &u64| *major > NEWEST_REA) {
            Some(major) => Err(FileError::Other(format!(
                "the story is written in Rea {major}, and this program reads up to Rea {NEWEST_REA}"
            ))),
            None => parse_json(bytes),
        }
    }

    /// Leaves out the known keys that have no value.
    pub fn to_json(&self) -> serde_json::Result<String> {
        let mut keys: Map<String, Json> = serde_json::from_value(serde_json::to_value(self)?)?;
        keys.retain(|key, value| {
            let is_empty = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
            !is_empty || self.unknown.contains_key(key)
        });
        Ok(serde_json::to_string_pretty(&keys)? + "\n")
    }
}

pub fn read_json(files: &dyn Files, name: &str) -> Result<Vec<u8>, FileError> {
    files.read(&StoryPath::new(name)?, LARGEST)
}

/// Reads JSON in any encoding that a story may have.
pub fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, FileError> {
    serde_json::from_str(&decode(bytes.to_vec())?.0).map_err(|error| {
        let line = error.line();
        let column = error.column();
        let whole = error.to_string();
        let cause = whole.rsplit_once(" at line ").map_or(&*whole, |(cause, _)| cause);
        FileError::Other(format!("line {line}, column {column}: {cause}"))
    })
}

impl From<&AllowedUrl> for Endpoint {
    fn from(AllowedUrl { alias, url, params, .. }: &AllowedUrl) -> Self {
        let params = params.iter().flatten().map(Into::into).collect();
        Self { alias: alias.into(), url: url.into(), params }
    }
}

impl From<String> for Author {
    fn from(name: String) -> Self {
        Self { name, ..Self::default() }
    }
}

impl From<String> for Listed {
    fn from(file: String) -> Self {
        Self { file, ..Self::default() }
    }
}

/// Text whose quotes may have been left off, as in `"version": 1.2`.
fn text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    match Json::deserialize(deserializer)? {
        Json::Null => Ok(None),
        Json::String(text) => Ok(Some(text)),
        Json::Number(number) => Ok(Some(number.to_string())),
        _ => Err(serde::de::Error::custom("expected text in double quotes")),
    }
}

/// A list or its only item, where a string stands for an item's main key.
fn list<'de, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: DeserializeOwned + From<String>,
{
    let items = match Json::deserialize(deserializer)? {
        Json::Null => Vec::new(),
        Json::Array(items) => items,
        only => vec![only],
    };
    let item = |(index, item): (usize, Json)| match item {
        Json::String(text) => Ok(text.into()),
        other => serde_json::from_value(other).map_err(|cause| {
            serde::de::Error::custom(format!("in item {} of this list: {cause}", index + 1))
        }),
    };
    items.into_iter().enumerate().map(item).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_forms_are_read_and_unknown_keys_are_written_back() {
        let text = r#"{"author": "Ada", "version": 1.5, "tags": null, "x-shelf": [],
            "parts": ["a.rea", {"file": "b.rea", "name": "B", "mood": 1}], "age": {"min": 8}}"#;
        let manifest = Manifest::parse(format!("\u{feff}{text}").as_bytes()).unwrap();
        let written = manifest.to_json().unwrap();
        let wanted = serde_json::json!({
            "author": [{"name": "Ada"}], "version": "1.5", "x-shelf": [], "age": {"min": 8},
            "parts": [{"file": "a.rea"}, {"file": "b.rea", "name": "B", "mood": 1}],
        });
        assert_eq!(serde_json::from_str::<Json>(&written).unwrap(), wanted);
        assert_eq!(Manifest::parse(written.as_bytes()).unwrap(), manifest);
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(Manifest::parse(&Vec::into_boxed_slice(wide)).unwrap(), manifest);
    }

    #[test]
    fn the_manifests_of_other_programs_are_told_from_ours() {
        let is_foreign = |text| {
            Manifest::is_foreign(&*crate::testing::story_of(&[(Manifest::FILE, text)]).files)
        };
        for text in [
            r#"{"manifest_version": 3, "title": "Tabs", "version": "1.0"}"#,
            "{ // A comment.\n \"manifest_version\": 2 }",
            r#"{"name": "Shop", "description": "Buy"}"#,
            r#"{"main.js": {"file": "main-1.js"}}"#,
            r#"{"title": "Photos", "photos": [], "email": ""}"#,
            "[1]",
        ] {
            assert!(is_foreign(text), "{text}");
        }
        for text in ["{}", "{,", r#"{"title": "A", "x": 1}"#, r#"{"name": "A", "parts": []}"#] {
            assert!(!is_foreign(text), "{text}");
        }
    }

    #[test]
    fn errors_give_the_line_and_the_cause() {
        for (text, place, cause) in [
            ("{\n\"title\": \"A\"\n\"id\": 1}", "line 3,", "expected `,` or `}`"),
            ("{\n\"parts\": [{\"name\": \"A\"}]}", "line 2,", "missing field `file`"),
            ("{\n\n\"age\": 8}", "line 3,", "`min` and `max`"),
            ("[]", "line 1,", "an object in braces"),
            ("{\"age\": 8, \"rea\": \"3.0\"}", "the story", "Rea 3"),
        ] {
            let error = Manifest::parse(text.as_bytes()).unwrap_err().to_string();
            assert!(error.starts_with(place) && error.contains(cause), "{error}");
        }
    }
}
