//! The story map, as a tab that takes the editor's place.

use egui::{Button, Ui};

use super::{SourceLocation, Studio};
use crate::app::command::{Command, Commands, StudioCommand};
use crate::app::host::Host;
use crate::app::map::MapView;

#[derive(Default)]
pub struct MapTab {
    pub is_shown: bool,
    pub view: MapView,
}

impl MapTab {
    pub fn switch(&self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        let button = Button::selectable(self.is_shown, StudioCommand::Map.label());
        if ui.add(button).on_hover_text(StudioCommand::Map.keys(ui.ctx())).clicked() {
            commands.give(StudioCommand::Map);
        }
    }
}

impl Studio {
    pub(super) fn toggle_map(&mut self) {
        self.map.is_shown ^= true;
        match self.map.is_shown {
            true => self.map.view.focus(),
            false => self.project.active_mut().editor.focus(),
        }
    }

    pub(super) fn show_map(&mut self, ui: &mut Ui, host: &Host) {
        let Some(stage) = self.preview.stage() else { return };
        if let Some(scene) = self.map.view.ui(ui, stage, host) {
            let range = Some(scene.position..scene.position);
            self.project.show(SourceLocation { file: scene.file.clone(), range }, host);
            self.map.is_shown = false;
        }
        // While the map has the focus, the preview must not take keys, just as with the editor.
        self.editor_id = self.map.view.focused_widget();
    }
}
