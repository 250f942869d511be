//! What the host is asked while hosting.

use ecow::EcoString;
use egui::{Context, Sides, TextWrapMode, Ui};
use rea_net::{HostCommand, Role};

use super::saves::{SavedGroups, path_for_named};
use super::{HostScreen, Scale};
use crate::app::host::Host;
use crate::app::theme::group;
use crate::app::together::guest::{Caller, GuestStage};
use crate::app::together::seat_form::{SeatForm, field};
use crate::app::together::waker;
use crate::app::widgets::is_entered;
use crate::app::work::Task;
use crate::app::{dialog, navigation, widgets};

pub enum Dialog {
    Remove(EcoString),
    Save { name: String, wants_focus: bool },
    GoBack { listing: Option<Task<SavedGroups>>, saves: SavedGroups },
    ReadAlong,
    Invitation,
}

impl Dialog {
    pub fn going_back(screen: &HostScreen, host: &Host) -> Self {
        let (folder, program) = (screen.saves_folder.clone(), screen.server.book().program());
        let listing = Task::spawn(&host.ctx, move || Ok(SavedGroups::read(&folder, &program)));
        Self::GoBack { listing: Some(listing), saves: SavedGroups::default() }
    }
}

impl HostScreen {
    pub(super) fn show_dialog(&mut self, host: &mut Host) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let is_over = match &mut dialog {
            Dialog::Remove(reader) => self.remove(&host.ctx, reader),
            Dialog::Save { name, wants_focus } => self.save(&host.ctx, name, wants_focus),
            Dialog::GoBack { listing, saves } => {
                if let Some(found) = host.notices.take_result(listing) {
                    *saves = found;
                }
                self.go_back(listing.is_none().then_some(saves), host)
            }
            Dialog::ReadAlong => self.read_along(host),
            Dialog::Invitation => self.invite(&host.ctx),
        };
        match is_over {
            true => host.ctx.request_repaint(),
            false => self.dialog = Some(dialog),
        }
    }

    fn invite(&self, ctx: &Context) -> bool {
        let scale = Scale::fitting(ctx.content_rect().size(), group::LOBBY * group::DIALOG_ROOM);
        let dialog = dialog::Dialog::new("Join this group").width(scale.of(group::LOBBY.x));
        let details = |ui: &mut Ui| ui.vertical_centered(|ui| self.invitation.details(ui, scale));
        dialog.with_close_button().show(ctx, details).is_dismissed
    }

    fn remove(&self, ctx: &Context, reader: &EcoString) -> bool {
        let detail = "They lose their place and their role. To keep them from joining again, \
            turn off “Let new readers in”. If they only want another device, hand their seat over.";
        let answers = [("Remove", 0), ("Hand the seat over", 1), ("Cancel", 2)];
        let answer = dialog::ask(ctx, &format!("Remove {reader}?"), detail, &answers, Some(2));
        match answer {
            Some(0) => self.server.order(HostCommand::Remove(reader.clone())),
            Some(1) => self.server.order(HostCommand::HandOver(Some(reader.clone()))),
            _ => {}
        }
        answer.is_some()
    }

    fn save(&self, ctx: &Context, name: &mut String, wants_focus: &mut bool) -> bool {
        let answer = confirm(ctx, "Save the group", "Save", |ui| {
            ui.label("The group is saved as it reads. A save with a name is one to come back to.");
            let field = field(ui, "Name", name, "such as the class and the lesson");
            if !ui.is_sizing_pass() && std::mem::take(wants_focus) {
                field.request_focus();
            }
            (!name.trim().is_empty(), is_entered(&field))
        });
        if answer == Some(true) {
            let path = path_for_named(&self.saves_folder);
            self.server.order(HostCommand::Save { path, name: name.trim().into() });
        }
        answer.is_some()
    }

    fn read_along(&mut self, host: &Host) -> bool {
        let ctx = &host.ctx;
        let (seat, overview) = (&mut self.own_seat, &self.overview);
        let answer = confirm(ctx, "Read along", "Join", |ui| {
            ui.label("You join as one of the readers, so votes wait for you too.");
            let field = seat.ui(ui, &overview.roles);
            let is_back = overview.readers.iter().any(|it| it.name == seat.name.trim());
            let is_cast =
                seat.role.is_some() || is_back || !overview.roles.iter().any(Role::is_free);
            (is_cast && !seat.name.trim().is_empty(), is_entered(&field))
        });
        if answer == Some(true) {
            let SeatForm { name, role } = &self.own_seat;
            // The host may join even when new readers are not let in.
            self.server.order(HostCommand::AdmitNewcomers(true));
            let guest = self.server.local_guest(name, role.clone(), waker(ctx));
            self.server.order(HostCommand::AdmitNewcomers(self.overview.admits_newcomers));
            let caller = Caller::for_reader(&guest, host);
            self.reading_along = Some(GuestStage::new(guest, 0, caller));
        }
        answer.is_some()
    }

    /// `saves` is `None` while they are being read.
    fn go_back(&self, saves: Option<&SavedGroups>, host: &Host) -> bool {
        let checkpoints = &self.overview.status.checkpoints;
        let page = if saves.is_some() { "listed" } else { "listing" };
        let shown = dialog::Dialog::form("Go back", page).show(&host.ctx, |ui| {
            ui.label("The readers are asked first, and the group goes back only if all agree.");
            let order = dialog::body(ui, |ui| {
                let mut order = None;
                for (id, title) in checkpoints.iter().rev() {
                    if offer(ui, &widgets::capitalised(title), "Checkpoint") {
                        order = Some(HostCommand::RestoreCheckpoint(*id));
                    }
                }
                // Only named saves are offered: an autosave is of this moment, or another group's.
                let named = || {
                    saves
                        .iter()
                        .flat_map(|it| &it.usable)
                        .filter(|it| it.is_named() && it.save.leader.is_none())
                };
                for saved in named() {
                    if offer(ui, &saved.title(), &saved.details(host)) {
                        order = Some(HostCommand::Restore(saved.save.clone()));
                    }
                }
                match saves {
                    None => _ = ui.weak("Looking for saves…"),
                    Some(_) if checkpoints.is_empty() && named().next().is_none() => {
                        ui.weak("There is no checkpoint or save with a name yet.");
                    }
                    Some(_) => {}
                }
                saves.iter().flat_map(|it| &it.faults).for_each(|fault| dialog::hint(ui, fault));
                order
            });
            (order, dialog::buttons(ui, |ui| ui.button("Cancel").clicked()))
        });
        let (order, is_cancelled) = shown.inner;
        order.map(|order| self.server.order(order)).is_some() || is_cancelled || shown.is_dismissed
    }
}

fn offer(ui: &mut Ui, title: &str, details: &str) -> bool {
    ui.separator();
    let words = |ui: &mut Ui| {
        widgets::story_label(ui, title.into(), TextWrapMode::Truncate);
        ui.add(egui::Label::new(egui::RichText::new(details).weak()).truncate());
    };
    let button = Sides::new().shrink_left().show(ui, words, |ui| ui.button("Ask the readers")).1;
    navigation::follow_focus(&button);
    button.accessible_name(format!("Ask the readers: {title}")).clicked()
}

/// A form with two buttons. `rows` says whether it is filled in, and whether Enter was pressed.
fn confirm(
    ctx: &Context,
    title: &str,
    verb: &str,
    rows: impl FnOnce(&mut Ui) -> (bool, bool),
) -> Option<bool> {
    let shown = dialog::Dialog::form(title, "").show(ctx, |ui| {
        let (is_filled, is_entered) = dialog::body(ui, rows);
        let answer = dialog::answers(ui, is_filled, &[(verb, true), ("Cancel", false)]);
        (is_filled && is_entered).then_some(true).or(answer)
    });
    shown.or(false)
}
