//! A story's cover: how it is chosen, shown and copied into the project.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use egui::{Context, Ui};
use rea_engine::story::Story;

use crate::app::media::Picture;
use crate::app::studio::workspace::assets::{FOLDER, copy, usable_name};
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::Outcome;

const LARGEST: usize = 64 << 20;

#[derive(Clone)]
pub struct Cover {
    /// The cover's path in the manifest, or the name of a newly chosen file.
    pub name: String,
    picture: Option<Arc<Picture>>,
    /// The contents of a chosen file, which has yet to be copied.
    chosen: Option<Arc<[u8]>>,
}

impl Cover {
    pub fn of(story: &Story, ctx: &Context) -> Option<Self> {
        let name = story.manifest.as_ref()?.cover.clone()?;
        let file = story.cover().and_then(|path| story.files.open(&path).ok());
        let picture = file.and_then(|file| Picture::decode(ctx, file).ok()).map(Arc::new);
        Some(Self { name, picture, chosen: None })
    }

    pub fn read(path: &Path, ctx: &Context) -> Outcome<Self> {
        let refusal =
            |cause: String| format!("cannot use {} as the cover: {cause}", path.display());
        let bytes = rea_store::read_bytes(path, LARGEST);
        let bytes: Arc<[u8]> = bytes.map_err(|cause| refusal(cause.to_string()))?.into();
        let picture = Picture::decode(ctx, Box::new(Cursor::new(bytes.clone())))
            .map_err(|cause| refusal(cause.to_string()))?;
        let name = usable_name(path);
        Ok(Self { name, picture: Some(picture.into()), chosen: Some(bytes) })
    }

    /// Copies a newly chosen file under `root`, replacing none. Returns the manifest's path for it.
    pub fn copy_into(&self, root: &Path) -> Outcome<String> {
        let Some(bytes) = &self.chosen else { return Ok(self.name.clone()) };
        let folder = root.join(FOLDER);
        let name = copy(bytes, &folder, &self.name)
            .map_err(|cause| format!("cannot copy the cover to {}: {cause}", folder.display()))?;
        Ok(format!("{FOLDER}/{name}"))
    }

    pub fn ui(&self, ui: &mut Ui) {
        let Some(picture) = &self.picture else {
            return widgets::warning_label(ui, "Cannot be shown:");
        };
        let size = picture.size * (desk::COVER_THUMBNAIL / picture.size).min_elem();
        let image = picture.image(ui, 0.0, size);
        ui.add(image.corner_radius(theme::CORNER_RADIUS).alt_text("The cover"));
    }
}
