//! Converts between the view's position and places in the transcript, which hold at any size.

use rea_engine::runtime::{Place, Sight};

use super::draw::Renderer;
use super::passage::TextKind;
use super::rows::{Anchor, Point, Rows};
use crate::app::theme::page;

/// The start of the first line of which at least half is below `y`.
pub fn first_line(rows: &Rows, renderer: &mut Renderer, y: f32) -> Point {
    let Anchor { row, below_top } = rows.anchor_at(y);
    let byte = match rows.prose(row) {
        Some(text) => renderer.line_start_at(text, below_top),
        None => rows.get(row).filter(|row| below_top < row.height / 2.0).map(|_| 0),
    };
    byte.map_or(Point { row: row + 1, byte: 0 }, |byte| Point { row, byte })
}

/// Where the view is when the line with `point` is its first.
pub fn anchor_of(rows: &Rows, renderer: &mut Renderer, point: Point) -> Anchor {
    if point == (Point { row: 0, byte: 0 }) {
        return rows.anchor_at(0.0);
    }
    let below_top = depth_of(rows, renderer, point) - rows.column().ems(page::ABOVE_PLACE);
    Anchor { row: point.row, below_top }
}

/// How far down its row the line with `point` is.
pub fn depth_of(rows: &Rows, renderer: &mut Renderer, point: Point) -> f32 {
    let text = rows.prose(point.row).filter(|_| point.byte > 0);
    text.map_or(0.0, |text| renderer.depth_of(text, point.byte))
}

/// The bytes of its block's text that a row shows. A speaker's name is no part of that text.
fn bytes_in(rows: &Rows, row: usize) -> usize {
    let text = rows.prose(row).filter(|text| text.kind != TextKind::Speaker);
    text.map_or(0, |text| text.runs.iter().map(|run| run.text.len()).sum())
}

fn place_of(rows: &Rows, point: Point, blocks: usize) -> Place {
    match rows.block_of(point.row) {
        _ if point == (Point { row: 0, byte: 0 }) => Place::default(),
        Some(block) => {
            let before: usize =
                (rows.first_of_block(block)..point.row).map(|row| bytes_in(rows, row)).sum();
            Place { block, byte: before + point.byte }
        }
        None => Place { block: blocks, byte: 0 },
    }
}

pub fn point_of(rows: &Rows, place: Place) -> Point {
    let mut point = Point { row: rows.first_of_block(place.block), byte: place.byte };
    while point.byte > 0
        && point.byte >= bytes_in(rows, point.row)
        && rows.block_of(point.row + 1) == Some(place.block)
    {
        point = Point { row: point.row + 1, byte: point.byte - bytes_in(rows, point.row) };
    }
    Point { byte: point.byte.min(bytes_in(rows, point.row).saturating_sub(1)), ..point }
}

/// What a view from `y` down holds, of a transcript of `blocks`.
pub fn sight(rows: &Rows, top: Point, y: f32, height: f32, blocks: usize) -> Sight {
    let block_at = |y| rows.block_of(rows.anchor_at(y).row);
    let last = block_at(y + height - rows.column().ems(page::GLIMPSE));
    let top = place_of(rows, top, blocks);
    Sight {
        top,
        focus: block_at(y + height / 3.0).unwrap_or(blocks).max(top.block),
        end: last.map_or(blocks, |block| block + 1),
        has_prompt: last.is_none(),
    }
}
