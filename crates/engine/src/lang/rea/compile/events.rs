//! Handlers, hooks, zones and state machines.

use std::sync::Arc;

use super::attributes::{Attributes, written_name};
use super::builtin::Operand;
use super::repetition::Repetition;
use super::{Compiler, Owner};
use crate::lang::rea::syntax::{Command, Expression, Head, Keyword, Node};
use crate::program::{
    BUILT_IN_EVENTS, Command as BuiltinCommand, Definition, Name, Offset, Op, StateMachine,
    event_name, slug,
};
use crate::source::{Code, Span, Spanned, Suggester};

impl Compiler<'_> {
    /// Compiles a routine for `event`. `body` gives the jumps by which it declines the event.
    pub(super) fn handler(
        &mut self,
        event: Name,
        span: Span,
        body: impl FnOnce(&mut Self) -> Vec<Offset>,
    ) {
        let owner = self.context.owner.clone().filter(|owner| matches!(owner, Owner::State { .. }));
        let entry = self.routine(None, span, |it| {
            it.context.owner = owner;
            it.context.in_handler = true;
            let declines = body(it);
            it.emit(Op::Push(true.into()), span);
            it.emit(Op::Return, span);
            it.land(declines);
        });
        self.chunk.define(Definition::Handler { event, entry }, span);
    }

    /// Compiles a handler that runs `nodes` and never declines its event.
    pub(super) fn plain_handler(&mut self, event: Name, span: Span, nodes: &[Node]) {
        self.handler(event, span, |it| {
            it.nodes(nodes);
            Vec::new()
        });
    }

    /// `{on EVENT …}` and `{hook before|after EVENT …}`.
    pub(super) fn on(
        &mut self,
        command: &Command,
        attributes: &mut Attributes,
        repetition: Repetition,
    ) {
        let tag = attributes.tag;
        let phase =
            (command.keyword() == Keyword::Hook).then(|| attributes.word().map(|word| word.value));
        if phase.as_ref().is_some_and(|phase| !matches!(phase.as_deref(), Some("before" | "after")))
        {
            return self.report_missing(tag, "`before` or `after`", "{hook before choice begin}");
        }
        let Some(Spanned { value: mut kind, span }) = attributes.word() else {
            return self.report_missing(tag, "an event", "{on story_start begin}");
        };
        let mut area = None;
        let event = match (phase.flatten(), &self.context.owner) {
            (Some(phase), _) => event_name([&phase, &kind]),
            (None, Some(Owner::State { machine, state, .. })) => {
                event_name(["state", machine, state, &kind])
            }
            (None, Some(Owner::Zone(zone))) if kind == "enter" || kind == "exit" => {
                kind = ecow::eco_format!("location_{kind}");
                area = Some(zone.clone());
                kind.clone()
            }
            _ => kind.clone(),
        };
        // The story's own event may have a detail called `name`, which a quoted one filters by.
        let name = match BUILT_IN_EVENTS.contains(&kind.as_str()) {
            true => attributes.named("name"),
            false => attributes.computed("name"),
        };
        let filter = area.as_ref().or_else(|| attributes.positional());
        self.handler(event, span, |it| {
            it.context.at_story_start = kind == "story_start" && matches!(tag.head, Head::None);
            let mut declines = it.filters(&kind, filter, attributes);
            if let Head::Expression(guard) = &tag.head {
                declines.push(it.test(guard));
            }
            declines.extend(it.skip_repeats(repetition, tag.span, tag.span));
            it.count_execution(name.and_then(written_name));
            it.nodes(&command.first.body);
            declines
        });
    }

    fn filters(
        &mut self,
        kind: &Name,
        filter: Option<&Expression>,
        attributes: &mut Attributes,
    ) -> Vec<Offset> {
        let span = attributes.tag.span;
        // After a verb, a bare word is a target. After a built-in event it is a variable.
        let target =
            filter.and_then(written_name).filter(|_| !BUILT_IN_EVENTS.contains(&kind.as_str()));
        let main =
            target.map(|target| Operand::from(&target.value)).or(filter.map(Operand::Expression));
        let mut tests: Vec<_> = main.into_iter().map(|main| vec![("filter", main)]).collect();
        for argument in attributes.rest() {
            let key = argument.name.iter().map(|name| ("key", Operand::from(&name.value)));
            tests.push(key.chain([("filter", Operand::Expression(&argument.value))]).collect());
        }
        // Without a filter, these have one that the machine supplies.
        let has_threshold = attributes
            .tag
            .arguments
            .iter()
            .flat_map(|it| &it.name)
            .any(|it| it.value == "threshold");
        let needs_filter = kind.ends_with("idle") || kind.starts_with("location_");
        if (tests.is_empty() && needs_filter)
            || (kind == "tilt" && !has_threshold && filter.is_none())
        {
            tests.push(Vec::new());
        }
        let test = |mut operands: Vec<_>| {
            operands.push(("kind", Operand::from(kind)));
            self.builtin(BuiltinCommand::Accepts, operands, span);
            self.emit(Op::JumpUnless(0), span)
        };
        tests.into_iter().map(test).collect()
    }

    /// Compiles `inside` as the body of `owner`.
    pub(super) fn owned_by(&mut self, owner: Owner, inside: impl FnOnce(&mut Self)) {
        let outer = self.context.owner.replace(owner);
        inside(self);
        self.context.owner = outer;
    }

    pub(super) fn state_machine(&mut self, command: &Command, attributes: &mut Attributes) {
        let tag = attributes.tag;
        let [persists, is_shared] =
            ["persist", "shared"].map(|it| attributes.flag(it) == Some(true));
        let name = attributes.word();
        let initial = attributes.named("initial").and_then(written_name);
        let states = self.children(&command.first.body, &[Keyword::State], "state_machine");
        let first_word = |state: &Command| Attributes::new(&state.first.tag).word();
        let names: Arc<[Name]> =
            states.iter().map(|it| first_word(it).map(|it| it.value).unwrap_or_default()).collect();
        let (Some(Spanned { value: name, span }), Some(initial)) = (name, initial) else {
            let example = "{state_machine door, initial=\"shut\" begin}";
            return self.report_missing(tag, "a name and its first state", example);
        };
        if !names.contains(&initial.value) {
            let known = names.iter().map(Name::as_str);
            let hint = Suggester::default().hint(&initial.value, known, "Name one of its states.");
            let message = format!("`{name}` has no state `{}`", initial.value);
            self.report(Code::BadValue, initial.span, message, hint);
        }
        let mut triggers = Vec::new();
        for (state, own) in states.iter().zip(names.iter()) {
            let commands = state.first.body.iter().filter_map(Node::as_command);
            let handlers = commands.filter(|it| it.keyword() == Keyword::On);
            triggers.extend(handlers.filter_map(first_word).map(|trigger| trigger.value));
            let owner =
                Owner::State { machine: name.clone(), state: own.clone(), states: names.clone() };
            let event = event_name(["state", &name, own]);
            self.owned_by(owner, |it| {
                it.plain_handler(event, state.first.tag.span, &state.first.body)
            });
        }
        self.builtin(BuiltinCommand::ShowState, vec![("machine", Operand::from(&name))], tag.span);
        let machine = StateMachine { name, initial: initial.value, persists, is_shared, triggers };
        self.chunk.define(Definition::Machine(Arc::new(machine)), span);
    }

    /// Inside a state machine, a jump to one of its states is a transition.
    pub(super) fn transition(&mut self, target: &Spanned<Name>) -> bool {
        let Some(Owner::State { machine, states, .. }) = &self.context.owner else { return false };
        let Some(state) = states.iter().find(|state| slug(state) == target.value) else {
            return false;
        };
        let operands = vec![("machine", machine.into()), ("state", state.into())];
        self.builtin(BuiltinCommand::Transition, operands, target.span);
        self.emit(Op::Push(true.into()), target.span);
        self.emit(Op::Return, target.span);
        true
    }
}
