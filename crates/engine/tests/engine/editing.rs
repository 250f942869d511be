//! Routes and saves meet a story that has been edited.

use std::sync::Arc;

use rea_analysis::{Replay, RouteStep, replay};
use rea_engine::lang::Build;
use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::testing::{choose, compile, labels, live_text, read, reloaded, story};

const INN: &str = "## Inn\n* [Ask for ale]\n  Bitter.\n  -> inn\n* [Ask for news]\n  None.\n  -> inn\n+ [Leave]\n## Road\n{random(1, 1000000)}\n+ [Walk]\n";

fn route(text: &str, choices: &[&str]) -> Vec<RouteStep> {
    let mut reading = read(text, &[]);
    let step = |label: &&str| {
        let index = labels(&reading).iter().position(|offered| offered == label).unwrap();
        let step = RouteStep::record(&reading, &Action::Choose(index)).unwrap();
        choose(&mut reading, label);
        step
    };
    choices.iter().map(step).collect()
}

fn replayed(text: &str, steps: &[RouteStep]) -> Replay {
    replay(Reading::new(compile(text), 1, Audience::Author), steps, || false).unwrap()
}

#[test]
fn a_replay_follows_options_that_were_reordered_added_or_reworded() {
    let steps = route(INN, &["Ask for news", "Leave"]);
    let edited = INN.replace("## Inn\n", "## The Inn\n[#inn]\n+ [Sing] -> inn\n");
    let expected = live_text(&read(INN, &["Ask for news", "Leave"]));
    for text in [edited, INN.replace("Ask for news", "Gossip"), INN.replace("[Leave]", "[Leaves]")]
    {
        let replay = replayed(&text, &steps);
        assert_eq!((replay.undo_depths.len(), replay.obstacle), (2, None), "{text}");
        assert_eq!(live_text(&replay.reading), expected);
    }
}

#[test]
fn a_replay_stops_where_its_option_is_gone_and_keeps_the_rest_for_later() {
    let steps = route(INN, &["Ask for news", "Leave"]);
    let cut = replayed(&INN.replace("* [Ask for news]\n  None.\n  -> inn\n", ""), &steps);
    let obstacle = cut.obstacle.as_deref();
    assert_eq!(obstacle, Some("Your choice “Ask for news” is no longer offered here."));
    assert_eq!(
        (cut.undo_depths.len(), labels(&cut.reading)),
        (0, vec!["Ask for ale".into(), "Leave".into()])
    );
    assert_eq!(replayed(INN, &cut.steps).undo_depths.len(), 2);
}

#[test]
fn a_save_opens_at_its_menu_with_the_new_options_and_the_spent_ones_spent() {
    let saved = read(INN, &["Ask for news"]);
    let edited =
        format!("## Prologue\n* [Begin]\n{}", INN.replace("## Inn\n", "## Inn\nWarm.\n* [Sing]\n"));
    let mut reading = reloaded(&saved, compile(&edited.replace("for news", "for the news")));
    assert_eq!(reading.run_to_prompt(), []);
    assert_eq!(labels(&reading), ["Sing", "Ask for ale", "Leave"]);
}

#[test]
fn an_edit_recompiles_only_the_sections_around_it() {
    let words = "word ".repeat(30);
    let scenes = |changed: &str| {
        let scene = |n| format!("## Scene {n}\n{}\n", if n == 25 { changed } else { &words });
        (0..50).map(scene).collect::<String>()
    };
    let (before, edited) = (compile(&scenes("Old.")), story(&scenes("Quite new.")));
    let after = edited
        .compile_with(Build { files: &*edited.files, previous: Some(&before), highlights: false })
        .unwrap();
    let pairs = before.sections.iter().zip(&after.sections);
    assert!(pairs.filter(|(old, new)| !Arc::ptr_eq(&old.chunk, &new.chunk)).count() <= 4);
}

#[test]
fn a_replay_does_not_give_its_answer_to_another_question_with_the_same_options() {
    let inn = "Bread?\n* [Yes] Fed.\n* [No] Hungry.\n";
    let steps = route(inn, &["Yes"]);
    let cut = replayed(&format!("Poison?\n* [Yes] Dead.\n* [No] Alive.\n-\n{inn}"), &steps);
    assert_eq!((live_text(&cut.reading), cut.obstacle.is_some()), (vec!["Poison?".into()], true));
}
