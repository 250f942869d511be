//! The part of the World tab where a writer types the replies to the story's external calls.

use egui::Ui;
use indexmap::IndexSet;
use rea_analysis::typed_reply;
use rea_engine::program::{Details, Name, Value};
use rea_engine::runtime::World;
use rea_engine::source::limits;
use rustc_hash::FxHashMap;

use crate::app::world::Field;
use crate::app::{dialog, widgets};

#[derive(Default)]
pub struct StandIns(FxHashMap<Name, Field>);

impl StandIns {
    /// A field for each alias. Returns the key of the world that was changed, and its value.
    pub fn ui(&mut self, ui: &mut Ui, details: &Details, world: &World) -> Option<(Name, Value)> {
        details.endpoints.first()?;
        ui.separator();
        let meaning = "The preview makes no calls. Type the reply to each fetch, as JSON.";
        dialog::hint(ui, meaning);
        let mut changed = None;
        for alias in IndexSet::<_>::from_iter(details.endpoints.iter().map(|it| &it.alias)) {
            let field = self.0.entry(alias.clone());
            let field = field.or_insert_with(|| Field::long(limits::REPLY_BYTES));
            let value = world.stand_ins.get(alias).map(Value::to_plain_json).unwrap_or_default();
            if let Some(typed) = field.ui(ui, alias, "undefined", &value) {
                let reply =
                    field.check(typed_reply(&typed).map_err(|it| widgets::plain_message(&it)));
                changed = reply.map(|reply| (World::reply_key(alias), reply)).or(changed);
            }
        }
        ui.separator();
        changed
    }
}
