//! The line under the editor: where the caret is, and how many words have been written.

use std::ops::Range;
use std::sync::Arc;

use egui::{Frame, Label, Panel, RichText, Sides, Ui};
use rea_analysis::count_words;
use rea_engine::program::Program;
use rea_engine::source::StoryPath;
use rustc_hash::FxHashMap;

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::{Task, finished};

#[derive(Default)]
pub struct Counts {
    program: Option<Arc<Program>>,
    is_stale: bool,
    counting: Option<Task<FxHashMap<StoryPath, usize>>>,
    files: FxHashMap<StoryPath, usize>,
    /// The revision and the selection that were last given to be counted.
    asked: Option<(u64, Range<usize>)>,
    counting_selection: Option<Task<Option<usize>>>,
    selection: Option<usize>,
}

impl Counts {
    pub fn take(&mut self, program: Arc<Program>) {
        self.program = Some(program);
        self.is_stale = true;
        self.asked = None;
    }

    pub fn catch_up(&mut self, project: &Project, host: &Host) {
        if let Some(Ok(files)) = finished(&mut self.counting) {
            self.files = files;
            host.ctx.request_repaint();
        }
        if let Some(Ok(selection)) = finished(&mut self.counting_selection) {
            self.selection = selection;
            host.ctx.request_repaint();
        }
        let Some(program) = self.program.clone() else { return };
        if self.counting.is_none() && std::mem::take(&mut self.is_stale) {
            let program = program.clone();
            self.counting = Some(Task::spawn(&host.ctx, move || {
                let files = program.files.iter().filter(|it| rea_engine::lang::is_source(&it.path));
                let files = files.filter(|it| !rea_engine::lang::is_translation(&it.path));
                Ok(files.map(|it| (it.path.clone(), count_words(it, 0..it.text.len()))).collect())
            }));
        }

        let (path, buffer) = (project.active().path.clone(), &project.active().buffer);
        let (subject, range) = (Some((buffer.revision(), buffer.selection())), buffer.selection());
        if range.is_empty() {
            self.selection = None;
            self.asked = None;
            self.counting_selection = None;
        } else if self.counting_selection.is_none() && self.asked != subject {
            let text = buffer.text().clone();
            self.asked = subject;
            self.counting_selection = Some(Task::spawn(&host.ctx, move || {
                let file = program.file_id(&path).map(|id| program.file(id));
                Ok(file.filter(|file| text == file.text).map(|file| count_words(file, range)))
            }));
        }
    }

    pub fn ui(&self, ui: &mut Ui, project: &Project) {
        let (line, column) = project.active().buffer.caret_position();
        let small = |text: String| Label::new(RichText::new(text).small().weak());
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).desk).inner_margin(desk::FOOT_MARGIN);
        let words = |ui: &mut Ui| ui.add(small(self.summary(project)));
        let caret = |ui: &mut Ui| ui.add(small(format!("Line {line}, column {column}")));
        let sides = Sides::new().height(desk::FOOT_HEIGHT).shrink_left().truncate();
        let panel = Panel::bottom("counts").resizable(false).frame(frame);
        panel.show(ui, |ui| sides.show(ui, words, caret));
    }

    fn summary(&self, project: &Project) -> String {
        let words = |count| widgets::counted(count, "word");
        let path = &project.active().path;
        let (own, all) = (self.files.get(path), self.files.values().sum());
        let is_used = self.program.as_ref().is_some_and(|it| it.file_id(path).is_some());
        let selected = self
            .selection
            .filter(|count| *count > 0 && !project.active().buffer.selection().is_empty());
        let story = match own {
            Some(_) if self.files.len() == 1 => words(all),
            Some(own) => format!("{} in this file · {all} in the story", words(*own)),
            None if self.files.is_empty() => String::new(),
            None if is_used => format!("{} in the story", words(all)),
            None => "The story does not include this file".into(),
        };
        selected.map_or_else(String::new, |count| format!("{count} selected · ")) + &story
    }
}
