//! Keyboard focus. Tab indents, so the way out is Escape and then Tab.

use egui::{Align, Context, Event, EventFilter, FocusDirection, Id, Key, Layout, Rect, Response};
use egui::{Ui, UiBuilder};

use super::Editor;
use crate::app::widgets;

const ESCAPED: &str = "You have left the text. Digits pick options; a letter or a click goes back.";

impl Editor {
    /// Takes the keyboard focus when next shown.
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn is_taking_focus(&self) -> bool {
        self.wants_focus
    }

    /// Whether Escape has released the focus, and nothing else has it yet.
    pub fn has_escaped(&self) -> bool {
        self.escaped
    }

    pub(super) fn take_focus(&self, widget: &Response) {
        // Requesting the focus again would interrupt an input method.
        if !holds_focus(widget) {
            widget.request_focus();
        }
    }

    /// Makes a Tab right after Escape move to the next widget. egui would start again from the top
    /// of the window, and so never get past the editor. Call this before the widget is added.
    pub(super) fn tab_onward(&mut self, ctx: &Context, id: Id) {
        if !self.escaped {
            return;
        }
        let onward = ctx.input(|input| {
            let back = input.modifiers.shift;
            let direction = if back { FocusDirection::Previous } else { FocusDirection::Next };
            input.key_pressed(Key::Tab).then_some(direction)
        });
        // Once a click or a dialog has put the focus elsewhere, Tab goes on from there.
        let moved_on = ctx.input(|input| input.pointer.any_pressed())
            || ctx.memory(|memory| memory.focused().is_some())
            || widgets::is_modal_open(ctx);
        // Digits and spaces are the preview's.
        let is_word = |event: &Event| matches!(event, Event::Text(text) if text.contains(|it: char| !it.is_numeric() && it != ' '));
        self.wants_focus |= !moved_on && ctx.input(|input| input.events.iter().any(is_word));
        self.escaped = onward.is_none() && !moved_on;
        if let Some(direction) = onward {
            ctx.memory_mut(|memory| {
                memory.request_focus(id);
                memory.move_focus(direction);
            });
        }
    }

    /// Says at the foot of the editor where the keys go after Escape.
    pub(super) fn show_escape(&self, ui: &mut Ui, editor: Rect) {
        if self.escaped {
            let foot = UiBuilder::new().max_rect(editor).layout(Layout::bottom_up(Align::Center));
            let mut ui = ui.new_child(foot);
            widgets::popup_frame(ui.ctx()).show(&mut ui, |ui| widgets::status(ui, ESCAPED.into()));
        }
    }

    /// Keeps Tab and the arrow keys from moving the focus away.
    pub(super) fn hold_keys(&mut self, widget: &Response) {
        if !holds_focus(widget) {
            self.escaped |=
                widget.lost_focus() && widget.ctx.input(|input| input.key_pressed(Key::Escape));
            return;
        }
        self.escaped = false;
        let escape = self.preedit.is_some() || self.assisted.holds_escape;
        let filter =
            EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape };
        widget.ctx.memory_mut(|memory| {
            memory.set_focus_lock_filter(widget.id, filter);
            memory.move_focus(FocusDirection::None);
        });
        // egui accepts the filter only from the second frame on.
        if widget.gained_focus() {
            widget.ctx.request_repaint();
        }
    }
}

/// Unlike `Response::has_focus`, this stays true while the window is in the background.
pub fn holds_focus(widget: &Response) -> bool {
    widget.ctx.memory(|memory| memory.has_focus(widget.id))
}
