use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BadPlace, Point, Value, geodesy};

/// Once round the Earth.
const LARGEST_RADIUS: f64 = 40_000_000.0;

/// A part of the Earth's surface, its edge included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<AreaOp>", into = "Vec<AreaOp>")]
pub struct Area {
    /// In postfix order, so that nothing recurses however the area was put together.
    steps: Vec<AreaOp>,
    points: usize,
}

/// A shape, or a way to join the two areas before it, and the metres by which that is widened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum AreaOp {
    /// One point makes a circle, and more a corridor.
    Line(Arc<[Point]>, f64),
    /// Its last point is its first.
    Ring(Arc<[Point]>, f64),
    Union(f64),
    Difference(f64),
}

impl AreaOp {
    fn points(&self) -> &[Point] {
        if let Self::Line(points, _) | Self::Ring(points, _) = self { points } else { &[] }
    }

    fn margin(&self) -> f64 {
        let (Self::Line(_, it) | Self::Ring(_, it) | Self::Union(it) | Self::Difference(it)) = self;
        *it
    }
}

impl Area {
    /// Everything within `metres` of a point or a line.
    pub fn around(line: &[Point], metres: f64) -> Result<Self, BadPlace> {
        vec![AreaOp::Line(line.into(), metres)].try_into()
    }

    /// The first corner may be given again at the end.
    pub fn polygon(corners: &[Point]) -> Result<Self, BadPlace> {
        let closing = corners.first().filter(|first| corners.last() != Some(first));
        vec![AreaOp::Ring(corners.iter().chain(closing).copied().collect(), 0.0)].try_into()
    }

    pub fn widened(&self, metres: f64) -> Result<Self, BadPlace> {
        let mut steps = self.steps.clone();
        if let Some(
            AreaOp::Line(_, it) | AreaOp::Ring(_, it) | AreaOp::Union(it) | AreaOp::Difference(it),
        ) = steps.last_mut()
        {
            *it += Self::radius(metres)?;
        }
        steps.try_into()
    }

    pub fn union(&self, other: &Self) -> Result<Self, BadPlace> {
        [&self.steps[..], &other.steps, &[AreaOp::Union(0.0)]].concat().try_into()
    }

    pub fn without(&self, other: &Self) -> Result<Self, BadPlace> {
        [&self.steps[..], &other.steps, &[AreaOp::Difference(0.0)]].concat().try_into()
    }

    /// `metres`, if a radius can be that long.
    pub fn radius(metres: f64) -> Result<f64, BadPlace> {
        if (0.0..=LARGEST_RADIUS).contains(&metres) { Ok(metres) } else { Err(BadPlace::Radius) }
    }

    /// One of the points that it is drawn through, and covers.
    pub fn some_point(&self) -> Option<Point> {
        let candidates = self.steps.iter().flat_map(AreaOp::points).take(16);
        candidates.copied().find(|point| self.covers(*point))
    }

    pub fn point_count(&self) -> usize {
        self.points
    }

    pub fn weight(&self) -> usize {
        // Not the size of a step, which depends on that of a pointer.
        const STEP_BYTES: usize = 32;
        self.steps.len() * STEP_BYTES + self.points * size_of::<Point>()
    }

    pub fn covers(&self, point: Point) -> bool {
        // How far outside each area the point is; negative inside.
        let mut distances: Vec<f64> = Vec::new();
        for step in &self.steps {
            let mut pop = || distances.pop().unwrap_or_default();
            let distance = match step {
                AreaOp::Line(line, _) => geodesy::distance_to_line(point, line),
                AreaOp::Ring(ring, _) => geodesy::distance_to_ring(point, ring),
                AreaOp::Union(_) => pop().min(pop()),
                // The edge of the area that is cut out is removed too.
                AreaOp::Difference(_) => (3.0 * geodesy::TOLERANCE - pop()).max(pop()),
            };
            distances.push(distance - step.margin());
        }
        distances.pop().is_some_and(|distance| distance <= geodesy::TOLERANCE)
    }
}

impl TryFrom<Vec<AreaOp>> for Area {
    type Error = BadPlace;

    fn try_from(steps: Vec<AreaOp>) -> Result<Self, BadPlace> {
        let mut areas = 0;
        for step in &steps {
            Self::radius(step.margin())?;
            areas = match step {
                AreaOp::Line(line, _) if !line.is_empty() => areas + 1,
                AreaOp::Ring(ring, _) if ring.len() > 3 && ring.first() == ring.last() => areas + 1,
                AreaOp::Union(_) | AreaOp::Difference(_) if areas >= 2 => areas - 1,
                _ => return Err(BadPlace::NoExtent),
            };
        }
        match steps.iter().map(|step| step.points().len()).sum() {
            _ if areas != 1 => Err(BadPlace::NoExtent),
            points @ ..=Point::MOST_IN_A_SHAPE => Ok(Self { steps, points }),
            _ => Err(BadPlace::TooManyPoints),
        }
    }
}

impl From<Area> for Vec<AreaOp> {
    fn from(area: Area) -> Self {
        area.steps
    }
}

/// As the expression that would make it.
impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Each area's text, and whether it needs brackets after a sign.
        let mut texts: Vec<(String, bool)> = Vec::new();
        for step in &self.steps {
            let (margin, is_widened) = (Value::Float(step.margin()), step.margin() > 0.0);
            let mut chain = String::new();
            step.points().iter().try_for_each(|point| write!(chain, "{point}"))?;
            let text = match step {
                AreaOp::Line(line, _) if line.len() > 2 => format!("buffer({chain}, {margin})"),
                AreaOp::Ring(..) if !is_widened => format!("@{chain}"),
                AreaOp::Line(..) | AreaOp::Ring(..) => format!("@{chain}/{margin}"),
                AreaOp::Union(_) | AreaOp::Difference(_) => {
                    let (right, bracketed) = texts.pop().unwrap_or_default();
                    let (mut both, _) = texts.pop().unwrap_or_default();
                    let sign = if matches!(step, AreaOp::Union(_)) { '+' } else { '-' };
                    let (open, close) = if bracketed { ("(", ")") } else { ("", "") };
                    write!(both, " {sign} {open}{right}{close}")?;
                    if is_widened { format!("buffer({both}, {margin})") } else { both }
                }
            };
            texts.push((text, step.points().is_empty() && !is_widened));
        }
        f.write_str(&texts.pop().unwrap_or_default().0)
    }
}
