//! The pages of `docs/` that are meant for users.

use include_dir::{Dir, include_dir};
use rea_engine::source::{Files, StoryPath};

use crate::app::built_in::BuiltIn;
use crate::app::markdown::{Block, Kind, parse};

static DOCS: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs");
/// Pages come in the order in which this, or their folder's own README, links to them.
const FRONT_PAGE: &str = include_str!("../../../README.md");
const FOR_DEVELOPERS: [&str; 3] = ["architecture.md", "formats.md", "performance.md"];
const EXCERPT_WORDS: usize = 24;
const WORDS_BEFORE_MATCH: usize = 5;

pub struct Page {
    pub path: StoryPath,
    pub title: String,
    /// Whether it belongs under the first page of its folder.
    pub is_nested: bool,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ManualLocation {
    pub page: usize,
    pub block: usize,
}

/// A section that has all the words searched for.
pub struct Hit {
    pub place: ManualLocation,
    pub title: String,
    pub excerpt: String,
}

pub struct Manual {
    pub pages: Vec<Page>,
}

pub fn files() -> BuiltIn {
    BuiltIn(&DOCS)
}

fn text(path: &str) -> &'static str {
    DOCS.get_file(path).and_then(|file| file.contents_utf8()).unwrap_or_default()
}

fn rank(path: &StoryPath) -> (usize, Option<usize>) {
    let position = |text: &str, link: &str| text.find(&format!("({link})")).unwrap_or(usize::MAX);
    let first = path.as_str().split_once('/').map(|(folder, _)| format!("{folder}/README.md"));
    let outer =
        position(FRONT_PAGE, &format!("docs/{}", first.as_deref().unwrap_or(path.as_str())));
    let first = first.filter(|first| first != path.as_str());
    (outer, first.map(|first| position(text(&first), path.file_name())))
}

/// The file and the heading that `address` means, as seen from the file `from`.
fn split<'a>(address: &'a str, from: &StoryPath) -> Option<(StoryPath, &'a str)> {
    let (file, heading) = address.split_once('#').unwrap_or((address, ""));
    Some((if file.is_empty() { from.clone() } else { from.sibling(file).ok()? }, heading))
}

impl Manual {
    pub fn new() -> Self {
        let mut paths = files().list();
        paths.retain(|it| it.has_extension("md") && !FOR_DEVELOPERS.contains(&it.as_str()));
        paths.sort_by_cached_key(rank);
        let page = |path: &StoryPath| {
            let leads_somewhere =
                |it: &str| split(it, path).is_some_and(|it| paths.contains(&it.0));
            let blocks = parse(text(path.as_str()), path, leads_somewhere);
            let title = blocks.first().map_or(path.to_string(), |first| first.text().into());
            Page { path: path.clone(), title, is_nested: rank(path).1.is_some(), blocks }
        };
        Self { pages: paths.iter().map(page).collect() }
    }

    pub fn follow(&self, address: &str, from: &StoryPath) -> Option<ManualLocation> {
        let (path, heading) = split(address, from)?;
        let page = self.pages.iter().position(|page| page.path == path)?;
        let is_it =
            |it: &Block| matches!(&it.kind, Kind::Heading { anchor, .. } if anchor == heading);
        let block =
            if heading.is_empty() { 0 } else { self.pages[page].blocks.iter().position(is_it)? };
        Some(ManualLocation { page, block })
    }

    /// Sections with the words in their headings come first.
    pub fn search(&self, query: &str) -> Vec<Hit> {
        let words: Vec<_> = query.split_whitespace().map(str::to_lowercase).collect();
        let has_all = |text: &str| {
            let text = text.to_lowercase();
            words.iter().all(|word| text.contains(word))
        };
        let mut hits = Vec::new();
        for (index, page) in self.pages.iter().enumerate() {
            let mut block = 0;
            for section in page.blocks.chunk_by(|_, it| !matches!(it.kind, Kind::Heading { .. })) {
                let title = match block {
                    0 => page.title.clone(),
                    _ => format!("{} › {}", page.title, section[0].text()),
                };
                let body = section[1..].iter().map(Block::text).collect::<Vec<_>>().join(" ");
                if has_all(&format!("{} {body}", section[0].text())) {
                    let place = ManualLocation { page: index, block };
                    let excerpt = excerpt(&body, &words);
                    hits.push((!has_all(&section[0].text()), Hit { place, title, excerpt }));
                }
                block += section.len();
            }
        }
        hits.sort_by_key(|(is_in_body, _)| *is_in_body);
        hits.into_iter().map(|(_, hit)| hit).collect()
    }
}

fn excerpt(body: &str, wanted: &[String]) -> String {
    let words: Vec<_> = body.split_whitespace().collect();
    let is_match = |word: &&str| wanted.iter().any(|it| word.to_lowercase().contains(it));
    let start = words.iter().position(is_match).unwrap_or(0).saturating_sub(WORDS_BEFORE_MATCH);
    let shown = words[start..words.len().min(start + EXCERPT_WORDS)].join(" ");
    if start == 0 { shown } else { format!("… {shown}") }
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Parser, Tag};

    use super::*;

    #[test]
    fn every_link_and_picture_of_the_manual_leads_somewhere() {
        let manual = Manual::new();
        for Page { path, .. } in &manual.pages {
            for event in Parser::new(text(path.as_str())) {
                let is_sound = match &event {
                    Event::Start(Tag::Image { dest_url, .. }) => {
                        files().resolve(dest_url, path).is_ok()
                    }
                    Event::Start(Tag::Link { dest_url, .. }) if !dest_url.contains("://") => {
                        FOR_DEVELOPERS.iter().any(|page| dest_url.contains(page))
                            || manual.follow(dest_url, path).is_some()
                    }
                    _ => true,
                };
                assert!(is_sound, "{path}: {event:?}");
            }
        }
    }

    #[test]
    fn pages_come_in_the_order_of_their_contents_lists() {
        let pages = Manual::new().pages;
        let paths: Vec<_> = pages.iter().map(|page| page.path.as_str()).collect();
        assert_eq!(paths[0], "first-story.md");
        let language = ["language/README.md", "language/prose.md", "language/flow.md"];
        assert!(paths.windows(3).any(|it| it == language) && !paths.contains(&"formats.md"));
    }
}
