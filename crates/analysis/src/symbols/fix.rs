//! Edits that mend what a diagnostic is about.

use std::ops::Range;

use rea_engine::lang::Aids;
use rea_engine::program::FileId;
use rea_engine::source::{Code, Diagnostic, Slice, Suggester};

use super::{Replacement, Symbol, Symbols, occurrences};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edit: Replacement,
}

/// `diagnostic` must be about the program of `symbols`.
pub fn fixes(symbols: &Symbols, file: FileId, diagnostic: &Diagnostic) -> Vec<Fix> {
    let (text, range) = (&symbols.program.file(file).text, diagnostic.span.range());
    let Some(written) = text.get(range.clone()) else { return Vec::new() };
    let aids = <dyn Aids>::of(symbols.program.language());
    let missing = symbols.touching(file, range.clone()).find_map(|it| match &it.symbol {
        Symbol::Missing(name) if diagnostic.code == Code::MissingAnchor => Some((it, name)),
        _ => None,
    });

    let respelt = Suggester::meant(&diagnostic.hint).and_then(|meant| {
        let wrong = missing.map(|(it, _)| it.span.range()).or_else(|| {
            let wrong = misspelt(written, &diagnostic.message, meant)?;
            Some(range.start + wrong.start..range.start + wrong.end)
        })?;
        Some(Fix { title: format!("Change to {meant}"), edit: (wrong, meant.into()) })
    });
    // A name with a path belongs in another file.
    let created = missing.filter(|(_, name)| !name.contains(':')).map(|(_, name)| {
        let gap = "\n".repeat(2 - text.bytes().rev().take(2).take_while(|it| *it == b'\n').count());
        let edit = (text.len()..text.len(), gap + &aids.scene(name));
        Fix { title: format!("Create the scene {name}"), edit }
    });
    let closed = aids.closer(written).filter(|_| diagnostic.code == Code::UnclosedBlock);
    let closed =
        closed.map(|it| Fix { title: format!("Add {it}"), edit: closing(text, range, &it) });
    let own = diagnostic
        .repairs
        .iter()
        .filter_map(|it| Some(Fix { title: it.title.clone(), edit: it.as_one(text)? }));
    own.chain(respelt).chain(created).chain(closed).collect()
}

/// The part of `written` that `meant` should replace: the nearest word that the message quotes.
fn misspelt(written: &str, message: &str, meant: &str) -> Option<Range<usize>> {
    if meant.starts_with('{') {
        return written.starts_with('{').then_some(0..written.len());
    }
    let quoted = message.split('`').skip(1).step_by(2).filter(|word| *word != meant);
    let found = quoted.filter_map(|word| occurrences(written, word).next());
    found.min_by_key(|it| strsim::osa_distance(written.slice(it.clone()), meant))
}

/// A block opened within a line ends with that line, and any other with its paragraph.
fn closing(text: &str, opening: Range<usize>, closer: &str) -> Replacement {
    let rest = text.slice(opening.end..);
    let line = rest.lines().next().unwrap_or_default();
    if !line.trim().is_empty() {
        let end = opening.end + line.len();
        return (end..end, closer.into());
    }
    let blank = rest.len() - rest.trim_start().len();
    let length = rest.slice(blank..).find("\n\n").map_or(rest.trim_end().len(), |at| blank + at);
    let before = text.slice(..opening.start).rsplit('\n').next().unwrap_or_default();
    let indentation = before.slice(..before.len() - before.trim_start().len());
    (opening.end + length..opening.end + length, format!("\n{indentation}{closer}"))
}
