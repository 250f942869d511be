//! The keys that work on the page without anything having the focus.

use egui::{Event, Key, Popup, Ui};

use super::resume::Resume;

pub enum Command {
    Choose(usize),
    Steps(f32),
    Pages(f32),
    Start,
    End,
}

const DIGITS: [Key; 9] = {
    use Key::*;
    [Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9]
};

/// Consumes a key that was meant for the page, if one was pressed.
pub fn take(ui: &Ui, option_count: usize) -> Option<Command> {
    let covered = !ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
    if covered || !ui.is_enabled() || Popup::is_any_open(ui.ctx()) {
        return None;
    }
    let is_typing = ui.ctx().text_edit_focused();
    let focused = ui.memory(|memory| memory.focused()).filter(|&id| id != Resume::id(ui));
    // A one-line field on the page may hold the focus far below the view. Keys still scroll then.
    let page = ui.available_rect_before_wrap();
    let field = focused.filter(|_| is_typing).and_then(|id| ui.ctx().read_response(id));
    let field = field.map(|it| it.rect.center()).filter(|it| page.x_range().contains(it.x));
    let field_is_below = field.is_some_and(|it| it.y > page.bottom());
    // Once anything else has the focus, the arrows move that.
    let arrows_are_free = focused.is_none() || field.is_some();
    // On a button, Space presses it.
    let space_is_free = focused.is_none() && !is_typing;
    let command = |event: &Event| {
        let &Event::Key { key, pressed: true, repeat, modifiers, .. } = event else { return None };
        // Shift is let through because some keyboards need it for digits.
        if modifiers.alt || modifiers.ctrl || modifiers.command {
            return None;
        }
        match key {
            Key::PageUp => Some(Command::Pages(-1.0)),
            Key::PageDown => Some(Command::Pages(1.0)),
            Key::Space if space_is_free => {
                Some(Command::Pages(if modifiers.shift { -1.0 } else { 1.0 }))
            }
            Key::ArrowUp if arrows_are_free => Some(Command::Steps(-1.0)),
            Key::ArrowDown if arrows_are_free => Some(Command::Steps(1.0)),
            _ if is_typing && !field_is_below => None,
            Key::Home => Some(Command::Start),
            Key::End => Some(Command::End),
            // A digit held down must not race through the story.
            _ if repeat || is_typing => None,
            _ => {
                let option = DIGITS.iter().position(|&digit| digit == key)?;
                (option < option_count).then_some(Command::Choose(option))
            }
        }
    };
    ui.input_mut(|input| {
        let mut events = input.events.iter().enumerate();
        let (index, command) = events.find_map(|(index, event)| Some((index, command(event)?)))?;
        input.events.remove(index);
        Some(command)
    })
}
