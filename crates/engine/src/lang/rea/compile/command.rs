//! Sends each command to its compiler, after the attributes that all commands share.

use ecow::eco_format;

use super::attributes::{Attributes, written_name};
use super::builtin::{Operand, asks_for_answer};
use super::expression::ValueUse;
use super::repetition::Repetition;
use super::{Compiler, MenuRule};
use crate::lang::rea::syntax::{Command, Expression, Head, Keyword, Node, NodeKind};
use crate::program::{
    Assignment, Builtin, Command as BuiltinCommand, Definition, Import, Name, Op, ParagraphKind,
    Requirement, Style, Value,
};
use crate::source::{Code, Slice, Span, Spanned, limits};

impl Compiler<'_> {
    pub(super) fn command(&mut self, command: &Command) {
        use BuiltinCommand::{Color, Label, Target, Voice};
        let (tag, keyword) = (&command.first.tag, command.keyword());
        if keyword == Keyword::Unknown
            || (matches!(tag.head, Head::Broken) && keyword != Keyword::If)
        {
            self.context.line_used = true;
            return;
        }
        let mut attributes = Attributes::new(tag);
        let repetition = Repetition::of(&mut attributes);
        if matches!(keyword, Keyword::On | Keyword::Hook) {
            return self.on(command, &mut attributes, repetition);
        }
        let skip = self.skip_repeats(repetition, tag.span, tag.span);
        let (used_before, builtin) = (self.context.line_used, builtin_for(keyword));
        let has_own_name = builtin.is_some_and(|it| {
            asks_for_answer(it) || Builtin::Command(it).parameters().any(|own| own == "name")
        });
        let name =
            if has_own_name { None } else { attributes.named("name").and_then(written_name) };
        if keyword == Keyword::If {
            self.conditional(command, name);
        } else {
            self.count_execution(name);
            match builtin {
                Some(builtin @ (Color | Label | Target | Voice)) => {
                    self.wrapping(builtin, command, &mut attributes)
                }
                Some(builtin) if asks_for_answer(builtin) => {
                    self.asking(builtin, command, &mut attributes)
                }
                Some(BuiltinCommand::Restore) => self.restore(&mut attributes),
                Some(builtin) => self.after_body(builtin, command, &mut attributes),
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
            Once => self.once(command),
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
            Underline => self.styled(Style { underline: true, ..plain }, command),
            Strike => self.styled(Style { strike: true, ..plain }, command),
            Mono => self.styled(Style { mono: true, ..plain }, command),
            Caption => self.caption(attributes),
            Raw => {
                let lines = command.first.body.iter().map(|line| line.span);
                self.chunk.verbatim.extend(lines.reduce(Span::to));
                self.body(command);
            }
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
                let is_count =
                    |it: &&Expression| written_name(it).is_none_or(|word| word.value != "all");
                let count = attributes.named("select").filter(is_count);
                self.ruled(MenuRule::Repeat(count.cloned()), command);
            }

            Vote | Race => self.poll(command, attributes),
            Exclusive => self.exclusive(command, attributes),
            Whisper | Broadcast => self.tell(command, attributes),
            Synchronize => self.synchronize(attributes),
            Presence | React => self.awareness(command, attributes),

            State => self.report_misplaced(tag, "state_machine"),
            Thread => self.report_misplaced(tag, "parallel"),
            OnAcquire | OnGive | OnLose | OnTake | OnUse => self.report_misplaced(tag, "define"),

            // `Self::command` has compiled these, most of them through `builtin_for`.
            If | On | Hook | Unknown | Format | Save | Undo | Image | Audio | Video | Stop
            | Vibrate => {}
            Label | Target | Voice | Button | Trigger | Checkpoint | Restore | Give | Take
            | Play => {}
            Earn | Spend | Coins | Deck | Input | Scan | Nfc | Listen | Capture => {}
            // These are clauses of another command, or notes for the author.
            Else | Case | Default | Then | Comment | Todo | Note => {}
        }
    }

    pub(super) fn body(&mut self, command: &Command) {
        self.nodes(&command.first.body);
    }

    fn restore(&mut self, attributes: &mut Attributes) {
        let (span, guard) = (attributes.tag.span, attributes.named("when"));
        let written = attributes.rest();
        let name = written.first().and_then(|it| written_name(&it.value));
        self.context.restoring = Some(name.map(|name| name.value).into());
        let refused = guard.map(|guard| self.test(guard));
        self.context.restoring = None;
        self.builtin_with(BuiltinCommand::Restore, written, Vec::new(), span);
        self.land(refused);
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
            let message = format!("this has no meaning directly inside `{owner}`");
            self.report(Code::Unreachable, stray.span, message, &hint);
        }
        body.iter().filter_map(child).collect()
    }

    /// Whether `node` would show or do anything in the flow.
    pub(super) fn is_content(&self, node: &Node) -> bool {
        match node.value {
            NodeKind::Text => !self.text.slice(node.span.range()).trim().is_empty(),
            NodeKind::Field(_) | NodeKind::Mistake(_) => false,
            _ => !node.is_filler(),
        }
    }

    fn styled(&mut self, style: Style, command: &Command) {
        self.wrapped(Op::Style(style), command.first.tag.span, |it| it.body(command));
    }

    /// Compiles a body whose first group of options follows `rule`.
    pub(super) fn ruled(&mut self, rule: MenuRule, command: &Command) {
        self.context.menu_rules.push(rule);
        self.body(command);
        self.context.menu_rules.pop();
    }

    pub(super) fn count_execution(&mut self, name: Option<Spanned<Name>>) {
        let Some(Spanned { value, span }) = name else { return };
        let operands = vec![("name", Operand::from(&value))];
        let call = self.call_of(BuiltinCommand::Executed, Vec::new(), operands, span);
        self.emit(call, span);
    }

    fn set(&mut self, keyword: Keyword, head: &Head) {
        let Head::Assignment { target, keys, value } = head else { return };
        if keyword == Keyword::Replace {
            let operands =
                vec![("id", (&target.value).into()), ("text", Operand::Expression(value))];
            return self.builtin(BuiltinCommand::Replace, operands, target.span);
        }
        if keys.len() > limits::NESTING {
            let message = "this passes the limit of 200 levels of nesting";
            return self.report(Code::Limit, target.span, message, "Use fewer keys.");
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
            let example = "{include \"cast.rea\"}";
            return self.report_missing(attributes.tag, "a path in quotes", example);
        };
        let offset = self.label();
        self.emit_call(Op::Include(written.clone()), span);
        self.chunk.includes.push((offset, written.clone()));
    }

    pub(super) fn import(&mut self, attributes: &mut Attributes) {
        let Some(Spanned { value: written, span }) = attributes.word() else {
            let example = "{use \"std/dice\" as dice}";
            return self.report_missing(attributes.tag, "a path in quotes", example);
        };
        let file_name = written.rsplit('/').next().unwrap_or_default();
        let own_name = file_name.split('.').next().unwrap_or_default().into();
        let alias = attributes.flag("as").and_then(|_| attributes.word());
        let alias = alias.map_or(own_name, |alias| alias.value);
        let path =
            if file_name.contains('.') { written.clone() } else { eco_format!("{written}.rext") };
        self.chunk.imports.push(Import { path, alias, span });
    }

    fn require(&mut self, attributes: &mut Attributes) {
        let optional = attributes.flag("optional") == Some(true);
        while let Some(Spanned { value: sensor, span }) = attributes.word() {
            self.chunk.define(Definition::Requirement(Requirement { sensor, optional }), span);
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

/// The built-in that implements a command by itself, if there is one.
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
