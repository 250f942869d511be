//! Class modules and rules blocks: damaged texts, the collector, and faults as the author sees them.

use fastrand::Rng;
use rea_analysis::check;
use rea_engine::runtime::{Audience, Event, Reading};
use rea_engine::testing::{choose, live_text, reloaded, save, story_of};

use super::common::for_editor;
use super::properties::seeds;

const MODULE: &str = include_str!("../../../../sample_stories/the-conker-final/rules/conkers.reac");
const STORY: &str =
    "{use \"m.reac\"}{set a.c = m.plain(\"x\")}{set a.d = m.baked(\"y\")}{a.c.strike(a.d, 1)}";
const RULES: &str = "loop @a.all as _@it: if _@it.n > 1 && !(2 in [1, -2.5]): _@it.n *= max(1, 2) elif a.b[0]: \
                     queue action go: with: @who: _@it else: @a.t = \"é\" end end // remark\n";
const SCRAPS: &str = "{ } ( ) [ ] ; , . : ? // /* */ ' \" \\ \n é = == ++ -- - / % ! && 0 1 9999999 2.5 0x nil my \
    super new class extends const void int[2] str char uint64 return break case switch(1){ for(;;) do \
    #import module export printf( writeln( pow( copy( Conker @ _@it _& if elif else end loop as queue with";

/// Changes a few places, mostly by whole words so that much of it still compiles.
fn damage(rng: &mut Rng, text: &str) -> String {
    let (mut words, scraps) = (Vec::from_iter(text.split(' ')), Vec::from_iter(SCRAPS.split(' ')));
    for _ in 0..rng.usize(1..6) {
        let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
        match rng.u8(..4) {
            0 => words[at] = other,
            1 => words[at] = "",
            2 => words[at] = scraps[rng.usize(..scraps.len())],
            _ => words.insert(at, scraps[rng.usize(..scraps.len())]),
        }
    }
    words.join(if rng.u8(..8) == 0 { "" } else { " " })
}

/// Compiles, checks, colours and runs it.
fn survive(seed: u64, files: &[(&str, &str)]) {
    let story = story_of(files);
    let program = for_editor(&story, None);
    for problem in check(&program, &*story.files) {
        let text = &program.file(program.file_id(&problem.file).unwrap()).text;
        assert!(text.get(problem.diagnostic.span.range()).is_some(), "seed {seed}: {problem}");
    }
    for section in &program.sections {
        let (text, spans) = (&program.file(section.file).text, &section.chunk.highlights);
        let mut ranges = spans.iter().map(|(it, _)| it.shifted(section.start).range());
        assert!(ranges.all(|range| text.get(range).is_some()), "seed {seed}");
        assert!(spans.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "seed {seed}");
    }
    Reading::new(program, seed, Audience::Author).run(20_000, &mut Vec::new());
}

#[test]
fn no_module_panics_the_parser_or_the_machine() {
    for seed in seeds(300) {
        let module = damage(&mut Rng::with_seed(seed), MODULE);
        survive(seed, &[("main.rea", STORY), ("m.reac", &module)]);
    }
}

#[test]
fn no_rules_block_panics_the_parser_or_the_machine() {
    for seed in seeds(600) {
        let rules = damage(&mut Rng::with_seed(seed), RULES);
        let text = format!("{{set a.all = [\"a\", 1]}}{{rules begin}}{rules}{{end rules}}");
        survive(seed, &[("main.rea", &text)]);
    }
}

#[test]
fn the_deepest_nesting_fits_a_threads_stack() {
    let nest = |open: &str, close: &str| format!("{}1{}", open.repeat(400), close.repeat(400));
    for (open, close) in [
        ("(", ")"),
        ("-", ""),
        ("f(", ")"),
        ("[", "]"),
        ("1+(", ")"),
        ("a=", ""),
        ("", ".a"),
        ("1?", ":1"),
    ] {
        let inner = nest(open, close);
        let deep_enough = inner.replacen(open, "", 305).replacen(close, "", 305);
        for inner in [inner, deep_enough] {
            survive(0, &[("m.reac", &format!("int a; int f(int n) {{ return n; }} {inner};"))]);
            survive(0, &[("main.rea", &format!("{{rules begin}}@a.b = {inner}{{end rules}}"))]);
        }
    }
    for (open, close) in
        [("{", ";}"), ("if (1) ", ";"), ("for (;;) {", ";}"), ("switch (1) { case 1: ", ";}")]
    {
        survive(0, &[("m.reac", &nest(open, close))]);
    }
    survive(0, &[("main.rea", &format!("{{rules begin}}{}{{end rules}}", nest("if 1: ", " end")))]);
}

fn start(story: &str, module: &str) -> (Reading, Vec<String>) {
    let program = story_of(&[("main.rea", story), ("m.reac", module)]).compile().unwrap();
    let mut reading = Reading::new(program, 1, Audience::Author);
    let faults = reading.run_to_prompt().into_iter().filter_map(Event::into_fault);
    let faults = faults
        .map(|it| format!("{}:{}:{} {}", it.file, it.line, it.column, it.diagnostic.message))
        .collect();
    (reading, faults)
}

#[test]
fn a_fault_is_located_where_it_can_be_mended() {
    let story = "{use \"m.reac\"}\n{m.half(0)}\n{m.half([])}\n{a.none.get()}\n\
                 {rules begin} loop @a.unset as _&n: @a.x = 1 end {end rules}\n{m.spin()}Done.";
    let module = "class A { int get() { return 1; } }\nint half(int n) { return 1 div n; } void spin() { for (;;) {} }";
    let (reading, faults) = start(story, module);
    assert_eq!(
        faults,
        [
            "m.reac:2:26 division by zero",
            "main.rea:3:2 for `n`, this needs `int`, but has an array",
            "main.rea:4:2 `a.none` holds no object here",
            "main.rea:5:20 `loop` goes through a list, but this is undefined",
            "main.rea:6:2 this call passes the limit of 10 million steps between two prompts",
        ]
    );
    assert_eq!(live_text(&reading), ["Done."]);
}

#[test]
fn objects_live_wherever_a_story_keeps_them_and_garbage_is_not_saved() {
    let story = "{use \"m.reac\"}\n{on pass begin}{m.litter()}{event.box.n}{end on}\n## Here\n\
                 {set scoped = m.make(1)}{set a.deep = [[[m.make(2)]]]}\n{trigger pass, box=m.make(3)}\n\
                 * [Go]\n{for it in [m.make(4)] begin}{m.litter()}{it.n}{end for} {scoped.n} {a.deep.0.0.0.n}";
    let module = "class Box { int n; Box ring; } Box make(int n) { return new Box { n: n }; }\n\
                  void litter() { for (int i = 0; i < 2000; i++) { Box box = make(i); box.ring = box; } }";
    let (reading, faults) = start(story, module);
    assert_eq!((live_text(&reading), faults), (vec!["Here".into(), "3".into()], vec![]));
    assert!(save(&reading).to_json().unwrap().len() < 20_000);
    let mut reading = reloaded(&reading, reading.program().clone());
    reading.run_to_prompt();
    choose(&mut reading, "Go");
    assert_eq!(live_text(&reading), ["4 1 2"]);
}

#[test]
fn both_languages_are_coloured() {
    use rea_engine::source::Highlight::{
        Comment, Constant, Function, Keyword, Punctuation, Variable,
    };
    let files = [
        ("main.rea", "{use \"m.reac\"}{rules begin} if @a.b > 1: f() end // so\n{end rules}"),
        ("m.reac", "int n = f(9) // 2; // two"),
    ];
    let program = for_editor(&story_of(&files), None);
    let colour = |file: usize, text: &str| {
        let at = files[file].1.find(text).unwrap();
        let highlights = &program.sections[file].chunk.highlights;
        highlights.iter().find(|(span, _)| span.range().contains(&at)).unwrap().1
    };
    assert_eq!(
        ["if", "a.b", "1", "f(", "// so"].map(|it| colour(0, it)),
        [Keyword, Variable, Constant, Function, Comment]
    );
    assert_eq!(
        ["int", "n =", "f(", "// 2", "// two"].map(|it| colour(1, it)),
        [Keyword, Variable, Function, Punctuation, Comment]
    );
}
