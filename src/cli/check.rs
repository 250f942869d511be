use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use rea_analysis::{check, lost_places};
use rea_engine::program::{Located, Program};
use rea_engine::source::{Diagnostic, Severity, Slice};
use rea_engine::story::{Book, Manifest};
use rea_media::MediaCheck;
use rea_store::open_story;
use serde::Serialize;

use super::{Failure, printable};

/// How many bytes of a long line are shown on each side of a mistake.
const EXCERPT_REACH: usize = 300;

#[derive(clap::Args)]
pub struct Options {
    /// A story file, folder or package
    path: PathBuf,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Also list the places in this earlier edition whose saves would fall back
    #[arg(long, value_name = "OLD.reast")]
    against: Option<PathBuf>,
}

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    hint: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Fix<'a>>,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    edits: Vec<Edit<'a>>,
}

/// Each place is a line and a column.
#[derive(Serialize)]
struct Edit<'a> {
    start: (usize, usize),
    end: (usize, usize),
    text: &'a str,
}

fn fix<'a>(program: &Program, problem: &'a Located) -> Option<Fix<'a>> {
    let repair = problem.diagnostic.repairs.first()?;
    let file = program.file(program.file_id(&problem.file)?);
    let place = |byte| file.lines().position(&file.text, byte);
    let edits = repair.edits.iter().map(|(span, text)| Edit {
        start: place(span.start),
        end: place(span.end),
        text,
    });
    Some(Fix { title: &repair.title, edits: edits.collect() })
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let story = open_story(&options.path)?;
    story.verify_all()?;
    let book = Book::open(story)?;
    let (program, mut old) = (book.program(), None);
    let mut problems = check(&program, &*book.story.files);
    MediaCheck::thorough(&mut problems, &program, &book.story);
    let own_problems = problems.len();
    if let Some(path) = &options.against {
        let old = old.insert(rea_store::earlier_edition(&Book::open(open_story(path)?)?, &program));
        problems.extend(lost_places(old, &program));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let in_colour = io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() };
    let manifest = Manifest::source(&*book.story.files);
    for (index, problem) in problems.iter().enumerate() {
        if options.json {
            let Located { file, line, column, diagnostic: Diagnostic { code, message, hint, .. } } =
                problem;
            let file = file.as_str();
            let severity = code.severity().name();
            let code = code.name();
            let fix = fix(&program, problem);
            let line =
                Line { file, line: *line, column: *column, severity, code, message, hint, fix };
            serde_json::to_writer(&mut out, &line).map_err(io::Error::from)?;
            writeln!(out)?;
        } else {
            let edition = old.as_ref().filter(|_| index >= own_problems).unwrap_or(&program);
            let text = match edition.file_id(&problem.file) {
                Some(id) => &edition.file(id).text,
                None => manifest.as_ref().map_or("", |(_, text)| text),
            };
            writeln!(out, "{}\n", with_excerpt(&renderer, text, problem))?;
        }
    }
    let count =
        |severity| problems.iter().filter(|it| it.diagnostic.code.severity() == severity).count();
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let counts = [counted(errors, "error"), counted(warnings, "warning")].join(", ");
    let summary = format!("{}: {counts}", options.path.display());
    let failed = errors > 0 || (options.strict && warnings > 0);
    if !failed && !options.json {
        writeln!(out, "{summary}")?;
    }
    out.flush()?;
    if failed { Err(Failure::Story(summary)) } else { Ok(()) }
}

fn with_excerpt(renderer: &Renderer, text: &str, problem: &Located) -> String {
    let Diagnostic { code, span, message, hint, .. } = &problem.diagnostic;
    let start = text.floor_char_boundary(span.start as usize);
    let before = text.slice(text.floor_char_boundary(start.saturating_sub(EXCERPT_REACH))..start);
    let after = text.slice(start..text.floor_char_boundary(start + EXCERPT_REACH));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.lines().next().unwrap_or_default();
    let marked = before.len()..before.len() + after.floor_char_boundary(span.range().len());
    let excerpt = Snippet::source([before, after].concat())
        .line_start(problem.line)
        .path(printable(problem.file.as_str()));
    let level = match code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let report = level.primary_title(printable(message)).id(code.name());
    let report = report.element(excerpt.annotation(AnnotationKind::Primary.span(marked)));
    renderer.render(&[report.element(Level::HELP.message(printable(hint)))])
}
