//! Saves from one edition of a story, opened in another.

use fastrand::Rng;
use rea_analysis::lost_places;
use rea_engine::program::{Block, Details};
use rea_engine::runtime::{Action, Reading};
use rea_engine::story::{Book, Save};
use rea_engine::testing::{choose, compile, labels, live_text, read, reloaded, save, story};

use crate::common::start;

fn opened_in(text: &str, saved: &Reading) -> Reading {
    let mut reading = reloaded(saved, compile(text));
    reading.run_to_prompt();
    reading
}

fn notice(reading: &Reading) -> Option<String> {
    reading.page().iter().find_map(|block| {
        if let Block::Notice(text) = block { Some(text.to_string()) } else { None }
    })
}

const MILL: &str = "{set a.flour = 1}\n# The Mill\n* [Enter]\n## Loft\n{set a.flour = 5}\n+ [Climb down the ladder]\n## Yard\n+ [Rest]\n";

#[test]
fn new_variables_get_the_values_the_reader_would_have_had() {
    let edited = MILL
        .replace(
            "{set a.flour = 1}",
            "{set a.flour = 2}{set a.luck = 3}\n{on story_start begin}{set a.day = 1}{end on}",
        )
        .replace(
            "* [Enter]",
            "{set a.sacks = a.luck * 2}\n* [Enter]\n* [Steal] {set a.thief = true}",
        )
        .replace("## Loft\n", "## Loft\n{set dust = 9}\n")
        .replace("## Yard\n", "{set a.down = true}\n## Yard\n{set a.rested = true}\n");
    let reading = opened_in(&edited, &read(MILL, &["Enter"]));
    let variables: Vec<_> =
        reading.variables().iter().map(|(name, value)| format!("{name}={value}")).collect();
    assert_eq!(variables, ["a.day=1", "a.flour=5", "a.luck=3", "a.sacks=6", "dust=9"]);
    assert_eq!((notice(&reading), labels(&reading)), (None, vec!["Climb down the ladder".into()]));
}

#[test]
fn a_place_that_is_gone_falls_back_to_a_checkpoint_the_chapter_a_choice_or_the_start() {
    let without_loft =
        |text: &str| text.replace("## Loft\n{set a.flour = 5}\n+ [Climb down the ladder]\n", "");
    let marked =
        MILL.replace("* [Enter]", "{checkpoint name=\"at_the_door\"}\nDoor {a.flour}.\n* [Enter]");
    for (old, new, place, text) in [
        (&*marked, without_loft(&marked), "the checkpoint “at the door”", vec!["Door 1."]),
        (MILL, without_loft(MILL), "the start of “The Mill”", vec!["The Mill"]),
        (
            MILL,
            without_loft(MILL).replace("Mill", "Barn"),
            "the start of “the barn”",
            vec!["The Barn"],
        ),
        (
            &MILL.replace("# The Mill", "Hm."),
            without_loft(MILL).replace("# The Mill", "Hm."),
            "an earlier choice",
            vec!["Hm."],
        ),
        (MILL, "{set a.flour = 1}\nNew.\n* [Enter] Oh.\n".into(), "the beginning", vec!["New."]),
    ] {
        let reading = opened_in(&new, &read(old, &["Enter"]));
        assert!(notice(&reading).unwrap().contains(place), "{:?}", notice(&reading));
        assert_eq!(live_text(&reading), text);
        assert_eq!(labels(&reading), ["Enter"]);
        let lost = lost_places(&compile(old), &compile(&new));
        assert!(lost.iter().any(|it| it.diagnostic.message.contains("`loft`")), "{lost:?}");
    }
}

fn edition(text: &str, id: &str, title: &str, version: &str) -> Reading {
    let mut story = story(text);
    story.details = Details { id: id.into(), title: title.into(), ..Details::default() };
    story.details.version = version.into();
    start(story.compile().unwrap())
}

#[test]
fn saves_open_across_patch_and_minor_versions_of_their_own_story_only() {
    const OTHER: &str = "## Sea\n* [Sail away]\n";
    let refusal = |saved: Reading, now: Reading| {
        save(&saved).resume(now.program().clone()).err().map(|it| it.to_string())
    };
    let mill = |id, version| edition(MILL, id, "Mill", version);
    assert_eq!(refusal(mill("m", "1.0.0"), mill("m", "1.0.1")), None);
    assert_eq!(refusal(mill("m", "1.0"), edition(OTHER, "m", "Renamed", "v1.7")), None);
    assert!(refusal(mill("m", "1.9"), mill("m", "2.0")).unwrap().contains("version 1.9"));
    assert!(refusal(mill("m", "1"), mill("n", "1")).unwrap().contains("another story, “Mill”"));
    let namesake = edition(OTHER, "", "Mill", "");
    assert!(refusal(mill("", ""), namesake).unwrap().contains("another story"));
    assert_eq!(lost_places(mill("m", "1.9").program(), mill("m", "2.0").program()).len(), 1);
}

const NOUNS: [&str; 12] = [
    "anchor", "bucket", "candle", "dinghy", "ember", "flagon", "gull", "hawser", "inkpot", "jetty",
    "kettle", "lugger",
];

/// A scene's name, its prose, and each option's label and target.
type Scene = (String, String, Vec<(String, usize)>);

fn scene(rng: &mut Rng, name: String) -> Scene {
    let nouns = rng.choose_multiple(NOUNS, 3);
    let options = nouns.into_iter().map(|noun| (format!("Take the {noun}"), rng.usize(..5)));
    (name, "It is evening.".into(), options.collect())
}

fn text_of(scenes: &[Scene]) -> String {
    let option = |(label, target): &(String, usize)| {
        format!("* [{label}]\n  {}.\n  -> s{target}\n", label.split(' ').nth(2).unwrap())
    };
    let scene = |(name, prose, options): &Scene| {
        let options: String = options.iter().map(option).collect();
        format!("## {name}\n{prose}\n{options}+ [Stay in {name}] -> {name}\n")
    };
    format!("-> s0\n{}", scenes.iter().map(scene).collect::<String>())
}

/// Edits as a writer would between editions, and takes nothing away.
fn revise(rng: &mut Rng, scenes: &mut Vec<Scene>) {
    let (index, count) = (rng.usize(..scenes.len()), scenes.len());
    let (_, prose, options) = &mut scenes[index];
    match rng.usize(..6) {
        0 => *prose += &format!("\n{{set a.new{count} = 1}}\n\nThe tide turns {{a|b}}."),
        1 => rng.choice(options.iter_mut()).unwrap().0 += " now",
        2 => options
            .insert(rng.usize(..=options.len()), (format!("Whistle a tune{}", options.len()), 0)),
        3 => rng.shuffle(options),
        4 => rng.shuffle(scenes),
        _ => scenes.insert(index, scene(rng, format!("new{count}"))),
    }
}

#[test]
fn old_saves_open_at_their_place_in_randomly_edited_stories() {
    // What is on offer, less what the new edition added and however it is worded now.
    let old_options = |reading: &Reading| {
        let old = labels(reading).into_iter().filter(|it| !it.starts_with("Whistle"));
        let mut options: Vec<_> = old.map(|it| it.replace(" now", "")).collect();
        options.sort();
        options
    };
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut scenes: Vec<Scene> = (0..5).map(|n| scene(&mut rng, format!("s{n}"))).collect();
        let mut saved = read(&text_of(&scenes), &[]);
        for _ in 0..rng.usize(..10) {
            saved.act(Action::Choose(rng.usize(..saved.offers().len()))).unwrap();
            saved.run_to_prompt();
        }
        (0..rng.usize(1..12)).for_each(|_| revise(&mut rng, &mut scenes));
        let reading = opened_in(&text_of(&scenes), &saved);
        assert_eq!(
            (notice(&reading), old_options(&reading)),
            (None, old_options(&saved)),
            "seed {seed}"
        );
        assert_eq!(lost_places(saved.program(), reading.program()), [], "seed {seed}");

        // Whatever else is done to the story, the save opens somewhere or is refused.
        let mut damaged = text_of(&scenes);
        (0..20).for_each(|_| super::generate::damage(&mut rng, &mut damaged));
        if let Ok(mut reading) = save(&saved).resume(compile(&damaged)) {
            reading.run(5_000, &mut Vec::new());
        }
    }
}

/// What follows `label` once the save is open in `text`.
fn outcome(text: &str, saved: &Reading, label: &str) -> (Option<String>, String) {
    let mut reading = opened_in(text, saved);
    choose(&mut reading, label);
    (notice(&reading), live_text(&reading).join(" "))
}

const FERRY: &str = "# Ferry\nTake a seat?\n* [Yes] You sit.\n* [No] You stand.\n- Jump in?\n* [Yes] You sink.\n* [No] You stay dry.\n";

#[test]
fn a_menu_is_told_from_its_twin_in_a_split_or_merged_scene_too() {
    let (first, second) = (read(FERRY, &[]), read(FERRY, &["No"]));
    let split = FERRY.replace("- Jump", "## Deck\nJump");
    for edited in [FERRY.replace("stand.\n", "stand.\n* [Ask] Shrug.\n"), split.clone()] {
        assert_eq!(outcome(&edited, &first, "Yes").0, None);
        assert!(outcome(&edited, &first, "Yes").1.starts_with("You sit."), "{edited}");
        assert_eq!(outcome(&edited, &second, "Yes"), (None, "You sink.".into()), "{edited}");
    }
    assert_eq!(outcome(FERRY, &read(&split, &["No"]), "Yes"), (None, "You sink.".into()));
}

#[test]
fn a_save_never_goes_past_choices_that_were_moved_before_it() {
    let swapped = "# Ferry\nJump in?\n* [Yes] You sink.\n* [No] You stay dry.\n- Take a seat?\n* [Yes] You sit.\n* [No] You stand.\n";
    let [one, two, three] =
        ["One", "Two", "Three"].map(|it| format!("# {it}\n* [Leave {it}] Left {it}.\n-\n"));
    for (old, route, new, offered) in [
        (FERRY.to_owned(), &[][..], swapped.to_owned(), "Yes"),
        (format!("{one}{two}{three}"), &["Leave One"], format!("{one}{three}{two}"), "Leave One"),
    ] {
        let reading = opened_in(&new, &read(&old, route));
        assert!(notice(&reading).is_some() && labels(&reading)[0] == offered, "{new}");
        assert_eq!(lost_places(&compile(&old), &compile(&new)).len(), 1, "{new}");
    }
}

#[test]
fn a_renamed_scene_keeps_its_visits_its_variables_its_spent_options_and_its_undo() {
    let old = "# Quay\n{set tide = 3}\n* [Lift the crate] Heavy.\n+ [Walk]\n-\n+ [Ask] {tide} {visit_count(quay)} -> quay\n";
    for heading in ["# Old Quay\n", "# Old Quay\n[#quay]\n"] {
        let new = old.replace("quay", "old_quay").replace("# Quay\n", heading);
        let mut reading = opened_in(&new, &read(old, &["Lift the crate"]));
        choose(&mut reading, "Ask");
        assert_eq!(
            (live_text(&reading)[0].as_str(), labels(&reading)),
            ("3 1", vec!["Walk".into()]),
            "{new}"
        );
        (0..2).for_each(|_| reading.undo().unwrap());
        reading.run_to_prompt();
        assert_eq!(labels(&reading), ["Lift the crate", "Walk"]);
    }
}

#[test]
fn chapters_that_are_numbered_anew_go_by_their_text() {
    let book = |days: &[&str]| -> String {
        let chapter = |(day, number)| {
            format!("# Chapter {number}\nIt rains on {day}.\n* [On] So ends {day}.\n-\n")
        };
        days.iter().zip(1..).map(chapter).collect()
    };
    let saved = read(&book(&["Monday", "Friday", "Sunday"]), &["On"]);
    let (notice, text) = outcome(&book(&["Monday", "Tuesday", "Friday", "Sunday"]), &saved, "On");
    assert!(notice.is_none() && text.starts_with("So ends Friday. Chapter 4"), "{text}");
}

#[test]
fn a_renamed_loreline_beat_keeps_its_state_and_its_place() {
    let old = "beat Pier\n  state\n    calls: 0\n  calls += 1\n  You have called $calls times.\n  choice\n    Call again -> Pier\n";
    let new = old.replace("Pier", "Jetty").replace("  choice\n", "  choice\n    Rest\n  choice\n");
    let compile = |text: &str| {
        Book::open(rea_engine::testing::story_of(&[("main.lor", text)])).unwrap().program()
    };
    let mut reading = reloaded(&start(compile(old)), compile(&new));
    reading.run_to_prompt();
    choose(&mut reading, "Call again");
    assert_eq!(
        (notice(&reading), live_text(&reading)),
        (None, vec!["You have called 2 times.".into()])
    );
}

#[test]
fn a_version_1_save_is_told_from_a_twin_by_its_page_or_falls_back() {
    let json = include_bytes!("../../../../tests/fixtures/saves/version-1-twins.json");
    let open = |text: &str| {
        let mut reading = Save::from_json(json).unwrap().resume(compile(text)).unwrap();
        reading.run_to_prompt();
        choose(&mut reading, "Yes");
        (notice(&reading).is_some(), live_text(&reading)[0].clone())
    };
    let three = FERRY.replace("Take a", "Pay?\n* [Yes] You pay.\n* [No] You owe.\n- Take a");
    assert_eq!(open(FERRY), (false, "You sink.".into()));
    assert_eq!(open(&three), (false, "You sink.".into()));
    assert_eq!(open(&three.replace("Jump in?", "Swim?")), (true, "You pay.".into()));
}

#[test]
fn a_renamed_character_or_tunnel_changes_nothing() {
    let old = "## Inn\nMara looks up.\n* [Talk to Mara]\n  @Mara: Hello.\n  -> inn\n* [Ask Mara about the well] Mara says it is dry.\n  ->-> well\n  Cold.\n-\n-> END\n[#well]\nDeep.\n+ [Climb out]\n-\n->->\n";
    let new = old.replace("Mara", "Old Ingrid");
    let reading = opened_in(&new, &read(old, &["Talk to Mara"]));
    assert_eq!(notice(&reading), None);
    assert_eq!(labels(&reading), ["Ask Old Ingrid about the well"]);
    let below = read(old, &["Ask Mara about the well"]);
    for new in [new, old.replace("> well", "> pit").replace("#well", "#pit")] {
        assert_eq!(outcome(&new, &below, "Climb out"), (None, "Cold.".into()), "{new}");
    }
}

#[test]
fn a_chapter_that_was_joined_to_another_is_not_taken_for_the_one_with_its_number() {
    let old = "# Day 1\nThe tide is out.\n# Day 2\nA boat goes by the weir.\n* [Follow it] You wade in after the boat.\n-\n# Last\n";
    let new = old.replace("# Day 2\n", "").replace("# Last", "# Day 2\nIt rains all day.\n# Last");
    let (notice, text) = outcome(&new, &read(old, &[]), "Follow it");
    assert_eq!(notice, None);
    assert_eq!(text, "You wade in after the boat. Day 2 It rains all day. Last");
}

#[test]
fn a_chapter_that_is_read_again_does_not_give_its_gifts_twice() {
    let old = "{set a.gold = 1}\n## The Fair\n{set a.gold = a.gold + 10}Gold: {a.gold}.\n* [Buy] {set a.gold = a.gold - 3}\n-\n";
    let saved = read(&format!("{old}Stay?\n* [Yes]\n* [No]\n"), &["Buy"]);
    let reading = opened_in(old, &saved);
    assert!(notice(&reading).unwrap().ends_with("the start of “The Fair”."));
    assert_eq!(live_text(&reading), ["The Fair", "Gold: 11."]);
}

#[test]
fn a_finished_reader_goes_on_into_a_sequel() {
    let one = "# One\nHello.\n* [Wave] You wave.\n-\n";
    let (ending, two) = (format!("{one}More soon.\n-> END\n"), "# Two\nAgain.\n* [Nod]\n");
    for old in [one, &ending] {
        let new = format!("{one}{two}");
        let reading = opened_in(&new, &read(old, &["Wave"]));
        assert_eq!((notice(&reading), live_text(&reading).join(" ")), (None, "Two Again.".into()));
        assert_eq!(lost_places(&compile(old), &compile(&new)), []);
    }
    let jumping = format!("{one}-> two\n{two}");
    assert!(notice(&opened_in(&jumping, &read(&ending, &["Wave"]))).is_some());
    assert_eq!(lost_places(&compile(&ending), &compile(&jumping)).len(), 1);
    assert!(opened_in(&format!("{ending}{two}"), &read(&ending, &["Wave"])).is_finished());
}

#[test]
fn an_answer_stays_with_its_lock_when_another_is_put_above_it() {
    let vault = "A steel door.\n{lock key=\"echo\" begin}\n[#vault]\nGold.\n+ [Look again] -> vault\n{end lock}\n";
    let new = format!("A gate.\n{{lock key=\"moth\" begin}}\nMoss.\n{{end lock}}\n{vault}");
    let answer = |reading: &mut Reading| {
        reading.act(Action::Answer("echo".into())).unwrap();
        reading.run_to_prompt();
    };
    let mut saved = read(vault, &[]);
    let mut at_door = opened_in(&new, &saved);
    answer(&mut at_door);
    assert_eq!(labels(&at_door), ["Look again"]);
    answer(&mut saved);
    assert_eq!(outcome(&new, &saved, "Look again"), (None, "Gold.".into()));
}

#[test]
fn a_spent_option_stays_spent_through_a_typo_or_new_words_in_a_renamed_scene() {
    let old = "# Dock\nThe tide is out.\n* [Yes] -> dock\n* [Dig] You turn up a coin. -> dock\n+ [Leave]\n";
    let renamed = old.replace("Dock", "Quay").replace("dock", "quay");
    let reworded = renamed.replace("* [Dig]", "* [Rest] -> quay\n* [Search the sand]");
    for (route, new, offered) in [
        ("Yes", old.replace("Yes", "Yeps"), vec!["Dig", "Leave"]),
        ("Dig", reworded, vec!["Yes", "Rest", "Leave"]),
    ] {
        assert_eq!(labels(&opened_in(&new, &read(old, &[route]))), offered, "{new}");
    }
}

#[test]
fn a_menu_with_only_its_labels_left_is_in_doubt() {
    let old = "# Fork\nThe road forks.\n* [Take the left path] It is wet.\n* [Take the right path] It is dry.\n";
    let new = "# Fork\nTwo tunnels.\n* [Take the left path] You see bats.\n* [Take the right path] You see rats.\n";
    assert!(notice(&opened_in(new, &read(old, &[]))).is_some());
}
