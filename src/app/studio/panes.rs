//! Which panes the studio shows, and where.

use egui::{Align, CentralPanel, Context, Frame, Layout, Ui};
use rea_engine::program::Language;

use super::{SourceLocation, Studio, insert, navigator, workspace};
use crate::app::command::{Commands, StudioCommand};
use crate::app::host::Host;
use crate::app::theme::{self, desk};
use crate::app::widgets::{self, Edge};

fn is_wide(ctx: &Context) -> bool {
    ctx.content_rect().width() >= desk::WIDE_STUDIO
}

impl Studio {
    pub(super) fn is_typing(&self, ui: &Ui) -> bool {
        self.editor_id.is_some_and(|id| ui.memory(|memory| memory.has_focus(id)))
    }

    /// The map and the syntax sheet each need its room.
    pub(super) fn has_navigator(&self, ctx: &Context) -> bool {
        self.shows_navigator.unwrap_or(is_wide(ctx) && !self.map.is_shown) && !self.shows_sheet
    }

    /// Returns a place in the text that was clicked.
    pub(super) fn panes(
        &mut self,
        ui: &mut Ui,
        host: &Host,
        commands: &mut Commands<StudioCommand>,
    ) -> Option<SourceLocation> {
        let is_alone = host.settings.writing_view && !self.map.is_shown;
        self.workspace.additions.receive(self.is_typing(ui), &self.project, host);
        self.follow_caret(ui);
        let mut place = None;
        if !is_alone {
            // In a narrow window, the drawer needs the whole width.
            if !is_wide(ui.ctx()) {
                place = self.drawer(ui, host, commands);
            }
            widgets::pane(ui, "preview", Edge::Right, &desk::PREVIEW, |ui| {
                self.right_side(ui, host, commands)
            });
            place = place.or(self.preview.clicked_source());
        }
        if self.shows_sheet {
            let language = Language::of(&self.project.active().path);
            let (name, share) =
                if is_alone { ("lone sheet", &desk::NAVIGATOR) } else { ("sheet", &desk::SHEET) };
            widgets::pane(ui, name, Edge::Left, share, |ui| insert::sheet(ui, language, commands));
        }
        if !is_alone && is_wide(ui.ctx()) {
            place = self.drawer(ui, host, commands).or(place);
        }
        if !is_alone && self.has_navigator(ui.ctx()) {
            let heading = widgets::pane(ui, "navigator", Edge::Left, &desk::NAVIGATOR, |ui| {
                let file = self.workspace.files(ui, &mut self.project, host);
                let outline =
                    ui.push_id("outline", |ui| navigator::ui(ui, &self.project, &self.findings));
                file.or(outline.inner)
            });
            place = heading.or(place);
        }
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).desk);
        CentralPanel::no_frame().frame(frame).show(ui, |ui| {
            if !is_alone {
                self.file_tabs(ui, host, commands);
            }
            if self.map.is_shown {
                return self.show_map(ui, host, commands);
            }
            self.workspace.bars(ui, &mut self.project, host);
            let last = match is_alone {
                true => (StudioCommand::LeaveWritingView, false),
                false => (StudioCommand::Sheet, self.shows_sheet),
            };
            self.text(ui, commands, last);
        });
        place
    }

    fn right_side(&mut self, ui: &mut Ui, host: &Host, commands: &mut Commands<StudioCommand>) {
        let takes_keys = !self.is_typing(ui) && !self.map.view.has_focus();
        if self.map.is_shown {
            widgets::pane(ui, "scene", Edge::Top, &desk::SCENE_TEXT, |ui| {
                self.show_scene(ui, commands)
            });
        }
        CentralPanel::no_frame().show(ui, |ui| self.preview.ui(ui, host, commands, takes_keys));
    }

    /// The editor, under its toolbar.
    pub(super) fn text(
        &mut self,
        ui: &mut Ui,
        commands: &mut Commands<StudioCommand>,
        last: (StudioCommand, bool),
    ) {
        ui.spacing_mut().item_spacing.y = 0.0;
        insert::toolbar(ui, commands, last);
        self.editor_id = Some(self.assist.editor(ui, self.project.active_mut()).id);
    }

    fn file_tabs(&mut self, ui: &mut Ui, host: &Host, commands: &mut Commands<StudioCommand>) {
        widgets::ruled_header(ui, "", |ui| {
            self.map.switch(ui, commands);
            self.group.switch(ui, commands);
            if let Some(place) = workspace::tabs::ui(ui, &mut self.project) {
                self.map.is_shown = false;
                self.project.show(place, host);
            }
        });
    }

    fn drawer(
        &mut self,
        ui: &mut Ui,
        host: &Host,
        commands: &mut Commands<StudioCommand>,
    ) -> Option<SourceLocation> {
        // The World tab needs more room, so each tab has sizes of its own.
        let ((drawer, height), (tabs, width)) = match self.shows_world {
            true => (("world drawer", &desk::WORLD_DRAWER), ("world", &desk::WORLD)),
            false => (("drawer", &desk::DRAWER), ("variables", &desk::VARIABLES)),
        };
        widgets::pane(ui, drawer, Edge::Bottom, height, |ui| {
            widgets::pane(ui, tabs, Edge::Right, width, |ui| self.value_tabs(ui, host));
            CentralPanel::no_frame().show(ui, |ui| self.findings_tabs(ui, host, commands)).inner
        })
    }

    fn value_tabs(&mut self, ui: &mut Ui, host: &Host) {
        let shows_world = self.shows_world;
        widgets::header(ui, "", |ui| {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.selectable_value(&mut self.shows_world, false, "Variables");
                ui.selectable_value(&mut self.shows_world, true, "World");
            });
        });
        if shows_world {
            self.world.ui(ui, &mut self.preview, host);
        } else {
            self.variables.ui(ui, &mut self.preview);
        }
    }
}
