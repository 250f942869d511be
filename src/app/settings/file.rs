//! The settings on disk. See `docs/formats.md`.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io, mem};

use jiff::Timestamp;
use rea_engine::story::{Format, FormatFault};
use rea_store::{JsonError, read_json, write_atomically};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Settings;
use crate::app::work::{Outcome, lock};

const NAME: &str = "settings.json";
const FORMAT: Format = Format { name: None, version: 1, in_words: "a file of settings" };

/// The state of the settings file when it was opened.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    NothingAmiss,
    /// The file is renamed, not overwritten, when a setting is first changed.
    Broken,
    /// A newer version wrote the file, so it is never written.
    Newer,
}

pub struct SettingsFile {
    path: PathBuf,
    found: Found,
    warning: Option<String>,
    /// The settings that the queued write will take, so that a stream of changes needs few writes.
    unwritten: Arc<Mutex<Option<Settings>>>,
}

impl SettingsFile {
    /// Changes nothing on disk. Whatever cannot be used gives way to its default.
    pub fn open(data_folder: &Path) -> (Self, Settings) {
        let path = data_folder.join(NAME);
        let (settings, found, warning) = match read(&path) {
            Ok((settings, refused)) if refused.is_empty() => (settings, Found::NothingAmiss, None),
            Ok((settings, refused)) => {
                let names = refused.join(", ");
                let warning = format!("cannot use the value of {names} in {}", path.display());
                (settings, Found::NothingAmiss, Some(warning + ", so the usual one applies"))
            }
            Err((found, cause)) => {
                let warning = format!("cannot use the settings in {}: {cause}", path.display());
                (Settings::default(), found, Some(warning))
            }
        };
        (Self { path, found, warning, unwritten: Arc::default() }, settings)
    }

    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    /// Returns the job that writes the file, or `None` if none is needed.
    pub fn save(
        &mut self,
        settings: Settings,
        now: Timestamp,
    ) -> Option<impl FnOnce() -> Outcome<()> + use<>> {
        if self.found == Found::Newer || lock(&self.unwritten).replace(settings).is_some() {
            return None;
        }
        let is_broken = mem::replace(&mut self.found, Found::NothingAmiss) == Found::Broken;
        let (path, unwritten) = (self.path.clone(), self.unwritten.clone());
        Some(move || {
            let settings = lock(&unwritten).take().unwrap_or(settings);
            let aside = format!("settings-kept-{}.json", now.strftime("%Y%m%d-%H%M%S"));
            write(&path, settings, is_broken.then(|| path.with_file_name(aside)))
                .map_err(|cause| format!("cannot write {}: {cause}", path.display()))
        })
    }
}

/// The settings, and the names of those whose values were refused.
fn read(path: &Path) -> Result<(Settings, Vec<String>), (Found, String)> {
    let fields: Map<String, Value> = match read_json(&FORMAT, path) {
        Ok(fields) => fields.unwrap_or_default(),
        Err(JsonError::Format(FormatFault::TooNew(_))) => {
            let cause = "a newer Rea Studio wrote them. What you change here will not be saved";
            return Err((Found::Newer, cause.into()));
        }
        Err(cause) => return Err((Found::Broken, cause.to_string())),
    };
    let parse = |fields| Settings::deserialize(Value::Object(fields)).ok();
    let (good, bad): (Map<_, _>, Map<_, _>) =
        fields.into_iter().partition(|field| parse(Map::from_iter([field.clone()])).is_some());
    Ok((parse(good).unwrap_or_default(), bad.into_iter().map(|(name, _)| name).collect()))
}

fn write(path: &Path, settings: Settings, aside: Option<PathBuf>) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    aside.filter(|_| path.exists()).map_or(Ok(()), |aside| fs::rename(path, aside))?;
    let text = serde_json::to_string_pretty(&FORMAT.labelled(settings))?;
    write_atomically(path, (text + "\n").as_bytes())
}

#[cfg(test)]
mod tests {
    use rea_engine::source::Slice;

    use super::super::values::*;
    use super::*;

    const FIXTURE: &str = include_str!("../../../tests/fixtures/settings/version-1.json");

    fn open(text: &str) -> (tempfile::TempDir, SettingsFile, Settings) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(NAME), text).unwrap();
        let (file, settings) = SettingsFile::open(folder.path());
        (folder, file, settings)
    }

    #[test]
    fn the_first_version_is_read_and_written() {
        let (_folder, mut file, settings) = open(FIXTURE);
        let expected = Settings {
            theme: Theme::HighContrast,
            text_size: TextSize::try_from(125).unwrap(),
            typeface: Typeface::Sans,
            line_spacing: Spacing::Wide,
            reduce_motion: true,
            narration: Narration::Everything,
            timers: Timers::Doubled,
            muted: true,
            volume: Volume(100),
            playtesting: true,
            writing_view: false,
            window: [1024, 600],
            maximized: true,
            paused_narration: None,
        };
        assert_eq!((settings, file.take_warning()), (expected, None));
        let write = file.save(Settings::default(), Timestamp::UNIX_EPOCH).unwrap();
        assert!(file.save(expected, Timestamp::UNIX_EPOCH).is_none());
        fs::remove_file(&file.path).unwrap();
        write().unwrap();
        assert_eq!(fs::read_to_string(&file.path).unwrap(), FIXTURE);
    }

    #[test]
    fn a_bad_value_affects_only_itself() {
        let (_folder, mut file, settings) =
            open(&FIXTURE.replace("125", "9000").replace("\"sans\"", "7"));
        let (text_size, typeface) = (TextSize::default(), Typeface::Serif);
        assert_eq!(settings, Settings { text_size, typeface, ..open(FIXTURE).2 });
        assert!(file.take_warning().unwrap().contains("text_size, typeface"));
    }

    #[test]
    fn a_broken_or_newer_file_gives_defaults_and_is_kept() {
        let aside = "settings-kept-19700101-000000.json";
        let newer = FIXTURE.replace(": 1,", ": 2,");
        for (text, kept_as) in [(FIXTURE.slice(..40), aside), ("[]", aside), (&newer, NAME)] {
            let (folder, mut file, settings) = open(text);
            assert_eq!(settings, Settings::default());
            assert!(file.take_warning().unwrap().contains(NAME));
            if let Some(job) = file.save(settings, Timestamp::UNIX_EPOCH) {
                job().unwrap();
            }
            assert_eq!(fs::read_to_string(folder.path().join(kept_as)).unwrap(), text);
        }
    }
}
