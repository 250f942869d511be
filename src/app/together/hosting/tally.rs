//! The counts of a vote as bars, and whether the room may see them yet.

use egui::{Button, Label, Role, Sides, TextWrapMode, Ui, WidgetInfo, vec2};
use rea_engine::program::Name;
use rea_engine::runtime::{MeetingKind, Verdict};
use rea_net::{Overview, Tally};

use super::Scale;
use crate::app::theme::{self, CORNER_RADIUS, group};
use crate::app::widgets;

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Tally,
    Voters,
}

/// The counts and the names of those who have voted together tell the room who voted for what, even
/// one after the other. So of an open vote the host may show only one of the two.
#[derive(Default)]
pub struct Secrecy {
    /// What tells the open votes from the next ones.
    votes: (Vec<Name>, Option<u64>),
    chosen: Option<Detail>,
    is_shown: bool,
}

impl Secrecy {
    /// Each vote starts with neither.
    pub fn follow(&mut self, overview: &Overview) {
        let open = Vec::from_iter(overview.open.iter().map(|it| it.occasion.clone()));
        let slide = overview.status.slide.as_ref().map(|slide| slide.number);
        if self.votes.1 != slide || !open.iter().any(|it| self.votes.0.contains(it)) {
            *self = Self::default();
        }
        self.votes = (open, slide);
    }

    pub fn shows_tally(&self) -> bool {
        self.is_shown && self.chosen == Some(Detail::Tally)
    }

    pub fn shows_voters(&self) -> bool {
        self.is_shown && self.chosen == Some(Detail::Voters)
    }

    pub fn switches(&mut self, ui: &mut Ui) {
        for (detail, noun) in [(Detail::Tally, "the tally"), (Detail::Voters, "who is missing")] {
            let verb = if self.is_shown && self.chosen == Some(detail) { "Hide" } else { "Show" };
            let button = Button::new(format!("{verb} {noun}"));
            let button = ui.add_enabled(self.chosen.is_none_or(|it| it == detail), button);
            if button.on_disabled_hover_text("The two together would give votes away.").clicked() {
                self.is_shown ^= true;
                self.chosen = Some(detail);
                ui.request_repaint();
            }
        }
    }
}

/// How it has ended. `who` is what the voters are called.
pub fn outcome(tally: &Tally, who: &str) -> String {
    match &tally.verdict {
        Some(Verdict::Elected { winner, tied: true, .. }) => {
            format!("A tie. The lot fell on “{}”", winner.label)
        }
        Some(Verdict::Elected { winner, .. }) => format!("The {who} chose “{}”", winner.label),
        Some(Verdict::Raced { winner, .. }) => format!("{winner} won the race"),
        _ if tally.kind == MeetingKind::Vote => "Nobody voted".into(),
        _ => "Nobody won the race".into(),
    }
}

/// The options one under another, with their counts if it `shows_counts`.
pub fn rows(ui: &mut Ui, tally: &Tally, shows_counts: bool, scale: Scale) {
    for (index, (label, _)) in tally.options.iter().enumerate() {
        ui.add_space(scale.of(group::TALLY_GAP));
        match shows_counts {
            true => option(ui, tally, index, TextWrapMode::Wrap, scale),
            false => {
                _ = widgets::story_label(ui, scale.text(&**label, group::TALLY), TextWrapMode::Wrap)
            }
        }
    }
}

/// The options side by side, for a strip.
pub fn columns(ui: &mut Ui, tally: &Tally, scale: Scale) {
    let count = tally.options.len();
    let across = count.min(group::MOST_TALLY_COLUMNS);
    ui.spacing_mut().item_spacing.x = scale.of(group::BOARD_MARGIN);
    for first in (0..count).step_by(across.max(1)) {
        ui.columns(across, |columns| {
            for (index, ui) in (first..count).zip(columns) {
                option(
                    ui,
                    tally,
                    index,
                    TextWrapMode::Truncate,
                    Scale(scale.0 * group::PAST_SCALE),
                );
            }
        });
    }
}

fn option(ui: &mut Ui, tally: &Tally, index: usize, wrap: TextWrapMode, scale: Scale) {
    let (label, votes) = &tally.options[index];
    let cast: usize = tally.options.iter().map(|(_, votes)| votes).sum();
    let (whole, winner) = match &tally.verdict {
        None => (cast.max(tally.progress.of), None),
        Some(Verdict::Elected { winner: it, .. } | Verdict::Raced { ballot: it, .. }) => {
            (cast, Some(&it.label))
        }
        Some(_) => (cast, None),
    };
    let name = |ui: &mut Ui| widgets::story_label(ui, scale.text(&**label, group::TALLY), wrap);
    let count = |ui: &mut Ui| {
        let count = Label::new(scale.text(votes.to_string(), group::TALLY).strong());
        ui.add(count.selectable(false))
            .widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("{label}: {votes}")));
    };
    Sides::new().height(scale.of(group::TALLY)).shrink_left().wrap_mode(wrap).show(ui, name, count);
    bar(ui, *votes, whole, winner.is_none_or(|winner| winner == label), scale);
}

pub fn bar(ui: &mut Ui, part: usize, whole: usize, is_lit: bool, scale: Scale) {
    let palette = theme::palette(ui.ctx());
    let (_, track) = ui.allocate_space(vec2(ui.available_width(), scale.of(group::TALLY_BAR)));
    ui.painter().rect_filled(track, CORNER_RADIUS, palette.line);
    if part > 0 {
        let filled = track.split_left_right_at_fraction(part as f32 / whole.max(part) as f32).0;
        let color = if is_lit { palette.accent } else { palette.faint_ink };
        ui.painter().rect_filled(filled, CORNER_RADIUS, color);
    }
}
