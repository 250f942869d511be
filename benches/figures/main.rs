//! Measures the figures in `docs/performance.md`. `cargo bench -- WORD` runs only those with
//! that word in their name.

mod measure;
mod play;
mod story;

use measure::Outcome;

type Benchmark = (&'static str, fn() -> Outcome);

const BENCHMARKS: &[Benchmark] = &[("play", play::read_through)];

fn main() -> Outcome {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|word| name.contains(word)) {
            run()?;
        }
    }
    Ok(())
}
