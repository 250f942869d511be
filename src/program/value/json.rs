//! How values are saved: as the JSON value they resemble, else as an object that names them.

use std::sync::Arc;

use ecow::EcoString;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Array, Key, Pattern, TooLarge, Value};
use crate::source::limits;

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Undefined => serializer.serialize_unit(),
            Self::Bool(value) => value.serialize(serializer),
            Self::Int(value) => value.serialize(serializer),
            Self::Float(value) => value.serialize(serializer),
            Self::Str(text) => text.serialize(serializer),
            Self::Array(array) if array.named().len() == 0 => array.items().serialize(serializer),
            Self::Array(array) => {
                let named: Vec<_> = array.named().collect();
                tagged(serializer, "array", &(array.items(), named))
            }
            Self::Regex(it) => tagged(serializer, "regex", &(it.regex().as_str(), it.flags())),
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
            _ => Err(de::Error::custom(format!("`{tag}` is not a kind of value"))),
        }
    }
}
