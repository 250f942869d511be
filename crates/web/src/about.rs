//! What the page shows of a story apart from its text.

use ecow::EcoString;
use rea_analysis::Needs;
use rea_analysis::senses::{CODES, GESTURES, SENSES, requirements_in_words};
use rea_engine::lang::languages;
use rea_engine::program::{Command, Component, Endpoint, Op};
use rea_engine::runtime::World;
use rea_engine::story::Book;
use serde::Serialize;

#[derive(Serialize)]
pub struct About {
    translations: Vec<EcoString>,
    /// As sentences.
    requirements: Vec<String>,
    endpoints: Vec<Endpoint>,
}

impl About {
    pub fn of(book: &Book) -> Self {
        let (program, story) = (book.program(), &book.story);
        let has_translations =
            Component::Loreline.is_built_in() && program.traits().has_translations;
        let sources = program.files.iter().map(|file| &file.path);
        Self {
            translations: match has_translations {
                true => languages(&*story.files, sources),
                false => Vec::new(),
            },
            requirements: requirements_in_words(&program.requirements()),
            endpoints: program.details.valid_endpoints().cloned().collect(),
        }
    }
}

/// What the story senses and does around its reader. An opened lock may add to it.
#[derive(Serialize)]
pub struct Surroundings {
    values: Vec<SensedValue>,
    codes: Vec<(&'static str, &'static str, &'static str, &'static str)>,
    gestures: Vec<(&'static str, &'static str, Option<i64>)>,
    vibrates: bool,
    has_sound: bool,
}

#[derive(Serialize)]
struct SensedValue {
    key: &'static str,
    label: &'static str,
    hint: &'static str,
    /// Its value, as a person would type it.
    typed: String,
    /// Whether it could end one of the story's waits.
    is_awaited: bool,
}

impl Surroundings {
    pub fn of(book: &Book, world: &World) -> Self {
        let program = book.program();
        let Needs { values, awaited, events, .. } = Needs::of(&program);
        let uses = |command| {
            let is_it = |op: &Op| matches!(op, Op::Call(site) if site.command() == Some(command));
            program.ops().any(|(_, op)| is_it(op))
        };
        let sensed = SENSES.iter().filter(|sense| sense.is_among(&values)).map(|it| SensedValue {
            key: it.key,
            label: it.label,
            hint: it.hint,
            typed: it.spell(world),
            is_awaited: it.is_among(&awaited),
        });
        Self {
            values: sensed.collect(),
            codes: CODES.into_iter().filter(|it| events.contains(&it.0)).collect(),
            gestures: GESTURES.into_iter().filter(|it| events.contains(&it.0)).collect(),
            vibrates: uses(Command::Vibrate),
            has_sound: uses(Command::Audio),
        }
    }
}
