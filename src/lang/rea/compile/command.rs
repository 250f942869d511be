//! Sends each command to its compiler, after the attributes that all commands share.

use super::Compiler;
use super::attributes::{Attributes, written_name};
use super::expression::Place;
use crate::lang::rea::syntax::{Argument, Command, Head, Keyword};
use crate::program::{Builtin, MarkKind, Name, Op, ParagraphKind, SiteArgument, Style, Value};
use crate::source::{Code, Spanned, limits};

impl Compiler<'_> {
    pub(super) fn command(&mut self, command: &Command) {
        let tag = &command.first.tag;
        let broken = matches!(tag.head, Head::Broken) && command.keyword() != Keyword::If;
        if broken || command.keyword() == Keyword::Unknown {
            self.context.line_used = true;
            return;
        }
        let mut attributes = Attributes::new(tag);
        let skip = once_only(&mut attributes).then(|| {
            let mark = self.mark(MarkKind::Counter, tag.span);
            self.emit(Op::Tally { mark }, tag.span);
            self.emit(Op::JumpIf(0), tag.span)
        });
        let used_before = self.context.line_used;
        let builtin = builtin_for(command.keyword());
        let has_own_name = builtin.is_some_and(|it| it.parameters().any(|own| own == "name"));
        let mut name =
            if has_own_name { None } else { attributes.named("name").and_then(written_name) };
        if command.keyword() != Keyword::If {
            self.count_execution(name.take());
        }
        match builtin {
            Some(builtin) => self.builtin_command(builtin, Vec::new(), attributes.rest(), tag.span),
            None => self.compiled_command(command, &mut attributes, name),
        }
        self.report_unused(attributes);
        self.context.line_used |= used_before && skip.is_some();
        self.land(skip);
    }

    fn compiled_command(
        &mut self,
        command: &Command,
        attributes: &mut Attributes,
        name: Option<Spanned<Name>>,
    ) {
        let tag = attributes.tag;
        let plain = Style::default();
        match command.keyword() {
            Keyword::Set => self.set(&tag.head),
            Keyword::If => self.conditional(command, attributes, name),
            Keyword::Switch => self.switch(command),
            Keyword::For | Keyword::While => self.repetition(command, attributes),
            Keyword::Break | Keyword::Continue => self.leave_loop(tag),
            Keyword::Once => self.once(command, attributes),
            Keyword::Function => self.function(command),
            Keyword::Return => self.return_value(tag),
            Keyword::Include => self.include(attributes),
            Keyword::Strict => match attributes.positional().and_then(written_name) {
                Some(word) if word.value == "on" || word.value == "off" => {
                    self.emit(Op::Strict(word.value == "on"), tag.span);
                }
                _ => self.report_missing(tag, "`on` or `off`", "{strict on}"),
            },
            Keyword::Underline => {
                self.styled(Op::Style(Style { underline: true, ..plain }), command, attributes)
            }
            Keyword::Strike => {
                self.styled(Op::Style(Style { strike: true, ..plain }), command, attributes)
            }
            Keyword::Mono => {
                self.styled(Op::Style(Style { mono: true, ..plain }), command, attributes)
            }
            Keyword::Format => {
                let color = attributes.named("color").or_else(|| attributes.positional());
                let color = color.map(|value| Argument { name: None, value: value.clone() });
                let op = self.command_site(Builtin::Color, Vec::new(), color.iter());
                self.styled(op, command, attributes);
            }
            Keyword::Caption => self.caption(attributes),
            Keyword::Raw => self.body(command, attributes),
            _ => {}
        }
    }

    /// A paired command's first body, which may also be given as `content=`.
    pub(super) fn body(&mut self, command: &Command, attributes: &mut Attributes) {
        if let Some(content) = attributes.named("content") {
            self.expression_at(content, Place::Needed);
            self.emit(Op::Print, content.span);
            (self.context.line_used, self.context.prints) = (true, true);
        }
        self.nodes(&command.first.body);
    }

    fn styled(&mut self, op: Op, command: &Command, attributes: &mut Attributes) {
        self.wrapped(op, attributes.tag.span, |it| it.body(command, attributes));
    }

    pub(super) fn count_execution(&mut self, name: Option<Spanned<Name>>) {
        let Some(Spanned { value, span }) = name else { return };
        self.emit(Op::Push(value.clone().into()), span);
        let given = SiteArgument { name: None, span, literal: Some(value.into()), variable: None };
        let call = self.command_site(Builtin::Executed, vec![given], std::iter::empty());
        self.emit(call, span);
    }

    fn set(&mut self, head: &Head) {
        let Head::Assignment { target, keys, value } = head else { return };
        if keys.len() > limits::NESTING {
            let message = "this passes the limit of 200 levels of nesting";
            return self.report(Code::Limit, target.span, message, "Use fewer keys.");
        }
        keys.iter().for_each(|key| self.expression(key));
        if keys.is_empty() {
            self.assigned_value(&target.value, value)
        } else {
            self.expression(value)
        }
        self.emit(Op::Store { name: target.value.clone(), keys: keys.len() as u8 }, target.span);
    }

    fn include(&mut self, attributes: &mut Attributes) {
        let path = attributes.positional().or_else(|| attributes.named("src"));
        let Some((Some(Value::Str(written)), span)) = path.map(|it| (it.literal(), it.span)) else {
            return self.report_missing(
                attributes.tag,
                "a path in quotes",
                "{include \"cast.rea\"}",
            );
        };
        let offset = self.label();
        self.emit_call(Op::Include(written.clone()), span);
        self.chunk.includes.push((offset, written.clone()));
    }

    fn caption(&mut self, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let Some(text) = attributes.positional().or_else(|| attributes.named("content")) else {
            return self.report_missing(attributes.tag, "its text", "{caption \"The old map\"}");
        };
        self.expression_at(text, Place::Needed);
        self.line(ParagraphKind::Caption, span);
        self.emit(Op::Print, span);
        self.paragraph_end(span);
    }
}

/// Whether the command runs only the first time it is met.
pub fn once_only(attributes: &mut Attributes) -> bool {
    let (once, repeat) = (attributes.flag("once"), attributes.flag("repeat"));
    once == Some(true) || repeat == Some(false)
}

/// The built-in that carries out a command, where one does so alone.
fn builtin_for(keyword: Keyword) -> Option<Builtin> {
    Some(match keyword {
        Keyword::Image => Builtin::Image,
        Keyword::Audio => Builtin::Audio,
        Keyword::Video => Builtin::Video,
        Keyword::Stop => Builtin::Stop,
        _ => return None,
    })
}
