//! The dialog that lists the chapters a reader has come to, and their bookmarks.

use egui::{Context, Rect, Sides, TextStyle, Ui, vec2};
use rea_engine::runtime::{Heading, Place, Reading};
use rea_engine::session::Session;

use crate::app::dialog::{self, Dialog};
use crate::app::theme::{self, desk};
use crate::app::widgets;

pub struct Contents {
    headings: Vec<Heading>,
    /// The heading that the reader is under.
    current: Option<usize>,
    /// Whether that one has yet to be scrolled to and focused.
    is_new: bool,
}

enum Pick {
    Go(Place),
    Remove(Place),
    Close,
}

impl Contents {
    pub fn of(reading: &Reading) -> Self {
        let headings = reading.contents();
        let sight = reading.sight().filter(|sight| !sight.has_prompt);
        let here = sight.map_or(usize::MAX, |sight| sight.focus);
        let current = headings.iter().rposition(|heading| heading.block <= here);
        Self { headings, current, is_new: true }
    }

    /// Returns whether it was closed.
    pub fn ui(&mut self, ctx: &Context, session: &mut Session) -> bool {
        let dialog = Dialog::new("Contents").width(desk::SAVES_WIDTH).with_close_button();
        let shown = dialog.show(ctx, |ui| {
            let has_bookmarks = !session.reading().bookmarks().is_empty();
            let share = desk::CONTENTS_HEIGHT_SHARE / if has_bookmarks { 2.0 } else { 1.0 };
            let chapter = self.chapters(ui, share);
            chapter.or(has_bookmarks.then(|| bookmarks(ui, session.reading(), share)).flatten())
        });
        match shown.or(Pick::Close) {
            Some(Pick::Go(place)) => session.go_to(place),
            Some(Pick::Close) => {}
            Some(Pick::Remove(place)) => {
                session.remove_bookmark(place);
                ctx.request_repaint();
                return false;
            }
            None => return false,
        }
        ctx.request_repaint();
        true
    }

    fn chapters(&mut self, ui: &mut Ui, share: f32) -> Option<Pick> {
        if self.headings.is_empty() {
            ui.weak("You have not come to any chapters.");
            return None;
        }
        ui.weak("The chapters that you have come to.");
        let is_new = self.is_new;
        self.is_new &= ui.is_sizing_pass() || ui.input(|input| input.pointer.any_click());
        let mut area =
            dialog::scroll_area(ui, share).id_salt("chapters").auto_shrink([false, true]);
        if let Some(current) = self.current.filter(|_| is_new) {
            area =
                area.vertical_scroll_offset(current.saturating_sub(2) as f32 * desk::CONTENTS_ROW);
        }
        let mut picked = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            area.show_rows(ui, desk::CONTENTS_ROW, self.headings.len(), |ui, rows| {
                for index in rows {
                    let (heading, is_current) =
                        (&self.headings[index], self.current == Some(index));
                    let row = |ui: &mut Ui| {
                        widgets::row(ui, desk::CONTENTS_ROW, is_current, &heading.title)
                    };
                    let (response, room) = ui.push_id(index, row).inner;
                    let indent = f32::from(heading.depth) * 2.0 * desk::OUTLINE_INDENT;
                    let ink = theme::palette(ui.ctx()).ink;
                    widgets::line(
                        ui,
                        room.with_min_x(room.left() + indent),
                        &heading.title,
                        TextStyle::Body,
                        ink,
                    );
                    if is_new && is_current {
                        response.request_focus();
                    } else if response.gained_focus() {
                        // The next row must be laid out, for the focus to move on to.
                        ui.scroll_to_rect(
                            response.rect.expand2(vec2(0.0, desk::CONTENTS_ROW)),
                            None,
                        );
                    }
                    if response.clicked() {
                        picked = Some(Pick::Go(Place { block: heading.block, byte: 0 }));
                    }
                }
            });
        });
        picked
    }
}

fn bookmarks(ui: &mut Ui, reading: &Reading, share: f32) -> Option<Pick> {
    ui.separator();
    ui.weak("Your bookmarks.");
    let mut picked = None;
    dialog::scroll_area(ui, share).id_salt("bookmarks").auto_shrink([false, true]).show(ui, |ui| {
        for &place in reading.bookmarks() {
            let (chapter, excerpt) = (reading.chapter_at(place.block), reading.excerpt_at(place));
            let go = |ui: &mut Ui| {
                let (response, room) =
                    widgets::row(ui, desk::PROBLEM_ROW, false, &format!("Bookmark: {excerpt}"));
                describe(ui, room, &chapter, &excerpt);
                response
            };
            let remove =
                |ui: &mut Ui| ui.button("Remove").accessible_name(format!("Remove: {excerpt}"));
            let sides = Sides::new().height(desk::PROBLEM_ROW).shrink_left();
            let (go, remove) =
                ui.push_id((place.block, place.byte), |ui| sides.show(ui, go, remove)).inner;
            if go.gained_focus() || remove.gained_focus() {
                go.scroll_to_me(None);
            }
            let pick = go.clicked().then_some(Pick::Go(place));
            picked = picked.take().or(pick).or(remove.clicked().then_some(Pick::Remove(place)));
        }
    });
    picked
}

fn describe(ui: &Ui, room: Rect, chapter: &str, excerpt: &str) {
    let (palette, mut room) =
        (theme::palette(ui.ctx()), room.shrink2(vec2(0.0, desk::PROBLEM_PADDING)));
    if !chapter.is_empty() {
        let (above, below) = room.split_top_bottom_at_fraction(0.5);
        widgets::line(ui, above, chapter, TextStyle::Small, palette.faint_ink);
        room = below;
    }
    widgets::line(ui, room, excerpt, TextStyle::Body, palette.ink);
}
