//! What a story's page shows that the index does not hold.

use rea_engine::source::StoryPath;
use rea_engine::story::Story;

use crate::app::facts::Facts;
use crate::app::markdown::{Block, MarkdownView, parse};

/// A README is laid out whole, so a longer one is cut short.
const README_BYTES: usize = 32 * 1024;

pub struct About {
    pub facts: Facts,
    pub readme: Vec<Block>,
    /// A path at the story's root, against which the README's pictures are resolved.
    pub path: StoryPath,
    pub view: MarkdownView,
}

impl About {
    pub fn read(story: Story) -> Self {
        let facts = Facts::of(&story);
        let mut text =
            story.readme().unwrap_or_else(|error| Some(error.to_string())).unwrap_or_default();
        if text.len() > README_BYTES {
            text.replace_range(text.floor_char_boundary(README_BYTES).., "…");
        }
        let path = StoryPath::untitled();
        let readme = parse(&text, &path, |_| false);
        Self { facts, readme, path, view: MarkdownView::new(story.files) }
    }
}
