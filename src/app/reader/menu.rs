//! The reader's bar and its commands.

use egui::{Align, Layout, RichText, TextWrapMode, Ui};
use rea_engine::runtime::Reading;

use super::about::About;
use super::saves::SavesDialog;
use super::{Phase, Reader};
use crate::app::calls::Calls;
use crate::app::command::{AccessCommand, Commands, GlobalCommand, ReaderCommand, StageCommand};
use crate::app::host::Host;
use crate::app::presentation::Presentation;
use crate::app::request::Request;
use crate::app::stage::Stage;
use crate::app::theme::desk;
use crate::app::{settings, widgets};

impl Reader {
    pub(super) fn story_menu(&self, host: &Host) -> [Vec<ReaderCommand>; 9] {
        use ReaderCommand::{AboutStory, Checkpoints, Present, RecordRoute, Restart, Saves};
        use StageCommand::{Contents, CopyAll, Find, Inventory, MoreTime, UndoChoice};
        let [sound, narration] = host.audio_commands();
        [
            vec![UndoChoice.into(), Checkpoints, Restart],
            vec![Contents.into(), self.bookmark_command()],
            vec![Inventory.into(), MoreTime.into()],
            vec![Find.into(), CopyAll.into(), Present, ReaderCommand::Host],
            Vec::from_iter(self.world_command().map(Into::into)),
            Vec::from_iter(Calls::command(self.reading()).map(Into::into)),
            vec![Saves, sound, narration],
            vec![RecordRoute, AboutStory],
            vec![GlobalCommand::Library.into(), self.studio_command, GlobalCommand::Quit.into()],
        ]
    }

    /// This frame's commands, with the impossible ones disabled.
    pub(super) fn commands(&self) -> Commands<ReaderCommand> {
        let mut commands = Commands::default();
        Stage::allow(self.stage(), &mut commands);
        let is_open = !matches!(self.phase, Phase::Opening | Phase::Failed(_));
        let has_source = self.story.root.is_some() || self.sample.is_some();
        commands.allow_if(ReaderCommand::Restart, is_open);
        commands.allow_if(ReaderCommand::Saves, is_open);
        commands.allow_if(ReaderCommand::Bookmark, self.stage().is_some());
        commands.allow_if(ReaderCommand::Present, self.stage().is_some());
        commands.allow_if(ReaderCommand::RecordRoute, self.stage().is_some());
        commands.allow_if(ReaderCommand::OpenInStudio, has_source);
        commands.allow_if(ReaderCommand::Checkpoints, self.has_checkpoints());
        commands
    }

    pub(super) fn bar(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands<ReaderCommand>,
        menu: &[&[ReaderCommand]],
    ) {
        commands.menu(ui, "Story", menu);
        host.last_menus(ui, commands, |ui, host| {
            if let Some(language) = self.languages.menu(ui) {
                self.open(Some(language), host);
            }
        });
        commands.button(ui, GlobalCommand::Library);
        if self.studio_command == ReaderCommand::BackToStudio {
            commands.button(ui, self.studio_command);
        }
        commands.button(ui, StageCommand::Contents);
        let has_room = ui.ctx().content_rect().width() >= desk::BAR_WITH_SLIDER;
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if has_room && (self.has_sound || host.settings.is_narrating()) {
                ui.add_space(desk::GAP);
                ui.spacing_mut().slider_width = desk::BAR_SLIDER;
                settings::dialog::volume_slider(ui, &mut host.settings);
                ui.add_space(desk::GAP / 2.0);
            }
            commands.sound_button(ui, host.settings.muted);
            commands.button(ui, ReaderCommand::Saves);
            commands.button(ui, StageCommand::UndoChoice);
            commands.button(ui, self.bookmark_command());
            if let Some(command) = self.world_command() {
                commands.button(ui, command);
            }
            if self.has_checkpoints() {
                commands.button(ui, ReaderCommand::Checkpoints);
            }
            ui.add_space(desk::GAP);
            let chapter = self.reading().map(Reading::chapter).unwrap_or_default();
            widgets::story_label(
                ui,
                RichText::new(chapter.as_str()).weak(),
                TextWrapMode::Truncate,
            );
        });
    }

    fn bookmark_command(&self) -> ReaderCommand {
        match self.stage().is_some_and(|stage| !stage.session.bookmarks_in_view().is_empty()) {
            true => ReaderCommand::RemoveBookmark,
            false => ReaderCommand::Bookmark,
        }
    }

    fn world_command(&self) -> Option<AccessCommand> {
        self.stage().and(self.world.command())
    }

    fn has_checkpoints(&self) -> bool {
        self.reading().is_some_and(|reading| !reading.checkpoints().is_empty())
    }

    pub(super) fn handle(&mut self, command: ReaderCommand, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            ReaderCommand::AboutStory => self.about = Some(About::new(&self.story, host)),
            ReaderCommand::Bookmark | ReaderCommand::RemoveBookmark => {
                self.stage_mut()?.session.toggle_bookmark()
            }
            ReaderCommand::Checkpoints => self.shows_checkpoints = true,
            ReaderCommand::Present if self.presentation.is_none() => {
                self.presentation = Some(Presentation::begin(&host.ctx));
            }
            ReaderCommand::Present | ReaderCommand::StopPresenting => self.presentation = None,
            ReaderCommand::Restart => self.restart(host),
            ReaderCommand::RecordRoute => {
                let reading = self.reading()?.clone();
                self.recorder.record(reading, self.book.clone()?, host);
            }
            ReaderCommand::Saves => {
                self.keep_last_place(host);
                self.saves = Some(SavesDialog::new(self.slots.clone(), host));
                let stage = self.stage_mut()?;
                let time = stage.session.take_untold_time()?;
                stage.act(time);
            }
            ReaderCommand::Access(AccessCommand::World) => self.world.open(),
            ReaderCommand::Access(AccessCommand::Calls) => self.calls.open(),
            ReaderCommand::BackToStudio => return Some(Request::BackToStudio),
            ReaderCommand::Host => return Some(Request::Host(self.story.clone().into())),
            ReaderCommand::OpenInStudio if let Some(name) = self.sample => {
                return Some(Request::EditSample(name.into()));
            }
            ReaderCommand::OpenInStudio => {
                let root = self.story.root.as_ref()?;
                return Some(Request::Edit(root.join(self.story.entry.as_str())));
            }
            ReaderCommand::Stage(command) => self.stage_mut()?.handle(command, &host.ctx),
            ReaderCommand::Global(command) => return host.handle(command),
        }
        None
    }
}
