//! A layered drawing: scenes in the even rows, and the labels of paths in the odd ones.
//!
//! It is built on petgraph's searches, which do not recurse, and not on a layout crate. The usual
//! layered method gives a path a cell in each row that it crosses, so a long story whose scenes
//! all lead back to one hub would need millions. Here such a path ends in a signpost, which keeps
//! the work in proportion to the story.

use ecow::{EcoString, eco_format};
use rea_engine::source::Slice;
use unicode_segmentation::UnicodeSegmentation;

use super::ranks::ranks;
use super::rows::Rows;
use super::{Path, StoryMap};

/// The most ranks that a line crosses.
const LONGEST_LINE: usize = 12;
const MOST_WAYS_SHOWN: usize = 3;
const MOST_LETTERS: usize = 32;
/// A longer option goes on two lines, which keeps the map narrow.
const LINE_LETTERS: f32 = 22.0;

pub type Point = [f32; 2];

/// Text is measured by its length, since the fonts belong to the window.
pub struct Measures {
    pub title_letter: f32,
    pub label_letter: f32,
    pub label_line: f32,
    pub least_scene_width: f32,
    pub scene_height: f32,
    pub padding: f32,
    pub gap: f32,
    pub row_gap: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub middle: Point,
    pub size: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Option,
    Condition,
    /// Where a path leads that is not drawn all the way, or how many ways are left out.
    Note,
}

#[derive(Debug)]
pub struct Course {
    /// From its scene to its arrowhead. It is upright at each. A loop turns between two that are level.
    pub points: Vec<Point>,
    pub label: Bounds,
    pub lines: Vec<(LineKind, EcoString)>,
}

/// In the order of the map's scenes and paths.
#[derive(Debug)]
pub struct Layout {
    pub titles: Vec<EcoString>,
    pub scenes: Vec<Bounds>,
    pub courses: Vec<Course>,
}

impl Layout {
    /// A tall map can be cut into several `columns`, with signposts from one to the next.
    pub fn of(map: &StoryMap, measures: &Measures, columns: usize) -> Self {
        let (ranks, mut rows) = (ranks(map), Rows::default());
        let column_rows = 2 * (ranks.iter().max().unwrap_or(&0) + 1).div_ceil(columns.max(1));
        let titles: Vec<_> = map.scenes.iter().map(|scene| shortened(&scene.title)).collect();
        for (title, rank) in titles.iter().zip(&ranks) {
            let width = letters(title) * measures.title_letter + 2.0 * measures.padding;
            rows.add(2 * rank, width.max(measures.least_scene_width) + measures.gap, true);
        }
        let (mut courses, mut chains) = (Vec::new(), Vec::new());
        for path in &map.paths {
            let (from, to) = (2 * ranks[path.from], 2 * ranks[path.to]);
            let is_whole = (1..=2 * LONGEST_LINE).contains(&from.abs_diff(to))
                && from / column_rows == to / column_rows;
            let (mut lines, is_loop) = (lines(path), path.from == path.to);
            if !is_whole && !is_loop {
                let back = if to <= from { "back " } else { "" };
                let note = eco_format!("{back}to {}", titles[path.to]);
                lines.push((LineKind::Note, shortened(&note)));
            }
            let longest = lines.iter().map(|(_, line)| letters(line)).fold(0.0, f32::max);
            let size = [longest * measures.label_letter, lines.len() as f32 * measures.label_line];
            let mut chain = vec![path.from];
            for step in 1..if is_whole { from.abs_diff(to) } else { 2 } {
                let row = if is_whole && to < from { from - step } else { from + step };
                let lanes = if is_loop { 2.0 } else { 1.0 };
                let width = lanes * measures.gap + if step == 1 { size[0] } else { 0.0 };
                chain.push(rows.add(row, width, false));
            }
            chain.extend(is_whole.then_some(path.to));
            chain.windows(2).for_each(|pair| rows.join(pair[0], pair[1]));
            chains.push(chain);
            let label = Bounds { middle: Point::default(), size };
            courses.push(Course { points: Vec::new(), label, lines });
        }
        rows.arrange();
        rows.set_side_by_side(column_rows, measures.gap);

        let mut heights = vec![0.0_f32; rows.count()];
        ranks.iter().for_each(|rank| heights[2 * rank] = measures.scene_height);
        for (chain, course) in chains.iter().zip(&courses) {
            let height = &mut heights[rows.cells[chain[1]].row];
            *height = height.max(course.label.size[1]);
        }
        let middles = Vec::from_iter(heights.iter().enumerate().scan(0.0, |top, (row, height)| {
            if row % column_rows == 0 {
                *top = 0.0;
            }
            *top += height + measures.row_gap;
            Some(*top - height / 2.0)
        }));
        let bounds = |cell: usize| {
            let cell = &rows.cells[cell];
            let size = [cell.width - measures.gap, heights[cell.row]];
            Bounds { middle: [cell.x, middles[cell.row]], size }
        };
        for ((chain, course), path) in chains.iter().zip(&mut courses).zip(&map.paths) {
            course.label.middle = bounds(chain[1]).middle;
            let cells: Vec<_> = chain.iter().map(|cell| bounds(*cell)).collect();
            course.points = match path.from == path.to {
                true => loop_points(&cells[0], &cells[1], &mut course.label, measures),
                false => points(&cells, course.label.size[1], measures),
            };
        }
        Self { scenes: (0..titles.len()).map(bounds).collect(), titles, courses }
    }
}

/// Lines meet a scene on the side they come from, so that their arrowheads stay apart.
fn port(scene: &Bounds, toward: f32, measures: &Measures) -> f32 {
    let (reach, away) = (scene.size[0] / 2.0 - measures.padding, toward - scene.middle[0]);
    scene.middle[0] + reach * away / (away.abs() + reach)
}

/// A loop runs down through its label, which makes way for it to come back up on the outer side.
fn loop_points(
    scene: &Bounds,
    cell: &Bounds,
    label: &mut Bounds,
    measures: &Measures,
) -> Vec<Point> {
    let outward = if cell.middle[0] < scene.middle[0] { -1.0 } else { 1.0 };
    label.middle[0] -= outward * measures.gap / 2.0;
    let (down, up) = (label.middle[0], cell.middle[0] + outward * cell.size[0] / 2.0);
    let [top, bottom] = [-0.5, 0.5].map(|side| cell.middle[1] + side * cell.size[1]);
    let foot = scene.middle[1] + scene.size[1] / 2.0;
    let back = scene.middle[0] + outward * (scene.size[0] - measures.padding) / 2.0;
    let out = port(scene, down, measures) - outward * measures.padding / 2.0;
    vec![[out, foot], [down, top], [down, bottom], [up, bottom], [up, top], [back, foot]]
}

/// A line runs straight through each cell between its ends, and bends between the rows.
fn points(cells: &[Bounds], label_height: f32, measures: &Measures) -> Vec<Point> {
    let down = (cells[1].middle[1] - cells[0].middle[1]).signum();
    let edge = |cell: &Bounds, side: f32| cell.middle[1] + side * down * cell.size[1] / 2.0;
    let port = |scene: &Bounds, toward: &Bounds| port(scene, toward.middle[0], measures);
    let mut points = vec![[port(&cells[0], &cells[1]), edge(&cells[0], 1.0)]];
    match cells {
        [_, signpost] => points.push([signpost.middle[0], signpost.middle[1] - label_height / 2.0]),
        [_, between @ .., last] => {
            for cell in between {
                points.extend([-1.0, 1.0].map(|side| [cell.middle[0], edge(cell, side)]));
            }
            points.push([port(last, &cells[cells.len() - 2]), edge(last, -1.0)]);
        }
        _ => {}
    }
    points
}

fn lines(path: &Path) -> Vec<(LineKind, EcoString)> {
    let mut lines = Vec::new();
    for way in path.ways.iter().take(MOST_WAYS_SHOWN) {
        if !way.label.is_empty() {
            lines.extend(wrapped(&way.label).map(|line| (LineKind::Option, line)));
        }
        if !way.condition.is_empty() {
            lines.push((LineKind::Condition, shortened(&eco_format!("if {}", way.condition))));
        }
    }
    if let Some(more @ 1..) = path.ways.len().checked_sub(MOST_WAYS_SHOWN) {
        lines.push((LineKind::Note, eco_format!("and {more} more")));
    }
    lines
}

/// How many Latin letters it is as wide as. East Asian ones count double.
fn letters(text: &str) -> f32 {
    text.chars().map(|letter| if letter >= '\u{2e80}' { 2.0 } else { 1.0 }).sum()
}

/// One line, or two that are as even as its spaces allow.
fn wrapped(text: &str) -> impl Iterator<Item = EcoString> + use<> {
    let text = shortened(text);
    let halves = text.match_indices(' ').map(|(at, _)| [text.slice(..at), text.slice(at + 1..)]);
    let longest = |halves: &[&str; 2]| letters(halves[0]).max(letters(halves[1]));
    let halves = halves.filter(|_| letters(&text) > LINE_LETTERS);
    let halves = halves.min_by(|a, b| longest(a).total_cmp(&longest(b)));
    halves.map_or_else(|| vec![text.clone()], |halves| halves.map(Into::into).into()).into_iter()
}

fn shortened(text: &str) -> EcoString {
    cut_short(text, MOST_LETTERS)
}

pub(super) fn cut_short(text: &str, letters: usize) -> EcoString {
    let text = text.replace(char::is_control, " ");
    let mut cuts = text.grapheme_indices(true).map(|(at, _)| at).skip(letters - 1);
    match (cuts.next(), cuts.next()) {
        (Some(cut), Some(_)) => eco_format!("{}…", text.slice(..cut).trim_end()),
        _ => text.into(),
    }
}
