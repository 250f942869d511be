//! The secret by which this computer holds its seats in groups. `docs/formats.md` describes the file.

use std::io;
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
        let device = Device { secret: fresh };
        if create(data_folder, &path, &device).is_err() && kept().is_none() {
            _ = write_json(&FORMAT, &path, &device);
        }
        kept().unwrap_or(device.secret)
    })
}

/// Fails if there is a file at `path`, so that programs that start together agree on one secret.
fn create(folder: &Path, path: &Path, device: &Device) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    serde_json::to_writer_pretty(&mut draft, &FORMAT.labelled(device))?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_secret_is_kept_and_the_first_format_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path();
        let secrets = std::thread::scope(|threads| {
            let start = |it: &'static str| threads.spawn(move || device_secret(path, it.into()));
            ["a", "b", "c", "d"].map(start).map(|thread| thread.join().unwrap())
        });
        assert!(secrets.iter().all(|it| *it == device_secret(path, "e".into())), "{secrets:?}");
        let fixture = include_str!("../../../tests/fixtures/device/version-1.json");
        std::fs::write(folder.path().join("device.json"), fixture).unwrap();
        assert_eq!(device_secret(folder.path(), "c".into()), "0123456789abcdef".repeat(4));
    }
}
