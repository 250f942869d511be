//! What each key means on each platform.

use egui::{Key, Modifiers};

use super::motion::Direction::{self, Back, Forward};
use super::motion::Stride;
use crate::app::command::EditCommand;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Move(Stride, Direction),
    Select(Stride, Direction),
    Erase(Stride, Direction),
    BreakLine,
    Indent,
    Outdent,
    Command(EditCommand),
}

/// The modifier held besides Shift, by its job.
#[derive(Clone, Copy)]
enum Chord {
    Plain,
    /// Control, away from macOS.
    Control,
    MacCommand,
    MacOption,
    MacControl,
}

/// `None` for a key that the editor leaves to the rest of the window.
pub fn action(key: Key, modifiers: Modifiers, is_mac: bool) -> Option<Action> {
    use Chord::{Control, MacCommand, MacControl, MacOption, Plain};
    let shift = modifiers.shift;
    let go = |stride, direction| {
        if shift { Action::Select(stride, direction) } else { Action::Move(stride, direction) }
    };
    let direction = match key {
        Key::ArrowLeft | Key::ArrowUp | Key::Home | Key::PageUp | Key::Backspace => Back,
        _ => Forward,
    };
    Some(match (chord(modifiers, is_mac)?, key) {
        (Plain, Key::ArrowLeft | Key::ArrowRight) => go(Stride::Grapheme, direction),
        (Control | MacOption, Key::ArrowLeft | Key::ArrowRight) => go(Stride::Word, direction),
        (Plain, Key::Home | Key::End) | (MacCommand, Key::ArrowLeft | Key::ArrowRight) => {
            go(Stride::RowEdge, direction)
        }
        (Plain, Key::ArrowUp | Key::ArrowDown) => go(Stride::Row, direction),
        (Control, Key::ArrowUp | Key::ArrowDown) => go(Stride::Paragraph, direction),
        (Plain, Key::PageUp | Key::PageDown) => go(Stride::Page, direction),
        (Control | MacCommand, Key::Home | Key::End)
        | (MacCommand, Key::ArrowUp | Key::ArrowDown) => go(Stride::Document, direction),
        (MacControl, Key::A) | (MacOption, Key::ArrowUp) => go(Stride::LineEdge, Back),
        (MacControl, Key::E) | (MacOption, Key::ArrowDown) => go(Stride::LineEdge, Forward),

        (Plain, Key::Delete) if shift && !is_mac => Action::Command(EditCommand::Cut),
        (Plain, Key::Insert) if shift => Action::Command(EditCommand::Paste),
        (Control, Key::Insert) => Action::Command(EditCommand::Copy),

        (Plain, Key::Backspace | Key::Delete) => Action::Erase(Stride::Grapheme, direction),
        (Control | MacOption, Key::Backspace | Key::Delete) => {
            Action::Erase(Stride::Word, direction)
        }
        (MacCommand, Key::Backspace | Key::Delete) => Action::Erase(Stride::RowEdge, direction),
        (MacControl, Key::H) => Action::Erase(Stride::Grapheme, Back),
        (MacControl, Key::D) => Action::Erase(Stride::Grapheme, Forward),
        (MacControl, Key::K) => Action::Erase(Stride::LineEdge, Forward),

        (Plain, Key::Enter) => Action::BreakLine,
        (Plain, Key::Tab) if shift => Action::Outdent,
        (Plain, Key::Tab) => Action::Indent,
        (Control | MacCommand, Key::Z) if shift => Action::Command(EditCommand::Redo),
        (Control | MacCommand, Key::Z) => Action::Command(EditCommand::Undo),
        (Control, Key::Y) if !shift => Action::Command(EditCommand::Redo),
        (Control | MacCommand, Key::A) if !shift => Action::Command(EditCommand::SelectAll),
        _ => return None,
    })
}

/// Control with Alt is not a chord: Windows reports AltGr that way, and AltGr types letters.
fn chord(modifiers: Modifiers, is_mac: bool) -> Option<Chord> {
    match (is_mac, modifiers.command, modifiers.ctrl, modifiers.alt) {
        (_, false, false, false) => Some(Chord::Plain),
        (false, _, _, false) => Some(Chord::Control),
        (true, true, false, false) => Some(Chord::MacCommand),
        (true, false, false, true) => Some(Chord::MacOption),
        (true, false, true, false) => Some(Chord::MacControl),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_platform_has_its_own_word_and_edge_keys() {
        let word = Some(Action::Move(Stride::Word, Back));
        assert_eq!(action(Key::ArrowLeft, Modifiers::COMMAND, false), word);
        assert_eq!(action(Key::ArrowLeft, Modifiers::ALT, true), word);
        assert_eq!(action(Key::ArrowLeft, Modifiers::ALT, false), None);
        let edge = Some(Action::Move(Stride::RowEdge, Back));
        assert_eq!(action(Key::ArrowLeft, Modifiers::COMMAND, true), edge);
    }

    #[test]
    fn alt_gr_letters_are_not_shortcuts() {
        assert_eq!(action(Key::Z, Modifiers::COMMAND | Modifiers::ALT, false), None);
    }
}
