//! Points, routes and areas that are written out: `@48.14;17.10`, `@@48.14;17.10/500`.

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{not, opt, terminated};
use winnow::token::one_of;

use super::cursor::{Cursor, Input, Lexed, Parsed};
use crate::program::{Area, BadPlace, Point, Route, Value};
use crate::source::{Code, Diagnostic, Span};

impl Cursor<'_> {
    /// The place that starts here, if one does.
    pub(super) fn place(&mut self) -> Parsed<Option<Value>> {
        let start = self.position();
        if self.touch(terminated('@', not('('))).is_none() {
            return Ok(None);
        }
        let is_area = self.touch('@').is_some();
        let mut points = vec![self.point()?];
        while self.touch('@').is_some() {
            points.push(self.point()?);
        }
        let radius = self.radius(is_area, start)?;
        let place = match points[..] {
            _ if is_area => area(&points, radius).map(Value::from),
            [point] => Ok(Value::Point(point)),
            _ => Route::new(points).map(Value::from),
        };
        place.map(Some).map_err(|cause| bad_place(cause, Span::new(start, self.position())))
    }

    fn point(&mut self) -> Parsed<Point> {
        let hint = "Write a point like `@48.14;17.10`, or as `@(lat, lng)` to calculate it.";
        let lat = self.touch(decimal).ok_or_else(|| self.missing("a latitude", hint))?;
        self.take(';').ok_or_else(|| {
            let mistake = self.missing("`;` and a longitude", hint);
            match self.clone().take(',') {
                Some(comma) => mistake.with_replacement(comma.span, ";").into(),
                None => mistake,
            }
        })?;
        let lng = self.take(decimal).ok_or_else(|| self.missing("a longitude", hint))?;
        Point::new(lat.value, lng.value).map_err(|cause| {
            bad_place(cause, if cause == BadPlace::Latitude { lat.span } else { lng.span })
        })
    }

    /// A place cannot be divided, so a `/` after one always starts a radius.
    fn radius(&mut self, is_area: bool, start: usize) -> Parsed<Option<f64>> {
        let Some(slash) = self.take('/') else { return Ok(None) };
        if !is_area {
            let hint = "Start it with `@@`.";
            let mistake =
                Diagnostic::new(Code::Syntax, slash.span, "only an area has a radius", hint);
            return Err(mistake.with_insertion(start, "@").into());
        }
        let hint = "Write a number of metres. To calculate it, use `circle` or `buffer`.";
        let metres = self.take(decimal).ok_or_else(|| self.missing("a radius", hint))?;
        Area::radius(metres.value).map(Some).map_err(|cause| bad_place(cause, metres.span))
    }

    fn missing(&self, wanted: &str, hint: &str) -> Box<Diagnostic> {
        let mut diagnostic = self.unexpected(wanted);
        diagnostic.hint = hint.into();
        diagnostic
    }
}

/// One point makes a circle, two a corridor, and more a polygon.
fn area(points: &[Point], radius: Option<f64>) -> Result<Area, BadPlace> {
    match (Area::polygon(points), radius) {
        (Err(BadPlace::NoExtent), Some(metres)) => Area::around(points, metres),
        (polygon, metres) => polygon?.widened(metres.unwrap_or(0.0)),
    }
}

fn bad_place(cause: BadPlace, span: Span) -> Box<Diagnostic> {
    Diagnostic::new(Code::BadValue, span, cause.to_string(), cause.hint()).into()
}

fn decimal(input: &mut Input) -> Lexed<f64> {
    (opt(one_of(['-', '+'])), digit1, opt(('.', digit1))).take().parse_to().parse_next(input)
}
