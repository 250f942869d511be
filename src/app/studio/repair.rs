//! The bar that tells of a fault in the manifest, and offers to mend a missing part.

use egui::Ui;
use rea_store::Change;

use super::Project;
use crate::app::host::Host;
use crate::app::widgets;

pub fn ui(ui: &mut Ui, project: &mut Project, host: &Host) {
    let panel = widgets::banner_panel(ui, "fault");
    if let Some(fault) = &project.fault {
        panel.show(ui, |ui| widgets::error_label(ui, widgets::plain_message(fault)));
        return;
    }
    let Some(missing) = project.missing.clone() else { return };
    let is_own = project.story.manifest.is_some();
    let (title, listed) = (&missing.title, &missing.listed);
    let message = match is_own {
        true => format!("The part “{listed}” is missing. It may have been renamed or deleted."),
        false => {
            format!("This file is no part of “{title}”, but that story lacks its part “{listed}”.")
        }
    };
    let mut repair = None;
    panel.show(ui, |ui| {
        ui.add_enabled_ui(!project.is_busy(), |ui| {
            ui.horizontal_wrapped(|ui| {
                widgets::warning_label(ui, message);
                for file in &missing.candidates {
                    if ui.button(format!("Use {file} in its place")).clicked() {
                        repair = Some(Some(file.clone()));
                    }
                }
                if is_own && ui.button("Take it out of the story").clicked() {
                    repair = Some(None);
                }
            })
        })
    });
    if let Some(file) = repair {
        project.change(Change::Repair(missing, file), host);
    }
}
