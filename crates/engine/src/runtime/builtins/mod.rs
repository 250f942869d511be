//! The built-in functions and commands.

mod arrays;
mod library;
mod numbers;
mod text;

use ecow::{EcoString, eco_format};

use super::dice::Dice;
use super::error::RuntimeError;
use super::machine::Machine;
use super::operators::contains;
use super::random::Random;
use crate::program::{Array, Builtin, CallSite, Component, Name, Value, slug};

type Outcome = Result<Value, RuntimeError>;

/// What a built-in was called with, by its parameters' names.
pub struct Arguments<'a> {
    pub site: &'a CallSite,
    pub values: Vec<Value>,
}

impl Arguments<'_> {
    pub fn get(&self, parameter: &str) -> &Value {
        let given = self.site.position(parameter).and_then(|position| self.values.get(position));
        given.unwrap_or(&Value::Undefined)
    }

    pub fn given(&self, parameter: &str) -> Option<&Value> {
        Some(self.get(parameter)).filter(|value| !value.is_undefined())
    }

    /// Empty if it was not given.
    pub fn text(&self, parameter: &str) -> Result<EcoString, RuntimeError> {
        Ok(self.get(parameter).to_text()?)
    }

    /// A name, which may be in quotes, in a variable, or the bare word itself.
    pub fn name(&self, parameter: &str) -> Option<Name> {
        let word = || self.site.argument(parameter)?.variable.clone();
        self.get(parameter).as_str().map(Name::from).or_else(word)
    }
}

/// Puts the first argument in place of each `{}` that is written in a named one.
pub fn fill_placeholders(site: &CallSite, values: &mut [Value]) -> Result<(), RuntimeError> {
    let ([first, arguments @ ..], [subject, values @ ..]) = (&site.arguments[..], values) else {
        return Ok(());
    };
    for (argument, value) in arguments.iter().zip(values).filter(|_| first.name.is_none()) {
        if let (Some(_), Some(Value::Str(form))) = (&argument.name, &argument.literal)
            && form.contains("{}")
        {
            *value = text::replace(form, &"{}".into(), &subject.to_text()?)?;
        }
    }
    Ok(())
}

/// Checks a literal argument of a call, so that its mistakes are found before the story runs.
pub fn check_literal(builtin: Builtin, parameter: &str, value: &Value) -> Result<(), RuntimeError> {
    match (builtin, value) {
        (Builtin::Command(command), _) => super::commands::check_literal(command, parameter, value),
        (Builtin::Dice, Value::Str(written)) => Dice::parse(written).map(drop),
        (Builtin::Loreline(_), _) => Ok(()),
        _ => library::check_literal(parameter, value),
    }
}

impl Machine<'_> {
    pub(super) fn call_builtin(&mut self, builtin: Builtin, mut arguments: Arguments) -> Outcome {
        if builtin == Builtin::Select {
            fill_placeholders(arguments.site, &mut arguments.values)?;
        }
        if builtin.changes_its_subject() {
            return self.change_array(builtin, arguments);
        }
        let result = self.evaluate_builtin(builtin, &arguments)?;
        // Finding an array's length does not go through it.
        if builtin != Builtin::Length || arguments.get("value").as_array().is_none() {
            let bytes = arguments.values.iter().chain([&result]).map(Value::weight).sum();
            self.state.budget.charge_bytes(bytes);
        }
        Ok(result)
    }

    fn evaluate_builtin(&mut self, builtin: Builtin, it: &Arguments) -> Outcome {
        use Builtin::*;
        Ok(match builtin {
            Number => it.get("value").to_number(),
            String => it.text("value")?.into(),
            Boolean => it.get("value").is_truthy().into(),
            Integer => numbers::to_whole(it.get("value"), f64::trunc),
            Floor => numbers::to_whole(it.get("number"), f64::floor),
            Ceil => numbers::to_whole(it.get("number"), f64::ceil),
            Round => numbers::round(it.get("number"), it.get("digits").as_i64().unwrap_or(0)),
            Abs => numbers::abs(it.get("number"))?,
            Min | Max => numbers::extreme(&it.values, builtin == Max),
            Clamp => numbers::clamp(it.get("number"), it.get("low"), it.get("high")),

            Length => text::length(it.get("value"))?,
            Trim => it.text("text")?.trim().into(),
            Contains => contains(it.get("whole"), it.get("part")).into(),
            Replace => text::replace(&it.text("text")?, it.get("old"), &it.text("new")?)?,
            Split => text::split(&it.text("text")?, it.get("separator"))?,
            Join => arrays::join(it.get("array"), it.given("separator"))?,
            Slice => {
                arrays::slice(it.get("array"), it.get("start").as_i64(), it.get("end").as_i64())?
            }
            Sort => arrays::sort(it.get("array"), &self.locale(), &mut self.state.budget)?,
            Shuffle => arrays::shuffle(it.get("array"), &mut self.state.random)?,
            Append | Remove => Value::Undefined,

            Random => {
                let range = it.get("low").as_i64().zip(it.get("high").as_i64());
                range.map(|(low, high)| self.state.random.between(low, high)).into()
            }
            Seed => {
                self.state.random =
                    self::Random::new(it.get("number").as_i64().unwrap_or(0) as u64);
                Value::Undefined
            }
            Dice => {
                let dice = self::Dice::parse(&it.text("dice")?)?;
                self.state.budget.charge(dice.count());
                dice.roll(&mut self.state.random).into()
            }

            Visited => (self.visit_count(it) > 0).into(),
            VisitCount => self.visit_count(it).into(),
            Reached => {
                let anchor = slug(&it.name("anchor").unwrap_or_default());
                let key = eco_format!("{} {anchor}", it.text("thread")?);
                self.state.milestones.reached.get(&key).is_some().into()
            }
            Has => self.world.has(&it.name("sensor").unwrap_or_default()).into(),
            ReadersInRole => self.readers(Some(&it.text("role")?)),
            Turns => i64::from(self.state.choices.turns).into(),
            CountInRole => text::length(&self.readers(Some(&it.text("role")?)))?,
            Elapsed if !it.values.is_empty() => self.call_library(builtin, it)?,
            Elapsed => Value::Int((self.state.clock.elapsed_ms / 1000) as i64),
            ChoiceCount => self.choice_count().into(),
            ReaderCount => self.group_size().into(),
            Fetch => self.fetch(it)?,
            Snapshot => {
                let variables = self.state.variables.sorted().into_iter();
                Array::from_named(variables.map(|(name, value)| (name.clone(), value.clone())))?
                    .into()
            }

            Upper | Lower | Plural | Select | Format | FormatNumber | Ordinal | Calendar
            | DateTime | Duration | Now | Today | Between | FormatDate | FormatTime
            | FormatDateTime | Point | Circle | Area | Path | Buffer | Within | ParseDate
            | DateDiff | DateAdd | DayOfWeek => self.call_library(builtin, it)?,

            Loreline(_) if !Component::Loreline.is_built_in() => Value::Undefined,
            Loreline(function) => self.call_loreline_function(function, &it.values)?,
            Command(command) => return self.run_command(command, it).map(|()| Value::Undefined),
        })
    }

    fn visit_count(&mut self, arguments: &Arguments) -> i64 {
        let anchor = arguments.name("anchor").and_then(|name| self.find(&slug(&name), self.file()));
        anchor.map_or(0, |anchor| self.state.visits.count(&anchor.key).into())
    }

    /// The options offered so far while a menu is put together; afterwards, all that it had.
    fn choice_count(&self) -> usize {
        let building = self.state.frames().rev().find(|frame| self.program.is_in_menu(frame.at));
        building.map_or(self.state.choices.options_offered, |frame| frame.offers.len())
    }
}
