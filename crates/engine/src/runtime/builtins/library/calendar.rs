//! A real date under the names of a made-up calendar.

use ecow::{EcoString, eco_format};

use super::{Arguments, Outcome};
use crate::program::{Array, Moment, Value};
use crate::runtime::builtins::arrays;
use crate::runtime::error::RuntimeError;
use crate::source::Code;

/// How many names a list has, and the first one's real name.
type List = (usize, &'static str);

pub const MONTHS: List = (12, "January");
pub const WEEKDAYS: List = (7, "Monday");

/// The date's weekday, month and era, in that order. Each appears only if names are given for it.
pub fn calendar(it: &Arguments, date: Moment) -> Outcome {
    let mut parts = Array::default();
    if let Some(list) = it.given("weekday") {
        parts.push(names(list, WEEKDAYS)?.swap_remove(date.weekday_index()).into())?;
    }
    if let Some(list) = it.given("month") {
        parts.push(names(list, MONTHS)?.swap_remove(date.local().month() as usize - 1).into())?;
    }
    if let Some(eras) = it.given("era") {
        parts.push(era(eras, date.local().year().into()))?;
    }
    if parts.is_empty() {
        return Ok(Value::DateTime(date.local().date().into()));
    }
    arrays::join(&parts.into(), Some(&" ".into()))
}

/// Reads a list of names from an array, or from text with commas.
pub fn names(list: &Value, (wanted, first): List) -> Result<Vec<EcoString>, RuntimeError> {
    let text = list.as_str().unwrap_or_default();
    let found = list.as_array().map_or_else(|| text.split(',').count(), Array::len);
    if found != wanted {
        let message = format!("this list needs {wanted} names, but has {found}");
        let hint = format!("Start with the name for {first}, and put commas between them.");
        return Err(RuntimeError::new(Code::BadValue, message, hint));
    }
    Ok(match list.as_array() {
        Some(array) => array.values().map(Value::to_text).collect::<Result<_, _>>()?,
        None => text.split(',').map(|name| name.trim().into()).collect(),
    })
}

/// `[Ash=1900, Iron=2000]` gives the first year of each era, so that 2026 is `Iron 27`.
/// Any other value is the author's own calculation, and stands as it is.
fn era(eras: &Value, year: i64) -> Value {
    let Some(eras) = eras.as_array() else { return eras.clone() };
    let starts = eras.named().filter_map(|(name, start)| Some((start.as_i64()?, name)));
    match starts.filter(|(start, _)| *start <= year).max() {
        Some((start, name)) => eco_format!("{name} {}", (year + 1).saturating_sub(start)).into(),
        None => Value::Int(year),
    }
}
