//! One frame of a stage: draws the page, and turns the reader's input into a `Cue`.

use std::time::Duration;

use egui::{Id, Sense, Ui, UiBuilder};
use rea_analysis::{Barred, Reason};
use rea_engine::program::{Role, Run, Style};
use rea_engine::runtime::{Action, Progress, Spot};
use rea_engine::session::{Attention, Due, Footer};

use super::answer::Question;
use super::{Cue, Stage, footer};
use crate::app::host::Host;
use crate::app::page::{Column, Intent, Scene};
use crate::app::theme::{self, Typeset, page};
use crate::app::widgets;

impl Stage {
    /// Runs the story for a moment, if it is not waiting, and fills `ui` with its page.
    /// Time stands still for the story unless it `takes_keys`.
    pub fn ui(&mut self, ui: &mut Ui, host: &Host, takes_keys: bool) -> Option<Cue> {
        self.advance(ui, host, takes_keys);
        // The enclosing pane may have set its spacing to zero.
        ui.reset_style();
        let column = Column::within(ui.available_width(), self.typeset(ui));
        self.tray(ui, column);
        let room = ui.available_rect_before_wrap();
        let (intent, from_footer) = self.page(ui, column, host, takes_keys);
        self.look(ui);
        self.pulse.ui(ui, room);
        self.contents.take_if(|contents| contents.ui(ui.ctx(), &mut self.session));
        // The live region is always present, since screen readers announce only changes to one.
        let edge = room.with_min_y(room.bottom() - theme::HAIRLINE);
        let region = ui.interact(edge, ui.make_persistent_id("news"), Sense::hover());
        widgets::announce_status(&region, &self.session.view().announcement);
        self.media.open_wanted_film(&host.films);

        if let Some(Intent::GoBack(block)) = intent {
            ui.request_repaint();
            return Some(Cue::GoBack(block));
        }
        // A link to another story is handled by the shell, and is not a move in this story.
        if let Some(Intent::Tap { block, run }) = intent
            && let Some(Role::Story(id)) = self.reading().role_at(Spot { block, run })
        {
            host.library.follow_link(id.clone());
            return None;
        }
        let cue = match intent.and_then(|it| self.action_for(it)).map(Cue::Act).or(from_footer) {
            Some(Cue::Act(action)) => {
                self.session.request(action);
                None
            }
            other => other,
        };
        cue.or_else(|| self.due_action(ui).map(Cue::Act)).inspect(|_| ui.request_repaint())
    }

    fn advance(&mut self, ui: &Ui, host: &Host, has_focus: bool) {
        self.set_volume(host);
        self.perform_effects();
        if !self.is_quiet {
            self.narrator.follow(self.session.reading(), &host.settings);
        }
        // An external call is made by the stage's owner in the next frame, so ask for that frame.
        if self.reading().prompt().is_none()
            && (self.read_on() == Progress::Paused || self.reading().request().is_some())
        {
            ui.request_repaint();
        }
        if let Some((options, revision)) = &mut self.barred
            && revision.replace(self.session.revision()) != Some(self.session.revision())
        {
            *options =
                rea_analysis::barred(self.session.reading()).into_iter().map(explain).collect();
        }
        let is_visible = ui.input(|input| input.viewport().visible() != Some(false))
            && ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()))
            && !self.answer.is_choosing_picture();
        let now = Duration::try_from_secs_f64(ui.input(|input| input.time)).unwrap_or_default();
        let timers = self.timers.unwrap_or(host.settings.timers);
        self.session.tick(now, Attention { is_visible, has_focus }, timers);
    }

    /// Tells the session what is in view, and carries out what has been reached.
    fn look(&mut self, ui: &Ui) {
        let (sight, countdown) = (self.page.sight(), self.session.countdown());
        let is_new = self.reading().sight() != Some(sight);
        self.session.look(sight);
        self.perform_effects();
        // The bar and the tray were drawn before the page.
        if is_new || countdown != self.session.countdown() {
            ui.request_repaint();
        }
    }

    fn page(
        &mut self,
        ui: &mut Ui,
        column: Column,
        host: &Host,
        takes_keys: bool,
    ) -> (Option<Intent>, Option<Cue>) {
        let session = &self.session;
        let (reading, view) = (session.reading(), session.view());
        let scene = Scene {
            blocks: reading.page(),
            live_from: reading.live_from(),
            unread_from: match reading.audience() {
                rea_engine::runtime::Audience::Reader => reading.reached(),
                _ => usize::MAX,
            },
            options: &view.options,
            greyed: &view.disabled,
            picked: view.picked,
            barred: self.barred.as_ref().map_or(&[], |(options, _)| options),
            column,
            right_to_left: reading.program().details.right_to_left,
            can_go_back_to: &|block| reading.can_go_back_to(block),
            number_keys: takes_keys,
            revision: 2 * session.revision() + u64::from(self.barred.is_some()),
            hint_level: self.hint_level,
            verbs: &view.verbs,
            cards: &|id| session.card(id),
            bookmarks: reading.bookmarks(),
        };
        let mut footer = |ui: &mut Ui| match view.footer.as_ref()? {
            Footer::Answer(field) => {
                let question = Question {
                    field,
                    trying: session.trying(),
                    id: Id::unique(("answer", self.number)),
                    em: column.em,
                    may_focus: takes_keys && !ui.ctx().text_edit_focused(),
                };
                let answer = self.answer.ui(ui, &question, &mut self.lock_host, host)?;
                Some(Cue::Act(Action::Answer(answer)))
            }
            Footer::MoveOn => ui.vertical_centered(footer::move_on).inner,
            Footer::Waiting { can_skip } => {
                footer::waiting(ui, column, *can_skip, &view.destinations)
            }
            Footer::End { can_restart } => footer::ending(ui, *can_restart),
        };
        let mut cue = None;
        let intent = self.page.ui(ui, scene, &mut self.media, |ui| {
            // A button must not inherit the focus from one that stood here a turn ago.
            let turn = ("footer", self.number, reading.undo_depth(), reading.live_from());
            cue = ui.scope_builder(UiBuilder::new().scope_id(Id::unique(turn)), &mut footer).inner;
        });
        (intent, cue)
    }

    fn due_action(&mut self, ui: &Ui) -> Option<Action> {
        if let Some(delay) = self.session.look_again_in() {
            repaint_after(ui, delay);
        }
        match self.session.due()? {
            Due::Now(action) => return Some(action),
            Due::In(delay) => repaint_after(ui, delay),
        }
        None
    }

    fn typeset(&self, ui: &Ui) -> Typeset {
        let chosen = theme::look(ui.ctx()).typeset;
        let height = ui.ctx().content_rect().height() * ui.ctx().zoom_factor();
        let for_a_room = height * page::PRESENTED_SHARE / page::TEXT_SIZES.end();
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
                let Role::Target(target) = self.reading().role_at(Spot { block, run })? else {
                    return None;
                };
                let verb = self.session.view().verbs.get(verb)?.id.clone();
                Action::Verb { verb, target: target.clone() }
            }
        })
    }
}

fn repaint_after(ui: &Ui, delay: Duration) {
    // egui repaints one frame early, when nothing would be due yet.
    let frame = Duration::try_from_secs_f32(ui.input(|input| input.predicted_dt));
    ui.request_repaint_after(delay + frame.unwrap_or_default());
}

/// An option that is not on offer, with the reason on a line of its own.
fn explain(Barred { label, reason }: Barred) -> Vec<Run> {
    let italic =
        |text: &str| Run { style: Style { italic: true, ..Style::default() }, ..Run::plain(text) };
    let code = |text| Run { style: Style { mono: true, ..Style::default() }, ..Run::plain(text) };
    let reason = match reason {
        Reason::AlreadyChosen => vec![italic("Already chosen")],
        Reason::Hidden => vec![italic("Hidden: it is found by typing or scanning")],
        Reason::Needs(condition) => vec![italic("Needs "), code(condition)],
    };
    [vec![Run::plain(label + "\n")], reason].concat()
}
