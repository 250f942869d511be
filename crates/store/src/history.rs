//! Earlier saves of a source file, kept in the user's data folder.

use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{fs, io};

use xxhash_rust::xxh3::xxh3_128;

use crate::write_atomically;

const MOST_VERSIONS: usize = 50;
const MOST_BYTES: u64 = 64 << 20;

pub struct History {
    file: PathBuf,
    folder: PathBuf,
}

#[derive(Clone)]
pub struct PastSave {
    number: u64,
    /// In seconds since 1970.
    pub saved_at: i64,
    /// A plain copy of the file.
    pub copy: PathBuf,
}

impl History {
    pub fn of(file: &Path, data_folder: &Path) -> Self {
        let name = format!("{:032x}", xxh3_128(file.as_os_str().as_encoded_bytes()));
        Self { file: file.to_owned(), folder: data_folder.join("history").join(name) }
    }

    /// Newest first.
    pub fn list(&self) -> Vec<PastSave> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let parse = |entry: fs::DirEntry| {
            let name = entry.file_name();
            let (number, time) = name.to_str()?.strip_suffix(".txt")?.split_once('-')?;
            let (number, saved_at) = (number.parse().ok()?, time.parse().ok()?);
            Some(PastSave { number, saved_at, copy: entry.path() })
        };
        let mut saves: Vec<_> = entries.filter_map(parse).collect();
        saves.sort_by_key(|save| std::cmp::Reverse(save.number));
        saves
    }

    /// Keeps `bytes`, which the file holds now, and drops the oldest copies to make room.
    pub fn keep(&self, bytes: &[u8]) -> io::Result<()> {
        let earlier = self.list();
        if earlier.first().is_some_and(|last| fs::read(&last.copy).is_ok_and(|it| it == bytes)) {
            return Ok(());
        }
        let number = earlier.first().map_or(1, |last| last.number.saturating_add(1));
        let time = self.file.metadata()?.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default();
        fs::create_dir_all(&self.folder)?;
        write_atomically(&self.folder.join(format!("{number}-{}.txt", time.as_secs())), bytes)?;

        let mut size = bytes.len() as u64;
        for (newer, save) in (1..).zip(&earlier) {
            size += save.copy.metadata()?.len();
            if newer >= MOST_VERSIONS || size > MOST_BYTES {
                fs::remove_file(&save.copy)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_different_saves_are_kept() {
        let data = tempfile::tempdir().unwrap();
        let file = data.path().join("tale.rea");
        fs::write(&file, "").unwrap();
        let history = History::of(&file, data.path());
        (0..104).for_each(|save| history.keep(&[save / 2]).unwrap());
        let kept = history.list().into_iter().map(|save| fs::read(save.copy).unwrap()[0]);
        assert!(kept.eq((2..52).rev()));
    }
}
