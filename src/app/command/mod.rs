//! Everything the user can ask for by menu, button or shortcut.
//!
//! Each screen has its own enum of commands and matches on it exhaustively, so it cannot offer a
//! command that nothing handles.

mod table;

use egui::{Button, Context, KeyboardShortcut, Response, ScrollArea, Ui};

pub use self::table::*;
use super::theme::desk;
use super::widgets;

pub trait Command: Copy + PartialEq {
    fn label(self) -> &'static str;
    fn shortcut(self) -> Option<KeyboardShortcut>;

    /// The shortcut as it is shown, or nothing.
    fn keys(self, ctx: &Context) -> String {
        self.shortcut().map(|it| ctx.format_shortcut(&it)).unwrap_or_default()
    }
}

/// Collects the commands given in one frame. They run at the end of the frame, so that text typed
/// before a shortcut has reached the editor.
pub struct Commands<C> {
    disabled: Vec<C>,
    given: Vec<C>,
    /// The commands of every menu so far. There may be duplicates.
    listed: Vec<C>,
}

impl<C> Default for Commands<C> {
    fn default() -> Self {
        Self { disabled: Vec::new(), given: Vec::new(), listed: Vec::new() }
    }
}

impl<C: Command> Commands<C> {
    pub fn allow_if(&mut self, command: impl Into<C>, is_possible: bool) {
        if !is_possible {
            self.disabled.push(command.into());
        }
    }

    pub fn allows(&self, command: impl Into<C>) -> bool {
        !self.disabled.contains(&command.into())
    }

    pub fn give(&mut self, command: impl Into<C>) {
        self.given.extend(Some(command.into()).filter(|it| !self.disabled.contains(it)));
    }

    /// A menu, with a line between its groups.
    pub fn menu(&mut self, ui: &mut Ui, title: &str, groups: &[&[C]]) {
        self.menu_with(ui, title, groups, |_| {});
    }

    /// Like `menu`, with what `more` adds at its end.
    pub fn menu_with(
        &mut self,
        ui: &mut Ui,
        title: &str,
        groups: &[&[C]],
        more: impl FnOnce(&mut Ui),
    ) {
        self.listed.extend(groups.iter().copied().flatten());
        ui.menu_button(title, |ui| {
            // A long menu may not fit in a window that is enlarged.
            let height = ui.ctx().content_rect().height() - desk::MENU_SURROUND;
            let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
            area.show(ui, |ui| {
                self.items(ui, groups);
                more(ui);
            });
        });
    }

    pub fn items(&mut self, ui: &mut Ui, groups: &[&[C]]) {
        for (index, group) in groups.iter().filter(|group| !group.is_empty()).enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &command in *group {
                let mut item = Button::new(command.label());
                if command.shortcut().is_some() {
                    item = item.shortcut_text(command.keys(ui.ctx()));
                }
                let item = ui.add_enabled(!self.disabled.contains(&command), item);
                if item.gained_focus() {
                    item.scroll_to_me(None);
                }
                if item.clicked() {
                    self.give(command);
                }
            }
        }
    }

    /// A flat button for a toolbar.
    pub fn button(&mut self, ui: &mut Ui, command: impl Into<C>) {
        self.add(ui, command.into(), |ui, label| ui.add(widgets::flat_button(label)));
    }

    pub fn primary_button(&mut self, ui: &mut Ui, command: C) {
        self.add(ui, command, widgets::primary);
    }

    /// Mute or Unmute. It is highlighted while muted, so that the user sees why there is no sound.
    pub fn sound_button(&mut self, ui: &mut Ui, muted: bool)
    where
        C: From<GlobalCommand>,
    {
        let button = |label: &str| Button::new(label).selected(muted).frame_when_inactive(muted);
        self.add(ui, GlobalCommand::sound(muted), |ui, label| ui.add(button(label)));
    }

    fn add(&mut self, ui: &mut Ui, command: C, button: impl FnOnce(&mut Ui, &str) -> Response) {
        let is_enabled = !self.disabled.contains(&command);
        let mut response = ui.add_enabled(is_enabled, |ui: &mut Ui| button(ui, command.label()));
        if command.shortcut().is_some() {
            response = response.on_hover_text(command.keys(ui.ctx()));
        }
        if response.clicked() {
            self.give(command);
        }
    }

    /// Consumes the keyboard shortcuts of a menu, unless a dialog is open.
    pub fn listen(&mut self, ctx: &Context, groups: &[&[C]]) {
        self.listed.extend(groups.iter().copied().flatten());
        if widgets::is_modal_open(ctx) {
            return;
        }
        let pressed = |event: &egui::Event| {
            let egui::Event::Key { key, pressed: true, modifiers, .. } = event else { return None };
            let is_it = |it: KeyboardShortcut| {
                // Many keyboards need Shift for a sign, as German and French ones do for the slash.
                let is_sign = key.symbol_or_name().chars().all(|it| it.is_ascii_punctuation());
                let shift = modifiers.shift && (it.modifiers.shift || !is_sign);
                it.logical_key == *key
                    && egui::Modifiers { shift, ..*modifiers }.matches_exact(it.modifiers)
            };
            groups.iter().copied().flatten().copied().find(|it| it.shortcut().is_some_and(is_it))
        };
        ctx.input_mut(|input| {
            input.events.retain(|event| pressed(event).map(|it| self.give(it)).is_none());
        });
    }

    /// The commands of the menus so far that can be given, each once.
    pub fn on_offer(&self) -> Vec<C> {
        let is_new = |(index, it): &(usize, &C)| !self.listed[..*index].contains(it);
        let listed = self.listed.iter().enumerate().filter(is_new).map(|(_, it)| *it);
        listed.filter(|it| !self.disabled.contains(it)).collect()
    }

    pub fn given(self) -> Vec<C> {
        self.given
    }
}
