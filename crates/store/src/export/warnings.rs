//! What will not work in a page, or where it is to be put.

use rea_engine::program::{Command, Op, Program};
use rea_engine::source::StoryPath;
use rea_engine::story::Story;
use rea_engine::story::layout::{MODERATOR, has_any_extension, is_among};

use super::WebFormat;
use crate::library::Series;
use crate::publish::{in_units, in_words};

/// The limits of itch.io for a ZIP file.
const MOST_FILES: usize = 1_000;
const MOST_BYTES: u64 = 500_000_000;
const LARGEST_FILE: u64 = 200_000_000;
/// Past this, a page is too large for most mail, and slow to open on a phone.
const LARGE_PAGE: u64 = 20_000_000;

fn uses(program: &Program, commands: &[Command]) -> bool {
    let is_one = |op: &Op| matches!(op, Op::Call(site) if site.command().is_some_and(|it| commands.contains(&it)));
    program.ops().any(|(_, op)| is_one(op))
}

/// Whether it has roles, votes or races of its own.
pub fn is_for_groups(program: &Program) -> bool {
    program.roles().next().is_some()
        || uses(program, &[Command::Vote, Command::Race, Command::Synchronize])
}

/// Each is a sentence without its full stop.
pub fn page_warnings(story: &Story, program: &Program) -> Vec<String> {
    let is_shared = |op: &Op| matches!(op, Op::Load { name, .. } if name.starts_with("shared."));
    let warnings = [
        (
            program.locks().any(|(.., lock)| lock.is_hard),
            "its hard locks cannot be opened in a page, which has no host; readers can only go on without them",
        ),
        (
            is_for_groups(program),
            "a page has one reader, who decides every vote and race alone; to read it as a group, host it",
        ),
        (
            uses(program, &[Command::StoryLink]),
            "its links to other stories lead nowhere in a page, which has no library",
        ),
        (
            Series::of(story).is_some() && program.ops().any(|(_, op)| is_shared(op)),
            "a page cannot remember what happened in the earlier stories of its series",
        ),
        (
            program.details.valid_endpoints().next().is_some(),
            "its external calls work in a page only if each address lets browsers call it (CORS)",
        ),
    ];
    warnings.into_iter().filter(|(holds, _)| *holds).map(|(_, words)| words.into()).collect()
}

/// `media` are the files that the engine does not read, with their sizes.
pub fn of_media(format: WebFormat, media: &[(StoryPath, u64)]) -> Vec<String> {
    let those = |test: &dyn Fn(&StoryPath, u64) -> bool| {
        in_words(media.iter().filter(|(path, size)| test(path, *size)).map(|(path, _)| path))
    };
    let total: u64 = media.iter().map(|(_, size)| size).sum();
    let mut warnings = Vec::new();
    let films = those(&|path, _| has_any_extension(path, &["mov", "mkv", "avi"]));
    warnings.extend(films.map(|it| format!("not every browser plays these; MP4 is safest: {it}")));
    if format == WebFormat::Page {
        warnings.extend((total > LARGE_PAGE).then(|| {
            let size = in_units(total);
            format!("with {size} of media the page is slow to open; a .zip loads each file when it is needed")
        }));
        return warnings;
    }
    let notes = those(&|path, _| is_among(path, &[MODERATOR]));
    warnings.extend(notes.map(|it| {
        format!("the moderator's notes are in it, where any reader could open them: {it}")
    }));
    let count = media.len() + 1;
    if count > MOST_FILES {
        warnings.push(format!("it holds {count} files, and itch.io takes at most 1,000"));
    }
    if total > MOST_BYTES {
        warnings
            .push(format!("it unpacks to {}, and itch.io takes at most 500 MB", in_units(total)));
    }
    let large = those(&|_, size| size > LARGEST_FILE);
    warnings.extend(large.map(|it| format!("itch.io takes no file of more than 200 MB: {it}")));
    warnings
}
