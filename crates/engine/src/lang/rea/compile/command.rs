//! Sends each command to its compiler, after the attributes that all commands share.

use ecow::eco_format;

use super::attributes::{Attributes, written_name};
use super::builtin::{Operand, asks_for_answer};
use super::expression::ValueUse;
use super::{Compiler, MenuRule};
use crate::lang::rea::syntax::{Command, Expression, Head, Keyword, Node, NodeKind};
use crate::program::{
    Assignment, Builtin, Command as BuiltinCommand, Definition, Import, MarkKind, Name, Op,
    ParagraphKind, Requirement, Style, Value,
};
use crate::source::{Code, Spanned, limits};

impl Compiler<'_> {
    pub(super) fn command(&mut self, command: &Command) {
        let (tag, keyword) = (&command.first.tag, command.keyword());
        if keyword == Keyword::Unknown
            || (matches!(tag.head, Head::Broken) && keyword != Keyword::If)
        {
            self.context.line_used = true;
            return;
        }
        let mut attributes = Attributes::new(tag);
        let once = once_only(&mut attributes);
        if matches!(keyword, Keyword::On | Keyword::Hook) {
            return self.on(command, &mut attributes, once);
        }
        let skip = once.then(|| {
            let mark = self.mark(MarkKind::Counter, tag.span);
            self.emit(Op::Tally { mark }, tag.span);
            self.emit(Op::JumpIf(0), tag.span)
        });
        let (used_before, builtin_command) = (self.context.line_used, builtin_for(keyword));
        let has_own_name = builtin_command.is_some_and(|it| {
            asks_for_answer(it) || Builtin::Command(it).parameters().any(|own| own == "name")
        });
        let name =
            if has_own_name { None } else { attributes.named("name").and_then(written_name) };
        if keyword == Keyword::If {
            self.conditional(command, &mut attributes, name);
        } else {
            self.count_execution(name);
            match builtin_command {
                Some(
                    builtin_command @ (BuiltinCommand::Color
                    | BuiltinCommand::Label
                    | BuiltinCommand::Target
                    | BuiltinCommand::Voice),
                ) => {
                    self.wrapping(builtin_command, command, &mut attributes);
                }
                Some(builtin_command) => self.after_body(builtin_command, command, &mut attributes),
                None => self.compiled_command(command, &mut attributes),
            }
        }
        self.report_unused(attributes);
        self.context.line_used |= used_before && skip.is_some();
        self.land(skip);
    }

    fn compiled_command(&mut self, command: &Command, attributes: &mut Attributes) {
        use Keyword::*;
        let (tag, plain) = (attributes.tag, Style::default());
        match command.keyword() {
            Set | Replace => self.set(command.keyword(), &tag.head),
            Switch => self.switch(command),
            For | While => self.repetition(command, attributes),
            Break | Continue => self.leave_loop(tag),
            Once => self.once(command, attributes),
            Function => self.function(command),
            Return => self.return_value(tag),
            Include => self.include(attributes),
            Lock => self.lock(command, attributes),
            Use => self.import(attributes),
            Strict => match attributes.word() {
                Some(word) if word.value == "on" || word.value == "off" => {
                    _ = self.emit(Op::Strict(word.value == "on"), tag.span)
                }
                _ => self.report_missing(tag, "`on` or `off`", "{strict on}"),
            },
            Underline => self.styled(Style { underline: true, ..plain }, command, attributes),
            Strike => self.styled(Style { strike: true, ..plain }, command, attributes),
            Mono => self.styled(Style { mono: true, ..plain }, command, attributes),
            Caption => self.caption(attributes),
            Raw => self.body(command, attributes),
            Rules => self.nodes(&command.first.body),

            StateMachine => self.state_machine(command, attributes),
            Zone => self.zone(command, attributes),
            Define => self.define_card(command, attributes),
            Storylet => self.storylet(command, attributes),
            Cycle => self.cycle(command, attributes),
            Verbs => self.verbs(command),
            Timer => self.timer(command, attributes),
            Wait => self.wait(command, attributes),
            Parallel => self.parallel(command),
            Waypoint => self.waypoint(command, attributes),
            Route => self.route(command, attributes),
            Challenge => self.challenge(command, attributes),
            Require => self.require(attributes),
            Menu => {
                let count = attributes
                    .named("select")
                    .filter(|it| written_name(it).is_none_or(|word| word.value != "all"));
                self.ruled(MenuRule::Repeat(count.cloned()), command, attributes);
            }

            Vote | Race => self.poll(command, attributes),
            Exclusive => self.exclusive(command, attributes),
            Whisper | Broadcast => self.tell(command, attributes),
            Synchronize => self.synchronize(attributes),
            Presence | React => self.awareness(command, attributes),

            State => self.report_misplaced(tag, "state_machine"),
            Thread => self.report_misplaced(tag, "parallel"),
            OnAcquire | OnGive | OnLose | OnTake | OnUse => self.report_misplaced(tag, "define"),

            // `command` has dealt with these, or with the instruction that `builtin_for` gives.
            If | On | Hook | Unknown | Format | Save | Undo | Image | Audio | Video | Stop
            | Vibrate => {}
            Label | Target | Voice | Button | Trigger | Checkpoint | Restore | Give | Take
            | Play => {}
            Earn | Spend | Coins | Deck | Input | Scan | Nfc | Listen | Capture => {}
            // These divide another command's body, or are for the author's eyes.
            Else | Case | Default | Then | Comment | Todo | Note => {}
        }
    }

    /// A paired command's first body, which may also be given as `content=`.
    pub(super) fn body(&mut self, command: &Command, attributes: &mut Attributes) {
        self.content(attributes.named("content"), command);
    }

    pub(super) fn content(&mut self, content: Option<&Expression>, command: &Command) {
        if let Some(content) = content {
            self.print(content);
        }
        self.nodes(&command.first.body);
    }

    pub(super) fn print(&mut self, value: &Expression) {
        self.expression_at(value, ValueUse::Needed);
        self.emit(Op::Print, value.span);
        self.context.line_used = true;
        self.context.prints = true;
    }

    /// The commands in a block that holds only `allowed` ones and fields. Anything else is reported.
    pub(super) fn children<'t>(
        &mut self,
        body: &'t [Node],
        allowed: &[Keyword],
        owner: &str,
    ) -> Vec<&'t Command> {
        let child = |node: &'t Node| node.as_command().filter(|it| allowed.contains(&it.keyword()));
        if let Some(stray) = body.iter().find(|node| self.is_content(node) && child(node).is_none())
        {
            let hint = format!("Move it out of the `{owner}`, or check how it is written.");
            self.report(
                Code::Unreachable,
                stray.span,
                format!("this has no meaning directly inside `{owner}`"),
                hint,
            );
        }
        body.iter().filter_map(child).collect()
    }

    /// Whether `node` would show or do anything in the flow.
    pub(super) fn is_content(&self, node: &Node) -> bool {
        match node.value {
            NodeKind::Text => !self.text[node.span.range()].trim().is_empty(),
            NodeKind::Field(_) | NodeKind::Mistake(_) => false,
            _ => !node.is_filler(),
        }
    }

    fn styled(&mut self, style: Style, command: &Command, attributes: &mut Attributes) {
        self.wrapped(Op::Style(style), attributes.tag.span, |it| it.body(command, attributes));
    }

    /// Compiles a body whose first group of options follows `rule`.
    pub(super) fn ruled(&mut self, rule: MenuRule, command: &Command, attributes: &mut Attributes) {
        self.context.menu_rules.push(rule);
        self.body(command, attributes);
        self.context.menu_rules.pop();
    }

    pub(super) fn count_execution(&mut self, name: Option<Spanned<Name>>) {
        let Some(Spanned { value, span }) = name else { return };
        let call = self.call_of(
            BuiltinCommand::Executed,
            Vec::new(),
            vec![("name", Operand::from(&value))],
            span,
        );
        self.emit(call, span);
    }

    fn set(&mut self, keyword: Keyword, head: &Head) {
        let Head::Assignment { target, keys, value } = head else { return };
        if keyword == Keyword::Replace {
            return self.builtin_command(
                BuiltinCommand::Replace,
                vec![("id", (&target.value).into()), ("text", Operand::Expression(value))],
                target.span,
            );
        }
        if keys.len() > limits::NESTING {
            return self.report(
                Code::Limit,
                target.span,
                "this passes the limit of 200 levels of nesting",
                "Use fewer keys.",
            );
        }
        let start = self.chunk.ops.len() as u32;
        keys.iter().for_each(|key| self.expression(key));
        if keys.is_empty() {
            self.assigned_value(&target.value, value)
        } else {
            self.expression(value)
        }
        let (name, at_story_start) = (target.value.clone(), self.context.at_story_start);
        let store =
            self.emit(Op::Store { name: name.clone(), keys: keys.len() as u8 }, target.span);
        if keys.is_empty()
            && self.context.depth == 1
            && (self.context.routine.is_none() || at_story_start)
        {
            self.chunk.assignments.push(Assignment { name, start, store, at_story_start });
        }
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

    pub(super) fn import(&mut self, attributes: &mut Attributes) {
        let Some(Spanned { value: written, span }) = attributes.word() else {
            return self.report_missing(
                attributes.tag,
                "a path in quotes",
                "{use \"std/dice\" as dice}",
            );
        };
        let file_name = written.rsplit('/').next().unwrap_or_default();
        let own_name = file_name.split('.').next().unwrap_or_default().into();
        let alias = attributes
            .flag("as")
            .and_then(|_| attributes.word())
            .map_or(own_name, |alias| alias.value);
        let path =
            if file_name.contains('.') { written.clone() } else { eco_format!("{written}.rext") };
        self.chunk.imports.push(Import { path, alias, span });
    }

    fn require(&mut self, attributes: &mut Attributes) {
        let optional = attributes.flag("optional") == Some(true);
        while let Some(sensor) = attributes.word() {
            self.define(
                Definition::Requirement(Requirement { sensor: sensor.value, optional }),
                sensor.span,
            );
        }
    }

    fn caption(&mut self, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let Some(text) = attributes.positional().or_else(|| attributes.named("content")) else {
            return self.report_missing(attributes.tag, "its text", "{caption \"The old map\"}");
        };
        self.line(ParagraphKind::Caption, span);
        self.print(text);
        self.paragraph_end(span);
    }
}

/// Whether the command runs only the first time it is met.
pub fn once_only(attributes: &mut Attributes) -> bool {
    let (once, repeat) = (attributes.flag("once"), attributes.flag("repeat"));
    once == Some(true) || repeat == Some(false)
}

/// The order that carries out a command, where one does so alone.
fn builtin_for(keyword: Keyword) -> Option<BuiltinCommand> {
    macro_rules! same_name {
        ($($name:ident)*) => {
            match keyword {
                $(Keyword::$name => Some(BuiltinCommand::$name),)*
                Keyword::Format => Some(BuiltinCommand::Color),
                Keyword::Save => Some(BuiltinCommand::AllowSaving),
                Keyword::Undo => Some(BuiltinCommand::AllowUndo),
                _ => None,
            }
        };
    }
    same_name!(Image Audio Video Stop Vibrate Label Target Voice Button Trigger Checkpoint Restore
        Give Take Play Earn Spend Coins Deck Input Scan Nfc Listen Capture)
}
