use std::path::Path;
use std::time::Instant;

use rea_analysis::explore;
use rea_engine::runtime::World;

use crate::measure::Outcome;
use crate::story;

/// The time includes working out what matters in the story, and what was read of it.
pub fn choices_a_second(_: &Path) -> Outcome {
    let program = story::compile(&story::rea(1_200_000))?;
    let began = Instant::now();
    let found = explore(&program, &World::default(), 500_000, || true).ok_or("it gave up")?;
    let rate = found.moves as f64 / began.elapsed().as_secs_f64();
    let lines = found.line_count();
    let read = lines - found.unread().count();
    println!("explorer: {rate:.0} choices a second in 1200000 words; {read} of {lines} lines read");
    Ok(())
}
