//! Shows one screen at a time, and moves between them.

mod departure;
mod request;
mod settings;
mod start;

use egui::{Context, Ui, ViewportCommand};
use rea_engine::source::Severity;
use rea_engine::story::Story;
use rea_store::library::RecentProject;

use self::departure::{Departure, Destination};
pub use self::start::Start;
use super::NAME;
use super::command::{Commands, GlobalCommand};
use super::help::Help;
use super::host::Host;
use super::library::LibraryScreen;
use super::reader::Reader;
use super::request::Request;
use super::settings::Settings;
use super::studio::{Recovery, Studio};
use super::together::{Exit, GroupScreen, HostDialog, JoinDialog};
use super::work::{Outcome, Task};

enum Screen {
    Library(Box<LibraryScreen>),
    Studio(Box<Studio>),
    Reader(Box<Reader>),
    Group(Box<GroupScreen>),
}

pub struct App {
    screen: Screen,
    /// The studio, while its story is being read.
    parked: Option<Box<Studio>>,
    opening: Option<Task<Option<Start>>>,
    /// A story on its way from the library, and whether its reading resumes.
    opening_entry: Option<(Task<Story>, bool)>,
    /// The project last put among the recent ones.
    recent: Option<RecentProject>,
    /// Made when it is first asked for.
    help: Option<Help>,
    departure: Option<Departure>,
    host_dialog: Option<HostDialog>,
    join_dialog: Option<JoinDialog>,
    /// Where to go if the user confirms leaving the group.
    after_group: Option<Destination>,
    recovery: Recovery,
    may_close: bool,
    title: String,
    /// The settings as they were last applied and saved.
    kept_settings: Settings,
    /// As it was in the last frame. Only changes are saved, as the user did not choose the first.
    window: Option<settings::WindowState>,
    host: Host,
}

impl App {
    pub fn new(mut host: Host, start: Start) -> Self {
        let screen = match start {
            Start::Library => Screen::Library(Box::new(LibraryScreen::new(&mut host))),
            Start::Read(story) => {
                if let Some(path) = &story.path {
                    host.library.add(path.clone());
                }
                Screen::Reader(Box::new(Reader::new(*story, false, &host)))
            }
            Start::Write(project) => Screen::Studio(Box::new(Studio::new(*project, &host))),
        };
        let mut recovery = Recovery::default();
        recovery.look(&host);
        Self {
            screen,
            parked: None,
            opening: None,
            opening_entry: None,
            recent: None,
            help: None,
            departure: None,
            host_dialog: None,
            join_dialog: None,
            after_group: None,
            recovery,
            may_close: false,
            title: String::new(),
            kept_settings: host.settings,
            window: None,
            host,
        }
    }

    fn read(&mut self, story: Story, resumes: bool) {
        if matches!(self.screen, Screen::Group(_)) {
            let message = "another story can be opened once you have left the group";
            return self.host.notices.tell(Severity::Warning, message);
        }
        // The story may be the one on show, whose place is then read from the disk.
        self.leave_reader();
        let has_studio = self.parked.is_some() || matches!(self.screen, Screen::Studio(_));
        let mut reader = Box::new(Reader::new(story, has_studio, &self.host));
        reader.resumes = resumes;
        self.turn_to(Screen::Reader(reader));
    }

    /// Switches screens. A studio is parked, so that the user can come back to it.
    fn turn_to(&mut self, screen: Screen) {
        self.leave_reader();
        if let Screen::Studio(mut studio) = std::mem::replace(&mut self.screen, screen) {
            studio.park();
            self.parked = Some(studio);
        }
    }

    /// Call it before the screen is replaced.
    fn leave_reader(&mut self) {
        if let Screen::Reader(reader) = &mut self.screen {
            reader.leave(&mut self.host);
        }
    }

    fn show_group_dialogs(&mut self) {
        let hosting = self.host_dialog.as_mut().and_then(|dialog| dialog.ui(&self.host));
        if let Some(exit) = hosting.or_else(|| self.join_dialog.as_mut()?.ui(&self.host)) {
            self.host_dialog = None;
            self.join_dialog = None;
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
    fn follow_opening_entry(&mut self) {
        if let Some(linked) = self.host.library.linked_story() {
            self.opening_entry = Some((linked, false));
        }
        let Some((task, resumes)) = &self.opening_entry else { return };
        let (Some(opened), resumes) = (task.poll(), *resumes) else { return };
        self.opening_entry = None;
        if let Some(story) = self.host.notices.check(opened) {
            self.read(story, resumes);
        }
        self.host.ctx.request_repaint();
    }

    /// Adds the project to the recent ones. Runs each frame, as a new one has no path until saved.
    fn note_project(&mut self) {
        let Screen::Studio(studio) = &self.screen else {
            self.recent = None;
            return;
        };
        let project = RecentProject::of(&studio.project.story);
        if let Some(project) = project.filter(|it| self.recent.as_ref() != Some(it)) {
            self.recent = Some(project.clone());
            self.host.library.note_project(project);
        }
    }

    fn open(&mut self, find: impl FnOnce() -> Outcome<Option<Start>> + Send + 'static) {
        self.opening.get_or_insert_with(|| Task::spawn(&self.host.ctx, find));
    }

    fn unpark(&mut self) {
        if let Some(mut studio) = self.parked.take() {
            self.leave_reader();
            studio.unpark();
            self.screen = Screen::Studio(studio);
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

impl Drop for App {
    fn drop(&mut self) {
        self.leave_reader();
    }
}

impl eframe::App for App {
    /// Unlike `ui`, this runs when a minimised window is closed too.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if let Screen::Group(group) = &mut self.screen {
            group.catch_up(&mut self.host);
        }
        self.hold_back_closing(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.host.report_jobs();
        match self.host.notices.take_result(&mut self.opening).flatten() {
            Some(Start::Library) => self.handle_request(Request::Library),
            Some(Start::Read(story)) => {
                if let Some(path) = &story.path {
                    self.host.library.add(path.clone());
                }
                self.handle_request(Request::Read(story));
            }
            Some(Start::Write(project)) => self.depart(Destination::Project(project)),
            None => {}
        }
        match &mut self.screen {
            Screen::Library(_) | Screen::Group(_) => {}
            Screen::Studio(studio) => studio.catch_up(&mut self.host),
            Screen::Reader(reader) => reader.catch_up(&mut self.host),
        }
        self.show_settings(ui.ctx());
        self.host.notices.ui(ui);
        if let Some(offer) = self.recovery.ui(ui, &mut self.host) {
            self.open(move || Ok(Some(Start::Write(offer.project().into()))));
        }
        let request = match &mut self.screen {
            Screen::Library(library) => library.ui(ui, &mut self.host),
            Screen::Studio(studio) => studio.ui(ui, &mut self.host),
            Screen::Reader(reader) => reader.ui(ui, &mut self.host),
            Screen::Group(group) => group.ui(ui, &mut self.host),
        };
        let mut commands = Commands::default();
        commands.listen(ui.ctx(), &[&[GlobalCommand::Manual]]);
        let help = commands.given().into_iter().map(|_| Request::Help);
        help.chain(request).for_each(|request| self.handle_request(request));
        if let Some(help) = &mut self.help {
            help.ui(ui.ctx());
        }
        self.show_group_dialogs();
        self.follow_opening_entry();
        self.note_project();
        self.follow_departure();
        self.show_title();
        self.keep_settings(ui.ctx());
    }
}
