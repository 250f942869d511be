//! Calls of the commands that the machine carries out.

use super::Compiler;
use crate::lang::rea::syntax::{Argument, Expression, ExpressionKind, Node, Operator};
use crate::program::{
    BinaryOp, CallSite, Command, ComputedPath, MediaKind, Name, Op, SiteArgument, Value,
};
use crate::source::{Code, Diagnostic, Span, Spanned};

/// Attributes that are true when only their name is written.
const FLAGS: [&str; 5] = ["loop", "autoplay", "muted", "shuffle", "read"];
const PATHS: [&str; 3] = ["src", "fallback", "poster"];

/// An argument that the compiler supplies.
pub enum Operand<'t> {
    Value(Value),
    Written(Spanned<Value>),
    Expression(&'t Expression),
    /// What these nodes print.
    Text(&'t [Node]),
    /// An array of what each list prints.
    Texts(Vec<&'t [Node]>),
}

impl From<&Name> for Operand<'_> {
    fn from(name: &Name) -> Self {
        Self::Value(name.clone().into())
    }
}

pub type Operands<'t> = Vec<(&'static str, Operand<'t>)>;

impl Compiler<'_> {
    /// Pushes the arguments, and gives the instruction that takes them.
    pub(super) fn call_of(
        &mut self,
        command: Command,
        written: Vec<&Argument>,
        supplied: Operands,
        span: Span,
    ) -> Op {
        let mut site = CallSite::of_command(command, Vec::new());
        let is_flag = |it: &&Argument| {
            it.name.is_none()
                && it.value.variable().is_some_and(|word| FLAGS.contains(&word.as_str()))
        };
        let (flags, others): (Vec<_>, Vec<_>) = written.into_iter().partition(is_flag);
        for argument in &others {
            let name = argument.name.as_ref().map(|name| parameter_for(command, &name.value));
            self.argument(&mut site, name, &argument.value);
        }
        for flag in flags {
            let set = Expression::of_value(true, flag.value.span);
            self.argument(&mut site, flag.value.variable().cloned(), &set);
        }
        for (name, operand) in supplied {
            self.operand(&mut site, name, operand, span);
        }
        self.note_media(command, &site, &others);
        if command == Command::Image && site.position("alt").is_none() {
            let hint = "Add `alt=\"A grey pier\"`, or `alt=\"\"` if it is only an ornament.";
            let end = others.last().map_or(span.end - 1, |it| it.value.span.end);
            let warning = Diagnostic::new(Code::MissingAlt, span, super::prose::NO_ALT, hint);
            let edit = (Span { start: end, end }, ", alt=\"\"".into());
            self.chunk.diagnostics.push(warning.with_edits("Add alt=\"\"", [edit]));
        }
        Op::Call(Box::new(site))
    }

    fn note_media(&mut self, command: Command, site: &CallSite, written: &[&Argument]) {
        for parameter in PATHS {
            let Some(argument) = site.argument(parameter) else { continue };
            if let Some(Value::Str(path)) = &argument.literal {
                self.chunk.media.push((argument.span, path.clone()));
                continue;
            }
            let kind = match (command, parameter) {
                (Command::Audio, _) => MediaKind::Audio,
                (Command::Video, "src" | "fallback") => MediaKind::Video,
                _ => MediaKind::Image,
            };
            let path = written.iter().find(|it| it.value.span == argument.span);
            let ends = path.map_or_else(|| vec![Default::default()], |it| fixed_ends(&it.value));
            let paths = ends.into_iter().map(|(start, end)| ComputedPath { kind, start, end });
            self.chunk.computed_media.extend(paths);
        }
    }

    fn operand(&mut self, site: &mut CallSite, name: &str, operand: Operand, span: Span) {
        let mut pass = |value: &Expression| self.argument(site, Some(name.into()), value);
        match operand {
            Operand::Value(value) => return pass(&Expression::of_value(value, span)),
            Operand::Written(it) => return pass(&Expression::of_value(it.value, it.span)),
            Operand::Expression(value) => return pass(value),
            Operand::Text(nodes) => self.captured(span, |it| it.nodes(nodes)),
            Operand::Texts(lists) => {
                lists.iter().for_each(|nodes| self.captured(span, |it| it.nodes(nodes)));
                self.emit(Op::Array(vec![None; lists.len()].into()), span);
            }
        }
        site.arguments.push(SiteArgument::new(Some(name), span));
    }

    /// Calls a command with the arguments that the author wrote, then those the compiler supplies.
    pub(super) fn builtin_with(
        &mut self,
        command: Command,
        written: Vec<&Argument>,
        supplied: Operands,
        span: Span,
    ) {
        let call = self.call_of(command, written, supplied, span);
        self.emit_call(call, span);
    }

    pub(super) fn builtin(&mut self, command: Command, supplied: Operands, span: Span) {
        self.builtin_with(command, Vec::new(), supplied, span);
    }
}

/// For each way that `path` may go, the text that it starts and ends with, as far as that is fixed:
/// `"maps/"` and `".png"` in `"maps/" + name + ".png"`.
fn fixed_ends(path: &Expression) -> Vec<(Name, Name)> {
    let text = |piece: &Expression| match piece.literal() {
        Some(Value::Str(text)) => text.clone(),
        _ => Name::new(),
    };
    match &path.value {
        ExpressionKind::Conditional(parts) => parts[1..].iter().flat_map(fixed_ends).collect(),
        ExpressionKind::Chain { first, rest }
            if rest.iter().all(|(it, _)| it.value == Operator::Binary(BinaryOp::Add)) =>
        {
            vec![(text(first), rest.last().map(|(_, last)| text(last)).unwrap_or_default())]
        }
        _ => vec![(text(path), text(path))],
    }
}

/// Rea uses `name=` and `target=` for several things, which the machine keeps apart.
fn parameter_for(command: Command, attribute: &Name) -> Name {
    match (command, attribute.as_str()) {
        (Command::Button, "target") => "anchor".into(),
        (_, "name") if asks_for_answer(command) => "variable".into(),
        _ => attribute.clone(),
    }
}

pub fn asks_for_answer(command: Command) -> bool {
    matches!(
        command,
        Command::Input | Command::Scan | Command::Nfc | Command::Listen | Command::Capture
    )
}
