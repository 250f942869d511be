//! Loreline's built-in functions.

use winnow::Parser;
use winnow::error::EmptyError;

use super::heap::Shape;
use super::names::short_name;
use super::{Outcome, mismatch};
use crate::program::{LorelineFunction, Value};
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::source::{Code, Suggester};

/// An argument that was not given is null.
pub(super) fn argument(values: &[Value], index: usize) -> &Value {
    values.get(index).unwrap_or(&Value::Undefined)
}

impl Machine<'_> {
    /// `values` starts with the value whose method it is.
    pub(super) fn call_method(&mut self, name: &str, values: &[Value]) -> Outcome {
        let subject = argument(values, 0);
        let prefix = match self.state.heap.get(subject) {
            Some((Shape::List, _)) => "array_",
            Some(_) => "map_",
            None if subject.as_str().is_none() => {
                return Err(mismatch("text, an array or a map", self.kind_of(subject)));
            }
            None if name == "visits" => "beat_",
            None => "string_",
        };
        let all = LorelineFunction::ALL.iter();
        let methods = all.filter_map(|it| Some((it.name().strip_prefix(prefix)?, *it)));
        let Some((_, function)) = methods.clone().find(|(own, _)| *own == name) else {
            let names = methods.map(|(own, _)| own);
            let hint = Suggester::default().hint(name, names, "Check its spelling.");
            let message = format!("{} has no `{name}`", self.kind_of(subject));
            return Err(RuntimeError::new(Code::UnknownFunction, message, hint));
        };
        self.call_loreline_function(function, values)
    }

    pub(in crate::runtime) fn call_loreline_function(
        &mut self,
        function: LorelineFunction,
        values: &[Value],
    ) -> Outcome {
        use LorelineFunction::*;
        let first = argument(values, 0);
        let numbers = [0, 1, 2].map(|index| values.get(index).and_then(|it| self.number(it).ok()));
        let kinds = [0, 1, 2].map(|index| self.kind_of(argument(values, index)));
        let number =
            |index: usize| numbers[index].ok_or_else(|| mismatch("a number", kinds[index]));
        Ok(match function {
            Floor => Value::double(number(0)?.floor()),
            Ceil => Value::double(number(0)?.ceil()),
            Round => Value::double((number(0)? + 0.5).floor()),
            Abs => Value::double(number(0)?.abs()),
            Min => Value::double(number(0)?.min(number(1)?)),
            Max => Value::double(number(0)?.max(number(1)?)),
            Clamp => Value::double(number(0)?.min(number(2)?).max(number(1)?)),
            Pow => Value::double(number(0)?.powf(number(1)?)),

            Random => Value::double(
                (number(0)? + self.state.random.unit() * (number(1)? + 1.0 - number(0)?)).floor(),
            ),
            RandomFloat => {
                Value::double(number(0)? + self.state.random.unit() * (number(1)? - number(0)?))
            }
            Chance => ((self.state.random.unit() * number(0)?).floor() == 0.0).into(),
            SeedRandom => {
                self.state.random.lehmer =
                    numbers[0].filter(|seed| seed.is_finite() && *seed >= 0.0);
                Value::Undefined
            }

            Float => Value::double(match first {
                Value::Str(text) => winnow::ascii::float::<_, f64, EmptyError>
                    .parse_next(&mut text.trim())
                    .unwrap_or(f64::NAN),
                _ => numbers[0].or(first.as_f64()).unwrap_or(0.0),
            }),
            String => self.print(first)?.into(),
            Bool => self.is_true(first).into(),
            Plural => argument(values, if *first == Value::Int(1) { 1 } else { 2 }).clone(),
            Length => match self.state.heap.get(first) {
                Some((_, items)) => items.len().into(),
                None => self.call_string_function(StringLength, values)?,
            },

            CurrentBeat => self.current_beat().map(|beat| short_name(beat)).into(),
            HasBeat => first.as_str().and_then(|name| self.beat(name)).is_some().into(),
            BeatVisits => {
                let name = first.as_str().or_else(|| self.current_beat().map(|it| it.as_str()));
                let beat = name.and_then(|name| self.beat(name));
                i64::from(beat.map_or(0, |beat| self.state.visits.count(&beat.key))).into()
            }
            Choices | ChoicesDisabled | ChoicesAll => {
                let wanted = |barred: bool| {
                    function == ChoicesAll || barred == (function == ChoicesDisabled)
                };
                let options =
                    self.current_options().into_iter().filter(|(_, barred)| wanted(*barred));
                self.new_list(options.map(|(label, _)| label.into()))?
            }

            _ if function.name().starts_with("string_") => {
                self.call_string_function(function, values)?
            }
            _ if function.name().starts_with("array_") => {
                self.call_array_function(function, values)?
            }
            _ => self.call_map_function(function, values)?,
        })
    }

    pub(in crate::runtime) fn pick(&mut self, count: usize) -> usize {
        ((self.state.random.unit() * count as f64) as usize).min(count.saturating_sub(1))
    }

    pub(super) fn shuffle(&mut self, items: &mut [Value]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.pick(last + 1));
        }
    }
}
