//! The page that stories are read on.
//!
//! The transcript is cut into [`rows`], whose heights are guessed until they come near the view.
//! Only those are laid out ([`text`]) and drawn ([`draw`]), so a frame costs the same however
//! much has been read.

pub mod card;
mod column;
mod content;
mod draw;
mod echo;
mod fold;
mod keys;
mod passage;
mod resume;
mod rows;
mod scroll;
mod search;
mod selection;
mod sight;
#[cfg(test)]
mod tests;
pub mod text;
mod transcript;

use std::ops::Range;

use egui::{Frame, Image, Pos2, Rect, ScrollArea, Ui, UiBuilder, Vec2, pos2, vec2};
use rea_engine::program::{Block, Run};
use rea_engine::runtime::{Place, Sight, Verb};

use self::card::Cards;
pub use self::column::Column;
use self::draw::{Mark, Renderer};
use self::keys::Command;
use self::resume::Resume;
use self::rows::{Anchor, Point, Rows};
use self::scroll::Scroll;
use self::search::{Outcome, Search};
use self::selection::Selection;
use self::text::LayoutCache;
use self::transcript::Transcript;
use super::media::{Picture, StoryMedia};
use super::theme::{self, page};

/// What the page shows.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The whole transcript.
    pub blocks: &'a [Block],
    /// The first block since the reader last moved on. Links before it are plain text.
    pub live_from: usize,
    /// The first block that Find leaves out.
    pub unread_from: usize,
    pub options: &'a [Vec<Run>],
    /// The positions, in order, of those that are listed but cannot be chosen.
    pub greyed: &'a [usize],
    /// The one that the reader has voted for.
    pub picked: Option<usize>,
    /// Options that are not on offer, each with its reason.
    pub barred: &'a [Vec<Run>],
    pub column: Column,
    /// The direction of text that has none of its own.
    pub right_to_left: bool,
    /// Whether the reader can go back to before the answer that is this block.
    pub can_go_back_to: &'a dyn Fn(usize) -> bool,
    /// Whether digits pick options, and arrows and paging keys scroll.
    pub number_keys: bool,
    /// Must change whenever the blocks or any options do.
    pub revision: u64,
    /// Hints up to this level are marked.
    pub hint_level: u8,
    /// What can be done to the live targets.
    pub verbs: &'a [Verb],
    pub cards: &'a Cards<'a>,
    /// In order.
    pub bookmarks: &'a [Place],
}

/// The payload of a drag: an index into the scene's verbs.
pub struct DraggedVerb(pub usize);

/// What the reader asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// The option at this position.
    Choose(usize),
    /// Go back to before the answer that is this block.
    GoBack(usize),
    /// A link, button or cycling word, by the first of its runs.
    Tap { block: usize, run: usize },
    /// One of the scene's verbs, on the target that starts at this run.
    Verb { verb: usize, block: usize, run: usize },
}

/// Where the view is to go when the page is next shown.
#[derive(Clone, Copy)]
pub enum Goal {
    /// To the text that starts at this block, for text that comes without the reader moving on.
    NewText(usize),
    Line(Place),
    Prompt,
}

#[derive(Default)]
pub struct PageView {
    transcript: Transcript,
    rows: Rows,
    layouts: LayoutCache,
    scroll: Scroll,
    footer_height: f32,
    clicked: Option<usize>,
    goal: Option<Goal>,
    /// The first line in view. It is kept while the text is set differently, so that it cannot drift.
    top: Option<Point>,
    sight: Sight,
    selection: Selection,
    search: Option<Search>,
    resume: Resume,
}

impl PageView {
    pub fn go_to(&mut self, goal: Goal) {
        self.goal = Some(goal);
    }

    /// What was in view in the last frame, or will be once a glide is over.
    pub fn sight(&self) -> Sight {
        self.sight
    }

    pub fn open_search(&mut self) {
        self.search.get_or_insert_default().focus();
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    /// All that has been read, as plain text.
    pub fn text(&self) -> String {
        self.rows.all_text()
    }

    /// The block that was clicked in this frame, elsewhere than on a link or the like.
    pub fn clicked(&self) -> Option<usize> {
        self.clicked
    }

    /// Fills `ui` with the page. `footer` adds widgets to the column, under the options.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        scene: Scene<'_>,
        media: &mut StoryMedia,
        footer: impl FnOnce(&mut Ui),
    ) -> Option<Intent> {
        let column = scene.column;
        let is_set_differently = self.rows.column() != column;
        let anchor = self.catch_up(ui, &scene);
        let found = self.search_bar(ui, anchor.row, scene.unread_from);
        let view = ui.available_size();
        let picked = scene.number_keys.then(|| self.handle_keys(ui, &scene, column)).flatten();

        self.layouts.begin_frame(ui.ctx());
        let mut renderer = Renderer::new(ui, scene, &mut self.layouts, media);
        if let Some(Goal::Line(place)) = self.goal.take_if(|goal| matches!(goal, Goal::Line(_))) {
            let top = sight::point_of(&self.rows, place);
            self.scroll.glide_to(sight::anchor_of(&self.rows, &mut renderer, top));
            self.scroll.has_moved = false;
            self.top = Some(top);
        } else if let Some(top) = self.top.filter(|_| is_set_differently && !self.scroll.has_moved)
        {
            self.scroll.hold_at(sight::anchor_of(&self.rows, &mut renderer, top));
        }
        if let Some(Point { row, byte }) = found
            && let Some(text) = self.rows.prose(row)
        {
            let below_top = renderer.depth_of(text, byte) - view.y / 3.0;
            self.scroll.glide_to(Anchor { row, below_top });
        }
        let tail = self.footer_height + column.ems(page::BOTTOM_MARGIN);
        self.scroll.settle(ui, anchor, tail, &mut self.rows, |row| renderer.height(row));

        let (live, resume_id) = (self.rows.first_new(scene.live_from), Resume::id(ui));
        let area = ScrollArea::vertical()
            .id_salt("page")
            .auto_shrink(false)
            .content_margin(0)
            .vertical_scroll_offset(self.scroll.position());
        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        let shown = paper.show(ui, |ui| {
            // egui would take a jump past the last frame's content for overscroll, and spring back.
            ui.spacing_mut().scroll.kinetic.rubber_band = false;
            area.show_viewport(ui, |ui, viewport| {
                ui.set_min_size(vec2(view.x, self.scroll.content_height(view.y)));
                let origin = ui.max_rect().min + vec2(((view.x - column.width) / 2.0).round(), 0.0);
                let place = |top: f32, height: f32| {
                    Rect::from_min_size(pos2(origin.x, origin.y + top), vec2(column.width, height))
                };
                let rows = &self.rows;
                let hit_test = |pointer| point_at(rows, &mut renderer, pointer - origin.to_vec2());
                self.selection.sense(ui, resume_id.with("paper"), ui.clip_rect(), rows, hit_test);
                let reached: Vec<_> = rows.within_reach(viewport.y_range(), live).collect();
                let (past, new) = reached.split_at(reached.partition_point(|it| it.0 < live));
                let mut draw = |&(index, row): &(usize, &rows::Row)| {
                    let rect = place(rows.top(index), row.height);
                    let find_marks = || marks(&self.selection, self.search.as_ref(), rows, index);
                    let marks = ui.is_rect_visible(rect).then(find_marks);
                    renderer.draw(ui, row, rect, &marks.unwrap_or_default());
                };
                past.iter().for_each(&mut draw);
                let new_text = place(rows.top(live), 0.0);
                self.resume.ui(ui, resume_id, new_text, column, scene.right_to_left);
                new.iter().for_each(&mut draw);
                for &bookmark in bookmarks_among(scene.bookmarks, rows, viewport.y_range()) {
                    let point = sight::point_of(rows, bookmark);
                    let top = rows.top(point.row) + sight::depth_of(rows, &mut renderer, point);
                    renderer.ribbon(ui, place(top, 0.0));
                }
                let rest = UiBuilder::new().id_salt("footer").max_rect(place(self.rows.end(), 0.0));
                let mut rest = ui.new_child(rest);
                footer(&mut rest);
                rest.min_rect().height()
            })
        });
        self.scroll.note_where_it_went(&shown.inner);
        let y = self.scroll.destination();
        if std::mem::take(&mut self.scroll.has_moved) {
            self.top = None;
        }
        let top = *self.top.get_or_insert_with(|| sight::first_line(&self.rows, &mut renderer, y));
        self.sight = sight::sight(&self.rows, top, y, view.y, scene.blocks.len());
        if (shown.inner.inner - self.footer_height).abs() >= 1.0 {
            self.footer_height = shown.inner.inner;
            ui.request_repaint();
        }
        if scene.number_keys {
            self.selection.copy_on_request(ui, &self.rows);
        }
        self.clicked = renderer.clicked;
        picked.or(renderer.intent).inspect(|_| self.resume.note_action(ui))
    }

    /// Returns the match that is to be brought into view.
    fn search_bar(&mut self, ui: &mut Ui, top_row: usize, unread_from: usize) -> Option<Point> {
        let search = self.search.as_mut()?;
        search.stop_at(self.rows.first_of_block(unread_from).min(self.rows.first_option()));
        match search.ui(ui, &self.rows, top_row)? {
            Outcome::Show(point) => Some(point),
            Outcome::Close => {
                self.search = None;
                self.resume.take_focus();
                ui.request_repaint();
                None
            }
        }
    }

    /// Brings the rows up to date, and returns the place that must stay at the top of the view.
    fn catch_up(&mut self, ui: &Ui, scene: &Scene<'_>) -> Anchor {
        let column = scene.column;
        if self.rows.right_to_left != scene.right_to_left {
            *self = Self { goal: self.goal, ..Self::default() };
            self.rows.right_to_left = scene.right_to_left;
        }
        let mut anchor = self.rows.anchor_at(self.scroll.position());
        self.rows.set_column(column);
        let Some(change) = self.transcript.update(scene) else { return anchor };

        let splice = self.rows.replace_blocks(&change.blocks, scene.blocks);
        if change.options {
            self.rows.replace_options(scene);
        }
        if !splice.removed.is_empty() || splice.added > 0 {
            self.top.take_if(|top| top.row >= splice.removed.start);
            self.selection.forget_from(splice.removed.start);
            if let Some(search) = &mut self.search {
                search.forget_from(splice.removed.start);
            }
        }
        if change.moved_on && scene.number_keys {
            self.resume.note_move(ui);
        }
        let new_text = change.moved_on.then(|| self.rows.first_of_block(scene.live_from));
        let row = match self.goal.take_if(|goal| !matches!(goal, Goal::Line(_))) {
            Some(Goal::Prompt) => Some(self.rows.first_option()),
            Some(Goal::NewText(block)) => new_text.or(Some(self.rows.first_of_block(block))),
            _ => new_text,
        };
        if let Some(row) = row {
            self.scroll.glide_to(Anchor { row, below_top: -column.ems(page::CONTEXT) });
        } else {
            // At the very top, the view stays at the top whatever is put there.
            if self.scroll.position() > 0.0 {
                anchor.row = splice.follow(anchor.row);
            }
            self.scroll.follow(&splice);
        }
        anchor
    }

    fn handle_keys(&mut self, ui: &Ui, scene: &Scene<'_>, column: Column) -> Option<Intent> {
        let step = column.ems(page::ARROW_KEY_STEP);
        let screenful = (ui.available_height() - column.ems(page::CONTEXT)).max(step);
        let from = self.scroll.destination();
        let goal = match keys::take(ui, scene.options.len())? {
            Command::Choose(option) => return Some(Intent::Choose(option)),
            Command::Steps(count) => self.rows.anchor_at(from + count * step),
            Command::Pages(count) => self.rows.anchor_at(from + count * screenful),
            Command::Start => self.rows.anchor_at(0.0),
            Command::End => self.rows.anchor_at(f32::INFINITY),
        };
        self.scroll.glide_to(goal);
        None
    }
}

/// The place in the text that is nearest to `place`, which is measured from the column's corner.
fn point_at(rows: &Rows, renderer: &mut Renderer<'_>, place: Pos2) -> Point {
    let Anchor { row, below_top } = rows.anchor_at(place.y);
    let byte = rows.prose(row).map_or(0, |text| renderer.byte_at(text, pos2(place.x, below_top)));
    Point { row, byte }
}

fn bookmarks_among<'a>(bookmarks: &'a [Place], rows: &Rows, view: egui::Rangef) -> &'a [Place] {
    let block_at = |y| rows.block_of(rows.anchor_at(y).row).unwrap_or(usize::MAX);
    let from = &bookmarks[bookmarks.partition_point(|it| it.block < block_at(view.min))..];
    &from[..from.partition_point(|it| it.block <= block_at(view.max))]
}

fn marks(
    selection: &Selection,
    search: Option<&Search>,
    rows: &Rows,
    row: usize,
) -> Vec<(Range<usize>, Mark)> {
    let found = search.into_iter().flat_map(|search| search.within(rows, row));
    let found = found
        .map(|(bytes, is_current)| (bytes, if is_current { Mark::Current } else { Mark::Found }));
    selection.within(row).map(|bytes| (bytes, Mark::Selected)).into_iter().chain(found).collect()
}

/// The frame of `picture` to draw now. Schedules a repaint for the next, unless motion is reduced.
fn image_on_show(ui: &Ui, picture: &Picture, size: Vec2) -> Image<'static> {
    if theme::look(ui.ctx()).reduces_motion {
        return picture.image(ui, 0.0, size);
    }
    let time = ui.input(|input| input.time);
    if let (_, Some(duration)) = picture.frame_at(time) {
        ui.request_repaint_after(duration);
    }
    picture.image(ui, time, size)
}
