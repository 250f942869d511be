//! Readings are recorded, and meet a story that has been edited.

use std::time::Duration;

use rea_analysis::{Recording, ReplayResult};
use rea_engine::program::plain_text;
use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::story::{Book, Story};
use rea_engine::testing::{compile, reloaded, story, story_of};

const DICE: &str = "Start.\n* [Roll]\n  {random(1, 1000000)}\n* [Leave]\n  Gone.\n";

fn book(story: Story) -> Book {
    Book::open(story).unwrap()
}

fn act(reading: &mut Reading, action: Action) {
    reading.run_to_prompt();
    reading.act(action).unwrap();
    reading.run_to_prompt();
}

fn recorded(book: &Book, actions: &[Action]) -> Recording {
    let mut reading = Reading::new(book.program(), 7, Audience::Reader);
    reading.world.set("weather", "snow".into()).unwrap();
    actions.iter().for_each(|action| act(&mut reading, action.clone()));
    Recording::of(&reading, book).unwrap().to_string().parse().unwrap()
}

fn last_text(reading: &Reading) -> String {
    plain_text(&reading.page().last().unwrap().as_paragraph().unwrap().runs).into()
}

#[test]
fn a_route_outlives_reordered_inserted_and_reworded_options_but_not_a_lost_one() {
    let route = recorded(&book(story(DICE)), &[Action::Choose(0)]);
    assert!(route.lines().eq(["Roll"]));
    let moved = "Start.\n* [Leave]\n  Gone.\n* [Wait]\n* [Roll]\n  {random(1, 1000000)}\n";
    assert!(matches!(route.replay(&book(story(moved)), || true), ReplayResult::Same));
    let reworded = route.replay(&book(story(&moved.replace("Roll", "Hop"))), || true);
    assert!(matches!(reworded, ReplayResult::Changed { now, .. } if now.lines().eq(["Hop"])));
    let replaced = DICE.replace("[Roll]\n  {random(1, 1000000)}", "[Hop]\n  Up.");
    let lost = route.replay(&book(story(&replaced)), || true);
    assert!(matches!(lost, ReplayResult::Stuck(cause) if cause.ends_with("are: Hop | Leave")));
}

#[test]
fn options_whose_words_could_mean_another_go_by_number() {
    let book = book(story("* [2] a\n* [Same] b\n* [Same] c\n* [:undo] d\n"));
    for (index, line) in ["1", "Same", "3", "4"].into_iter().enumerate() {
        assert!(recorded(&book, &[Action::Choose(index)]).lines().eq([line]));
    }
}

#[test]
fn a_route_keeps_the_world_and_only_the_pauses_that_matter() {
    let wait = Action::Wait(Duration::from_secs(9));
    let calm =
        recorded(&book(story("{world.weather}\n* [On]\n")), &[wait.clone(), Action::Choose(0)]);
    assert!(calm.lines().eq(["On"]) && calm.to_string().contains("\n  snow\n"));
    let timed = book(story("{timer duration=5 begin}\n* [Run] Away.\n{end timer}\nLate.\n"));
    assert!(recorded(&timed, &[wait]).lines().eq([":wait 9"]));
}

#[test]
fn a_loreline_story_is_recorded_too() {
    let text = "beat Start\n  Hello.\n  choice\n    Stay\n      Good.\n    Go\n      Bye.\n";
    let route = recorded(&book(story_of(&[("main.lor", text)])), &[Action::Choose(1)]);
    assert!(route.to_string().ends_with("  Hello.\n\n> Go\n  Bye.\n  [The end]\n"), "{route}");
}

#[test]
fn a_reading_from_a_save_is_not_recorded_as_if_it_were_whole() {
    let book = book(story(DICE));
    let mut reading = Reading::new(book.program(), 7, Audience::Reader);
    act(&mut reading, Action::Choose(0));
    let refusal = Recording::of(&reloaded(&reading, book.program()), &book).unwrap_err();
    assert!(refusal.contains("continued from a save"));
}

#[test]
fn the_roll_is_the_same_after_load_and_after_undo() {
    let mut reading = Reading::new(compile(DICE), 7, Audience::Reader);
    reading.run_to_prompt();
    let mut loaded = reloaded(&reading, reading.program().clone());
    act(&mut reading, Action::Choose(0));
    let roll = last_text(&reading);
    reading.undo().unwrap();
    for again in [&mut reading, &mut loaded] {
        act(again, Action::Choose(0));
        assert_eq!(last_text(again), roll);
    }
}

#[test]
fn each_paragraph_knows_the_line_it_began_on() {
    let lines = |story: Story| {
        let program = story.compile().unwrap();
        let mut reading = Reading::new(program.clone(), 0, Audience::Author);
        reading.run_to_prompt();
        let line = |block| {
            program.files[0].lines().line(program.span(reading.source_of(block).unwrap()).start)
        };
        Vec::from_iter((0..reading.page().len()).map(line))
    };
    assert_eq!(lines(story("# Top\n\nOne\nmore.\n\n{set a.b = 1}\nTwo {a.b}.\n")), [1, 3, 7]);
    assert_eq!(lines(story_of(&[("main.lor", "beat Start\n  One.\n\n  Two.\n")])), [2, 4]);
}

#[test]
fn a_route_keeps_its_translation_and_its_time_zone() {
    let script = "beat Start\n  Hello. #hi\n  choice\n    Stay #stay\n      Good.\n";
    let files = [("main.lor", script), ("main.de.lor", "#hi\nHallo.\n\n#stay\nBleiben\n")];
    let german = book(story_of(&files).in_language("de"));
    let route = recorded(&german, &[Action::Choose(0)]);
    assert!(
        route.to_string().contains("language: de\n") && route.lines().eq(["Bleiben"]),
        "{route}"
    );
    let as_written = book(story_of(&files));
    assert!(matches!(route.replay(&as_written, || true), ReplayResult::Same));
    assert_eq!(route.numbered_lines(&as_written, || true), ["1"]);

    let book = book(story("{datetime(\"2026-03-02T10:00:00Z\").hour}\n* [On]\n"));
    let mut reading = Reading::new(book.program(), 7, Audience::Reader);
    reading.world.zone = Some(jiff::tz::TimeZone::fixed(jiff::tz::offset(9)));
    act(&mut reading, Action::Choose(0));
    let text = Recording::of(&reading, &book).unwrap().to_string();
    assert!(text.starts_with("rea-route 2\n") && text.contains("zone: +09:00\n\n  19\n"), "{text}");
    assert!(matches!(
        text.parse::<Recording>().unwrap().replay(&book, || true),
        ReplayResult::Same
    ));
}
