use std::fmt;

use serde::{Deserialize, Serialize};

use super::Value;

/// Why some numbers make no place on Earth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadPlace {
    #[error("a latitude must be from -90 to 90")]
    Latitude,
    #[error("a longitude must be from -180 to 180")]
    Longitude,
    #[error("a radius must be from 0 to 40 million metres")]
    Radius,
    #[error("a path needs at least two points")]
    ShortRoute,
    #[error("an area needs a radius, or at least three corners")]
    NoExtent,
    #[error("this would pass the limit of 10,000 points in a path or area")]
    TooManyPoints,
}

impl BadPlace {
    pub fn hint(self) -> &'static str {
        match self {
            Self::Latitude | Self::Longitude => {
                "Latitude comes first, then longitude, in degrees. South and west are negative."
            }
            Self::Radius => "Give it in metres, such as 500.",
            Self::ShortRoute => "Add the point that it leads to.",
            Self::NoExtent => "A circle of 500 metres is `@@48.14;17.10/500`.",
            Self::TooManyPoints => "Draw it with fewer points.",
        }
    }
}

/// A place on the WGS 84 ellipsoid, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(f64, f64)", into = "(f64, f64)")]
pub struct Point {
    lat: f64,
    lng: f64,
}

impl Point {
    /// The most points in one route or area.
    pub const MOST_IN_A_SHAPE: usize = 10_000;

    pub fn new(lat: f64, lng: f64) -> Result<Self, BadPlace> {
        if !(-90.0..=90.0).contains(&lat) {
            return Err(BadPlace::Latitude);
        }
        if !(-180.0..=180.0).contains(&lng) {
            return Err(BadPlace::Longitude);
        }
        Ok(Self { lat, lng })
    }

    /// Reads what a person might type or paste: `48.14, 17.10`, `48,14; 17,10`, `33.9° S 151.2° E`.
    /// `None` if that is not two numbers.
    pub fn parse(text: &str) -> Option<Result<Self, BadPlace>> {
        let text = text.trim().trim_start_matches(['@', '(']).trim_end_matches(')');
        let text = text.to_uppercase().replace('°', "").replace('−', "-");
        let after_letter = || text.find(['N', 'S']).map(|at| text.split_at(at + 1));
        let (lat, lng) = after_letter()
            .or_else(|| [";", ", ", ",", " "].iter().find_map(|sign| text.split_once(sign)))?;
        Some(Self::new(degrees(lat, 'N', 'S')?, degrees(lng, 'E', 'W')?))
    }

    pub fn lat(self) -> f64 {
        self.lat
    }

    pub fn lng(self) -> f64 {
        self.lng
    }

    pub fn member(self, name: &str) -> Option<Value> {
        match name {
            "lat" => Some(Value::Float(self.lat)),
            "lng" => Some(Value::Float(self.lng)),
            _ => None,
        }
    }
}

fn degrees(text: &str, positive: char, negative: char) -> Option<f64> {
    let text = text.trim_start_matches([',', ';', ' ']).trim();
    let (digits, sign) = match text.strip_suffix(negative) {
        Some(digits) => (digits, -1.0),
        None => (text.trim_end_matches(positive), 1.0),
    };
    Some(digits.trim().replace(',', ".").parse::<f64>().ok()? * sign)
}

impl TryFrom<(f64, f64)> for Point {
    type Error = BadPlace;

    fn try_from((lat, lng): (f64, f64)) -> Result<Self, BadPlace> {
        Self::new(lat, lng)
    }
}

impl From<Point> for (f64, f64) {
    fn from(point: Point) -> Self {
        (point.lat, point.lng)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "@{};{}", Value::Float(self.lat), Value::Float(self.lng))
    }
}
