//! Distances on the ellipsoid. Everything is worked out from lengths and bearings, never from
//! differences of longitude, so the date line and the poles are places like any other.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic, PolygonArea, Winding};

use super::Point;

static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

const MEAN_RADIUS: f64 = 6_371_008.8;
const EQUATOR_TO_POLE: f64 = 10_001_966.0;
/// Places this many metres apart are the same place.
pub const TOLERANCE: f64 = 0.001;
/// Each refinement gains about three digits.
const MOST_REFINEMENTS: usize = 6;

/// The shortest way from one place to another.
#[derive(Clone, Copy)]
struct Way {
    metres: f64,
    bearing: f64,
}

fn way(from: (f64, f64), to: Point) -> Way {
    let (metres, bearing, _, _) = EARTH.inverse(from.0, from.1, to.lat(), to.lng());
    Way { metres, bearing }
}

pub fn line_length(points: &[Point]) -> f64 {
    points.windows(2).map(|leg| way(leg[0].into(), leg[1]).metres).sum()
}

pub fn distance_to_line(point: Point, line: &[Point]) -> f64 {
    nearest(point, line, &ways_to(point, line))
}

/// The distance to the edge of a ring, whose last point is its first; negative inside it.
pub fn distance_to_ring(point: Point, ring: &[Point]) -> f64 {
    let ways = ways_to(point, ring);
    let distance = nearest(point, ring, &ways);
    if encloses(ring, &ways) { -distance } else { distance }
}

fn ways_to(from: Point, points: &[Point]) -> Vec<Way> {
    points.iter().map(|to| way(from.into(), *to)).collect()
}

fn nearest(point: Point, line: &[Point], ways: &[Way]) -> f64 {
    let mut best = ways.iter().map(|way| way.metres).fold(f64::INFINITY, f64::min);
    for (ends, ways) in line.windows(2).zip(ways.windows(2)) {
        let leg = way(ends[0].into(), ends[1]);
        // By the triangle inequality, no part of the leg is nearer than this.
        if (ways[0].metres + ways[1].metres - leg.metres) / 2.0 < best {
            best = best.min(distance_to_leg(point, ends[0], leg));
        }
    }
    best
}

/// Slides along the leg to where the foot of the perpendicular would be on a sphere, and again
/// from there, until it stays put.
fn distance_to_leg(point: Point, start: Point, leg: Way) -> f64 {
    let (mut along, mut best) = (0.0, f64::INFINITY);
    for _ in 0..MOST_REFINEMENTS {
        let (lat, lng, onward): (f64, f64, f64) =
            EARTH.direct(start.lat(), start.lng(), leg.bearing, along);
        let across = way((lat, lng), point);
        best = best.min(across.metres);
        let (arc, angle) = (across.metres / MEAN_RADIUS, (across.bearing - onward).to_radians());
        let slide = MEAN_RADIUS * (arc.sin() * angle.cos()).atan2(arc.cos());
        let next = (along + slide).max(0.0).min(leg.metres);
        if (next - along).abs() < TOLERANCE / 10.0 {
            break;
        }
        along = next;
    }
    best
}

/// Seen from inside the ring, the bearings to its corners make a full turn. They also do from
/// the opposite side of the Earth, but in the other direction.
fn encloses(ring: &[Point], ways: &[Way]) -> bool {
    let turn = |pair: &[Way]| (pair[1].bearing - pair[0].bearing + 180.0).rem_euclid(360.0) - 180.0;
    let clockwise: f64 = ways.windows(2).map(turn).sum();
    let is_near = |way: &Way| way.metres < EQUATOR_TO_POLE;
    clockwise.abs() > 180.0
        && ways.iter().any(is_near)
        && (ways.iter().all(is_near) || (clockwise > 0.0) == runs_clockwise(ring))
}

/// Around the smaller of the two parts into which it cuts the Earth.
fn runs_clockwise(ring: &[Point]) -> bool {
    let mut polygon = PolygonArea::new(&EARTH, Winding::Clockwise);
    ring.iter().for_each(|corner| polygon.add_point(corner.lat(), corner.lng()));
    let (_, area, _) = polygon.compute(true);
    area > 0.0
}
