//! Carries out the requests of the screens.

use egui::ViewportCommand;

use super::departure::Destination;
use super::start::open_chosen;
use super::{App, Screen, Start};
use crate::app::file_dialogs::FileKind;
use crate::app::help::Help;
use crate::app::library::LibraryScreen;
use crate::app::request::Request;
use crate::app::samples;
use crate::app::studio::Project;
use crate::app::together::{HostDialog, JoinDialog};

impl App {
    pub(super) fn handle_request(&mut self, request: Request) {
        match request {
            Request::New => self.depart(Destination::Project(Box::new(Project::untitled()))),
            Request::Browse(folder) => {
                let dialogs = self.host.platform.dialogs.clone();
                self.open(move || {
                    dialogs.open(folder.as_deref())?.map(|path| open_chosen(&path)).transpose()
                });
            }
            Request::BrowseFolders(folder) => {
                let dialogs = self.host.platform.dialogs.clone();
                self.open(move || {
                    let chosen = dialogs.choose(FileKind::ProjectFolder, folder.as_deref())?;
                    chosen.map(|path| open_chosen(&path)).transpose()
                });
            }
            Request::Edit(path) => self.open(move || Start::edit(&path).map(Some)),
            Request::EditSample(name) => {
                let data_folder = self.host.platform.data_folder.clone();
                self.open(move || Start::edit(&samples::copy(&name, &data_folder)?).map(Some));
            }
            Request::Read(story) => self.read(*story, false),
            Request::ReadEntry { entry, resumes } => {
                self.opening_entry = Some((self.host.library.open(*entry, Ok), resumes));
            }
            Request::Host(story) => {
                self.host_dialog = Some(HostDialog::new(|| Ok(*story), &self.host));
            }
            Request::HostFromLibrary(entry) => {
                let story = self.host.library.open(*entry, Ok);
                self.host_dialog = Some(HostDialog::new(|| story.wait(), &self.host));
            }
            Request::Join => self.join_dialog = Some(JoinDialog::new(&self.host.ctx)),
            Request::LeftGroup => {
                self.screen = Screen::Library(Box::new(LibraryScreen::new(&mut self.host)));
                self.unpark();
                if let Some(to) = self.after_group.take() {
                    self.depart(to);
                }
            }
            Request::Library => self.depart(Destination::Library),
            Request::Help => self.help.get_or_insert_with(Help::new).is_open = true,
            Request::BackToStudio => self.unpark(),
            Request::Quit => self.host.ctx.send_viewport_cmd(ViewportCommand::Close),
        }
        self.host.ctx.request_repaint();
    }
}
