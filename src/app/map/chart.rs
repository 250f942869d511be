//! A map with its layout, and the shapes and colours that the window and the export share.

use std::sync::{Arc, Weak};

use egui::{Color32, Pos2, Rect, Vec2, pos2, vec2};
use rea_analysis::editing::typing_place;
use rea_analysis::map::{
    Bounds, Content, Folded, Folds, Group, Groups, Layout, LineKind, PathKind, StoryMap,
};
use rea_engine::program::{Language, Program};

use crate::app::theme::{Palette, map};

/// Fit tries no layout of more boxes or columns than these.
const MOST_FITTED_BOXES: usize = 90;
const MOST_COLUMNS: usize = 8;

/// What a chart is drawn from, however it is folded.
pub struct Source {
    program: Weak<Program>,
    pub story: StoryMap,
    pub groups: Groups,
}

#[derive(Clone, Default, PartialEq)]
pub struct Arrangement {
    pub folds: Folds,
    /// With 0 or 1, it runs from top to bottom in one piece.
    pub columns: usize,
}

/// Its scenes are boxes, each for a scene of the story or for a folded group of them.
pub struct Chart {
    pub source: Arc<Source>,
    pub arrangement: Arrangement,
    pub folded: Folded,
    pub layout: Layout,
    pub scenes: Vec<Rect>,
    /// The bounding box of each path and its label.
    pub reaches: Vec<Rect>,
    pub whole: Rect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Missing,
    Unreachable,
    DeadEnd,
    Ending,
    Start,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Missing => "No such scene",
            Self::Unreachable => "Unreachable",
            Self::DeadEnd => "Dead end",
            Self::Ending => "Ending",
            Self::Start => "Start",
        }
    }

    pub fn color(self, palette: &Palette) -> Color32 {
        match self {
            Self::Unreachable => palette.warning,
            Self::Missing | Self::DeadEnd => palette.error,
            Self::Ending => palette.literal,
            Self::Start => palette.faint_ink,
        }
    }
}

impl Source {
    pub fn of(program: &Arc<Program>) -> Self {
        let story = StoryMap::of(program);
        Self { program: Arc::downgrade(program), groups: Groups::of(&story), story }
    }

    /// Where in its file the writer goes on with a scene.
    pub fn typing_place(&self, scene: usize) -> usize {
        let scene = &self.story.scenes[scene];
        let program = self.program.upgrade().filter(|_| !scene.is_nested());
        let text = program
            .as_ref()
            .and_then(|it| it.file(it.file_id(&scene.file)?).text.get(scene.extent.clone()));
        let language = Language::of(&scene.file);
        let within = |text: &str| typing_place(language, text.strip_suffix('\n').unwrap_or(text));
        text.map_or(scene.position, |text| scene.extent.start + within(text))
    }
}

impl Chart {
    /// The most detailed one whose labels can be read when all of it is in `room`.
    pub fn fitted(source: Arc<Source>, room: Vec2) -> Self {
        let depths = (0..source.groups.levels()).rev().map(Folds::from_depth);
        let mut best = None;
        for folds in [Folds::default()].into_iter().chain(depths) {
            let boxes = folds.apply(&source.story, &source.groups).contents.len();
            for columns in (1..=MOST_COLUMNS.min(boxes)).filter(|_| boxes <= MOST_FITTED_BOXES) {
                let chart =
                    Self::new(source.clone(), Arrangement { folds: folds.clone(), columns });
                let zoom = (room / chart.whole.size()).min_elem();
                if zoom >= map::LEAST_FITTED_ZOOM {
                    return chart;
                }
                best = best.filter(|(other, _)| *other >= zoom).or(Some((zoom, chart)));
            }
        }
        best.map_or_else(|| Self::new(source, Arrangement::default()), |(_, chart)| chart)
    }

    pub fn new(source: Arc<Source>, arrangement: Arrangement) -> Self {
        let folded = arrangement.folds.apply(&source.story, &source.groups);
        let layout = Layout::of(&folded.map, &map::MEASURES, arrangement.columns);
        let scenes: Vec<_> = layout.scenes.iter().map(rect).collect();
        let reaches = Vec::from_iter(layout.courses.iter().map(|course| {
            let points = course.points.iter().map(|point| Rect::from_pos(point.into()));
            points.fold(rect(&course.label), Rect::union).expand(map::LOOP_TURN)
        }));
        let whole = scenes.iter().chain(&reaches).copied().fold(Rect::NOTHING, Rect::union);
        let whole = whole.expand(map::MARGIN);
        Self { source, arrangement, folded, layout, scenes, reaches, whole }
    }

    pub fn map(&self) -> &StoryMap {
        &self.folded.map
    }

    pub fn has_folds(&self) -> bool {
        self.scenes.len() < self.source.story.scenes.len()
    }

    /// The group that a box stands for, if it is a folded one.
    pub fn group(&self, index: usize) -> Option<&Group> {
        let Content::Group(group) = self.folded.contents[index] else { return None };
        Some(&self.source.groups.all[group])
    }

    /// The story's scene that a box stands for, or the first of them.
    pub fn scene_in(&self, index: usize) -> usize {
        match self.folded.contents[index] {
            Content::Scene(scene) => scene,
            Content::Group(group) => self.source.groups.all[group].first,
        }
    }

    /// The words under a box's title.
    pub fn standing(&self, index: usize) -> Option<String> {
        let size = self.group(index).map(|group| format!("{} scenes", group.size));
        size.or(self.status(index).map(|status| status.word().into()))
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        self.source.program.as_ptr() == Arc::as_ptr(program)
    }

    pub fn status(&self, index: usize) -> Option<Status> {
        let scene = &self.map().scenes[index];
        let statuses = [
            (scene.is_missing, Status::Missing),
            (!scene.is_reachable, Status::Unreachable),
            (scene.is_dead_end, Status::DeadEnd),
            (scene.is_ending, Status::Ending),
            (index == self.map().start, Status::Start),
        ];
        statuses.into_iter().find_map(|(is_so, status)| is_so.then_some(status))
    }

    /// The middles of a scene's title and of the word under it.
    pub fn captions(&self, scene: usize) -> [Pos2; 2] {
        let rise = if self.status(scene).is_some() || self.group(scene).is_some() {
            map::TITLE_RISE
        } else {
            0.0
        };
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
