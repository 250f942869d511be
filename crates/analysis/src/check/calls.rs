//! Calls of functions that are not there, or with arguments that do not fit.

use std::cell::LazyCell;
use std::ops::Deref;

use rea_engine::program::{Address, Builtin, CallSite, Op, Program, SiteArgument, slug};
use rea_engine::runtime::{RuntimeError, check_literal, unknown_function};
use rea_engine::source::Code;
use rustc_hash::FxHashSet;

use super::{Checker, call_sites};

/// What a function or command takes.
struct Signature<'a> {
    name: &'a str,
    parameters: Vec<&'a str>,
    required: usize,
    any_number: bool,
    any_name: bool,
}

/// Every name that Loreline can call: each beat's dotted name and its suffixes, and each variable.
fn callable_in_loreline(program: &Program) -> FxHashSet<&str> {
    let beats = program.anchors.iter().flat_map(|beat| {
        std::iter::successors(Some(beat.name.as_str()), |name| Some(name.split_once('.')?.1))
    });
    let stored = program.ops().filter_map(|(_, op)| match op {
        Op::Store { name, .. } => name.split(' ').next(),
        _ => None,
    });
    beats.chain(stored).collect()
}

impl Checker<'_> {
    pub(super) fn calls(&mut self) {
        let program = self.program;
        let callable = LazyCell::new(|| callable_in_loreline(program));
        for (at, site) in call_sites(program) {
            let file = program.section(at).file;
            let function = site.function.as_ref().and_then(|name| program.function(name, file));
            match (function, site.builtin) {
                (Some((function, _)), _) => {
                    let signature = Signature {
                        name: &function.name,
                        parameters: function.parameters.iter().map(|name| name.as_str()).collect(),
                        // Leaving an argument out is how an author asks for `undefined`.
                        required: 0,
                        any_number: false,
                        any_name: false,
                    };
                    self.arguments(at, site, &signature);
                }
                (None, Some(builtin)) => self.builtin_call(at, site, builtin),
                (None, None) if self.may_be_called(site, &callable) => {}
                (None, None) => {
                    let name = site.function.as_deref().unwrap_or_default();
                    let error = unknown_function(program, name, &mut self.suggester);
                    self.report(at, error);
                }
            }
        }
    }

    /// Rea can also call an object's methods. Loreline can call beats, the inner beats of its
    /// callers, and variables that hold a name.
    fn may_be_called<'p>(
        &self,
        site: &CallSite,
        callable: &impl Deref<Target = FxHashSet<&'p str>>,
    ) -> bool {
        let name = site.function.as_deref().unwrap_or_default();
        let is_method = |(_, name)| self.program.catalog.has_method(name);
        name.rsplit_once('.').is_some_and(is_method)
            || (self.program.traits().has_one_namespace && callable.contains(name))
    }

    fn builtin_call(&mut self, at: Address, site: &CallSite, builtin: Builtin) {
        let signature = Signature {
            name: builtin.name(),
            parameters: builtin.parameters().collect(),
            required: builtin.required(),
            any_number: builtin.takes_any_number(),
            any_name: builtin.takes_any_name(),
        };
        self.arguments(at, site, &signature);
        if builtin == Builtin::Fetch {
            self.fetch(at, site);
        }
        for (anchor, span) in site.targets() {
            if let Some(error) = self.anchor_error(at, &anchor) {
                self.report_in(at.section, span, error);
            }
        }
        for parameter in builtin.parameters() {
            let Some(SiteArgument { literal: Some(value), span, .. }) = site.argument(parameter)
            else {
                continue;
            };
            let error = match (parameter, value.as_str()) {
                ("anchor", Some(name)) if site.command().is_none() => {
                    self.anchor_error(at, &slug(name))
                }
                _ => check_literal(builtin, parameter, value).err(),
            };
            if let Some(error) = error {
                self.report_in(at.section, *span, error);
            }
        }
    }

    fn arguments(&mut self, at: Address, site: &CallSite, signature: &Signature) {
        let Signature { name, parameters, .. } = signature;
        let usage = || match parameters.len() {
            0 => "It takes no arguments.".to_owned(),
            _ => format!("It takes: {}.", parameters.join(", ")),
        };
        // A command still does its work without the attribute.
        let code = if site.function.is_some() { Code::BadArgument } else { Code::UnknownAttribute };
        for (position, argument) in site.arguments.iter().enumerate() {
            let error = match &argument.name {
                Some(own)
                    if !signature.any_name
                        && parameters.get(position) != Some(&own.as_str())
                        && !parameters.contains(&own.as_str()) =>
                {
                    let otherwise = format!("{} To compare instead, write `({own} = …)`.", usage());
                    let hint = self.suggester.hint(own, parameters.iter().copied(), otherwise);
                    RuntimeError::new(code, format!("`{name}` does not take `{own}`"), hint)
                }
                None if !signature.any_number && position >= parameters.len() => {
                    let message = format!("this is one argument too many for `{name}`");
                    RuntimeError::new(code, message, usage())
                }
                _ => continue,
            };
            self.report_in(at.section, argument.span, error);
        }
        let required = &parameters[..signature.required];
        if let Some(missing) = required.iter().find(|it| site.position(it).is_none()) {
            let message = format!("`{name}` needs its `{missing}`");
            self.report(at, RuntimeError::new(Code::BadArgument, message, usage()));
        }
    }
}
