//! The secret by which this computer holds its seats in groups. `docs/formats.md` describes the file.

use std::path::Path;

use rea_engine::story::Format;
use serde::{Deserialize, Serialize};

use crate::json::{read_json, write_json};

const FORMAT: Format =
    Format { name: Some("rea-device"), version: 1, in_words: "a device's secret" };

#[derive(Serialize, Deserialize)]
struct Device {
    secret: String,
}

/// The one in the data folder, else `fresh`, which is then kept there.
pub fn device_secret(data_folder: &Path, fresh: String) -> String {
    let path = data_folder.join("device.json");
    let kept = || read_json::<Device>(&FORMAT, &path).ok().flatten().map(|it| it.secret);
    kept().unwrap_or_else(|| {
        // If it cannot be kept, the reader can still join, and the host can hand their seat over.
        _ = write_json(&FORMAT, &path, Device { secret: fresh.clone() });
        kept().unwrap_or(fresh)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_secret_is_kept_and_the_first_format_is_read() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(["a", "b"].map(|it| device_secret(folder.path(), it.into())), ["a", "a"]);
        let fixture = include_str!("../../../tests/fixtures/device/version-1.json");
        std::fs::write(folder.path().join("device.json"), fixture).unwrap();
        assert_eq!(device_secret(folder.path(), "c".into()), "0123456789abcdef".repeat(4));
    }
}
