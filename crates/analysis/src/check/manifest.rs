//! What is wrong with the files that describe a story.

use rea_engine::program::{Located, Program, SourceFile};
use rea_engine::source::{Code, Diagnostic, Files, Span, StoryPath};
use rea_engine::story::Manifest;

pub(super) fn problems(program: &Program, files: &dyn Files) -> Vec<Located> {
    presets(program).into_iter().chain(locked_parts(program, files)).collect()
}

fn presets(program: &Program) -> Option<Located> {
    let cause = program.details.presets_fault.as_ref()?;
    let mut numbers = cause.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
    let place = numbers.next().zip(numbers.next()).filter(|_| cause.starts_with("line "));
    let (line, column) = place.unwrap_or((1, 1));
    let message = format!("none of these presets is used: {cause}");
    let hint = "Write them as JSON, like `{\"game.level\": \"hard\"}`.";
    let diagnostic = Diagnostic::new(Code::Syntax, Span::default(), message, hint);
    Some(Located { file: StoryPath::new(Manifest::OLDER_FILE).ok()?, line, column, diagnostic })
}

/// The parts under `locked` that a reader comes to without opening a lock.
fn locked_parts(program: &Program, files: &dyn Files) -> Vec<Located> {
    let is_open = |part: &&StoryPath| {
        let start = program.file_id(part).map(|id| program.position(program.file(id).entry));
        start.is_some_and(|start| !program.is_behind_lock(start, |_| false, |_, _| true))
    };
    // In a package, a part is there only if its lock has been opened, or if it has none.
    let open = Vec::from_iter(program.details.locked_parts.iter().filter(is_open));
    let manifest = (!open.is_empty()).then(|| Manifest::source(files)).flatten();
    let Some((path, text)) = manifest else { return Vec::new() };
    let key = text.find("\"locked\"").map_or(0..0, |at| at..at + "\"locked\"".len());
    let manifest = SourceFile::new(path, text, Vec::new());
    let warning = |part: &StoryPath| {
        let message =
            format!("`{part}` is listed as locked, and can be read without opening a lock");
        let hint = format!("Lead to it only from inside a lock, with `[[ {part} ]]`.");
        manifest.locate(Diagnostic::new(Code::Suspicious, key.clone(), message, hint))
    };
    open.into_iter().map(warning).collect()
}
