//! What the studio reads of a story's folder, apart from the files that are open.

use rea_engine::story::Story;
use rea_store::MissingPart;

use crate::app::studio::document::Document;
use crate::app::work::Outcome;

pub struct OnDisk {
    pub story: Story,
    /// Its first file, unless that was open already.
    pub first: Option<Document>,
    pub missing: Option<MissingPart>,
}

impl OnDisk {
    /// `before` is the story as the studio has it now.
    pub fn of(story: Story, before: &Story) -> Outcome<Self> {
        let is_new = (&story.root, &story.entry) != (&before.root, &before.entry);
        let first = is_new.then(|| Document::read(&*story.files, &story.entry)).transpose();
        let first = first.map_err(|cause| format!("cannot open {}: {cause}", story.entry))?;
        Ok(Self { missing: MissingPart::of(&story), story, first })
    }
}

/// Whether the same text would give the same program in both.
pub fn are_alike(a: &Story, b: &Story) -> bool {
    (&a.entry, &a.manifest, &a.details.presets) == (&b.entry, &b.manifest, &b.details.presets)
        && (&a.details.parts, &a.details.plugins) == (&b.details.parts, &b.details.plugins)
        && a.details.assets == b.details.assets
}
