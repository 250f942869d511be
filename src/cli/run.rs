//! `rea run`: a class module as a program of its own.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use rea_analysis::check;
use rea_engine::runtime::{Audience, Event, Progress, Reading};
use rea_engine::source::{Severity, limits};
use rea_store::open_module;

use super::{Failure, printable, tell};

/// How many steps run between two writes to the terminal.
const STRIDE: u64 = 1_000_000;

#[derive(clap::Args)]
pub struct Options {
    /// A class module, whatever its ending
    file: PathBuf,
    /// Roll the same dice every time
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Give up after this many steps
    #[arg(long, value_name = "N", default_value_t = limits::STEPS_OF_A_PROGRAM)]
    steps: u64,
}

pub fn run(Options { file, seed, steps }: &Options) -> Result<(), Failure> {
    let story = open_module(file)?;
    let program = story.compile()?;
    let mut errors = check(&program, &*story.files);
    errors.retain(|it| it.diagnostic.code.severity() == Severity::Error);
    errors.iter().for_each(|error| tell(&error.to_string()));
    if !errors.is_empty() {
        return Err(Failure::Told { code: 1 });
    }
    let mut reading =
        Reading::new(program, seed.unwrap_or_else(|| fastrand::u64(..)), Audience::Reader);
    let (mut out, mut events) = (BufWriter::new(io::stdout().lock()), Vec::new());
    while reading.steps_taken() < *steps {
        reading.reset_step_budget();
        let progress = reading.run(STRIDE.min(*steps), &mut events);
        for event in events.drain(..) {
            match event {
                Event::Printed(text) => out.write_all(printable(&text).as_bytes())?,
                Event::Fault { problem, .. } => {
                    out.flush()?;
                    tell(&problem.to_string());
                    return Err(Failure::Told { code: 1 });
                }
                _ => {}
            }
        }
        out.flush()?;
        if progress == Progress::Waiting {
            return Ok(());
        }
    }
    let file = file.display();
    Err(Failure::Story(format!("{file} passes the limit of {steps} steps; `--steps` sets another")))
}
