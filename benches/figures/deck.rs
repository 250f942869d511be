//! Dealing from a large deck of storylets, each with a condition and a weight.

use std::fmt::Write;
use std::path::Path;

use rea_engine::runtime::{Audience, Reading};

use crate::autosave::choose;
use crate::measure::{Outcome, median, report};
use crate::story::compile;

const STORYLETS: usize = 5_000;

pub fn deal(_: &Path) -> Outcome {
    let mut text =
        "{set hero.level = 3}\n{while true begin}{deck from=\"road\", max=3, shuffle}{end while}\n"
            .to_owned();
    for n in 0..STORYLETS {
        writeln!(text, "{{storylet event{n} begin}}\ntags: road")?;
        writeln!(text, "require: hero.level >= {}\npriority: {}", n % 5, n % 7)?;
        writeln!(text, "weight: {}\nIt happens.\n{{end storylet}}", n % 3 + 1)?;
    }
    let mut reading = Reading::new(compile(&text)?, 1, Audience::Reader);
    reading.run_to_prompt();
    let time = median(101, || {
        choose(&mut reading)?;
        if reading.offers().len() == 3 { Ok(()) } else { Err("no hand was dealt".into()) }
    })?;
    report(&format!("deck: deal from {STORYLETS} storylets"), time);
    Ok(())
}
