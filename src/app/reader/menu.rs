//! The reader's bar and its commands.

use egui::{Align, Layout, RichText, TextWrapMode, Ui};
use rea_engine::runtime::Reading;

use super::about::About;
use super::calls::Calls;
use super::saves::SavesDialog;
use super::{Phase, Reader};
use crate::app::command::{Command, Commands};
use crate::app::host::Host;
use crate::app::presentation::Presentation;
use crate::app::shell::{Request, obey_anywhere};
use crate::app::stage::Stage;
use crate::app::theme::desk;
use crate::app::{help, settings, widgets};

impl Reader {
    pub(super) fn story_menu(&self, host: &Host) -> [Vec<Command>; 8] {
        let narration = Command::narration(host.settings.is_narrating());
        [
            vec![Command::UndoChoice, Command::Checkpoints, Command::Restart],
            vec![Command::Inventory, Command::MoreTime],
            vec![Command::Find, Command::CopyAll, Command::Present, Command::Host],
            self.world_commands().to_vec(),
            Calls::commands(self.reading()).to_vec(),
            vec![Command::Saves, Command::sound(host.settings.muted), narration],
            vec![Command::RecordRoute, Command::AboutStory],
            vec![Command::Library, self.way_out, Command::Quit],
        ]
    }

    /// With those barred that cannot be given now.
    pub(super) fn commands(&self) -> Commands {
        let mut commands = Commands::default();
        Stage::allow(self.stage(), &mut commands);
        let is_open = !matches!(self.phase, Phase::Opening | Phase::Failed(_));
        let has_source = self.story.root.is_some() || self.sample.is_some();
        commands.allow_if(Command::Restart, is_open);
        commands.allow_if(Command::Saves, is_open);
        commands.allow_if(Command::Present, self.stage().is_some());
        commands.allow_if(Command::RecordRoute, self.stage().is_some());
        commands.allow_if(Command::OpenInStudio, has_source);
        commands.allow_if(Command::Checkpoints, self.has_checkpoints());
        commands
    }

    pub(super) fn bar(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands,
        menu: &[&[Command]],
    ) {
        commands.menu(ui, "Story", menu);
        settings::menu(ui, host);
        if let Some(language) = self.languages.menu(ui) {
            self.open(Some(language), host);
        }
        commands.menu(ui, "Help", help::MENU);
        commands.button(ui, Command::Library);
        if self.way_out == Command::BackToStudio {
            commands.button(ui, self.way_out);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let usual = [Command::sound(host.settings.muted), Command::Saves, Command::UndoChoice];
            for &command in usual.iter().chain(self.world_commands()) {
                commands.button(ui, command);
            }
            if self.has_checkpoints() {
                commands.button(ui, Command::Checkpoints);
            }
            ui.add_space(desk::GAP);
            let chapter = self.reading().map_or("", Reading::chapter);
            widgets::story_label(ui, RichText::new(chapter).weak(), TextWrapMode::Truncate);
        });
    }

    fn world_commands(&self) -> &[Command] {
        if self.stage().is_some() { self.world.commands() } else { &[] }
    }

    fn has_checkpoints(&self) -> bool {
        self.reading().is_some_and(|reading| !reading.checkpoints().is_empty())
    }

    pub(super) fn obey(&mut self, command: Command, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            Command::AboutStory => self.about = Some(About::new(&self.story, host)),
            Command::Checkpoints => self.shows_checkpoints = true,
            Command::Present if self.presentation.is_none() => {
                self.presentation = Some(Presentation::begin(&host.ctx));
            }
            Command::Present | Command::StopPresenting => self.presentation = None,
            Command::Restart => self.restart(host),
            Command::RecordRoute => {
                let reading = self.reading()?.clone();
                self.recorder.record(reading, self.book.clone()?, host);
            }
            Command::Saves => {
                self.saves = Some(SavesDialog::new(self.slots.clone(), host));
                let stage = self.stage_mut()?;
                let time = stage.session.take_untold_time()?;
                stage.act(time);
            }
            Command::World => self.world.open(),
            Command::Calls => self.calls.open(),
            Command::BackToStudio => return Some(Request::BackToStudio),
            Command::Host => return Some(Request::Host(self.story.clone().into())),
            Command::OpenInStudio if let Some(name) = self.sample => {
                return Some(Request::EditSample(name.into()));
            }
            Command::OpenInStudio => {
                let root = self.story.root.as_ref()?;
                return Some(Request::Edit(root.join(self.story.entry.as_str())));
            }
            _ => {
                self.stage_mut().into_iter().for_each(|stage| stage.obey(command, &host.ctx));
                return obey_anywhere(command, host);
            }
        }
        None
    }
}
