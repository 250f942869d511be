//! Waiting for something typed.

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::Done;
use crate::program::{Command, Name, Value};
use crate::runtime::agenda::details;
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::Machine;
use crate::runtime::operators::{compare, compile_regex};
use crate::runtime::state::Prompt;
use crate::runtime::writer::Gap;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub kind: InputKind,
    pub placeholder: EcoString,
    pub variable: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum InputKind {
    Text,
    /// A bound is `undefined` if there is none.
    Number {
        min: Value,
        max: Value,
    },
    /// What the reader does, in their own words, for the next group of options.
    Action,
    /// Stands in for a sensor: `scan`, `nfc` or `listen`. An empty answer skips it.
    Code {
        sensor: Name,
        expected: Value,
    },
    /// The name of a picture. An empty answer skips it.
    Picture,
    /// The answer to the lock of this name. An empty answer goes on past it.
    Lock {
        name: Name,
        after_wrong_answer: bool,
    },
}

impl Machine<'_> {
    pub(super) fn ask_for_input(&mut self, command: Command, it: &Arguments) -> Done {
        let kind = match (command, it.get("type").as_str()) {
            (Command::Input, Some("number")) => {
                InputKind::Number { min: it.get("min").to_number(), max: it.get("max").to_number() }
            }
            (Command::Input, Some("action")) => InputKind::Action,
            (Command::Input, _) => InputKind::Text,
            (Command::Capture, _) => InputKind::Picture,
            _ => {
                let expected = match it.get("pattern") {
                    Value::Str(source) => Value::Regex(compile_regex(source, "i")?.into()),
                    Value::Undefined => it.get("target").clone(),
                    pattern => pattern.clone(),
                };
                InputKind::Code { sensor: command.name().into(), expected }
            }
        };
        let variable = it.site.written_name("variable");
        let input = Input { kind, placeholder: it.text("placeholder")?, variable };
        self.state.frame.prompt = Some(Prompt::Input(Box::new(input)));
        Ok(())
    }

    /// A code that is not the expected one leaves the story asking.
    pub(in crate::runtime) fn answer(&mut self, input: &Input, text: EcoString) {
        let mut value = Value::from(text.clone());
        let mut accepted = true;
        match &input.kind {
            InputKind::Text => {}
            InputKind::Code { .. } | InputKind::Picture if text.is_empty() => {
                self.state.frame.sensed = None;
                value = Value::Undefined;
            }
            InputKind::Picture => self.state.frame.sensed = Some(("capture".into(), text)),
            InputKind::Number { min, max } => {
                value = match Value::from(text.replace(",", ".")).to_number() {
                    Value::Undefined => Value::Int(0),
                    low if compare(&low, min).is_some_and(|it| it.is_lt()) => min.clone(),
                    high if compare(&high, max).is_some_and(|it| it.is_gt()) => max.clone(),
                    number => number,
                };
            }
            InputKind::Lock { .. } => self.state.frame.lock_answer = Some(text),
            InputKind::Action => self.state.frame.typed_action = Some(text),
            InputKind::Code { sensor, expected } => {
                accepted = match expected {
                    Value::Undefined => true,
                    Value::Regex(pattern) => pattern.regex().is_match(&text),
                    code => code.to_string().to_lowercase() == text.to_lowercase().as_str(),
                };
                self.state.frame.sensed = accepted.then(|| (sensor.clone(), text));
                self.fire_sensed(sensor, details([("value", value.clone())]), false);
            }
        }
        if accepted {
            if let Some(variable) = &input.variable {
                self.assign(variable, &[], value.clone());
            }
            self.state.frame.prompt = None;
            self.end_line(Gap::Paragraph);
        }
    }
}
