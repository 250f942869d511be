//! Reads JSON by way of a tree, for the web page. serde_json makes a parser of its own for each
//! type that is read, and those were a fifth of the page. This is slower, and names no lines.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};
use serde_json::{Error, Number};

/// Unlike `serde_json::Value`, it keeps the order of an object's keys.
pub enum Tree {
    Null,
    Bool(bool),
    Number(Number),
    Text(String),
    List(Vec<Tree>),
    Object(Vec<(String, Tree)>),
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Tree, E> {
        Ok(Tree::Bool(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Tree, E> {
        Ok(Tree::Number(value.into()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Tree, E> {
        Ok(Tree::Number(value.into()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Tree, E> {
        Ok(Number::from_f64(value).map_or(Tree::Null, Tree::Number))
    }

    fn visit_str<E>(self, value: &str) -> Result<Tree, E> {
        Ok(Tree::Text(value.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Tree, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<_, _>>().map(Tree::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Tree, A::Error> {
        let entries = std::iter::from_fn(|| entries.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Tree::Object)
    }
}

impl Tree {
    #[inline(never)]
    fn mismatch(&self, expected: &dyn de::Expected) -> Error {
        let found = match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Number(_) => Unexpected::Other("number"),
            Self::Text(text) => Unexpected::Str(text),
            Self::List(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        };
        de::Error::invalid_type(found, expected)
    }
}

/// Each of these calls only one of its visitor's methods, so the others are never compiled.
macro_rules! only {
    ($($method:ident($($extra:ty),*))|+ => |$tree:ident, $visitor:ident| $body:expr) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $extra,)* $visitor: V) -> Result<V::Value, Error> {
            let $tree = self;
            $body
        }
    )+};
}

impl<'de> Deserializer<'de> for &'de Tree {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Tree::Null => visitor.visit_unit(),
            Tree::Bool(value) => visitor.visit_bool(*value),
            Tree::Number(number) => number.deserialize_any(visitor),
            Tree::Text(text) => visitor.visit_str(text),
            Tree::List(items) => visitor.visit_seq(Items(items.iter())),
            Tree::Object(entries) => visitor.visit_map(Entries::of(entries)),
        }
    }

    only!(deserialize_option() => |tree, visitor| match tree {
        Tree::Null => visitor.visit_none(),
        _ => visitor.visit_some(tree),
    });

    only!(deserialize_newtype_struct(&'static str) => |tree, visitor| {
        visitor.visit_newtype_struct(tree)
    });

    only!(deserialize_ignored_any() => |_tree, visitor| visitor.visit_unit());

    only!(deserialize_str() | deserialize_string() | deserialize_identifier() => |tree, visitor| {
        let Tree::Text(text) = tree else { return Err(tree.mismatch(&visitor)) };
        visitor.visit_str(text)
    });

    only!(deserialize_seq() | deserialize_tuple(usize) => |tree, visitor| {
        let Tree::List(items) = tree else { return Err(tree.mismatch(&visitor)) };
        visitor.visit_seq(Items(items.iter()))
    });

    only!(
        deserialize_map() | deserialize_struct(&'static str, &'static [&'static str])
        => |tree, visitor| {
            let Tree::Object(entries) = tree else { return Err(tree.mismatch(&visitor)) };
            visitor.visit_map(Entries::of(entries))
        }
    );

    only!(deserialize_enum(&'static str, &'static [&'static str]) => |tree, visitor| {
        // A variant without a value is written as its name alone.
        let entry = match tree {
            Tree::Text(name) => (name, &Tree::Null),
            Tree::Object(entries) if entries.len() == 1 => (&entries[0].0, &entries[0].1),
            _ => return Err(tree.mismatch(&visitor)),
        };
        let entries = Entries { first: Some(entry), rest: [].iter(), value: &Tree::Null };
        visitor.visit_enum(MapAccessDeserializer::new(entries))
    });

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char bytes byte_buf unit unit_struct tuple_struct
    }
}

struct Items<'de>(std::slice::Iter<'de, Tree>);

impl<'de> SeqAccess<'de> for Items<'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        self.0.next().map(|item| seed.deserialize(item)).transpose()
    }
}

struct Entries<'de> {
    first: Option<(&'de String, &'de Tree)>,
    rest: std::slice::Iter<'de, (String, Tree)>,
    /// That of the key that was given last.
    value: &'de Tree,
}

impl<'de> Entries<'de> {
    fn of(entries: &'de [(String, Tree)]) -> Self {
        Self { first: None, rest: entries.iter(), value: &Tree::Null }
    }

    #[inline(never)]
    fn advance(&mut self) -> Option<&'de str> {
        let (key, value) =
            self.first.take().or_else(|| self.rest.next().map(|it| (&it.0, &it.1)))?;
        self.value = value;
        Some(key)
    }
}

impl<'de> MapAccess<'de> for Entries<'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        self.advance().map(|key| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(self.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::SnapshotV1;
    use crate::story::Save;
    use crate::testing::{read, save};

    #[test]
    fn saves_are_read_as_serde_json_reads_them() {
        let story = "{set a.x = [z=1, b=[2.5, -3, \"é\", @(1, 2), undefined]]}{checkpoint}\n# One\n\
            * [Go] A [note > ^*So*.] {timer duration=5 begin}{input name=a.y}{end timer}";
        let json = save(&read(story, &["Go"])).to_json().unwrap();
        let tree: Tree = serde_json::from_slice(&json).unwrap();
        assert_eq!(<Save>::deserialize(&tree).unwrap().to_json().unwrap(), json);

        let old = include_bytes!("../../../../tests/fixtures/saves/version-1.json");
        let tree: Tree = serde_json::from_slice(old).unwrap();
        let read = <Save>::from(Save::<SnapshotV1>::deserialize(&tree).unwrap());
        assert_eq!(read.to_json().unwrap(), Save::from_json(old).unwrap().to_json().unwrap());
        assert!(<Save>::deserialize(&Tree::List(Vec::new())).is_err());
    }
}
