//! What a story's page shows that the index does not hold.

use crate::app::markdown::{Block, MarkdownView, parse};
use crate::source::StoryPath;
use crate::store::library::Entry;
use crate::store::{Signature, Story};

/// A README is laid out whole, so a longer one is cut short.
const README_BYTES: usize = 32 * 1024;
const FACT_CHARACTERS: usize = 1000;

pub struct About {
    /// Each with its label.
    pub facts: Vec<(&'static str, String)>,
    pub readme: Vec<Block>,
    /// A file at the story's root, as the README is, from which its pictures are found.
    pub path: StoryPath,
    pub view: MarkdownView,
}

impl About {
    pub fn read(story: Story, entry: &Entry) -> Self {
        let manifest = story.manifest.as_deref().cloned().unwrap_or_default();
        let age = match manifest.age.map_or((None, None), |age| (age.min, age.max)) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("{min} and over"),
            (None, Some(max)) => format!("Up to {max}"),
            (None, None) => String::new(),
        };
        let series = entry.series.iter().flat_map(|it| {
            let season = it.season.map(|number| format!("season {number}"));
            [Some(it.name.clone()), season, it.entry.map(|number| format!("story {number}"))]
        });
        let signature = match story.signature() {
            Signature::Unsigned => "Unsigned".into(),
            Signature::Unverified => {
                "Unverified: it may have been changed since it was signed".into()
            }
            Signature::Verified { fingerprint } => format!("Signed with the key {fingerprint}"),
        };
        let calls: Vec<_> = story.details.sound_endpoints().map(ToString::to_string).collect();
        let facts = [
            ("Series", series.flatten().collect::<Vec<_>>().join(", ")),
            ("Genre", manifest.genre.unwrap_or_default()),
            ("Age", age),
            ("Content warnings", manifest.content_warnings.join(" · ")),
            ("May call", calls.join(" · ")),
            ("Version", story.details.version.to_string()),
            ("Signature", signature),
        ];
        // A value stays in one paragraph, or it could pass itself off as the signature.
        let tidy = |text: &str| {
            text.replace(char::is_control, " ").chars().take(FACT_CHARACTERS).collect()
        };
        let facts =
            facts.iter().filter(|it| !it.1.is_empty()).map(|(label, text)| (*label, tidy(text)));
        let mut text =
            story.readme().unwrap_or_else(|error| Some(error.to_string())).unwrap_or_default();
        if text.len() > README_BYTES {
            text.replace_range(text.floor_char_boundary(README_BYTES).., "…");
        }
        let path = StoryPath::untitled();
        Self {
            facts: facts.collect(),
            readme: parse(&text, &path, |_| false),
            path,
            view: MarkdownView::new(story.files),
        }
    }
}
