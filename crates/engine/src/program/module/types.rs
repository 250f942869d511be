use std::fmt;

use super::calculate::{Miscalculation, finite, plain};
use super::class_name;
use crate::program::{Name, Value};

/// A `char` is a string of one character, and `nil` is `undefined`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int(Width),
    Float {
        is_single: bool,
    },
    Bool,
    Char,
    Str,
    Void,
    Nil,
    /// By its class's key.
    Object(Name),
    /// Only a parameter or a result can be of any length.
    Array(Box<Type>, Option<u32>),
    /// The type of a faulty expression. It fits anywhere, so that one mistake is reported once.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width {
    pub bits: u8,
    pub is_signed: bool,
}

impl Type {
    pub const INT: Self = Self::Int(Width { bits: 64, is_signed: true });
    pub const FLOAT: Self = Self::Float { is_single: false };

    pub fn named(word: &str) -> Option<Self> {
        let int = |bits, is_signed| Self::Int(Width { bits, is_signed });
        Some(match word {
            "int" | "int64" => Self::INT,
            "int32" => int(32, true),
            "int16" => int(16, true),
            "int8" => int(8, true),
            "uint64" => int(64, false),
            "uint32" => int(32, false),
            "uint16" | "word" => int(16, false),
            "uint8" => int(8, false),
            "float" | "double" | "long" => Self::FLOAT,
            "float32" => Self::Float { is_single: true },
            "bool" => Self::Bool,
            "char" => Self::Char,
            "str" => Self::Str,
            "void" => Self::Void,
            _ => return None,
        })
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Float { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Str | Self::Char)
    }

    /// Whether it can be printed.
    pub fn is_plain(&self) -> bool {
        self.is_number() || self.is_text() || matches!(self, Self::Bool | Self::Unknown)
    }

    /// How many values one of it holds.
    pub fn size(&self) -> usize {
        match self {
            Self::Array(item, length) => item.size().saturating_mul(length.unwrap_or(1) as usize),
            _ => 1,
        }
    }

    /// A variable's default value. `None` for an array, which is built at run time.
    pub fn plain_zero(&self) -> Option<Value> {
        Some(match self {
            Self::Int(_) => Value::Int(0),
            Self::Float { .. } => Value::Float(0.0),
            Self::Bool => false.into(),
            Self::Char => "\0".into(),
            Self::Str => "".into(),
            Self::Array(..) => return None,
            _ => Value::Undefined,
        })
    }

    /// `value` as a cast to this plain type gives it.
    pub fn cast(&self, value: &Value) -> Result<Value, Miscalculation> {
        let mismatch = || Miscalculation::Mismatch(self.clone(), value.kind());
        let only = |text: &str| text.chars().next().filter(|first| first.len_utf8() == text.len());
        let whole = || match value {
            Value::Int(whole) => Ok(*whole),
            Value::Float(number) if number.abs() < i64::MAX as f64 => Ok(*number as i64),
            Value::Float(_) => Err(Miscalculation::Overflow),
            Value::Bool(truth) => Ok(i64::from(*truth)),
            Value::Str(text) => only(text).map(|it| u32::from(it).into()).ok_or_else(mismatch),
            _ => Err(mismatch()),
        };
        Ok(match (self, value) {
            (Self::Int(width), _) => Value::Int(width.wrap(whole()?)?),
            (Self::Float { is_single }, _) => {
                let number = if let Value::Float(it) = value { *it } else { whole()? as f64 };
                let number = if *is_single { f64::from(number as f32) } else { number };
                finite(number)?
            }
            (Self::Bool, _) => value.is_truthy().into(),
            (Self::Char, Value::Str(text)) if only(text).is_some() => value.clone(),
            (Self::Char, _) => Name::from(char::from(whole()? as u8)).into(),
            (Self::Str, _) => plain(value).ok_or_else(mismatch)?.into(),
            _ => return Err(mismatch()),
        })
    }
}

impl Width {
    fn wrap(self, whole: i64) -> Result<i64, Miscalculation> {
        let spare = 64 - u32::from(self.bits);
        if self.is_signed {
            return Ok(whole << spare >> spare);
        }
        i64::try_from((whole as u64) << spare >> spare).or(Err(Miscalculation::Overflow))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Int(Width { bits: 64, is_signed: true }) => "int",
            Self::Int(Width { bits, is_signed }) => {
                return write!(f, "{}int{bits}", if *is_signed { "" } else { "u" });
            }
            Self::Float { is_single: false } => "float",
            Self::Float { is_single: true } => "float32",
            Self::Bool => "bool",
            Self::Char => "char",
            Self::Str => "str",
            Self::Void => "void",
            Self::Nil => "nil",
            Self::Object(key) => class_name(key),
            Self::Array(..) => {
                let (mut item, mut lengths) = (self, String::new());
                while let Self::Array(inner, length) = item {
                    lengths +=
                        &format!("[{}]", length.map(|it| it.to_string()).unwrap_or_default());
                    item = inner;
                }
                return write!(f, "{item}{lengths}");
            }
            Self::Unknown => "?",
        })
    }
}
