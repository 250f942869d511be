//! The dialog that joins a group: first where it is, then who the reader is.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use egui::{Context, Id, ProgressBar, RichText, Ui};
use rea_net::{Code, Guest, Invitation, JoinError, JoinRefusal, Received};
use rea_store::Progress;

use super::joined::JoinedScreen;
use super::seat_form::{SeatForm, field};
use super::{Exit, GroupScreen, Side, waker};
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme;
use crate::app::widgets::{self, is_entered};
use crate::app::work::{Task, finished, lock};

/// What the user typed. It is filled in again next time, until the program is closed.
#[derive(Clone, Default)]
struct Typed {
    address: String,
    code: String,
    seat: SeatForm,
}

/// Dropping it calls the download off.
struct Download {
    task: Task<Received>,
    share_done: Arc<Mutex<Option<f32>>>,
}

#[derive(Default)]
pub struct JoinDialog {
    typed: Typed,
    download: Option<Download>,
    received: Option<Received>,
    joining: Option<Task<Result<Guest, JoinError>>>,
    failure: Option<String>,
    wants_focus: bool,
}

impl JoinDialog {
    pub fn new(ctx: &Context) -> Self {
        let typed = ctx.data(|data| data.get_temp(Id::unique("last group"))).unwrap_or_default();
        Self { typed, wants_focus: true, ..Self::default() }
    }

    pub fn ui(&mut self, host: &Host) -> Option<Exit> {
        let exit = self.catch_up(host).or_else(|| self.show(host))?;
        host.ctx.data_mut(|data| data.insert_temp(Id::unique("last group"), self.typed.clone()));
        Some(exit)
    }

    fn catch_up(&mut self, host: &Host) -> Option<Exit> {
        if let Some(outcome) = self.download.as_ref().and_then(|it| it.task.poll()) {
            self.download = None;
            self.wants_focus = true;
            self.received = outcome.map_err(|message| self.failure = Some(message)).ok();
        }
        let (outcome, received) = (finished(&mut self.joining)?, self.received.as_mut()?);
        let failure = match outcome {
            Ok(Ok(guest)) => {
                let screen = Box::new(JoinedScreen::new(guest, received.roles.clone(), host));
                let title = received.book.story.details.title.to_string();
                return Some(GroupScreen::entered(title, Side::Reader(screen)));
            }
            Ok(Err(JoinError::Refused(refusal))) => {
                match &refusal {
                    JoinRefusal::NeedsRole(roles) => received.roles = roles.clone(),
                    JoinRefusal::OtherPackage => self.received = None,
                    _ => {}
                }
                refusal.to_string()
            }
            Ok(Err(error)) => {
                self.received = None;
                cannot_join(&self.typed.address, &error)
            }
            Err(message) => message,
        };
        self.failure = Some(failure);
        self.wants_focus = true;
        None
    }

    fn show(&mut self, host: &Host) -> Option<Exit> {
        let is_busy = self.download.is_some() || self.joining.is_some();
        let page = if self.received.is_some() { "who" } else { "where" };
        let shown = Dialog::form("Join a group", page).show(&host.ctx, |ui| {
            let entered =
                ui.add_enabled_ui(!is_busy, |ui| dialog::body(ui, |ui| self.rows(ui))).inner;
            self.state(ui);
            let verb = if self.received.is_some() { "Join" } else { "Next" };
            let answer = dialog::answers(ui, !is_busy, &[(verb, true), ("Cancel", false)]);
            answer.or(entered.then_some(true))
        });
        let goes_on = !shown.is_dismissed && shown.inner?;
        if !goes_on {
            host.ctx.request_repaint();
            self.wants_focus = true;
            return self.download.take().is_none().then_some(Exit::Cancelled);
        }

        self.failure = self.go_on(host).err();
        self.wants_focus = true;
        host.ctx.request_repaint();
        None
    }

    /// Returns whether Enter was pressed in the last field.
    fn rows(&mut self, ui: &mut Ui) -> bool {
        let Typed { address, code, seat } = &mut self.typed;
        let (first, last) = match &self.received {
            Some(received) => {
                let title = &*received.book.story.details.title;
                dialog::row(ui, "Story", |ui, _| {
                    dialog::value(ui, widgets::in_visual_order(title))
                });
                let name = seat.ui(ui, &received.roles);
                (name.clone(), name)
            }
            None => {
                ui.label("The address and the code are on the host’s screen.");
                let place = field(ui, "Address", address, "numbers and dots");
                let code = field(ui, "Code", code, "six letters and digits");
                if is_entered(&place) {
                    code.request_focus();
                }
                let is_placed = !address.trim().is_empty();
                (if is_placed { code.clone() } else { place }, code)
            }
        };
        if ui.is_enabled() && !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
            first.request_focus();
        }
        is_entered(&last)
    }

    fn state(&self, ui: &mut Ui) {
        match self.download.as_ref().map(|it| *lock(&it.share_done)) {
            Some(None) => widgets::status(ui, RichText::new("Looking for the host…").weak()),
            Some(Some(share)) => _ = ui.add(ProgressBar::new(share).text("Getting the story…")),
            None if self.joining.is_some() => widgets::status(ui, RichText::new("Joining…").weak()),
            None => {}
        }
        if let Some(failure) = &self.failure {
            let color = theme::palette(ui.ctx()).error;
            widgets::status(ui, RichText::new(widgets::sentence(failure)).color(color));
        }
    }

    fn go_on(&mut self, host: &Host) -> Result<(), String> {
        if let Some(received) = self.received.clone() {
            let (SeatForm { name, role }, wake) = (self.typed.seat.clone(), waker(&host.ctx));
            if name.trim().is_empty() {
                return Err("type your name".into());
            }
            self.joining =
                Some(Task::spawn(&host.ctx, move || Ok(received.join(&name, role, wake))));
            return Ok(());
        }
        let address = self.typed.address.trim().to_owned();
        if address.is_empty() {
            return Err("type the address that the host’s screen shows".into());
        }
        let code: Code = self.typed.code.parse()?;
        self.download = Some(Download::start(Invitation { address, code }, host));
        Ok(())
    }
}

impl Download {
    fn start(invitation: Invitation, host: &Host) -> Self {
        let share_done = Arc::<Mutex<Option<f32>>>::default();
        let (shown, ctx) = (Arc::downgrade(&share_done), host.ctx.clone());
        let mut tell = move |Progress { done, total }| {
            let Some(shown) = shown.upgrade() else { return ControlFlow::Break(()) };
            *lock(&shown) = Some(done as f32 / total as f32);
            ctx.request_repaint();
            ControlFlow::Continue(())
        };
        let (address, folder) = (invitation.address.clone(), host.platform.data_folder.clone());
        let task = Task::spawn(&host.ctx, move || {
            let received = Received::from_host(invitation, &folder, &mut tell);
            received.map_err(|error| cannot_join(&address, &error))
        });
        Self { task, share_done }
    }
}

fn cannot_join(address: &str, error: &JoinError) -> String {
    format!("cannot join {}: {error}", address.trim())
}
