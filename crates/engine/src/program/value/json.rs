//! How values are saved: as the JSON value they resemble, else as an object that names them.

use std::sync::Arc;

use ecow::EcoString;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Array, Key, Moment, Pattern, Period, TooLarge, Value, Wildcard};
use crate::source::limits;

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Undefined => serializer.serialize_unit(),
            Self::Bool(value) => value.serialize(serializer),
            Self::Int(value) => value.serialize(serializer),
            Self::Float(value) if value.is_finite() => value.serialize(serializer),
            Self::Float(value) => tagged(serializer, "number", &value.to_string()),
            Self::Milliseconds(count) => tagged(serializer, "milliseconds", count),
            Self::Ref(id) => tagged(serializer, "ref", id),
            Self::Str(text) => text.serialize(serializer),
            Self::Array(array) if array.named().len() == 0 => array.items().serialize(serializer),
            Self::Array(array) => {
                let named: Vec<_> = array.named().collect();
                tagged(serializer, "array", &(array.items(), named))
            }
            Self::Regex(it) => tagged(serializer, "regex", &(it.regex().as_str(), it.flags())),
            Self::DateTime(it) => tagged(serializer, "datetime", &it.to_string()),
            Self::Wildcard(it) => tagged(serializer, "wildcard", &it.to_string()),
            Self::Duration(it) => tagged(serializer, "duration", &(it.months(), it.milliseconds())),
            Self::Point(it) => tagged(serializer, "point", it),
            Self::Route(it) => tagged(serializer, "route", it),
            Self::Area(it) => tagged(serializer, "area", it),
        }
    }
}

fn tagged<S: Serializer>(
    serializer: S,
    tag: &str,
    content: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_map(Some(1))?;
    object.serialize_entry(tag, content)?;
    object.end()
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a story's value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Undefined)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(i64::try_from(value).map_or(Value::Float(value as f64), Value::Int))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(Value::float(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        if text.len() > limits::STRING_BYTES {
            return Err(E::custom(TooLarge::String));
        }
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut array = Array::default();
        while let Some(item) = items.next_element()? {
            array.push(item).map_err(de::Error::custom)?;
        }
        Ok(array.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Value, A::Error> {
        let tag: EcoString = object.next_key()?.unwrap_or_default();
        let invalid = || de::Error::custom(format!("this {tag} is not valid"));
        match tag.as_str() {
            "array" => {
                let (items, named): (Vec<Value>, Vec<(EcoString, Value)>) = object.next_value()?;
                let mut array = Array::from_items(items).map_err(de::Error::custom)?;
                for (name, value) in named {
                    array.set(Key::Name(name), value).map_err(de::Error::custom)?;
                }
                Ok(array.into())
            }
            "regex" => {
                let (source, flags): (String, String) = object.next_value()?;
                let pattern = Pattern::new(&source, &flags).map_err(de::Error::custom)?;
                Ok(Value::Regex(Arc::new(pattern)))
            }
            "datetime" => {
                let text: String = object.next_value()?;
                Moment::parse(&text, None).map(Value::DateTime).ok_or_else(invalid)
            }
            "wildcard" => {
                let text: String = object.next_value()?;
                Wildcard::parse(&text).map(Arc::new).map(Value::Wildcard).ok_or_else(invalid)
            }
            "milliseconds" => object.next_value().map(Value::Milliseconds),
            "duration" => {
                let (months, milliseconds) = object.next_value()?;
                Period::new(months, milliseconds).map(Value::Duration).ok_or_else(invalid)
            }
            "number" => {
                object.next_value::<String>()?.parse().map(Value::Float).map_err(|_| invalid())
            }
            "ref" => object.next_value().map(Value::Ref),
            "point" => object.next_value().map(Value::Point),
            "route" => object.next_value().map(Value::Route),
            "area" => object.next_value().map(Value::Area),
            _ => Err(de::Error::custom(format!("`{tag}` is not a kind of value"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_and_places_are_saved_as_they_were_loaded() {
        for (json, printed) in [
            (r#"{"datetime":"2026-03-02"}"#, "2026-03-02"),
            (r#"{"datetime":"-000044-03-15T00:00:00.25"}"#, "-000044-03-15T00:00:00.25"),
            (r#"{"wildcard":"*-12-24T22:*:*"}"#, "*-12-24T22:*:*"),
            (r#"{"duration":[13,-86400000]}"#, "P1Y1M-1D"),
            (r#"{"point":[-33.9,151.2]}"#, "@-33.9;151.2"),
            (r#"{"route":[[0.0,0.0],[1.0,2.0]]}"#, "@0;0@1;2"),
            (
                r#"{"area":[{"line":[[[1.0,2.0]],9.0]},{"line":[[[1.0,2.0]],3.0]},{"difference":0.0}]}"#,
                "@@1;2/9 - @@1;2/3",
            ),
        ] {
            let value: Value = serde_json::from_str(json).unwrap();
            assert_eq!(value.to_string(), printed);
            assert_eq!(serde_json::to_string(&value).unwrap(), json);
        }
    }

    #[test]
    fn impossible_dates_and_places_are_refused() {
        for json in [
            r#"{"datetime":"2026-02-30"}"#,
            r#"{"wildcard":"*-13-*"}"#,
            r#"{"duration":[0,-9223372036854775808]}"#,
            r#"{"point":[91,0]}"#,
            r#"{"route":[[0,0]]}"#,
            r#"{"area":[]}"#,
            r#"{"area":[{"line":[[[0,0]],-1]}]}"#,
            r#"{"area":[{"line":[[[0,0]],1]},{"union":0}]}"#,
            r#"{"area":[{"ring":[[[0,0],[0,1],[1,1],[1,0]],0]}]}"#,
        ] {
            assert!(serde_json::from_str::<Value>(json).is_err(), "{json}");
        }
    }

    #[test]
    fn a_length_of_time_has_several_spellings() {
        let seconds = |value: Value| value.as_duration().map(|it| it.as_secs_f64());
        for text in ["PT30M", "30m", "30 minutes", "1800"] {
            assert_eq!(seconds(text.into()), Some(1800.0), "{text}");
        }
        assert_eq!(seconds(Value::Float(0.5)), Some(0.5));
        assert_eq!([seconds("-PT1S".into()), seconds("soon".into())], [None, None]);
    }
}
