//! Cards, the inventory, and roles.

use ecow::{EcoString, eco_format};

use super::unknown;
use crate::program::{Name, Program, Role, Value, event_name};
use crate::runtime::agenda::{Task, details};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::source::{Code, Hint, Remedy, Suggester, normalize};

pub const INVENTORY: &str = "reader.inventory";
/// Each card given or taken runs a hook, so one command moves no more than this.
const MOST_AT_ONCE: i64 = 10_000;

pub fn unknown_card(program: &Program, id: &str, suggester: &mut Suggester) -> RuntimeError {
    let ids = program.catalog.cards.keys().map(Name::as_str);
    let opening = format!("{{define item {id} begin}}");
    let text = format!("{opening}\n  name: {id}\n{{end define}}");
    let remedy = Remedy::Define { name: id.into(), text };
    let otherwise = Hint::new(format!("Describe it with `{opening}`."), remedy);
    unknown("card", id, suggester.hint(id, ids, otherwise))
}

impl Machine<'_> {
    /// A card's `name`, else its id.
    pub(in crate::runtime) fn card_name(&mut self, id: &Name) -> EcoString {
        let card = self.card(id).or_else(|| self.card(&normalize(id)));
        let name =
            card.and_then(|card| Some(self.field_text(card.section, card.it.field("name")?)));
        name.filter(|name| !name.is_empty()).unwrap_or_else(|| id.clone())
    }

    pub(super) fn write_card(&mut self, prefix: &str, id: Name) {
        let catalog = &self.program.catalog;
        if !catalog.is_card_prefix(prefix, |place| !self.state.is_sealed_off(self.program, place)) {
            return self.write(eco_format!("[{prefix}{id}]"));
        }
        let is_known = self.card(&id).is_some();
        if !is_known {
            self.raise(|it| unknown_card(it.program, &id, &mut Suggester::default()));
        }
        let name = self.card_name(&id);
        self.write_as(is_known.then_some(Role::Card(id)), name);
    }

    /// A bare word is the card of that id if there is one, and otherwise may be a variable.
    pub(super) fn card_named(&self, it: &Arguments) -> Name {
        let written = it.site.written_name("card").filter(|id| self.card(id).is_some());
        written.or_else(|| it.name("card")).unwrap_or_default()
    }

    pub(super) fn move_cards(&mut self, it: &Arguments, giving: bool) -> Result<(), RuntimeError> {
        let count = it.get("count").as_i64().unwrap_or(1);
        if count > MOST_AT_ONCE {
            let message = "this passes the limit of 10,000 cards at once";
            let hint = "Count them in a variable instead.";
            return Err(RuntimeError::new(Code::Limit, message, hint));
        }
        let (id, inventory) = (self.card_named(it), Name::from(INVENTORY));
        let card = Value::from(id.clone());
        for _ in 0..count {
            let mut moved = giving;
            self.change(&inventory, Vec::new(), |held| {
                let held = held.make_array();
                if giving {
                    return held.push(card.clone());
                }
                let before = held.len();
                held.remove_first(|item| *item == card);
                moved = held.len() < before;
                Ok(())
            });
            let held = self.lookup(INVENTORY).unwrap_or_default();
            self.state.budget.charge_bytes(if giving { 256 } else { held.weight() });
            if !moved || self.state.budget.steps > self.state.budget.deadline() {
                break;
            }
            self.card_hook(&id, if giving { "acquire" } else { "lose" });
        }
        Ok(())
    }

    /// Runs the card's own hook, or else that of its set.
    pub(super) fn card_hook(&mut self, id: &Name, moment: &str) {
        let kind = self.card(id).map_or("item", |card| &card.it.kind);
        let details = details([("card_id", id.clone().into()), ("value", id.clone().into())]);
        let own = Task::until_handled(event_name(["card", id, moment]), details);
        self.schedule(Task { otherwise: Some(event_name(["cardset", kind, moment])), ..own });
    }
}
