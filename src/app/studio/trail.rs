//! The steps that led to the preview: how they are noted, and how they are taken back.

use std::sync::Arc;

use rea_analysis::RouteStep;
use rea_engine::program::{Block, Name, Program, Run, Value};
use rea_engine::runtime::{Action, Audience, Prompt, Reading, World};

/// A writer's way through the story.
#[derive(Clone, Default)]
pub struct Route {
    pub seed: u64,
    /// The world as it was at the start, so that a replay meets the same time of day.
    pub world: World,
    /// Where it starts, if not at the first line.
    pub anchor: Option<Name>,
    pub steps: Vec<RouteStep>,
}

impl Route {
    /// The reading before the first step.
    pub fn start(&self, program: Arc<Program>) -> Reading {
        let mut reading = Reading::new(program, self.seed, Audience::Author);
        reading.world = self.world.clone();
        // If the anchor has been edited away, the first line will do.
        if let Some(anchor) = &self.anchor {
            _ = reading.jump_to(anchor);
        }
        reading
    }
}

/// All that a writer can see of a reading, apart from its clock and timer.
#[derive(PartialEq)]
struct Look {
    live_from: usize,
    live: Vec<Block>,
    prompt: Option<Prompt>,
    options: Vec<Vec<Run>>,
    variables: Vec<(Name, Value)>,
}

impl Look {
    fn of(reading: &Reading) -> Self {
        let variables = reading.variables().into_iter();
        Self {
            live_from: reading.live_from(),
            live: reading.page().iter().skip(reading.live_from()).cloned().collect(),
            prompt: reading.prompt().cloned(),
            options: reading.offers().iter().map(|offer| offer.label.clone()).collect(),
            variables: variables.map(|(name, value)| (name.clone(), value.clone())).collect(),
        }
    }
}

/// A step, with what must be known of the reading before it.
pub struct PendingStep {
    step: RouteStep,
    undo_depth: usize,
    /// Only for a wait.
    look: Option<Look>,
}

impl PendingStep {
    pub fn before(action: &Action, reading: &Reading) -> Option<Self> {
        let step = RouteStep::record(reading, action)?;
        let look = is_wait(&step).then(|| Look::of(reading));
        Some(Self { step, undo_depth: reading.undo_depth(), look })
    }
}

/// How the reading on show gets back to an earlier step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewind {
    Undo,
    /// The reading has no undo point there.
    Replay,
}

#[derive(Default)]
pub struct Trail {
    route: Route,
    /// The undo depth before each of the steps that led to the reading on show.
    undo_depths: Vec<usize>,
    /// How the reading looked before the last step, while that is a wait that is still running.
    before_wait: Option<Look>,
    /// The index of the last wait in which nothing happened.
    quiet_wait: Option<usize>,
    needs_replay: bool,
}

impl Trail {
    pub fn new(world: World) -> Self {
        let route = Route { seed: fastrand::u64(..), world, anchor: None, steps: Vec::new() };
        Self { route, ..Self::default() }
    }

    pub fn route(&self) -> &Route {
        &self.route
    }

    pub fn world_mut(&mut self) -> &mut World {
        self.needs_replay = true;
        &mut self.route.world
    }

    pub fn new_dice(&mut self) {
        self.route.seed = fastrand::u64(..);
        self.needs_replay = true;
    }

    /// Whether the route has come to need replaying since this was last asked.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.needs_replay)
    }

    /// Adds a step in place of any that could not be taken.
    pub fn push(&mut self, PendingStep { step, undo_depth, look }: PendingStep) {
        self.route.steps.truncate(self.undo_depths.len());
        self.route.steps.push(step);
        self.undo_depths.push(undo_depth);
        self.needs_replay |= look.is_none();
        self.before_wait = look;
    }

    /// Checks the last wait once `reading` has run. If nothing happened in it, it needs no replay,
    /// and is merged with a quiet wait just before it.
    pub fn settle(&mut self, reading: &Reading) {
        let Some(before) = self.before_wait.take_if(|_| reading.prompt().is_some()) else { return };
        if before != Look::of(reading) {
            self.needs_replay = true;
            return;
        }
        let since_quiet = self.quiet_wait.and_then(|index| self.route.steps.get_mut(index..));
        if let Some([RouteStep::Plain(Action::Wait(total)), RouteStep::Plain(Action::Wait(more))]) =
            since_quiet
        {
            *total = total.saturating_add(*more);
            self.route.steps.pop();
            self.undo_depths.pop();
        }
        self.quiet_wait = self.route.steps.len().checked_sub(1);
    }

    /// The last step that the writer took, or in which time ran out, and whether it can be undone.
    fn last_stop(&self, reading: &Reading) -> Option<(usize, bool)> {
        let mut after = reading.undo_depth();
        self.undo_depths.iter().enumerate().rev().find_map(|(index, &before)| {
            let is_moment = std::mem::replace(&mut after, before) > before;
            let step = &self.route.steps[index];
            (is_moment || !(is_wait(step) || step.is_reply())).then_some((index, is_moment))
        })
    }

    pub fn can_step_back(&self, reading: &Reading) -> bool {
        self.last_stop(reading).is_some()
    }

    pub fn step_back(&mut self, reading: &Reading) -> Option<Rewind> {
        let (mut length, is_moment) = self.last_stop(reading)?;
        let ran_out = is_wait(&self.route.steps[length]);
        // The time is given back too, or it would run out again at once.
        while ran_out
            && let Some(earlier) = length.checked_sub(1)
            && is_wait(&self.route.steps[earlier])
            && self.undo_depths[earlier] == self.undo_depths[length]
        {
            length = earlier;
        }
        self.end_at(length);
        Some(if is_moment && !ran_out { Rewind::Undo } else { Rewind::Replay })
    }

    /// Drops the step that left this undo depth, and all after it.
    pub fn go_back_to(&mut self, undo_depth: usize) {
        self.end_at(self.undo_depths.iter().rposition(|&it| it <= undo_depth).unwrap_or(0));
    }

    /// Drops the steps that could not be taken.
    pub fn end_here(&mut self) {
        self.end_at(self.undo_depths.len());
    }

    pub fn clear(&mut self) {
        self.route.anchor = None;
        self.end_at(0);
    }

    /// Takes another route, which has yet to be replayed.
    pub fn replace(&mut self, route: Route) {
        self.clear();
        self.route = route;
    }

    fn end_at(&mut self, length: usize) {
        self.route.steps.truncate(length);
        self.undo_depths.truncate(length);
        self.before_wait = None;
        self.quiet_wait = None;
        self.needs_replay = true;
    }

    /// Takes the steps as a replay found them.
    pub fn adopt(&mut self, steps: Vec<RouteStep>, undo_depths: Vec<usize>) {
        self.quiet_wait = self.quiet_wait.filter(|index| *index < undo_depths.len());
        self.route.steps = steps;
        self.undo_depths = undo_depths;
        self.before_wait = None;
    }
}

fn is_wait(step: &RouteStep) -> bool {
    matches!(step, RouteStep::Plain(Action::Wait(_)))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use rea_analysis::replay;
    use rea_engine::source::{MemoryFiles, StoryPath};
    use rea_engine::story::Story;

    use super::*;

    const TIMED: &str = "\
* [Enter]
- In.
{timer duration=5 begin}
* [Run] Away.
{end timer}
* [Rest] Done.
";

    struct Walk(Trail, Reading);

    impl Walk {
        fn through(text: &str) -> Self {
            let mut files = MemoryFiles::default();
            files.insert(StoryPath::untitled(), text);
            let story = Story::new(Arc::new(files), StoryPath::untitled(), String::new());
            let trail = Trail::new(World::default());
            let mut reading = trail.route.start(story.compile().unwrap());
            reading.run_to_prompt();
            Self(trail, reading)
        }

        /// Returns whether a replay is due.
        fn act(&mut self, action: Action) -> bool {
            self.0.push(PendingStep::before(&action, &self.1).unwrap());
            self.1.act(action).unwrap();
            self.1.run_to_prompt();
            self.0.settle(&self.1);
            self.0.take_change()
        }

        fn replay(&mut self) {
            let Route { steps, .. } = &self.0.route;
            let replayed = replay(self.0.route.start(self.1.program().clone()), steps, || false);
            let replayed = replayed.unwrap();
            self.0.adopt(replayed.steps, replayed.undo_depths);
            self.1 = replayed.reading;
        }
    }

    fn wait(seconds: u64) -> Action {
        Action::Wait(Duration::from_secs(seconds))
    }

    #[test]
    fn waits_in_which_nothing_happens_are_one_step_and_need_no_replay() {
        let mut walk = Walk::through(TIMED);
        assert!(walk.act(Action::Choose(0)));
        let replays = [(); 7].map(|()| walk.act(wait(1)));
        assert_eq!(replays, [false, false, false, false, true, false, false]);
        assert_eq!(walk.0.route.steps[1..], [4, 1, 2].map(|it| RouteStep::Plain(wait(it))));
        let look = Look::of(&walk.1);
        walk.replay();
        assert!(look == Look::of(&walk.1));
    }

    #[test]
    fn a_step_back_passes_over_waits_and_gives_back_time_that_ran_out() {
        let mut walk = Walk::through(TIMED);
        walk.act(wait(1));
        assert!(!walk.0.can_step_back(&walk.1));
        walk.act(Action::Choose(0));
        (0..7).for_each(|_| _ = walk.act(wait(1)));
        assert_eq!(walk.0.step_back(&walk.1), Some(Rewind::Replay));
        walk.replay();
        assert_eq!(walk.1.timer().unwrap().0, Duration::from_secs(5));
        walk.act(wait(1));
        assert_eq!(walk.0.step_back(&walk.1), Some(Rewind::Undo));
        assert_eq!(walk.0.route.steps, [RouteStep::Plain(wait(1))]);
    }
}
