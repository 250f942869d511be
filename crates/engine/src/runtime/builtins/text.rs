use unicode_segmentation::UnicodeSegmentation;

use super::Outcome;
use crate::program::{Array, Value};

/// The items of an array, or the characters of text as a reader would count them.
pub fn length(value: &Value) -> Outcome {
    match value {
        Value::Array(array) => Ok(array.len().into()),
        other => Ok(other.to_text()?.graphemes(true).count().into()),
    }
}

/// Replaces every `old`, which may be a regex. `new` is taken as it is.
pub fn replace(text: &str, old: &Value, new: &str) -> Outcome {
    let literal = old.to_text()?;
    if is_empty(old, &literal) {
        return Ok(text.into());
    }
    Ok(Value::concat(pieces(text, old, &literal).flat_map(|piece| [new, piece]).skip(1))?)
}

/// An empty separator gives the characters.
pub fn split(text: &str, separator: &Value) -> Outcome {
    let literal = separator.to_text()?;
    let pieces: Box<dyn Iterator<Item = &str>> = match text {
        "" => Box::new(std::iter::empty()),
        _ if is_empty(separator, &literal) => Box::new(text.graphemes(true)),
        _ => pieces(text, separator, &literal),
    };
    Ok(Array::from_items(pieces.map(Value::from))?.into())
}

fn is_empty(pattern: &Value, literal: &str) -> bool {
    literal.is_empty() && !matches!(pattern, Value::Regex(_))
}

fn pieces<'a>(
    text: &'a str,
    separator: &'a Value,
    literal: &'a str,
) -> Box<dyn Iterator<Item = &'a str> + 'a> {
    match separator {
        Value::Regex(pattern) => Box::new(pattern.regex().split(text)),
        _ => Box::new(text.split(literal)),
    }
}
