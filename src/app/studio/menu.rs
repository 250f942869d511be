//! The studio's menus and their commands.

use egui::{Align, Layout, Ui};
use rea_import::Medium;

use super::dialogs::Purpose;
use super::{Studio, insert, proof, workspace};
use crate::app::command::{Commands, GlobalCommand, InsertCommand, ProjectCommand, StudioCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::theme::{self};
use crate::app::widgets;

pub(super) const FILE_MENU: &[&[StudioCommand]] = &[
    &[
        StudioCommand::New,
        StudioCommand::Open,
        StudioCommand::OpenFolder,
        StudioCommand::Global(GlobalCommand::Library),
    ],
    &[StudioCommand::Save, StudioCommand::SaveAs],
    &[StudioCommand::Details, StudioCommand::Publish, StudioCommand::Proof],
    &[StudioCommand::Global(GlobalCommand::Quit)],
];

impl Studio {
    pub(super) fn menu_bar(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands<StudioCommand>,
        story_menu: &[&[StudioCommand]],
    ) {
        let is_typing = self.is_typing(ui);
        widgets::menu_bar(ui, "studio bar", theme::palette(ui.ctx()).desk, |ui| {
            commands.menu(ui, "File", FILE_MENU);
            let document = self.project.active_mut();
            ui.menu_button("Edit", |ui| {
                document.editor.menu(ui, &mut document.buffer);
                ui.separator();
                commands.items(ui, workspace::FIND_MENU);
            });
            insert::menu(ui, commands, document, is_typing);
            self.assist.menu(ui, commands);
            commands.menu(ui, "Project", workspace::MENU);
            commands.menu(ui, "Story", story_menu);
            if self.map.is_shown {
                self.map.menu(ui, commands);
            }
            let views =
                [Self::writing_command(host), StudioCommand::Sheet, StudioCommand::Navigator];
            host.view_menu(ui, commands, &views);
            commands.listen(ui.ctx(), &[&views]);
            commands.menu(ui, "Help", &[&[GlobalCommand::Manual.into(), StudioCommand::Sheet]]);
            if ui.available_width() < theme::desk::BAR_BUTTONS {
                return;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                commands.primary_button(ui, StudioCommand::Read);
                commands.button(ui, StudioCommand::Publish);
                commands.button(ui, GlobalCommand::Library);
            });
        });
    }

    /// Whichever of the writing view's two commands would change something.
    pub(super) fn writing_command(host: &Host) -> StudioCommand {
        if host.settings.writing_view {
            StudioCommand::LeaveWritingView
        } else {
            StudioCommand::WritingView
        }
    }

    pub(super) fn handle(&mut self, command: StudioCommand, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        if matches!(command, StudioCommand::Save | StudioCommand::SaveAs | StudioCommand::Publish) {
            // An old error would look like the result of this attempt.
            host.notices.clear();
        }
        use StudioCommand::{Global, Rehearse, Restart, Save};
        let is_sound = matches!(command, Global(GlobalCommand::Mute | GlobalCommand::Unmute));
        if !is_sound && !matches!(command, Rehearse | Restart | Save) {
            self.set_group_shown(false, host);
        }
        use StudioCommand::{Navigator, NewDice, Playtest, StepBack, World};
        // Their results are in the panes.
        if matches!(command, Navigator | NewDice | Playtest(_) | Restart | StepBack | World) {
            host.settings.writing_view = false;
        }
        match command {
            StudioCommand::WritingView | StudioCommand::LeaveWritingView => {
                host.settings.writing_view ^= true;
                self.map.is_shown = false;
                self.project.active_mut().editor.focus();
            }
            StudioCommand::Sheet => {
                self.shows_sheet ^= true;
                self.project.active_mut().editor.focus();
            }
            StudioCommand::Navigator => {
                self.shows_navigator = Some(!self.has_navigator(&host.ctx));
                self.shows_sheet = false;
            }
            StudioCommand::Proof => {
                _ = self.proof.get_or_insert_with(|| proof::export(&self.project, host))
            }
            StudioCommand::Insert(InsertCommand::Picture) => {
                self.workspace.additions.choose(Medium::Picture, host)
            }
            StudioCommand::Insert(InsertCommand::Sound) => {
                self.workspace.additions.choose(Medium::Sound, host)
            }
            StudioCommand::Insert(command) => insert::insert(command, self.project.active_mut()),
            StudioCommand::Scenes(command) => self.handle_map(command, host),
            StudioCommand::Rehearse => self.set_group_shown(!self.group.is_shown, host),
            StudioCommand::Restart if self.group.is_shown => self.restart_group(host),
            StudioCommand::Host => return Some(Request::Host(self.project.draft().into())),
            StudioCommand::New => return Some(Request::New),
            StudioCommand::Open => return Some(Request::Browse(self.project.dialog_folder(host))),
            StudioCommand::OpenFolder => {
                return Some(Request::BrowseFolders(self.project.dialog_folder(host)));
            }
            StudioCommand::Read => return Some(Request::Read(self.project.draft().into())),
            StudioCommand::Save => self.project.save(host),
            StudioCommand::SaveAs => self.project.save_as(host),
            StudioCommand::Details => self.dialogs.open(Purpose::Details, &mut self.project, host),
            StudioCommand::Publish => self.dialogs.open(Purpose::Publish, &mut self.project, host),
            StudioCommand::Write(command) => self.assist.handle(command, &mut self.project, host),
            StudioCommand::StepBack => self.preview.step_back(),
            StudioCommand::Restart => self.preview.restart(host),
            StudioCommand::NewDice => self.preview.new_dice(),
            StudioCommand::Map => self.toggle_map(),
            StudioCommand::World => self.shows_world ^= true,
            StudioCommand::Playtest(command) => self.handle_playtest(command, host),
            StudioCommand::Project(ProjectCommand::Find) if self.map.is_shown => {
                self.map.view.start_search()
            }
            StudioCommand::Project(command) => {
                self.map.is_shown = false;
                self.workspace.handle(command, &mut self.project, host);
            }
            StudioCommand::Global(command) => return host.handle(command),
        }
        None
    }
}
