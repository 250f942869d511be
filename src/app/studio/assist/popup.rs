//! The list at the caret: completions, or fixes.

use std::ops::Range;

use egui::{Area, Context, Event, Frame, Id, Key, Order, Pos2, Rect};
use rea_analysis::editing::is_plain_title;
use rea_analysis::symbols::{Symbols, complete};
use rea_engine::lang::{Aids, Slot, Typing};
use rea_engine::program::{END, slug};
use rustc_hash::FxHashMap;

use super::list::{Cursor, ListAction, ListItem};
use crate::app::editor::Buffer;
use crate::app::theme::{aids, desk};

pub struct Popup {
    pub items: Vec<ListItem>,
    /// Whether it was asked for, and so stays open in prose.
    pub is_asked: bool,
    pub is_fixes: bool,
    cursor: Cursor,
    /// Whether the writer has moved in the list. Until then, Enter starts a new line.
    has_moved: bool,
    /// The revision and the selection that the items are for.
    made_for: (u64, Range<usize>),
    rect: Rect,
}

pub enum Answer {
    Closed,
    Picked(ListAction),
}

impl Popup {
    pub fn fixes(buffer: &Buffer, items: Vec<ListItem>) -> Self {
        let (cursor, made_for) = (Cursor::default(), (buffer.revision(), buffer.selection()));
        Self {
            items,
            is_asked: false,
            is_fixes: true,
            cursor,
            has_moved: false,
            made_for,
            rect: Rect::NOTHING,
        }
    }

    pub fn completions(
        symbols: &Symbols,
        buffer: &Buffer,
        language: &'static dyn Aids,
        is_asked: bool,
    ) -> Option<Self> {
        let (line, caret) = (buffer.line_so_far(), buffer.selection().start);
        let typing = Some(language.typing(&line)).filter(|it| it.is_markup || is_asked)?;
        let found = complete(symbols, language, typing);
        if found.first()?.word == typing.word && !is_asked {
            return None;
        }
        let items = found.into_iter().map(|it| {
            let action = ListAction::Write(
                caret - typing.word.len()..buffer.selection().end,
                it.word.to_string(),
            );
            ListItem::new(it.word, it.about, action)
        });
        Some(Self { is_asked, is_fixes: false, ..Self::fixes(buffer, items.collect()) })
    }

    /// The story's own scenes or variables, for a place to fill.
    pub fn names(symbols: &Symbols, buffer: &Buffer, language: &'static dyn Aids) -> Option<Self> {
        let line = buffer.line_so_far();
        let slot =
            if language.typing(&line).slot == Slot::Anchor { Slot::Anchor } else { Slot::Value };
        let mut found = complete(symbols, language, Typing { slot, word: "", is_markup: true });
        found.retain(|it| slot == Slot::Anchor || it.about == "variable");
        found.sort_by_key(|it| it.word == END);
        // Each of these places allows a heading as it is written.
        let titles = symbols.scenes().map(|it| symbols.text(it)).filter(|it| is_plain_title(it));
        let titles = FxHashMap::from_iter(titles.map(|title| (slug(title), title)));
        let items = Vec::from_iter(found.iter().map(|it| {
            let title = titles
                .get(&it.word)
                .filter(|_| slot == Slot::Anchor && symbols.program.traits().has_headings);
            let word = title.copied().unwrap_or(&it.word);
            ListItem::new(word, it.about, ListAction::Write(buffer.selection(), word.into()))
        }));
        // The place holds only an example so far, so Enter takes the marked name.
        (!items.is_empty()).then(|| Self {
            is_fixes: false,
            has_moved: true,
            ..Self::fixes(buffer, items)
        })
    }

    pub fn is_for(&self, buffer: &Buffer) -> bool {
        self.made_for == (buffer.revision(), buffer.selection())
    }

    pub fn has_pointer(&self, ctx: &Context) -> bool {
        ctx.input(|input| input.pointer.latest_pos()).is_some_and(|pos| self.rect.contains(pos))
    }

    /// Consumes the list's keys before the editor can.
    pub fn keys(&mut self, ctx: &Context) -> Option<Answer> {
        // If text was typed in this frame, the list is out of date and must not take the keys.
        if ctx.input(|input| input.events.iter().any(|it| matches!(it, Event::Text(_)))) {
            return None;
        }
        self.has_moved |=
            ctx.input(|it| it.key_pressed(Key::ArrowUp) || it.key_pressed(Key::ArrowDown));
        self.cursor.steer(ctx, self.items.len());
        let pressed = |key| ctx.input_mut(|it| it.consume_key(egui::Modifiers::NONE, key));
        if pressed(Key::Escape) {
            return Some(Answer::Closed);
        }
        let is_entered = (self.is_fixes || self.has_moved) && pressed(Key::Enter);
        (is_entered || pressed(Key::Tab)).then(|| self.answer(self.cursor.selected))
    }

    pub fn ui(&mut self, ctx: &Context, caret: Rect) -> Option<Answer> {
        let rows = self.items.len().min(aids::ROWS + 1) + 1;
        let fits = caret.bottom() + rows as f32 * desk::ROW < ctx.content_rect().bottom();
        let (pivot, y) = match fits {
            true => (egui::Align2::LEFT_TOP, caret.bottom() + desk::POPUP_GAP),
            false => (egui::Align2::LEFT_BOTTOM, caret.top() - desk::POPUP_GAP),
        };
        let area = Area::new(Id::unique("suggestions")).order(Order::Foreground).pivot(pivot);
        let shown = area.fixed_pos(Pos2::new(caret.left() - desk::INSET, y)).show(ctx, |ui| {
            let frame = Frame::popup(ui.style()).inner_margin(aids::POPUP_MARGIN);
            let list = frame.show(ui, |ui| {
                ui.set_width(aids::POPUP_WIDTH);
                self.cursor.list(ui, self.items.len(), |index| &self.items[index])
            });
            list.inner
        });
        self.rect = shown.response.rect;
        shown.inner.map(|index| self.answer(index))
    }

    fn answer(&self, index: usize) -> Answer {
        let action = self.items.get(index).and_then(|it| it.action.clone());
        action.map_or(Answer::Closed, Answer::Picked)
    }
}
