//! The values that stories compute with.

mod area;
mod array;
mod decimal;
mod geodesy;
mod json;
mod moment;
mod pattern;
mod period;
mod plain_json;
mod point;
mod route;
mod wildcard;

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use area::Area;
pub use array::{Array, Key};
pub use decimal::Decimals;
use ecow::EcoString;
pub use moment::Moment;
pub use pattern::Pattern;
pub use period::Period;
pub use point::{BadPlace, Point};
pub use route::Route;
pub use wildcard::Wildcard;

use crate::source::limits;

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Undefined,
    Bool(bool),
    Int(i64),
    /// Finite, except in Loreline.
    Float(f64),
    Str(EcoString),
    Array(Arc<Array>),
    Regex(Arc<Pattern>),
    DateTime(Moment),
    Wildcard(Arc<Wildcard>),
    Duration(Period),
    Point(Point),
    Route(Arc<Route>),
    Area(Arc<Area>),
    /// A Loreline list or map, or a module's object, by its number on the heap.
    Ref(u64),
    /// A number that the date functions of Rea's later edition give. Beside a duration it counts
    /// as milliseconds, where any other number counts as seconds.
    Milliseconds(i64),
}

/// The limit that a value would have passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TooLarge {
    #[error("this text would pass the limit of 16 MB for a string")]
    String,
    #[error("this array would pass the limit of 1 million items")]
    Items,
    #[error("this array would pass the limit of 200 levels of nesting")]
    Nesting,
    #[error("the story's variables would pass the limit of 256 MB")]
    Variables,
}

impl Value {
    /// `Undefined` if `number` is not finite.
    pub fn float(number: f64) -> Self {
        if number.is_finite() { Self::Float(number) } else { Self::Undefined }
    }

    /// An integer if `number`, which has no fraction, fits in one.
    pub fn whole(number: f64) -> Self {
        let fits = number.abs() < i64::MAX as f64;
        if fits { Self::Int(number as i64) } else { Self::float(number) }
    }

    /// A Loreline number, which is stored as an integer while that is exact.
    pub fn double(number: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < 2_f64.powi(53) {
            Self::Int(number as i64)
        } else {
            Self::Float(number)
        }
    }

    /// The pieces as one string, within the limit on its length.
    pub fn concat<'a>(pieces: impl IntoIterator<Item = &'a str>) -> Result<Self, TooLarge> {
        let mut text = BoundedText::default();
        pieces.into_iter().try_for_each(|piece| text.push(piece))?;
        Ok(Self::Str(text.0))
    }

    pub fn is_undefined(&self) -> bool {
        matches!(self, Self::Undefined)
    }

    pub fn is_truthy(&self) -> bool {
        match self {
            Self::Undefined => false,
            Self::Bool(value) => *value,
            Self::Int(value) | Self::Milliseconds(value) => *value != 0,
            Self::Float(value) => *value != 0.0,
            Self::Str(text) => !text.is_empty(),
            Self::Array(array) => !array.is_empty(),
            _ => true,
        }
    }

    /// An `Int` or a `Float` if this can be read as a number, else `Undefined`.
    pub fn to_number(&self) -> Self {
        match self {
            Self::Int(_) | Self::Float(_) => self.clone(),
            Self::Milliseconds(value) => Self::Int(*value),
            Self::Bool(value) => Self::Int(i64::from(*value)),
            Self::Str(text) => match text.trim().parse() {
                Ok(whole) => Self::Int(whole),
                Err(_) => text.trim().parse().map_or(Self::Undefined, Self::float),
            },
            _ => Self::Undefined,
        }
    }

    pub fn as_f64(&self) -> Option<f64> {
        match self.to_number() {
            Self::Int(value) => Some(value as f64),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The number without its fraction.
    pub fn as_i64(&self) -> Option<i64> {
        match self.to_number() {
            Self::Int(value) => Some(value),
            Self::Float(value) => Some(value as i64),
            _ => None,
        }
    }

    /// A length of time: a duration, a number of seconds, or text such as `PT30M` or `30m`.
    pub fn as_duration(&self) -> Option<std::time::Duration> {
        let milliseconds = self.as_period()?.total_milliseconds().try_into().ok()?;
        Some(std::time::Duration::from_millis(milliseconds))
    }

    /// Like `as_duration`, but it keeps its months and may be negative.
    pub fn as_period(&self) -> Option<Period> {
        match (self, self.as_f64()) {
            (Self::Duration(period), _) => Some(*period),
            (Self::Milliseconds(count), _) => Period::new(0, *count),
            (Self::Bool(_), _) => None,
            (_, Some(seconds)) => Period::from_seconds(seconds),
            _ => Period::parse(self.as_str()?),
        }
    }

    /// A datetime, or ISO text without an offset.
    pub fn as_moment(&self) -> Option<Moment> {
        if let Self::DateTime(it) = self { Some(*it) } else { Moment::parse(self.as_str()?, None) }
    }

    pub fn is_place(&self) -> bool {
        matches!(self, Self::Point(_) | Self::Route(_) | Self::Area(_))
    }

    /// A value that is likely to match this one, if one is plain to see.
    pub fn example(&self) -> Option<Self> {
        match self {
            Self::Area(area) => area.some_point().map(Self::Point),
            Self::Regex(_) | Self::Wildcard(_) | Self::Route(_) => None,
            other => Some(other.clone()),
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::Str(text) = self { Some(text) } else { None }
    }

    pub fn as_array(&self) -> Option<&Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// How a story prints it. `Display` writes points and patterns as source text does.
    pub fn to_text(&self) -> Result<EcoString, TooLarge> {
        if let Self::Str(text) = self {
            return Ok(text.clone());
        }
        let mut text = BoundedText::default();
        self.print(&mut text).map_err(|_| TooLarge::String)?;
        Ok(text.0)
    }

    fn print(&self, text: &mut BoundedText) -> fmt::Result {
        match self {
            Self::Regex(_) => Ok(()),
            Self::Point(point) => write!(text, "{:.6}, {:.6}", point.lat(), point.lng()),
            Self::Array(array) => array.values().enumerate().try_for_each(|(index, item)| {
                let (open, close) = if item.as_array().is_some() { ("[", "]") } else { ("", "") };
                write!(text, "{}{open}", if index > 0 { ", " } else { "" })?;
                item.print(text)?;
                text.write_str(close)
            }),
            other => write!(text, "{other}"),
        }
    }

    /// Its size on a desktop. A web page counts the same, so that a reading takes as many steps there.
    pub const BYTES: usize = 24;

    /// About how many bytes it would take if nothing in it were shared.
    pub fn weight(&self) -> usize {
        match self {
            Self::Str(text) => Self::BYTES + text.len(),
            Self::Array(array) => Self::BYTES + array.weight(),
            Self::Route(route) => Self::BYTES + size_of_val(route.points()),
            Self::Area(area) => Self::BYTES + area.weight(),
            _ => Self::BYTES,
        }
    }

    /// What to call its type in a message.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Undefined => "undefined",
            Self::Bool(_) => "true or false",
            Self::Int(_) | Self::Float(_) | Self::Milliseconds(_) => "a number",
            Self::Str(_) => "text",
            Self::Array(_) => "an array",
            Self::Ref(_) => "an object",
            Self::Regex(_) => "a regex",
            Self::DateTime(_) => "a datetime",
            Self::Wildcard(_) => "a pattern of dates",
            Self::Duration(_) => "a duration",
            Self::Point(_) => "a point",
            Self::Route(_) => "a path",
            Self::Area(_) => "an area",
        }
    }
}

/// Text that refuses to grow past the limit for a string.
#[derive(Default)]
pub struct BoundedText(pub EcoString);

impl BoundedText {
    pub fn push(&mut self, more: &str) -> Result<(), TooLarge> {
        if self.0.len() + more.len() > limits::STRING_BYTES {
            return Err(TooLarge::String);
        }
        self.0.push_str(more);
        Ok(())
    }
}

impl Write for BoundedText {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.push(more).map_err(|_| fmt::Error)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Undefined | Self::Ref(_) => Ok(()),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) | Self::Milliseconds(value) => write!(f, "{value}"),
            Self::Float(value) => {
                // Fifteen significant digits hide the noise of binary fractions.
                let rounded = format!("{value:.14e}").parse().ok().filter(|n: &f64| n.is_finite());
                write!(f, "{}", rounded.unwrap_or(*value) + 0.0)
            }
            Self::Str(text) => f.write_str(text),
            Self::Array(array) => array.values().enumerate().try_for_each(|(index, item)| {
                write!(f, "{}{item}", if index > 0 { ", " } else { "" })
            }),
            Self::Regex(pattern) => write!(f, "{pattern}"),
            Self::DateTime(moment) => write!(f, "{moment}"),
            Self::Wildcard(pattern) => write!(f, "{pattern}"),
            Self::Duration(period) => write!(f, "{period}"),
            Self::Point(point) => write!(f, "{point}"),
            Self::Route(route) => write!(f, "{route}"),
            Self::Area(area) => write!(f, "{area}"),
        }
    }
}

/// Equal in type and content. Integers and floats are one type here.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Undefined, Self::Undefined) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Milliseconds(count), other) | (other, Self::Milliseconds(count)) => {
                Self::Int(*count) == *other
            }
            (Self::Float(a), Self::Float(b)) => a == b,
            (Self::Int(a), Self::Float(b)) | (Self::Float(b), Self::Int(a)) => *a as f64 == *b,
            (Self::Str(a), Self::Str(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => Arc::ptr_eq(a, b) || a == b,
            (Self::Regex(a), Self::Regex(b)) => a == b,
            (Self::DateTime(a), Self::DateTime(b)) => a == b,
            (Self::Wildcard(a), Self::Wildcard(b)) => a == b,
            (Self::Duration(a), Self::Duration(b)) => a == b,
            (Self::Point(a), Self::Point(b)) => a == b,
            (Self::Route(a), Self::Route(b)) => a == b,
            (Self::Area(a), Self::Area(b)) => a == b,
            (Self::Ref(a), Self::Ref(b)) => a == b,
            _ => false,
        }
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Undefined => 0_u8.hash(state),
            Self::Bool(value) => (1_u8, value).hash(state),
            Self::Int(value) | Self::Milliseconds(value) => (2_u8, value).hash(state),
            Self::Float(value) if value.fract() == 0.0 => (2_u8, *value as i64).hash(state),
            Self::Float(value) => (3_u8, value.to_bits()).hash(state),
            Self::Str(text) => (4_u8, text).hash(state),
            Self::Array(array) => {
                let mut named = Vec::from_iter(array.named());
                named.sort_by_key(|(name, _)| *name);
                (5_u8, array.items(), named).hash(state);
            }
            other => (6_u8, other.to_string()).hash(state),
        }
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Int(value as i64)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Str(text.into())
    }
}

impl From<EcoString> for Value {
    fn from(text: EcoString) -> Self {
        Self::Str(text)
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(Arc::new(array))
    }
}

impl From<Route> for Value {
    fn from(route: Route) -> Self {
        Self::Route(Arc::new(route))
    }
}

impl From<Area> for Value {
    fn from(area: Area) -> Self {
        Self::Area(Arc::new(area))
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Undefined, Into::into)
    }
}

#[cfg(target_pointer_width = "64")]
const _: [(); Value::BYTES] = [(); size_of::<Value>()];
