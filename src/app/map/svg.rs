//! The whole map as an SVG picture, in the colours of paper.

use std::fmt::{Display, Formatter, Result, Write};

use egui::{Color32, Pos2, Rect};

use super::chart::{Chart, dashes, line_color, rect};
use crate::app::theme::{CORNER_RADIUS, PAPER, map};

pub struct Picture<'a>(pub &'a Chart);

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let (chart, line) = (self.0, map::line_color(&PAPER));
        let (corner, [width, height]) = (At(chart.whole.min), chart.whole.size().ceil().into());
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{corner} {width} {height}" width="{width}" height="{height}" font-family="sans-serif" text-anchor="middle">"#
        )?;
        boxed(out, chart.whole, PAPER.page, (0.0, line))?;
        (0..chart.map().paths.len()).try_for_each(|index| path(out, chart, index))?;
        for (index, course) in chart.layout.courses.iter().enumerate() {
            if !course.lines.is_empty() {
                boxed(out, rect(&course.label), PAPER.page, (0.0, line))?;
            }
            for (middle, kind, words) in chart.label(index) {
                text(out, words, middle, map::LABEL_SIZE, line_color(kind, &PAPER))?;
            }
        }
        for (index, place) in chart.scenes.iter().enumerate() {
            let (status, [title, under]) = (chart.status(index), chart.captions(index));
            let marked = status.map(|it| (map::MARKED_OUTLINE, it.color(&PAPER)));
            boxed(out, *place, PAPER.raised, marked.unwrap_or((map::LINE, line)))?;
            text(out, &chart.layout.titles[index], title, map::TITLE_SIZE, PAPER.ink)?;
            if let Some(status) = status {
                text(out, status.word(), under, map::STANDING_SIZE, status.color(&PAPER))?;
            }
        }
        writeln!(out, "</svg>")
    }
}

fn path(out: &mut Formatter, chart: &Chart, index: usize) -> Result {
    let color = Hex(map::line_color(&PAPER));
    write!(out, r#"<path fill="none" stroke="{color}" stroke-width="{}""#, map::LINE)?;
    if let Some([dash, gap]) = dashes(chart.map().paths[index].kind) {
        write!(out, r#" stroke-dasharray="{dash} {gap}""#)?;
    }
    for (step, [from, a, b, to]) in chart.curves(index).map(|curve| curve.map(At)).enumerate() {
        if step == 0 {
            write!(out, r#" d="M{from}"#)?;
        }
        write!(out, "C{a} {b} {to}")?;
    }
    writeln!(out, r#""/>"#)?;
    let Some([a, b, c]) = chart.arrowhead(index).map(|head| head.map(At)) else { return Ok(()) };
    writeln!(out, r#"<polygon fill="{color}" points="{a} {b} {c}"/>"#)
}

fn boxed(out: &mut Formatter, place: Rect, fill: Color32, outline: (f32, Color32)) -> Result {
    let (thickness, stroke) = outline;
    let (Pos2 { x, y }, [width, height]) = (place.min, place.size().into());
    let (fill, stroke) = (Hex(fill), Hex(stroke));
    writeln!(
        out,
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{CORNER_RADIUS}" fill="{fill}" stroke="{stroke}" stroke-width="{thickness}"/>"#
    )
}

fn text(out: &mut Formatter, words: &str, middle: Pos2, size: f32, color: Color32) -> Result {
    let (Pos2 { x, y }, color) = (middle, Hex(color));
    write!(out, r#"<text x="{x:.1}" y="{y:.1}" dy=".35em" font-size="{size}" fill="{color}">"#)?;
    words.chars().try_for_each(|letter| match letter {
        '&' => out.write_str("&amp;"),
        '<' => out.write_str("&lt;"),
        '>' => out.write_str("&gt;"),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(' '),
        _ => out.write_char(letter),
    })?;
    writeln!(out, "</text>")
}

struct At(Pos2);

impl Display for At {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{:.1} {:.1}", self.0.x, self.0.y)
    }
}

struct Hex(Color32);

impl Display for Hex {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "#{:02x}{:02x}{:02x}", self.0.r(), self.0.g(), self.0.b())
    }
}
