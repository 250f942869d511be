//! `reast.json`: the values that take the place of a story's first `{set}` of their names.

use serde_json::{Map, Value as Json};

use super::manifest::{Manifest, parse_json, read_json};
use crate::program::{Array, Name, TooLarge, Value};
use crate::source::{FileError, Files, normalize};

/// Whether `reast.json` would hold presets here, and is not the manifest.
pub fn are_possible(files: &dyn Files) -> bool {
    Manifest::locate(files) == Some(Manifest::FILE) || Manifest::holds_presets(files)
}

pub fn read(files: &dyn Files) -> Result<Vec<(Name, Value)>, FileError> {
    if !are_possible(files) {
        return Ok(Vec::new());
    }
    match read_json(files, Manifest::OLDER_FILE) {
        Err(FileError::NotFound) => Ok(Vec::new()),
        bytes => parse(&bytes?),
    }
}

fn parse(bytes: &[u8]) -> Result<Vec<(Name, Value)>, FileError> {
    let mut presets = Vec::new();
    flatten("", parse_json(bytes)?, &mut presets)?;
    Ok(presets)
}

/// `{"a": {"b": 1}}` means `{"a.b": 1}`.
fn flatten(
    prefix: &str,
    object: Map<String, Json>,
    presets: &mut Vec<(Name, Value)>,
) -> Result<(), FileError> {
    for (key, json) in object {
        let name = format!("{prefix}{key}");
        match json {
            Json::Object(inner) => flatten(&format!("{name}."), inner, presets)?,
            json => {
                let too_large = |cause| FileError::Other(format!("in `{name}`: {cause}"));
                presets.push((normalize(&name), value(json).map_err(too_large)?));
            }
        }
    }
    Ok(())
}

fn value(json: Json) -> Result<Value, TooLarge> {
    Ok(match json {
        Json::Null => Value::Undefined,
        Json::Bool(truth) => truth.into(),
        Json::Number(number) => match number.as_i64() {
            Some(whole) => whole.into(),
            None => number.as_f64().map_or(Value::Undefined, Value::float),
        },
        Json::String(text) => normalize(&text).into(),
        Json::Array(items) => {
            Array::from_items(items.into_iter().map(value).collect::<Result<Vec<_>, _>>()?)?.into()
        }
        Json::Object(object) => {
            let named = object.into_iter().map(|(key, json)| Ok((normalize(&key), value(json)?)));
            Array::from_named(named.collect::<Result<Vec<_>, TooLarge>>()?)?.into()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_may_be_dotted_or_nested() {
        let text = r#"{"a.b": "x", "c": {"d": {"e": 2}, "f": [1.5, {"g": true}]}}"#;
        let named = Array::from_named([("g", true.into())]).unwrap();
        let list = Array::from_items([Value::Float(1.5), named.into()]).unwrap();
        assert_eq!(
            parse(text.as_bytes()).unwrap(),
            [
                ("a.b".into(), "x".into()),
                ("c.d.e".into(), Value::Int(2)),
                ("c.f".into(), list.into())
            ]
        );
    }
}
