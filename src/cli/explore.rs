use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use ecow::EcoString;
use rea_analysis::{Exploration, Finding, Way, check, explore};
use rea_engine::program::Located;
use rea_engine::source::Severity;
use rea_engine::story::Book;
use rea_store::open_story;
use serde::Serialize;

use super::calls::StandIns;
use super::{Failure, printable, world_now};

/// How many lines of a route, and how many unread lines, are shown to a person.
const SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Options {
    /// A story file, folder or package
    path: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Make at most this many choices
    #[arg(long, value_name = "N", default_value_t = 500_000)]
    budget: usize,
    #[command(flatten)]
    stand_ins: StandIns,
}

#[derive(Serialize)]
struct Report<'a> {
    complete: bool,
    endings: Vec<ReportItem<'a>>,
    faults: Vec<ReportItem<'a>>,
    unread: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct ReportItem<'a> {
    file: &'a str,
    line: usize,
    message: &'a str,
    seed: u64,
    route: Vec<EcoString>,
}

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    line: usize,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let book = Book::open(open_story(&options.path)?)?;
    let program = book.program();
    let mut world = world_now();
    options.stand_ins.apply_to(&mut world);
    let Some(found) = explore(&program, &world, options.budget, || true) else {
        return Ok(());
    };
    let report = Report {
        complete: found.is_complete(),
        endings: entries(&found, &found.endings),
        faults: entries(&found, &found.faults),
        unread: found.unread().map(|(file, line)| Line { file: file.as_str(), line }).collect(),
    };
    let mut out = BufWriter::new(io::stdout().lock());
    if options.json {
        serde_json::to_writer(&mut out, &report).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write!(out, "{}", printable(&in_words(&found, &report)))?;
    }
    out.flush()?;
    let checked = check(&program, &*book.story.files);
    let mut problems = found.faults.iter().map(|fault| &fault.place).chain(&checked);
    match problems.find(|it| it.diagnostic.code.severity() == Severity::Error) {
        Some(first) => Err(Failure::Story(format!("the story has errors, such as {first}"))),
        None => Ok(()),
    }
}

fn entries<'a>(found: &Exploration, findings: &'a [Finding]) -> Vec<ReportItem<'a>> {
    let entry = |finding: &'a Finding| {
        let Located { file, line, diagnostic, .. } = &finding.place;
        let Way { seed, lines: route } = found.way(finding);
        ReportItem { file: file.as_str(), line: *line, message: &diagnostic.message, seed, route }
    };
    findings.iter().map(entry).collect()
}

fn in_words(found: &Exploration, report: &Report) -> String {
    let mut lines = Vec::new();
    let and_more = |count: usize| {
        if count > SHOWN { format!(" and {} more", count - SHOWN) } else { String::new() }
    };
    for (title, entries) in [("Endings", &report.endings), ("Faults", &report.faults)] {
        lines.push(format!("{title}: {}", entries.len()));
        for ReportItem { file, line, message, seed, route } in entries {
            lines.push(format!("  {file}:{line}: {message}"));
            let shown = route[..route.len().min(SHOWN)].join(", ");
            lines.push(format!("    with --seed {seed}: {shown}{}", and_more(route.len())));
        }
    }
    let unread =
        if report.complete { "Lines that no reader can reach" } else { "Lines not reached" };
    let places: Vec<_> =
        report.unread.iter().take(SHOWN).map(|it| format!("{}:{}", it.file, it.line)).collect();
    lines.push(format!("{unread}: {} of {}", report.unread.len(), found.line_count()));
    if !places.is_empty() {
        lines.push(format!("  {}{}", places.join(", "), and_more(report.unread.len())));
    }
    lines.push(match found.doubts.first() {
        None => format!("Every way through the story was tried, in {} choices.", found.moves),
        Some(doubt) => format!("There may be more to find, since {}.", doubt.reason()),
    });
    lines.join("\n") + "\n"
}
