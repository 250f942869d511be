//! The host's screen, which is made to be projected.

mod board;
mod dialogs;
mod invitation;
mod roster;
mod saves;
mod start;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use egui::{Align, Button, CentralPanel, Context, Frame, Layout, RichText, Ui, Vec2};
use rea_net::{HostCommand, Overview, Server};

use self::dialogs::Dialog;
use self::invitation::Invitation;
pub use self::start::HostDialog;
use super::guest::GuestStage;
use super::seat_form::SeatForm;
use super::toasts::Toasts;
use crate::app::command::{Commands, GlobalCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::theme::{self, Face, group};
use crate::app::widgets::{self, Edge};
use crate::app::work::Task;

pub struct HostScreen {
    server: Server,
    invitation: Invitation,
    saves_folder: PathBuf,
    overview: Arc<Overview>,
    /// When `overview` arrived. Its countdowns run from then.
    overview_at: Instant,
    toasts: Toasts,
    has_just_saved: bool,
    dialog: Option<Dialog>,
    own_seat: SeatForm,
    reading_along: Option<GuestStage>,
}

/// The factor by which the host's screen is enlarged to fill its pane.
#[derive(Clone, Copy)]
struct Scale(f32);

impl Scale {
    fn within(ui: &Ui, usual: Vec2) -> Self {
        let fit = (ui.available_size() / usual).min_elem();
        // Rounded to steps, so that resizing the window does not fill the font atlas.
        let fit = (fit / group::SCALE_STEP).floor() * group::SCALE_STEP;
        Self(group::SCALES.clamp(fit))
    }

    fn of(self, size: f32) -> f32 {
        (size * self.0).round()
    }

    fn text(self, words: impl Into<String>, size: f32) -> RichText {
        RichText::new(words).size(self.of(size))
    }

    fn title(self, words: impl Into<String>) -> RichText {
        RichText::new(words).font(Face::Serif.bold(self.of(group::TITLE)))
    }
}

impl HostScreen {
    fn new(server: Server, saves_folder: PathBuf, on_network: bool) -> Self {
        Self {
            invitation: Invitation::of(&server, on_network),
            overview: server.overview(),
            overview_at: Instant::now(),
            server,
            saves_folder,
            toasts: Toasts::default(),
            has_just_saved: false,
            dialog: None,
            own_seat: SeatForm { name: "Host".into(), role: None },
            reading_along: None,
        }
    }

    pub fn what_stopping_does(&self) -> &'static str {
        match self.overview.status.has_begun {
            true => {
                "The reading ends for everyone. The group is saved, so you can host it again \
                and go on from here."
            }
            false => "Anyone who has joined is told that it is over.",
        }
    }

    /// Fails if the group could not be saved.
    pub fn stop(self, ctx: &Context) -> Task<()> {
        let server = self.server;
        Task::spawn(ctx, move || {
            server.stop().into_iter().try_for_each(|it| it.map(drop).map_err(|it| it.to_string()))
        })
    }

    pub fn catch_up(&mut self, host: &mut Host) {
        let overview = self.server.overview();
        if !Arc::ptr_eq(&overview, &self.overview) {
            self.overview = overview;
            self.overview_at = Instant::now();
        }
        for outcome in self.server.take_saves() {
            self.has_just_saved |=
                host.notices.check(outcome.map_err(|it| it.to_string())).is_some();
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host, stops: &mut bool) -> Option<Request> {
        let menu: &[&[GlobalCommand]] =
            &[&host.audio_commands(), &[GlobalCommand::Library, GlobalCommand::Quit]];
        let (palette, mut commands) = (theme::palette(ui.ctx()), Commands::default());
        widgets::menu_bar(ui, "host bar", palette.desk, |ui| {
            commands.menu(ui, "Story", menu);
            host.last_menus(ui, &mut commands, |_, _| {});
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                *stops |= ui.button("Stop hosting…").clicked();
                self.tools(ui, host);
            });
        });
        if self.overview.status.has_begun {
            self.invitation.line(ui, &self.server.book().story.details.title);
        }
        widgets::pane(ui, "roster", Edge::Right, &group::ROSTER, |ui| self.roster(ui));
        if let Some(stage) = &mut self.reading_along {
            widgets::pane(ui, "reading along", Edge::Left, &group::READING_ALONG, |ui| {
                widgets::ruled_header(ui, &self.own_seat.name, |ui| stage.tools(ui, host));
                CentralPanel::no_frame().show(ui, |ui| stage.ui(ui, host, true));
            });
        }
        let page = Frame::NONE.fill(palette.page);
        CentralPanel::no_frame().frame(page).show(ui, |ui| self.board(ui));
        self.show_dialog(host);
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|command| host.handle(command)).last()
    }

    /// Adds the host's buttons to the bar, from right to left.
    fn tools(&mut self, ui: &mut Ui, host: &Host) {
        let has_begun = self.overview.status.has_begun;
        if ui.add_enabled(has_begun, Button::new("Go back…")).clicked() {
            self.dialog = Some(Dialog::going_back(self, host));
        }
        if ui.add_enabled(has_begun, Button::new("Save the group…")).clicked() {
            self.dialog = Some(Dialog::Save { name: String::new(), wants_focus: true });
        }
        let reads = self.reading_along.is_some();
        if ui.button(if reads { "Stop reading along" } else { "Read along" }).clicked() {
            self.reading_along = None;
            self.dialog = (!reads).then_some(Dialog::ReadAlong);
        }
    }

    fn board(&mut self, ui: &mut Ui) {
        let usual = if self.overview.status.has_begun { group::BOARD } else { group::LOBBY };
        let scale = Scale::within(ui, usual);
        if std::mem::take(&mut self.has_just_saved) {
            self.toasts.remark(ui, "The group is saved.".into());
        }
        self.toasts.ui(ui, &self.overview.status, scale.of(group::STRIP_TEXT));
        let order = match self.overview.status.has_begun {
            true => board::ui(ui, &self.overview, self.overview_at.elapsed(), scale),
            false => {
                let title = &self.server.book().story.details.title;
                self.invitation
                    .lobby(ui, title, &self.overview, scale)
                    .then_some(HostCommand::Begin)
            }
        };
        if let Some(order) = order {
            self.server.order(order);
        }
    }
}
