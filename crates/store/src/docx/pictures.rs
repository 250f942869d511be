//! The pictures of a gamebook, each once, in a format that every word processor shows.

use std::collections::HashMap;

use rea_analysis::gamebook::{Gamebook, Kind};
use rea_engine::program::{FileId, Program};
use rea_engine::source::Files;
use rea_media::DecodedPicture;

/// Enough for the width of the page at 250 dots an inch.
const LONGEST_SIDE: u32 = 1500;

pub struct Picture {
    pub jpeg: Vec<u8>,
    /// In the pixels of its own file.
    pub size: [f32; 2],
}

#[derive(Default)]
pub struct Pictures {
    pub all: Vec<Picture>,
    /// By the path as written. One that cannot be read is printed as its description.
    indices: HashMap<(String, FileId), Option<usize>>,
}

impl Pictures {
    pub fn of(
        book: &Gamebook,
        program: &Program,
        files: &dyn Files,
        fonts: &[&'static [u8]],
    ) -> Self {
        let mut pictures = Self::default();
        for paragraph in &book.paragraphs {
            let Kind::Picture(written, from) = &paragraph.kind else { continue };
            pictures.indices.entry((written.to_string(), *from)).or_insert_with(|| {
                let path = files.resolve(program.details.asset(written), &program.file(*from).path);
                let decoded =
                    DecodedPicture::new(files.open(&path.ok()?).ok()?, LONGEST_SIDE, fonts).ok()?;
                pictures.all.push(Picture { jpeg: decoded.printed().ok()?, size: decoded.size });
                Some(pictures.all.len() - 1)
            });
        }
        pictures
    }

    pub fn find(&self, written: &str, from: FileId) -> Option<usize> {
        *self.indices.get(&(written.into(), from))?
    }
}
