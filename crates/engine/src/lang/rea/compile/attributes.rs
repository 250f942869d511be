use super::Compiler;
use crate::lang::rea::syntax::{Argument, Expression, Tag};
use crate::program::{Name, Value};
use crate::source::{Code, Diagnostic, Slice, Span, Spanned, Suggester};

/// A command's arguments, taken one by one, so that those left over can be reported.
pub struct Attributes<'t> {
    pub tag: &'t Tag,
    left: Vec<&'t Argument>,
    asked_for: Vec<&'static str>,
    /// The flags whose values are needed before reading starts, and are not written out.
    computed_flags: Vec<(&'static str, Span)>,
}

impl<'t> Attributes<'t> {
    pub fn new(tag: &'t Tag) -> Self {
        let left = tag.arguments.iter().collect();
        Self { tag, left, asked_for: Vec::new(), computed_flags: Vec::new() }
    }

    fn take(&mut self, wanted: impl Fn(&Argument) -> bool) -> Option<&'t Expression> {
        let index = self.left.iter().position(|argument| wanted(argument))?;
        Some(&self.left.remove(index).value)
    }

    pub fn named(&mut self, name: &'static str) -> Option<&'t Expression> {
        self.asked_for.push(name);
        self.take(|argument| argument.name.as_ref().is_some_and(|own| own.value == name))
    }

    pub fn positional(&mut self) -> Option<&'t Expression> {
        self.take(|argument| argument.name.is_none())
    }

    /// `name=…`, if its value is known only while reading.
    pub fn computed(&mut self, name: &'static str) -> Option<&'t Expression> {
        let is_named = |it: &Argument| it.name.as_ref().is_some_and(|own| own.value == name);
        self.take(|argument| is_named(argument) && argument.value.literal().is_none())
    }

    /// `name`, `name=true` or `name=false`.
    pub fn flag(&mut self, name: &'static str) -> Option<bool> {
        let bare = |it: &Argument| {
            it.name.is_none() && it.value.variable().is_some_and(|word| word == name)
        };
        match self.named(name) {
            Some(value) => {
                self.computed_flags.extend(value.literal().is_none().then_some((name, value.span)));
                Some(value.literal().is_none_or(Value::is_truthy))
            }
            None => self.take(bare).map(|_| true),
        }
    }

    /// The next argument without a name, as a name.
    pub fn word(&mut self) -> Option<Spanned<Name>> {
        self.take(|argument| argument.name.is_none() && written_name(&argument.value).is_some())
            .and_then(written_name)
    }

    pub fn rest(&mut self) -> Vec<&'t Argument> {
        std::mem::take(&mut self.left)
    }
}

/// A name written bare or in quotes.
pub fn written_name(expression: &Expression) -> Option<Spanned<Name>> {
    let name =
        expression.variable().map(Name::as_str).or_else(|| expression.literal()?.as_str())?;
    Some(Spanned::new(name.into(), expression.span))
}

impl Compiler<'_> {
    pub(super) fn report_unused(&mut self, attributes: Attributes) {
        let command = attributes.tag.keyword.value.name();
        for (name, span) in attributes.computed_flags {
            let message =
                format!("`{name}` cannot be worked out while reading, and counts as true");
            let warning =
                Diagnostic::new(Code::UnknownAttribute, span, message, "Write `true` or `false`.");
            let warning = warning.with_replacement(span, "true").with_replacement(span, "false");
            self.chunk.diagnostics.push(warning);
        }
        let mut suggester = Suggester::default();
        for Argument { name, value } in attributes.left {
            let span = name.as_ref().map_or(value.span, |name| name.span);
            let written = self.text.slice(span.range());
            let message = format!("`{command}` does not take `{written}`");
            let warning = |hint| Diagnostic::new(Code::UnknownAttribute, span, message, hint);
            let before = self.text.slice(..span.start as usize);
            let is_digit = |c: char| c.is_ascii_digit();
            let splits_number = written.chars().all(is_digit)
                && before.strip_suffix(',').is_some_and(|it| it.ends_with(is_digit));
            self.chunk.diagnostics.push(if splits_number {
                let comma = Span::new(before.len() - 1, before.len());
                let warning = warning("A number has no comma. Write `2.50`, or `1000`.".into())
                    .with_edits("Make the comma a decimal point", [(comma, ".".into())]);
                if written.len() == 3 { warning.with_removal(comma, "the comma") } else { warning }
            } else {
                let start = before.trim_end_matches([' ', ',']).len();
                warning(suggester.hint(written, attributes.asked_for.iter().copied(), "Remove it."))
                    .with_removal(start..value.span.end as usize, written)
            });
        }
    }

    pub(super) fn report_misplaced(&mut self, tag: &Tag, owner: &str) {
        let message = format!("`{}` is not directly inside `{owner}`", tag.keyword.value.name());
        let hint = format!("Put it between `{{{owner} … begin}}` and `{{end {owner}}}`.");
        self.report(Code::Misplaced, tag.span, message, &hint);
    }

    /// Reports that the command lacks something, and shows how it is written.
    pub(super) fn report_missing(&mut self, tag: &Tag, what: &str, example: &str) {
        let message = format!("`{}` needs {what}", tag.keyword.value.name());
        self.report(Code::BadArgument, tag.span, message, format!("Write it like `{example}`."));
    }
}
