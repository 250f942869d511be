use std::fmt;

use serde::{Deserialize, Serialize};

use super::{BadPlace, Key, Point, Value, geodesy};

/// Two or more points, each joined to the next by the shortest way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Point>", into = "Vec<Point>")]
pub struct Route {
    points: Vec<Point>,
    metres: f64,
}

impl Route {
    pub fn new(points: Vec<Point>) -> Result<Self, BadPlace> {
        match points.len() {
            ..2 => Err(BadPlace::ShortRoute),
            2..=Point::MOST_IN_A_SHAPE => {
                Ok(Self { metres: geodesy::line_length(&points), points })
            }
            _ => Err(BadPlace::TooManyPoints),
        }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn member(&self, key: &Key) -> Option<Value> {
        match key {
            Key::Position(index) => self.points.get(*index).copied().map(Value::Point),
            Key::Name(name) => (name == "length").then(|| Value::float(self.metres)),
        }
    }
}

impl TryFrom<Vec<Point>> for Route {
    type Error = BadPlace;

    fn try_from(points: Vec<Point>) -> Result<Self, BadPlace> {
        Self::new(points)
    }
}

impl From<Route> for Vec<Point> {
    fn from(route: Route) -> Self {
        route.points
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.points.iter().try_for_each(|point| write!(f, "{point}"))
    }
}
