//! Save files: old ones, bad ones, and ones being written when the power goes.

use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

use rea_engine::source::Slice;
use serde_json::Value;

use crate::sandbox::Sandbox;

const STORY: &str = include_str!("../fixtures/saves/story.rea");
const VERSION_1: &str = include_str!("../fixtures/saves/version-1.json");
const VERSION_2: &str = include_str!("../fixtures/saves/version-2.json");

#[test]
fn a_save_of_each_released_format_opens_whole() {
    // With a line added, the place is found by name, as it is once the compiler has changed.
    let stories = [STORY.to_owned(), STORY.replace("[#bank]\n", "[#bank]\nReeds.\n\n")];
    for (story, save) in stories.iter().flat_map(|story| [(story, VERSION_1), (story, VERSION_2)]) {
        let sandbox = Sandbox::with(&[("story.rea", story), ("save.json", save)]);
        let played = sandbox.run("play story.rea --json", ":load save.json\nTen\n");
        let expected = "12 through thick mist with rope, 1.5, [true], , roll 701.";
        assert!(played.texts().contains(&expected.into()), "{}", played.out);
        assert_eq!(played.json().last().unwrap()["options"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_bad_save_is_refused_by_name_and_left_untouched() {
    for (content, why) in [
        (VERSION_1.slice(..VERSION_1.len() / 2).to_owned(), "damaged"),
        (String::new(), "damaged"),
        ("[".repeat(100_000), "nested too deeply"),
        (r#"{"title": "A manifest"}"#.to_owned(), "not a Rea save"),
        (VERSION_1.replace(r#""format_version":1"#, r#""format_version":3"#), "newer Rea Studio"),
        (
            VERSION_1.replace(r#""spec_version":"1.0""#, r#""spec_version":"9.0""#),
            "newer Rea Studio",
        ),
        (VERSION_1.to_owned(), "another story"),
    ] {
        let sandbox = Sandbox::with(&[("other.rea", "* [Sail]\n"), ("bad.json", &content)]);
        let played = sandbox.run("play other.rea", ":load bad.json\n");
        assert_eq!(played.code, Some(1));
        assert!(played.err.contains("bad.json") && played.err.contains(why), "{}", played.err);
        assert_eq!(fs::read_to_string(sandbox.path("bad.json")).unwrap(), content);
    }
}

#[test]
fn a_kill_while_saving_leaves_every_file_whole() {
    let story = "{set a.s = \"0123456789\"}{for n in [1,2,3,4,5,6,7,8,9,10,11,12,13] begin}{set a.s = a.s + a.s}{end for}\n[#top]\n+ [On] -> top\n";
    let sandbox = Sandbox::with(&[("main.rea", story)]);
    for round in 0..12 {
        let mut command = sandbox.command("play main.rea");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let route = format!(":save a.json\n1\n:save b.json\n:save started-{round}.json\n")
            + &":save a.json\n1\n:save b.json\n".repeat(1_000);
        child.stdin.as_mut().unwrap().write_all(route.as_bytes()).unwrap();
        while !sandbox.path(&format!("started-{round}.json")).exists() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(2));
        }
        std::thread::sleep(Duration::from_micros(1_700 * round));
        child.kill().unwrap();
        child.wait().unwrap();
        let loaded = sandbox.run("play main.rea", ":load a.json\n:load b.json\n");
        assert_eq!(loaded.code, Some(0), "round {round}: {}", loaded.err);
    }
}

#[test]
fn check_against_lists_the_places_that_saves_would_lose() {
    let old = "# One\n* [Wade across]\n## Loft\n* [Climb]\n";
    let sandbox =
        Sandbox::with(&[("old.rea", old), ("new.rea", "# One\n* [Wade over]\n* [Swim]\n")]);
    let checked = sandbox.run("check new.rea --against old.rea --json", "");
    let place = |it: &Value| format!("{} {}:{}", it["code"], it["file"], it["line"]);
    assert_eq!(checked.code, Some(0));
    let places = Vec::from_iter(checked.json().iter().map(place));
    assert_eq!(places, [r#""save-fallback" "old.rea":4"#]);
}

#[test]
fn an_autosave_opens_with_its_log_and_its_choices_can_be_undone() {
    let save = include_str!("../fixtures/saves/autosave.json");
    let log = include_str!("../fixtures/saves/autosave.log");
    let sandbox = Sandbox::with(&[("story.rea", STORY), ("a.json", save), ("a.log", log)]);
    let played = sandbox.run("play story.rea --json", ":load a.json\n:undo\n:undo\n:undo\n");
    let menus = played.json().into_iter().filter_map(|it| Some(it["options"].as_array()?.len()));
    assert_eq!(
        (played.code, Vec::from_iter(menus)),
        (Some(0), vec![2, 1, 1, 1, 2]),
        "{}",
        played.out
    );
}

#[test]
fn a_wait_goes_on_between_sittings() {
    let story = "{wait context.time.hour = 3, escape=duration(\"P1D\"), escape_to=\"late\" begin}Hush.{end wait}\n\
        The owl came. -> END\n[#late]\nNo owl.\n";
    let later = |story: &str, now: &str| {
        let sandbox = Sandbox::with(&[("main.rea", story)]);
        sandbox.run("play main.rea --now 2027-01-04T21:00:00", ":save a.json\n");
        let played = sandbox.run(&format!("play main.rea --json --now {now}"), ":load a.json\n");
        played.texts().pop().unwrap()
    };
    assert_eq!(later(story, "2027-01-05T01:00:00"), "Hush.");
    assert_eq!(later(story, "2027-01-09T12:00:00"), "The owl came.");
    assert_eq!(later(&story.replace("P1D", "PT2H"), "2027-01-09T12:00:00"), "No owl.");
}
