//! What a name means in Loreline: a variable, a function or a beat.

use ecow::{EcoString, eco_format};

use super::{LorelineFrame, Outcome};
use crate::program::{Anchor, Builtin, CallSite, LorelineFunction, Name, TooLarge, Value};
use crate::runtime::error::{RuntimeError, missing_anchor, unknown_function};
use crate::runtime::machine::Machine;
use crate::runtime::state::{FrameKind, State};
use crate::source::{Code, Suggester};

enum Home<'a> {
    /// The local with this index, in the frame with so many callers.
    Frame(usize, usize),
    Story(&'a Name),
}

impl State {
    pub(super) fn in_function(&self) -> bool {
        matches!(self.frame.kind, FrameKind::Function { .. })
    }

    /// A beat sees the variables of its callers, but a function only its own.
    fn home<'a>(&'a self, name: &'a Name) -> Home<'a> {
        let visible = if self.in_function() { 1 } else { usize::MAX };
        for (depth, frame) in self.frames_outward().take(visible) {
            if let Some(index) = frame.locals.iter().position(|(own, _)| own == name) {
                return Home::Frame(depth, index);
            }
            if let Some((_, key)) = frame.loreline.aliases.iter().find(|(own, _)| own == name) {
                return Home::Story(key);
            }
        }
        Home::Story(name)
    }

    pub(in crate::runtime) fn loreline_variable(&self, name: &Name) -> Option<&Value> {
        match self.home(name) {
            Home::Frame(depth, index) => {
                Some(&self.callers.get(depth).unwrap_or(&self.frame).locals[index].1)
            }
            Home::Story(key) => self.variables.get(key),
        }
    }
}

impl<'a> Machine<'a> {
    /// Names are found by going through the frames and their locals.
    fn charge_for_search(&mut self) {
        let searched = self.state.callers.len() + self.state.frame.locals.len();
        self.state.budget.charge(searched as u64 / 8);
    }

    /// A function or beat that is not called stands for its name.
    pub(super) fn read(&mut self, name: &Name) -> Outcome {
        self.charge_for_search();
        if let Some(value) = self.state.loreline_variable(name) {
            return Ok(value.clone());
        }
        if self.program.function(name, self.file()).is_some() || self.beat(name).is_some() {
            return Ok(name.clone().into());
        }
        if !self.state.in_function() {
            return Ok(Value::Undefined);
        }
        let known = self.state.variables.iter().map(|(name, _)| name.as_str());
        let otherwise = "Declare it with `var`, or in a `state` outside any beat.";
        let hint = Suggester::default().hint(name, known, otherwise);
        Err(RuntimeError::new(Code::UnsetVariable, format!("`{name}` has no value here"), hint))
    }

    pub(in crate::runtime) fn store(&mut self, name: &Name, mut value: Value) {
        self.charge_for_search();
        if !self.has_room_after(value.as_str().map_or(0, str::len)) {
            self.raise(|_| TooLarge::Variables.into());
            value = Value::Undefined;
        }
        let state = &mut *self.state;
        match state.home(name) {
            Home::Frame(depth, index) => {
                state.callers.get_mut(depth).unwrap_or(&mut state.frame).locals[index].1 = value
            }
            Home::Story(key) => state.variables.insert(key.clone(), value),
        }
    }

    pub(in crate::runtime) fn declare_local(&mut self, name: &Name) {
        let locals = &mut self.state.frame.locals;
        if locals.iter().all(|(own, _)| own != name) {
            locals.push((name.clone(), Value::Undefined));
        }
    }

    pub(super) fn recall(&mut self, name: &Name, key: &Name) -> bool {
        let frame = &mut self.state.frame;
        if name != key {
            frame.locals.retain(|(own, _)| own != name);
            frame.loreline.aliases.retain(|(own, _)| own != name);
            frame.loreline.aliases.push((name.clone(), key.clone()));
        }
        self.state.variables.get(key).is_some()
    }

    /// The beat of this full name, or else one inside a beat that is under way.
    pub(super) fn beat(&self, name: &str) -> Option<&'a Anchor> {
        let find = |name: &str| {
            self.program.find_anchor(name, self.file()).map(|id| self.program.anchor(id))
        };
        let around = self.state.frames().rev().flat_map(|frame| {
            std::iter::successors(Some(frame.loreline.beat.as_str()), |beat| {
                Some(beat.rsplit_once('.')?.0)
            })
        });
        let mut outer = around.filter(|it| !it.is_empty());
        find(name).or_else(|| outer.find_map(|outer| find(&eco_format!("{outer}.{name}"))))
    }

    pub(super) fn beat_or_raise(&mut self, name: &str) -> Option<&'a Anchor> {
        let found = self.beat(name);
        if found.is_none() {
            self.raise(|it| missing_anchor(it.program, name, &mut Suggester::default()));
        }
        found
    }

    /// The full name of the innermost beat that is under way.
    pub(super) fn current_beat(&self) -> Option<&Name> {
        self.state.frames().rev().map(|frame| &frame.loreline.beat).find(|beat| !beat.is_empty())
    }

    pub(super) fn pass_beat(&mut self, index: u32) {
        let section = self.program.section(self.state.frame.at);
        let beat = self.program.anchor(self.program.anchor_in(section, index));
        self.state.visits.tally(beat.key.clone());
        self.state.frame.loreline.beat = beat.name.clone();
        self.state.outline.scene = short_name(&beat.name);
    }

    pub(super) fn go_to_beat(&mut self, name: &str) {
        self.state.budget.last_jump = Some(self.here());
        if let Some(beat) = self.beat_or_raise(name) {
            self.start_beat(beat);
        }
    }

    /// Drops every call that is under way.
    pub(in crate::runtime) fn start_beat(&mut self, beat: &Anchor) {
        self.unwind_to(0);
        self.tidy_frame();
        let frame = &mut self.state.frame;
        frame.locals.clear();
        frame.loops.clear();
        frame.at = beat.at;
        frame.loreline = LorelineFrame::default();
    }

    pub(super) fn call_in_loreline(&mut self, site: &CallSite) {
        let values = self.pop_many(site.arguments.len());
        let written = site.function.clone().unwrap_or_default();
        let held = || self.state.loreline_variable(&written)?.as_str().map(Name::from);
        let is_declared = site.builtin.is_some()
            || self.program.function(&written, self.file()).is_some()
            || self.beat(&written).is_some();
        let name = if is_declared { None } else { held() }.unwrap_or(written);
        let builtin = match site.builtin {
            Some(Builtin::Loreline(function)) => Some(function),
            _ => LorelineFunction::find(&name),
        };
        if let Some((function, entry)) = self.program.function(&name, self.file()) {
            self.call_function(function, entry, site, values);
        } else if let Some(function) = builtin {
            let result = self.call_loreline_function(function, &values);
            self.push_result(result);
        } else {
            self.push(Value::Undefined);
            match self.beat(&name) {
                Some(beat) => _ = self.enter_frame(FrameKind::Tunnel, beat.at),
                None => {
                    self.raise(|it| unknown_function(it.program, &name, &mut Suggester::default()))
                }
            }
        }
    }
}

/// A beat's name as it was declared.
pub(super) fn short_name(full: &str) -> EcoString {
    full.rsplit('.').next().unwrap_or_default().trim_end().into()
}
