//! What surrounds the editor: the tree, the tabs, searching, word counts, and the journal and
//! history that keep text from being lost.

mod additions;
pub mod assets;
mod counts;
mod find;
mod history;
mod import;
mod journal;
mod media_dialog;
mod new_file;
mod recovery;
mod search;
pub mod tabs;
mod tree;

use std::path::PathBuf;

use egui::{Id, Key, Modifiers, Ui};

use self::additions::{Addition, Additions};
use self::counts::Counts;
use self::find::{Act, Find};
use self::history::HistoryDialog;
use self::journal::JournalWriter;
use self::media_dialog::MediaDialog;
use self::new_file::NewFileDialog;
pub use self::recovery::Recovery;
use self::tree::{Pick, Tree};
use super::{Project, SourceLocation};
use crate::app::command::{Commands, ProjectCommand, StudioCommand};
use crate::app::host::Host;
use crate::app::request::Request;
use crate::app::widgets;
use crate::app::work::Task;

pub const MENU: &[&[StudioCommand]] = {
    use ProjectCommand::*;
    use StudioCommand::Project;
    &[
        &[Project(NewFile), Project(ImportMarkdown), Project(History)],
        &[Project(Find), Project(FindNext), Project(FindPrevious)],
        &[Project(Replace), Project(FindInFiles)],
        &[Project(NextTab), Project(PreviousTab), Project(CloseTab)],
    ]
};

enum Dialog {
    NewFile(NewFileDialog),
    History(HistoryDialog),
    Media(MediaDialog),
}

pub struct Workspace {
    pub journal: JournalWriter,
    pub tree: Tree,
    pub counts: Counts,
    find: Find,
    additions: Additions,
    dialog: Option<Dialog>,
    importing: Option<Task<Option<PathBuf>>>,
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
        }
    }

    /// The project's files. Returns the source file that was clicked.
    pub fn files(&mut self, ui: &mut Ui, project: &Project, host: &Host) -> Option<SourceLocation> {
        match self.tree.ui(ui, project)? {
            Pick::Source(file) => return Some(SourceLocation { file, range: None }),
            Pick::Media(path) => {
                self.dialog = Some(Dialog::Media(MediaDialog::new(path, project, host)));
            }
            Pick::NewFile => self.dialog = Some(Dialog::NewFile(NewFileDialog::default())),
        }
        None
    }

    /// The bars above and below the editor. Call it before the editor takes the frame's input.
    pub fn bars(&mut self, ui: &mut Ui, editor: Option<Id>, project: &mut Project, host: &Host) {
        let is_typing = editor.is_some_and(|id| ui.memory(|memory| memory.has_focus(id)));
        self.additions.receive(is_typing, project, host);
        self.find.ui(ui, project, host);
        self.counts.ui(ui, project);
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
        host.notices.take_result(&mut self.importing)?.map(Request::Edit)
    }

    pub fn listen(ui: &Ui, commands: &mut Commands<StudioCommand>) {
        commands.listen(ui.ctx(), MENU);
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
        match command {
            ProjectCommand::NewFile => {
                self.dialog = Some(Dialog::NewFile(NewFileDialog::default()))
            }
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
        let is_over = match &mut self.dialog {
            None => return,
            Some(Dialog::History(dialog)) => dialog.ui(project, host),
            Some(Dialog::Media(dialog)) => dialog.ui(project, host),
            Some(Dialog::NewFile(dialog)) => dialog.ui(project, host, |path| {
                self.additions.add(Addition::Source(path), project.active());
            }),
        };
        if is_over {
            self.dialog = None;
            project.active_mut().editor.focus();
            host.ctx.request_repaint();
        }
    }
}
