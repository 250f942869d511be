//! What comes with a story besides its text. Nothing here is read until it is asked for.

use serde::Serialize;

use super::Story;
use super::layout::{MODERATOR, README, find_listed, has_any_extension, is_among};
use crate::lang::Unreadable;
use crate::source::{StoryPath, decode, limits};

/// What only the leader of a group's reading should see.
#[derive(Debug, Serialize)]
pub struct ModeratorNotes {
    pub text: String,
    /// Maps, handouts and the like.
    pub files: Vec<StoryPath>,
}

impl Story {
    pub fn readme(&self) -> Result<Option<String>, Unreadable> {
        let path = StoryPath::new(README).and_then(|path| self.files.find(&path));
        path.ok().filter(|_| !self.is_loose_file()).map(|path| self.text(path)).transpose()
    }

    /// What lies beside such a file is no part of its story.
    fn is_loose_file(&self) -> bool {
        self.manifest.is_none() && self.root.is_some() && self.path != self.root
    }

    pub fn cover(&self) -> Option<StoryPath> {
        find_listed(&*self.files, self.manifest.as_ref()?.cover.as_ref()?).ok()
    }

    /// The manifest's instructions, given as a file or as the text itself. Without them, the
    /// text files under `moderator/`.
    pub fn moderator_notes(&self) -> Result<Option<ModeratorNotes>, Unreadable> {
        let moderator = self.manifest.as_ref().and_then(|manifest| manifest.moderator.as_ref());
        let find = |written: &str| find_listed(&*self.files, written).ok();
        let mut files = if self.is_loose_file() { Vec::new() } else { self.files.list() };
        files.retain(|file| is_among(file, &[MODERATOR]));
        files.extend(moderator.iter().flat_map(|it| &it.assets).filter_map(|it| find(&it.file)));
        files.sort();
        files.dedup();
        let is_text = |file: &StoryPath| has_any_extension(file, &["md", "txt", "rea"]);
        let texts = match moderator.and_then(|it| it.instructions.as_deref()) {
            Some(written) => match find(written) {
                Some(file) => {
                    files.retain(|other| *other != file);
                    if has_any_extension(&file, &["pdf", "doc", "docx", "odt"]) {
                        files.insert(0, file);
                        Vec::new()
                    } else {
                        vec![self.text(file)?]
                    }
                }
                None => vec![written.to_owned()],
            },
            None => {
                let texts = files.extract_if(.., |file| is_text(file));
                texts.map(|file| self.text(file)).collect::<Result<_, _>>()?
            }
        };
        let has_any = !texts.is_empty() || !files.is_empty();
        Ok(has_any.then(|| ModeratorNotes { text: texts.join("\n\n"), files }))
    }

    fn text(&self, path: StoryPath) -> Result<String, Unreadable> {
        let decoded = self.files.read(&path, limits::SOURCE_BYTES).and_then(decode);
        decoded.map(|(text, _)| text).map_err(|cause| Unreadable { path, cause })
    }
}
