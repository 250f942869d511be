//! Finds a story's mistakes before anyone reads it.

mod calls;
mod fetches;
mod flow;
mod habits;
mod manifest;
mod names;
mod reach;
mod references;
mod runs_on;
mod scopes;
mod values;
mod variables;

use rea_engine::program::{Address, CallSite, Language, Located, Op, Program};
use rea_engine::runtime::RuntimeError;
use rea_engine::source::{Code, Diagnostic, Files, Span, Suggester};
pub(super) use reach::{DIRECTLY, IN_TUNNEL, reachable};
pub(super) use variables::{variable_set_by, variables_set};

/// Every diagnostic, by file and then by place. `files` is only asked for names to suggest, and
/// for the manifest's text.
pub fn check(program: &Program, files: &dyn Files) -> Vec<Located> {
    let mut checker =
        Checker { program, files, suggester: Suggester::default(), found: Vec::new() };
    checker.compiling();
    checker.references();
    checker.duplicates();
    checker.calls();
    checker.unset_variables();
    match program.language() {
        Language::Rea => {
            checker.names();
            checker.lapsed_variables();
            checker.habits();
            checker.kinds_of_value();
            checker.printed_comparisons();
            checker.unused_results();
            checker.repeated_headings();
            checker.unused_marks();
            checker.values_in_quotes();
            checker.definitions_that_come_too_late();
        }
        Language::Loreline => checker.unknown_fields(),
    }
    let reached = reachable(program);
    checker.unreachable_text(&reached);
    if program.language() == Language::Rea {
        checker.commands_after_jumps(&reached);
        checker.scenes_that_run_on(&reached);
        checker.links_that_are_run_past(&reached);
    }
    checker.endless_jumps();
    let mut found = checker.found;
    // What seems to be missing may be behind a lock.
    if program.locks().any(|(.., lock)| lock.is_shut) {
        use Code::{MissingAnchor, UnknownFunction, UnknownName, Unreachable, UnsetVariable};
        let uncertain = [MissingAnchor, UnknownFunction, UnknownName, Unreachable, UnsetVariable];
        found.retain(|(_, it)| !uncertain.contains(&it.code));
    }
    found.sort_by_key(|(section, diagnostic)| {
        (program.sections[*section as usize].file.0, diagnostic.span)
    });
    found.dedup();
    let locate = |(section, diagnostic)| program.locate(Address { section, offset: 0 }, diagnostic);
    let in_manifest = fetches::endpoints(&program.details, files);
    found
        .into_iter()
        .map(locate)
        .chain(in_manifest)
        .chain(manifest::problems(program, files))
        .collect()
}

/// Every call of a function or command.
pub fn call_sites(program: &Program) -> impl Iterator<Item = (Address, &CallSite)> {
    program.ops().filter_map(|(at, op)| match op {
        Op::Call(site) => Some((at, &**site)),
        _ => None,
    })
}

struct Checker<'a> {
    program: &'a Program,
    files: &'a dyn Files,
    suggester: Suggester,
    /// Each with its section; the spans count from the start of the file.
    found: Vec<(u32, Diagnostic)>,
}

impl<'a> Checker<'a> {
    fn compiling(&mut self) {
        for (index, section) in (0..).zip(&self.program.sections) {
            for diagnostic in &section.chunk.diagnostics {
                self.found.push((index, diagnostic.clone().shifted(section.start)));
            }
        }
    }

    fn report(&mut self, at: Address, error: RuntimeError) {
        self.found.push((at.section, error.at(self.program.span(at))));
    }

    /// `span` counts from the start of the section.
    fn report_in(&mut self, section: u32, span: Span, error: RuntimeError) {
        let start = self.program.sections[section as usize].start;
        self.found.push((section, error.at(span.shifted(start))));
    }

    /// Its spans count from the start of the file.
    fn add(&mut self, at: Address, diagnostic: Diagnostic) {
        self.found.push((at.section, diagnostic));
    }

    /// The text of the file that `at` is in.
    fn source(&self, at: Address) -> &'a str {
        &self.program.file(self.program.section(at).file).text
    }

    fn line_of(&self, section: u32, span: Span) -> String {
        let section = &self.program.sections[section as usize];
        let file = self.program.file(section.file);
        format!("line {} of {}", file.lines().line(section.start + span.start), file.path)
    }
}
