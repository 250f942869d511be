//! One story's page: what it is, and what can be done with it.

use egui::{Context, Id, Key, Rect, RichText, ScrollArea, Ui, UiBuilder, pos2, vec2};
use rea_store::library::{LibraryEntry, Origin};

use super::about::About;
use super::cover::Covers;
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::librarian::catalogue::ShelfItem;
use crate::app::request::Request;
use crate::app::theme::{self, desk, shelf};
use crate::app::typesetter::Typesetter;
use crate::app::work::{Outcome, Task, finished};
use crate::app::{navigation, widgets};

pub struct StoryPage {
    pub entry: LibraryEntry,
    /// The widget on the shelf that led here.
    pub opener: Id,
    reading: Option<Task<About>>,
    about: Option<Outcome<About>>,
    takes_focus: bool,
    /// Set while the Remove dialog is open: whether to delete the saves too.
    removal: Option<bool>,
    pub is_closed: bool,
}

impl StoryPage {
    pub fn new(entry: LibraryEntry, opener: Id, host: &mut Host) -> Self {
        let reading = Some(host.library.open(entry.clone(), |story| Ok(About::read(story))));
        Self {
            entry,
            opener,
            reading,
            about: None,
            takes_focus: true,
            removal: None,
            is_closed: false,
        }
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        book: &ShelfItem,
        covers: &mut Covers,
        typesetter: &mut Typesetter,
        host: &mut Host,
    ) -> Option<Request> {
        if let Some(about) = finished(&mut self.reading) {
            self.about = Some(about);
        }
        let is_covered = widgets::is_modal_open(ui.ctx()) || ui.ctx().any_popup_open();
        self.is_closed |= !is_covered && ui.input(|input| input.key_pressed(Key::Escape));
        let area = ScrollArea::vertical().id_salt(("story", &book.entry.key)).auto_shrink(false);
        let shown = area.show(ui, |ui| {
            let room = ui.max_rect();
            let width = (room.width() - 2.0 * shelf::SIDE_MARGIN).min(shelf::STORY_PAGE);
            let top = room.top() + shelf::STORY_DROP_SHARE * room.height();
            let corner = pos2(room.center().x - width / 2.0, top).round();
            let size = (shelf::COVER_SHAPE * shelf::STORY_COVER_SHARE * width).round();
            let cover = Rect::from_min_size(corner, size);
            covers.paint(ui, typesetter, book, cover);
            ui.expand_to_include_rect(cover);
            let start = cover.right_top() + vec2(shelf::SIDE_MARGIN, 0.0);
            let column = Rect::from_min_max(start, pos2(corner.x + width, f32::INFINITY));
            let column = UiBuilder::new().max_rect(column);
            let shown = ui.scope_builder(column, |ui| self.details(ui, book, typesetter));
            navigation::scroll_by_keys(ui);
            shown.inner
        });
        self.confirm_removal(&ui.ctx().clone(), host);
        shown.inner
    }

    fn details(
        &mut self,
        ui: &mut Ui,
        book: &ShelfItem,
        typesetter: &mut Typesetter,
    ) -> Option<Request> {
        let (entry, palette) = (&book.entry, theme::palette(ui.ctx()));
        typesetter.label(ui, &entry.title, shelf::STORY_TITLE, palette.ink);
        typesetter.label(ui, &entry.author, shelf::BYLINE, palette.faint_ink);
        ui.add_space(desk::GAP);
        if !entry.description.is_empty() {
            typesetter.label(ui, &entry.description, shelf::DESCRIPTION, palette.ink);
            ui.add_space(desk::GAP);
        }
        let request = ui.horizontal_wrapped(|ui| self.buttons(ui, book)).inner;
        ui.add_space(desk::ENDING_SPACE);
        match &mut self.about {
            None => {}
            Some(Err(cause)) => {
                let advice = if book.is_missing { " If it has moved, add it again." } else { "" };
                ui.colored_label(palette.error, widgets::sentence(cause) + advice);
            }
            Some(Ok(about)) => {
                about.facts.ui(ui, typesetter);
                if !about.readme.is_empty() {
                    ui.add(egui::Separator::default().spacing(2.0 * desk::ENDING_SPACE));
                    about.view.ui(ui, &about.path, &about.readme, None);
                }
            }
        }
        ui.add_space(shelf::SIDE_MARGIN);
        request
    }

    fn buttons(&mut self, ui: &mut Ui, book: &ShelfItem) -> Option<Request> {
        let verb = if book.under_way().is_some() { "Continue" } else { "Read" };
        let mut offers = vec![(verb, book.read())];
        match book.edit() {
            _ if book.is_missing => offers.clear(),
            Some(edit) if book.is_tutorial() => offers.insert(0, ("Open in the studio", edit)),
            edit => offers.extend(edit.map(|edit| ("Edit", edit))),
        }
        if !book.is_missing {
            offers.push(("Host this story…", Request::HostFromLibrary(book.entry.clone().into())));
        }
        ui.spacing_mut().button_padding = shelf::LARGE_BUTTON_PADDING;
        let mut chosen = None;
        for (index, (label, request)) in offers.into_iter().enumerate() {
            let button = if index == 0 { widgets::primary(ui, label) } else { ui.button(label) };
            if std::mem::take(&mut self.takes_focus) {
                button.request_focus();
            }
            navigation::follow_focus(&button);
            chosen = chosen.or(button.clicked().then_some(request));
        }
        if book.sample().is_none() && ui.button("Remove…").clicked() {
            self.removal = Some(false);
        }
        ui.add_space(desk::ROW_MARGIN);
        ui.label(RichText::new(book.status()).weak());
        chosen
    }

    fn confirm_removal(&mut self, ctx: &Context, host: &mut Host) {
        let Some(with_saves) = &mut self.removal else { return };
        let shown = Dialog::new("Remove this story?").show(ctx, |ui| {
            ui.label(match self.entry.origin {
                Origin::Package => "The library’s copy is deleted. To read it again, you will need the file that it came from.",
                _ => "It leaves the library. Its own files stay where they are.",
            });
            ui.checkbox(with_saves, "Delete its saves too");
            dialog::answers(ui, true, &[("Remove", true), ("Cancel", false)])
});
        match shown.or(false) {
            Some(true) => {
                host.library.remove(self.entry.clone(), *with_saves);
                self.is_closed = true;
            }
            Some(false) => {
                self.removal = None;
                self.takes_focus = true;
            }
            None => {}
        }
    }
}
