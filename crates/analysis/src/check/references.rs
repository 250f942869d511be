//! Anchors, files and footnotes that are named but not there, or there twice.

use std::cell::LazyCell;

use rea_engine::lang::unreadable_translations;
use rea_engine::program::{Address, Anchor, END, LorelineOp, NoteName, Op};
use rea_engine::runtime::{RuntimeError, missing_anchor, unreadable_file};
use rea_engine::source::{Code, Diagnostic, FileError, Hint, Slice, Span, StoryPath};

use super::Checker;

impl Checker<'_> {
    pub(super) fn references(&mut self) {
        let (program, files) = (self.program, self.files);
        let listing = LazyCell::new(|| files.list());
        let unreadable = |checker: &mut Self, at: Address, code, written: &str| {
            let cause = program.file(program.section(at).file).unreadable.get(written)?;
            let mut error = unreadable_file(code, written, cause);
            if *cause == FileError::NotFound {
                error.hint = checker.file_hint(written, &listing, error.hint);
            }
            Some(error)
        };
        for (at, op) in program.ops() {
            match op {
                Op::Goto { anchor, .. }
                | Op::Tunnel(anchor)
                | Op::Link(anchor)
                | Op::Loreline(LorelineOp::Insert(anchor)) => {
                    let part = anchor
                        .rsplit_once(':')
                        .and_then(|(path, _)| unreadable(self, at, Code::MissingFile, path));
                    if let Some(error) = part.or_else(|| self.anchor_error(at, anchor)) {
                        self.report(at, error);
                    }
                }
                Op::Include(written) => {
                    if let Some(error) = unreadable(self, at, Code::MissingFile, written) {
                        self.report(at, error);
                    }
                }
                Op::CallNote(name) if program.note(name, at).is_none() => {
                    let name = if let NoteName::Named(name) = &**name { name } else { "" };
                    let hint = format!("Write it on a line of its own: `[^{name}]: the note`.");
                    let message = "this footnote has no text";
                    let span = program.span(at);
                    let rest = self.source(at).slice(span.end as usize..);
                    let line_end = span.end as usize + rest.find('\n').unwrap_or(rest.len());
                    let note = (Span::new(line_end, line_end), format!("\n[^{name}]: the note"));
                    let warning = Diagnostic::new(Code::UnknownName, span, message, hint);
                    self.add(at, warning.with_edits("Add a line for the footnote", [note]));
                }
                _ => {}
            }
        }
        if program.traits().has_translations {
            let sources = Vec::from_iter(program.files.iter().map(|file| &file.path));
            for (path, cause) in unreadable_translations(files, &sources) {
                let error = unreadable_file(Code::MissingFile, path.as_str(), &cause);
                self.report_in(0, Span::default(), error);
            }
        }
        for (section, placed) in (0..).zip(&program.sections) {
            let at = Address { section, offset: 0 };
            for import in &placed.chunk.imports {
                if let Some(error) = unreadable(self, at, Code::MissingFile, &import.path) {
                    self.report_in(section, import.span, error);
                }
            }
            for (span, written) in &placed.chunk.media {
                if let Some(error) = unreadable(self, at, Code::MissingMedia, written) {
                    self.report_in(section, *span, error);
                }
            }
        }
    }

    pub(super) fn anchor_error(&mut self, at: Address, name: &str) -> Option<RuntimeError> {
        let missing = name != END
            && self.program.find_anchor(name, self.program.section(at).file).is_none()
            && !self.may_be_beat(name);
        missing.then(|| missing_anchor(self.program, name, &mut self.suggester))
    }

    /// Whether a Loreline story has a beat of this name, at the top or inside another.
    fn may_be_beat(&self, name: &str) -> bool {
        let program = self.program;
        let mut outer_names = program.anchors.iter().filter_map(|it| it.name.strip_suffix(name));
        program.traits().has_one_namespace
            && (program.find_anchor(name, Default::default()).is_some()
                || outer_names.any(|outer| outer.ends_with('.')))
    }

    fn file_hint(&mut self, written: &str, listing: &[StoryPath], otherwise: Hint) -> Hint {
        let name = written.rsplit(['/', '\\']).next();
        match self.suggester.first(listing.iter(), |path| Some(path.file_name()) == name) {
            Some(elsewhere) => Hint::did_you_mean(written, elsewhere.as_str()),
            None => self.suggester.hint(written, listing.iter().map(StoryPath::as_str), otherwise),
        }
    }

    /// Reports anchors and functions that share a name. Headings may, since that is common and
    /// harmless.
    pub(super) fn duplicates(&mut self) {
        let program = self.program;
        let own_span = |at: Address| program.section(at).chunk.spans[at.offset as usize];
        let must_be_unique = |it: &&Anchor| it.level.is_none() || !program.traits().has_headings;
        for anchor in program.anchors.iter().filter(|it| !it.name.is_empty()).filter(must_be_unique)
        {
            let first = program.find_anchor(&anchor.name, program.section(anchor.at).file);
            if let Some(first) = first.map(|id| program.anchor(id).at).filter(|at| *at != anchor.at)
            {
                let line = self.line_of(first.section, own_span(first));
                self.report(anchor.at, already_there(&anchor.name, &line));
            }
        }
        for (index, section) in (0..).zip(&program.sections) {
            for function in &section.chunk.functions {
                let first = program.function(&function.name, section.file);
                if let Some((first, at)) =
                    first.filter(|(_, at)| (at.section, at.offset) != (index, function.entry))
                {
                    let line = self.line_of(at.section, first.span);
                    self.report_in(index, function.span, already_there(&function.name, &line));
                }
            }
        }
    }
}

pub(super) fn already_there(name: &str, line: &str) -> RuntimeError {
    let message = format!("`{name}` is already defined on {line}");
    RuntimeError::new(Code::Duplicate, message, "The first one counts. Rename this one.")
}
