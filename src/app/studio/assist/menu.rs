//! The Write menu.

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::app::command::Command;
use crate::app::editor::LineEdit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aid {
    Palette,
    GoToLine,
    Definition,
    Uses,
    Rename,
    Complete,
    Fix,
    Lines(LineEdit),
    /// Turns the check on or off.
    Spelling(bool),
}

impl Aid {
    /// The label and the shortcut.
    pub fn describe(self) -> (&'static str, KeyboardShortcut) {
        use Modifiers as M;
        // On macOS, Option with an arrow moves the caret.
        let moving = if cfg!(target_os = "macos") { M::ALT | M::COMMAND } else { M::ALT };
        let (label, modifiers, key) = match self {
            Self::Palette => ("Commands and scenes…", M::COMMAND | M::SHIFT, Key::P),
            Self::GoToLine => ("Go to line…", M::COMMAND, Key::G),
            Self::Definition => ("Go to definition", M::NONE, Key::F12),
            Self::Uses => ("Find uses", M::SHIFT, Key::F12),
            Self::Rename => ("Rename everywhere…", M::NONE, Key::F2),
            Self::Complete => ("Complete the word", M::CTRL, Key::Space),
            Self::Fix => ("Quick fix", M::COMMAND, Key::Period),
            Self::Lines(LineEdit::ToggleComment) => ("Toggle comment", M::COMMAND, Key::Slash),
            Self::Lines(LineEdit::Duplicate) => ("Duplicate line", M::COMMAND, Key::D),
            Self::Lines(LineEdit::MoveUp) => ("Move line up", moving, Key::ArrowUp),
            Self::Lines(LineEdit::MoveDown) => ("Move line down", moving, Key::ArrowDown),
            Self::Spelling(true) => ("Turn spelling on", M::SHIFT, Key::F7),
            Self::Spelling(false) => ("Turn spelling off", M::SHIFT, Key::F7),
        };
        (label, KeyboardShortcut::new(modifiers, key))
    }
}

pub fn groups(is_spelling: bool) -> [Vec<Command>; 5] {
    use LineEdit::{Duplicate, MoveDown, MoveUp, ToggleComment};
    let groups: [&[Aid]; 5] = [
        &[Aid::Palette, Aid::GoToLine],
        &[Aid::Definition, Aid::Uses, Aid::Rename],
        &[Aid::Complete, Aid::Fix],
        &[ToggleComment, Duplicate, MoveUp, MoveDown].map(Aid::Lines),
        &[Aid::Spelling(!is_spelling)],
    ];
    groups.map(|group| group.iter().copied().map(Command::Aid).collect())
}
