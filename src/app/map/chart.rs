//! A map with its layout, and the shapes and colours that the window and the export share.

use std::sync::{Arc, Weak};

use egui::{Color32, Pos2, Rect, pos2, vec2};
use rea_analysis::map::{Bounds, Layout, LineKind, PathKind, StoryMap};
use rea_engine::program::Program;

use crate::app::theme::{Palette, map};

pub struct Chart {
    program: Weak<Program>,
    pub map: StoryMap,
    pub layout: Layout,
    pub scenes: Vec<Rect>,
    /// The bounding box of each path and its label.
    pub reaches: Vec<Rect>,
    pub whole: Rect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Unreachable,
    DeadEnd,
    Ending,
    Start,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Unreachable => "Unreachable",
            Self::DeadEnd => "Dead end",
            Self::Ending => "Ending",
            Self::Start => "Start",
        }
    }

    pub fn color(self, palette: &Palette) -> Color32 {
        match self {
            Self::Unreachable => palette.warning,
            Self::DeadEnd => palette.error,
            Self::Ending => palette.literal,
            Self::Start => palette.faint_ink,
        }
    }
}

impl Chart {
    pub fn of(program: &Arc<Program>) -> Self {
        let map = StoryMap::of(program);
        let layout = Layout::of(&map, &map::MEASURES);
        let scenes: Vec<_> = layout.scenes.iter().map(rect).collect();
        let reaches = Vec::from_iter(layout.courses.iter().map(|course| {
            let points = course.points.iter().map(|point| Rect::from_pos(point.into()));
            points.fold(rect(&course.label), Rect::union).expand(map::LOOP_TURN)
        }));
        let whole = scenes.iter().chain(&reaches).copied().fold(Rect::NOTHING, Rect::union);
        let whole = whole.expand(map::MARGIN);
        Self { program: Arc::downgrade(program), map, layout, scenes, reaches, whole }
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        self.program.as_ptr() == Arc::as_ptr(program)
    }

    pub fn status(&self, index: usize) -> Option<Status> {
        let scene = &self.map.scenes[index];
        let statuses = [
            (!scene.is_reachable, Status::Unreachable),
            (scene.is_dead_end, Status::DeadEnd),
            (scene.is_ending, Status::Ending),
            (index == self.map.start, Status::Start),
        ];
        statuses.into_iter().find_map(|(is_so, status)| is_so.then_some(status))
    }

    /// The middles of a scene's title and of the word under it.
    pub fn captions(&self, scene: usize) -> [Pos2; 2] {
        let rise = if self.status(scene).is_some() { map::TITLE_RISE } else { 0.0 };
        [-rise, map::STANDING_DROP].map(|drop| self.scenes[scene].center() + vec2(0.0, drop))
    }

    /// A path as cubic Bézier curves.
    pub fn curves(&self, path: usize) -> impl Iterator<Item = [Pos2; 4]> {
        self.layout.courses[path].points.windows(2).map(|pair| {
            let (from, to) = (Pos2::from(pair[0]), Pos2::from(pair[1]));
            let is_turn = from.y == to.y && from.x != to.x;
            let half_way = from.y.midpoint(to.y) + if is_turn { map::LOOP_TURN } else { 0.0 };
            [from, pos2(from.x, half_way), pos2(to.x, half_way), to]
        })
    }

    pub fn arrowhead(&self, path: usize) -> Option<[Pos2; 3]> {
        let [.., before, tip] = self.layout.courses[path].points[..] else { return None };
        let (back, tip) = (map::ARROW * (before[1] - tip[1]).signum(), Pos2::from(tip));
        Some([tip, tip + vec2(back / 2.0, back), tip + vec2(-back / 2.0, back)])
    }

    /// Each line of a path's label, with its middle.
    pub fn label(&self, path: usize) -> impl Iterator<Item = (Pos2, LineKind, &str)> {
        let course = &self.layout.courses[path];
        course.lines.iter().enumerate().map(|(index, (kind, words))| {
            let drop = (index as f32 + 0.5) * map::MEASURES.label_line;
            (rect(&course.label).center_top() + vec2(0.0, drop), *kind, words.as_str())
        })
    }
}

pub fn rect(bounds: &Bounds) -> Rect {
    Rect::from_center_size(bounds.middle.into(), bounds.size.into())
}

pub fn line_color(kind: LineKind, palette: &Palette) -> Color32 {
    match kind {
        LineKind::Option => palette.ink,
        LineKind::Condition => palette.keyword,
        LineKind::Note => palette.faint_ink,
    }
}

/// The lengths of a dash and of the gap after it.
pub fn dashes(kind: PathKind) -> Option<[f32; 2]> {
    match kind {
        PathKind::Onward => None,
        PathKind::Visit => Some(map::DASHES),
        PathKind::Link => Some(map::DOTS),
    }
}
