//! The label and the shortcut of every command.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::Command;

const ALONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
/// The Command key on macOS.
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
/// The Control key on every system.
const CONTROL: Modifiers = Modifiers::CTRL;
/// On macOS, Option with an arrow moves the caret.
const ALT: Modifiers =
    if cfg!(target_os = "macos") { Modifiers::ALT.plus(CTRL) } else { Modifiers::ALT };

/// An enum of commands, which may take in others. Each row has a variant, a label and, if the
/// command is a frequent one, a shortcut.
macro_rules! commands {
    ($(#[$doc:meta])* $name:ident [$($outer:ident($inner:ty)),*] {
        $($variant:ident $label:literal $($modifiers:ident $key:ident)?,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($outer($inner),)*
            $($variant,)*
        }

        $(impl From<$inner> for $name {
            fn from(inner: $inner) -> Self {
                Self::$outer(inner)
            }
        })*

        impl Command for $name {
            fn label(self) -> &'static str {
                match self {
                    $(Self::$outer(inner) => inner.label(),)*
                    $(Self::$variant => $label,)*
                }
            }

            fn shortcut(self) -> Option<KeyboardShortcut> {
                match self {
                    $(Self::$outer(inner) => inner.shortcut(),)*
                    $(Self::$variant => None $(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?,)*
                }
            }
        }

        #[cfg(test)]
        impl $name {
            fn rows() -> Vec<(&'static str, Option<KeyboardShortcut>)> {
                let own = [$(Self::$variant),*].map(|it: Self| (it.label(), it.shortcut()));
                [$(<$inner>::rows(),)* own.to_vec()].concat()
            }
        }
    };
}

commands! {
    /// The commands that mean the same on every screen.
    GlobalCommand [] {
        Library "Library" CTRL L,
        Manual "Manual" ALONE F1,
        Quit "Quit" CTRL Q,
        Mute "Mute" CTRL_SHIFT M,
        Unmute "Unmute" CTRL_SHIFT M,
        NarrationOn "Turn narration on" CTRL_SHIFT N,
        NarrationOff "Turn narration off" CTRL_SHIFT N,
    }
}

impl GlobalCommand {
    /// Whichever of the two sound commands would change something.
    pub fn sound<C: From<Self>>(muted: bool) -> C {
        C::from(if muted { Self::Unmute } else { Self::Mute })
    }

    /// Whichever of the two narration commands would change something.
    pub fn narration<C: From<Self>>(narrating: bool) -> C {
        C::from(if narrating { Self::NarrationOff } else { Self::NarrationOn })
    }
}

commands! { ViewCommand [] {
    LargerText "Larger text" CTRL Plus,
    SmallerText "Smaller text" CTRL Minus,
    UsualText "Usual text size" CTRL Num0,
    FullScreen "Full screen" ALONE F11,
    Settings "Settings…" CTRL Comma,
}}

impl ViewCommand {
    pub const MENU: &[&[Self]] = &[
        &[Self::LargerText, Self::SmallerText, Self::UsualText],
        &[Self::FullScreen, Self::Settings],
    ];
}

commands! { LibraryCommand [Global(GlobalCommand)] {
    AddStory "Add a story…" CTRL_SHIFT O,
    FindStory "Search" CTRL F,
    NewStory "New story" CTRL N,
    Open "Open…" CTRL O,
    OpenFolder "Open a folder…" CTRL_SHIFT K,
    Join "Join a group…" CTRL J,
}}

commands! { StageCommand [] {
    UndoChoice "Undo" CTRL Z,
    Inventory "Inventory" CTRL I,
    MoreTime "More time" CTRL T,
    Contents "Contents" CTRL G,
    Find "Find…" CTRL F,
    CopyAll "Copy all" CTRL_SHIFT A,
}}

commands! {
    /// What a story may know of the world outside it.
    AccessCommand [] {
        World "World" CTRL_SHIFT L,
        Calls "Internet access…" CTRL_SHIFT Y,
    }
}

commands! { GuestCommand [Global(GlobalCommand), Stage(StageCommand), Access(AccessCommand)] {} }

commands! { ReaderCommand [Global(GlobalCommand), Stage(StageCommand), Access(AccessCommand)] {
    Bookmark "Bookmark" CTRL D,
    RemoveBookmark "Remove bookmark" CTRL D,
    Checkpoints "Checkpoints" CTRL B,
    Restart "Restart" CTRL R,
    Present "Present to a class" ALONE F5,
    StopPresenting "Stop presenting" ALONE F5,
    Host "Host this story…" CTRL_SHIFT G,
    Saves "Saves" CTRL S,
    RecordRoute "Record this reading…" CTRL F7,
    AboutStory "About this story" CTRL_SHIFT I,
    BackToStudio "Back to the studio" CTRL E,
    OpenInStudio "Open in the studio" CTRL E,
}}

commands! { PresentationCommand [] {
    Barred "Options not on offer" ALONE F6,
    Variables "Variables" ALONE F7,
    Map "Map" ALONE F8,
}}

commands! {
    StudioCommand
    [
        Global(GlobalCommand), Write(WriteCommand), Insert(InsertCommand), Scenes(MapCommand),
        Project(ProjectCommand), Playtest(PlaytestCommand)
    ] {
        New "New" CTRL N,
        Open "Open…" CTRL O,
        OpenFolder "Open a folder…" CTRL_SHIFT K,
        Save "Save" CTRL S,
        SaveAs "Save as…" CTRL_SHIFT S,
        Details "Story details…" CTRL_SHIFT I,
        Publish "Publish…" CTRL_SHIFT E,
        Proof "Export for a proofreader…",
        WritingView "Writing view" CTRL_SHIFT W,
        LeaveWritingView "Leave the writing view" CTRL_SHIFT W,
        Sheet "Syntax sheet" SHIFT F1,
        Navigator "Files and outline",
        Read "Read" CTRL E,
        Map "Map" CTRL M,
        Rehearse "Preview as a group" CTRL_SHIFT R,
        Host "Host this story…" CTRL_SHIFT G,
        StepBack "Step back" CTRL_SHIFT B,
        Restart "Restart" CTRL R,
        NewDice "New dice" CTRL_SHIFT D,
        World "World" CTRL_SHIFT L,
    }
}

commands! { EditCommand [] {
    Undo "Undo" CTRL Z,
    Redo "Redo" CTRL_SHIFT Z,
    Cut "Cut" CTRL X,
    Copy "Copy" CTRL C,
    Paste "Paste" CTRL V,
    SelectAll "Select all" CTRL A,
}}

commands! { WriteCommand [] {
    Palette "Commands and scenes…" CTRL_SHIFT P,
    GoToLine "Go to line…" CTRL G,
    Definition "Go to definition" ALONE F12,
    Uses "Find uses" SHIFT F12,
    Rename "Rename everywhere…" ALONE F2,
    Complete "Complete the word" CONTROL Space,
    Fix "Quick fix" CTRL Period,
    ToggleComment "Toggle comment" CTRL Slash,
    DuplicateLine "Duplicate line" CTRL D,
    MoveLineUp "Move line up" ALT ArrowUp,
    MoveLineDown "Move line down" ALT ArrowDown,
    SpellingOn "Turn spelling on" SHIFT F7,
    SpellingOff "Turn spelling off" SHIFT F7,
}}

commands! { InsertCommand [] {
    Choice "Choice",
    ChoiceIf "Choice with a condition",
    Scene "Scene",
    Jump "Jump to a scene",
    Ending "Ending",
    Variable "Variable",
    Count "Add to a number",
    Condition "Condition",
    Value "Show a variable",
    Speaker "Speaker",
    Picture "Picture…",
    Sound "Sound…",
    Link "Link",
    Varying "Text that varies",
    Note "Note to yourself",
    Bold "Bold" CTRL B,
    Italic "Italic" CTRL I,
}}

commands! {
    /// A key without Ctrl works only while a scene on the map has the focus.
    MapCommand [] {
        NewScene "New scene…" CTRL_SHIFT A,
        AddChoice "Add a choice…" CTRL K,
        Edit "Write in the scene" ALONE Enter,
        Rename "Rename the scene…" ALONE F2,
        Delete "Delete the scene…" ALONE Delete,
        Fold "Fold the chapter" SHIFT ArrowLeft,
        Unfold "Unfold" SHIFT ArrowRight,
        UnfoldAll "Unfold all",
        Fit "Fit" ALONE Home,
        ZoomIn "Zoom in" ALONE Plus,
        ZoomOut "Zoom out" ALONE Minus,
        Export "Export SVG…",
    }
}

commands! { ProjectCommand [] {
    NewFile "New file…" CTRL T,
    AddToStory "Add this file to the story",
    RenameFile "Rename or move this file…",
    MoveEarlier "Read this file earlier",
    MoveLater "Read this file later",
    DeleteFile "Delete this file…",
    ImportMarkdown "Import Markdown…" CTRL_SHIFT J,
    History "Earlier saves…" CTRL_SHIFT H,
    Find "Find…" CTRL F,
    FindNext "Find next" ALONE F3,
    FindPrevious "Find previous" SHIFT F3,
    Replace "Replace" CTRL H,
    FindInFiles "Find in all files" CTRL_SHIFT F,
    NextTab "Next tab" CTRL PageDown,
    PreviousTab "Previous tab" CTRL PageUp,
    CloseTab "Close the tab" CTRL W,
}}

commands! { PlaytestCommand [] {
    PlayFromHere "Play from here" CTRL Enter,
    Show "Show the playtest" ALONE F6,
    Routes "Replay the routes" ALONE F7,
    RecordRoute "Record this reading…" CTRL F7,
}}

#[cfg(test)]
mod tests {
    use super::*;

    commands! { Rare [] { Sweep "Sweep", Dust "Dust", } }

    #[test]
    fn no_two_commands_of_a_screen_share_a_shortcut() {
        // A menu holds each of these only in place of its opposite.
        let opposites = [
            "Unmute",
            "Remove bookmark",
            "Turn narration off",
            "Turn spelling off",
            "Stop presenting",
            "Back to the studio",
            "Leave the writing view",
            "Rename the scene…",
        ];
        for screen in [
            [LibraryCommand::rows(), Rare::rows()],
            [GuestCommand::rows(), Vec::new()],
            [ReaderCommand::rows(), PresentationCommand::rows()],
            [StudioCommand::rows(), EditCommand::rows()],
        ] {
            let mut taken = std::collections::HashMap::new();
            for (label, shortcut) in [screen.concat(), ViewCommand::rows()].concat() {
                let Some(keys) = shortcut.filter(|_| !opposites.contains(&label)) else { continue };
                let Modifiers { alt, shift, ctrl, command, .. } = keys.modifiers;
                let other = taken.insert((keys.logical_key, alt, shift, ctrl || command), label);
                assert_eq!(other, None, "{label}");
            }
        }
    }
}
