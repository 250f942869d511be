//! The files beside a story's text that hold its names: translations and recorded routes.

use std::ops::Range;

use rea_engine::lang::{is_name_part, translation_files};
use rea_engine::program::{Anchor, Language, Program, slug};
use rea_engine::source::{Slice, StoryPath, decode, limits};
use rea_engine::story::Story;

use super::occurrences;
use crate::editing::{Edits, Replacement};

/// Follows a variable, a character or a function into every translation.
pub fn in_translations(
    program: &Program,
    story: &Story,
    old: &str,
    new: &str,
) -> Result<Edits, String> {
    if !program.traits().has_translations {
        return Ok(Edits::new());
    }
    let listing = story.files.list();
    let paths = program.files.iter().flat_map(|file| translation_files(&file.path, &listing));
    changed(story, paths.map(|(path, _)| path), |text| {
        let places = occurrences(text, old).filter(|place| is_in_code(text, place));
        places.map(|place| (place, new.into())).collect()
    })
}

/// Whether a name stands after `$`, or inside `${…}` and is neither a field nor in quotes.
fn is_in_code(text: &str, name: &Range<usize>) -> bool {
    let line = text.slice(..name.start).rsplit('\n').next().unwrap_or_default();
    if let Some(before) = line.strip_suffix('$') {
        return !before.ends_with('\\');
    }
    line.rsplit_once("${").is_some_and(|(before, code)| {
        // A sheet doubles each quotation mark.
        let quotes = code.split(|c| c != '"').filter(|marks| !marks.is_empty()).count();
        !before.ends_with('\\') && !code.contains('}') && !code.ends_with('.') && quotes % 2 == 0
    })
}

/// Follows a scene into the routes that start at it or show its heading.
pub fn in_routes(
    program: &Program,
    story: &Story,
    anchor: &Anchor,
    [old, new]: [&str; 2],
) -> Result<Edits, String> {
    let listing = story.files.list();
    let paths =
        listing.iter().filter(|it| it.as_str().starts_with("routes/") && it.has_extension("route"));
    let name = match program.language() {
        Language::Rea => slug(new).to_string(),
        Language::Loreline => anchor.name.trim_end_matches(is_name_part).to_owned() + new,
    };
    // A route does not say which of two alike headings it shows.
    let is_only = program.anchors.iter().filter(|it| it.name == anchor.name).count() == 1;
    let level = anchor.level.filter(|_| program.traits().has_headings).map(usize::from);
    let mut lines = vec![[format!("start: {}", anchor.name), format!("start: {name}")]];
    lines.extend(
        level.map(|level| [old, new].map(|title| format!("  {} {title}", "#".repeat(level)))),
    );
    changed(story, paths.filter(|_| is_only), |text| {
        let mut stories = text.lines().filter_map(|line| line.strip_prefix("story:"));
        if stories.any(|named| program.files.iter().all(|it| it.path.as_str() != named.trim())) {
            return Vec::new();
        }
        let mut start = 0;
        let replacement = |line: &str| {
            let at = start;
            start += line.len();
            let [old, new] = lines.iter().find(|[old, _]| old == line.trim_end())?;
            Some((at..at + old.len(), new.clone()))
        };
        text.split_inclusive('\n').filter_map(replacement).collect()
    })
}

fn changed<'a>(
    story: &Story,
    paths: impl Iterator<Item = &'a StoryPath>,
    replacements: impl Fn(&str) -> Vec<Replacement>,
) -> Result<Edits, String> {
    let mut edits = Edits::new();
    for path in paths {
        let read = story.files.read(path, limits::SOURCE_BYTES).and_then(decode);
        let (text, _) = read.map_err(|cause| format!("cannot read {path}: {cause}"))?;
        let own = replacements(&text);
        if !own.is_empty() && edits.iter().all(|(other, _)| other != path) {
            edits.push((path.clone(), own));
        }
    }
    Ok(edits)
}
