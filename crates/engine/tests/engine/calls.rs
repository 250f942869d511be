//! Readings that wait for the reply to an external call.

use rea_analysis::{Recording, ReplayResult, RouteLine, replay, steps_along};
use rea_engine::program::{Block, Endpoint, Value, plain_text};
use rea_engine::runtime::{Action, Audience, Reading, Refusal};
use rea_engine::source::limits;
use rea_engine::story::{Book, Save};
use rea_engine::testing::{save, story};

use crate::common::start;

const CONDITION: &str = "\
{function warm() begin}{return 1 + fetch(\"sky\") > 20}{end function}
* [Out]
- Outside.
* [Stay] You stay.
* {warm()} [Swim] It is {fetch(\"sky\")} degrees.
";

fn book(text: &str) -> Book {
    let mut story = story(text);
    let url = "https://example.com".into();
    story.details.endpoints.push(Endpoint { alias: "sky".into(), url, params: Vec::new() });
    Book::open(story).unwrap()
}

fn after(book: &Book, lines: &[&str]) -> Reading {
    let mut reading = start(book.program());
    lines.iter().for_each(|line| follow(&mut reading, line));
    reading
}

fn follow(reading: &mut Reading, line: &str) {
    match RouteLine::parse(line, reading).unwrap() {
        RouteLine::Act(action) => reading.act(action).unwrap(),
        _ => reading.undo().unwrap(),
    }
    reading.run_to_prompt();
}

fn last_text(reading: &Reading) -> String {
    plain_text(&reading.page().iter().rev().find_map(Block::as_paragraph).unwrap().runs).into()
}

#[test]
fn a_call_in_a_condition_or_a_sentence_survives_a_save_and_is_no_turn() {
    let book = book(CONDITION);
    let saved = |reading: &Reading| {
        let save = Save::from_json(&save(reading).to_json().unwrap()).unwrap();
        let mut loaded = book.resume(&save).unwrap();
        loaded.run_to_prompt();
        loaded
    };
    let mut reading = saved(&after(&book, &["Out"]));
    assert_eq!(reading.act(Action::Choose(0)), Err(Refusal::NotNow));
    follow(&mut reading, ":reply 20");
    assert_eq!(
        (reading.offers().len(), reading.undo_depth(), reading.state().choices.turns),
        (2, 1, 1)
    );
    assert_eq!(reading.act(Action::Reply(Value::Undefined)), Err(Refusal::NotNow));
    follow(&mut reading, "Swim");
    let mut reading = saved(&reading);
    follow(&mut reading, ":reply 25");
    assert_eq!(last_text(&reading), "It is 25 degrees.");
}

#[test]
fn a_recording_keeps_any_reply_and_the_preview_follows_it() {
    let book = book(CONDITION);
    let odd = r#"{"b":"\n\u0303 é\u2028\ufeff😀\"\\","a":[null,1.0,1e300,-7,[],{"":false}],"0":1}"#;
    for json in [odd, "null", "\"\"", "\"ľad\""] {
        let reply = Action::Reply(Value::from_plain_json(json).unwrap());
        let mut reading = after(&book, &["Out", ":undo", "Out", ":reply 20", "Swim"]);
        assert!(RouteLine::spell(&reply, &reading).is_some(), "{json}");
        reading.act(reply).unwrap();
        reading.run_to_prompt();
        let recording = Recording::of(&reading, &book).unwrap().to_string();
        let recording: Recording = recording.parse().unwrap();
        assert!(matches!(recording.replay(&book, || true), ReplayResult::Same), "{recording}");
        let preview = || Reading::new(book.program(), 1, Audience::Author);
        let (steps, misfit) = steps_along(preview(), recording.lines());
        let replayed = replay(preview(), &steps, || false).unwrap();
        assert_eq!((misfit, replayed.obstacle), (None, None));
        assert_eq!(last_text(&replayed.reading), last_text(&reading));
    }
}

#[test]
fn only_the_latest_replies_are_remembered() {
    let mut reading = after(&book("[#top]\n{fetch(\"sky\")}\n+ [On] -> top\n"), &[":reply 0"]);
    for _ in 0..=limits::KEPT_REPLIES {
        ["On", ":reply 1"].iter().for_each(|line| follow(&mut reading, line));
    }
    (0..limits::KEPT_REPLIES).for_each(|_| reading.undo().unwrap());
    follow(&mut reading, "On");
    assert!(reading.awaits_reader());
    [":undo", ":undo", "On"].iter().for_each(|line| follow(&mut reading, line));
    assert!(reading.request().is_some());
}
