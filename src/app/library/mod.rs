//! The screen that the program opens on: the reader's stories on their shelves.

mod about;
mod cover;
mod rows;
mod shelf;
mod story_page;

use egui::{Align, CentralPanel, Frame, Layout, RichText, StrokeKind, Ui, vec2};

use self::cover::Covers;
use self::rows::Grid;
use self::shelf::{Pick, Shelf};
use self::story_page::StoryPage;
use super::command::{Commands, GlobalCommand, LibraryCommand};
use super::host::Host;
use super::request::Request;
use super::theme::{self, desk};
use super::typesetter::Typesetter;
use super::{navigation, widgets};

const FILE_MENU: &[&[LibraryCommand]] = &[
    &[LibraryCommand::AddStory, LibraryCommand::FindStory],
    &[LibraryCommand::NewStory, LibraryCommand::Open, LibraryCommand::OpenFolder],
    &[LibraryCommand::Join],
    &[LibraryCommand::Global(GlobalCommand::Quit)],
];

pub struct LibraryScreen {
    query: String,
    wants_search: bool,
    shelf: Shelf,
    page: Option<StoryPage>,
    covers: Covers,
    typesetter: Typesetter,
}

impl LibraryScreen {
    pub fn new(host: &mut Host) -> Self {
        host.library.refresh();
        Self {
            query: String::new(),
            wants_search: false,
            shelf: Shelf::default(),
            page: None,
            covers: Covers::new(host.library.covers()),
            typesetter: Typesetter::default(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        let (palette, mut commands) = (theme::palette(ui.ctx()), Commands::default());
        self.typesetter.begin_frame(ui);
        let frame = Frame::NONE.fill(if self.page.is_some() { palette.page } else { palette.desk });
        widgets::menu_bar(ui, "library bar", frame.fill, |ui| {
            commands.menu(ui, "File", FILE_MENU);
            host.last_menus(ui, &mut commands, |_, _| {});
            if let Some(page) = &mut self.page {
                page.is_closed |= ui.button("Back to the library").clicked();
            }
        });
        let request =
            CentralPanel::no_frame().frame(frame).show(ui, |ui| self.body(ui, host, &mut commands));
        self.take_dropped_files(ui, host);
        commands.listen(ui.ctx(), FILE_MENU);
        commands.given().into_iter().filter_map(|it| self.handle(it, host)).last().or(request.inner)
    }

    fn body(
        &mut self,
        ui: &mut Ui,
        host: &mut Host,
        commands: &mut Commands<LibraryCommand>,
    ) -> Option<Request> {
        let catalogue = host.library.catalogue()?;
        if let Some(page) = &mut self.page {
            let book = catalogue.books.iter().find(|book| book.entry.is_same_book(&page.entry));
            let request =
                book.and_then(|it| page.ui(ui, it, &mut self.covers, &mut self.typesetter, host));
            if page.is_closed || book.is_none() {
                ui.memory_mut(|memory| memory.request_focus(page.opener));
                self.page = None;
                ui.request_repaint();
            }
            return request;
        }
        self.header(ui, host, commands);
        match self.shelf.ui(ui, &catalogue, &self.query, &mut self.covers, &mut self.typesetter)? {
            Pick::Request(request) => return Some(request),
            Pick::Page(entry, opener) => self.page = Some(StoryPage::new(*entry, opener, host)),
        }
        ui.request_repaint();
        None
    }

    fn header(&mut self, ui: &mut Ui, host: &Host, commands: &mut Commands<LibraryCommand>) {
        let (_, strip) = ui.allocate_space(vec2(ui.available_width(), theme::shelf::HEADER));
        let inside =
            strip.shrink2(vec2((strip.width() - Grid::within(strip.width()).width) / 2.0, 0.0));
        let row = egui::UiBuilder::new().max_rect(inside.with_min_y(inside.top() + desk::GAP));
        let mut ui = ui.new_child(row.layout(Layout::left_to_right(Align::Center)));
        let font = theme::Face::Serif.bold(theme::shelf::STORY_TITLE.size);
        ui.label(RichText::new("Library").font(font));
        ui.add_space(desk::GAP);
        let width = theme::shelf::SEARCH_WIDTH.min(inside.width() * theme::shelf::SEARCH_SHARE);
        let field = navigation::search_box(&mut ui, &mut self.query, "Search the library", width);
        if std::mem::take(&mut self.wants_search) {
            field.request_focus();
        }
        if host.library.is_adding() {
            widgets::status(&mut ui, RichText::new("Adding…").weak());
        }
        // The buttons are measured, not laid out from the right, so that Tab visits them in order.
        let buttons = [
            ("Join a group…", LibraryCommand::Join),
            ("Add a story…", LibraryCommand::AddStory),
            ("Open…", LibraryCommand::Open),
            ("New story", LibraryCommand::NewStory),
        ];
        let width = |label: &str| {
            let font = egui::TextStyle::Button.resolve(ui.style());
            let text = ui.painter().layout_no_wrap(label.into(), font, egui::Color32::PLACEHOLDER);
            text.size().x + 2.0 * ui.spacing().button_padding.x + ui.spacing().item_spacing.x
        };
        let needed = |buttons: &[(&str, LibraryCommand)]| {
            buttons.iter().map(|(label, _)| width(label)).sum::<f32>() - ui.spacing().item_spacing.x
        };
        // A narrow window leaves out the first button, whose command is also in the menu.
        let buttons = &buttons[usize::from(needed(&buttons) > ui.available_width())..];
        ui.add_space((ui.available_width() - needed(buttons)).max(0.0));
        for &(label, command) in buttons {
            if ui.button(label).clicked() {
                commands.give(command);
            }
        }
    }

    fn take_dropped_files(&mut self, ui: &Ui, host: &mut Host) {
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let (room, accent) = (ui.ctx().content_rect(), theme::palette(ui.ctx()).accent);
            let ring = (2.0 * theme::FOCUS_RING, accent);
            ui.painter().with_clip_rect(room).rect_stroke(room, 0, ring, StrokeKind::Inside);
        }
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            self.show_all();
            host.library.add(file.path().to_owned());
        }
    }

    /// Makes sure that a story about to be added will be seen.
    fn show_all(&mut self) {
        self.page = None;
        self.query.clear();
    }

    fn handle(&mut self, command: LibraryCommand, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            LibraryCommand::AddStory => {
                self.show_all();
                host.library.choose(host.platform.dialogs.clone());
            }
            LibraryCommand::FindStory => {
                self.page = None;
                self.wants_search = true;
            }
            LibraryCommand::Join => return Some(Request::Join),
            LibraryCommand::NewStory => return Some(Request::New),
            LibraryCommand::Open => return Some(Request::Browse(None)),
            LibraryCommand::OpenFolder => return Some(Request::BrowseFolders(None)),
            LibraryCommand::Global(command) => return host.handle(command),
        }
        None
    }
}
