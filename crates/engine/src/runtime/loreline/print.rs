//! How Loreline's values and lines reach the page and the host.

use std::sync::Arc;

use ecow::{EcoString, eco_format};

use super::Outcome;
use super::heap::Shape;
use crate::program::{
    Block, BoundedText, Name, Paragraph, Role, Run, Style, TooLarge, Value, plain_text,
};
use crate::runtime::machine::Machine;
use crate::source::limits;

type External = Arc<dyn Fn(&[Value]) -> Value + Send + Sync>;

/// The host's implementations of the functions that Loreline declares without a body.
#[derive(Clone, Default)]
pub struct Externals(Vec<(Name, External)>);

impl Externals {
    pub fn bind(&mut self, name: Name, function: External) {
        self.0.retain(|(own, _)| *own != name);
        self.0.push((name, function));
    }
}

impl std::fmt::Debug for Externals {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(name, _)| name)).finish()
    }
}

impl Machine<'_> {
    pub(super) fn call_external(&mut self, name: &Name, values: &[Value]) -> Outcome {
        let bound = self.world.externals.0.iter().find(|(own, _)| own == name);
        let Some((_, function)) = bound.filter(|_| self.output.consulting == 0) else {
            return Ok(Value::Undefined);
        };
        let result =
            function(&Vec::from_iter(values.iter().map(|value| self.state.heap.expand(value))));
        self.intern(result)
    }

    pub(super) fn print(&mut self, value: &Value) -> Result<EcoString, TooLarge> {
        if let Value::Str(text) = value {
            return Ok(text.clone());
        }
        let mut text = BoundedText::default();
        let printed = self.print_into(value, &mut text, &mut Vec::new());
        self.state.budget.charge(text.0.len() as u64 / 4);
        printed.map(|()| text.0)
    }

    fn print_into(
        &self,
        value: &Value,
        text: &mut BoundedText,
        open: &mut Vec<Value>,
    ) -> Result<(), TooLarge> {
        let Some((shape, items)) = self.state.heap.get(value) else {
            return match value {
                Value::Undefined => text.push("null"),
                Value::Float(number) if number.is_infinite() => {
                    text.push(if *number < 0.0 { "-Infinity" } else { "Infinity" })
                }
                Value::Float(number) => text.push(&eco_format!("{number}")),
                _ => text.push(&value.to_text()?),
            };
        };
        if open.contains(value) || open.len() >= limits::NESTING {
            return text.push("...");
        }
        open.push(value.clone());
        if let Shape::Character(id) = shape {
            match items.get_named("name").filter(|name| !name.is_undefined()) {
                Some(name) => self.print_into(name, text, open)?,
                None => text.push(id)?,
            }
        } else {
            let mut named = Vec::from_iter(items.named());
            named.sort_by_key(|(name, _)| *name);
            let listed = items.items().iter().map(|item| (None, item));
            let entries = listed.chain(named.into_iter().map(|(name, item)| (Some(name), item)));
            let [start, end] = if *shape == Shape::List { ["[", "]"] } else { ["{", "}"] };
            text.push(start)?;
            for (index, (name, item)) in entries.enumerate() {
                text.push(if index > 0 { ", " } else { "" })?;
                if let Some(name) = name {
                    text.push(name)?;
                    text.push(": ")?;
                }
                self.print_into(item, text, open)?;
            }
            text.push(end)?;
        }
        open.pop();
        Ok(())
    }

    pub(super) fn speaker(&mut self, id: &Name) -> EcoString {
        let is_character =
            |value: &&Value| matches!(self.state.heap.get(value), Some((Shape::Character(_), _)));
        let character = self.state.variables.get(id).filter(is_character).cloned();
        character.and_then(|character| self.print(&character).ok()).unwrap_or_else(|| id.clone())
    }

    pub(super) fn append(&mut self, text: EcoString) {
        self.state.budget.charge_bytes(text.len() * 8);
        self.state.writer.capture_verbatim(Run::plain(text));
    }

    pub(super) fn tag(&mut self) {
        let role = Role::Tag(plain_text(&self.state.writer.end_capture()));
        self.state.budget.charge(8);
        self.state.writer.capture_verbatim(Run { role: Some(Arc::new(role)), ..Run::default() });
    }

    /// Ends a capture, styling its text by the tags that are commonly known.
    pub(super) fn end_tagged_capture(&mut self) -> Vec<Run> {
        let (mut runs, mut style) = (self.state.writer.end_capture(), Style::default());
        for run in &mut runs {
            run.style = style;
            let Some(Role::Tag(tag)) = run.role.as_deref() else { continue };
            style.follow_tag(tag);
        }
        runs.shrink_to_fit();
        runs
    }

    pub(super) fn say(&mut self) {
        let runs = self.end_tagged_capture();
        let kind = std::mem::take(&mut self.state.writer.line.kind);
        self.show(Block::Paragraph(Paragraph { kind, runs }));
    }
}
