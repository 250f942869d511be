//! The screen for writing: the story's text beside the story being read.

mod assist;
#[cfg(feature = "bench")]
mod bench;
mod builder;
mod details;
mod dialogs;
mod document;
mod drafts;
mod findings;
mod group_tab;
mod insert;
mod map_tab;
mod menu;
mod navigator;
mod panes;
mod playtest;
mod preview;
mod problems;
mod project;
mod proof;
mod publish;
mod rebuilding;
mod repair;
mod stand_ins;
mod trail;
mod variables;
mod watcher;
mod workspace;
mod world;

use std::ops::Range;

use egui::{Id, Ui};
use rea_engine::source::{Severity, StoryPath};

use self::assist::Assist;
use self::builder::{Builder, SourceSnapshot};
use self::dialogs::{Dialogs, Exit};
use self::findings::Findings;
use self::group_tab::GroupTab;
use self::map_tab::MapTab;
use self::menu::FILE_MENU;
use self::preview::Preview;
use self::problems::Problems;
pub use self::project::Project;
use self::variables::Variables;
use self::watcher::Watcher;
pub use self::workspace::Recovery;
use self::workspace::Workspace;
use self::world::WorldPanel;
use super::command::{Commands, PlaytestCommand, StudioCommand};
use super::host::Host;
use super::request::Request;
use super::work::Task;

/// Somewhere in the story's text that a pane asks to have shown.
pub struct SourceLocation {
    file: StoryPath,
    /// What to select. Without it, the file is shown as it was left.
    range: Option<Range<usize>>,
}

pub struct Studio {
    pub project: Project,
    workspace: Workspace,
    watcher: Watcher,
    builder: Builder,
    /// What the builder was last given.
    snapshot: Option<SourceSnapshot>,
    findings: Findings,
    assist: Assist,
    playtest: playtest::Playtest,
    preview: Preview,
    problems: Problems,
    variables: Variables,
    map: MapTab,
    group: GroupTab,
    world: WorldPanel,
    /// Whether the World tab is up, in place of Variables.
    shows_world: bool,
    shows_sheet: bool,
    /// `None` leaves it to the window's width.
    shows_navigator: Option<bool>,
    editor_id: Option<Id>,
    proof: Option<Task<Option<String>>>,
    dialogs: Dialogs,
}

impl Studio {
    pub fn new(mut project: Project, host: &Host) -> Self {
        project.active_mut().editor.focus();
        Self {
            workspace: Workspace::new(&project, host),
            project,
            watcher: Watcher::new(&host.ctx),
            builder: Builder::new(&host.ctx),
            snapshot: None,
            findings: Findings::default(),
            assist: Assist::default(),
            playtest: playtest::Playtest::default(),
            preview: Preview::new(host),
            problems: Problems::default(),
            variables: Variables::default(),
            map: MapTab::default(),
            group: GroupTab::default(),
            world: WorldPanel::default(),
            shows_world: false,
            shows_sheet: false,
            shows_navigator: None,
            editor_id: None,
            proof: None,
            dialogs: Dialogs::default(),
        }
    }

    pub fn title(&self) -> String {
        let state = if self.project.is_unsaved() { " (modified)" } else { "" };
        // The files of two drafts of a project have the same names, but their folders have not.
        let root = self.project.root().filter(|_| self.project.story.manifest.is_some());
        let folder = root.and_then(|root| Some(format!(" – {}", root.file_name()?.display())));
        format!("{}{state}{}", self.project.active().path, folder.unwrap_or_default())
    }

    /// Clears the journal, so that the unsaved text is not recovered at the next start.
    pub fn discard_unsaved(&mut self) {
        self.workspace.journal.discard(&self.project);
    }

    /// Call it when another screen takes its place.
    pub fn park(&mut self) {
        self.preview.silence();
        self.playtest.cancel();
    }

    pub fn unpark(&mut self) {
        self.preview.restore_sounds();
        self.project.active_mut().editor.focus();
    }

    /// Applies the results of finished background work, and changes on disk.
    pub fn catch_up(&mut self, host: &mut Host) {
        if let Some(change) = self.watcher.changes(&self.project, host) {
            self.workspace.tree.refresh();
            self.project.check_disk();
            self.project.reread(host);
            self.snapshot = None;
            if change.beyond_text {
                self.preview.forget_pictures();
            }
        }
        if self.project.catch_up(host) {
            self.follow_files();
        }
        self.map.view.report(host);
        if let Some(message) = host.notices.take_result(&mut self.proof).flatten() {
            host.notices.tell(Severity::Info, &message);
        }
        if self.project.catch_up_on_manifest() {
            self.snapshot = None;
        }
        self.take_reports(host);
    }

    fn follow_files(&mut self) {
        self.snapshot = None;
        self.workspace.tree.refresh();
        self.preview.forget_files();
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        use PlaytestCommand::{PlayFromHere, RecordRoute, Routes, Show};
        use StudioCommand::{Map, NewDice, Read, Rehearse, Restart, StepBack, World};
        let story_menu: &[&[StudioCommand]] = &[
            &[Read, Map],
            &[Rehearse, StudioCommand::Host],
            &[StepBack, Restart, NewDice, World],
            &[PlayFromHere, Show, Routes, RecordRoute].map(Into::into),
            &host.audio_commands(),
        ];
        let mut commands = Commands::default();
        commands.allow_if(StepBack, self.preview.can_step_back());

        self.workspace.allow(&mut commands, &self.project);

        self.menu_bar(ui, host, &mut commands, story_menu);
        // Before the panes, since a text field would take Ctrl+H and Ctrl+W as erasing.
        Workspace::listen(ui, &mut commands);
        repair::ui(ui, &mut self.project, host);
        let place = match self.group.is_shown {
            true => self.show_group(ui, host, &mut commands),
            false => self.panes(ui, host, &mut commands),
        };
        if let Some(place) = place {
            self.set_group_shown(false, host);
            self.project.show(place, host);
        }
        self.show_map_dialog(host);
        self.project.ask_about_conflicts(host);
        self.project.show_first_save(host);
        let from_dialog = self.show_dialog(host);
        commands.listen(ui.ctx(), FILE_MENU);
        commands.listen(ui.ctx(), story_menu);
        self.assist.ui(&mut self.project, &self.findings, &mut commands, host);
        let request = commands.given().into_iter().filter_map(|it| self.handle(it, host)).last();
        self.project.follow_linked_edits();
        let request = self.workspace.end_frame(&mut self.project, host).or(request);
        self.rebuild(host);
        self.keep_playtesting(host);
        request.or(from_dialog)
    }

    fn show_dialog(&mut self, host: &mut Host) -> Option<Request> {
        match self.dialogs.ui(&self.project, host)? {
            Exit::Close => self.project.active_mut().editor.focus(),
            Exit::Moved(finished) => {
                self.project.follow(*finished, host);
                self.follow_files();
            }
            Exit::Show(place) => self.project.show(place, host),
            Exit::Read(story) => return Some(Request::Read(story)),
        }
        self.project.reread(host);
        None
    }
}
