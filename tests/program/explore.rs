//! `rea explore`. Every route that it gives is also played.

use serde_json::Value;

use crate::sandbox::Sandbox;

struct Explored {
    complete: bool,
    /// The last paragraph of each ending's route, when that is played.
    endings: Vec<String>,
    faults: Vec<String>,
    unread: Vec<u64>,
}

fn explore(story: &str) -> Explored {
    let sandbox = Sandbox::with(&[("main.rea", story)]);
    let report = sandbox.run("explore main.rea --json --budget 3000", "").json().remove(0);
    let list = |name: &str| report[name].as_array().unwrap().iter();
    let play = |entry: &Value| {
        let lines = entry["route"].as_array().unwrap().iter();
        let route: String = lines.map(|line| format!("{}\n", line.as_str().unwrap())).collect();
        let played = sandbox.run(&format!("play main.rea --json --seed {}", entry["seed"]), &route);
        assert_eq!(played.code, Some(0), "{entry}: {}", played.err);
        played.texts().pop().unwrap_or_default()
    };
    list("faults").for_each(|fault| _ = play(fault));
    let describe = |it: &Value| format!("{}: {}", it["line"], it["message"].as_str().unwrap());
    Explored {
        complete: report["complete"].as_bool().unwrap(),
        endings: list("endings").map(play).collect(),
        faults: list("faults").map(describe).collect(),
        unread: list("unread").map(|it| it["line"].as_u64().unwrap()).collect(),
    }
}

#[test]
fn a_complete_search_finds_the_endings_and_what_nobody_can_read() {
    let found = explore(
        "[#hub]\n+ [Drink] {set a.cups = a.cups + 1} {a|b} {turns()} -> hub\n* [Key] {set a.key = true} -> hub\n\
         + {a.key and a.cups > 2} [Sing] Song. -> END\n+ {a.cups < 0} [Never]\n  Never.\n+ [Leave] Gone.\n",
    );
    assert_eq!(
        (found.complete, found.endings, found.unread),
        (true, vec!["Song.".into(), "Gone.".into()], vec![5, 6])
    );
    assert_eq!(found.faults, [""; 0]);
}

#[test]
fn choices_that_cannot_matter_later_do_not_multiply() {
    let scene = |n| {
        format!(
            "## S{n}\n* [Left] {{set a.f{n} = 1}}\n* [Right] {{set a.f{n} = 2}}\n{{if a.f{n} = 1 begin}}L{{else}}R{{end if}} {{a.f0}}\n"
        )
    };
    let found = explore(&((0..60).map(scene).collect::<String>() + "\nDone.\n"));
    assert_eq!((found.complete, found.endings, found.unread), (true, vec!["Done.".into()], vec![]));
}

#[test]
fn values_that_reach_a_condition_indirectly_still_count() {
    let found = explore(
        "* [A] {set a.x = 1}\n* [B] {set a.x = 2}\n## Later\n* [On] {set a.y = abs(a.x) * 2}\n## Last\n{if a.y = 4 begin}\nFour.\n{else}\nTwo.\n{end if}\n",
    );
    assert_eq!((found.complete, found.endings), (true, vec!["Four.".into(), "Two.".into()]));
}

#[test]
fn faults_and_dead_ends_come_with_routes() {
    let found = explore(
        "+ [Divide] {set a.n = 0} {6 / a.n} Fine. -> END\n+ [Shop] -> shop\n+ [Maze] -> maze\n\
         [#maze]\n+ [Left] -> maze\n[#shop]\n* [Hat] -> shop\n",
    );
    assert_eq!(
        found.faults,
        [
            "1: division by zero",
            "5: from here no way leads to an ending",
            "7: the options run out here, and the story just stops",
        ]
    );
}

#[test]
fn inputs_locks_and_timers_are_tried_both_ways() {
    let found = explore(
        "{input name=a.n, type=\"number\"}\n{if a.n > 40 begin}\nOld. -> END\n{end if}\n\
         {lock key=\"echo\" begin}\nOpen. -> END\n{end lock}\n\
         {timer duration=9 begin}\n+ [Run] Ran. -> END\n{end timer}\nLate.\n",
    );
    assert_eq!(
        (found.complete, found.endings),
        (true, ["Old.", "Open.", "Ran.", "Late."].map(String::from).to_vec())
    );
}

#[test]
fn chance_is_tried_with_many_seeds_and_never_called_complete() {
    let found = explore("* [Roll]\n{if random(1, 50) = 7 begin}\nLucky.\n{else}\nNot.\n{end if}\n");
    assert_eq!((found.complete, found.endings), (false, vec!["Lucky.".into(), "Not.".into()]));
}

#[test]
fn the_world_is_tried_too() {
    let found = explore(
        "{on scan \"K-9\" begin}Dog. -> END{end on}\n{waypoint well, @@1;2/30 begin}\nWell. -> END\n{end waypoint}\nPassed.\n",
    );
    assert_eq!((found.complete, found.endings.len(), found.unread), (false, 3, vec![]));
}

#[test]
fn an_unbounded_story_is_not_called_complete() {
    let found = explore(
        "[#top]\n{set a.n = a.n + 1}\n{if a.n * a.n = 7 begin}Never.{end if}\n+ [On] -> top\n",
    );
    assert_eq!((found.complete, found.unread), (false, vec![3]));
}
