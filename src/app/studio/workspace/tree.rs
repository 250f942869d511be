//! The story's text in its order, then its other files, then what else lies in its folder.

use std::collections::BTreeSet;
use std::sync::{Arc, Weak};

use egui::{TextStyle, Ui, vec2};
use rea_engine::lang::is_editable;
use rea_engine::program::Program;
use rea_engine::source::StoryPath;
use rea_import::Medium;
use rea_store::Contents;

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::Task;

const OUTSIDE: &str = "Not in the story";

#[derive(Clone, Copy)]
pub enum FileAction {
    Open,
    Add,
    Rename,
    RenameFolder,
    MoveEarlier,
    MoveLater,
    Delete,
}

pub enum Pick {
    File(FileAction, StoryPath),
    NewFile,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Text,
    Other,
    Outside,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Row {
    File(Section, StoryPath),
    Folder(Section, StoryPath),
    OutsideHeading,
}

#[derive(Default)]
pub struct Tree {
    listing: Option<Task<Contents>>,
    is_stale: bool,
    /// Held weakly, since a long story's program is large.
    program: Weak<Program>,
    contents: Contents,
    /// An open file is listed even if it is not on disk.
    open: Vec<StoryPath>,
    folded: BTreeSet<Row>,
    searched: Vec<StoryPath>,
    rows: Vec<Row>,
}

impl Tree {
    pub fn refresh(&mut self) {
        self.is_stale = true;
    }

    /// The newest build, from which the next listing is made.
    pub fn take(&mut self, program: &Arc<Program>) {
        self.program = Arc::downgrade(program);
    }

    /// The story's own files that can be edited.
    pub fn sources(&self) -> &[StoryPath] {
        &self.searched
    }

    pub fn has(&self, file: &StoryPath) -> bool {
        self.contents.files.contains_key(file) || self.is_outside(file)
    }

    pub fn is_outside(&self, file: &StoryPath) -> bool {
        self.contents.others.contains(file)
    }

    pub fn catch_up(&mut self, project: &Project, host: &mut Host) {
        let listed = host.notices.take_result(&mut self.listing).filter(|it| *it != self.contents);
        let open = || project.documents().iter().map(|document| &document.path);
        if listed.is_some() || !open().eq(&self.open) {
            self.contents = listed.unwrap_or_else(|| std::mem::take(&mut self.contents));
            self.open = open().cloned().collect();
            self.arrange();
            host.ctx.request_repaint();
        }
        if self.listing.is_none()
            && self.is_stale
            && let Some(program) = self.program.upgrade()
        {
            self.is_stale = false;
            let story = project.draft();
            self.listing = Some(Task::spawn(&host.ctx, move || {
                let mut contents = Contents::of(&story, &program);
                contents.others.retain(is_shown);
                Ok(contents)
            }));
        }
    }

    fn arrange(&mut self) {
        let Contents { sources, files, others, .. } = &self.contents;
        let unlisted =
            self.open.iter().filter(|it| !files.contains_key(it) && !others.contains(it));
        let text: Vec<_> = sources.iter().chain(unlisted).collect();
        let rest: Vec<_> =
            files.keys().filter(|it| is_shown(it) && !sources.contains(it)).collect();
        let first = self.open.first().filter(|_| sources.is_empty());
        let editable = first.into_iter().chain(sources).chain(rest.iter().copied());
        self.searched = editable.filter(|it| is_editable(it)).cloned().collect();

        let mut rows: Vec<_> =
            text.into_iter().map(|it| Row::File(Section::Text, it.clone())).collect();
        self.add_in_folders(&mut rows, Section::Other, rest);
        if !others.is_empty() {
            rows.push(Row::OutsideHeading);
        }
        if !self.folded.contains(&Row::OutsideHeading) {
            self.add_in_folders(&mut rows, Section::Outside, others.iter().collect());
        }
        self.rows = rows;
    }

    /// A folder's own files come before its folders, and text before media.
    fn add_in_folders(&self, rows: &mut Vec<Row>, section: Section, mut files: Vec<&StoryPath>) {
        files
            .sort_by_cached_key(|path| (Vec::from_iter(path.folders()), !is_editable(path), *path));
        let mut listed = BTreeSet::new();
        'files: for file in files {
            for folder in file.folders().map(|folder| Row::Folder(section, folder)) {
                if listed.insert(folder.clone()) {
                    rows.push(folder.clone());
                }
                if self.folded.contains(&folder) {
                    continue 'files;
                }
            }
            rows.push(Row::File(section, file.clone()));
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, project: &Project) -> Option<Pick> {
        let (mut pick, mut acted) = (None, None);
        widgets::header(ui, "Files", |ui| {
            let new = ui.add(widgets::flat_button("New file"));
            pick = new.clicked().then_some(Pick::NewFile);
        });
        let count = self.rows.len();
        let height = (count as f32 * desk::ROW).min(ui.available_height() * desk::FILES_SHARE);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            widgets::list(ui, "files", desk::ROW, count, |ui, index| {
                if let Some(action) = self.row(ui, &self.rows[index], project) {
                    acted = Some((action, self.rows[index].clone()));
                }
            });
        });
        match acted {
            None => return pick,
            Some((FileAction::Open, row @ Row::Folder(..)) | (_, row @ Row::OutsideHeading)) => {
                if !self.folded.remove(&row) {
                    self.folded.insert(row);
                }
            }
            Some((action, Row::File(_, path) | Row::Folder(_, path))) => {
                return Some(Pick::File(action, path));
            }
        }
        self.arrange();
        None
    }

    fn row(&self, ui: &mut Ui, row: &Row, project: &Project) -> Option<FileAction> {
        let folded = if self.folded.contains(row) { " …" } else { "" };
        let (whole, name, sign, depth) = match row {
            Row::OutsideHeading => (OUTSIDE, OUTSIDE, folded.into(), 0),
            Row::Folder(_, path) => {
                (path.as_str(), path.file_name(), format!("/{folded}"), path.folders().count())
            }
            Row::File(section, path) => {
                let sign = project.document(path).map_or("", |it| it.unsaved_sign()).into();
                // The story's text is in the order of reading, so it has no rows for folders.
                let is_apart = path.folders().ne(project.story.entry.folders());
                match section {
                    Section::Text if is_apart => (path.as_str(), path.as_str(), sign, 0),
                    Section::Text => (path.as_str(), path.file_name(), sign, 0),
                    _ => (path.as_str(), path.file_name(), sign, path.folders().count()),
                }
            }
        };
        let (label, palette) = (format!("{whole}{sign}"), theme::palette(ui.ctx()));
        let is_active = matches!(row, Row::File(_, path) if *path == project.active().path);
        let (response, mut room) = widgets::row(ui, desk::ROW, is_active, &label);
        room.min.x += depth.min(desk::DEEPEST_INDENT.into()) as f32 * desk::OUTLINE_INDENT;
        let is_own = matches!(row, Row::File(Section::Text | Section::Other, _));
        let color = if is_own { palette.ink } else { palette.faint_ink };
        let style = if *row == Row::OutsideHeading { TextStyle::Small } else { TextStyle::Body };
        let is_cut = widgets::line(ui, room, &format!("{name}{sign}"), style, color);
        let response =
            if is_cut || name != whole { response.on_hover_text(label) } else { response };
        let mut chosen = response.clicked().then_some(FileAction::Open);
        // A folder that only lies beside the story may hold anything, and is left alone.
        if !matches!(row, Row::OutsideHeading | Row::Folder(Section::Outside, _)) {
            response.context_menu(|ui| {
                for (label, action) in actions(row) {
                    chosen = chosen.or(ui.button(label).clicked().then_some(action));
                }
            });
        }
        chosen
    }
}

fn is_shown(path: &StoryPath) -> bool {
    is_editable(path) || Medium::of(path.as_str()).is_some()
}

fn actions(row: &Row) -> Vec<(&'static str, FileAction)> {
    let mut actions = match row {
        Row::File(Section::Text, _) => {
            vec![("Read earlier", FileAction::MoveEarlier), ("Read later", FileAction::MoveLater)]
        }
        Row::File(Section::Outside, path) if is_editable(path) => {
            vec![("Add to the story", FileAction::Add)]
        }
        Row::File(..) | Row::Folder(..) | Row::OutsideHeading => Vec::new(),
    };
    let is_folder = matches!(row, Row::Folder(..));
    let rename = if is_folder { FileAction::RenameFolder } else { FileAction::Rename };
    actions.extend([("Rename or move…", rename), ("Delete…", FileAction::Delete)]);
    actions
}
