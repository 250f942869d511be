//! What one build learnt about the story's text.

use std::collections::BTreeSet;
use std::sync::Arc;

use rea_analysis::check;
use rea_engine::lang::Build;
use rea_engine::program::{Details, Located, Program, SourceFile};
use rea_engine::source::{Files, Highlight, Span, StoryPath};

use super::{Project, problems};
use crate::app::editor::Problem;
use crate::app::widgets::wording;

#[derive(Default)]
pub struct Findings {
    /// The source files, the first being where reading starts.
    pub files: Vec<StoryPath>,
    /// Every path that the story names, whether or not a file is there.
    pub used: BTreeSet<StoryPath>,
    pub problems: Vec<Located>,
    pub program: Option<Arc<Program>>,
    /// The revision of each file that was open.
    revisions: Vec<(StoryPath, u64)>,
    open: Vec<OpenFile>,
}

/// What is worked out only for files that are open in the editor.
struct OpenFile {
    path: StoryPath,
    revision: u64,
    highlights: Vec<(Span, Highlight)>,
    outline: Vec<Heading>,
}

pub struct Heading {
    pub level: u8,
    pub title: String,
    pub start: usize,
}

impl Findings {
    pub fn of(program: &Arc<Program>, files: &dyn Files, revisions: &[(StoryPath, u64)]) -> Self {
        let open = revisions.iter().filter_map(|(path, revision)| {
            // A file that is no part of the story is compiled by itself, for its colours and outline.
            let build = Build { files, previous: None, highlights: true };
            let alone =
                program.file_id(path).is_none().then(|| build.run(path, Details::default()));
            let alone = alone.transpose().ok()?;
            let owner = alone.as_ref().unwrap_or(program);
            let file = owner.file(owner.file_id(path)?);
            let (highlights, outline) = (highlights(file), outline(file));
            Some(OpenFile { path: path.clone(), revision: *revision, highlights, outline })
        });
        Self {
            files: program.files.iter().map(|file| file.path.clone()).collect(),
            used: program.files.iter().flat_map(paths_named).collect(),
            problems: check(program, files),
            program: Some(program.clone()),
            revisions: revisions.to_vec(),
            open: open.collect(),
        }
    }

    /// Whether no open file has changed since.
    pub fn is_of(&self, project: &Project) -> bool {
        project.is_at(&self.revisions)
    }

    /// The program, unless the text has changed since it was compiled.
    pub fn current_program(&self, project: &Project) -> Option<&Arc<Program>> {
        self.program.as_ref().filter(|_| self.is_of(project))
    }

    pub fn outline(&self, path: &StoryPath) -> &[Heading] {
        self.open.iter().find(|file| file.path == *path).map_or(&[], |file| &file.outline)
    }

    /// Colours and underlines the open files. `faults` must come from this build.
    pub fn annotate(&self, project: &mut Project, faults: &[Located]) {
        for document in project.documents_mut() {
            let Some(file) = self.open.iter().find(|file| file.path == document.path) else {
                continue;
            };
            let found = problems::merged(&self.problems, faults).filter(|it| it.file == file.path);
            let underlined = found.map(|Located { diagnostic, .. }| Problem {
                span: diagnostic.span,
                severity: diagnostic.code.severity(),
                message: wording(diagnostic).join(" "),
            });
            document.buffer.annotate(file.revision, file.highlights.clone(), underlined.collect());
        }
    }
}

fn highlights(file: &SourceFile) -> Vec<(Span, Highlight)> {
    let placed = file.chunks.iter().flat_map(|placed| {
        placed.chunk.highlights.iter().map(|(span, kind)| (span.shifted(placed.start), *kind))
    });
    placed.collect()
}

fn outline(file: &SourceFile) -> Vec<Heading> {
    let headings = file.chunks.iter().flat_map(|placed| {
        placed.chunk.anchors.iter().filter_map(|anchor| {
            let level = anchor.level?;
            let line =
                placed.chunk.spans.get(anchor.offset as usize)?.shifted(placed.start).range();
            let title = file.text.get(line.clone())?.trim().trim_start_matches('#').trim_start();
            Some(Heading { level, title: title.into(), start: line.start })
        })
    });
    headings.collect()
}

/// The file itself, and both places where each path written in it is looked for.
fn paths_named(file: &SourceFile) -> impl Iterator<Item = StoryPath> {
    let written = file.chunks.iter().flat_map(|placed| {
        let includes = placed.chunk.includes.iter().map(|(_, written)| written);
        includes.chain(placed.chunk.media.iter().map(|(_, written)| written))
    });
    let places = written.flat_map(|written| [StoryPath::new(written), file.path.sibling(written)]);
    places.flatten().chain([file.path.clone()])
}
