//! Everything the user can ask for by menu, button or shortcut.

use egui::{Button, Context, Key, KeyboardShortcut, Modifiers, Ui};

use super::widgets;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Open,
    OpenFolder,
    Library,
    NewStory,
    AddStory,
    FindStory,
    Manual,
    Save,
    SaveAs,
    NewFile,
    ImportMarkdown,
    History,
    FindNext,
    FindPrevious,
    Replace,
    FindInFiles,
    NextTab,
    PreviousTab,
    CloseTab,
    Details,
    Publish,
    Aid(super::studio::Aid),
    Quit,
    Read,
    StepBack,
    Restart,
    NewDice,
    PlayFromHere,
    Playtest,
    Routes,
    RecordRoute,
    Mute,
    Unmute,
    NarrationOn,
    NarrationOff,
    World,
    Calls,
    Map,
    UndoChoice,
    Saves,
    BackToStudio,
    OpenInStudio,
    AboutStory,
    Checkpoints,
    Inventory,
    Settings,
    FullScreen,
    LargerText,
    SmallerText,
    UsualText,
    Find,
    CopyAll,
    Present,
    StopPresenting,
    ShowBarred,
    ShowVariables,
    ShowMap,
    MoreTime,
    Host,
    Join,
    Rehearse,
}

impl Command {
    /// Whichever of the two sound commands would change something.
    pub fn sound(muted: bool) -> Self {
        if muted { Self::Unmute } else { Self::Mute }
    }

    /// Whichever of the two narration commands would change something.
    pub fn narration(narrating: bool) -> Self {
        if narrating { Self::NarrationOff } else { Self::NarrationOn }
    }

    pub fn label(self) -> &'static str {
        self.describe().0
    }

    pub fn shortcut(self) -> KeyboardShortcut {
        self.describe().1
    }

    /// The label and the shortcut.
    fn describe(self) -> (&'static str, KeyboardShortcut) {
        let command = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        let shifted = |key| KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
        let alone = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        match self {
            Self::New => ("New", command(Key::N)),
            Self::Open => ("Open…", command(Key::O)),
            Self::OpenFolder => ("Open a folder…", shifted(Key::K)),
            Self::Library => ("Library", command(Key::L)),
            Self::NewStory => ("New story", command(Key::N)),
            Self::AddStory => ("Add a story…", shifted(Key::O)),
            Self::FindStory => ("Search", command(Key::F)),
            Self::Manual => ("Manual", KeyboardShortcut::new(Modifiers::NONE, Key::F1)),
            Self::Save => ("Save", command(Key::S)),
            Self::SaveAs => ("Save as…", shifted(Key::S)),
            Self::NewFile => ("New file…", command(Key::T)),
            Self::ImportMarkdown => ("Import Markdown…", shifted(Key::J)),
            Self::History => ("Earlier saves…", shifted(Key::H)),
            Self::FindNext => ("Find next", alone(Key::F3)),
            Self::FindPrevious => {
                ("Find previous", KeyboardShortcut::new(Modifiers::SHIFT, Key::F3))
            }
            Self::Replace => ("Replace", command(Key::H)),
            Self::FindInFiles => ("Find in all files", shifted(Key::F)),
            Self::NextTab => ("Next tab", command(Key::PageDown)),
            Self::PreviousTab => ("Previous tab", command(Key::PageUp)),
            Self::CloseTab => ("Close the tab", command(Key::W)),
            Self::Details => ("Story details…", shifted(Key::I)),
            Self::Publish => ("Publish…", shifted(Key::E)),
            Self::Aid(aid) => aid.describe(),
            Self::Quit => ("Quit", command(Key::Q)),
            Self::Read => ("Read", command(Key::E)),
            Self::StepBack => ("Step back", shifted(Key::B)),
            Self::Restart => ("Restart", command(Key::R)),
            Self::NewDice => ("New dice", shifted(Key::D)),
            Self::PlayFromHere => ("Play from here", command(Key::Enter)),
            Self::Playtest => {
                ("Show the playtest", KeyboardShortcut::new(Modifiers::NONE, Key::F6))
            }
            Self::Routes => ("Replay the routes", KeyboardShortcut::new(Modifiers::NONE, Key::F7)),
            Self::RecordRoute => ("Record this reading…", command(Key::F7)),
            Self::Mute => ("Mute", shifted(Key::M)),
            Self::Unmute => ("Unmute", shifted(Key::M)),
            Self::NarrationOn => ("Turn narration on", shifted(Key::N)),
            Self::NarrationOff => ("Turn narration off", shifted(Key::N)),
            Self::World => ("World", shifted(Key::L)),
            Self::Calls => ("Internet access…", shifted(Key::Y)),
            Self::Map => ("Map", command(Key::M)),
            Self::UndoChoice => ("Undo", command(Key::Z)),
            Self::Saves => ("Saves", command(Key::S)),
            Self::BackToStudio => ("Back to the studio", command(Key::E)),
            Self::OpenInStudio => ("Open in the studio", command(Key::E)),
            Self::AboutStory => ("About this story", shifted(Key::I)),
            Self::Checkpoints => ("Checkpoints", command(Key::B)),
            Self::Inventory => ("Inventory", command(Key::I)),
            Self::Settings => ("Settings…", command(Key::Comma)),
            Self::FullScreen => ("Full screen", alone(Key::F11)),
            Self::LargerText => ("Larger text", command(Key::Plus)),
            Self::SmallerText => ("Smaller text", command(Key::Minus)),
            Self::UsualText => ("Usual text size", command(Key::Num0)),
            Self::Find => ("Find…", command(Key::F)),
            Self::CopyAll => ("Copy all", shifted(Key::A)),
            Self::Present => ("Present to a class", alone(Key::F5)),
            Self::StopPresenting => ("Stop presenting", alone(Key::F5)),
            Self::ShowBarred => ("Options not on offer", alone(Key::F6)),
            Self::ShowVariables => ("Variables", alone(Key::F7)),
            Self::ShowMap => ("Map", alone(Key::F8)),
            Self::MoreTime => ("More time", command(Key::T)),
            Self::Host => ("Host this story…", shifted(Key::G)),
            Self::Join => ("Join a group…", command(Key::J)),
            Self::Rehearse => ("Preview as a group", shifted(Key::R)),
        }
    }
}

/// Gathers the commands given in one frame. They are obeyed after it, so that text typed
/// before a shortcut has reached the editor.
#[derive(Default)]
pub struct Commands {
    /// Those that cannot be given at present.
    barred: Vec<Command>,
    given: Vec<Command>,
    /// Those of every menu, perhaps twice.
    listed: Vec<Command>,
}

impl Commands {
    pub fn allow_if(&mut self, command: Command, is_possible: bool) {
        if !is_possible {
            self.barred.push(command);
        }
    }

    pub fn give(&mut self, command: Command) {
        if !self.barred.contains(&command) {
            self.given.push(command);
        }
    }

    /// A menu, with a line between its groups.
    pub fn menu(&mut self, ui: &mut Ui, title: &str, groups: &[&[Command]]) {
        self.listed.extend(groups.iter().copied().flatten());
        ui.menu_button(title, |ui| {
            for (index, group) in groups.iter().filter(|group| !group.is_empty()).enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for &command in *group {
                    let (label, shortcut) = command.describe();
                    let item = Button::new(label).shortcut_text(ui.format_shortcut(&shortcut));
                    if ui.add_enabled(!self.barred.contains(&command), item).clicked() {
                        self.give(command);
                    }
                }
            }
        });
    }

    /// A quiet button for a bar.
    pub fn button(&mut self, ui: &mut Ui, command: Command) {
        let (label, shortcut) = command.describe();
        let button = |ui: &mut Ui| match command {
            // Silence should not be a mystery.
            Command::Unmute => ui.add(Button::new(label).selected(true)),
            Command::Read => widgets::primary(ui, label),
            _ => ui.add(Button::new(label).frame_when_inactive(false)),
        };
        let response = ui.add_enabled(!self.barred.contains(&command), button);
        if response.on_hover_text(ui.format_shortcut(&shortcut)).clicked() {
            self.give(command);
        }
    }

    /// Takes the shortcuts of a menu, unless a dialog is up.
    pub fn listen(&mut self, ctx: &Context, groups: &[&[Command]]) {
        self.listed.extend(groups.iter().copied().flatten());
        if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        }
        let pressed = |event: &egui::Event| {
            let egui::Event::Key { key, pressed: true, modifiers, .. } = event else { return None };
            groups.iter().copied().flatten().copied().find(|command| {
                let shortcut = command.describe().1;
                shortcut.logical_key == *key && modifiers.matches_exact(shortcut.modifiers)
            })
        };
        ctx.input_mut(|input| {
            input.events.retain(|event| pressed(event).map(|it| self.give(it)).is_none());
        });
    }

    /// The commands of the menus so far that can be given, each once.
    pub fn on_offer(&self) -> Vec<Command> {
        let is_new = |(index, it): &(usize, &Command)| !self.listed[..*index].contains(it);
        let listed = self.listed.iter().enumerate().filter(is_new).map(|(_, it)| *it);
        listed.filter(|it| !self.barred.contains(it)).collect()
    }

    pub fn given(self) -> Vec<Command> {
        self.given
    }
}
