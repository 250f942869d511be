//! Seats, the host's hold on the clocks, and a class that decides.

use rea_engine::runtime::{Action, Audience, ReaderInput, Reading};
use rea_engine::testing::{read, story_of};

use super::class::{Class, applicant};
use crate::group::*;
use crate::protocol::{Applicant, Request};

const TIMED: &str =
    "A river, wide and slow.\n{vote timeout=10 begin}\n* [Ford]\n* [Wait]\n{end vote}\nOver.";

#[test]
fn a_seat_is_held_by_its_device_until_the_host_hands_it_over() {
    let mut class = Class::new(TIMED, &["Ada", "Bo"]);
    let other = Applicant { secret: "other".into(), is_returning: true, ..applicant("Ada") };
    let join = |class: &mut Class, reader: &Applicant| class.group.join(reader, class.now);
    assert_eq!(join(&mut class, &other), Err(JoinRefusal::NameTaken("Ada".into())));
    // Its old connection has yet to be found dead.
    assert!(join(&mut class, &Applicant { is_returning: true, ..applicant("Ada") }).is_ok());
    class.resume(&["Bo"]);
    let held = Err(JoinRefusal::SeatHeld("Ada".into()));
    assert_eq!(join(&mut class, &other), held);
    class.group.hand_over(Some("ada"));
    assert!(join(&mut class, &other).is_ok());
    class.group.lose("Ada", class.now);
    assert_eq!(join(&mut class, &applicant("Ada")), held);
}

#[test]
fn a_role_is_kept_for_five_minutes_and_the_place_for_good() {
    let text =
        "{define role pilot begin}\nmax: 1\n{end define}\n* [Go]\n- Gone.\n* [On] As {group.role}.";
    let mut class = Class::new(text, &["Ada:pilot"]);
    class.pick("Ada", "Go");
    class.lose("Ada");
    class.pass(299);
    assert!(!class.group.roles()[0].is_free());
    class.pass(1);
    class.join("Bo:pilot");
    class.resume(&["Bo", "Ada"]);
    class.pick("Ada", "On");
    assert_eq!(class.live("Ada"), "As .");
}

#[test]
fn a_clock_waits_for_the_text_and_can_be_paused_lengthened_and_turned_off() {
    let mut class = Class::new(TIMED, &[]);
    class.group.options.gives_reading_time = true;
    class.join("Ada");
    let clock = |class: &Class| {
        let progress = class.copies["Ada"].status.progress.unwrap();
        (progress.time_left.map(|it| it.as_secs()), progress.hold)
    };
    // Its 31 letters take 2.48 seconds.
    class.pass(2);
    assert_eq!(clock(&class), (Some(10), Some(Hold::Reading)));
    class.pass(3);
    assert_eq!(clock(&class), (Some(7), None));
    class.group.set_clocks(Clocks::Paused);
    class.group.add_time(Duration::from_secs(30));
    class.pass(500);
    assert_eq!(clock(&class), (Some(37), Some(Hold::Paused)));
    class.group.set_clocks(Clocks::Off);
    class.pass(500);
    assert_eq!(clock(&class), (None, None));
    class.group.set_clocks(Clocks::Running);
    class.pass(37);
    assert_eq!(class.options("Ada").len(), 2);
    class.pass(1);
    assert_eq!(class.live("Ada"), "Over.");
}

#[test]
fn the_hosts_copy_stays_small_and_alike_however_long_a_story_loops() {
    for undo in ["", "{undo enabled=true}"] {
        let text = format!(
            "{undo}{{set me.n = 0}}\n[#top]\n{{set me.n = me.n + 1}}\nRound {{me.n}}, \
            {{cycle me.hue begin}}red|blue{{end cycle}}.\n\n[Again > #top]\n\n+ [On] -> top"
        );
        let (mut class, mut random) = (Class::new(&text, &["Ada"]), fastrand::Rng::with_seed(1));
        for _ in 0..900 {
            let spots = Vec::from_iter(class.reading("Ada").tappable().map(|(_, spot)| spot));
            assert_eq!(spots.len(), 2);
            let input = match random.usize(..5) {
                0 if class.reading("Ada").can_undo() => ReaderInput::Undo,
                index @ (1 | 2) => ReaderInput::Act(Action::Tap(spots[index - 1])),
                _ => ReaderInput::Act(Action::Choose(0)),
            };
            class.act("Ada", input);
            assert!(class.group.seats["Ada"].reading.as_ref().unwrap().page().len() < 150);
        }
        assert!(class.reading("Ada").page().len() > 900 && class.copies["Ada"].refusals.is_empty());
    }
}

#[test]
fn a_class_votes_on_any_story_and_the_host_may_overrule_it_and_go_back() {
    let text = "# Fork\nTwo roads.\n* [Left] Mud.\n* [Right] Dust.\n-\n* [On] Home.";
    let mut class = Class::new(text, &[]);
    class.group.options.is_led = true;
    ["Ada", "Bo", "Cy"].into_iter().for_each(|name| class.join(name));
    let show = |class: &mut Class, route: &[&str]| {
        class.group.present(read(text, route));
        class.pass(0);
        class.copies["Ada"].status.slide.clone().unwrap()
    };
    let first = show(&mut class, &[]);
    assert_eq!(
        (&*first.words(), &*first.options),
        (&["Fork", "Two roads."].map(Into::into)[..], &["Left", "Right"].map(Into::into)[..])
    );
    for (name, option) in [("Ada", 0), ("Ada", 1), ("Bo", 1), ("Cy", 7)] {
        class.ask(name, Request::Vote { slide: first.number, option });
    }
    assert_eq!(show(&mut class, &[]).picked, Some(1));
    class.ask("Cy", Request::Vote { slide: first.number, option: 0 });
    assert_eq!(show(&mut class, &[]).winner, Some(1));
    assert!(show(&mut class, &["Left"]).options.is_empty());

    let again = show(&mut class, &[]);
    class.ask("Bo", Request::Vote { slide: first.number, option: 0 });
    class.ask("Ada", Request::Vote { slide: again.number, option: 1 });
    assert!(show(&mut class, &["Right", "On"]).has_ended);
    class.resume(&[]);
    let csv = String::from_utf8(class.group.votes().to_csv().unwrap()).unwrap();
    let rows = ["1,Fork,Left,1,yes", "1,Fork,Right,2,", "2,Fork,Left,0,", "2,Fork,Right,1,"];
    assert_eq!(Vec::from_iter(csv.lines().skip(1)), rows);
    assert!(class.group.options.is_led && class.group.leader.save().is_some());
}

#[test]
fn a_slide_keeps_its_riddle_and_numbers_its_options_as_the_hosts_screen_does() {
    let slide = |reading| {
        let mut class = Class::new("Unread.", &[]);
        class.group.options.is_led = true;
        class.join("Ada");
        class.group.present(reading);
        class.group.publish().status.slide.unwrap()
    };
    let mut reading =
        read("A riddle.\n{lock type=\"soft\", key=\"owl\" begin}\nIn.\n{end lock}", &[]);
    reading.act(Action::Answer("bat".into())).unwrap();
    reading.run_to_prompt();
    assert_eq!(slide(reading).words(), ["A riddle.", "› bat"]);

    let story = story_of(&[("main.lor", "choice\n  Stay\n  Fly if wings\n  Go\n")]);
    let mut reading = Reading::new(story.compile().unwrap(), 1, Audience::Reader);
    reading.run_to_prompt();
    assert_eq!(*slide(reading).offers, [0, 2]);
}
