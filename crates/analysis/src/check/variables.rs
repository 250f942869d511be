//! Variables that are read but never set, or set although they are read-only.

use ecow::eco_format;
use rea_engine::program::{
    Address, Builtin, CONSTANT, CallSite, Command, Language, Name, Need, Op, Program, slug,
};
use rea_engine::runtime::{
    RuntimeError, SUPPLIED, World, is_read_only, is_supplied, prefixes, read_only,
};
use rea_engine::source::{Code, Hint, Remedy};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::names::written;

impl Checker<'_> {
    pub(super) fn unset_variables(&mut self) {
        let program = self.program;
        let set = variables_set(program);
        let traits = program.traits();
        // In Loreline, a function or beat can be read like a variable, and gives its own name.
        let beats = || {
            program.anchors.iter().filter_map(|beat| beat.name.rsplit('.').next().map(Name::from))
        };
        let called: FxHashSet<Name> = if traits.has_one_namespace {
            beats().chain(program.function_names()).collect()
        } else {
            FxHashSet::default()
        };
        // A rules block sets these on whichever entities it comes to.
        let members = FxHashSet::from_iter(written(program, Command::SetMember, "path"));
        let is_member = |path: &str| {
            prefixes(path).any(|(_, rest)| prefixes(rest).any(|(name, _)| members.contains(name)))
        };
        let is_known = |path: &str| {
            // Another story in the series may have set a shared one.
            prefixes(path).any(|(name, _)| set.contains(name))
                || is_supplied(program, path)
                || path.starts_with("shared.")
                || called.contains(path)
                || is_member(path)
        };
        let worldly: Vec<Name> = World::KEYS.iter().map(|key| eco_format!("world.{key}")).collect();
        let mut hints = FxHashMap::default();
        for (at, op) in program.ops() {
            match op {
                Op::Store { name, .. } if is_read_only(name) && traits.has_dotted_names => {
                    self.report(at, read_only(name))
                }
                Op::Load { name, need: Need::Value | Need::Maybe } if !is_known(name) => {
                    let hint = hints.entry(name).or_insert_with(|| {
                        if let Some(block @ ("if" | "for" | "while" | "switch")) =
                            name.strip_prefix("end")
                        {
                            return Hint::did_you_mean(name, &format!("end {block}"));
                        }
                        let dotted = eco_format!("story.{name}");
                        if set.contains(&dotted) {
                            return Hint::did_you_mean(name, &dotted);
                        }
                        let names = set.iter().chain(&worldly).map(Name::as_str);
                        let how = match program.language() {
                            Language::Rea => format!("with `{{set {name} = …}}`"),
                            Language::Loreline => format!("in a `state` block: `{name}: …`"),
                        };
                        let otherwise =
                            format!("Give it a value {how}. If it is text, put it in quotes.");
                        let otherwise = Hint::new(otherwise, Remedy::SetVariable(name.into()));
                        self.suggester.hint(name, names.chain(SUPPLIED.iter().copied()), otherwise)
                    });
                    let message = format!("`{name}` is never set");
                    self.report(at, RuntimeError::new(Code::UnsetVariable, message, hint.clone()));
                }
                Op::Call(site) => self.bare_anchor(at, site, is_known),
                _ => {}
            }
        }
    }

    /// A bare word for an anchor is a variable, if there is one, or else the anchor's name.
    fn bare_anchor(&mut self, at: Address, site: &CallSite, is_variable: impl Fn(&str) -> bool) {
        let replaced = site.function.as_ref().is_some_and(|name| {
            self.program.function(name, self.program.section(at).file).is_some()
        });
        if let Some(argument) =
            site.argument("anchor").filter(|_| !replaced && site.command().is_none())
            && let Some(word) = argument.variable.as_ref().filter(|word| !is_variable(word))
            && let Some(error) = self.anchor_error(at, &slug(word))
        {
            self.report_in(at.section, argument.span, error);
        }
    }
}

/// The names of all that is given a value anywhere.
pub fn variables_set(program: &Program) -> FxHashSet<Name> {
    let mut set = FxHashSet::default();
    for (_, op) in program.ops() {
        match op {
            Op::Store { name, .. } => _ = set.insert(name.clone()),
            Op::LoopNext(step) => set.extend(step.item.iter().chain(&step.index).cloned()),
            Op::Call(site) => set.extend(variable_set_by(site)),
            _ => {}
        }
    }
    for section in &program.sections {
        for function in &section.chunk.functions {
            set.extend(function.name.strip_prefix(CONSTANT).map(Name::from));
            if !program.file(section.file).is_module {
                set.extend(function.parameters.iter().cloned());
            }
        }
    }
    set.extend(program.details.presets.iter().map(|(name, _)| name.clone()));
    set
}

pub fn variable_set_by(site: &CallSite) -> Option<Name> {
    match site.builtin? {
        Builtin::Command(Command::Executed) => {
            Some(eco_format!("{}.executed", site.written_name("name")?))
        }
        Builtin::Command(_) => site.written_name("variable"),
        builtin if builtin.changes_its_subject() => site.argument("array")?.variable.clone(),
        _ => None,
    }
}
