//! Storylets: dealt from a deck, or triggered by an event.

use super::Done;
use crate::program::{Address, Key, Name, Placed, Run, Storylet, Value, event_name};
use crate::runtime::agenda::Task;
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::Machine;
use crate::runtime::state::{Offer, Prompt};

impl<'a> Machine<'a> {
    /// The storylets that are `wanted` and eligible, highest priority first.
    fn eligible(
        &mut self,
        details: Value,
        shuffled: bool,
        wanted: impl Fn(&Storylet) -> bool,
    ) -> Vec<&'a Placed<Storylet>> {
        let (storylets, state) = (&self.program.catalog.storylets, &*self.state);
        let is_available = |it: &Storylet| {
            let Some(played) = state.choices.storylets.get(&it.id) else { return true };
            it.repeatable && state.choices.turns.saturating_sub(*played) >= it.cooldown
        };
        let matching = storylets.values().filter(|placed| wanted(&placed.it));
        let mut found = Vec::from_iter(matching.filter(|placed| is_available(&placed.it)));
        self.state.budget.charge(storylets.len() as u64);
        found.retain(|placed| !self.is_locked_away(placed.position()));
        self.consult(details, |copy| {
            found.retain(|Placed { section, it, .. }| {
                it.require.is_none_or(|offset| {
                    copy.ask(Address { section: *section, offset }).0.is_truthy()
                })
            });
        });
        // Sorting by these keys draws without replacement, each by its weight.
        let mut key = |it: &Storylet| {
            if shuffled { -self.state.random.fraction().ln() / it.weight.max(0.0) } else { 0.0 }
        };
        let mut ranked: Vec<_> =
            found.into_iter().map(|placed| (placed.it.priority, key(&placed.it), placed)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
        ranked.into_iter().map(|(.., placed)| placed).collect()
    }

    pub(super) fn deal(&mut self, it: &Arguments) -> Done {
        let tags: Vec<Name> = it.text("from")?.split(',').map(|tag| tag.trim().into()).collect();
        let from_all = it.given("from").is_none();
        let in_deck = |it: &Storylet| {
            let is_tagged = it.tags.iter().any(|tag| tags.contains(tag));
            if from_all { it.trigger.is_none() } else { is_tagged }
        };
        let most = it.get("max").as_i64().map_or(usize::MAX, |most| most.max(0) as usize);
        let eligible = self.eligible(Value::Undefined, it.get("shuffle").is_truthy(), in_deck);
        for Placed { section, it, .. } in eligible.into_iter().take(most) {
            let label = vec![Run::plain(self.field_text(*section, &it.title))];
            let offer = Offer { label, storylet: Some(it.id.clone()), ..Offer::default() };
            self.state.frame.offers.push(offer);
        }
        self.state.choices.options_offered = self.state.frame.offers.len();
        self.state.frame.prompt =
            (self.state.choices.options_offered > 0).then_some(Prompt::Choice);
        Ok(())
    }

    pub(in crate::runtime) fn trigger_storylet(&mut self, event: &str, details: &Value) {
        if !self.program.catalog.storylet_triggers.iter().any(|trigger| trigger == event) {
            return;
        }
        let value = details.as_array().and_then(|it| it.get_named("value")?.to_text().ok());
        let value = value.unwrap_or_default();
        let answers = |it: &Storylet| {
            it.trigger.as_deref() == Some(event)
                && it.pattern.as_ref().is_none_or(|it| it.regex().is_match(&value))
        };
        let mut details = details.clone();
        if details.make_array().get_named("kind").is_none() {
            _ = details.make_array().set(Key::Name("kind".into()), event.into());
        }
        if let Some(first) = self.eligible(details.clone(), true, answers).first() {
            self.play_storylet(&first.it.id, details);
        }
    }

    pub(in crate::runtime) fn play_storylet(&mut self, id: &Name, details: Value) {
        self.state.choices.storylets.insert(id.clone(), self.state.choices.turns);
        self.schedule(Task::until_handled(event_name(["storylet", id]), details));
    }
}
