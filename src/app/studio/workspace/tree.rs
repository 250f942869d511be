//! The project's source files and media, in their folders.

use std::collections::BTreeSet;
use std::path::PathBuf;

use egui::{TextStyle, Ui, vec2};
use rea_engine::lang::is_editable;
use rea_engine::source::StoryPath;
use rea_import::Medium;

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::Task;

pub enum Pick {
    Source(StoryPath),
    Media(StoryPath),
    NewFile,
}

struct Row {
    path: StoryPath,
    is_folder: bool,
}

#[derive(Default)]
pub struct Tree {
    listing: Option<Task<Vec<StoryPath>>>,
    is_stale: bool,
    root: Option<PathBuf>,
    on_disk: Vec<StoryPath>,
    /// An open file is listed even if it is not on disk.
    open: Vec<StoryPath>,
    folded: BTreeSet<StoryPath>,
    sources: Vec<StoryPath>,
    rows: Vec<Row>,
}

impl Tree {
    pub fn refresh(&mut self) {
        self.is_stale = true;
    }

    pub fn sources(&self) -> &[StoryPath] {
        &self.sources
    }

    pub fn catch_up(&mut self, project: &Project, host: &mut Host) {
        let listed = host.notices.take_result(&mut self.listing);
        let open = || project.documents().iter().map(|document| &document.path);
        if listed.as_ref().is_some_and(|listed| *listed != self.on_disk) || !open().eq(&self.open) {
            self.on_disk = listed.unwrap_or_else(|| std::mem::take(&mut self.on_disk));
            self.open = open().cloned().collect();
            self.arrange();
            host.ctx.request_repaint();
        }
        if self.listing.is_none() && (self.is_stale || self.root != project.story.root) {
            self.is_stale = false;
            self.root = project.story.root.clone();
            let files = project.story.files.clone();
            let belongs =
                |path: &StoryPath| is_editable(path) || Medium::of(path.as_str()).is_some();
            let list = move || Ok(files.list().into_iter().filter(belongs).collect());
            self.listing = Some(Task::spawn(&host.ctx, list));
        }
    }

    /// A folder's own files come before its folders, which keeps the story's text at the top.
    fn arrange(&mut self) {
        let mut files: Vec<_> = self.on_disk.iter().chain(&self.open).collect();
        files.sort_by_cached_key(|path| {
            let folders: Vec<_> = folders_above(path).collect();
            (folders, Medium::of(path.as_str()).is_some(), *path)
        });
        files.dedup();
        let sources = files.iter().filter(|path| Medium::of(path.as_str()).is_none());
        self.sources = sources.map(|path| (*path).clone()).collect();
        self.rows.clear();
        let mut listed = BTreeSet::new();
        'files: for file in files {
            for folder in folders_above(file) {
                if listed.insert(folder.clone()) {
                    self.rows.push(Row { path: folder.clone(), is_folder: true });
                }
                if self.folded.contains(&folder) {
                    continue 'files;
                }
            }
            self.rows.push(Row { path: file.clone(), is_folder: false });
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, project: &Project) -> Option<Pick> {
        let (mut pick, mut clicked) = (None, None);
        widgets::header(ui, "Files", |ui| {
            let new = ui.add(widgets::flat_button("New file"));
            pick = new.clicked().then_some(Pick::NewFile);
        });
        let count = self.rows.len();
        let height = (count as f32 * desk::ROW).min(ui.available_height() * desk::FILES_SHARE);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            widgets::list(ui, "files", desk::ROW, count, |ui, index| {
                if self.row(ui, &self.rows[index], project) {
                    clicked = Some(index);
                }
            });
        });
        let Some(Row { path, is_folder }) = clicked.map(|it| &self.rows[it]) else { return pick };
        let path = path.clone();
        if !is_folder {
            let is_media = Medium::of(path.as_str()).is_some();
            return Some(if is_media { Pick::Media(path) } else { Pick::Source(path) });
        }
        if !self.folded.remove(&path) {
            self.folded.insert(path);
        }
        self.arrange();
        None
    }

    /// Returns whether it was clicked.
    fn row(&self, ui: &mut Ui, Row { path, is_folder }: &Row, project: &Project) -> bool {
        let sign = match project.document(path) {
            Some(document) => document.unsaved_sign(),
            None if self.folded.contains(path) => "/ …",
            None if *is_folder => "/",
            None => "",
        };
        let (label, palette) = (format!("{path}{sign}"), theme::palette(ui.ctx()));
        let (response, mut room) =
            widgets::row(ui, desk::ROW, *path == project.active().path, &label);
        let depth = path.as_str().matches('/').count().min(desk::DEEPEST_INDENT.into());
        room.min.x += depth as f32 * desk::OUTLINE_INDENT;
        let color = if *is_folder { palette.faint_ink } else { palette.ink };
        let name = format!("{}{sign}", path.file_name());
        let is_cut = widgets::line(ui, room, &name, TextStyle::Body, color);
        if is_cut { response.on_hover_text(label) } else { response }.clicked()
    }
}

/// Outermost first.
fn folders_above(path: &StoryPath) -> impl Iterator<Item = StoryPath> {
    let path = path.as_str();
    path.match_indices('/').filter_map(|(end, _)| StoryPath::new(&path[..end]).ok())
}
