//! Values that are compared with another kind, thrown away, or looked for where they are not.

use rea_engine::lang::with_label_around;
use rea_engine::program::{
    Address, BinaryOp, CallSite, Command, LorelineOp, Name, Op, Program, Value,
};
use rea_engine::runtime::{is_supplied, prefixes};
use rea_engine::source::{Code, Diagnostic, Slice, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, call_sites, variable_set_by};

/// The start of an option's line is not looked for further back, so that the search is linear.
const LONGEST_LABEL: usize = 400;

/// What a variable is given, wherever the story sets it.
#[derive(Default)]
struct Held<'a> {
    texts: Vec<&'a str>,
    is_typed: bool,
    numbers: bool,
    truths: bool,
    others: bool,
}

impl Held<'_> {
    fn is_text(&self) -> bool {
        !(self.numbers || self.truths || self.others)
    }

    fn is_never_text(&self) -> bool {
        self.texts.is_empty() && !self.is_typed && !self.others
    }
}

fn held(program: &Program) -> FxHashMap<Name, Held<'_>> {
    let mut all = FxHashMap::<Name, Held>::default();
    for (at, op) in program.ops() {
        let before = &program.section(at).chunk.ops[..at.offset as usize];
        match op {
            Op::Store { name, keys } => {
                let held = all.entry(name.clone()).or_default();
                match before {
                    _ if *keys > 0 => held.others = true,
                    [.., Op::Jump(to), _] if *to == at.offset => held.others = true,
                    [.., Op::Push(Value::Str(text))] => held.texts.push(text),
                    [.., Op::Push(Value::Int(_) | Value::Float(_))] => held.numbers = true,
                    [.., Op::Push(Value::Bool(_))] => held.truths = true,
                    // Adding a number leaves text as text, and anything else as a number.
                    [.., Op::Push(Value::Int(_)), Op::Binary(BinaryOp::Increase)]
                        if held.is_typed => {}
                    [
                        ..,
                        Op::Push(Value::Int(_)),
                        Op::Binary(BinaryOp::Increase | BinaryOp::Decrease),
                    ] => {
                        held.numbers = true;
                    }
                    _ => held.others = true,
                }
            }
            Op::LoopNext(step) => {
                step.item
                    .iter()
                    .chain(&step.index)
                    .for_each(|it| all.entry(it.clone()).or_default().others = true);
            }
            Op::Call(site) if let Some(name) = variable_set_by(site) => {
                let held = all.entry(name).or_default();
                match (site.command(), site.written_name("type").as_deref()) {
                    (Some(Command::Input), Some("number")) => held.numbers = true,
                    (Some(Command::Input), None | Some("text")) => held.is_typed = true,
                    _ => held.others = true,
                }
            }
            _ => {}
        }
    }
    let functions = program.sections.iter().flat_map(|section| &section.chunk.functions);
    let presets = program.details.presets.iter().map(|(name, _)| name);
    functions.flat_map(|it| &it.parameters).chain(presets).for_each(|name| _ = all.remove(name));
    let outer = FxHashSet::from_iter(all.iter().filter(|(_, it)| it.others).map(|it| it.0.clone()));
    all.retain(|name, _| {
        !is_supplied(program, name)
            && !name.starts_with("shared.")
            && prefixes(name).all(|it| !outer.contains(it.0))
    });
    all
}

impl Checker<'_> {
    pub(super) fn kinds_of_value(&mut self) {
        let program = self.program;
        // A rules block may set any variable.
        if call_sites(program).any(|(_, site)| site.command() == Some(Command::SetMember)) {
            return;
        }
        let all = held(program);
        for (at, op) in program.ops() {
            let Op::Load { name, .. } = op else { continue };
            let Some(held) = all.get(name) else { continue };
            let warning = match &program.section(at).chunk.ops[at.offset as usize + 1..] {
                [Op::Push(value), Op::Binary(op), ..] => self.mismatch(at, held, *op, value),
                [Op::JumpUnless(_), ..] if held.is_text() => self.name_as_condition(at),
                [Op::Print, ..] if held.is_never_text() && !held.numbers => {
                    self.condition_after_label(at)
                }
                _ => None,
            };
            self.found.extend(warning.map(|it| (at.section, it)));
        }
    }

    fn mismatch(
        &self,
        at: Address,
        held: &Held,
        op: BinaryOp,
        value: &Value,
    ) -> Option<Diagnostic> {
        let (variable, literal) =
            (self.program.span(at), self.program.span(Address { offset: at.offset + 1, ..at }));
        let name = self.source(at).get(variable.range())?;
        let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        let (message, span, meant) = match value {
            Value::Int(_) | Value::Float(_) if held.is_text() && is_equality => (
                format!("`{name}` holds text, which never equals a number"),
                variable,
                format!("number({name})"),
            ),
            Value::Int(_) | Value::Float(_)
                if held.is_text()
                    && held.is_typed
                    && matches!(op, BinaryOp::Add | BinaryOp::Increase) =>
            {
                (
                    format!("`{name}` holds typed text, so `+` joins and does not add"),
                    variable,
                    format!("number({name})"),
                )
            }
            Value::Str(text) if is_equality && held.is_never_text() => {
                let is_plain = value.as_f64().is_some() || text == "true" || text == "false";
                (
                    format!("`{name}` never holds text"),
                    is_plain.then_some(literal)?,
                    text.to_string(),
                )
            }
            Value::Str(text)
                if is_equality
                    && held.is_text()
                    && !held.is_typed
                    && !held.texts.contains(&text.as_str()) =>
            {
                let own = held
                    .texts
                    .iter()
                    .find(|it| it.to_lowercase() == text.to_lowercase().as_str())?;
                (
                    format!("`{name}` is never \"{text}\", since capitals count"),
                    literal,
                    format!("\"{own}\""),
                )
            }
            _ => return None,
        };
        let warning = Diagnostic::new(
            Code::Suspicious,
            variable.union(literal),
            message,
            format!("Write `{meant}`."),
        );
        Some(warning.with_replacement(span, meant))
    }

    /// `* {dog.name} barks` starts with a condition.
    fn name_as_condition(&self, at: Address) -> Option<Diagnostic> {
        let (text, span) = (self.source(at), self.program.span(at));
        let before = text.get(..span.start as usize)?.strip_suffix('{')?;
        let words = text.get(span.end as usize..)?.strip_prefix("} ")?;
        let is_option = before.ends_with("* ") || before.ends_with("+ ");
        (is_option && words.starts_with(char::is_lowercase) && !words.starts_with("hidden ")).then(
            || {
                let message = "this is the option's condition, and is not shown";
                let hint = "To start its words with a value, put them in brackets: `* [{name} …]`.";
                with_label_around(
                    Diagnostic::new(Code::Markup, span, message, hint),
                    text,
                    before.len(),
                )
            },
        )
    }

    /// `hint="Ask {cook.name}"` shows its braces.
    pub(super) fn values_in_quotes(&mut self) {
        let variables = std::cell::LazyCell::new(|| super::variables_set(self.program));
        let mut found = Vec::new();
        for (at, op) in self.program.ops() {
            let Op::Push(value) = op else { continue };
            let pieces = value.as_str().unwrap_or_default().split('{').skip(1);
            let mut names = pieces.filter_map(|piece| Some(piece.split_once('}')?.0));
            if let Some(name) = names.find(|it| it.contains('.') && variables.contains(*it)) {
                let message = format!("inside quotation marks, `{{{name}}}` is shown as it stands");
                let hint = format!("To show its value, join the pieces: `\"…\" + {name} + \"…\"`.");
                let span = self.program.span(at);
                let joined = self.source(at).slice(span.range());
                let joined = joined.replace(&format!("{{{name}}}"), &format!("\" + {name} + \""));
                let warning = Diagnostic::new(Code::Suspicious, span, message, hint);
                found.push((at, warning.with_replacement(span, joined)));
            }
        }
        found.into_iter().for_each(|(at, warning)| self.add(at, warning));
    }

    pub(super) fn printed_comparisons(&mut self) {
        use BinaryOp::{Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, NotEqual, NotIn};
        for (at, op) in self.program.ops() {
            let compares = matches!(
                op,
                Op::Not
                    | Op::Binary(
                        Equal
                            | NotEqual
                            | Less
                            | LessOrEqual
                            | Greater
                            | GreaterOrEqual
                            | In
                            | NotIn
                    )
            );
            if compares
                && matches!(
                    self.program.section(at).chunk.ops.get(at.offset as usize + 1),
                    Some(Op::Print)
                )
            {
                self.found.extend(self.condition_after_label(at).map(|it| (at.section, it)));
            }
        }
    }

    /// `* [Buy] {bag.gold > 9}` prints `true` or `false`. The value is the one pushed at `at`.
    fn condition_after_label(&self, at: Address) -> Option<Diagnostic> {
        let (text, print) =
            (self.source(at), self.program.span(Address { offset: at.offset + 1, ..at }));
        let (start, end) = (print.start as usize, print.end as usize);
        let before = text.get(..start)?.trim_end_matches(' ');
        let near =
            before.get(before.ceil_char_boundary(before.len().saturating_sub(LONGEST_LABEL))..)?;
        let line = near.strip_suffix(']')?.rsplit('\n').next()?.trim_start();
        let words = line.trim_start_matches(['*', '+', ' ']);
        if words.len() == line.len() || !text.get(end..)?.starts_with([' ', '\n']) {
            return None;
        }
        let (condition, first) = (text.get(start..end)?, before.len() - 1 - words.len());
        let message = "this shows `true` or `false`, and is not the option's condition";
        let hint = format!("Put it before the option's words: `* {condition} […]`.");
        let edits = [
            (Span::new(first, first), format!("{condition} ")),
            (Span::new(before.len(), end), String::new()),
        ];
        Some(
            Diagnostic::new(Code::Suspicious, print, message, hint)
                .with_edits("Make it the condition", edits),
        )
    }

    /// A call that is alone on its line does not print what it returns.
    pub(super) fn unused_results(&mut self) {
        let program = self.program;
        let mut known = FxHashMap::default();
        for (at, site) in call_sites(program).filter(|(_, site)| site.alone) {
            let function = site
                .function
                .as_ref()
                .and_then(|it| program.function(it, program.section(at).file));
            let Some((function, entry)) = function else { continue };
            if *known.entry(entry).or_insert_with(|| only_returns(program, entry)) {
                let span = program.span(at);
                let call = self.source(at).slice(span.range());
                let message = format!(
                    "what `{}` returns is not shown, since the call is alone on its line",
                    function.name
                );
                let warning = Diagnostic::new(
                    Code::Suspicious,
                    span,
                    message,
                    format!("Write `{{string({call})}}`."),
                );
                self.add(at, warning.with_replacement(span, format!("string({call})")));
            }
        }
    }

    /// In Loreline, a field that a character lacks is shown as `null`.
    pub(super) fn unknown_fields(&mut self) {
        let program = self.program;
        let mut fields = FxHashMap::<&Name, Vec<&str>>::default();
        let mut other_names = FxHashSet::<&str>::default();
        for (at, op) in program.ops() {
            let (before, after) = program.section(at).chunk.ops.split_at(at.offset as usize);
            match (op, before.last(), after.get(1)) {
                (
                    Op::Loreline(LorelineOp::Character(id)),
                    Some(Op::Loreline(LorelineOp::Map(names))),
                    _,
                ) => {
                    fields.entry(id).or_default().extend(names.iter().map(Name::as_str));
                }
                (Op::Loreline(LorelineOp::Map(names)), _, next)
                    if !matches!(next, Some(Op::Loreline(LorelineOp::Character(_)))) =>
                {
                    other_names.extend(names.iter().map(Name::as_str));
                }
                // Any other use of the word may be one that sets the field.
                (Op::Push(Value::Str(word)), _, next) if !matches!(next, Some(Op::Index)) => {
                    other_names.insert(word);
                }
                _ => {}
            }
        }
        for (at, op) in program.ops() {
            let after = &program.section(at).chunk.ops[at.offset as usize + 1..];
            if let (Op::Load { name, .. }, [Op::Push(Value::Str(field)), Op::Index, Op::Print, ..]) =
                (op, after)
                && let Some(own) = fields.get(name)
                && !own.contains(&field.as_str())
                && !other_names.contains(field.as_str())
            {
                let span =
                    program.span(at).union(program.span(Address { offset: at.offset + 1, ..at }));
                let hint = self.suggester.hint(
                    field,
                    own.iter().copied(),
                    format!("Add `{field}: …` to the character."),
                );
                self.add(
                    at,
                    Diagnostic::new(
                        Code::UnknownName,
                        span,
                        format!("`{name}` has no field `{field}`"),
                        hint,
                    ),
                );
            }
        }
    }
}

/// Whether the function at `entry` gives a value, and does nothing else.
fn only_returns(program: &Program, entry: Address) -> bool {
    let chunk = &program.section(entry).chunk;
    let over = entry.offset.checked_sub(1).map(|it| &chunk.ops[it as usize]);
    let Some(&Op::Jump(end)) =
        over.filter(|_| !program.file(program.section(entry).file).is_module)
    else {
        return false;
    };
    let body = &chunk.ops[entry.offset as usize..end as usize];
    let is_pure = |site: &CallSite| {
        site.function
            .as_ref()
            .is_some_and(|it| program.function(it, program.section(entry).file).is_none())
            && site.builtin.is_some_and(|it| !it.changes_its_subject())
    };
    let acts = |op: &Op| match op {
        Op::Text(text) => !text.trim().is_empty(),
        Op::Call(site) => !is_pure(site),
        op => matches!(
            op,
            Op::Print | Op::Store { .. } | Op::Goto { .. } | Op::Tunnel(_) | Op::Choose { .. }
        ),
    };
    let returns = |pair: &[Op]| {
        !matches!(pair[0], Op::Push(Value::Undefined)) && matches!(pair[1], Op::Return)
    };
    !body.iter().any(acts) && body.windows(2).any(returns)
}
