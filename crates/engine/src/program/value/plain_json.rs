//! JSON as the rest of the world writes it, where an object is an array with names.

use std::fmt::{self, Write};

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Array, Key, Value};
use crate::source::normalize;

impl Value {
    /// `null` is `undefined`. An object keeps its order.
    pub fn from_plain_json(text: &str) -> serde_json::Result<Self> {
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map(|Read(value)| value)
    }

    /// One line that reads back as the same value, if this came from JSON.
    pub fn to_plain_json(&self) -> String {
        let json = serde_json::to_string(&Written(self)).unwrap_or_default();
        let is_unseen =
            |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}');
        // A line is normalized when it is read, which could join an accent to an escape.
        if normalize(&json) == json.as_str() && !json.contains(is_unseen) {
            return json;
        }
        json.encode_utf16().fold(String::new(), |mut ascii, unit| {
            match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') => ascii.push(byte.into()),
                _ => _ = write!(ascii, "\\u{unit:04x}"),
            }
            ascii
        })
    }
}

struct Written<'a>(&'a Value);

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_array() {
            Some(array) if array.named().len() > 0 => {
                serializer.collect_map(array.named().map(|(name, item)| (name, Written(item))))
            }
            Some(array) => serializer.collect_seq(array.values().map(Written)),
            None => self.0.serialize(serializer),
        }
    }
}

struct Read(Value);

impl<'de> Deserialize<'de> for Read {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyJson).map(Self)
    }
}

struct AnyJson;

impl<'de> Visitor<'de> for AnyJson {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Undefined)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(i64::try_from(number).map_or(Value::Float(number as f64), Value::Int))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::float(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(normalize(text).into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut array = Array::default();
        while let Some(Read(item)) = items.next_element()? {
            array.push(item).map_err(Error::custom)?;
        }
        Ok(array.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut array = Array::default();
        while let Some((name, Read(item))) = entries.next_entry::<String, _>()? {
            array.set(Key::Name(normalize(&name)), item).map_err(Error::custom)?;
        }
        Ok(array.into())
    }
}
