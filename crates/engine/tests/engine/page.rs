//! What a reading puts on the page, beyond its words.

use rea_engine::program::{Align, Block, ParagraphKind, Style};
use rea_engine::runtime::{Action, Reading};
use rea_engine::testing::{choose, compile, read};

use crate::common::start;

#[test]
fn styles_nest_and_reach_printed_values() {
    let text =
        "a *b _{1 + 1}_* `c` {strike begin}{format color=\"#00f\", content=\"d\"}{end strike}";
    let reading = read(text, &[]);
    let runs = reading.page()[0].as_paragraph().unwrap().runs.iter().filter(|run| run.text != " ");
    let plain = Style::default();
    assert_eq!(
        runs.map(|run| (run.text.as_str(), run.style)).collect::<Vec<_>>(),
        [
            ("a ", plain),
            ("b ", Style { bold: true, ..plain }),
            ("2", Style { bold: true, italic: true, ..plain }),
            ("c", Style { mono: true, ..plain }),
            ("d", Style { strike: true, color: Some([0, 0, 255]), ..plain }),
        ]
    );
}

#[test]
fn signs_set_alignment_depth_and_weight() {
    let reading = read("=== a\n> b\n<< c\n|| d\n{caption \"e\"}\n--\n", &[]);
    let kinds: Vec<_> =
        reading.page().iter().filter_map(Block::as_paragraph).map(|it| it.kind.clone()).collect();
    assert_eq!(
        kinds,
        [
            ParagraphKind::Aligned { align: Align::Center, indent: 2 },
            ParagraphKind::Aligned { align: Align::Right, indent: 0 },
            ParagraphKind::Aligned { align: Align::Left, indent: 1 },
            ParagraphKind::Quote { depth: 2 },
            ParagraphKind::Caption,
        ]
    );
    assert_eq!(reading.page().last(), Some(&Block::Rule { weight: 2 }));
}

#[test]
fn strict_warnings_follow_their_paragraph_for_the_author_alone() {
    let text = "{set gold = 1}{1 / 0}\n{strict on}\nYou have {goldd}.\n\n{2 / 0}";
    let warning = |block: &Block| {
        if let Block::Warning(text) = block { Some(text.to_string()) } else { None }
    };
    assert_eq!(
        read(text, &[]).page().iter().map(warning).collect::<Vec<_>>(),
        [
            None,
            Some("Line 3: `goldd` has no value here. Did you mean `gold`?".into()),
            Some("Line 5: division by zero. Check the divisor first.".into()),
        ]
    );
    assert_eq!(start(compile(text)).page().len(), 1);
}

#[test]
fn looping_sounds_are_part_of_the_state() {
    let text =
        "{audio src=\"a.ogg\", loop, name=a, volume=0.25}\n[? < b.ogg]\n+ [Hush]\n  {stop a}";
    let mut reading = read(text, &[]);
    let playing =
        |reading: &Reading| reading.looping_sounds().iter().map(|it| it.volume).collect::<Vec<_>>();
    choose(&mut reading, "Hush");
    assert_eq!(playing(&reading), [0; 0]);
    reading.undo().unwrap();
    assert_eq!(playing(&reading), [25]);
}

#[test]
fn undo_gives_up_its_earliest_moments_before_the_memory_runs_out() {
    let mut reading = read("[#top]\n+ [Go]\n  -> top", &["Go"; 5]);
    let large = rea_engine::program::Value::from("x".repeat(15 << 20).as_str());
    for _ in 0..20 {
        let (name, value) = ("t.big".into(), large.clone());
        reading.act(Action::SetVariable { name, value }).unwrap();
        reading.run_to_prompt();
        choose(&mut reading, "Go");
    }
    assert!((4..17).contains(&reading.undo_depth()), "{}", reading.undo_depth());
    reading.undo().unwrap();
}
