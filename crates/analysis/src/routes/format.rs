//! The text of a `.route` file.

use std::fmt;
use std::str::FromStr;

use jiff::fmt::temporal::{DateTimeParser, DateTimePrinter};
use rea_engine::source::{StoryPath, normalize};

use super::{INDENT, Recording, STEP};

const FORMAT: &str = "rea-route";
const VERSION: u32 = 2;

impl fmt::Display for Recording {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // One that needs nothing of version 2 stays readable by earlier releases.
        let version = if self.zone.is_none() && self.language.is_empty() { 1 } else { VERSION };
        writeln!(f, "{FORMAT} {version}")?;
        if let Some(story) = &self.story {
            writeln!(f, "story: {story}")?;
        }
        writeln!(f, "seed: {}\nclock: {}", self.seed, self.clock)?;
        if let Some(zone) = &self.zone {
            let offset =
                || zone.to_zoned_datetime(self.clock).unwrap_or_default().offset().to_string();
            let name = DateTimePrinter::new().time_zone_to_string(zone);
            writeln!(f, "zone: {}", name.unwrap_or_else(|_| offset()))?;
        }
        if !self.language.is_empty() {
            writeln!(f, "language: {}", self.language)?;
        }
        self.world.iter().try_for_each(|value| writeln!(f, "world: {value}"))?;
        if let Some(anchor) = &self.start {
            writeln!(f, "start: {anchor}")?;
        }
        self.transcript.iter().enumerate().try_for_each(|(index, line)| {
            let gap = if index == 0 || line.starts_with(STEP) { "\n" } else { "" };
            writeln!(f, "{gap}{line}")
        })
    }
}

impl FromStr for Recording {
    /// Starts with the line of the mistake.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = normalize(text);
        let mut lines = text.lines().map(str::trim_end).zip(1..).filter(|it| !it.0.is_empty());
        let version = lines.next().and_then(|(line, _)| line.strip_prefix(FORMAT));
        match version.and_then(|version| version.trim().parse::<u32>().ok()) {
            Some(1..=VERSION) => {}
            Some(newer) if newer > VERSION => {
                return Err("line 1: a newer Rea Studio recorded it; update to replay it".into());
            }
            _ => return Err(format!("line 1: a route starts with `{FORMAT} {VERSION}`")),
        }
        let mut recording = Self::default();
        for (line, number) in lines {
            if line.starts_with(STEP) || line.starts_with(INDENT) {
                recording.transcript.push(line.into());
            } else {
                recording.set(line).map_err(|cause| format!("line {number}: {cause}"))?;
            }
        }
        Ok(recording)
    }
}

impl Recording {
    fn set(&mut self, line: &str) -> Result<(), &'static str> {
        let (key, value) = line.split_once(':').unwrap_or_default();
        let value = value.trim();
        match key {
            "story" => {
                let story = StoryPath::new(value).or(Err("the story must be in this folder"))?;
                self.story = Some(story);
            }
            "seed" => self.seed = value.parse().or(Err("the seed must be a whole number"))?,
            "clock" => {
                let wanted = "the clock must be a time such as 2026-03-02T22:15:00";
                self.clock = value.parse().or(Err(wanted))?;
            }
            "zone" => {
                let wanted =
                    "the zone must be one that this computer knows, such as Europe/Oslo or +01:00";
                self.zone = Some(DateTimeParser::new().parse_time_zone(value).or(Err(wanted))?);
            }
            "language" => self.language = value.into(),
            "world" => self.world.push(value.into()),
            "start" => self.start = Some(value.into()),
            _ => return Err("this is no setting, no step after `>`, and no text after two spaces"),
        }
        Ok(())
    }
}
