//! The studio's menus and their commands.

use egui::{Align, Frame, Layout, Panel, Ui};

use super::dialogs::Purpose;
use super::{Studio, playtest, workspace};
use crate::app::command::{Command, Commands};
use crate::app::host::Host;
use crate::app::shell::{Request, obey_anywhere};
use crate::app::theme::{self, desk};
use crate::app::{help, settings};

pub(super) const FILE_MENU: &[&[Command]] = &[
    &[Command::New, Command::Open, Command::OpenFolder, Command::Library],
    &[Command::Save, Command::SaveAs],
    &[Command::Details, Command::Publish],
    &[Command::Quit],
];

impl Studio {
    pub(super) fn menu_bar(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands,
        story_menu: &[&[Command]],
    ) {
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).desk).inner_margin(desk::BAR_MARGIN);
        Panel::top("studio bar").frame(frame).show(ui, |ui| {
            theme::menu_bar().ui(ui, |ui| {
                commands.menu(ui, "File", FILE_MENU);
                let document = self.project.active_mut();
                ui.menu_button("Edit", |ui| document.editor.menu(ui, &mut document.buffer));
                self.assist.menu(ui, commands);
                commands.menu(ui, "Project", workspace::MENU);
                commands.menu(ui, "Story", story_menu);
                settings::menu(ui, host);
                commands.menu(ui, "Help", help::MENU);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    commands.button(ui, Command::Read);
                    commands.button(ui, Command::Publish);
                    commands.button(ui, Command::Library);
                });
            });
        });
    }

    pub(super) fn obey(&mut self, command: Command, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        if matches!(command, Command::Save | Command::SaveAs | Command::Publish) {
            // An earlier failure would seem to be this attempt's.
            host.notices.clear();
        }
        if !matches!(
            command,
            Command::Rehearse | Command::Restart | Command::Save | Command::Mute | Command::Unmute
        ) {
            self.set_group_shown(false, host);
        }
        match command {
            Command::Rehearse => self.set_group_shown(!self.group.is_shown, host),
            Command::Restart if self.group.is_shown => self.restart_group(host),
            Command::Host => return Some(Request::Host(self.project.draft().into())),
            Command::New => return Some(Request::New),
            Command::Open => return Some(Request::Browse(self.project.dialog_folder(host))),
            Command::OpenFolder => {
                return Some(Request::BrowseFolders(self.project.dialog_folder(host)));
            }
            Command::Read => return Some(Request::Read(self.project.draft().into())),
            Command::Save => self.project.save(host),
            Command::SaveAs => self.project.save_as(host),
            Command::Details => self.dialogs.open(Purpose::Details, &mut self.project, host),
            Command::Publish => self.dialogs.open(Purpose::Publish, &mut self.project, host),
            Command::Aid(aid) => {
                self.map.is_shown = false;
                self.assist.obey(aid, &mut self.project, host);
            }
            Command::StepBack => self.preview.step_back(),
            Command::Restart => self.preview.restart(host),
            Command::NewDice => self.preview.new_dice(),
            Command::Map => self.toggle_map(),
            Command::World => self.shows_world ^= true,
            _ if playtest::MENU.contains(&command) => self.obey_playtest(command, host),
            _ if workspace::MENU.iter().any(|group| group.contains(&command)) => {
                self.map.is_shown = false;
                self.workspace.obey(command, &mut self.project, host);
            }
            _ => return obey_anywhere(command, host),
        }
        None
    }
}
