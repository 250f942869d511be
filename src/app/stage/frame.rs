//! One frame of a stage: the page is drawn, and what is done on it becomes a cue.

use egui::{Id, Ui, UiBuilder};
use rea_engine::program::Role;
use rea_engine::runtime::{Action, Audience, Progress, Spot};

use super::footer::Footer;
use super::{Cue, Stage};
use crate::app::host::Host;
use crate::app::page::{Column, Intent, Scene};
use crate::app::settings::Timers;
use crate::app::theme::{self, Typeset, page};

impl Stage {
    /// Runs the story for a moment, if it is not waiting, and fills `ui` with its page.
    /// Time stands still for the story unless it `takes_keys`.
    pub fn ui(&mut self, ui: &mut Ui, host: &Host, takes_keys: bool) -> Option<Cue> {
        let is_muted = host.settings.muted || self.is_quiet();
        if self.media.is_muted() != is_muted {
            self.media.set_muted(is_muted);
        }
        if !self.is_quiet() {
            self.narrator.follow(&self.reading, host);
        }
        // A call is taken up by whoever shows the stage, in the next frame.
        if self.reading.prompt().is_none()
            && (self.read_on() == Progress::Paused || self.reading.request().is_some())
        {
            ui.request_repaint();
        }
        // A writer must feel the time that they have given.
        let is_writer = self.reading.audience() == Audience::Author;
        self.timers = if is_writer { Timers::Normal } else { host.settings.timers };
        self.keep_time(ui, self.following.as_ref().map_or(takes_keys, |it| !it.is_cut_off));
        // The pane around it may have closed up its spacing.
        ui.reset_style();
        let column = Column::within(ui.available_width(), self.typeset(ui));
        self.tray(ui, column);
        let (room, reading, views) = (ui.available_rect_before_wrap(), &self.reading, &self.views);
        let scene = Scene {
            blocks: reading.page(),
            live_from: reading.live_from(),
            options: &views.options,
            greyed: &views.greyed,
            picked: views.picked,
            barred: &views.barred,
            column,
            right_to_left: reading.program().details.right_to_left,
            can_go_back_to: &|block| reading.can_go_back_to(block),
            number_keys: takes_keys,
            revision: self.revision,
            hint_level: self.hint_level,
            verbs: &views.verbs,
            cards: &|id| views.card(reading, id),
        };
        let footer = Footer { reading, views, column, takes_keys, host };
        let mut from_footer = None;
        let is_over = self.following.as_ref().is_some_and(|it| it.has_ended);
        self.answer.stage_number = self.number;
        let intent = self.page.ui(ui, scene, &mut self.media, |ui| {
            // A button must not inherit the focus from one that stood here a turn ago.
            let turn = ("footer", self.number, reading.undo_depth(), reading.live_from());
            let turn = UiBuilder::new().scope_id(Id::unique(turn));
            if !is_over {
                from_footer = ui.scope_builder(turn, |ui| footer.ui(ui, &mut self.answer)).inner;
            }
        });
        self.pulse.ui(ui, room);
        self.news.ui(ui, room);
        self.media.open_wanted_film(&host.films);

        if let Some(Intent::GoBack(block)) = intent {
            ui.request_repaint();
            return Some(Cue::GoBack(block));
        }
        // Another story is opened by the window, so going there is no move in this one.
        if let Some(Intent::Tap { block, run }) = intent
            && let Some(Role::Story(id)) = self.reading.role_at(Spot { block, run })
        {
            host.library.follow_link(id.clone());
            return None;
        }
        let cue = match intent.and_then(|it| self.action_for(it)).map(Cue::Act).or(from_footer) {
            Some(Cue::Act(action)) => {
                self.request(action);
                None
            }
            other => other,
        };
        cue.or_else(|| self.due_action(ui).map(Cue::Act)).inspect(|_| ui.request_repaint())
    }

    fn typeset(&self, ui: &Ui) -> Typeset {
        let chosen = theme::look(ui.ctx()).typeset;
        let for_a_room =
            ui.ctx().content_rect().height() * page::PRESENTED_SHARE / page::TEXT_SIZES.end();
        let more =
            if self.is_presented { for_a_room.max(page::LEAST_PRESENTED_SCALE) } else { 1.0 };
        Typeset { scale: chosen.scale * more, ..chosen }
    }

    fn action_for(&self, intent: Intent) -> Option<Action> {
        Some(match intent {
            Intent::Choose(option) => Action::Choose(option),
            Intent::GoBack(_) => return None,
            Intent::Tap { block, run } => Action::Tap(Spot { block, run }),
            Intent::Verb { verb, block, run } => {
                let Role::Target(target) = self.reading.role_at(Spot { block, run })? else {
                    return None;
                };
                Action::Verb {
                    verb: self.views.verbs.get(verb)?.id.clone(),
                    target: target.clone(),
                }
            }
        })
    }
}
