//! A story's cover: how it is chosen, shown and copied into the project.

use std::fs::{self, File};
use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use egui::{Context, Image, Ui};

use crate::app::media::Picture;
use crate::app::theme::{self, desk};
use crate::app::work::Outcome;
use crate::source::{FileError, read_limited};
use crate::store::{Story, write_atomically};

const FOLDER: &str = "assets";
const LARGEST: usize = 64 << 20;

#[derive(Clone)]
pub struct Cover {
    /// As the manifest has it, or the name of the chosen file.
    pub name: String,
    picture: Option<Arc<Picture>>,
    /// The contents of a chosen file, which has yet to be copied.
    chosen: Option<Arc<[u8]>>,
}

impl Cover {
    pub fn of(story: &Story, ctx: &Context) -> Option<Self> {
        let name = story.manifest.as_ref()?.cover.clone()?;
        let file = story.cover().and_then(|path| story.files.open(&path).ok());
        let picture = file.and_then(|file| Picture::decode(ctx, file)).map(Arc::new);
        Some(Self { name, picture, chosen: None })
    }

    pub fn read(path: &Path, ctx: &Context) -> Outcome<Self> {
        let refusal =
            |cause: String| format!("cannot use {} as the cover: {cause}", path.display());
        let file = File::open(path).map_err(FileError::from);
        let bytes = file.and_then(|file| read_limited(file, LARGEST));
        let bytes: Arc<[u8]> = bytes.map_err(|cause| refusal(cause.to_string()))?.into();
        let picture = Picture::decode(ctx, Box::new(Cursor::new(bytes.clone())))
            .ok_or_else(|| refusal("it is not a PNG, JPEG, WebP or GIF picture".into()))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // A story's paths cannot hold these, and a hidden file is never published.
        let name = name.replace(|c: char| c.is_control() || "\\:".contains(c), "-");
        let name = name.trim_start_matches(['.', '~', ' ']).into();
        Ok(Self { name, picture: Some(picture.into()), chosen: Some(bytes) })
    }

    /// Copies a chosen file under `root`, beside any other of its name. Gives the manifest's path.
    pub fn settle_in(&self, root: &Path) -> Outcome<String> {
        let Some(bytes) = &self.chosen else { return Ok(self.name.clone()) };
        let folder = root.join(FOLDER);
        let name = copy(bytes, &folder, &self.name)
            .map_err(|cause| format!("cannot copy the cover to {}: {cause}", folder.display()))?;
        Ok(format!("{FOLDER}/{name}"))
    }

    pub fn ui(&self, ui: &mut Ui) {
        let Some(picture) = &self.picture else {
            ui.colored_label(theme::palette(ui.ctx()).warning, "Cannot be shown:");
            return;
        };
        let size = picture.size * (desk::COVER_THUMBNAIL / picture.size).min_elem();
        let image = Image::new((picture.frame_at(0.0).0, size));
        ui.add(image.corner_radius(theme::CORNER_RADIUS).alt_text("The cover"));
    }
}

/// Returns the name that the copy has.
fn copy(bytes: &[u8], folder: &Path, wanted: &str) -> io::Result<String> {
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
