//! Find and replace, in the file being edited or in all of them.

mod bar;

use rea_engine::source::{Severity, StoryPath};

use super::search::{Found, Query};
use crate::app::command::ProjectCommand;
use crate::app::editor::Marks;
use crate::app::host::Host;
use crate::app::studio::document::Document;
use crate::app::studio::{Project, SourceLocation};
use crate::app::work::{Task, finished};

/// What is done once the matches are known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Act {
    /// Selects the first match from the start of the selection.
    Nearest,
    Next,
    Previous,
    Replace,
    ReplaceAll,
}

/// All that the result of a search depends on.
#[derive(Clone, PartialEq)]
struct Subject {
    query: Query,
    paths: Vec<StoryPath>,
    revisions: Vec<(StoryPath, u64)>,
}

/// A Replace all, whose files have been opened.
struct Replacement {
    subject: Subject,
    text: String,
    documents: Vec<Document>,
}

#[derive(Default)]
pub struct Find {
    is_open: bool,
    wants_focus: bool,
    shows_replace: bool,
    in_all_files: bool,
    query: Query,
    replacement: String,
    due: Option<Act>,
    searching: Option<Task<(Subject, Found)>>,
    /// What was last given to be searched.
    asked: Option<Subject>,
    found: Found,
    replacing: Option<Task<Replacement>>,
}

impl Find {
    pub fn open(&mut self, command: ProjectCommand, project: &Project) {
        let buffer = &project.active().buffer;
        let selected = buffer.text().byte_slice(buffer.selection());
        if selected.len_bytes() > 0 && selected.len_lines() == 1 {
            self.query.text = selected.to_string();
        }
        self.is_open = true;
        self.wants_focus = true;
        self.asked = None;
        self.in_all_files = command == ProjectCommand::FindInFiles;
        self.shows_replace = command != ProjectCommand::Find;
    }

    pub fn ask(&mut self, act: Act, project: &Project) {
        if self.query.text.is_empty() {
            self.open(ProjectCommand::Find, project);
        }
        self.is_open = true;
        self.due = Some(act);
    }

    fn close(&mut self, project: &mut Project) {
        self.is_open = false;
        self.due = None;
        self.asked = None;
        self.searching = None;
        self.found = Found::default();
        project.documents_mut().iter_mut().for_each(|document| document.editor.marks = None);
        project.active_mut().editor.focus();
    }

    fn subject(&self, project: &Project, sources: &[StoryPath]) -> Subject {
        let active = std::slice::from_ref(&project.active().path);
        Subject {
            query: self.query.clone(),
            paths: if self.in_all_files { sources } else { active }.to_vec(),
            revisions: project.revisions().map(|(path, number)| (path.clone(), number)).collect(),
        }
    }

    pub fn catch_up(&mut self, project: &mut Project, sources: &[StoryPath], host: &mut Host) {
        if let Some(ready) = host.notices.take_result(&mut self.replacing) {
            ready.carry_out(project, host);
        }
        if !self.is_open {
            return;
        }
        if let Some(outcome) = finished(&mut self.searching) {
            self.found = Found::default();
            if let Some((subject, found)) = host.notices.check(outcome) {
                mark(project, &subject, &found);
                self.found = found;
            }
            host.ctx.request_repaint();
        }
        if self.searching.is_some() {
            return;
        }
        let subject = self.subject(project, sources);
        if self.asked.as_ref() != Some(&subject) {
            let files = project.draft().files;
            self.asked = Some(subject.clone());
            self.searching = Some(Task::spawn(&host.ctx, move || {
                Found::search(&subject.query, &*files, &subject.paths).map(|it| (subject, it))
            }));
        } else if let Some(act) = self.due.take().filter(|_| self.found.count() > 0) {
            self.act(act, subject, project, host);
            host.ctx.request_repaint();
        }
    }

    /// The number of the match that is selected.
    fn current(&self, project: &Project) -> Option<usize> {
        let (path, selection) = (&project.active().path, project.active().buffer.selection());
        let number = self.found.before(path, selection.start);
        let (hits, index) = self.found.nth(number)?;
        (hits.path == *path && hits.ranges[index] == selection).then_some(number)
    }

    fn act(&mut self, act: Act, subject: Subject, project: &mut Project, host: &Host) {
        let (path, selection) = (&project.active().path, project.active().buffer.selection());
        let (count, before) = (self.found.count(), |offset| self.found.before(path, offset));
        let number = match act {
            Act::ReplaceAll => return self.replace_all(subject, project, host),
            Act::Replace if self.current(project).is_some() => {
                let Document { editor, buffer, .. } = project.active_mut();
                let end = selection.start + self.replacement.len();
                buffer.substitute([selection], &self.replacement);
                editor.select_and_centre(buffer, end..end);
                self.due = Some(Act::Next);
                return;
            }
            Act::Nearest | Act::Replace => before(selection.start),
            Act::Next => before(selection.end),
            Act::Previous => before(selection.start) + count - 1,
        };
        let Some((hits, index)) = self.found.nth(number % count) else { return };
        let range = hits.ranges[index].clone();
        if hits.path == *path {
            let Document { editor, buffer, .. } = project.active_mut();
            editor.select_and_centre(buffer, range);
        } else if act != Act::Nearest {
            let place = SourceLocation { file: hits.path.clone(), range: Some(range) };
            project.show_unfocused(place, host);
        }
    }

    /// Nothing is replaced unless every file can be opened.
    fn replace_all(&mut self, mut subject: Subject, project: &Project, host: &Host) {
        subject.paths = self.found.files.iter().map(|hits| hits.path.clone()).collect();
        let (files, text) = (project.story.files.clone(), self.replacement.clone());
        self.replacing.get_or_insert_with(|| {
            host.disk.run(move || {
                let is_closed = |path: &&_| subject.revisions.iter().all(|(open, _)| open != *path);
                let documents = subject.paths.iter().filter(is_closed).map(|path| {
                    Document::read(&*files, path).map_err(|it| format!("cannot open {path}: {it}"))
                });
                let documents = documents.collect::<Result<_, _>>()?;
                Ok(Replacement { subject, text, documents })
            })
        });
    }
}

impl Replacement {
    fn carry_out(self, project: &mut Project, host: &mut Host) {
        let Some(pattern) = host.notices.check(self.subject.query.pattern()) else { return };
        self.documents.into_iter().for_each(|document| _ = project.include(document));
        let mut count = 0;
        for path in &self.subject.paths {
            let Some(document) = project.document_mut(path) else { continue };
            // The text may have been edited since it was searched.
            let text = document.buffer.text().to_string();
            let ranges = pattern.find_iter(&text).map(|found| found.range());
            document.buffer.substitute(ranges.inspect(|_| count += 1), &self.text);
            document.has_tab = true;
        }
        let message = format!("replaced {}", tally(count, self.subject.paths.len()));
        host.notices.tell(Severity::Info, &message);
        host.ctx.request_repaint();
    }
}

fn mark(project: &mut Project, subject: &Subject, found: &Found) {
    for (path, revision) in &subject.revisions {
        let Some(document) = project.document_mut(path) else { continue };
        let marks = |ranges| Marks { revision: *revision, ranges };
        document.editor.marks = found.in_file(path).map(|hits| marks(hits.ranges.clone()));
    }
}

fn tally(matches: usize, files: usize) -> String {
    match (matches, files) {
        (1, _) => "1 match".into(),
        (_, 1) => format!("{matches} matches"),
        _ => format!("{matches} matches in {files} files"),
    }
}
