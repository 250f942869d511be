//! Dealing from a large deck of storylets, each with a condition and a weight.

use std::fmt::Write;
use std::path::Path;

use rea_engine::runtime::{Action, Audience, Reading};

use crate::measure::{Outcome, median, report};
use crate::story::compile;

const STORYLETS: usize = 5_000;

pub fn deal(_: &Path) -> Outcome {
    let mut text =
        "{set hero.level = 3}\n{while true begin}{deck from=\"road\", max=3, shuffle}{end while}\n"
            .to_owned();
    for n in 0..STORYLETS {
        writeln!(
            text,
            "{{storylet event{n} begin}}\ntags: road\nrequire: hero.level >= {}",
            n % 5
        )?;
        writeln!(
            text,
            "priority: {}\nweight: {}\nIt happens.\n{{end storylet}}",
            n % 7,
            n % 3 + 1
        )?;
    }
    let mut reading = Reading::new(compile(&text)?, 1, Audience::Reader);
    reading.run_to_prompt();
    let time = median(101, || {
        reading.act(Action::Choose(0))?;
        reading.run_to_prompt();
        if reading.offers().len() == 3 { Ok(()) } else { Err("no hand was dealt".into()) }
    })?;
    report(&format!("deck: deal from {STORYLETS} storylets"), time);
    Ok(())
}
