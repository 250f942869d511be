use std::ops::Range;

use rea_engine::source::{Highlight, Severity, Span};

use crate::app::editor::document::Selection;
use crate::app::editor::{Buffer, Problem, text};

fn type_each(buffer: &mut Buffer, text: &str) {
    text.chars().for_each(|character| buffer.type_text(&character.to_string()));
}

fn highlighted(buffer: &Buffer) -> Vec<String> {
    let all = buffer.document().annotations.highlights(0..buffer.text().len_bytes());
    all.map(|(place, _)| buffer.text().byte_slice(place).to_string()).collect()
}

fn problem(span: Range<usize>) -> Problem {
    Problem { span: span.into(), severity: Severity::Error, message: "Wrong".into() }
}

#[test]
fn undo_takes_back_a_word_or_a_run_of_erasing() {
    let mut buffer = Buffer::new("");
    type_each(&mut buffer, "one two");
    buffer.erase_to(6);
    buffer.erase_to(5);
    for expected in ["one two", "one ", ""] {
        buffer.undo();
        assert_eq!(buffer.text(), expected);
    }
    assert!(!buffer.can_undo() && buffer.can_redo());
    buffer.type_text("x");
    assert!(!buffer.can_redo());
}

#[test]
fn returning_to_the_saved_text_is_unmodified() {
    let mut buffer = Buffer::new("");
    type_each(&mut buffer, "ab");
    buffer.mark_saved(buffer.revision());
    assert!(!buffer.is_modified());
    type_each(&mut buffer, "c");
    assert!(buffer.is_modified());
    buffer.undo();
    assert!(!buffer.is_modified());
    buffer.undo();
    type_each(&mut buffer, "xy");
    assert!(buffer.is_modified());
}

#[test]
fn typing_during_a_save_stays_unsaved() {
    let mut buffer = Buffer::new("");
    buffer.type_text("a");
    let saving = buffer.revision();
    buffer.type_text("b");
    buffer.mark_saved(saving);
    assert!(buffer.is_modified());
}

#[test]
fn a_reload_keeps_the_caret_and_can_be_undone() {
    let mut buffer = Buffer::new("é\nmiddle\nend");
    buffer.select(Selection::caret(6));
    let revision = buffer.revision();
    buffer.replace_all("é\r\nmiddle\r\nend");
    assert_eq!(buffer.revision(), revision);
    buffer.replace_all("new\né\nmiddle\nend");
    assert_eq!(buffer.caret_position(), (3, 4));
    buffer.replace_all("newer\nè\nmiddle\nfin");
    assert_eq!(buffer.caret_position(), (3, 4));
    buffer.undo();
    assert_eq!(buffer.text(), "new\né\nmiddle\nend");
}

#[test]
fn a_late_compile_lands_on_the_text_it_meant() {
    let mut buffer = Buffer::new("go {name} on");
    let compiled = buffer.revision();
    buffer.replace(9..9, "!");
    buffer.replace(8..8, "s");
    buffer.replace(0..2, "wander");
    let highlights = vec![
        (Span::new(3, 4), Highlight::Punctuation),
        (Span::new(4, 8), Highlight::Variable),
        (Span::new(8, 9), Highlight::Punctuation),
    ];
    buffer.annotate(compiled, highlights, vec![problem(10..12)]);
    buffer.replace(0..0, "é");
    assert_eq!(highlighted(&buffer), ["{", "names", "}"]);
    let (place, _) = buffer.document().annotations.problems(0..99).next().unwrap();
    assert_eq!(buffer.text().byte_slice(place), "on");
}

#[test]
fn results_for_another_buffer_are_ignored() {
    let closed = Buffer::new("old text");
    let mut buffer = Buffer::new("new text");
    buffer.annotate(closed.revision(), vec![(Span::new(0, 3), Highlight::Bold)], Vec::new());
    assert!(highlighted(&buffer).is_empty());
}

#[test]
fn random_edits_undo_and_redo_exactly() {
    const PARTS: [&str; 9] = ["a", "word", " ", "  ", "\n", "é", "è", "語", "🇸🇰"];
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let random_text = |rng: &mut fastrand::Rng, parts: usize| -> String {
            (0..rng.usize(..parts)).map(|_| PARTS[rng.usize(..PARTS.len())]).collect()
        };
        let original = random_text(&mut rng, 60);
        let mut buffer = Buffer::new(&original);
        let spans = || original.char_indices().map(|(at, c)| at..at + c.len_utf8());
        let highlights = spans().map(|span| (span.into(), Highlight::Bold)).collect();
        buffer.annotate(buffer.revision(), highlights, spans().map(problem).collect());

        for _ in 0..40 {
            let mut model = buffer.text().to_string();
            let mut place = || model.floor_char_boundary(rng.usize(..=model.len()));
            let (selection, other) = (Selection::new(place(), place()), place());
            let typed = random_text(&mut rng, 4);
            match rng.u8(..9) {
                0 => buffer.select(selection),
                1 => buffer.erase_to(other),
                2 => buffer.break_line(),
                3 => buffer.indent(),
                4 => buffer.outdent(),
                5 => buffer.undo(),
                6 => buffer.type_text(&typed),
                kind => {
                    model.replace_range(selection.range(), &typed);
                    match kind {
                        7 => buffer.replace(selection.range(), &typed),
                        _ => buffer.replace_all(&model),
                    }
                    assert_eq!(buffer.text(), &model, "seed {seed}");
                }
            }
            assert_places_are_valid(&buffer, seed);
        }

        let (edited, mut steps) = (buffer.text().clone(), 0);
        while buffer.can_undo() {
            buffer.undo();
            assert_places_are_valid(&buffer, seed);
            steps += 1;
        }
        assert_eq!(buffer.text(), &original, "seed {seed}");
        assert!(!buffer.is_modified());
        (0..steps).for_each(|_| buffer.redo());
        assert_eq!(buffer.text(), &edited, "seed {seed}");
    }
}

fn assert_places_are_valid(buffer: &Buffer, seed: u64) {
    let annotations = &buffer.document().annotations;
    let highlights: Vec<_> = annotations.highlights(0..usize::MAX).map(|(at, _)| at).collect();
    assert!(highlights.is_sorted_by(|a, b| a.end <= b.start), "seed {seed}");
    let problems = annotations.problems(0..usize::MAX).map(|(at, _)| at);
    for place in problems.chain(highlights).chain([buffer.selection()]) {
        assert_eq!(text::snap_range(buffer.text(), place.clone()), place, "seed {seed}");
    }
}
