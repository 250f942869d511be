//! Options, and the other things that are counted by their place.

use xxhash_rust::xxh3::xxh3_64;

use super::agenda::details;
use super::machine::Machine;
use super::random::Random;
use super::state::{Offer, Prompt};
use super::writer::{Gap, trim_end};
use crate::program::{Field, Language, MarkKind, Offset, Role, Value, VaryMode, plain_text, slug};

/// The fields by which an action card's option is picked from the reader's world.
pub const CARD_SENSORS: [&str; 3] = ["scan", "listen", "mark"];

impl Machine<'_> {
    /// `offer` has all but its words, which are taken from the captures.
    pub(super) fn offer(&mut self, offer: Offer, echoes: bool) {
        let own = self.state.writer.end_capture();
        let echo = if echoes { self.state.writer.end_capture() } else { Vec::new() };
        let mut label = if echo.is_empty() { own } else { [echo.clone(), own].concat() };
        trim_end(&mut label);
        if let Some(first) = label.first_mut().filter(|first| first.text.starts_with(' ')) {
            first.text = first.text.trim_start().into();
        }
        label.shrink_to_fit();
        self.state.frame.offers.push(Offer { label, echo, ..offer });
    }

    pub(super) fn present_menu(&mut self) {
        let frame = &mut self.state.frame;
        // A vote keeps its fallback, in case nobody picks.
        let fallback =
            frame.fallback.take_if(|_| frame.meeting.is_none() || frame.offers.is_empty());
        frame.revisiting = false;
        frame.offers.sort_by_key(|offer| offer.hidden);
        self.state.choices.options_offered = frame.visible_offers().len();
        if frame.offers.is_empty() {
            frame.at.offset = fallback.unwrap_or(frame.at.offset);
            return self.abstain();
        }
        frame.prompt = Some(Prompt::Choice);
        // An answer typed or sensed just before this menu may pick one of its options, once.
        let typed = frame.typed_action.as_mut().map(std::mem::take);
        let sensed = frame.sensed.take();
        let meant = typed.and_then(|text| self.offer_described(&text));
        let sensed = || sensed.and_then(|(sensor, code)| self.offer_sensed(&sensor, &code));
        if let Some(offer) = meant.or_else(sensed) {
            self.choose(offer);
        }
    }

    /// Puts the menu that is waiting together again, since its conditions may have changed.
    pub(super) fn refresh_menu(&mut self) {
        let frame = &mut self.state.frame;
        let mark = self.program.mark_resuming_at(frame.at).and_then(|id| self.program.mark(id));
        // An inserted beat must not run twice.
        if let Some(menu) =
            mark.filter(|mark| mark.kind == MarkKind::Menu && frame.threads.held.is_empty())
        {
            frame.offers.clear();
            frame.fallback = None;
            frame.at.offset = menu.start;
            frame.prompt = None;
            frame.revisiting = true;
        }
    }

    pub(super) fn choose(&mut self, offer: Offer) {
        match self.program.language() {
            Language::Rea => self.choose_in_rea(offer),
            Language::Loreline => self.choose_in_loreline(offer),
        }
    }

    fn choose_in_rea(&mut self, offer: Offer) {
        if self.cast_ballot(&offer) {
            return;
        }
        let Offer { label, echo, mark, body, counted, storylet, .. } = offer;
        let frame = &mut self.state.frame;
        frame.offers.clear();
        frame.prompt = None;
        frame.typed_action = None;
        frame.fallback = None;
        frame.echo = echo;
        if storylet.is_none() {
            frame.at.offset = body;
        }
        if counted {
            self.state.counters.tally(self.mark(mark));
        }
        self.state.choices.last_choice = plain_text(&label);
        self.end_line(Gap::Paragraph);
        if self.program.catalog.listens_for("choice") {
            let text = Value::from(self.state.choices.last_choice.clone());
            let details = details([("choice_text", text.clone()), ("value", text)]);
            self.schedule_handlers("choice", &details);
            self.trigger_storylet("choice", &details);
            self.state.choices.open_choice = Some(details);
        }
        if let Some(id) = storylet {
            self.play_storylet(&id, Value::Undefined);
        }
        if self.state.frame.agenda.is_empty() {
            self.write_echo();
        }
    }

    /// Starts the narration of the chosen option, once the hooks before it have run.
    pub(super) fn write_echo(&mut self) {
        for run in std::mem::take(&mut self.state.frame.echo) {
            let finished = self.state.writer.write_run(run);
            self.show_paragraph(finished);
        }
    }

    fn card_fields<'o>(&self, offer: &'o Offer, name: &'o str) -> impl Iterator<Item = &Field> {
        let ids = offer.label.iter().filter_map(|run| {
            if let Role::Card(id) = run.role.as_deref()? { Some(id) } else { None }
        });
        ids.filter_map(move |id| self.card(id)?.it.field(name))
    }

    /// The option that `text` describes: it has every longer word of the label, or of one of
    /// the phrases that semicolons divide the label or its card's description into.
    pub(super) fn offer_described(&self, text: &str) -> Option<Offer> {
        let typed = slug(text);
        let score = |phrase: &str| {
            let phrase = slug(phrase);
            let shortest =
                if phrase.split('_').any(|word| word.chars().count() > 3) { 4 } else { 1 };
            let mut telling = phrase.split('_').filter(|word| word.chars().count() >= shortest);
            let fits =
                !phrase.is_empty() && telling.all(|word| typed.split('_').any(|it| it == word));
            fits.then(|| (phrase == typed, phrase.len()))
        };
        let best = |offer: &Offer| {
            let descriptions = self.card_fields(offer, "description").filter_map(|it| {
                if let Field::Fixed(text) = it { Some(text.clone()) } else { None }
            });
            descriptions
                .chain([plain_text(&offer.label)])
                .filter_map(|text| text.split(';').filter_map(score).max())
                .max()
        };
        let scored =
            self.state.frame.offers.iter().rev().filter_map(|offer| Some((best(offer)?, offer)));
        scored.max_by_key(|(score, _)| *score).map(|(_, offer)| offer.clone())
    }

    /// The option whose action card has a field for `sensor` that `code` fits.
    pub(super) fn offer_sensed(&self, sensor: &str, code: &str) -> Option<Offer> {
        let fits = |field: &Field| match field {
            Field::Pattern(pattern) => pattern.regex().is_match(code),
            Field::Fixed(signature) => sensor == "mark" && signature == code,
            Field::Live(_) => false,
        };
        let mut offers = self.state.frame.offers.iter();
        offers.find(|offer| self.card_fields(offer, sensor).any(fits)).cloned()
    }

    /// Whether typing something could pick an option of the waiting menu.
    pub(super) fn menu_takes_text(&self) -> bool {
        let senses = |offer: &Offer| {
            CARD_SENSORS.iter().any(|sensor| self.card_fields(offer, sensor).next().is_some())
        };
        let frame = &self.state.frame;
        frame.typed_action.is_some()
            || frame.visible_offers().is_empty()
            || frame.offers.iter().any(|it| it.hidden && senses(it))
    }

    /// Counts a mark, and gives its count before.
    pub(super) fn tally(&mut self, mark: u32) -> u32 {
        let mark = self.mark(mark);
        match self.state.counters.count(&mark) {
            count @ 1.. if self.state.frame.revisiting => count - 1,
            _ => self.state.counters.tally(mark),
        }
    }

    pub(super) fn vary(&mut self, mark: u32, mode: VaryMode, targets: &[Offset]) {
        let (seen, count) = (self.tally(mark) as usize, targets.len().saturating_sub(1).max(1));
        let index = match mode {
            VaryMode::Stick => seen.min(count - 1),
            VaryMode::Loop => seen % count,
            VaryMode::RunOut => seen.min(count),
            VaryMode::Pick => self.pick(count),
            VaryMode::Shuffle => {
                // Each round's order follows from the place and the seed, so it needs no state.
                let place =
                    self.program.mark_name(self.mark(mark)).map(|it| (it.under, it.ordinal));
                let (under, ordinal) = place.unwrap_or_default();
                let round =
                    format!("{} {under} {ordinal} {}", self.state.random.seed, seen / count);
                let mut order: Vec<usize> = (0..count).collect();
                Random::new(xxh3_64(round.as_bytes())).shuffle(&mut order);
                self.state.budget.charge(count as u64);
                order[seen % count]
            }
        };
        if let Some(target) = targets.get(index) {
            self.state.frame.at.offset = *target;
        }
    }
}
