//! Arranges the shelf in rows of known heights, so that only those in view need be laid out.

use std::cmp::Reverse;

use egui::Vec2;
use indexmap::IndexMap;

use crate::app::librarian::catalogue::{self, Catalogue, ShelfItem};
use crate::app::samples;
use crate::app::theme::shelf;

/// The numbers are indices into the catalogue.
#[derive(Debug, PartialEq)]
pub enum Row {
    Heading(String),
    /// Books on wide cards, each with a button.
    Features(Vec<usize>),
    Projects(Vec<usize>),
    Books(Vec<usize>),
    Note(&'static str),
}

/// How the width of the shelf is divided.
#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    pub width: f32,
    pub cover: Vec2,
    pub books: usize,
    pub features: usize,
    pub projects: usize,
}

impl Grid {
    pub fn within(room: f32) -> Self {
        let width = (room - 2.0 * shelf::SIDE_MARGIN).min(shelf::WIDEST).floor();
        let fit = |least: f32, gap: f32| (((width + gap) / (least + gap)) as usize).max(1);
        let inside = width - 2.0 * shelf::PLANK_OVERHANG;
        let least = shelf::COVER_WIDTHS.clamp(inside * shelf::COVER_SHARE);
        let books = (((inside + shelf::BOOK_GAP) / (least + shelf::BOOK_GAP)) as usize).max(1);
        let cover = ((inside + shelf::BOOK_GAP) / books as f32 - shelf::BOOK_GAP).floor();
        let features = fit(shelf::FEATURE_WIDTH, shelf::CARD_GAP);
        let projects = fit(shelf::PROJECT_WIDTH, shelf::CARD_GAP);
        Self { width, cover: (cover * shelf::COVER_SHAPE).round(), books, features, projects }
    }

    pub fn height_of(&self, row: &Row) -> f32 {
        match row {
            Row::Heading(_) | Row::Note(_) => shelf::HEADING_ROW,
            Row::Features(_) => shelf::FEATURE_HEIGHT + shelf::CARD_GAP,
            Row::Projects(_) => shelf::PROJECT_HEIGHT + shelf::CARD_GAP,
            Row::Books(_) => self.cover.y + shelf::UNDER_COVER,
        }
    }
}

pub fn arrange(catalogue: &Catalogue, query: &str, grid: Grid) -> Vec<Row> {
    let Catalogue { books, projects } = catalogue;
    let (is_searching, mut rows) = (!query.trim().is_empty(), Vec::new());
    let mut section = |title: &str, items: &[usize], across: usize, row: fn(Vec<usize>) -> Row| {
        rows.extend(items.first().map(|_| Row::Heading(title.into())));
        rows.extend(items.chunks(across).map(|items| row(items.into())));
    };
    if !is_searching {
        let (title, featured) = featured(books);
        let fitting = &featured[..featured.len().min(grid.features)];
        section(title, fitting, grid.features, Row::Features);
    }
    let recent =
        (0..projects.len()).filter(|&it| catalogue::matches(query, &[&projects[it].title]));
    let recent: Vec<_> =
        recent.take(if is_searching { usize::MAX } else { grid.projects }).collect();
    section("Recent projects", &recent, grid.projects, Row::Projects);

    let mut own = Vec::new();
    let mut samples = Vec::new();
    let mut series = IndexMap::new();
    for (index, book) in books.iter().enumerate() {
        match &book.entry.series {
            _ if is_searching && !book.matches(query) => {}
            _ if book.sample().is_some() => samples.push(index),
            Some(it) => series.entry(it.identity()).or_insert((&it.name, Vec::new())).1.push(index),
            None => own.push(index),
        }
    }
    section("Your stories", &own, grid.books, Row::Books);
    for (name, mut members) in series.into_values() {
        members.sort_by_key(|&it| books[it].entry.series.as_ref().map(|series| series.order()));
        section(name, &members, grid.books, Row::Books);
    }
    section("Samples", &samples, grid.books, Row::Books);
    if rows.is_empty() {
        rows.push(Row::Note("No story has those words in its title, author or description."));
    } else if !is_searching {
        rows.push(Row::Note("To add a story, drop its file or folder on this window."));
    }
    rows
}

/// The stories being read, the latest first. If there are none, the samples to start with.
fn featured(books: &[ShelfItem]) -> (&'static str, Vec<usize>) {
    let mut begun: Vec<_> =
        (0..books.len()).filter(|&it| books[it].under_way().is_some()).collect();
    begun.sort_by_key(|&it| books[it].under_way().map(|at| (Reverse(at.read_at), &at.key)));
    // A project and its package share their saves.
    begun.dedup_by_key(|it| &books[*it].entry.key);
    if !begun.is_empty() {
        return ("Continue reading", begun);
    }
    let is_new_here = books.iter().all(|book| book.sample().is_some());
    let invites = |book: &ShelfItem| {
        book.progress.is_none() && (book.is_tutorial() || book.sample() == Some(samples::FIRST))
    };
    ("Start here", (0..books.len()).filter(|&it| is_new_here && invites(&books[it])).collect())
}
