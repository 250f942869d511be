//! The places where a story's text names its files.

use std::collections::HashMap;
use std::ops::Range;

use rea_engine::program::{Program, SourceFile};
use rea_engine::source::{Files, Span, StoryPath};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    Include,
    /// A `use`, or an import in Loreline or in a module.
    Import,
    /// A gate or a link to a part.
    Gate,
    Media,
}

pub struct Reference<'a> {
    pub file: &'a SourceFile,
    pub kind: ReferenceKind,
    /// The path is within this range of the file's text.
    pub range: Range<usize>,
    /// An import's path has its ending here, even if the text leaves that off.
    pub written: &'a str,
    /// The name that a `use` gives its file, and otherwise empty.
    pub alias: &'a str,
    /// `None` if there is no such file.
    pub target: Option<StoryPath>,
}

/// A file at a time, in the order of its text.
pub fn references<'a>(program: &'a Program, files: &dyn Files) -> Vec<Reference<'a>> {
    program.files.iter().flat_map(|file| references_in(file, program, files)).collect()
}

fn references_in<'a>(
    file: &'a SourceFile,
    program: &Program,
    files: &dyn Files,
) -> Vec<Reference<'a>> {
    let (mut found, mut media) = (Vec::new(), HashMap::new());
    for placed in &file.chunks {
        let mut add = |kind, span: Span, written: &'a str, alias: &'a str| {
            let resolve = || files.resolve(program.details.asset(written), &file.path).ok();
            let target = match kind {
                ReferenceKind::Media => media.entry(written).or_insert_with(resolve).clone(),
                _ => file.includes.get(written).map(|id| program.file(*id).path.clone()),
            };
            let range = span.shifted(placed.start).range();
            found.push(Reference { file, kind, range, written, alias, target });
        };
        let chunk = &placed.chunk;
        for (offset, written) in &chunk.includes {
            add(ReferenceKind::Include, chunk.spans[*offset as usize], written, "");
        }
        for import in &chunk.imports {
            add(ReferenceKind::Import, import.span, &import.path, &import.alias);
        }
        for (span, written) in &chunk.parts {
            add(ReferenceKind::Gate, *span, written, "");
        }
        for (span, written) in &chunk.media {
            add(ReferenceKind::Media, *span, written, "");
        }
    }
    found.sort_by_key(|reference| reference.range.start);
    found.dedup_by(|a, b| a.range == b.range);
    found
}
