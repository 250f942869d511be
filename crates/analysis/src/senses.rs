//! What a phone would sense, in plain words, for a reader who tells the story themselves.

use rea_engine::program::{Key, Requirement, Value};
use rea_engine::runtime::World;

/// The events that carry text: each with its field's label and hint, and its button.
pub const CODES: [(&str, &str, &str, &str); 4] = [
    ("scan", "Code", "what a QR code or barcode says", "Scan"),
    ("nfc", "Tag", "what an NFC tag says", "Touch"),
    ("listen", "Words", "what you say aloud", "Say"),
    ("mark", "Mark", "the signature of a drawn mark", "Show"),
];
/// The events that are a gesture: each with its button and its strength.
pub const GESTURES: [(&str, &str, Option<i64>); 4] = [
    ("shake", "Shake gently", Some(1)),
    ("shake", "Shake hard", Some(10)),
    ("proximity", "Come close", None),
    ("screenshot", "Take a screenshot", None),
];

pub struct Sense {
    /// The key for `World::set`.
    pub key: &'static str,
    pub label: &'static str,
    /// What to type.
    pub hint: &'static str,
}

const fn sense(key: &'static str, label: &'static str, hint: &'static str) -> Sense {
    Sense { key, label, hint }
}

/// How many of the first `SENSES` stories commonly ask for.
pub const COMMON_SENSES: usize = 10;

pub const SENSES: [Sense; 16] = [
    sense("location", "Place", "e.g. 48.14, 17.10"),
    sense("weather", "Weather", "e.g. rain or snow"),
    sense("light", "Light", "0 is dark"),
    sense("temperature", "Temperature", "in °C"),
    sense("wind", "Wind", "0 is calm"),
    sense("humidity", "Humidity", "0 to 100"),
    sense("heading", "Compass", "0 to 360"),
    sense("speed", "Speed", "0 is standing still"),
    sense("tilt.x", "Tilt x", "-180 to 180"),
    sense("tilt.y", "Tilt y", "-180 to 180"),
    sense("location.alt", "Height", "in metres"),
    sense("location.acc", "Accuracy", "in metres"),
    sense("orientation", "Rotation", "0 to 360"),
    sense("acceleration.x", "Motion x", "in m/s²"),
    sense("acceleration.y", "Motion y", "in m/s²"),
    sense("acceleration.z", "Motion z", "in m/s²"),
];

impl Sense {
    /// Whether it is one of these names under `world.`, or a part of one.
    pub fn is_among(&self, keys: &[&str]) -> bool {
        keys.contains(&World::measure_of(self.key))
    }

    /// Its value as a person would type it. Empty if it has none.
    pub fn spell(&self, world: &World) -> String {
        let value = match self.key.split_once('.') {
            Some((whole, part)) => world
                .detail(self.key)
                .or_else(|| world.get(whole)?.as_array()?.get(&Key::Name(part.into())).cloned()),
            None => world.get(self.key),
        };
        match value {
            None | Some(Value::Undefined) => String::new(),
            Some(Value::Point(it)) => format!("{}, {}", it.lat(), it.lng()),
            Some(other) => other.to_string(),
        }
    }

    /// A value that the world will take for it. Empty text takes the value away.
    pub fn read(&self, typed: &str) -> Result<Value, String> {
        let value = if typed.is_empty() { Value::Undefined } else { typed.into() };
        match World::default().set(self.key, value.clone()) {
            Ok(()) => Ok(value),
            Err(_) if self.key == "location" => {
                Err("give a latitude and a longitude, such as 48.14, 17.10".into())
            }
            Err(warning) => Err(warning.message.to_string()),
        }
    }
}

/// A sentence on what the story needs, and one on what it can use, as far as there is any.
pub fn requirements_in_words(requirements: &[Requirement]) -> Vec<String> {
    let sentence = |(optional, opening)| {
        let mut things = Vec::new();
        for requirement in requirements.iter().filter(|it| it.optional == optional) {
            let thing = in_plain_words(&requirement.sensor);
            if !things.contains(&thing) {
                things.push(thing);
            }
        }
        Some(match things.split_last()? {
            (only, []) => format!("{opening} {only}."),
            (last, others) => format!("{opening} {} and {last}.", others.join(", ")),
        })
    };
    let kinds = [(false, "This story needs"), (true, "This story can use")];
    kinds.into_iter().filter_map(sentence).collect()
}

fn in_plain_words(sensor: &str) -> &str {
    match sensor {
        "gps" | "location" => "your location",
        "camera" => "a camera",
        "microphone" => "a microphone",
        "nfc" => "NFC tags",
        "weather" => "the weather",
        "light" => "a light sensor",
        "compass" => "a compass",
        "accelerometer" | "gyroscope" => "a motion sensor",
        other => other,
    }
}
