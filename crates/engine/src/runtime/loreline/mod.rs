//! What instructions do in Loreline, where that is not what they do in Rea.

mod collections;
mod functions;
mod heap;
mod menu;
mod names;
mod operators;
mod print;
mod strings;

use ecow::EcoString;
pub use heap::Object;
pub use heap::{Heap, Shape};
pub use print::Externals;
use serde::{Deserialize, Serialize};

use super::error::RuntimeError;
use super::machine::Machine;
use super::state::Offer;
use crate::program::{Array, END, LorelineOp, Name, Op, ParagraphKind, Value};
use crate::source::Code;

type Outcome = Result<Value, RuntimeError>;

/// What a frame needs only in Loreline.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct LorelineFrame {
    /// The full name of the beat that it is in.
    beat: Name,
    /// The names of its beat's `state`, each with the key of the story variable that holds it.
    aliases: Vec<(Name, Name)>,
    /// Whether it runs only to give its first menu's options to its caller's menu.
    inserted: bool,
    /// Each menu whose chosen body it is in: the labels, and whether each was barred.
    menus: Vec<Vec<(EcoString, bool)>>,
    bars_next: bool,
    printed_one: bool,
}

impl LorelineFrame {
    /// Gives its beat, and the variables of that beat, the names that they have now.
    pub(super) fn rename(&mut self, rename: impl Fn(&mut Name)) {
        rename(&mut self.beat);
        self.aliases.iter_mut().for_each(|(_, key)| rename(key));
    }
}

fn mismatch(wanted: &str, found: &str) -> RuntimeError {
    let message = format!("this needs {wanted}, but has {found}");
    RuntimeError::new(Code::Arithmetic, message, "Check the value first.")
}

impl Machine<'_> {
    /// Carries out `op` unless it means the same as in Rea, and tells whether it did.
    pub(super) fn execute_in_loreline(&mut self, op: &Op) -> bool {
        match op {
            Op::Text(text) => self.append(text.clone()),
            Op::Print => {
                let value = self.pop();
                self.state.frame.loreline.printed_one = value == Value::Int(1);
                let text = self.print(&value);
                let text = self.or_raise(text);
                self.append(text);
            }
            Op::Captured => {
                let runs = self.state.writer.end_capture();
                let joined = Value::concat(runs.iter().map(|run| run.text.as_str()));
                self.push_result(joined.map_err(Into::into));
            }
            Op::Speaker(id) => {
                self.state.writer.line.kind = ParagraphKind::Dialogue { speaker: self.speaker(id) }
            }
            Op::Load { name, .. } => {
                let value = self.read(name);
                self.push_result(value);
            }
            Op::Store { name, .. } => {
                let value = self.pop_to_store();
                self.store(name, value);
            }
            Op::Index => {
                let (key, whole) = (self.pop(), self.pop());
                self.push_result(self.item(&whole, &key));
            }
            Op::Negate => {
                let number = self.pop();
                self.push_result(self.number(&number).map(|number| Value::double(-number)));
            }
            Op::Not => {
                let value = self.pop();
                self.push(!self.passes(&value));
            }
            Op::JumpIf(to) | Op::JumpUnless(to) => {
                let condition = self.pop();
                if self.passes(&condition) == matches!(op, Op::JumpIf(_)) {
                    self.state.frame.at.offset = *to;
                }
            }
            Op::Binary(op) => {
                let (right, left) = (self.pop(), self.pop());
                let result = self.operate(*op, &left, &right);
                self.push_result(result);
            }
            Op::Call(site) if site.command().is_none() => {
                self.collect_garbage();
                self.call_in_loreline(site);
            }
            Op::Anchor(index) => self.pass_beat(*index),
            Op::Goto { anchor, .. } if anchor != END => self.go_to_beat(anchor),
            &Op::Offer { mark, body, counted, .. } => {
                let label = self.end_tagged_capture();
                let barred = std::mem::take(&mut self.state.frame.loreline.bars_next);
                let offer = Offer { label, mark, body, counted, barred, ..Offer::default() };
                self.state.frame.offers.push(offer);
            }
            Op::Choose { .. } => self.present_loreline_menu(),
            Op::Gather => _ = self.state.frame.loreline.menus.pop(),
            _ => return false,
        }
        true
    }

    pub(super) fn run_loreline_op(&mut self, op: &LorelineOp) {
        self.collect_garbage();
        let result = match op {
            LorelineOp::Say => return self.say(),
            LorelineOp::Tag => return self.tag(),
            LorelineOp::Local(name) => return self.declare_local(name),
            LorelineOp::Bar => {
                self.state.frame.loreline.bars_next = true;
                return;
            }
            LorelineOp::Insert(beat) => return self.insert(beat),
            LorelineOp::DuplicateTwo => {
                let pair = self.pop_many(2);
                return self.state.stack.extend([&pair[..], &pair].concat());
            }
            LorelineOp::WasOne => Ok(self.state.frame.loreline.printed_one.into()),
            LorelineOp::Recall(names) => Ok(self.recall(&names.0, &names.1).into()),
            LorelineOp::List(count) => {
                let items = self.pop_many(*count as usize);
                self.new_list(items)
            }
            LorelineOp::Map(names) => {
                let fields =
                    Array::from_named(names.iter().cloned().zip(self.pop_many(names.len())));
                fields.map_err(Into::into).and_then(|fields| self.allocate(Shape::Map, fields))
            }
            LorelineOp::Character(id) => {
                let map = self.pop();
                self.state.heap.reshape(&map, Shape::Character(id.clone()));
                Ok(map)
            }
            LorelineOp::SetItem => {
                let value = self.pop();
                let key = self.pop();
                let whole = self.pop();
                self.set_item(&whole, &key, value.clone()).map(|()| value)
            }
            LorelineOp::Items => {
                let whole = self.pop();
                self.items_to_loop_over(&whole)
            }
            LorelineOp::Shuffled(count) => {
                let mut order: Vec<Value> = (0..*count as usize).map(Value::from).collect();
                self.shuffle(&mut order);
                Array::from_items(order).map(Value::from).map_err(Into::into)
            }
            LorelineOp::Method(name, count) => {
                let values = self.pop_many(*count as usize + 1);
                self.call_method(name, &values)
            }
            LorelineOp::External(name, count) => {
                let values = self.pop_many(*count as usize);
                self.call_external(name, &values)
            }
        };
        self.push_result(result);
    }
}
