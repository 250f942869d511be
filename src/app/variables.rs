//! The variables in words, with what the last move did to them.

use std::collections::BTreeMap;

use rea_engine::program::{Name, Value};
use rea_engine::runtime::Reading;
use rea_engine::source::Slice;

/// About how much of a value is spelt out.
const SHOWN_BYTES: usize = 300;

pub struct VariableRow {
    pub name: Name,
    pub value: String,
    /// What it was before the last move, if that changed it.
    pub was: Option<String>,
}

impl VariableRow {
    /// What a screen reader says of it.
    pub fn sentence(&self) -> String {
        let was = self.was.as_ref().map(|was| format!(", was {was}")).unwrap_or_default();
        format!("{} = {}{was}", self.name, self.value)
    }
}

/// Those that changed come first, and each group is in the order of its names.
pub fn variable_rows(reading: &Reading) -> Vec<VariableRow> {
    let state = reading.turns().next_back().map_or(reading.state(), |(state, _)| state);
    let [before, now] = [state, reading.state()].map(|state| {
        BTreeMap::from_iter(state.visible().map(|(name, value)| (name, state.heap.expand(value))))
    });
    let mut rows = Vec::from_iter(now.iter().map(|(name, value)| {
        let old = before.get(name);
        let was = (old != Some(value)).then(|| old.map_or("not set".into(), spelt));
        VariableRow { name: (*name).clone(), value: spelt(value), was }
    }));
    rows.sort_by_key(|row| row.was.is_none());
    rows
}

pub fn spelt(value: &Value) -> String {
    let mut words = String::new();
    spell(value, &mut words);
    words
}

/// Adds a value much as it would be written, so that `"1"` and `1` can be told apart.
fn spell(value: &Value, out: &mut String) {
    match value {
        Value::Undefined => out.push_str("undefined"),
        Value::Str(text) => {
            let shown = text.slice(..text.floor_char_boundary(SHOWN_BYTES));
            let cut = if shown.len() < text.len() { "…" } else { "" };
            out.push_str(&format!("\"{}{cut}\"", shown.replace('\n', "\\n")));
        }
        Value::Array(array) => {
            out.push('[');
            let named = array.named().map(|(name, item)| (Some(name), item));
            let items = array.items().iter().map(|item| (None, item)).chain(named);
            for (index, (name, item)) in items.enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                if out.len() > SHOWN_BYTES {
                    out.push('…');
                    break;
                }
                out.extend(name.map(|name| format!("{name}=")));
                spell(item, out);
            }
            out.push(']');
        }
        other => out.push_str(&other.to_string()),
    }
}
