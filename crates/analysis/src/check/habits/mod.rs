//! Prose that is the markup of Twine, ink, ChoiceScript, Markdown or HTML, or nearly Rea's.

mod inline;
mod line;

use std::sync::OnceLock;

use rea_engine::program::{Address, FileId, Name, Op, Program, slug};
use rea_engine::source::{Code, Diagnostic, Hint, Slice, Span};
use regex::{Captures, Regex};
use rustc_hash::FxHashSet;

use super::{Checker, variables_set};

/// No habit is looked for further along a line than this, so that the search is linear.
const REACH: usize = 400;

struct Habit {
    /// How it may start. The pattern is tried only there.
    starts: &'static [&'static str],
    pattern: &'static str,
    advise: fn(&Found) -> Option<Advice>,
}

struct Advice {
    code: Code,
    message: String,
    hint: Hint,
    /// What to put in its place, where that is plain.
    meant: Option<String>,
    /// For a link in a sentence: the words to leave there, and an option to put below them.
    option: Option<[String; 2]>,
}

impl Advice {
    fn foreign(what: &str, example: &str, meant: Option<String>) -> Option<Self> {
        let message = format!("this {what} is shown as text");
        let hint = format!(
            "In Rea, write `{}`.",
            meant.as_deref().filter(|it| it.len() < 80 || example.is_empty()).unwrap_or(example)
        );
        Some(Self { code: Code::ForeignSyntax, message, hint: hint.into(), meant, option: None })
    }

    fn slip(what: &str, meant: String) -> Option<Self> {
        let message = format!("this is shown as text, and is no {what}");
        Some(Self {
            code: Code::Markup,
            message,
            hint: format!("Write `{meant}`.").into(),
            meant: Some(meant),
            option: None,
        })
    }
}

/// A match of a habit's pattern.
struct Found<'a> {
    captures: Captures<'a>,
    /// The rest of its line, on either side.
    before: &'a str,
    after: &'a str,
    story: &'a Story<'a>,
    file: FileId,
}

struct Story<'a> {
    program: &'a Program,
    variables: OnceLock<FxHashSet<Name>>,
}

impl Found<'_> {
    fn part(&self, index: usize) -> &str {
        self.captures.get(index).map_or("", |it| it.as_str().trim())
    }

    /// The anchor that `written` names, if the story has it.
    fn anchor(&self, written: &str) -> Option<Name> {
        let name = slug(written);
        let is_there = name == "END" || self.story.program.find_anchor(&name, self.file).is_some();
        is_there.then_some(name)
    }

    fn has_variable(&self, name: &str) -> bool {
        self.story.variables.get_or_init(|| variables_set(self.story.program)).contains(name)
    }
}

/// An expression of Twine's or ink's in Rea's words.
fn expression(written: &str) -> String {
    let word = |word: &str| match word {
        "==" | "===" | "is" | "eq" | "to" => "=".to_owned(),
        "gt" => ">".to_owned(),
        "gte" => ">=".to_owned(),
        "lt" => "<".to_owned(),
        "lte" => "<=".to_owned(),
        "neq" | "isnot" | "!==" => "!=".to_owned(),
        "&&" => "and".to_owned(),
        "||" => "or".to_owned(),
        word => word.replace('$', "story."),
    };
    let code = |piece: &str| piece.split(' ').map(word).collect::<Vec<_>>().join(" ");
    let pieces = written.split('"').enumerate();
    let pieces = pieces.map(|(index, it)| if index % 2 == 0 { code(it) } else { it.to_owned() });
    pieces.collect::<Vec<_>>().join("\"")
}

/// Habits with their patterns, each compiled when it is first needed.
struct Table<const N: usize> {
    habits: [Habit; N],
    compiled: [OnceLock<Option<Regex>>; N],
}

impl<const N: usize> Table<N> {
    const fn new(habits: [Habit; N]) -> Self {
        Self { habits, compiled: [const { OnceLock::new() }; N] }
    }

    /// The warning for what starts at the byte `at` of `text`, if it is one of these habits.
    fn warning(&self, story: &Story, file: FileId, text: &str, at: usize) -> Option<Diagnostic> {
        let rest = text.get(at..)?;
        let mut habits = self.habits.iter().zip(&self.compiled);
        habits.find_map(|(habit, compiled)| {
            habit.starts.iter().find(|start| rest.starts_with(**start))?;
            let line = rest.slice(..rest.floor_char_boundary(REACH)).split('\n').next()?;
            let regex =
                compiled.get_or_init(|| Regex::new(&format!("^(?:{})", habit.pattern)).ok());
            let captures = regex.as_ref()?.captures(line)?;
            let whole = captures.get(0)?.as_str().trim_end();
            let before = text
                .slice(text.ceil_char_boundary(at.saturating_sub(REACH))..at)
                .rsplit('\n')
                .next()?;
            let found = Found { captures, before, after: line.slice(whole.len()..), story, file };
            let Advice { code, message, hint, meant, option } = (habit.advise)(&found)?;
            let span = Span::new(at, at + whole.len());
            let mut warning = Diagnostic::new(code, span, message, hint);
            if let Some([words, option]) = option {
                let (end, indent) =
                    (end_of_options(text, at), before.len() - before.trim_start().len());
                let option = (Span::new(end, end), format!("\n{}{option}", before.slice(..indent)));
                warning = warning.with_edits("Make it an option below", [(span, words), option]);
            }
            Some(match meant {
                Some(meant) => warning.with_replacement(span, meant),
                None if whole.contains(['{', '}']) => warning,
                None => {
                    warning.with_edits("Keep it as a todo", [(span, format!("{{todo: {whole}}}"))])
                }
            })
        })
    }
}

/// The end of the line that holds `at`, and of any options right below it.
fn end_of_options(text: &str, at: usize) -> usize {
    let mut lines = text.slice(at..).split('\n');
    let own = lines.next().map_or(0, str::len);
    let options = lines.take_while(|line| line.trim_start().starts_with("+ ["));
    at + own + options.map(|line| line.len() + 1).sum::<usize>()
}

impl Checker<'_> {
    pub(super) fn habits(&mut self) {
        let program = self.program;
        let story = Story { program, variables: OnceLock::new() };
        let mut may_start = [false; 256];
        let starts = inline::HABITS.habits.iter().flat_map(|habit| habit.starts);
        starts.for_each(|start| may_start[usize::from(start.as_bytes()[0])] = true);
        for (at, _) in program.ops().filter(|(_, op)| matches!(op, Op::Text(_))) {
            if is_verbatim(program, at) {
                continue;
            }
            let (text, span, file) =
                (self.source(at), program.span(at).range(), program.section(at).file);
            let bytes = text.as_bytes();
            let is_escaped = |at: &usize| at.checked_sub(1).is_some_and(|it| bytes[it] == b'\\');
            let whole_line = line_start(text, span.start).filter(|_| !is_escaped(&span.start));
            let mut found = Vec::from_iter(
                whole_line.and_then(|it| line::HABITS.warning(&story, file, text, it)),
            );
            // An option's label starts after its bracket, which may be the first of two.
            let is_doubled = bytes[span.start.saturating_sub(1)..].starts_with(b"[[");
            let mut from = span.start.saturating_sub(usize::from(is_doubled));
            from = found.first().map_or(from, |it| it.span.end as usize);
            while let Some(start) = (from..span.end).find(|at| may_start[usize::from(bytes[*at])]) {
                let warning = (!is_escaped(&start))
                    .then(|| inline::HABITS.warning(&story, file, text, start))
                    .flatten();
                from = warning.as_ref().map_or(start + 1, |it| it.span.end as usize);
                found.extend(warning);
            }
            found.into_iter().for_each(|warning| self.add(at, warning));
        }
    }
}

fn is_verbatim(program: &Program, at: Address) -> bool {
    let (spans, byte) = (&program.section(at).chunk.verbatim, program.position(at).byte);
    spans.get(spans.partition_point(|span| span.end <= byte)).is_some_and(|span| span.start <= byte)
}

/// Where the line starts after its indentation, if nothing but `=` signs lie between there and `at`.
fn line_start(text: &str, at: usize) -> Option<usize> {
    let before = text.slice(..at).trim_end_matches([' ', '\t', '=']);
    let signs = text.slice(before.len()..at).trim_start();
    (before.is_empty() || before.ends_with('\n')).then_some(at - signs.len())
}
