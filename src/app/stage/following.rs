//! A stage whose reading is a copy of one that a host runs. What the reader does is sent there,
//! and the copy changes only by the moves that come back.

use std::time::{Duration, Instant};

use rea_engine::runtime::{Action, Deed, Progress, Reading};
use rea_net::{Connection, Due, Guest, Move};

use super::{FRAME_BUDGET, Stage, views};
use crate::app::host::Host;
use crate::app::widgets;

#[derive(Default)]
pub(super) struct Following {
    outbox: Vec<Deed>,
    /// Whether the reading has yet to be run to its prompt, whatever it seems to wait for.
    pub must_run: bool,
    /// Whether the host has yet to answer something that would move the story on.
    is_answer_due: bool,
    /// The time that the host has been told of, and the copy has not.
    pub time_under_way: Duration,
    /// The answer that is being gone back to, an undo at a time.
    going_back_to: Option<usize>,
    pub is_cut_off: bool,
    pub has_ended: bool,
    pub is_quiet: bool,
}

/// What came from the host that the page does not show.
#[derive(Default)]
pub struct Followed {
    pub began_again: bool,
    pub opened_lock: bool,
    pub refusal: Option<String>,
}

impl Stage {
    /// `reading` is the first that `guest` was given. Stages side by side differ in `number`.
    pub fn of_guest(reading: Reading, guest: &Guest, number: usize, host: &Host) -> Self {
        let following = Some(Following { must_run: true, ..Following::default() });
        Self { following, number, ..Self::new(reading, guest.book().story.files.clone(), host) }
    }

    /// Of stages side by side, only one should be heard.
    pub fn set_quiet(&mut self, is_quiet: bool) {
        if is_quiet && !self.is_quiet() {
            self.narrator.hush();
        }
        self.following.iter_mut().for_each(|it| it.is_quiet = is_quiet);
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.following.as_ref().is_some_and(|it| it.is_quiet)
    }

    /// Makes as many of the host's moves as fit in a frame.
    pub fn follow(&mut self, guest: &mut Guest, host: &Host) -> Followed {
        let (began, mut followed, mut ran) = (Instant::now(), Followed::default(), None);
        loop {
            if self.following.as_ref().is_some_and(|it| it.must_run) {
                ran = Some(self.run_for_a_frame(began));
            }
            if ran == Some(Progress::Paused) || began.elapsed() >= FRAME_BUDGET {
                host.ctx.request_repaint();
                break;
            }
            let Some(due) = guest.next_due(Some(&mut self.reading)) else { break };
            self.take_due(due, &mut followed);
        }
        ran.into_iter().for_each(|progress| self.show_what_came(progress));
        let Some(following) = &mut self.following else { return followed };
        following.is_cut_off = *guest.connection() != Connection::Up;
        if !guest.awaits_host() {
            (following.is_answer_due, following.time_under_way) = Default::default();
        }
        if matches!(guest.connection(), Connection::Ended(_)) && !following.has_ended {
            following.has_ended = true;
            self.silence();
            self.refresh_views();
        }
        if self.is_trying() && !guest.awaits_host() {
            let reason = followed.refusal.take().unwrap_or("the host did not answer".into());
            self.give_up_trying(widgets::sentence(&reason));
        }
        followed
    }

    fn take_due(&mut self, due: Due, followed: &mut Followed) {
        let Some(following) = &mut self.following else { return };
        let next = match due {
            Due::Refused(reason) => {
                return (following.going_back_to, followed.refusal) = (None, Some(reason));
            }
            Due::Begin(reading) => {
                (following.must_run, following.going_back_to) = (true, None);
                followed.began_again = true;
                return self.begin(*reading);
            }
            Due::Move(next) => next,
        };
        following.must_run = true;
        match &next {
            Move::Do(Deed::Act(Action::Wait(time))) => {
                following.time_under_way = following.time_under_way.saturating_sub(*time);
            }
            Move::Do(Deed::Act(Action::Answer(answer))) => self.answer.note_sent(answer),
            Move::Unlock { opened, .. } => self.answer.note_sent(&opened.answer),
            _ => {}
        }
        let (undoes, unlocks) =
            (matches!(next, Move::Do(Deed::Undo)), matches!(next, Move::Unlock { .. }));
        // If it does not fit, the copy has strayed, which the guest finds out and mends.
        _ = next.make(&mut self.reading);
        if undoes {
            self.restore_sounds();
        }
        if unlocks {
            (self.has_hints, followed.opened_lock) =
                (views::has_hints(self.reading.program()), true);
        }
    }

    /// Puts `deed` by for the host. Returns false if the reading is the stage's own to change.
    pub(super) fn put_by(&mut self, deed: Deed) -> bool {
        self.following.as_mut().map(|it| it.outbox.push(deed)).is_some()
    }

    pub fn ask_to_go_back_to(&mut self, block: usize) {
        self.following.iter_mut().for_each(|it| it.going_back_to = Some(block));
    }

    /// Sends what the reader has done. A second click, made before the first is answered, is dropped.
    pub fn tell_host(&mut self, guest: &mut Guest) {
        let Self { following: Some(following), reading, answer, requested, stopwatch, .. } = self
        else {
            return;
        };
        // In a race, the next frame may be too late.
        if stopwatch.untold().is_zero() {
            following.outbox.extend(requested.drain(..).map(Deed::Act));
        }
        if !guest.awaits_host() && !following.must_run {
            following.going_back_to.take_if(|block| !reading.can_go_back_to(*block));
            following.outbox.extend(following.going_back_to.map(|_| Deed::Undo));
        }
        for deed in following.outbox.drain(..).filter(|_| !following.is_cut_off) {
            match &deed {
                Deed::Act(Action::Wait(time)) => following.time_under_way += *time,
                Deed::Act(Action::ExtendTimer(_) | Action::SetWorld { .. }) => {}
                _ if std::mem::replace(&mut following.is_answer_due, true) => continue,
                Deed::Act(Action::Answer(text))
                    if reading.sealed_lock().is_some() && !text.trim().is_empty() =>
                {
                    answer.note_trying(text);
                }
                _ => {}
            }
            guest.act(deed);
        }
    }
}
