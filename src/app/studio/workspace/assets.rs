//! Copies pictures and sounds into a project.

use std::path::Path;
use std::{fs, io};

use rea_store::write_atomically;

pub const FOLDER: &str = "assets";

/// A story's paths cannot hold some characters, and a hidden file is never published.
pub fn usable_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.replace(|c: char| c.is_control() || "\\:".contains(c), "-");
    name.trim_start_matches(['.', '~', ' ']).into()
}

/// Replaces no file. Returns the name that the copy has.
pub fn copy(bytes: &[u8], folder: &Path, wanted: &str) -> io::Result<String> {
    fs::create_dir_all(folder)?;
    let (stem, extension) = wanted.split_at(wanted.rfind('.').unwrap_or(wanted.len()));
    // Names that differ only in case would clash in a package.
    let names = fs::read_dir(folder)?.flatten().map(|entry| entry.file_name());
    let taken: Vec<_> = names.map(|name| name.to_string_lossy().to_lowercase()).collect();
    let (mut name, mut number) = (wanted.to_owned(), 1);
    while taken.contains(&name.to_lowercase()) {
        if fs::read(folder.join(&name)).is_ok_and(|theirs| theirs == bytes) {
            return Ok(name);
        }
        number += 1;
        name = format!("{stem}-{number}{extension}");
    }
    write_atomically(&folder.join(&name), bytes).map(|()| name)
}
