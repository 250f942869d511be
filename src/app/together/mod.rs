//! Reading together: hosting a group, joining one, and previewing a story as one.

mod guest;
mod hosting;
mod join;
mod joined;
mod parts;
mod rehearsal;
mod seat_form;
mod toasts;

use std::sync::Arc;

use egui::{CentralPanel, Context, RichText, Ui};
use rea_net::Wake;

pub use self::hosting::HostDialog;
use self::hosting::HostScreen;
pub use self::join::JoinDialog;
use self::joined::JoinedScreen;
pub use self::rehearsal::Rehearsal;
use super::host::Host;
use super::request::Request;
use super::widgets;
use super::work::Task;
use crate::app::dialog;

/// How a dialog that leads to a group was closed.
pub enum Exit {
    Cancelled,
    Entered(Box<GroupScreen>),
}

enum Side {
    Host(Box<HostScreen>),
    Reader(Box<JoinedScreen>),
}

/// The screen of a group's host or of one of its readers. It is left only by `Request::LeftGroup`.
pub struct GroupScreen {
    title: String,
    side: Option<Side>,
    is_asking: bool,
    /// The task that tells the others, and saves the group, on leaving.
    leaving: Option<Task<()>>,
}

impl GroupScreen {
    fn entered(title: String, side: Side) -> Exit {
        Exit::Entered(Box::new(Self { title, side: Some(side), is_asking: false, leaving: None }))
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn ask_to_leave(&mut self) {
        self.is_asking = true;
    }

    pub fn is_leaving(&self) -> bool {
        self.is_asking || self.leaving.is_some()
    }

    /// Call it even while the window is hidden, so that the clocks are right when it is back.
    pub fn catch_up(&mut self, host: &mut Host) {
        if let Some(Side::Host(screen)) = &mut self.side {
            screen.catch_up(host);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        let request = match &mut self.side {
            Some(Side::Host(screen)) => screen.ui(ui, host, &mut self.is_asking),
            Some(Side::Reader(screen)) => screen.ui(ui, host, &mut self.is_asking),
            None => return self.show_leaving(ui, host),
        };
        if self.is_asking {
            self.confirm(ui.ctx());
        }
        request
    }

    fn confirm(&mut self, ctx: &Context) {
        let ask = |title, detail, [yes, no]: [&str; 2]| {
            dialog::ask(ctx, title, detail, &[(yes, true), (no, false)], Some(false))
        };
        let answer = match &self.side {
            Some(Side::Host(screen)) => {
                ask("Stop hosting?", screen.what_stopping_does(), ["Stop hosting", "Keep hosting"])
            }
            Some(Side::Reader(screen)) if !screen.has_ended() => ask(
                "Leave the group?",
                "The others go on without you. Join again from this computer with the same \
                 name, and you keep your place.",
                ["Leave", "Stay"],
            ),
            _ => Some(true),
        };
        self.is_asking = answer.is_none();
        self.leaving = self.side.take_if(|_| answer == Some(true)).map(|side| match side {
            Side::Host(screen) => screen.stop(ctx),
            Side::Reader(screen) => screen.leave(ctx),
        });
    }

    fn show_leaving(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        CentralPanel::default().show(ui, |ui| {
            ui.centered_and_justified(|ui| widgets::status(ui, RichText::new("Leaving…").weak()));
        });
        host.notices.check(self.leaving.as_ref()?.poll()?);
        Some(Request::LeftGroup)
    }
}

fn waker(ctx: &Context) -> Wake {
    let ctx = ctx.clone();
    Arc::new(move || ctx.request_repaint())
}
