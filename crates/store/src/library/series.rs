//! Stories that follow one another, and the `shared.*` values that they hand on.

use std::io;
use std::path::{Path, PathBuf};

use rea_engine::program::{Name, Value};
use rea_engine::story::layout::fold;
use rea_engine::story::{Format, Story};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use xxhash_rust::xxh3::xxh3_64;

use super::entry::one_line;
use crate::json::{json_files, read_json, write_json};

const FORMAT: Format =
    Format { name: None, version: 1, in_words: "a story's values for its series" };
const NAME_CHARACTERS: usize = 200;

/// A story's place in a series.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    pub season: Option<u32>,
    pub entry: Option<u32>,
}

/// What one story leaves to those after it.
#[derive(Serialize, Deserialize)]
struct SeriesValues {
    series: Series,
    values: Vec<(Name, Value)>,
}

impl Series {
    pub fn of(story: &Story) -> Option<Self> {
        fn number(json: &Json) -> Option<u32> {
            match json {
                Json::String(text) => {
                    text.split(|c: char| !c.is_ascii_digit()).find_map(|it| it.parse().ok())
                }
                Json::Object(keys) => number(keys.get("number")?),
                other => other.as_u64()?.try_into().ok(),
            }
        }
        let manifest = story.manifest.as_ref()?;
        let series = &manifest.series;
        let name =
            [series, &series["name"], &series["title"]].into_iter().find_map(Json::as_str)?;
        let name = Some(one_line(name, NAME_CHARACTERS)).filter(|name| !name.is_empty())?;
        Some(Self { name, season: number(&manifest.season), entry: number(&manifest.entry) })
    }

    /// The same for every story of the series.
    pub fn identity(&self) -> String {
        fold(&self.name)
    }

    /// Stories without a number come last in their season.
    pub fn order(&self) -> (u32, u32) {
        (self.season.unwrap_or(1), self.entry.unwrap_or(u32::MAX))
    }

    fn folder(&self, data_folder: &Path) -> PathBuf {
        data_folder.join("series").join(format!("{:016x}", xxh3_64(self.identity().as_bytes())))
    }

    pub(super) fn values_path(&self, data_folder: &Path, key: &str) -> PathBuf {
        self.folder(data_folder).join(format!("{key}.json"))
    }

    /// Keeps the values of the story that has this place and `key`.
    pub fn write_values(
        &self,
        data: &Path,
        key: &str,
        values: Vec<(Name, Value)>,
    ) -> io::Result<()> {
        let contents = SeriesValues { series: self.clone(), values };
        write_json(&FORMAT, &self.values_path(data, key), contents)
    }

    /// The values of the earlier stories, in their order, so that later ones override earlier ones.
    /// A file that cannot be read costs only its own values, and `report` is told why.
    pub fn inheritance(
        &self,
        data_folder: &Path,
        mut report: impl FnMut(String),
    ) -> Vec<(Name, Value)> {
        let mut earlier: Vec<SeriesValues> = Vec::new();
        for path in json_files(&self.folder(data_folder)) {
            match read_json(&FORMAT, &path) {
                Ok(contents) => earlier.extend(contents),
                Err(cause) => report(format!(
                    "cannot read what an earlier story of this series left in {}: {cause}",
                    path.display()
                )),
            }
        }
        earlier.retain(|it| it.series.order() < self.order());
        earlier.sort_by_key(|it| it.series.order());
        earlier.into_iter().flat_map(|it| it.values).collect()
    }
}
