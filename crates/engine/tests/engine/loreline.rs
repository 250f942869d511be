//! Loreline beyond what its `<test>` blocks in `tests/loreline` can say.

use std::sync::Arc;

use fastrand::Rng;
use rea_analysis::{Reason, barred, check};
use rea_engine::program::{Block, Language, Program, Section};
use rea_engine::runtime::{Action, Audience, Event, Progress, Reading, Refusal};
use rea_engine::story::Story;
use rea_engine::testing::{choose, labels, live_text, reloaded, story_of};

use super::common::{self, for_editor};
use super::properties::{seeds, stumble_on};

const SOURCES: [&str; 2] = [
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

fn loreline(text: &str) -> Story {
    story_of(&[("main.lor", text)])
}

fn start(story: &Story) -> Reading {
    common::start(story.compile().unwrap())
}

fn problems(story: &Story) -> Vec<String> {
    check(&story.compile().unwrap(), &*story.files).iter().map(ToString::to_string).collect()
}

#[test]
fn no_text_panics_and_an_edit_compiles_as_it_would_afresh() {
    let describe = |Section { start, chunk, .. }: &Section| {
        format!("{start} {} {:?} {:?}", chunk.fingerprint(), chunk.spans, chunk.diagnostics)
    };
    let outline = |program: &Program| Vec::from_iter(program.sections.iter().map(describe));
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let mut text = SOURCES[seed as usize % 2].split("/*").next().unwrap().to_owned();
        let mut previous = None::<Arc<Program>>;
        for _ in 0..8 {
            let at = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(at + rng.usize(..4).pow(2));
            text.replace_range(at..end, rng.choice(FRAGMENTS).unwrap());
            let story = loreline(&text);
            let program = for_editor(&story, previous.as_deref());
            assert_eq!(outline(&program), outline(&story.compile().unwrap()), "seed {seed}");
            let colours = program.sections.iter().flat_map(|section| {
                section.chunk.highlights.iter().map(|(span, _)| span.shifted(section.start))
            });
            let problems = check(&program, &*story.files);
            let mut spans = problems.iter().map(|it| it.diagnostic.span).chain(colours);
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
        let program = loreline(SOURCES[seed as usize % 2]).compile().unwrap();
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
    let text = "key = false\nchoice\n  - Knock\n  Unlock if key\nchoice\n  Leave if key\nGone.";
    let mut reading = start(&loreline(text));
    assert_eq!(reading.act(Action::Choose(1)), Err(Refusal::Barred));
    let reasons: Vec<_> = barred(&reading).into_iter().map(|it| it.reason).collect();
    assert_eq!(reasons, [Reason::Needs("key".into())]);
    assert!(!reading.can_skip());
    choose(&mut reading, "Knock");
    reading.act(Action::Skip).unwrap();
    reading.run_to_prompt();
    assert_eq!(live_text(&reading), ["Gone."]);
}

#[test]
fn known_tags_style_and_printed_values_stay_text() {
    let reading = start(&loreline("word = \"\\<b>\"\nA <b>bold</b> <wave>$word</wave>."));
    let runs = &reading.page().iter().find_map(Block::as_paragraph).unwrap().runs;
    let bold = runs.iter().filter(|run| run.style.bold).map(|run| run.text.as_str());
    assert_eq!(bold.collect::<String>(), "bold");
    assert_eq!(live_text(&reading), ["A bold <b>."]);
}

#[test]
fn mistakes_are_located_and_have_hints() {
    let story = loreline(
        "import gone\nstate\n  gold: 1\nbeat Quay\n  You have $glod.\n  rnadom(1, 2)\n  -> Quya\n",
    );
    let expected = [("1:8", "gone.lor"), ("5:", "`gold`"), ("6:3", "`random`"), ("7:6", "`Quay`")];
    let found = problems(&story);
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (problem, (place, words)) in found.iter().zip(expected) {
        let is_in_place = problem.starts_with(&format!("main.lor:{place}"));
        assert!(is_in_place && problem.contains(words), "{problem}");
    }
    let counts = SOURCES.map(|text| problems(&loreline(text)).len());
    assert_eq!(counts, [0, 1], "only `nobody` is never set");
}

#[test]
fn endless_loops_and_deep_nesting_meet_the_limits() {
    let text = "function f()\n  var a = \"ab\".repeat(99999)\n  while a == a\n    var b = [a]\nf()\nAfter.";
    let mut reading = Reading::new(loreline(text).compile().unwrap(), 1, Audience::Reader);
    let faults = Vec::from_iter(reading.run_to_prompt().into_iter().filter_map(Event::into_fault));
    assert!(faults[0].diagnostic.message.contains("limit of 10 million"));
    assert_eq!(live_text(&reading), ["After."]);
    let nested = format!("a = {}1{}", "(".repeat(3000), ")".repeat(3000));
    let roomy = std::thread::Builder::new().stack_size(8 << 20);
    let found = roomy.spawn(move || problems(&loreline(&nested))).unwrap().join().unwrap();
    assert!(found[0].contains("limit of 200"));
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
    let with_state = format!("state\n  oars: 2\n{text}");
    let later =
        story_of(&[("main.lor", &with_state), ("main.fr.lor", "#row\nRamer\n")]).in_language("fr");
    let mut reading = reloaded(&start(&loreline(text)), later.compile().unwrap());
    reading.run_to_prompt();
    assert_eq!(
        (reading.program().language(), labels(&reading)),
        (Language::Loreline, vec!["Ramer".to_owned()])
    );
    choose(&mut reading, "Ramer");
    assert_eq!(live_text(&reading), ["2"]);
}
