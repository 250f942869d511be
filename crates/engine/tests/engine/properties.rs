use std::time::Duration;

use fastrand::Rng;
use rea_analysis::check;
use rea_engine::program::{Program, Section};
use rea_engine::runtime::{Action, Audience, Event, Progress, Reading};
use rea_engine::story::Save;
use rea_engine::testing::{compile, labels, reloaded, save, story};

use super::common::for_editor;
use super::generate;

/// `ROUNDS=100 cargo test properties` searches a hundred times as far.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn some_action(rng: &mut Rng, reading: &Reading) -> Option<Action> {
    let taps = reading.tappable().map(|(_, spot)| Action::Tap(spot));
    let mut actions: Vec<_> = (0..reading.offers().len()).map(Action::Choose).chain(taps).collect();
    actions.extend(reading.takes_text().then(|| Action::Answer(rng.u8(..5).to_string().into())));
    actions.extend(
        reading.targets().next().map(|(target, _)| Action::Verb { verb: "poke".into(), target }),
    );
    actions.extend([Action::Wait(Duration::from_secs(3)), Action::Skip, Action::Restore(0)]);
    rng.choice(actions)
}

/// Runs a little, and acts if the story is waiting.
pub fn stumble_on(rng: &mut Rng, reading: &mut Reading) {
    for _ in 0..8 {
        reading.run(2_000, &mut Vec::new());
        if let Some(action) = some_action(rng, reading) {
            _ = reading.act(action);
        }
    }
}

#[test]
fn no_text_panics_the_parser_or_the_machine() {
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let mut text = if seed % 2 == 0 { generate::story(&mut rng) } else { String::new() };
        (0..rng.usize(1..60)).for_each(|_| generate::damage(&mut rng, &mut text));
        let program = for_editor(&story(&text), None);
        let is_in_text = |range: std::ops::Range<usize>| text.get(range).is_some();
        for problem in check(&program, &*story(&text).files) {
            assert!(is_in_text(problem.diagnostic.span.range()), "seed {seed}: {problem}");
            assert!(!problem.diagnostic.hint.is_empty(), "seed {seed}: {problem}");
        }
        let sections = program.sections.iter();
        let spans: Vec<_> = sections
            .flat_map(|it| it.chunk.highlights.iter().map(|(span, _)| span.shifted(it.start)))
            .collect();
        assert!(spans.iter().all(|span| is_in_text(span.range())), "seed {seed}");
        assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start), "seed {seed}");
        stumble_on(&mut rng, &mut Reading::new(program, seed, Audience::Author));
    }
}

#[test]
fn recompiling_after_an_edit_equals_compiling_afresh() {
    let describe = |Section { start, name, chunk, .. }: &Section| {
        format!("{start} {name} {} {:?} {:?}", chunk.fingerprint(), chunk.spans, chunk.diagnostics)
    };
    let outline = |program: &Program| Vec::from_iter(program.sections.iter().map(describe));
    for seed in seeds(30) {
        let mut rng = Rng::with_seed(seed);
        let mut text = generate::story(&mut rng);
        let mut program = for_editor(&story(&text), None);
        for _ in 0..6 {
            generate::damage(&mut rng, &mut text);
            program = for_editor(&story(&text), Some(&program));
            assert_eq!(outline(&program), outline(&compile(&text)), "seed {seed}");
        }
    }
}

/// What a reader would notice of `events`.
fn seen(events: Vec<Event>) -> Vec<Event> {
    events.into_iter().filter(|event| !matches!(event, Event::Fault { .. })).collect()
}

#[test]
fn saving_and_loading_anywhere_gives_the_same_reading() {
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let text = generate::story(&mut rng);
        let (program, compiled_again) = (compile(&text), compile(&text));
        let mut straight = Reading::new(program, seed, Audience::Reader);
        let mut broken_off = straight.clone();
        for turn in 0..40 {
            // Running into the limit on steps would take too long here.
            if straight.clone().run(5_000, &mut Vec::new()) == Progress::Paused {
                break;
            }
            let mut events = Vec::new();
            broken_off.run(0, &mut events);
            // Not only at prompts, but wherever the budget happens to run out.
            for longest in (400..).step_by(400) {
                let brief =
                    Save::brief(&broken_off, jiff::Timestamp::UNIX_EPOCH).to_json().unwrap();
                broken_off =
                    Save::from_json(&brief).unwrap().resume(compiled_again.clone()).unwrap();
                if broken_off.run(rng.u64(1..longest), &mut events) == Progress::Waiting {
                    break;
                }
            }
            broken_off = reloaded(&broken_off, compiled_again.clone());
            events.extend(broken_off.run_to_prompt());
            assert_eq!(seen(straight.run_to_prompt()), seen(events), "seed {seed}, turn {turn}");
            assert_eq!(labels(&straight), labels(&broken_off), "seed {seed}, turn {turn}");
            assert_eq!(straight.variables(), broken_off.variables(), "seed {seed}, turn {turn}");
            assert_eq!(
                (straight.timer(), straight.purse()),
                (broken_off.timer(), broken_off.purse()),
                "seed {seed}"
            );
            let mut twin = rng.clone();
            let Some(action) = some_action(&mut rng, &straight) else { break };
            let twin_action = some_action(&mut twin, &broken_off).unwrap();
            assert_eq!(straight.act(action), broken_off.act(twin_action));
        }
    }
}

#[test]
fn a_tampered_save_never_panics() {
    let numbers = regex::Regex::new(r":\d+").unwrap();
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let program = compile(&generate::story(&mut rng));
        let mut reading = Reading::new(program.clone(), seed, Audience::Reader);
        stumble_on(&mut rng, &mut reading);
        let json = String::from_utf8(save(&reading).to_json().unwrap()).unwrap();
        let json = numbers.replace_all(&json, |found: &regex::Captures| match rng.usize(..40) {
            0 => ":0".to_owned(),
            1 => format!(":{}", rng.u8(..)),
            2 => format!(":{}", if found[0].len() > 3 { u64::MAX } else { u32::MAX.into() }),
            _ => found[0].to_owned(),
        });
        if let Ok(mut reading) =
            Save::from_json(json.as_bytes()).and_then(|save| save.resume(program))
        {
            stumble_on(&mut rng, &mut reading);
            assert!(save(&reading).to_json().is_ok());
        }
    }
}

#[test]
fn nesting_is_refused_just_past_its_limit() {
    let is_refused = |text: String| {
        let problems = check(&for_editor(&story(&text), None), &*story("").files);
        problems.iter().any(|problem| problem.diagnostic.message.contains("limit of 200"))
    };
    // The program gives its threads room for this; a test's own thread has less.
    let roomy = std::thread::Builder::new().stack_size(8 << 20);
    let checked = roomy.spawn(move || {
        for (open, close) in [
            ("{if true begin}", "{end if}"),
            ("{a|", "}"),
            ("{underline begin}\n", "{end underline}"),
        ] {
            let nested = |depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
            let refused = [195, 205, 3000].map(|depth| is_refused(nested(depth)));
            assert_eq!(refused, [false, true, true], "{open}");
        }
        for (open, close) in [("(", ")"), ("[", "]"), ("abs(", ")"), ("!", "")] {
            let nested =
                |depth: usize| format!("{{{}1{}}}", open.repeat(depth), close.repeat(depth));
            let refused = [195, 205, 3000].map(|depth| is_refused(nested(depth)));
            assert_eq!(refused, [false, true, true], "{open}");
        }
        assert!(!is_refused(format!("{{1{}}}", " + 1".repeat(20_000))));
    });
    checked.unwrap().join().unwrap();
}
