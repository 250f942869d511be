//! Saves from one edition of a story, opened in another.

use fastrand::Rng;
use rea_analysis::lost_places;
use rea_engine::program::{Block, Details};
use rea_engine::runtime::{Action, Reading};
use rea_engine::testing::{compile, labels, live_text, read, reloaded, save, story};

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
fn a_place_that_is_gone_falls_back_to_a_checkpoint_then_the_chapter_then_the_start() {
    let without_loft =
        |text: &str| text.replace("## Loft\n{set a.flour = 5}\n+ [Climb down the ladder]\n", "");
    let marked =
        MILL.replace("* [Enter]", "{checkpoint name=\"at_the_door\"}\nDoor {a.flour}.\n* [Enter]");
    for (old, new, place, text) in [
        (&*marked, without_loft(&marked), "the checkpoint “at the door”", vec!["Door 1."]),
        (MILL, without_loft(MILL), "the start of “The Mill”", vec!["The Mill"]),
        (MILL, without_loft(MILL).replace("Mill", "Barn"), "the beginning", vec!["The Barn"]),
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
