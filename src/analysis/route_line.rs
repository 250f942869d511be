//! Route lines: what a reader does, written as text.

use std::path::PathBuf;
use std::time::Duration;

use crate::program::plain_text;
use crate::runtime::{Action, Prompt, Reading};
use crate::source::normalize;

#[derive(Clone, Debug, PartialEq)]
pub enum RouteLine {
    Act(Action),
    Undo,
    Save(PathBuf),
    Load(PathBuf),
    /// A blank line where it means nothing.
    Nothing,
}

impl RouteLine {
    /// What `line` means at this point of `reading`. The error says why it does not fit.
    pub fn parse(line: &str, reading: &Reading) -> Result<Self, String> {
        let line = normalize(line.trim_start_matches('\u{feff}').trim());
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((&line, ""));
        let rest = rest.trim();
        let needed = |what: &str| {
            Some(rest).filter(|rest| !rest.is_empty()).ok_or(format!("`{word}` needs {what}"))
        };
        Ok(match word {
            ":undo" => Self::Undo,
            ":save" => Self::Save(needed("a file name")?.into()),
            ":load" => Self::Load(needed("a file name")?.into()),
            ":wait" => {
                let time =
                    rest.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                Self::Act(Action::Wait(time.ok_or("`:wait` needs a number of seconds")?))
            }
            ":tap" => {
                let live: Vec<_> = reading.tappable().collect();
                let index =
                    find(live.iter().map(|(text, _)| text.as_str()), needed("the text to tap")?);
                Self::Act(Action::Tap(
                    live[index.ok_or("there is nothing with that text to tap")?].1,
                ))
            }
            "" => Self::Nothing,
            _ => Self::Act(answer(&line, reading)?),
        })
    }
}

fn answer(line: &str, reading: &Reading) -> Result<Action, String> {
    if reading.prompt() != Some(&Prompt::Choice) {
        return Err("the story has ended".into());
    }
    let offers = reading.offers();
    if let Some(number) = line.parse().ok().filter(|number| (1..=offers.len()).contains(number)) {
        return Ok(Action::Choose(number - 1));
    }
    let labels: Vec<_> = offers.iter().map(|offer| plain_text(&offer.label)).collect();
    let index = find(labels.iter().map(|label| label.as_str()), line);
    index.map(Action::Choose).ok_or_else(|| format!("the options here are: {}", labels.join(" | ")))
}

/// The position of `wanted` as it is written, or else in any letter case.
fn find<'a>(texts: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Option<usize> {
    let folded = wanted.to_lowercase();
    let exact = texts.clone().position(|text| text.trim() == wanted);
    exact.or_else(|| texts.clone().position(|text| text.trim().to_lowercase() == folded))
}
