//! Measures the figures in `docs/performance.md`. Run it with `scripts/bench`.

mod autosave;
mod deck;
mod explorer;
mod gesture;
mod headless;
mod library;
mod measure;
mod module;
mod package;
mod page;
mod peers;
mod start;
mod story;
mod studio;
mod together;
mod web;

use std::path::Path;

use measure::Outcome;

// The allocator that `rea` itself uses.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each is given the path of the `rea` program.
type Benchmark = (&'static str, fn(&Path) -> Outcome);

const BENCHMARKS: &[Benchmark] = &[
    // First, since it reports the most memory that the process has held.
    ("studio", studio::figures),
    ("gesture", gesture::add_choice),
    ("peers", peers::side_by_side),
    ("start", start::first_frame),
    ("autosave", autosave::choices),
    ("page", page::frames),
    ("deck", deck::deal),
    ("package", package::first_page),
    ("library", library::five_hundred_stories),
    ("module", module::fibonacci),
    ("together", together::votes),
    ("explorer", explorer::choices_a_second),
    ("web", web::figures),
];

/// Runs the benchmarks named on the command line, or else all of them.
fn main() -> Outcome {
    let program = Path::new(env!("CARGO_BIN_EXE_rea"));
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    BENCHMARKS.iter().filter(|(name, _)| is_wanted(name)).try_for_each(|(_, run)| run(program))
}
