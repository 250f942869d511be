//! Zones, waypoints and routes.

use std::sync::Arc;

use ecow::eco_format;

use super::attributes::Attributes;
use super::builtin::Operand;
use super::cards::fields;
use super::{Compiler, Owner};
use crate::lang::rea::syntax::{Argument, Command, Expression};
use crate::program::{
    Array, BinaryOp, Command as BuiltinCommand, Definition, Name, Need, Op, Region, Trail,
    event_name,
};
use crate::source::Spanned;

impl Compiler<'_> {
    pub(super) fn zone(&mut self, command: &Command, attributes: &mut Attributes) {
        let id = attributes.word();
        let Some(area) = attributes.positional().or_else(|| attributes.named("area")) else {
            let example = "{zone park @@48.14;17.10/500 begin}";
            return self.report_missing(attributes.tag, "a name and an area", example);
        };
        self.define_region(id.map(|id| id.value).unwrap_or_default(), area, true);
        self.owned_by(Owner::Zone(area.clone()), |it| it.body(command));
    }

    fn define_region(&mut self, id: Name, area: &Expression, is_zone: bool) {
        let entry = self.routine(None, area.span, |it| {
            it.expression(area);
            it.emit(Op::Return, area.span);
        });
        let region = Region { id, area: entry, is_zone };
        self.chunk.define(Definition::Region(Arc::new(region)), area.span);
    }

    pub(super) fn waypoint(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        // These are for a map of the real world, which no reader here shows.
        attributes.flag("hidden");
        attributes.named("icon");
        let (Some(id), Some(area)) =
            (attributes.word(), attributes.positional().or_else(|| attributes.named("area")))
        else {
            let example = "{waypoint well, @@48.14;17.10/30 begin}";
            return self.report_missing(attributes.tag, "an id and an area", example);
        };
        self.define_region(id.value.clone(), area, false);
        let (require, hint) = (attributes.named("require"), attributes.named("hint"));
        let proximity = attributes.named("proximity");
        let arrived = |it: &mut Self| {
            it.load(&"world.location".into(), Need::Maybe, area.span);
            it.expression(area);
            it.emit(Op::Binary(BinaryOp::Matches), area.span);
            let mut failures = vec![it.emit(Op::JumpUnless(0), span)];
            failures.extend(require.map(|require| it.test(require)));
            it.all_passed(failures, span);
        };
        let meanwhile = |it: &mut Self| match (hint, proximity) {
            (Some(hint), None) => it.print(hint),
            (Some(_), Some(_)) => it.store(&id, "hinted", false),
            (None, _) => {}
        };
        let each_time = |it: &mut Self| {
            if let Some((hint, kilometres)) = hint.zip(proximity) {
                it.hint_when_near(&id, hint, area, kilometres);
            }
        };
        let escapes = ["escape", "escape_to"].into_iter().filter_map(|name| {
            let value = attributes.named(name)?.clone();
            Some(Argument { name: Some(Spanned::new(name.into(), value.span)), value })
        });
        let escapes = Vec::from_iter(escapes);
        let ways_out = (escapes.iter().collect(), vec![("skippable", Operand::Value(true.into()))]);
        let given_up = self.hold(span, arrived, meanwhile, each_time, ways_out);
        self.store(&id, "reached", true);
        self.body(command);
        self.builtin(BuiltinCommand::ReachWaypoint, vec![("id", Operand::from(&id.value))], span);
        self.land([given_up]);
    }

    fn hint_when_near(
        &mut self,
        id: &Spanned<Name>,
        hint: &Expression,
        area: &Expression,
        kilometres: &Expression,
    ) {
        self.load(&eco_format!("{}.hinted", id.value), Need::Maybe, hint.span);
        let is_shown = self.emit(Op::JumpIf(0), hint.span);
        let operands = vec![
            ("area", Operand::Expression(area)),
            ("kilometres", Operand::Expression(kilometres)),
        ];
        self.builtin(BuiltinCommand::IsNear, operands, kilometres.span);
        let is_far = self.emit(Op::JumpUnless(0), hint.span);
        self.store(id, "hinted", true);
        self.print(hint);
        self.land([is_shown, is_far]);
    }

    pub(super) fn route(&mut self, command: &Command, attributes: &mut Attributes) {
        let sequential = attributes.flag("sequential") == Some(true);
        let Some(id) = attributes.word() else {
            return self.report_missing(attributes.tag, "an id", "{route tour begin}");
        };
        self.children(&command.first.body, &[], "route");
        let listed = fields(command).filter(|field| field.name.value == "waypoint");
        let stages = Vec::from_iter(listed.map(|field| field.written.value.clone()));
        let waypoints = Array::from_items(stages.iter().cloned().map(Into::into));
        let own_id = || ("id", Operand::from(&id.value));
        let waypoints = waypoints.unwrap_or_default();
        let finish = |it: &mut Self| {
            let operands = vec![
                own_id(),
                ("waypoints", Operand::Value(waypoints.clone().into())),
                ("sequential", Operand::Value(sequential.into())),
            ];
            it.builtin(BuiltinCommand::FinishRoute, operands, id.span);
            let unfinished = it.emit(Op::JumpUnless(0), id.span);
            it.store(&id, "complete", true);
            it.builtin(BuiltinCommand::AnnounceRoute, vec![own_id()], id.span);
            vec![unfinished]
        };
        self.handler("waypoint".into(), id.span, finish);
        self.handler(event_name(["route", &id.value]), id.span, |it| {
            it.field_text(command, "complete");
            Vec::new()
        });
        // Its handler may have been shut in a lock when the last waypoint was reached.
        if !stages.is_empty() {
            let unfinished = finish(self);
            self.land(unfinished);
        }
        self.builtin(BuiltinCommand::PassRoute, vec![own_id()], id.span);
        let is_in_flow = !self.context.has_jumped && self.context.routine.is_none();
        let trail = Trail { id: id.value, stages, is_in_flow };
        self.chunk.define(Definition::Trail(Arc::new(trail)), id.span);
    }
}
