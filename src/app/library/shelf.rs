//! Draws the rows of the shelf that are in view.

use std::sync::Arc;

use egui::{Align, CursorIcon, Id, Layout, Rect, Response, Role, ScrollArea, Sense, StrokeKind};
use egui::{TextStyle, Ui, UiBuilder, WidgetInfo, pos2, vec2};
use rea_store::library::{LibraryEntry, RecentProject};

use super::cover::Covers;
use super::rows::{self, Grid, Row};
use crate::app::librarian::catalogue::{Catalogue, ShelfItem};
use crate::app::request::Request;
use crate::app::theme::{self, Palette, desk, shelf};
use crate::app::typesetter::Typesetter;
use crate::app::{navigation, widgets};

pub enum Pick {
    /// Opens this story's page. The id is the widget that gets the focus back afterwards.
    Page(Box<LibraryEntry>, Id),
    Request(Request),
}

/// The rows, and what they were made from.
struct Arrangement {
    catalogue: Arc<Catalogue>,
    query: String,
    grid: Grid,
    rows: Vec<Row>,
}

#[derive(Default)]
pub struct Shelf(Option<Arrangement>);

struct Renderer<'a> {
    covers: &'a mut Covers,
    typesetter: &'a mut Typesetter,
    palette: Palette,
    pick: Option<Pick>,
}

impl Shelf {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        catalogue: &Arc<Catalogue>,
        query: &str,
        covers: &mut Covers,
        typesetter: &mut Typesetter,
    ) -> Option<Pick> {
        let (grid, mut area) = (Grid::within(ui.available_width()), ScrollArea::vertical());
        if self.0.take_if(|old| old.query != query).is_some() {
            area = area.vertical_scroll_offset(0.0);
        }
        self.0.take_if(|old| old.grid != grid || !Arc::ptr_eq(&old.catalogue, catalogue));
        let Arrangement { rows, .. } = self.0.get_or_insert_with(|| Arrangement {
            rows: rows::arrange(catalogue, query, grid),
            catalogue: catalogue.clone(),
            query: query.into(),
            grid,
        });
        let mut renderer =
            Renderer { covers, typesetter, palette: theme::palette(ui.ctx()), pick: None };
        area.id_salt("shelf").auto_shrink(false).show_viewport(ui, |ui, _| {
            let left = (ui.max_rect().center().x - grid.width / 2.0).round();
            let mut top = ui.max_rect().top();
            ui.set_height(rows.iter().map(|row| grid.height_of(row)).sum());
            // Rows just out of view are added too, so that Tab can reach them.
            let near = ui.clip_rect().expand(grid.cover.y + shelf::UNDER_COVER);
            for row in rows.iter() {
                let rect =
                    Rect::from_min_size(pos2(left, top), vec2(grid.width, grid.height_of(row)));
                top = rect.bottom();
                if rect.intersects(near) {
                    renderer.row(ui, catalogue, row, rect, grid);
                }
            }
            navigation::scroll_by_keys(ui);
        });
        renderer.pick
    }
}

/// The places of the cards in a row that has room for `across`.
fn cards(row: Rect, across: usize) -> impl Iterator<Item = Rect> {
    let step = (row.width() + shelf::CARD_GAP) / across as f32;
    let size = (vec2(step, row.height()) - egui::Vec2::splat(shelf::CARD_GAP)).round();
    (0..).map(move |it| Rect::from_min_size(row.min + vec2((it as f32 * step).round(), 0.0), size))
}

fn button(ui: &Ui, rect: Rect, id: Id, label: &str) -> Response {
    let response = ui.interact(rect, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, label));
    response
}

impl Renderer<'_> {
    fn row(&mut self, ui: &mut Ui, catalogue: &Catalogue, row: &Row, rect: Rect, grid: Grid) {
        match row {
            Row::Heading(title) => self.words(ui, title, shelf::SECTION, rect, Role::Heading),
            Row::Note(note) => self.words(ui, note, shelf::NOTE, rect, Role::Label),
            Row::Features(books) => {
                let across = grid.features.min(books.len().max(2));
                for (&book, card) in books.iter().zip(cards(rect, across)) {
                    self.feature(ui, &catalogue.books[book], card);
                }
            }
            Row::Projects(projects) => {
                for (&project, card) in projects.iter().zip(cards(rect, grid.projects)) {
                    self.project(ui, &catalogue.projects[project], card);
                }
            }
            Row::Books(books) => {
                let top = rect.top() + grid.cover.y;
                let plank = Rect::from_x_y_ranges(rect.x_range(), top..=top + shelf::PLANK);
                let [wood, edge] = shelf::wood(&self.palette);
                ui.painter().add(shelf::PLANK_SHADOW.as_shape(plank, 0));
                for (place, &book) in books.iter().enumerate() {
                    let left =
                        shelf::PLANK_OVERHANG + place as f32 * (grid.cover.x + shelf::BOOK_GAP);
                    let cover = Rect::from_min_size(rect.min + vec2(left, 0.0), grid.cover);
                    self.book(ui, &catalogue.books[book], cover);
                }
                ui.painter().rect_filled(plank, shelf::PLANK_CORNERS, wood);
                ui.painter().hline(plank.x_range(), top, (theme::FOCUS_RING, edge));
            }
        }
    }

    fn words(&mut self, ui: &Ui, text: &str, kind: shelf::Type, row: Rect, role: Role) {
        let top = row.bottom() - desk::GAP - kind.line_height();
        let room = row.with_min_y(top).with_max_y(row.bottom() - desk::GAP / 2.0);
        let ink = if role == Role::Heading { self.palette.ink } else { self.palette.faint_ink };
        self.typesetter.fit(ui, text, kind, room, ink);
        // The position is part of the id, since a series may have the same name as another section.
        let place = (row.top() - ui.max_rect().top()).round() as i32;
        let response = ui.interact(room, Id::unique(("shelf", text, place)), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(role, true, text));
    }

    /// A cover, with its caption under the plank.
    fn book(&mut self, ui: &Ui, book: &ShelfItem, cover: Rect) {
        let (entry, status) = (&book.entry, book.status());
        let whole = cover.with_max_y(cover.bottom() + shelf::UNDER_COVER - desk::GAP);
        let response =
            button(ui, whole, Id::unique(("book", &entry.key, &entry.origin)), &entry.title);
        let details = || format!("{}. {status}", entry.author);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(details()));
        let is_lifted = response.hovered() || response.has_focus();
        let lifted = cover.translate(vec2(0.0, if is_lifted { -shelf::LIFT } else { 0.0 }));
        self.covers.paint(ui, self.typesetter, book, lifted);
        navigation::show_focus(ui, &response, lifted);
        if response.clicked() {
            self.pick = Some(Pick::Page(Box::new(entry.clone()), response.id));
        }
        let caption = whole.with_min_y(cover.bottom() + shelf::PLANK + shelf::ABOVE_CAPTION);
        if !ui.is_rect_visible(caption) {
            return;
        }
        let Palette { ink, faint_ink, error, .. } = self.palette;
        let mut rest = self.lines(ui, &entry.title, shelf::BOOK_TITLE, 2, caption, ink);
        rest = self.lines(ui, &entry.author, shelf::CAPTION, 1, rest, faint_ink);
        let line = rest.with_max_y(rest.top() + shelf::STATUS_LINE);
        let color = if book.is_missing { error } else { faint_ink };
        widgets::line(ui, line, &status, TextStyle::Small, color);
    }

    /// Paints at most `count` lines, and returns what is left of `room`.
    fn lines(
        &mut self,
        ui: &Ui,
        text: &str,
        kind: shelf::Type,
        count: u8,
        room: Rect,
        color: egui::Color32,
    ) -> Rect {
        let most = room.with_max_y(room.top() + (f32::from(count) + 0.5) * kind.line_height());
        self.typesetter.fit(ui, text, kind, most, color).with_max_y(room.bottom())
    }

    fn card(&self, ui: &Ui, rect: Rect, is_hovered: bool) {
        let fill = if is_hovered { self.palette.hover } else { self.palette.page };
        let outline = (theme::HAIRLINE, self.palette.line);
        ui.painter().rect(rect, shelf::CARD_CORNERS, fill, outline, StrokeKind::Inside);
    }

    fn feature(&mut self, ui: &mut Ui, book: &ShelfItem, card: Rect) {
        let (entry, inside) = (&book.entry, card.shrink(shelf::CARD_PADDING));
        let id = Id::unique(("feature", &entry.key, &entry.origin));
        let Palette { ink, faint_ink, accent, .. } = self.palette;
        let is_clicked = ui.interact(card, id, Sense::CLICK).clicked();
        self.card(ui, card, false);
        let size = (shelf::COVER_SHAPE * inside.height() / shelf::COVER_SHAPE.y).round();
        let cover = Rect::from_min_size(inside.min, size);
        self.covers.paint(ui, self.typesetter, book, cover);
        let text = inside.with_min_x(cover.right() + shelf::CARD_PADDING);
        let (upper, foot) =
            text.split_top_bottom_at_y(text.bottom() - ui.spacing().interact_size.y);
        let rest = self.lines(ui, &entry.title, shelf::FEATURE_TITLE, 1, upper, ink);
        let (verb, request) = match book.under_way() {
            Some(progress) => {
                let rest = self.lines(ui, &entry.author, shelf::BLURB, 1, rest, faint_ink);
                let italic = shelf::Type { italic: true, ..shelf::BLURB };
                self.lines(ui, &progress.chapter, italic, 1, rest, faint_ink);
                let bottom = foot.top() - desk::GAP;
                let bar =
                    Rect::from_x_y_ranges(foot.x_range(), bottom - desk::COUNTDOWN_BAR..=bottom);
                widgets::progress_bar(ui, bar, progress.share.clamp(0.0, 1.0) as f32, accent);
                ("Continue", book.read())
            }
            None => {
                self.typesetter.fit(ui, &entry.description, shelf::BLURB, rest, faint_ink);
                let invitation = book.edit().filter(|_| book.is_tutorial());
                invitation.map_or(("Read", book.read()), |edit| ("Open in the studio", edit))
            }
        };
        let row = UiBuilder::new().scope_id(id.with("foot")).max_rect(foot);
        let mut ui = ui.new_child(row.layout(Layout::left_to_right(Align::Center)));
        let button = widgets::primary(&mut ui, verb);
        let label = format!("{verb}: {}", entry.title);
        button.widget_info(|| WidgetInfo::labeled(Role::Button, true, &label));
        navigation::follow_focus(&button);
        ui.label(egui::RichText::new(book.status()).small().weak());
        if button.clicked() {
            self.pick = Some(Pick::Request(request));
        } else if is_clicked {
            self.pick = Some(Pick::Page(Box::new(entry.clone()), button.id));
        }
    }

    fn project(&mut self, ui: &Ui, RecentProject { path, title }: &RecentProject, card: Rect) {
        let response = button(ui, card, Id::unique(("project", path)), &format!("Edit: {title}"));
        self.card(ui, card, response.hovered());
        navigation::show_focus(ui, &response, card);
        let inside = card.shrink2(shelf::PROJECT_PADDING);
        let rest = self.lines(ui, title, shelf::BOOK_TITLE, 1, inside, self.palette.ink);
        let end: std::path::PathBuf =
            path.iter().skip(path.iter().count().saturating_sub(2)).collect();
        widgets::line(ui, rest, &end.to_string_lossy(), TextStyle::Small, self.palette.faint_ink);
        if response.on_hover_text(path.to_string_lossy()).clicked() {
            self.pick = Some(Pick::Request(Request::Edit(path.clone())));
        }
    }
}
