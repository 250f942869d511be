//! Calls of the built-ins, and the names of those that are not offered.

use super::Compiler;
use crate::lang::module::syntax::{Expression, ExpressionKind as Kind};
use crate::program::module::{ModuleOp, Routine, Type};
use crate::program::{Name, Value};
use crate::source::{Slice, Span};

/// PSCAL's built-ins that a story may not use, by kind, in lower case. A final `*` is a wildcard.
const UNSUPPORTED: [(&str, &str); 4] = [
    (
        "graphics",
        "initgraph* closegraph* graphloop updatescreen cleardevice putpixel getpixel* setcolor setrgbcolor \
         drawline drawrect drawcircle drawpolygon fillrect fillcircle outtextxy inittextsystem iskeydown \
         getmousestate pollkey* waitkeyevent getmaxx getmaxy createtexture rendercopy* sdl*",
    ),
    (
        "sound",
        "initsoundsystem quitsoundsystem loadsound playsound freesound issoundplaying stopallsounds beep",
    ),
    (
        "file",
        "assign reset rewrite append close erase rename eof read readln blockread blockwrite ioresult \
         fopen fclose fprintf fflush fileexists filesize findfirst findnext mkdir rmdir mstream*",
    ),
    ("thread", "spawn join mutex rcmutex lock unlock destroy waitforthread thread*"),
];

/// Which kind of PSCAL's built-ins `name` is, if it is one that a sandbox cannot offer.
pub fn unsupported_kind(name: &str) -> Option<&'static str> {
    let folded = name.to_ascii_lowercase();
    let is_it =
        |own: &str| own.strip_suffix('*').map_or(own == folded, |start| folded.starts_with(start));
    let is_open_gl = folded.starts_with("gl") && name.slice(2..).starts_with(char::is_uppercase);
    let listed = UNSUPPORTED.iter().find(|(_, names)| names.split_whitespace().any(is_it));
    listed.map(|(kind, _)| *kind).or(is_open_gl.then_some("graphics"))
}

fn ascii_literal(expression: &Expression) -> Option<Name> {
    let text = match &expression.value {
        Kind::Literal(Value::Str(text)) => text.clone(),
        Kind::Character(character) => Name::from(*character),
        _ => return None,
    };
    text.is_ascii().then_some(text)
}

/// Whether `write` puts a space between two of its arguments.
fn are_spaced(left: &Expression, right: &Expression) -> bool {
    let among = |signs: &'static str| move |c: char| c.is_whitespace() || signs.contains(c);
    !ascii_literal(left).is_some_and(|it| it.is_empty() || it.ends_with(among("=,.;:?!-)]}>\"'")))
        && !ascii_literal(right).is_some_and(|it| it.starts_with(among(",.;:)]}!?")))
}

impl Compiler {
    pub(super) fn call_library(
        &mut self,
        routine: Routine,
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        let (count, result) = match (routine, routine.types()) {
            (Routine::Random, _) if arguments.is_empty() => (0, Type::FLOAT),
            (_, Some(types)) => (arguments.len(), self.library_arguments(types, arguments, span)),
            (Routine::Printf, _) => {
                self.count_arguments(arguments.len().max(1), arguments, span);
                if let [format, values @ ..] = arguments {
                    self.value_for(format, &Type::Str);
                    values.iter().for_each(|value| self.printable(value));
                }
                (arguments.len(), Type::Void)
            }
            _ => (self.written(arguments), Type::Void),
        };
        self.emit_module_op(ModuleOp::Library(routine, count as u32), span);
        result
    }

    fn printable(&mut self, value: &Expression) {
        let kind = self.expression(value);
        if !kind.is_plain() {
            let message = format!("`{kind}` cannot be printed");
            self.type_error(value.span, message, "Print its fields or items.");
        }
    }

    /// Pushes what `write` prints, and gives how many pieces that is.
    fn written(&mut self, arguments: &[Expression]) -> usize {
        let mut count = arguments.len();
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 && are_spaced(&arguments[index - 1], argument) {
                self.push(" ", argument.span);
                count += 1;
            }
            let Kind::Fitted(parts) = &argument.value else {
                self.printable(argument);
                continue;
            };
            self.printable(&parts[0]);
            parts[1..].iter().for_each(|size| self.index(size));
            self.emit_module_op(ModuleOp::Library(Routine::Fit, parts.len() as u32), argument.span);
        }
        count
    }

    /// Compiles the arguments and returns the result's type. `Routine::types` explains the letters.
    fn library_arguments(
        &mut self,
        (parameters, result): (&str, &str),
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        if !self.count_arguments(parameters.len(), arguments, span) {
            return Type::Unknown;
        }
        let named = |letter| match letter {
            'i' => Type::INT,
            'f' => Type::FLOAT,
            'c' => Type::Char,
            _ => Type::Str,
        };
        let mut numbers = Vec::new();
        for (letter, argument) in parameters.chars().zip(arguments) {
            if !matches!(letter, 'n' | 'L') {
                self.value_for(argument, &named(letter));
                continue;
            }
            match (letter, self.expression(argument)) {
                ('n', kind) if kind.is_number() => numbers.push(matches!(kind, Type::Int(_))),
                ('L', Type::Array(..) | Type::Str | Type::Char) => {}
                (_, Type::Unknown) => return Type::Unknown,
                ('n', kind) => return self.mismatch(&Type::FLOAT, &kind, argument.span),
                (_, kind) => return self.mismatch(&Type::Str, &kind, argument.span),
            }
        }
        // If integers and floats are mixed, both become floats.
        if numbers.contains(&true) && numbers.contains(&false) {
            self.convert(&Type::FLOAT, span);
            let second = self.pop_to_slot(span);
            self.convert(&Type::FLOAT, span);
            self.emit_module_op(ModuleOp::Local(second), span);
        }
        match result.chars().next() {
            Some('n') => named(if numbers.contains(&false) { 'f' } else { 'i' }),
            letter => letter.map_or(Type::Void, named),
        }
    }
}
