//! What surrounds the editor: the tree, the tabs, searching, word counts, and the journal and
//! history that keep text from being lost.

mod additions;
pub mod assets;
mod counts;
mod file_name;
mod find;
mod history;
mod import;
mod journal;
mod media_dialog;
mod recovery;
mod search;
pub mod tabs;
mod tree;

use std::path::PathBuf;

use egui::{Key, Modifiers, Ui};
use rea_engine::lang::is_editable;
use rea_engine::source::StoryPath;
use rea_store::Change;

use self::additions::Additions;
use self::counts::Counts;
use self::file_name::{NameDialog, Purpose};
use self::find::{Act, Find};
use self::history::HistoryDialog;
use self::journal::JournalWriter;
use self::media_dialog::MediaDialog;
pub use self::recovery::Recovery;
use self::tree::{FileAction, Pick, Tree};
use super::{Project, SourceLocation};
use crate::app::command::{Commands, ProjectCommand, StudioCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::work::Task;
use crate::app::{dialog, widgets};

pub const MENU: &[&[StudioCommand]] = {
    use ProjectCommand::*;
    use StudioCommand::Project;
    &[
        &[Project(NewFile), Project(ImportMarkdown), Project(History)],
        &[Project(AddToStory), Project(MoveEarlier), Project(MoveLater)],
        &[Project(RenameFile), Project(DeleteFile)],
        &[Project(NextTab), Project(PreviousTab), Project(CloseTab)],
    ]
};

/// It ends the Edit menu.
pub const FIND_MENU: &[&[StudioCommand]] = {
    use ProjectCommand::*;
    use StudioCommand::Project;
    &[
        &[Project(Find), Project(FindNext), Project(FindPrevious)],
        &[Project(Replace), Project(FindInFiles)],
    ]
};

enum Dialog {
    Name(NameDialog),
    Delete(StoryPath),
    History(HistoryDialog),
    Media(MediaDialog),
}

pub struct Workspace {
    pub journal: JournalWriter,
    pub tree: Tree,
    pub counts: Counts,
    find: Find,
    pub additions: Additions,
    dialog: Option<Dialog>,
    importing: Option<Task<Option<PathBuf>>>,
    /// A file outside the story that the writer wants to open as a story of its own.
    other_story: Option<PathBuf>,
}

impl Workspace {
    pub fn new(project: &Project, host: &Host) -> Self {
        Self {
            journal: JournalWriter::new(project, host),
            tree: Tree::default(),
            counts: Counts::default(),
            find: Find::default(),
            additions: Additions::default(),
            dialog: None,
            importing: None,
            other_story: None,
        }
    }

    /// The project's files. Returns the source file that was clicked.
    pub fn files(
        &mut self,
        ui: &mut Ui,
        project: &mut Project,
        host: &Host,
    ) -> Option<SourceLocation> {
        let pick = self.tree.ui(ui, project)?;
        self.act(pick, project, host)
    }

    fn act(&mut self, pick: Pick, project: &mut Project, host: &Host) -> Option<SourceLocation> {
        let naming = |purpose| Some(Dialog::Name(NameDialog::new(purpose)));
        let Pick::File(action, file) = pick else {
            self.dialog = naming(Purpose::New { joins: true });
            return None;
        };
        match action {
            FileAction::Open if is_editable(&file) || project.document(&file).is_some() => {
                return Some(SourceLocation { file, range: None });
            }
            FileAction::Open => {
                self.dialog = Some(Dialog::Media(MediaDialog::new(file, project, host)))
            }
            FileAction::Add => project.change(Change::Join(file), host),
            FileAction::Rename => self.dialog = naming(Purpose::RenameFile(file)),
            FileAction::RenameFolder => self.dialog = naming(Purpose::RenameFolder(file)),
            FileAction::MoveEarlier => {
                project.change(Change::Reorder { file, is_earlier: true }, host)
            }
            FileAction::MoveLater => {
                project.change(Change::Reorder { file, is_earlier: false }, host)
            }
            FileAction::Delete => self.dialog = Some(Dialog::Delete(file)),
        }
        None
    }

    /// Greys out the commands that do not apply to the file being edited.
    pub fn allow(&self, commands: &mut Commands<StudioCommand>, project: &Project) {
        let is_outside = self.tree.is_outside(&project.active().path);
        commands.allow_if(ProjectCommand::AddToStory, is_outside);
        for command in [ProjectCommand::MoveEarlier, ProjectCommand::MoveLater] {
            commands.allow_if(command, !is_outside && self.tree.sources().len() > 1);
        }
        for command in [ProjectCommand::RenameFile, ProjectCommand::DeleteFile] {
            commands.allow_if(command, project.root().is_some());
        }
    }

    fn outside_bar(&mut self, ui: &mut Ui, project: &mut Project, host: &Host) {
        let file = project.active().path.clone();
        let bar = |ui: &mut Ui| {
            widgets::warning_label(ui, "This file is not part of the story.");
            if ui.button("Add it to the story").clicked() {
                project.change(Change::Join(file.clone()), host);
            }
            if ui.button("Open it by itself").clicked() {
                self.other_story = project.root().map(|root| root.join(file.as_str()));
            }
        };
        widgets::banner_panel(ui, "outside").show(ui, |ui| ui.horizontal_wrapped(bar));
    }

    /// The bars above and below the editor. Call it before the editor takes the frame's input.
    pub fn bars(&mut self, ui: &mut Ui, project: &mut Project, host: &Host) {
        self.find.ui(ui, project, host);
        self.counts.ui(ui, project);
        if self.tree.is_outside(&project.active().path) {
            self.outside_bar(ui, project, host);
        }
    }

    /// Shows its dialog, takes in finished work, and follows the edits of this frame.
    pub fn end_frame(&mut self, project: &mut Project, host: &mut Host) -> Option<Request> {
        self.show_dialog(project, host);
        if self.additions.catch_up(project, host) {
            self.tree.refresh();
        }
        self.tree.catch_up(project, host);
        self.find.catch_up(project, self.tree.sources(), host);
        self.counts.catch_up(project, host);
        self.journal.follow(project, host);
        let imported = host.notices.take_result(&mut self.importing).flatten();
        imported.or(self.other_story.take()).map(Request::Edit)
    }

    pub fn listen(ui: &Ui, commands: &mut Commands<StudioCommand>) {
        commands.listen(ui.ctx(), MENU);
        commands.listen(ui.ctx(), FIND_MENU);
        if widgets::is_modal_open(ui.ctx()) {
            return;
        }
        let back = (Modifiers::CTRL | Modifiers::SHIFT, ProjectCommand::PreviousTab);
        for (keys, command) in [back, (Modifiers::CTRL, ProjectCommand::NextTab)] {
            if ui.input_mut(|input| input.consume_key(keys, Key::Tab)) {
                commands.give(command);
            }
        }
    }

    pub fn handle(&mut self, command: ProjectCommand, project: &mut Project, host: &Host) {
        let mut act = |action| {
            self.act(Pick::File(action, project.active().path.clone()), project, host);
        };
        match command {
            ProjectCommand::AddToStory => act(FileAction::Add),
            ProjectCommand::RenameFile => act(FileAction::Rename),
            ProjectCommand::MoveEarlier => act(FileAction::MoveEarlier),
            ProjectCommand::MoveLater => act(FileAction::MoveLater),
            ProjectCommand::DeleteFile => act(FileAction::Delete),
            ProjectCommand::NewFile => _ = self.act(Pick::NewFile, project, host),
            ProjectCommand::History => {
                self.dialog = Some(Dialog::History(HistoryDialog::new(project, host)));
            }
            ProjectCommand::ImportMarkdown => {
                self.importing.get_or_insert_with(|| import::start(project, host));
            }
            ProjectCommand::Find | ProjectCommand::Replace | ProjectCommand::FindInFiles => {
                self.find.open(command, project);
            }
            ProjectCommand::FindNext => self.find.ask(Act::Next, project),
            ProjectCommand::FindPrevious => self.find.ask(Act::Previous, project),
            ProjectCommand::NextTab => tabs::turn(project, 1, host),
            ProjectCommand::PreviousTab => tabs::turn(project, -1, host),
            ProjectCommand::CloseTab => project.close(&project.active().path.clone()),
        }
    }

    fn show_dialog(&mut self, project: &mut Project, host: &mut Host) {
        let mut next = None;
        let is_over = match &mut self.dialog {
            None => return,
            Some(Dialog::History(dialog)) => dialog.ui(project, host),
            Some(Dialog::Media(dialog)) => dialog.ui(project, host).map(|it| next = it).is_some(),
            Some(Dialog::Name(dialog)) => dialog.ui(project, &self.tree, host),
            Some(Dialog::Delete(path)) => ask_to_delete(path, project, host),
        };
        if is_over {
            self.dialog = None;
            project.active_mut().editor.focus();
            host.ctx.request_repaint();
        }
        if let Some(pick) = next {
            self.act(pick, project, host);
        }
    }
}

/// Returns whether the question has been answered.
fn ask_to_delete(path: &StoryPath, project: &mut Project, host: &Host) -> bool {
    let detail = format!(
        "“{path}” goes to the system’s trash, with all that is in it. Lines of the story that do \
         nothing but name it are removed."
    );
    let answers = [("Move to the trash", true), ("Cancel", false)];
    let answer = dialog::ask(&host.ctx, "Delete this?", &detail, &answers, Some(false));
    if answer == Some(true) {
        project.change(Change::Delete(path.clone()), host);
    }
    answer.is_some()
}
