//! The dialog that starts hosting. Nothing listens until it is confirmed.

use std::io::ErrorKind;
use std::path::PathBuf;

use egui::{Button, RichText, TextEdit, Ui};
use rea_engine::runtime::Reading;
use rea_engine::story::{Book, Story};
use rea_net::{GroupOptions, HostError, HostedPackage, Hosting, Server, USUAL_PORT};

use super::HostScreen;
use super::lesson::Lesson;
use super::saves::SavedGroups;
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme::group;
use crate::app::together::{Exit, GroupScreen, Side, waker};
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

struct Prepared {
    story: Story,
    /// Taken by the first attempt to host, and made again for a later one.
    package: Option<HostedPackage>,
    warning: Option<String>,
    /// Whether the story is written for a group.
    is_for_groups: bool,
    saves_folder: PathBuf,
    saves: SavedGroups,
}

/// With the host's own reading, if the class decides.
type Started = (Server, Option<(Book, Reading)>);

#[derive(Default)]
pub struct HostDialog {
    preparing: Option<Task<Prepared>>,
    prepared: Option<Prepared>,
    starting: Option<Task<Started>>,
    failure: Option<String>,
    on_network: bool,
    is_led: bool,
    port: String,
    /// The index of the save to go on from.
    resumes: Option<usize>,
}

impl HostDialog {
    /// `find` is called off the interface thread.
    pub fn new(find: impl FnOnce() -> Outcome<Story> + Send + 'static, host: &Host) -> Self {
        let data_folder = host.platform.data_folder.clone();
        let preparing = Some(Task::spawn(&host.ctx, move || {
            let story = find()?;
            let package = HostedPackage::of(story.clone()).map_err(explain)?;
            let saves_folder = package.saves_folder(&data_folder);
            let saves = SavedGroups::read(&saves_folder, &package.book.program());
            let warning = package.warning.as_deref().map(widgets::sentence);
            let is_for_groups = rea_store::is_for_groups(&package.book.program());
            Ok(Prepared {
                story,
                package: Some(package),
                warning,
                is_for_groups,
                saves_folder,
                saves,
            })
        }));
        Self { preparing, port: USUAL_PORT.to_string(), ..Self::default() }
    }

    pub fn ui(&mut self, host: &Host) -> Option<Exit> {
        if let Some(outcome) = finished(&mut self.preparing) {
            self.prepared = outcome.map_err(|message| self.failure = Some(message)).ok();
            self.is_led = self.prepared.as_ref().is_some_and(|it| !it.is_for_groups);
        }
        match finished(&mut self.starting).zip(self.prepared.as_ref()) {
            Some((Ok((server, leading)), prepared)) => {
                let lesson = leading.map(|(book, reading)| Lesson::new(book, reading, host));
                let title = format!("Hosting {}", server.book().story.details.title);
                let screen =
                    HostScreen::new(server, prepared.saves_folder.clone(), self.on_network, lesson);
                return Some(GroupScreen::entered(title, Side::Host(Box::new(screen))));
            }
            Some((Err(message), _)) => self.failure = Some(message),
            None => {}
        }
        let (is_free, is_ready) = (self.starting.is_none(), self.prepared.is_some());
        let page = if is_ready { "ready" } else { "preparing" };
        let shown = Dialog::form("Host this story", page).show(&host.ctx, |ui| {
            ui.add_enabled_ui(is_free, |ui| dialog::body(ui, |ui| self.rows(ui, host)));
            match &self.failure {
                Some(message) => dialog::error(ui, message),
                None if is_free && is_ready => {}
                None => widgets::status(ui, RichText::new("Getting the story ready…").weak()),
            }
            dialog::buttons(ui, |ui| {
                let starts =
                    is_ready && widgets::primary_if(ui, is_free, "Start hosting").clicked();
                (starts, ui.add_enabled(is_free, Button::new("Cancel")).clicked())
            })
        });
        let (starts, is_cancelled) = shown.inner;
        if starts {
            self.failure = self.start(host).err();
            host.ctx.request_repaint();
        }
        (is_cancelled || (is_free && shown.is_dismissed)).then_some(Exit::Cancelled)
    }

    fn rows(&mut self, ui: &mut Ui, host: &Host) {
        let Some(Prepared { story, saves, warning, .. }) = &self.prepared else { return };
        let title = widgets::in_visual_order(&story.details.title);
        dialog::row(ui, "Story", |ui, _| {
            dialog::value(ui, title);
            if let Some(warning) = warning {
                widgets::warning_label(ui, warning);
            }
        });
        dialog::row(ui, "Who can join", |ui, _| {
            ui.radio_value(&mut self.on_network, false, "Only this computer");
            explain_choice(ui, "For trying it out in a browser, or in a second window.");
            ui.radio_value(&mut self.on_network, true, "Other computers on this network");
            let hint = "For a class, with its phones. Anyone on the network who has the code can \
                join, and gets a copy of the story.";
            explain_choice(ui, hint);
        });
        let saved = self.resumes.and_then(|index| saves.usable.get(index));
        self.is_led = saved.map_or(self.is_led, |saved| saved.save.leader.is_some());
        dialog::row(ui, "How to read", |ui, _| {
            ui.add_enabled_ui(saved.is_none(), |ui| {
                ui.radio_value(&mut self.is_led, true, "The class decides");
                explain_choice(ui, "You project the story, and every choice is a vote.");
                ui.radio_value(&mut self.is_led, false, "Each reads their own");
                explain_choice(ui, "With the votes, races and roles that the story has.");
            });
        });
        dialog::row(ui, "Port", |ui, label| {
            let field = TextEdit::singleline(&mut self.port).margin(group::FIELD_MARGIN);
            ui.add(field.desired_width(group::NAME_FIELD)).labelled_by(label);
            dialog::hint(ui, "Leave it as it is, unless it is in use. 0 takes any that is free.");
        });
        dialog::row(ui, "Group", |ui, _| {
            ui.radio_value(&mut self.resumes, None, "A new group");
            for (index, saved) in saves.usable.iter().enumerate() {
                let label = format!("{} · {}", saved.title(), saved.details(host));
                ui.radio_value(&mut self.resumes, Some(index), label);
            }
            if self.resumes.is_some() {
                dialog::hint(ui, "Readers get their places back with the same devices and names.");
            }
            saves.faults.iter().for_each(|fault| dialog::hint(ui, fault));
        });
    }

    fn start(&mut self, host: &Host) -> Outcome<()> {
        let port = self.port.trim().parse().map_err(|_| "a port is a number from 0 to 65535")?;
        let Some(Prepared { story, package, saves, .. }) = &mut self.prepared else {
            return Ok(());
        };
        let saved = self.resumes.and_then(|index| saves.usable.get(index));
        let resume = saved.map(|saved| saved.save.clone());
        // A save that was given a name stays as it is.
        let autosave = saved.filter(|it| !it.is_named()).map(|it| it.path.clone());
        let story = story.clone();
        let package = package.take();
        let (on_network, is_led) = (self.on_network, self.is_led);
        let (data_folder, wake) = (host.platform.data_folder.clone(), waker(&host.ctx));
        self.starting = Some(Task::spawn(&host.ctx, move || {
            let package = package.map_or_else(|| HostedPackage::of(story), Ok).map_err(explain)?;
            let autosave = autosave.unwrap_or_else(|| package.new_autosave(&data_folder));
            let options =
                GroupOptions { gives_reading_time: true, is_led, ..GroupOptions::default() };
            let hosting =
                Hosting { package, on_network, port, code: None, options, autosave, resume };
            let leading = hosting.leaders_reading().transpose().map_err(explain)?;
            Ok((Server::host(hosting, wake).map_err(explain)?, leading))
        }));
        Ok(())
    }
}

/// What the radio button above it means.
fn explain_choice(ui: &mut Ui, words: &str) {
    egui::Frame::NONE.outer_margin(group::UNDER_RADIO).show(ui, |ui| dialog::hint(ui, words));
}

fn explain(error: HostError) -> String {
    match error {
        HostError::Port { port, cause } if cause.kind() == ErrorKind::AddrInUse => format!(
            "port {port} is in use, perhaps by another window that is hosting. Stop that, or type \
             another port"
        ),
        other => other.to_string(),
    }
}
