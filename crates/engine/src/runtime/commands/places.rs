//! Waypoints and routes.

use crate::program::{Name, Value, event_name};
use crate::runtime::agenda::{Task, details};
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::Machine;

impl Machine<'_> {
    pub(super) fn is_near(&self, it: &Arguments) -> bool {
        let (Some(Value::Point(here)), Value::Area(area), Some(kilometres)) =
            (self.world.get("location"), it.get("area"), it.get("kilometres").as_f64())
        else {
            return true;
        };
        area.widened(kilometres * 1000.0).is_ok_and(|around| around.covers(here))
    }

    pub(super) fn reach_waypoint(&mut self, id: Name) {
        self.state.milestones.waypoints.retain(|other| *other != id);
        self.state.milestones.waypoints.push(id.clone());
        self.fire("waypoint", details([("value", id.into())]));
    }

    /// A sequential route needs the last visits to its waypoints to have been in order.
    pub(super) fn finishes_route(&self, it: &Arguments) -> bool {
        let done = it.get("id").as_str().and_then(|id| self.lookup(&format!("{id}.complete")));
        let listed = it.get("waypoints").as_array().map_or(&[][..], |it| it.items()).iter();
        let visits: Option<Vec<usize>> = listed
            .map(|id| self.state.milestones.waypoints.iter().position(|it| id.as_str() == Some(it)))
            .collect();
        let in_order = |visits: Vec<usize>| visits.is_sorted() || !it.get("sequential").is_truthy();
        !done.is_some_and(|done| done.is_truthy()) && visits.is_some_and(in_order)
    }

    pub(super) fn announce_route(&mut self, id: Name) {
        self.state.milestones.routes_due.push(id.clone());
        let (program, here) =
            (self.program, self.state.frames().next().unwrap_or(&self.state.frame).at);
        let is_ahead = program.catalog.trails.get(&id).is_some_and(|trail| {
            let is_later =
                (trail.section, trail.byte) > (here.section, program.position(here).byte);
            let file = program.sections[trail.section as usize].file;
            trail.it.is_in_flow && is_later && program.file(file).is_part
        });
        if !is_ahead {
            self.pass_route(&id);
        }
    }

    /// Shows the route's text, if that is due.
    pub(in crate::runtime) fn pass_route(&mut self, id: &Name) {
        if self.state.milestones.routes_due.extract_if(.., |due| due == id).count() > 0 {
            self.schedule(Task::until_handled(event_name(["route", id]), Value::Undefined));
        }
    }
}
