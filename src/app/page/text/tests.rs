use egui::epaint::text::{Fonts, TextOptions};
use rea_engine::program::Role;
use rea_engine::source::Slice;

use super::*;

/// Lays out in the monospaced face, `columns` Latin letters to a line.
fn lay_out(runs: &[Run], columns: f32, right_to_left: bool) -> TextLayout {
    let mut fonts = Fonts::new(TextOptions::default(), crate::app::theme::fonts::definitions());
    let mut fonts = fonts.with_pixels_per_point(1.0);
    let style = Style { mono: true, ..Style::default() };
    let align = if right_to_left { Align::Right } else { Align::Left };
    let wide = Setting {
        size: 20.0,
        line_height: 30.0,
        width: 1e4,
        face: Face::Serif,
        style,
        align,
        right_to_left,
    };
    let letter = TextLayout::new(&mut fonts, &[Run::plain("x")], wide).width();
    TextLayout::new(&mut fonts, runs, Setting { width: (columns + 0.5) * letter, ..wide })
}

/// What is handed to the shaper for each line, from left to right.
fn seen(layout: &TextLayout) -> Vec<String> {
    layout.lines.iter().map(|line| line.iter().map(|piece| piece.galley.text()).collect()).collect()
}

fn lines(text: &str, columns: f32, right_to_left: bool) -> Vec<String> {
    seen(&lay_out(&[Run::plain(text)], columns, right_to_left))
}

#[test]
fn lines_break_between_words_and_where_the_text_says() {
    assert_eq!(lines("one two three well-made", 11.0, false), ["one two", "three well-", "made"]);
    assert_eq!(lines("a\n\n  b\u{a0}c d\n", 5.0, false), ["a", "", "  b\u{a0}c", "d"]);
    assert_eq!(lines("abcdefghij", 4.0, false), ["abcd", "efgh", "ij"]);
}

#[test]
fn a_change_of_style_is_no_place_to_break() {
    let bold = Run { style: Style { bold: true, ..Style::default() }, ..Run::plain("done") };
    assert_eq!(seen(&lay_out(&[Run::plain("is un"), bold], 7.0, false)), ["is", "undone"]);
}

#[test]
fn scripts_without_spaces_break_by_their_own_rules() {
    let starts = |text: &str| -> Vec<String> {
        let layout = lay_out(&[Run::plain(text)], 200.0, false);
        let words = layout.lines[0].chunk_by(|_, next| !next.may_start_line);
        words
            .map(|word| word.iter().map(|piece| text.slice(piece.range.clone())).collect())
            .collect()
    };
    assert_eq!(starts("「雨だ。」と"), ["「雨", "だ。」", "と"]);
    assert_eq!(starts("ภาษาไทยภาษาไทย"), ["ภาษา", "ไทย", "ภาษา", "ไทย"]);
}

#[test]
fn right_to_left_lines_are_reordered_after_they_are_broken() {
    let layout = lay_out(&[Run::plain("אב (גד) 12 to go!")], 40.0, true);
    let pieces: Vec<_> = layout.lines[0].iter().map(|piece| piece.galley.text()).collect();
    assert_eq!(pieces, ["!", "to", " ", "go", " ", "12", " ", "(", "גד", ")", " ", "אב"]);
    let last = layout.lines[0].last().unwrap();
    assert_eq!(last.range, 0..4);
    assert!((last.x + last.width - layout.setting.width).abs() < 0.01);

    assert_eq!(lines("اب جد هو", 5.0, true), ["جد اب", "هو"]);
}

#[test]
fn arabic_digits_run_left_to_right() {
    let layout = lay_out(&[Run::plain("سال ۱۲۳")], 40.0, true);
    let pieces: Vec<_> = layout.lines[0].iter().map(|piece| piece.galley.text()).collect();
    assert_eq!(pieces, ["۱", "۲", "۳", " ", "سال"]);
}

#[test]
fn a_notes_marker_stays_with_its_word() {
    let note = Run {
        role: Some(Arc::new(Role::Note(rea_engine::program::Note(vec![Run::plain("n")])))),
        ..Run::default()
    };
    let layout = lay_out(&[Run::plain("ab cde"), note, Run::plain(" f")], 6.0, false);
    assert_eq!(seen(&layout), ["ab", "cde* f"]);
    assert_eq!(layout.spots[0].rects[0].y_range(), Rangef::new(30.0, 60.0));
}

#[test]
fn any_text_is_laid_out_once_and_in_order() {
    let alphabet: Vec<_> =
        "ab אב ال۱(.\n\t\r\u{301}\u{200d}\u{202e}\u{2067}\u{ad}\0雨ภา😀".chars().collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let mut text =
            || (0..random.usize(..20)).map(|_| random.choice(&alphabet).unwrap()).collect();
        let runs = [text(), text()].map(|text: String| Run::plain(text));
        let layout = lay_out(&runs, random.f32() * 12.0, random.bool());
        let mut letters = String::new();
        for line in &layout.lines {
            let mut ranges: Vec<_> = line.iter().map(|piece| piece.range.clone()).collect();
            ranges.sort_by_key(|range| range.start);
            letters.extend(ranges.into_iter().map(|range| layout.text.slice(range)));
        }
        let inked = |text: &str| text.replace([' ', '\t', '\n', '\r', '\u{301}', '\u{200d}'], "");
        assert_eq!(inked(&letters), inked(&layout.text));
    }
}
