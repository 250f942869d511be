//! Where variables live, and how a dotted path finds one.
//!
//! A path names the shortest variable that it starts with, and then items inside that:
//! `player.bag.0` is item 0 of `player.bag`, unless `player` itself is an array.

use super::error::RuntimeError;
use super::machine::Machine;
use super::state::{Frame, FrameKind, State};
use super::supplied::is_read_only;
use crate::program::{Key, Name, TooLarge, Value};
use crate::source::{Code, Hint, Remedy, Slice, Suggester, limits};

/// Which of the three kinds of store holds a variable.
#[derive(Clone, Copy)]
enum Home {
    Function,
    Heading(usize),
    Story,
}

/// Each way to cut `path` after a part, shortest first, with the parts that are left.
pub fn prefixes(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let dots = path.bytes().enumerate().filter(|(_, byte)| *byte == b'.').take(limits::NESTING);
    dots.map(|(at, _)| (path.slice(..at), path.slice(at + 1..))).chain([(path, "")])
}

pub fn keys(rest: &str) -> impl Iterator<Item = Key> {
    rest.split('.').filter(|part| !part.is_empty()).map(Key::parse)
}

impl State {
    /// The frame whose locals are in view. An included file sees those of its includer.
    fn function_frame(&self) -> Option<&Frame> {
        let frame = self.frames().rfind(|frame| frame.kind != FrameKind::Include)?;
        matches!(frame.kind, FrameKind::Function { .. }).then_some(frame)
    }

    fn locals_mut(&mut self) -> Option<&mut Vec<(Name, Value)>> {
        let mut frames = std::iter::once(&mut self.frame).chain(self.callers.iter_mut().rev());
        frames.find(|frame| frame.kind != FrameKind::Include).map(|frame| &mut frame.locals)
    }

    fn find(&self, name: &str) -> Option<(Home, &Value)> {
        if !name.contains('.') {
            let frame = self.function_frame();
            let locals = frame.map_or(&[][..], |frame| &frame.locals);
            if let Some((_, value)) = locals.iter().find(|(own, _)| own == name) {
                return Some((Home::Function, value));
            }
            if frame.is_some_and(|it| matches!(it.kind, FrameKind::Function { sealed: true, .. })) {
                return None;
            }
            for (index, scope) in self.scopes.iter().enumerate().rev() {
                if let Some(value) = scope.variables.get(name) {
                    return Some((Home::Heading(index), value));
                }
            }
        }
        self.variables.get(name).map(|value| (Home::Story, value))
    }

    fn slot(&mut self, home: Home, name: &str) -> Option<&mut Value> {
        match home {
            Home::Function => {
                self.locals_mut()?.iter_mut().find(|(own, _)| own == name).map(|(_, value)| value)
            }
            Home::Heading(index) => self.scopes[index].variables.get_mut(name),
            Home::Story => self.variables.get_mut(name),
        }
    }

    fn create(&mut self, name: &Name, value: Value) {
        if name.contains('.') {
            return self.variables.insert(name.clone(), value);
        }
        if self.function_frame().is_some() {
            if let Some(locals) = self.locals_mut() {
                locals.push((name.clone(), value));
            }
            return;
        }
        let table =
            self.scopes.last_mut().map_or(&mut self.variables, |scope| &mut scope.variables);
        table.insert(name.clone(), value);
    }

    /// The variables in view, in no order.
    pub fn visible(&self) -> impl Iterator<Item = (&Name, &Value)> {
        let locals = self.function_frame().into_iter().flat_map(|frame| &frame.locals);
        let scoped = self.scopes.iter().flat_map(|scope| scope.variables.iter());
        let all =
            self.variables.iter().chain(scoped).chain(locals.map(|(name, value)| (name, value)));
        // The locals of a rules block are out of scope whenever the story waits.
        all.filter(|(name, _)| !name.starts_with("_@") && !name.starts_with("_&"))
    }

    /// How many variables there are anywhere, and their size.
    fn measure(&self) -> (u64, usize) {
        let scopes = self.scopes.iter().chain(self.frames().flat_map(|frame| &frame.left_scopes));
        let tables = scopes.map(|scope| &scope.variables).chain([&self.variables]);
        let locals = self.frames().flat_map(|frame| &frame.locals).map(|(_, value)| value);
        let stored = tables.flat_map(|table| table.iter().map(|(_, value)| value));
        let values = stored.chain(locals).chain(&self.stack);
        values.fold((0, 0), |(count, size), value| (count + 1, size + value.weight()))
    }
}

impl Machine<'_> {
    /// What `rest` leads to inside `whole`.
    pub(super) fn follow(&self, whole: Value, rest: &str) -> Option<Value> {
        keys(rest).try_fold(whole, |whole, key| self.item_or_field(&whole, &key))
    }

    pub(super) fn lookup(&self, path: &str) -> Option<Value> {
        if self.program.traits().has_references {
            let whole = |name: &str| {
                self.state.loreline_variable(&name.into()).map(|it| self.state.heap.expand(it))
            };
            return prefixes(path).find_map(|(name, rest)| self.follow(whole(name)?, rest));
        }
        self.stored(path).or_else(|| self.supplied(path))
    }

    pub(super) fn stored(&self, path: &str) -> Option<Value> {
        prefixes(path).find_map(|(name, rest)| self.follow(self.state.find(name)?.1.clone(), rest))
    }

    pub(super) fn assign(&mut self, path: &Name, indices: &[Value], value: Value) {
        let Some(keys) = indices.iter().map(Key::from_value).collect::<Option<Vec<_>>>() else {
            let hint = "Use a name, or a position from 0.";
            return self.report(Code::Arithmetic, "this is not a key of an array", hint);
        };
        if self.would_reset_shared(path) || self.assign_in_object(path, &keys, &value) {
            return;
        }
        // Count the new value even if the variable does not grow, since undo keeps the old one.
        self.state.budget.note_made(match &value {
            Value::Array(array) if std::sync::Arc::strong_count(array) > 1 => 0,
            value => value.weight(),
        });
        self.change(path, keys, |slot| {
            *slot = value;
            Ok(())
        });
    }

    /// Takes away the variables whose names go on from `path`.
    pub(super) fn clear_below(&mut self, path: &Name) {
        // A dotless name is a heading's or a function's, and has no variables below it.
        if !path.contains('.') || is_read_only(path) {
            return;
        }
        let is_below =
            |name: &Name| name.strip_prefix(path.as_str()).is_some_and(|it| it.starts_with('.'));
        let variables = self.state.variables.clone();
        self.state.budget.charge(variables.len() as u64 / 8);
        for (name, _) in variables.iter().filter(|(name, _)| is_below(name)) {
            self.note_change(name);
            self.state.variables.remove(name);
        }
    }

    /// Whether the path leads into an object, and so has been dealt with.
    fn assign_in_object(&mut self, path: &str, further: &[Key], value: &Value) -> bool {
        if self.program.catalog.classes.is_empty() {
            return false;
        }
        let held =
            prefixes(path).find_map(|(name, rest)| Some((self.state.find(name)?.1.clone(), rest)));
        held.is_some_and(|(whole, rest)| {
            self.set_in_object(whole, &Vec::from_iter(keys(rest).chain(further.to_vec())), value)
        })
    }

    /// Changes a variable in place, creating it if need be.
    pub(super) fn change(
        &mut self,
        path: &Name,
        further: Vec<Key>,
        change: impl FnOnce(&mut Value) -> Result<(), TooLarge>,
    ) {
        if is_read_only(path) {
            return self.raise(|_| read_only(path));
        }
        let holder = prefixes(path).find_map(|(name, rest)| {
            let (home, value) = self.state.find(name)?;
            (rest.is_empty() || value.as_array().is_some()).then_some((home, name, rest))
        });
        self.note_change(holder.map_or(path, |(_, name, _)| name));
        let keys: Vec<Key> = keys(holder.map_or("", |(.., rest)| rest)).chain(further).collect();
        let apply = |value: &mut Value| {
            let before = value.weight();
            let changed = value.change_at(&keys, change);
            (changed, value.weight().saturating_sub(before))
        };
        let (changed, grown) = match holder.and_then(|(home, name, _)| self.state.slot(home, name))
        {
            Some(value) => {
                // A shared array is copied before it changes.
                let shared =
                    matches!(value, Value::Array(array) if std::sync::Arc::strong_count(array) > 1);
                let copied = value.as_array().filter(|_| shared).map_or(0, |array| array.len() / 4);
                let applied = apply(value);
                self.state.budget.charge(copied as u64);
                self.state.budget.note_made(4 * copied * Value::BYTES);
                applied
            }
            None => {
                let mut value = Value::Undefined;
                let applied = apply(&mut value);
                self.state.create(path, value);
                applied
            }
        };
        self.or_raise(changed);
        if !self.has_room_after(grown) {
            self.raise(|_| TooLarge::Variables.into());
            self.assign(path, &[], Value::Undefined);
        }
    }

    /// Keeps a running bound on the variables' size, and measures only when that is too high.
    pub(super) fn has_room_after(&mut self, grown: usize) -> bool {
        let budget = &mut self.state.budget;
        budget.note_made(grown);
        budget.stored_bytes = budget.stored_bytes.saturating_add(grown);
        if grown == 0 || budget.stored_bytes <= limits::VARIABLE_BYTES {
            return true;
        }
        let (count, size) = self.state.measure();
        self.state.budget.charge(count);
        self.state.budget.stored_bytes = size;
        size <= limits::VARIABLE_BYTES
    }

    /// Sets a loop's variable. In a function it is the function's own, whatever else is in view.
    pub(super) fn bind(&mut self, name: &Name, value: Value) {
        if self.program.traits().has_references {
            self.declare_local(name);
            return self.store(name, value);
        }
        let is_local = matches!(self.state.find(name), Some((Home::Function, _)));
        if self.state.function_frame().is_some() && !is_local && !name.contains('.') {
            return self.state.create(name, value);
        }
        self.assign(name, &[], value);
    }

    pub(super) fn unset_variable(&self, name: &str) -> RuntimeError {
        let names = self.state.visible().map(|(name, _)| name.as_str());
        let otherwise = format!("Give it a value first: `{{set {name} = …}}`.");
        let otherwise = Hint::new(otherwise, Remedy::SetVariable(name.into()));
        let hint = Suggester::default().hint(name, names, otherwise);
        RuntimeError::new(Code::UnsetVariable, format!("`{name}` has no value here"), hint)
    }
}

pub fn read_only(path: &str) -> RuntimeError {
    let message = format!("`{path}` is supplied by the reader's program, and cannot be set");
    RuntimeError::new(Code::ReadOnly, message, "Choose a name of your own, such as `tale.hour`.")
}
