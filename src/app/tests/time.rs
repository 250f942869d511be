use super::*;

/// Each frame of a test lasts a quarter of a second.
const FRAMES_A_SECOND: usize = 4;

impl Window {
    pub(super) fn pass_seconds(&mut self, seconds: usize) {
        self.steps(seconds * FRAMES_A_SECOND);
    }

    pub(super) fn seconds_left(&self) -> usize {
        let label = self.harness.get_by_role(Role::Timer).accesskit_node().label().unwrap();
        let (minutes, seconds) = label.split(' ').nth(2).unwrap().split_once(':').unwrap();
        60 * minutes.parse::<usize>().unwrap() + seconds.parse::<usize>().unwrap()
    }

    /// Like `until`, for a test whose result must not depend on how many frames the wait takes.
    #[track_caller]
    pub(super) fn until_with_clock_stopped(&mut self, is_so: impl Fn(&Self) -> bool) {
        self.harness.input_mut().time = Some(self.harness.ctx.input(|input| input.time));
        self.until(is_so);
        self.harness.input_mut().time = None;
    }

    /// How long the window means to sleep. A finishing thread asks for a repaint at any moment, so
    /// frames are run until one has no such request.
    pub(super) fn next_repaint(&mut self) -> Duration {
        let delay =
            |it: &Self| it.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay;
        self.until_with_clock_stopped(|window| !delay(window).is_zero());
        delay(self)
    }
}

#[test]
fn a_wait_ends_with_time_or_is_given_up() {
    let story = "{wait elapsed() >= 5 begin}Soon.{end wait}\nNow.\n\
        {wait false, escape_to=\"on\"}\n[#on]\nGone.";
    let mut reader = Computer::with(story).read();
    reader.find(Role::Status, "Waiting…");
    assert!(reader.button("Move on").is_none() && !reader.shows("Now."));
    reader.pass_seconds(6);
    assert!(reader.shows("Now."));
    reader.pass_seconds(3);
    reader.key_in("Move on");
    reader.see("Gone.");
}

pub const TIMED: &str = "{timer duration=20 begin}\n+ [Quick] -> END\n{end timer}\nLate.";

#[test]
fn a_timer_counts_down_can_be_extended_and_runs_out() {
    let mut reader = Computer::with(TIMED).read();
    reader.see("Time left: 0:20");
    reader.pass_seconds(5);
    assert_eq!(reader.seconds_left(), 15);
    assert!((1..=1000).contains(&reader.next_repaint().as_millis()));
    reader.click("More time");
    reader.pass_seconds(40);
    assert!((2..=4).contains(&reader.seconds_left()));
    reader.pass_seconds(5);
    assert!(reader.shows("Late.") && !reader.shows("Time left"));
}

#[test]
fn a_timer_stands_still_while_the_page_is_not_seen_and_in_a_save() {
    let mut reader = Computer::with(TIMED).read();
    reader.see("Time left: 0:20");
    let minimise = |reader: &mut Window, minimized| {
        let viewport = reader.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.minimized = Some(minimized);
    };
    minimise(&mut reader, true);
    reader.pass_seconds(30);
    minimise(&mut reader, false);
    reader.pass_seconds(5);
    assert_eq!(reader.seconds_left(), 15);
    // A real window gets no frames at all while it is hidden.
    reader.harness.input_mut().time = Some(1000.0);
    reader.step();
    reader.harness.input_mut().time = None;
    assert_eq!(reader.seconds_left(), 15);

    reader.press(Modifiers::COMMAND, Key::S);
    reader.see("Nothing is saved yet");
    reader.click("Save here");
    reader.pass_seconds(30);
    reader.click("Close");
    reader.see("Late.");
    reader.click("Saves");
    reader.click("Load: Save 1");
    reader.see("Time left");
    assert!((14..=15).contains(&reader.seconds_left()));
}

#[test]
fn a_timer_in_the_preview_waits_for_the_writer() {
    let mut studio = Computer::with(TIMED).edit();
    studio.see("Time left");
    studio.pass_seconds(30);
    assert!(studio.has(Role::Timer, "Time left: 0:20 paused"));
    studio.press(Modifiers::NONE, Key::Escape);
    studio.see("Late.");
}

#[test]
fn an_idle_page_draws_nothing_and_yet_knows_the_time() {
    let mut reader = Computer::with("* [On] {if elapsed() >= 60 begin}Slow.{end if}").read();
    reader.find(Role::Button, "On");
    assert_eq!(reader.next_repaint(), Duration::MAX);
    reader.harness.input_mut().time = Some(1e5);
    reader.click("On");
    reader.see("Slow.");
}

#[test]
fn ticks_write_no_autosave() {
    let computer = Computer::with("{wait false begin}Hush.{end wait}");
    let mut reader = computer.read();
    reader.see("Hush.");
    reader.pass_seconds(10);
    drop(reader);
    assert!(!computer.path("data/saves").exists());
}
