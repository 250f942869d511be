//! Route lines: what a reader does, written as text.

use std::path::PathBuf;
use std::time::Duration;

use ecow::{EcoString, eco_format};
use rea_engine::program::{Value, plain_text};
use rea_engine::runtime::{Action, Prompt, Reading, World};
use rea_engine::source::normalize_prose;

use super::evaluate::{evaluate, typed_reply, typed_value};

const REPLY: &str = ":reply";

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
    /// The line that means `action` at this point of `reading`, if one does. Options go by number.
    pub fn spell(action: &Action, reading: &Reading) -> Option<EcoString> {
        let written = |value: &Value| match value {
            Value::Str(text) => {
                eco_format!("\"{}\"", text.replace("\\", "\\\\").replace("\"", "\\\""))
            }
            other => eco_format!("{other}"),
        };
        let line = match action {
            Action::Choose(index) => return Some(eco_format!("{}", index + 1)),
            Action::Answer(text) => text.trim().into(),
            Action::Skip => EcoString::new(),
            Action::Tap(spot) => {
                let live = Vec::from_iter(reading.tappable());
                let index = live.iter().position(|(_, live)| live == spot)?;
                let words = loose(&live[index].0);
                let plain = eco_format!(
                    ":tap {}",
                    live[index].0.split_whitespace().collect::<Vec<_>>().join(" ")
                );
                match live[..index].iter().filter(|(other, _)| loose(other) == words).count() {
                    0 if !words.is_empty() => plain,
                    earlier => eco_format!("{plain} #{}", earlier + 1),
                }
            }
            Action::Verb { verb, target } => eco_format!(":verb {verb} {target}"),
            Action::Wait(time) => eco_format!(":wait {}", time.as_secs_f64()),
            Action::ExtendTimer(time) => eco_format!(":extend {}", time.as_secs_f64()),
            Action::SetVariable { .. } => return None,
            Action::Restore(index) => eco_format!(
                ":restore {}",
                reading.checkpoints().get(*index)?.name.clone().unwrap_or_default()
            ),
            Action::Event { name, value } => {
                return Some(eco_format!(":event {name} {}", written(value)).trim().into());
            }
            Action::Reply(reply) => eco_format!("{REPLY} {}", reply.to_plain_json()),
            Action::SetWorld { key, value } if World::alias_in(key).is_some() => {
                eco_format!(":world {key} {}", value.to_plain_json())
            }
            Action::SetWorld { key, value: Value::Undefined } => {
                return Some(eco_format!(":world {key} undefined"));
            }
            Action::SetWorld { key, value } => {
                return Some(eco_format!(":world {key} {}", written(value)));
            }
        };
        // An answer may look like a command.
        let is_unambiguous = matches!(action, Action::Wait(_) | Action::ExtendTimer(_))
            || Self::parse(&line, reading) == Ok(Self::Act(action.clone()));
        (is_unambiguous && !line.contains('\n')).then(|| line.trim_end().into())
    }

    /// Whether `line` is meant for a reading that waits at an external call. If so, the reading
    /// must stop at the call before it.
    pub fn fits_a_call(line: &str) -> bool {
        matches!(first_word(line.trim()).0, REPLY | ":undo")
    }

    /// What `line` means at this point of `reading`. The error says why it does not fit.
    pub fn parse(line: &str, reading: &Reading) -> Result<Self, String> {
        let typed = line.trim_start_matches('\u{feff}').trim();
        let line = normalize_prose(typed);
        let (word, rest) = first_word(&line);
        let needed = |what: &str| {
            Some(rest).filter(|rest| !rest.is_empty()).ok_or(format!("`{word}` needs {what}"))
        };
        // To a disk, a name with composed accents may be another name.
        let path = || needed("a file name").map(|_| PathBuf::from(first_word(typed).1));
        Ok(match word {
            ":undo" => Self::Undo,
            ":save" => Self::Save(path()?),
            ":load" => Self::Load(path()?),
            ":wait" | ":extend" => {
                let time =
                    rest.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                let time = time.ok_or_else(|| format!("`{word}` needs a number of seconds"))?;
                let action = if word == ":wait" { Action::Wait } else { Action::ExtendTimer };
                Self::Act(action(time))
            }
            ":tap" => {
                let live: Vec<_> = reading.tappable().collect();
                let texts = live.iter().map(|(text, _)| text.as_str());
                let wanted = needed("the text to tap")?;
                let nth = || {
                    let (words, number) = wanted.rsplit_once('#')?;
                    let mut alike =
                        texts.clone().enumerate().filter(|(_, it)| loose(it) == loose(words));
                    Some(alike.nth(number.parse::<usize>().ok()?.checked_sub(1)?)?.0)
                };
                let index = find(texts.clone(), wanted).or_else(nth);
                let index = index.ok_or("there is nothing with that text to tap")?;
                Self::Act(Action::Tap(live[index].1))
            }
            ":verb" => {
                let (verb, target) = first_word(needed("a verb and a target")?);
                let (verbs, targets) = (reading.verbs(), Vec::from_iter(reading.targets()));
                let verb = find(verbs.iter().map(|it| it.label.as_str()), verb)
                    .map_or(verb, |index| &verbs[index].id);
                let shown = find(targets.iter().map(|(_, words)| words.as_str()), target)
                    .filter(|_| targets.iter().all(|(id, _)| id != target));
                let target = shown.map_or(target, |index| &targets[index].0);
                Self::Act(Action::Verb { verb: verb.into(), target: target.into() })
            }
            ":event" => {
                let (name, value) = first_word(needed("an event's name")?);
                let value = typed_value(value, &reading.world)?;
                Self::Act(Action::Event { name: name.into(), value })
            }
            ":world" => {
                let (key, written) = first_word(needed("a key and a value")?);
                let value = match World::alias_in(key) {
                    Some(_) => typed_reply(written)?,
                    None => evaluate(written, &reading.world)
                        .or_else(|_| typed_value(written, &reading.world))?,
                };
                Self::Act(Action::SetWorld { key: key.trim_start_matches("world.").into(), value })
            }
            REPLY => Self::Act(Action::Reply(typed_reply(needed("some JSON")?)?)),
            ":restore" => {
                let names = reading.checkpoints().iter().map(|it| it.name.as_deref().unwrap_or(""));
                Self::Act(Action::Restore(find(names, rest).ok_or("there is no such checkpoint")?))
            }
            "" if reading.can_skip() => Self::Act(Action::Skip),
            "" if !matches!(reading.prompt(), Some(Prompt::Input(_))) => Self::Nothing,
            _ => Self::Act(answer(&line, reading)?),
        })
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

fn answer(line: &str, reading: &Reading) -> Result<Action, String> {
    match reading.prompt() {
        Some(Prompt::Choice) => {}
        Some(Prompt::Input(_)) => return Ok(Action::Answer(line.into())),
        Some(Prompt::Wait { .. }) => {
            return Err("the story is waiting for `:wait`, `:world` or `:event`".into());
        }
        Some(Prompt::Fetch(_)) => return Err("the story is waiting for `:reply`".into()),
        Some(Prompt::Group) => return Err("the story is waiting for the other readers".into()),
        Some(Prompt::End) | None => return Err("the story has ended".into()),
    }
    let offers = reading.offers();
    if let Some(number) = line.parse().ok().filter(|number| (1..=offers.len()).contains(number)) {
        return Ok(Action::Choose(number - 1));
    }
    let labels: Vec<_> = offers.iter().map(|offer| plain_text(&offer.label)).collect();
    let index = find(labels.iter().map(|label| label.as_str()), line);
    index
        .map(Action::Choose)
        .or_else(|| reading.takes_text().then(|| Action::Answer(line.into())))
        .ok_or_else(|| format!("the options here are: {}", labels.join(" | ")))
}

fn loose(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// The position of `wanted` as it is written, or else in any letter case and spacing.
fn find<'a>(texts: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Option<usize> {
    let exact = texts.clone().position(|text| text.trim() == wanted);
    exact.or_else(|| texts.clone().position(|text| loose(text) == loose(wanted)))
}
