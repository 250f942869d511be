//! Shows one screen at a time, and moves between them without dropping unsaved text.

use std::path::{Path, PathBuf};

use egui::{Context, Ui, ViewportCommand};

use super::command::Commands;
use super::help::{self, Help};
use super::host::{Host, Wanted};
use super::library::LibraryScreen;
use super::reader::Reader;
use super::studio::{Project, Recovery, Studio};
use super::together::{Exit, GroupScreen, HostDialog, JoinDialog};
use super::work::{Outcome, Task, finished};
use super::{NAME, samples, widgets};
use crate::cli::{Failure, Opening};
use crate::source::{Severity, decode, limits};
use crate::store::library::{Entry, RecentProject};
use crate::store::{OpenError, Story, is_package};

/// What the window opens on. It is made first, so that a bad path never gets a window.
pub enum Start {
    Library,
    Write(Project),
    Read(Story),
}

impl Start {
    pub fn prepare(opening: Opening) -> Result<Self, Failure> {
        Ok(match opening {
            Opening::Home => Self::Library,
            Opening::Edit(path) => Self::Write(Project::open(&path).map_err(Failure::Input)?),
            Opening::Read(path) => {
                let story = Story::open(&path)?;
                let unreadable = |cause| OpenError { path: path.clone(), cause };
                let bytes = story.files.read(&story.entry, limits::SOURCE_BYTES);
                bytes.and_then(decode).map_err(unreadable)?;
                Self::Read(story)
            }
        })
    }
}

/// A package is for reading, and anything else for editing.
fn open_chosen(path: &Path) -> Outcome<Start> {
    if is_package(path) {
        Story::open(path).map(Start::Read).map_err(|error| error.to_string())
    } else {
        Project::open(path).map(Start::Write)
    }
}

/// What a screen asks of the window.
pub enum Request {
    New,
    /// Asks which story to edit, starting in this folder.
    Browse(Option<PathBuf>),
    BrowseFolders(Option<PathBuf>),
    Edit(PathBuf),
    /// Edits the user's own copy of the sample of this name.
    EditSample(String),
    Read(Box<Story>),
    /// Reads a story of the library, from its autosave if it `resumes`.
    Borrow {
        entry: Box<Entry>,
        resumes: bool,
    },
    Host(Box<Story>),
    HostFromLibrary(Box<Entry>),
    Join,
    /// The group's screen has finished.
    LeftGroup,
    Library,
    Help,
    BackToStudio,
    Quit,
}

enum Screen {
    Library(Box<LibraryScreen>),
    Studio(Box<Studio>),
    Reader(Box<Reader>),
    Group(Box<GroupScreen>),
}

/// Somewhere to go once the studio's text is saved or given up.
struct Departure {
    to: Destination,
    was_told_to_save: bool,
}

enum Destination {
    Project(Box<Project>),
    Library,
    Exit,
}

#[derive(Clone, Copy)]
enum Answer {
    Save,
    Discard,
    Cancel,
}

pub struct App {
    screen: Screen,
    /// The studio, while its story is being read.
    parked: Option<Box<Studio>>,
    opening: Option<Task<Option<Start>>>,
    /// A story on its way from the library, and whether its reading resumes.
    borrowing: Option<(Task<Story>, bool)>,
    /// The project last put among the recent ones.
    recent: Option<PathBuf>,
    /// Made when it is first asked for.
    help: Option<Help>,
    departure: Option<Departure>,
    host_dialog: Option<HostDialog>,
    join_dialog: Option<JoinDialog>,
    /// Where to go if the group is left, as is being asked.
    after_group: Option<Destination>,
    recovery: Recovery,
    may_close: bool,
    title: String,
    host: Host,
}

impl App {
    pub fn new(mut host: Host, start: Start) -> Self {
        let screen = match start {
            Start::Library => Screen::Library(Box::new(LibraryScreen::new(&mut host))),
            Start::Read(story) => {
                story.path.iter().for_each(|path| host.library.add(path.clone()));
                Screen::Reader(Box::new(Reader::new(story, false, &host)))
            }
            Start::Write(project) => Screen::Studio(Box::new(Studio::new(project, &host))),
        };
        let (parked, opening, borrowing, recent, help, departure, may_close, title) =
            Default::default();
        let mut recovery = Recovery::default();
        recovery.look(&host);
        Self {
            screen,
            parked,
            opening,
            borrowing,
            recent,
            help,
            departure,
            host_dialog: None,
            join_dialog: None,
            after_group: None,
            recovery,
            may_close,
            title,
            host,
        }
    }

    fn grant(&mut self, request: Request) {
        match request {
            Request::New => self.depart(Destination::Project(Box::new(Project::untitled()))),
            Request::Browse(folder) => {
                let dialogs = self.host.machine.dialogs.clone();
                self.open(move || {
                    dialogs.open(folder.as_deref())?.map(|path| open_chosen(&path)).transpose()
                });
            }
            Request::BrowseFolders(folder) => {
                let dialogs = self.host.machine.dialogs.clone();
                self.open(move || {
                    let chosen = dialogs.choose(Wanted::ProjectFolder, folder.as_deref())?;
                    chosen.map(|path| open_chosen(&path)).transpose()
                });
            }
            Request::Edit(path) => {
                self.open(move || Project::open(&path).map(Start::Write).map(Some))
            }
            Request::EditSample(name) => {
                let data_folder = self.host.machine.data_folder.clone();
                self.open(move || {
                    Project::open(&samples::copy(&name, &data_folder)?).map(Start::Write).map(Some)
                });
            }
            Request::Read(story) => self.read(*story, false),
            Request::Borrow { entry, resumes } => {
                self.borrowing = Some((self.host.library.open(*entry, Ok), resumes));
            }
            Request::Host(story) => {
                self.host_dialog = Some(HostDialog::new(|| Ok(*story), &self.host));
            }
            Request::HostFromLibrary(entry) => {
                let story = self.host.library.open(*entry, Ok);
                self.host_dialog = Some(HostDialog::new(|| story.wait(), &self.host));
            }
            Request::Join => self.join_dialog = Some(JoinDialog::new(&self.host.ctx)),
            Request::LeftGroup => {
                self.screen = Screen::Library(Box::new(LibraryScreen::new(&mut self.host)));
                self.unpark();
                self.after_group.take().into_iter().for_each(|to| self.depart(to));
            }
            Request::Library => self.depart(Destination::Library),
            Request::Help => self.help.get_or_insert_with(Help::new).is_open = true,
            Request::BackToStudio => self.unpark(),
            Request::Quit => self.host.ctx.send_viewport_cmd(ViewportCommand::Close),
        }
        self.host.ctx.request_repaint();
    }

    fn read(&mut self, story: Story, resumes: bool) {
        if matches!(self.screen, Screen::Group(_)) {
            let message = "another story can be opened once you have left the group";
            return self.host.notices.tell(Severity::Warning, message);
        }
        let has_studio = self.parked.is_some() || matches!(self.screen, Screen::Studio(_));
        let mut reader = Box::new(Reader::new(story, has_studio, &self.host));
        reader.resumes = resumes;
        self.turn_to(Screen::Reader(reader));
    }

    /// A studio is kept to come back to.
    fn turn_to(&mut self, screen: Screen) {
        if let Screen::Studio(mut studio) = std::mem::replace(&mut self.screen, screen) {
            studio.park();
            self.parked = Some(studio);
        }
    }

    fn show_group_dialogs(&mut self) {
        let hosting = self.host_dialog.as_mut().and_then(|dialog| dialog.ui(&self.host));
        if let Some(exit) = hosting.or_else(|| self.join_dialog.as_mut()?.ui(&self.host)) {
            (self.host_dialog, self.join_dialog) = (None, None);
            if let Exit::Entered(screen) = exit {
                self.turn_to(Screen::Group(screen));
            }
            self.host.ctx.request_repaint();
        }
        if !matches!(&self.screen, Screen::Group(group) if group.is_leaving()) {
            self.after_group = None;
        }
    }

    /// Opens the story that was picked in the library, or that a link leads to.
    fn follow_borrowing(&mut self) {
        if let Some(linked) = self.host.library.linked_story() {
            self.borrowing = Some((linked, false));
        }
        if let Some((task, resumes)) = self.borrowing.take() {
            match task.poll().map(|opened| self.host.notices.check(opened)) {
                None => return self.borrowing = Some((task, resumes)),
                Some(Some(story)) => self.read(story, resumes),
                Some(None) => {}
            }
            self.host.ctx.request_repaint();
        }
    }

    /// Looked at in each frame, since a project gets its place on disk only when it is saved.
    fn note_project(&mut self) {
        let Screen::Studio(studio) = &self.screen else { return self.recent = None };
        let story = &studio.project.story;
        let path = story.root.as_ref().map(|root| match story.manifest {
            Some(_) => root.clone(),
            None => root.join(story.entry.as_str()),
        });
        if let Some(path) = path.filter(|path| self.recent.as_ref() != Some(path)) {
            self.recent = Some(path.clone());
            let title = story.details.title.to_string();
            self.host.library.note_project(RecentProject { path, title });
        }
    }

    fn open(&mut self, find: impl FnOnce() -> Outcome<Option<Start>> + Send + 'static) {
        self.opening.get_or_insert_with(|| Task::spawn(&self.host.ctx, find));
    }

    fn unpark(&mut self) {
        if let Some(mut studio) = self.parked.take() {
            studio.unpark();
            self.screen = Screen::Studio(studio);
        }
    }

    fn depart(&mut self, to: Destination) {
        if let Screen::Group(group) = &mut self.screen {
            group.ask_to_leave();
            return self.after_group = Some(to);
        }
        self.unpark();
        self.departure = Some(Departure { to, was_told_to_save: false });
    }

    /// Goes, waits for a save, or asks about unsaved text.
    fn follow_departure(&mut self) {
        let Some(departure) = &mut self.departure else { return };
        if let Screen::Studio(studio) = &mut self.screen {
            let project = &mut studio.project;
            if project.is_busy() {
                return;
            }
            if project.is_unsaved() {
                // If saving was tried and it is still unsaved, that failed or was called off.
                let answer = match departure.was_told_to_save {
                    true => Some(Answer::Cancel),
                    false => ask_about_unsaved(&self.host.ctx, project),
                };
                match answer {
                    None => return,
                    Some(Answer::Discard) => studio.discard_unsaved(),
                    Some(Answer::Save) => {
                        departure.was_told_to_save = true;
                        return project.save(&self.host);
                    }
                    Some(Answer::Cancel) => {
                        self.departure = None;
                        return project.active_mut().editor.focus();
                    }
                }
            }
        }
        match self.departure.take().map(|departure| departure.to) {
            Some(Destination::Project(project)) => {
                self.screen = Screen::Studio(Box::new(Studio::new(*project, &self.host)));
                self.recovery.look(&self.host);
                self.host.ctx.request_repaint();
            }
            Some(Destination::Library) => {
                self.screen = Screen::Library(Box::new(LibraryScreen::new(&mut self.host)));
                self.host.ctx.request_repaint();
            }
            Some(Destination::Exit) => {
                self.may_close = true;
                self.host.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }

    fn show_title(&mut self) {
        let subject = match &self.screen {
            Screen::Library(_) => "Library".into(),
            Screen::Studio(studio) => studio.title(),
            Screen::Reader(reader) => reader.title().into(),
            Screen::Group(group) => group.title().into(),
        };
        if subject != self.title {
            self.host.ctx.send_viewport_cmd(ViewportCommand::Title(format!("{subject} – {NAME}")));
            self.title = subject;
        }
    }
}

fn ask_about_unsaved(ctx: &Context, project: &Project) -> Option<Answer> {
    let unsaved = project.documents().iter().filter(|document| document.is_unsaved());
    let names: Vec<_> = unsaved.map(|document| document.path.as_str()).collect();
    widgets::ask(
        ctx,
        "Save your changes?",
        &format!("What you changed in {} will be lost unless you save it.", names.join(", ")),
        &[("Save", Answer::Save), ("Don’t save", Answer::Discard), ("Cancel", Answer::Cancel)],
        Some(Answer::Cancel),
    )
}

impl eframe::App for App {
    /// Unlike `ui`, this runs when a minimised window is closed too.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if let Screen::Group(group) = &mut self.screen {
            group.catch_up(&mut self.host);
        }
        if self.may_close || !ctx.input(|input| input.viewport().close_requested()) {
            return;
        }
        let studio = match &self.screen {
            Screen::Studio(studio) => Some(studio),
            Screen::Library(_) | Screen::Reader(_) | Screen::Group(_) => self.parked.as_ref(),
        };
        if matches!(self.screen, Screen::Group(_))
            || studio.is_some_and(|studio| studio.project.is_unsaved() || studio.project.is_busy())
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.depart(Destination::Exit);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.host.report_chores();
        match finished(&mut self.opening).and_then(|it| self.host.notices.check(it)).flatten() {
            Some(Start::Library) => self.grant(Request::Library),
            Some(Start::Read(story)) => {
                story.path.iter().for_each(|path| self.host.library.add(path.clone()));
                self.grant(Request::Read(story.into()));
            }
            Some(Start::Write(project)) => self.depart(Destination::Project(Box::new(project))),
            None => {}
        }
        match &mut self.screen {
            Screen::Library(_) | Screen::Group(_) => {}
            Screen::Studio(studio) => studio.catch_up(&mut self.host),
            Screen::Reader(reader) => reader.catch_up(&mut self.host),
        }
        super::settings::ui(ui.ctx(), &mut self.host);
        self.host.notices.ui(ui);
        if let Some(offer) = self.recovery.ui(ui, &mut self.host) {
            self.open(move || Ok(Some(Start::Write(offer.project()))));
        }
        let request = match &mut self.screen {
            Screen::Library(library) => library.ui(ui, &mut self.host),
            Screen::Studio(studio) => studio.ui(ui, &mut self.host),
            Screen::Reader(reader) => reader.ui(ui, &mut self.host),
            Screen::Group(group) => group.ui(ui, &mut self.host),
        };
        let mut commands = Commands::default();
        commands.listen(ui.ctx(), help::MENU);
        let help = commands.given().into_iter().map(|_| Request::Help);
        help.chain(request).for_each(|request| self.grant(request));
        if let Some(help) = &mut self.help {
            help.ui(ui.ctx());
        }
        self.show_group_dialogs();
        self.follow_borrowing();
        self.note_project();
        self.follow_departure();
        self.show_title();
        super::settings::keep(ui.ctx(), &mut self.host);
    }
}
