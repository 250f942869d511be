//! Loreline beyond what its `<test>` blocks in `tests/loreline` can say.

use std::sync::Arc;

use fastrand::Rng;
use rea_analysis::{Reason, barred, check};
use rea_engine::lang::Build;
use rea_engine::program::{Block, Language, Program};
use rea_engine::runtime::{Action, Audience, Event, Progress, Reading, Refusal};
use rea_engine::story::Story;
use rea_engine::testing::{choose, labels, live_text, reloaded, story_of};

use super::properties::{seeds, stumble_on};

const SCRIPTS: [&str; 2] = [
    include_str!("../../../../tests/loreline/flow.lor"),
    include_str!("../../../../tests/loreline/values.lor"),
];
const FRAGMENTS: &[&str] = &[
    "\n",
    "\n  ",
    "\t",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "\"",
    "$",
    "${",
    "<",
    ">",
    "\\",
    "|",
    "#a",
    "/*",
    "*/",
    "//",
    ":",
    "=",
    " if ",
    "->",
    "--",
    "é",
    "\r",
    "\u{a0}",
    "\nbeat Quay",
    "\nfunction f()",
    "\n  choice",
    "+ Quay",
    "\n  else",
    "\n  pick",
    "\nstate",
    "\n  do",
    "\n  break",
    "?",
    ".",
    "...",
];

fn script(text: &str) -> Story {
    story_of(&[("main.lor", text)])
}

fn start(story: &Story) -> Reading {
    let mut reading = Reading::new(story.compile().unwrap(), 1, Audience::Reader);
    reading.run_to_prompt();
    reading
}

fn problems(story: &Story) -> Vec<String> {
    check(&story.compile().unwrap(), &*story.files).iter().map(ToString::to_string).collect()
}

#[test]
fn no_text_panics_and_an_edit_compiles_as_it_would_afresh() {
    let outline = |program: &Program| {
        Vec::from_iter(program.sections.iter().map(|it| {
            format!(
                "{} {} {:?} {:?}",
                it.start,
                it.chunk.fingerprint(),
                it.chunk.spans,
                it.chunk.diagnostics
            )
        }))
    };
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let mut text = SCRIPTS[seed as usize % 2].split("/*").next().unwrap().to_owned();
        let mut previous = None::<Arc<Program>>;
        for _ in 0..8 {
            let at = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(at + rng.usize(..4).pow(2));
            text.replace_range(at..end, rng.choice(FRAGMENTS).unwrap());
            let story = script(&text);
            let program = story
                .compile_with(Build {
                    files: &*story.files,
                    previous: previous.as_deref(),
                    highlights: true,
                })
                .unwrap();
            assert_eq!(outline(&program), outline(&story.compile().unwrap()), "seed {seed}");
            let colours = program
                .sections
                .iter()
                .flat_map(|it| it.chunk.highlights.iter().map(|(span, _)| span.shifted(it.start)));
            let mut spans = check(&program, &*story.files)
                .into_iter()
                .map(|it| it.diagnostic.span)
                .chain(colours);
            assert!(spans.all(|span| text.get(span.range()).is_some()), "seed {seed}");
            stumble_on(&mut rng, &mut Reading::new(program.clone(), seed, Audience::Author));
            previous = Some(program);
        }
    }
}

#[test]
fn saving_anywhere_gives_the_same_reading() {
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let program = script(SCRIPTS[seed as usize % 2]).compile().unwrap();
        let mut straight = Reading::new(program.clone(), seed, Audience::Reader);
        let mut broken_off = straight.clone();
        for _ in 0..5 {
            let mut events = Vec::new();
            for longest in (10..).step_by(20) {
                broken_off = reloaded(&broken_off, program.clone());
                if broken_off.run(rng.u64(1..longest), &mut events) == Progress::Waiting {
                    break;
                }
            }
            assert_eq!(straight.run_to_prompt(), events, "seed {seed}");
            let action =
                if straight.can_skip() { Action::Skip } else { Action::Choose(rng.usize(..3)) };
            assert_eq!(straight.act(action.clone()), broken_off.act(action));
        }
    }
}

#[test]
fn a_barred_option_is_listed_with_its_reason_and_refused() {
    let mut reading = start(&script(
        "key = false\nchoice\n  - Knock\n  Unlock if key\nchoice\n  Leave if key\nGone.",
    ));
    assert_eq!(reading.act(Action::Choose(1)), Err(Refusal::Barred));
    assert_eq!(
        barred(&reading).into_iter().map(|it| it.reason).collect::<Vec<_>>(),
        [Reason::Needs("key".into())]
    );
    assert!(!reading.can_skip());
    choose(&mut reading, "Knock");
    reading.act(Action::Skip).unwrap();
    reading.run_to_prompt();
    assert_eq!(live_text(&reading), ["Gone."]);
}

#[test]
fn known_tags_style_and_printed_values_stay_text() {
    let reading = start(&script("word = \"\\<b>\"\nA <b>bold</b> <wave>$word</wave>."));
    let runs = &reading.page().iter().find_map(Block::as_paragraph).unwrap().runs;
    assert_eq!(
        Vec::from_iter(runs.iter().filter(|run| run.style.bold).map(|run| run.text.as_str()))
            .concat(),
        "bold"
    );
    assert_eq!(live_text(&reading), ["A bold <b>."]);
}

#[test]
fn mistakes_are_located_and_have_hints() {
    let story = script(
        "import gone\nstate\n  gold: 1\nbeat Quay\n  You have $glod.\n  rnadom(1, 2)\n  -> Quya\n",
    );
    let expected = [("1:8", "gone.lor"), ("5:", "`gold`"), ("6:3", "`random`"), ("7:6", "`Quay`")];
    let found = problems(&story);
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (problem, (place, words)) in found.iter().zip(expected) {
        assert!(
            problem.starts_with(&format!("main.lor:{place}")) && problem.contains(words),
            "{problem}"
        );
    }
    assert_eq!(
        SCRIPTS.map(|text| problems(&script(text)).len()),
        [0, 1],
        "only `nobody` is never set"
    );
}

#[test]
fn endless_loops_and_deep_nesting_meet_the_limits() {
    let mut reading = Reading::new(
        script(
            "function f()\n  var a = \"ab\".repeat(99999)\n  while a == a\n    var b = [a]\nf()\nAfter.",
        )
        .compile()
        .unwrap(),
        1,
        Audience::Reader,
    );
    let faults = Vec::from_iter(reading.run_to_prompt().into_iter().filter_map(Event::into_fault));
    assert!(faults[0].diagnostic.message.contains("limit of 10 million"));
    assert_eq!(live_text(&reading), ["After."]);
    let nested = format!("a = {}1{}", "(".repeat(3000), ")".repeat(3000));
    let roomy = std::thread::Builder::new().stack_size(8 << 20);
    assert!(
        roomy.spawn(move || problems(&script(&nested))).unwrap().join().unwrap()[0]
            .contains("limit of 200")
    );
}

#[test]
fn translations_are_read_as_spreadsheets_save_them() {
    let main = "import parts/dock\nHello #hi\nDock()";
    let sheet = "\u{feff}Key;Note;de\r\nhi;x;\"Hallo; \"\"du\"\" da\"\r\nrope;;Tau\r\n;;\r\n";
    let story = story_of(&[
        ("main.lor", main),
        ("parts/dock.lor", "import ../main\nbeat Dock\n  Rope #rope"),
        ("main.csv", sheet),
    ]);
    assert_eq!(live_text(&start(&story)), ["Hello", "Rope"]);
    assert_eq!(live_text(&start(&story.in_language("de-AT"))), ["Hallo; \"du\" da", "Tau"]);
    let broken = story_of(&[("main.lor", "Hello #hi"), ("main.de.xliff", "<xliff")]);
    assert!(problems(&broken)[0].contains("main.de.xliff"));
    assert_eq!(live_text(&start(&broken)), ["Hello"]);
    assert_eq!(broken.in_language("de").compile().unwrap_err().path.as_str(), "main.de.xliff");
}

#[test]
fn a_save_moves_to_another_language_and_learns_new_state() {
    let text = "beat Quay\n  choice\n    Row #row\n      $oars";
    let later = story_of(&[
        ("main.lor", &format!("state\n  oars: 2\n{text}")),
        ("main.fr.lor", "#row\nRamer\n"),
    ])
    .in_language("fr");
    let mut reading = reloaded(&start(&script(text)), later.compile().unwrap());
    reading.run_to_prompt();
    assert_eq!(
        (reading.program().language(), labels(&reading)),
        (Language::Loreline, vec!["Ramer".to_owned()])
    );
    choose(&mut reading, "Ramer");
    assert_eq!(live_text(&reading), ["2"]);
}
