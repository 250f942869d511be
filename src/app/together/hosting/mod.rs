//! The host's screen, which is made to be projected.

mod board;
mod dialogs;
mod invitation;
mod lesson;
mod roster;
mod saves;
mod start;
mod tally;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use egui::{Align, Button, CentralPanel, Context, Frame, Layout, RichText, Ui, Vec2};
use rea_net::{Clocks, HostCommand, Overview, Server};

use self::dialogs::Dialog;
use self::invitation::Invitation;
use self::lesson::Lesson;
pub use self::start::HostDialog;
use self::tally::Secrecy;
use super::guest::GuestStage;
use super::seat_form::SeatForm;
use super::toasts::Toasts;
use crate::app::command::{Commands, GlobalCommand, GuestCommand};
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::stage::Stage;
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
    /// The file that was last written for the host, until they have been told.
    just_saved: Option<PathBuf>,
    choosing_file: Option<Task<Option<PathBuf>>>,
    secrecy: Secrecy,
    /// There is one if the class decides.
    lesson: Option<Lesson>,
    dialog: Option<Dialog>,
    own_seat: SeatForm,
    reading_along: Option<GuestStage>,
}

/// The factor by which the host's screen is enlarged to fill its pane.
#[derive(Clone, Copy)]
struct Scale(f32);

impl Scale {
    fn within(ui: &Ui, usual: Vec2) -> Self {
        Self::fitting(ui.available_size(), usual)
    }

    fn fitting(room: Vec2, usual: Vec2) -> Self {
        let fit = (room / usual).min_elem();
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
    fn new(
        server: Server,
        saves_folder: PathBuf,
        on_network: bool,
        lesson: Option<Lesson>,
    ) -> Self {
        if lesson.is_some() {
            // A story's timers are made for one reader, and not for a discussion.
            server.order(HostCommand::SetClocks(Clocks::Off));
        }
        Self {
            invitation: Invitation::of(&server, on_network),
            overview: server.overview(),
            overview_at: Instant::now(),
            server,
            saves_folder,
            toasts: Toasts::default(),
            just_saved: None,
            choosing_file: None,
            secrecy: Secrecy::default(),
            lesson,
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
            self.secrecy.follow(&self.overview);
        }
        for outcome in self.server.take_saves() {
            self.just_saved = host.notices.check(outcome.map_err(|it| it.to_string()));
        }
        if let Some(path) = host.notices.take_result(&mut self.choosing_file).flatten() {
            self.server.order(HostCommand::SaveVotes(path));
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host, stops: &mut bool) -> Option<Request> {
        let has_begun = self.overview.status.has_begun;
        let lesson = self.lesson.as_ref().filter(|_| has_begun);
        let menu: &[&[GuestCommand]] = &[
            &lesson.map(Lesson::commands).unwrap_or_default(),
            &host.audio_commands(),
            &[GlobalCommand::Library, GlobalCommand::Quit].map(Into::into),
        ];
        let (palette, mut commands) = (theme::palette(ui.ctx()), Commands::default());
        Stage::allow(lesson.map(|lesson| &lesson.stage), &mut commands);
        widgets::menu_bar(ui, "host bar", palette.desk, |ui| {
            commands.menu(ui, "Story", menu);
            host.last_menus(ui, &mut commands, |_, _| {});
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                *stops |= ui.button("Stop hosting…").clicked();
                self.tools(ui, host);
            });
        });
        if has_begun && self.invitation.line(ui, &self.server.book().story.details.title) {
            self.dialog = Some(Dialog::Invitation);
        }
        let lesson = self.lesson.as_mut().filter(|_| has_begun);
        let shows_roster = lesson.is_none_or(|lesson| {
            lesson.strips(ui, (&self.server, &self.overview), &mut self.secrecy, &mut commands);
            lesson.shows_roster || self.secrecy.shows_voters()
        });
        if shows_roster {
            widgets::pane(ui, "roster", Edge::Right, &group::ROSTER, |ui| self.roster(ui));
        }
        if let Some(stage) = &mut self.reading_along {
            widgets::pane(ui, "reading along", Edge::Left, &group::READING_ALONG, |ui| {
                widgets::ruled_header(ui, &self.own_seat.name, |ui| stage.tools(ui, host));
                CentralPanel::no_frame().show(ui, |ui| stage.ui(ui, host, true));
            });
        }
        let page = Frame::NONE.fill(palette.page);
        CentralPanel::no_frame().frame(page).show(ui, |ui| self.board(ui, host));
        self.show_dialog(host);
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|command| self.handle(command, host)).last()
    }

    fn handle(&mut self, command: GuestCommand, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            GuestCommand::Global(command) => return host.handle(command),
            GuestCommand::Stage(command) => self.lesson.as_mut()?.stage.handle(command, &host.ctx),
            GuestCommand::Access(command) => self.lesson.as_mut()?.open(command),
        }
        None
    }

    /// Adds the host's buttons to the bar, from right to left.
    fn tools(&mut self, ui: &mut Ui, host: &Host) {
        let has_begun = self.overview.status.has_begun;
        let can_keep = self.overview.has_votes && self.choosing_file.is_none();
        if ui.add_enabled(can_keep, Button::new("Keep the votes…")).clicked() {
            let dialogs = host.platform.dialogs.clone();
            let choose = move || dialogs.choose(FileKind::NewVotes, None);
            self.choosing_file = Some(Task::spawn(&host.ctx, choose));
        }
        if ui.add_enabled(has_begun, Button::new("Save the group…")).clicked() {
            self.dialog = Some(Dialog::Save { name: String::new(), wants_focus: true });
        }
        self.clocks(ui);
        // The host of a class that decides has a reading already, and goes back by Undo.
        if self.lesson.is_some() {
            return;
        }
        if ui.add_enabled(has_begun, Button::new("Go back…")).clicked() {
            self.dialog = Some(Dialog::going_back(self, host));
        }
        let reads = self.reading_along.is_some();
        if ui.button(if reads { "Stop reading along" } else { "Read along" }).clicked() {
            self.reading_along = None;
            self.dialog = (!reads).then_some(Dialog::ReadAlong);
        }
    }

    fn clocks(&self, ui: &mut Ui) {
        let all = [(Clocks::Running, "running"), (Clocks::Paused, "paused"), (Clocks::Off, "off")];
        let now = all.iter().find(|(clocks, _)| *clocks == self.overview.status.clocks);
        let button = ui.button(format!("Clocks: {}", now.map_or("", |(_, word)| word)));
        let entries = ["Run the clocks", "Pause the clocks", "Turn the clocks off"];
        if let Some(index) = widgets::menu_at(&button, button.clicked(), entries.into_iter()) {
            self.server.order(HostCommand::SetClocks(all[index].0));
        }
    }

    fn board(&mut self, ui: &mut Ui, host: &mut Host) {
        let usual = if self.overview.status.has_begun { group::BOARD } else { group::LOBBY };
        let scale = Scale::within(ui, usual);
        match self.just_saved.take() {
            Some(path) if path.starts_with(&self.saves_folder) => {
                self.toasts.remark(ui, "The group is saved.".into());
            }
            Some(path) => self.toasts.remark(ui, format!("The votes are in {}", path.display())),
            None => {}
        }
        self.toasts.ui(ui, &self.overview.status, scale.of(group::STRIP_TEXT));
        let order = match self.overview.status.has_begun {
            true if let Some(lesson) = &mut self.lesson => {
                return lesson.ui(ui, (&self.server, &self.overview), host);
            }
            true => {
                let age = self.overview_at.elapsed();
                board::ui(ui, &self.overview, age, &mut self.secrecy, scale)
            }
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
