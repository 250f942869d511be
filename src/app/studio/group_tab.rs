//! The Group tab, which previews the story as a group. It needs the room of all the panes.

use egui::{Button, CentralPanel, Frame, Panel, Ui};

use super::builder::SourceSnapshot;
use super::{SourceLocation, Studio, workspace};
use crate::app::command::{Command, Commands, StudioCommand};
use crate::app::host::Host;
use crate::app::together::Rehearsal;
use crate::app::{theme, widgets};

#[derive(Default)]
pub struct GroupTab {
    pub is_shown: bool,
    /// The rehearsal and the source it started from. It keeps running while another tab is shown.
    rehearsal: Option<(Rehearsal, SourceSnapshot)>,
}

impl GroupTab {
    pub fn switch(&self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        let label = StudioCommand::Rehearse.label();
        let keys = StudioCommand::Rehearse.keys(ui.ctx());
        let button = ui.add(Button::selectable(self.is_shown, "Group"));
        if button.on_hover_text(format!("{label} ({keys})")).clicked() {
            commands.give(StudioCommand::Rehearse);
        }
    }
}

impl Studio {
    pub(super) fn set_group_shown(&mut self, is_shown: bool, host: &Host) {
        if std::mem::replace(&mut self.group.is_shown, is_shown) == is_shown {
            return;
        }
        if !is_shown {
            if let Some((rehearsal, _)) = &mut self.group.rehearsal {
                rehearsal.silence();
            }
            return self.unpark();
        }
        self.preview.silence();
        self.map.is_shown = false;
        match &mut self.group.rehearsal {
            Some((rehearsal, _)) => rehearsal.restore_sounds(),
            None => self.restart_group(host),
        }
    }

    pub(super) fn restart_group(&mut self, host: &Host) {
        let snapshot = SourceSnapshot::of(&self.project);
        let (story, world) = (snapshot.story().clone(), self.preview.first_world());
        match &mut self.group.rehearsal {
            Some((rehearsal, of)) => {
                rehearsal.restart(story, world, &host.ctx);
                *of = snapshot;
            }
            none => *none = Some((Rehearsal::new(story, world, &host.ctx), snapshot)),
        }
    }

    /// Returns the file whose tab was clicked.
    pub(super) fn show_group(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands<StudioCommand>,
    ) -> Option<SourceLocation> {
        let (palette, mut place) = (theme::palette(ui.ctx()), None);
        CentralPanel::no_frame().frame(Frame::NONE.fill(palette.desk)).show(ui, |ui| {
            widgets::ruled_header(ui, "", |ui| {
                self.map.switch(ui, commands);
                self.group.switch(ui, commands);
                ui.separator();
                commands.button(ui, StudioCommand::Restart);
                if let Some((rehearsal, _)) = &mut self.group.rehearsal {
                    let add = widgets::flat_button("Add a reader");
                    if ui.add_enabled(rehearsal.has_room(), add).clicked() {
                        rehearsal.add_reader(&host.ctx);
                    }
                }
                place = workspace::tabs::ui(ui, &mut self.project);
            });
            let Some((rehearsal, snapshot)) = &mut self.group.rehearsal else { return };
            if snapshot.is_behind(&self.project) {
                let banner =
                    Panel::top("changed").resizable(false).frame(widgets::banner_frame(ui));
                let words = "The text has changed since this group began.";
                let restart = "Restart with the new text";
                if banner.show(ui, |ui| widgets::banner(ui, palette.ink, words, restart)).inner {
                    commands.give(StudioCommand::Restart);
                }
            }
            rehearsal.ui(ui, host);
        });
        place
    }
}
