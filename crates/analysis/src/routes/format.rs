//! The text of a `.route` file.

use std::fmt;
use std::str::FromStr;

use rea_engine::source::{StoryPath, normalize};

use super::{INDENT, Recording, STEP};

const FORMAT: &str = "rea-route";
const VERSION: u32 = 1;

impl fmt::Display for Recording {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{FORMAT} {VERSION}")?;
        if let Some(story) = &self.story {
            writeln!(f, "story: {story}")?;
        }
        writeln!(f, "seed: {}\nclock: {}", self.seed, self.clock)?;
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
            Some(VERSION) => {}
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
            "world" => self.world.push(value.into()),
            "start" => self.start = Some(value.into()),
            _ => return Err("this is no setting, no step after `>`, and no text after two spaces"),
        }
        Ok(())
    }
}
