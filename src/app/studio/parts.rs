//! Keeps the studio's story as its manifest describes it.

use rea_engine::story::Story;
use rea_store::reopen_story;

use super::document::Document;
use crate::app::work::Outcome;

pub struct Reread {
    pub story: Story,
    /// The new entry file, if reading now starts in a different one.
    pub first: Option<Document>,
    /// Why the story could not be taken from its first part.
    pub fault: Option<String>,
}

/// The story from its first part, if it was opened at another file that it uses.
pub fn whole_around(story: &Story) -> Option<Reread> {
    let whole = from_first_part(story).ok().filter(|whole| whole.first.is_some())?;
    let is_used = story.details.parts.contains(&story.entry)
        || whole.story.compile().is_ok_and(|program| program.file_id(&story.entry).is_some());
    is_used.then_some(whole)
}

/// Opens the story again. One that started at its first part starts at the new first part.
pub fn reread(before: &Story) -> Outcome<Reread> {
    let story = reopen_story(before).map_err(|error| error.to_string())?;
    let was_whole = before.details.parts.first() == Some(&before.entry);
    Ok(match from_first_part(&story) {
        Ok(whole) if was_whole || story.details.parts.contains(&story.entry) => whole,
        other => Reread { story, first: None, fault: other.err() },
    })
}

fn from_first_part(story: &Story) -> Outcome<Reread> {
    let whole = story.clone().whole().map_err(|error| error.to_string())?;
    let first = (whole.entry != story.entry).then(|| Document::read(&*whole.files, &whole.entry));
    let first =
        first.transpose().map_err(|cause| format!("cannot open {}: {cause}", whole.entry))?;
    Ok(Reread { story: whole, first, fault: None })
}

/// Whether the same text would give the same program in both.
pub fn are_alike(a: &Story, b: &Story) -> bool {
    (&a.entry, &a.manifest, &a.details.presets) == (&b.entry, &b.manifest, &b.details.presets)
        && (&a.details.parts, &a.details.plugins) == (&b.details.parts, &b.details.plugins)
        && a.details.assets == b.details.assets
}
