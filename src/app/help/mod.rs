//! The manual, over whichever screen is up.

mod manual;

use std::sync::Arc;

use egui::{Align, Button, CentralPanel, Context, Frame, Key, Layout, Modifiers, Panel};
use egui::{ScrollArea, TextStyle, Ui};

use self::manual::{Hit, Manual, ManualLocation};
use super::markdown::{Kind, MarkdownView};
use super::theme::{self, desk, shelf};
use super::{navigation, widgets};
use crate::app::dialog::Dialog;

pub struct Help {
    pub is_open: bool,
    manual: Manual,
    view: MarkdownView,
    place: ManualLocation,
    /// Whether the page has yet to scroll to `place`.
    is_arriving: bool,
    history: Vec<ManualLocation>,
    query: String,
    hits: Vec<Hit>,
}

impl Help {
    pub fn new() -> Self {
        let view = MarkdownView::new(Arc::new(manual::files()));
        Self {
            is_open: false,
            manual: Manual::new(),
            view,
            place: ManualLocation::default(),
            is_arriving: false,
            history: Vec::new(),
            query: String::new(),
            hits: Vec::new(),
        }
    }

    pub fn ui(&mut self, ctx: &Context) {
        if !self.is_open {
            return;
        }
        let size = (ctx.content_rect().size() - shelf::HELP_MARGIN).min(shelf::HELP_SIZE);
        let shown = Dialog::new("Manual").without_heading().width(size.x).show(ctx, |ui| {
            ui.set_min_size(size);
            ui.set_max_size(size);
            let bar = Frame::NONE.inner_margin(shelf::HELP_BAR_MARGIN);
            Panel::top("help bar").frame(bar).show(ui, |ui| self.bar(ui));
            let contents = Panel::left("help contents").resizable(false).frame(Frame::NONE);
            contents.exact_size(shelf::CONTENTS_WIDTH).show(ui, |ui| self.contents(ui));
            CentralPanel::no_frame().show(ui, |ui| match self.query.trim() {
                "" => self.page(ui),
                _ => self.results(ui),
            });
        });
        if shown.is_dismissed || !self.is_open {
            self.is_open = false;
            ctx.request_repaint();
        }
    }

    fn go(&mut self, ui: &Ui, place: ManualLocation) {
        self.history.push(std::mem::replace(&mut self.place, place));
        self.arrive(ui);
    }

    fn arrive(&mut self, ui: &Ui) {
        self.query.clear();
        self.is_arriving = true;
        ui.request_repaint();
    }

    fn bar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.heading("Manual");
            let indent = shelf::CONTENTS_WIDTH + shelf::HELP_PADDING.leftf();
            ui.add_space(indent - ui.min_rect().width() - ui.spacing().item_spacing.x);
            let hint = "Search the manual";
            let field = navigation::search_box(ui, &mut self.query, hint, shelf::SEARCH_WIDTH);
            if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::F)) {
                field.request_focus();
            }
            if field.changed() {
                self.hits = self.manual.search(&self.query);
            }
            let is_entered = widgets::is_entered(&field);
            if let Some(best) = self.hits.first().filter(|_| is_entered && !self.query.is_empty()) {
                self.go(ui, best.place);
            }
            if ui.add_enabled(!self.history.is_empty(), Button::new("Back")).clicked() {
                self.place = self.history.pop().unwrap_or_default();
                self.arrive(ui);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.is_open &= !ui.button("Close").clicked();
            });
        });
    }

    /// Every page, and the sections of the one on show.
    fn contents(&mut self, ui: &mut Ui) {
        let (palette, mut chosen) = (theme::palette(ui.ctx()), None);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().id_salt("contents").auto_shrink(false).show(ui, |ui| {
            ui.add_space(desk::GAP);
            for (index, page) in self.manual.pages.iter().enumerate() {
                let is_shown = index == self.place.page;
                for (block, heading) in page.blocks.iter().enumerate() {
                    let is_section = matches!(heading.kind, Kind::Heading { level: 2, .. });
                    if block > 0 && !(is_section && is_shown) {
                        continue;
                    }
                    let (place, title) = (ManualLocation { page: index, block }, heading.text());
                    let row = |ui: &mut Ui| {
                        widgets::row(ui, shelf::CONTENTS_ROW, is_shown && block == 0, &title)
                    };
                    let (row, mut room) = ui.push_id((index, block), row).inner;
                    let depth = u8::from(page.is_nested) + u8::from(is_section);
                    room.min.x += f32::from(depth) * desk::OUTLINE_INDENT;
                    let ink = if is_section { palette.faint_ink } else { palette.ink };
                    widgets::line(ui, room, &title, TextStyle::Body, ink);
                    navigation::follow_focus(&row);
                    chosen = chosen.or(row.clicked().then_some(place));
                }
            }
        });
        if let Some(place) = chosen {
            self.go(ui, place);
        }
    }

    fn page(&mut self, ui: &mut Ui) {
        let Some(page) = self.manual.pages.get(self.place.page) else { return };
        let reveal = std::mem::take(&mut self.is_arriving).then_some(self.place.block);
        let area = ScrollArea::vertical().id_salt("page").content_margin(shelf::HELP_PADDING);
        let shown = area.auto_shrink(false).show(ui, |ui| {
            let address = self.view.ui(ui, &page.path, &page.blocks, reveal);
            navigation::scroll_by_keys(ui);
            address
        });
        if let Some(place) = shown.inner.and_then(|it| self.manual.follow(&it, &page.path)) {
            self.go(ui, place);
        }
    }

    fn results(&mut self, ui: &mut Ui) {
        let (palette, mut chosen) = (theme::palette(ui.ctx()), None);
        let area = ScrollArea::vertical().id_salt("results").content_margin(desk::GAP);
        area.auto_shrink(false).show(ui, |ui| {
            if self.hits.is_empty() {
                widgets::placeholder(ui, "Nothing in the manual has all those words.");
            }
            for Hit { place, title, excerpt } in &self.hits {
                let (row, room) = widgets::row(ui, shelf::HIT_ROW, false, title);
                if ui.is_rect_visible(room) {
                    let (upper, lower) =
                        room.shrink(desk::PROBLEM_PADDING).split_top_bottom_at_fraction(0.5);
                    widgets::line(ui, upper, title, TextStyle::Body, palette.accent);
                    widgets::line(ui, lower, excerpt, TextStyle::Body, palette.faint_ink);
                }
                navigation::follow_focus(&row);
                chosen = chosen.or(row.clicked().then_some(*place));
            }
            navigation::scroll_by_keys(ui);
        });
        if let Some(place) = chosen {
            self.go(ui, place);
        }
    }
}
