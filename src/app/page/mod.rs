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
mod keys;
mod passage;
mod rows;
mod scroll;
#[cfg(test)]
mod tests;
pub mod text;
mod transcript;

use egui::{Frame, Rect, ScrollArea, Ui, UiBuilder, pos2, vec2};

use self::card::Cards;
pub use self::column::Column;
use self::draw::Drawer;
use self::keys::Command;
use self::rows::{Anchor, Rows};
use self::scroll::Scroll;
use self::text::LayoutCache;
use self::transcript::Transcript;
use super::media::StoryMedia;
use super::theme::{self, page};
use crate::program::{Block, Run};
use crate::runtime::Verb;

/// What the page shows.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The whole transcript.
    pub blocks: &'a [Block],
    /// The first block since the reader last moved on. Links before it are plain text.
    pub live_from: usize,
    pub options: &'a [Vec<Run>],
    /// Whether digits pick options, and arrows and paging keys scroll.
    pub number_keys: bool,
    /// Must change whenever `blocks` or `options` do.
    pub revision: u64,
    /// Hints up to this level are marked.
    pub hint_level: u8,
    /// What can be done to the live targets.
    pub verbs: &'a [Verb],
    pub cards: &'a Cards<'a>,
}

/// The payload of a drag: an index into the scene's verbs.
pub struct DraggedVerb(pub usize);

/// What the reader asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    Choose(usize),
    /// A link, button or cycling word, by the first of its runs.
    Tap {
        block: usize,
        run: usize,
    },
    /// One of the scene's verbs, on the target that starts at this run.
    Verb {
        verb: usize,
        block: usize,
        run: usize,
    },
}

#[derive(Default)]
pub struct PageView {
    transcript: Transcript,
    rows: Rows,
    layouts: LayoutCache,
    scroll: Scroll,
    footer_height: f32,
    to_reveal: Option<usize>,
}

impl PageView {
    /// Scrolls to `block` when next shown: for text that comes without the reader moving on.
    pub fn reveal(&mut self, block: usize) {
        self.to_reveal = Some(block);
    }

    /// Fills `ui` with the page. `footer` adds widgets to the column, under the options.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        scene: Scene<'_>,
        media: &mut StoryMedia,
        footer: impl FnOnce(&mut Ui),
    ) -> Option<Intent> {
        let view = ui.available_size();
        let column = Column::within(view.x);
        let anchor = self.catch_up(&scene, column);
        let picked = scene.number_keys.then(|| self.obey_keys(ui, &scene, column)).flatten();

        self.layouts.begin_frame(ui.ctx());
        let mut drawer = Drawer::new(ui, column, scene, &mut self.layouts, media);
        let tail = self.footer_height + column.ems(page::BOTTOM_MARGIN);
        self.scroll.settle(ui, anchor, tail, &mut self.rows, |row| drawer.height(row));

        let area = ScrollArea::vertical()
            .id_salt("page")
            .auto_shrink(false)
            .content_margin(0)
            .vertical_scroll_offset(self.scroll.position());
        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        let shown = paper.show(ui, |ui| {
            // It would take a jump past the last frame's end for a pull, and spring back.
            ui.spacing_mut().scroll.kinetic.rubber_band = false;
            area.show_viewport(ui, |ui, viewport| {
                ui.set_min_size(vec2(view.x, self.scroll.content_height(view.y)));
                let origin = ui.max_rect().min + vec2(((view.x - column.width) / 2.0).round(), 0.0);
                let place = |top: f32, height: f32| {
                    Rect::from_min_size(pos2(origin.x, origin.y + top), vec2(column.width, height))
                };
                for (top, row) in self.rows.within_reach(viewport.y_range()) {
                    drawer.draw(ui, row, place(top, row.height));
                }
                let rest = UiBuilder::new().id_salt("footer").max_rect(place(self.rows.end(), 0.0));
                let mut rest = ui.new_child(rest);
                footer(&mut rest);
                rest.min_rect().height()
            })
        });
        self.scroll.note_where_it_went(&shown.inner);
        if (shown.inner.inner - self.footer_height).abs() >= 1.0 {
            self.footer_height = shown.inner.inner;
            ui.request_repaint();
        }
        picked.or(drawer.intent)
    }

    /// Brings the rows up to date, and returns the place that must stay at the top of the view.
    fn catch_up(&mut self, scene: &Scene<'_>, column: Column) -> Anchor {
        let mut anchor = self.rows.anchor_at(self.scroll.position());
        self.rows.set_column(column);
        let Some(change) = self.transcript.update(scene) else { return anchor };

        let splice = self.rows.replace_blocks(&change.blocks, scene.blocks);
        if change.options {
            self.rows.replace_options(scene.options);
        }
        if let Some(block) = change.moved_on.then_some(scene.live_from).or(self.to_reveal) {
            self.to_reveal = None;
            let row = self.rows.first_of_block(block);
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

    fn obey_keys(&mut self, ui: &Ui, scene: &Scene<'_>, column: Column) -> Option<Intent> {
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
