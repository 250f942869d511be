//! The interactive parts of a paragraph: links, buttons, cards and so on.

use egui::{
    CursorIcon, DragAndDrop, Id, Pos2, Rect, RectAlign, Response, Role, Sense, Stroke, StrokeKind,
    Ui, vec2,
};
use rea_engine::program::{self, Name};
use rea_engine::source::Slice;

use super::ink::Activity;
use super::{Renderer, announce};
use crate::app::page::text::{Spot, TextLayout};
use crate::app::page::{DraggedVerb, Intent, card};
use crate::app::theme::{CORNER_RADIUS, FOCUS_RING, HAIRLINE, page};
use crate::app::widgets;

/// A stretch of text with one role, as it stands on the screen.
pub struct Words<'a> {
    pub id: Id,
    pub block: usize,
    pub run: usize,
    pub text: &'a str,
    /// One for each line that it is on.
    pub rects: Vec<Rect>,
    /// The size of the text around it.
    pub size: f32,
}

impl<'a> Words<'a> {
    /// `first_run` is the run of `block` that `layout` starts with.
    pub fn of(
        spot: &Spot,
        layout: &'a TextLayout,
        origin: Pos2,
        id: Id,
        block: usize,
        first_run: usize,
    ) -> Self {
        Self {
            id: id.with(spot.runs.start),
            block,
            run: first_run + spot.runs.start,
            text: layout.text.slice(spot.range.clone().unwrap_or_default()),
            rects: spot.rects.iter().map(|rect| rect.translate(origin.to_vec2())).collect(),
            size: layout.setting.size,
        }
    }
}

/// The responses of a `Words`, one for each line that it is on.
pub struct Sensed {
    /// Never empty. The first takes the focus.
    parts: Vec<Response>,
    pub hovered: bool,
    pub clicked: bool,
}

impl Sensed {
    fn new(ui: &Ui, id: Id, rects: impl Iterator<Item = Rect>) -> Option<Self> {
        let part = |(index, rect)| {
            let sense = if index == 0 { Sense::click() } else { Sense::CLICK };
            ui.interact(rect, id.with(index), sense).on_hover_cursor(CursorIcon::PointingHand)
        };
        let parts: Vec<_> = rects.enumerate().map(part).collect();
        let hovered = parts.iter().any(Response::hovered);
        let clicked = parts.iter().any(Response::clicked);
        (!parts.is_empty()).then_some(Self { parts, hovered, clicked })
    }

    pub fn first(&self) -> &Response {
        &self.parts[0]
    }
}

impl Renderer<'_> {
    pub(super) fn spot(
        &mut self,
        ui: &Ui,
        role: &program::Role,
        activity: Activity,
        words: &Words<'_>,
    ) -> Option<Intent> {
        use program::Role::{Button, Card, Cycle, Hint, Link, Note, Story, Target};
        let Words { block, run, .. } = *words;
        let is_live = activity == Activity::Live;
        let tap = |sensed: Sensed| sensed.clicked.then_some(Intent::Tap { block, run });
        match role {
            Link { .. } | Story(_) if is_live => {
                return tap(self.sense(ui, words, Role::Link, "")?);
            }
            Cycle { .. } if is_live => {
                return tap(self.sense(ui, words, Role::Button, "Change: ")?);
            }
            Button { .. } => return tap(self.button(ui, words, is_live)?),
            Target(_) if is_live && !self.scene.verbs.is_empty() => {
                return self.target(ui, words).map(|verb| Intent::Verb { verb, block, run });
            }
            Card(id) => self.card(ui, words, id),
            Note(note) => self.note(ui, words, note),
            Hint(hints) => self.hint(ui, words, hints),
            _ => {}
        }
        None
    }

    fn button(&self, ui: &Ui, words: &Words<'_>, is_live: bool) -> Option<Sensed> {
        let height = (page::BUTTON_HEIGHT * words.size).round();
        let shape = |line: &Rect| Rect::from_center_size(line.center(), vec2(line.width(), height));
        let rects = words.rects.iter().map(shape);
        let sensed = is_live.then(|| Sensed::new(ui, words.id, rects.clone())).flatten();
        let spent = (self.palette.page, Stroke::new(HAIRLINE, self.palette.line));
        let (fill, outline) = sensed.as_ref().map_or(spent, |it| self.button_look(it.first()));
        for rect in rects {
            ui.painter().rect(rect, CORNER_RADIUS, fill, outline, StrokeKind::Inside);
        }
        sensed.inspect(|it| announce(it.first(), Role::Button, || words.text.to_owned()))
    }

    fn card(&mut self, ui: &Ui, words: &Words<'_>, id: &Name) {
        let Some(sensed) = self.sense(ui, words, Role::Button, "Card: ") else { return };
        if ui.is_rect_visible(sensed.first().rect) {
            let card = || (self.scene.cards)(id);
            card::popup(sensed.first(), sensed.clicked, RectAlign::BOTTOM_START, self.media, card);
        }
    }

    /// Returns the verb that was dropped on it, or picked from its menu.
    fn target(&self, ui: &Ui, words: &Words<'_>) -> Option<usize> {
        let sensed = self.sense(ui, words, Role::Button, "Act on: ")?;
        if DragAndDrop::has_payload_of_type::<DraggedVerb>(ui.ctx()) {
            let is_under_it = sensed.parts.iter().any(Response::contains_pointer);
            let width = if is_under_it { FOCUS_RING } else { HAIRLINE };
            let (fill, outline) = (self.palette.selection, Stroke::new(width, self.palette.accent));
            for part in &sensed.parts {
                ui.painter().rect(part.rect, CORNER_RADIUS, fill, outline, StrokeKind::Middle);
            }
        }
        let dropped = sensed.parts.iter().find_map(Response::dnd_release_payload::<DraggedVerb>);
        let verbs = self.scene.verbs.iter().map(|verb| verb.label.as_str());
        widgets::menu_at(sensed.first(), sensed.clicked, verbs).or(dropped.map(|verb| verb.0))
    }

    /// Makes words a widget, named by `prefix` and their text.
    pub(super) fn sense(
        &self,
        ui: &Ui,
        words: &Words<'_>,
        role: Role,
        prefix: &str,
    ) -> Option<Sensed> {
        let reach = vec2(self.column.ems(page::REACH), 0.0);
        let sensed = Sensed::new(ui, words.id, words.rects.iter().map(|it| it.expand2(reach)))?;
        announce(sensed.first(), role, || format!("{prefix}{}", words.text));
        for part in &sensed.parts {
            if sensed.hovered {
                ui.painter().rect_filled(part.rect, CORNER_RADIUS, self.palette.hover);
            }
            if sensed.first().has_focus() {
                widgets::focus_ring(ui, part.rect, StrokeKind::Middle);
            }
        }
        Some(sensed)
    }
}
