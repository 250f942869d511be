//! The story map, as a tab that takes the editor's place. The editor then stands beside it, and
//! shows only the scene that the caret is in, which is the one selected on the map.

mod dialog;

use std::ops::Range;

use egui::{Button, Event, Key, Modifiers, Ui};
use rea_analysis::editing::below_heading;
use rea_analysis::map::Scene;

use self::dialog::{GestureDialog, Outcome};
use super::document::Document;
use super::{SourceLocation, Studio};
use crate::app::command::{Command, Commands, MapCommand, StudioCommand};
use crate::app::editor::Buffer;
use crate::app::host::Host;
use crate::app::map::{MapEvent, MapView};
use crate::app::theme::desk;
use crate::app::widgets;

/// In bytes, with the anchors above it.
const LONGEST_HEADING: usize = 1024;

#[derive(Default)]
pub struct MapTab {
    pub is_shown: bool,
    pub view: MapView,
    dialog: Option<GestureDialog>,
    /// The map is to have the focus again when the rename is over.
    is_renaming: bool,
}

impl MapTab {
    pub fn switch(&self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        let button = Button::selectable(self.is_shown, StudioCommand::Map.label());
        if ui.add(button).on_hover_text(StudioCommand::Map.keys(ui.ctx())).clicked() {
            commands.give(StudioCommand::Map);
        }
    }

    pub fn menu(&self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        use MapCommand::*;
        let groups: [&[MapCommand]; 4] = [
            &[NewScene, AddChoice],
            &[Edit, Rename, Delete],
            &[Fold, Unfold, UnfoldAll],
            &[Fit, ZoomIn, ZoomOut, Export],
        ];
        for &command in groups.iter().copied().flatten() {
            commands.allow_if(command, self.view.allows(command));
        }
        let groups = groups.map(|group| Vec::from_iter(group.iter().copied().map(Into::into)));
        let groups = groups.each_ref().map(Vec::as_slice);
        commands.menu(ui, "Scenes", &groups);
        commands.listen(ui.ctx(), if self.view.has_focus() { &groups } else { &groups[..1] });
    }
}

impl Studio {
    pub(super) fn toggle_map(&mut self) {
        self.map.is_shown ^= true;
        match self.map.is_shown {
            true => self.map.view.show_selected(true),
            false => self.project.active_mut().editor.focus(),
        }
    }

    /// Selects the scene that the caret is in, and narrows the editor to it.
    pub(super) fn follow_caret(&mut self, ui: &Ui) {
        // Words that are typed on a box go into its scene. Plus and minus zoom.
        let is_word = |it: &Event| matches!(it, Event::Text(text) if !["+", "-", "=", " "].contains(&text.as_str()));
        let is_select_all = |it: &Event| matches!(it, Event::Key { key: Key::A, pressed: true, modifiers, .. } if modifiers.command_only());
        if self.map.view.has_focus() && !self.is_typing(ui) {
            let Document { editor, buffer, .. } = self.project.active_mut();
            if ui.input(|input| input.events.iter().any(is_word)) {
                editor.open_line(buffer);
            } else if ui.input(|input| input.events.iter().any(is_select_all)) {
                editor.focus();
            }
        }
        let is_typing = self.is_typing(ui) || self.project.active().editor.is_taking_focus();
        let program = self.findings.current_program(&self.project);
        let is_current =
            program.is_some_and(|it| self.map.view.is_of(it)) && !self.project.is_opening();
        let document = self.project.active_mut();
        if !self.map.is_shown {
            self.map.view.leave();
            if document.buffer.is_narrowed() {
                document.buffer.narrow(None);
                let selection = document.buffer.selection();
                document.editor.select_and_centre(&mut document.buffer, selection);
            }
        } else if is_current {
            let buffer = &mut document.buffer;
            let scene = self.map.view.select(&document.path, buffer.selection().start);
            buffer.narrow(scene.and_then(|scene| lines_to_show(scene, buffer, is_typing)));
        }
    }

    pub(super) fn show_map(
        &mut self,
        ui: &mut Ui,
        host: &Host,
        commands: &mut Commands<StudioCommand>,
    ) {
        if !ui.ctx().text_edit_focused() && !widgets::is_modal_open(ui.ctx()) {
            let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
            if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
                || pressed(Modifiers::COMMAND, Key::Y)
            {
                self.project.undo_anywhere(true);
            } else if pressed(Modifiers::COMMAND, Key::Z) {
                self.project.undo_anywhere(false);
            }
        }
        let Some(stage) = self.preview.stage() else { return };
        for event in self.map.view.ui(ui, stage) {
            match event {
                MapEvent::Selected(file, caret) => self
                    .project
                    .show_unfocused(SourceLocation { file, range: Some(caret..caret) }, host),
                MapEvent::Command(command) => commands.give(command),
                MapEvent::Dragged { from, to } => {
                    self.map.dialog =
                        self.map.view.story().map(|it| GestureDialog::choice(it, from, to))
                }
            }
        }
    }

    /// The panel beside the map.
    pub(super) fn show_scene(&mut self, ui: &mut Ui, commands: &mut Commands<StudioCommand>) {
        let title = self.map.view.selected().map_or("", |(_, scene)| &scene.title).to_owned();
        widgets::ruled_header(ui, &title, |ui| {
            let is_wide = ui.available_width() >= desk::PREVIEW_TOOLS;
            if ui.add(widgets::flat_button("Show the whole text")).clicked() {
                commands.give(StudioCommand::Map);
            }
            let rename = widgets::flat_button("Rename…");
            if is_wide && commands.allows(MapCommand::Rename) && ui.add(rename).clicked() {
                commands.give(MapCommand::Rename);
            }
        });
        self.text(ui, commands, (StudioCommand::Sheet, self.shows_sheet));
        if self.project.active().editor.has_escaped() {
            self.map.view.focus();
        }
    }

    pub(super) fn handle_map(&mut self, command: MapCommand, host: &Host) {
        let view = &mut self.map.view;
        let subject = view.story().zip(view.selected().map(|(index, _)| index));
        match (command, subject) {
            (MapCommand::NewScene, _) => {
                self.map.dialog = Some(GestureDialog::scene(view.selected().map(|(_, it)| it.id())))
            }
            (MapCommand::AddChoice, Some((story, scene))) => {
                self.map.dialog = Some(GestureDialog::choice(story, scene, None))
            }
            (MapCommand::Delete, Some((story, scene))) => {
                self.map.dialog = Some(GestureDialog::deletion(story, scene))
            }
            (MapCommand::Rename, Some((story, scene))) => {
                self.assist.rename_scene(story.scenes[scene].position, &self.project);
                self.map.is_renaming = true;
            }
            (MapCommand::Edit, _) if view.allows(MapCommand::Unfold) => {
                view.handle(MapCommand::Unfold, host)
            }
            (MapCommand::Edit, _) => {
                let Document { editor, buffer, .. } = self.project.active_mut();
                // Words typed in front of an option or a command would spoil it.
                let line = buffer.line_at(buffer.selection().end);
                if buffer.line_so_far().trim().is_empty() && buffer.selection().end < line.end {
                    editor.open_line(buffer);
                }
                editor.focus();
            }
            _ => view.handle(command, host),
        }
    }

    pub(super) fn show_map_dialog(&mut self, host: &Host) {
        if self.map.is_renaming && !self.assist.is_renaming() {
            self.map.is_renaming = false;
            self.map.view.show_selected(true);
        }
        let Some(dialog) = &mut self.map.dialog else { return };
        let program = self.findings.current_program(&self.project);
        let Some(outcome) = dialog.ui(&mut self.project, program, host) else { return };
        self.map.dialog = None;
        self.map.view.show_selected(outcome != Outcome::NewScene);
        if outcome == Outcome::NewScene {
            self.project.active_mut().editor.focus();
        }
        host.ctx.request_repaint();
    }
}

/// A scene's text without its heading, which selecting all and typing would otherwise take away.
/// Only the writer's own caret brings more into view.
fn lines_to_show(scene: &Scene, buffer: &Buffer, is_typing: bool) -> Option<Range<usize>> {
    let (extent, selection) = (&scene.extent, buffer.selection());
    // The line end before the next heading must stay too.
    let end = extent.end - usize::from(extent.end < buffer.text().len_bytes());
    let head = buffer.excerpt(extent.start..end.min(extent.start + LONGEST_HEADING));
    let body = extent.start + below_heading(&head).unwrap_or(0);
    let start = match selection.start {
        caret if !is_typing || caret >= body => body,
        caret if caret >= extent.start => extent.start,
        _ => 0,
    };
    (selection.end <= end).then_some(start..end)
}
