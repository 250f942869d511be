//! What a story wants from the world around its reader, which a desktop cannot sense.

use rea_engine::program::{Builtin, Command, Op, Program};
use rea_engine::runtime::{World, is_supplied};

/// The keys of the world that only a sensor can fill, each with the events of its changes.
const SENSED: [(&str, &[&str]); 13] = [
    ("location", &["location_enter", "location_exit"]),
    ("weather", &["weather_match"]),
    ("temperature", &[]),
    ("wind", &[]),
    ("humidity", &[]),
    ("light", &[]),
    ("heading", &[]),
    ("speed", &[]),
    ("tilt", &["tilt"]),
    ("location.alt", &[]),
    ("location.acc", &[]),
    ("orientation", &[]),
    ("acceleration", &[]),
];
const SENSOR_EVENTS: [&str; 7] =
    ["scan", "nfc", "listen", "mark", "shake", "proximity", "screenshot"];

#[derive(Debug, Default, PartialEq)]
pub struct Needs {
    /// The keys of the world that it reads, or whose changes it listens for.
    pub values: Vec<&'static str>,
    /// Those of them that could end one of its waits.
    pub awaited: Vec<&'static str>,
    /// Those of them that it names in a `{require}`.
    pub required: Vec<&'static str>,
    /// The sensors' events that it listens for.
    pub events: Vec<&'static str>,
}

impl Needs {
    pub fn of(program: &Program) -> Self {
        let catalog = &program.catalog;
        let (mut read, mut awaited) = (Vec::new(), Vec::new());
        let (mut in_condition, mut awaits_function) = (false, false);
        for (at, op) in program.ops() {
            // A wait's condition is tested between these two commands.
            if let Op::Call(site) = op {
                match (site.command(), &site.function) {
                    (Some(Command::Wait), _) => in_condition = true,
                    (Some(Command::EndWait), _) => in_condition = false,
                    (_, Some(name)) if in_condition => {
                        awaits_function |=
                            program.function(name, program.section(at).file).is_some()
                    }
                    _ => {}
                }
            }
            if let Some(key) = key_read_by(program, op) {
                read.push(key);
                awaited.extend(in_condition.then_some(key));
            }
        }
        let (mut needs, requirements) = (Self::default(), program.requirements());
        for (key, events) in SENSED {
            let is_heard = events.iter().any(|event| catalog.listens_for(event));
            if is_heard || read.contains(&key) {
                let mut sensors = requirements.iter().map(|it| World::key_of(&it.sensor));
                let is_awaited = is_heard || awaits_function || awaited.contains(&key);
                needs.values.push(key);
                needs.awaited.extend(is_awaited.then_some(key));
                needs.required.extend(sensors.any(|it| it == key).then_some(key));
            }
        }
        needs.events.extend(SENSOR_EVENTS.into_iter().filter(|event| catalog.listens_for(event)));
        needs
    }
}

fn key_read_by<'a>(program: &Program, op: &'a Op) -> Option<&'a str> {
    match op {
        Op::Load { name, .. } if name.ends_with(".inside") && is_supplied(program, name) => {
            Some("location")
        }
        Op::Load { name, .. } => match name.split_once('.')? {
            ("world", path) => Some(World::measure_of(path)),
            ("device", sensor) => Some(World::key_of(sensor)),
            _ => None,
        },
        Op::Call(site) if site.builtin == Some(Builtin::Has) => {
            let sensor = site.argument("sensor")?;
            sensor.literal.as_ref().and_then(|it| it.as_str()).map(World::key_of)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::testing::compile;

    use super::*;

    fn needs(text: &str) -> Needs {
        Needs::of(&compile(text))
    }

    #[test]
    fn later_sensors_are_asked_for_only_where_they_are_read() {
        let found = needs(
            "{zone pit @@1;2/3 begin}{end zone}{pit.inside} {context.location.alt} {context.acceleration.z}",
        );
        assert_eq!(found.values, ["location", "location.alt", "acceleration"]);
    }

    #[test]
    fn the_clock_and_an_unused_requirement_ask_nothing_of_the_reader() {
        assert_eq!(needs("{require gps}\nIt is {world.hour}."), Needs::default());
    }

    #[test]
    fn values_are_found_in_expressions_waits_and_handlers() {
        let found = needs(
            "{require compass}\n{world.tilt.x} {world.has(\"compass\")}\n\
             {waypoint well, @@48.14;17.10/30 begin}\nHere.\n{end waypoint}\n{world.light}\n\
             {on weather_match \"snow\" begin}\nSnow.\n{end on}\n{on shake begin}\nOh.\n{end on}\n",
        );
        assert_eq!(found.values, ["location", "weather", "light", "heading", "tilt"]);
        assert_eq!(found.awaited, ["location", "weather"]);
        assert_eq!((found.required, found.events), (vec!["heading"], vec!["shake"]));
    }
}
