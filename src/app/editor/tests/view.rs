use egui::{Event, Key, Modifiers, Shape};
use egui_kittest::kittest::Queryable;
use rea_engine::source::{Highlight, Severity, Span};

use super::{Desk, Window, numbered_lines};
use crate::app::editor::{Buffer, Problem};
use crate::app::theme::Face;

/// How many bytes of text the last frame drew.
fn drawn_bytes(window: &Window) -> usize {
    let bytes =
        |shape: &Shape| if let Shape::Text(it) = shape { it.galley.text().len() } else { 0 };
    window.0.output().shapes.iter().map(|clipped| bytes(&clipped.shape)).sum()
}

#[test]
fn only_the_lines_in_view_are_laid_out() {
    let mut window = Window::new(&numbered_lines(200_000));
    window.press(Modifiers::COMMAND, &[Key::End]);
    window.write("!");
    assert!(window.shown().ends_with("line 199999\nline 200000!"));
    assert!(window.shown().lines().count() <= window.geometry().page_rows() + 2);
    assert!(window.0.ctx.fonts(|fonts| fonts.num_galleys_in_cache()) < 60);
}

#[test]
fn only_the_rows_in_view_of_a_huge_line_are_laid_out() {
    for unit in ["word ", "xxxxx", "     "] {
        let mut window = Window::new(&unit.repeat(600_000));
        window.press(Modifiers::COMMAND, &[Key::End]);
        window.write("!");
        window.press(Modifiers::NONE, &[Key::ArrowUp]);
        assert!(window.shown().ends_with('!'));
        assert!(drawn_bytes(&window) < 1000);
    }
}

#[test]
fn revealing_selects_centres_and_focuses() {
    let text = numbered_lines(500);
    let start = text.find("line 250").unwrap();
    let mut window = Window::new(&text);
    window.press(Modifiers::NONE, &[Key::Escape]);
    let Desk { editor, buffer, .. } = window.0.state_mut();
    editor.reveal(buffer, start..start + 8);
    window.0.run();
    let shown = window.shown();
    assert_eq!(shown.lines().nth(shown.lines().count() / 2), Some("line 250"));
    assert!(window.marked().contains("[line 250]") && window.node().is_focused());
}

#[test]
fn the_view_stays_on_its_text_through_a_reload_but_not_a_new_file() {
    let text = numbered_lines(100);
    let mut window = Window::new(&text);
    window.press(Modifiers::NONE, &[Key::PageDown; 3]);
    let shown = window.shown();
    window.buffer().replace_all(&format!("A new\nopening\n{text}"));
    window.0.run();
    assert_eq!(window.shown(), shown);
    *window.buffer() = Buffer::new(&text);
    window.0.run();
    assert!(window.shown().starts_with("line 1\n"));
}

#[test]
fn a_heading_is_drawn_in_the_bold_face() {
    let mut window = Window::new("# Ford");
    let buffer = window.buffer();
    buffer.annotate(buffer.revision(), vec![(Span::new(2, 6), Highlight::Heading)], Vec::new());
    window.0.run();
    let families = window.0.output().shapes.iter().find_map(|clipped| match &clipped.shape {
        Shape::Text(text) if text.galley.text() == "# Ford" => {
            Some(text.galley.job.sections.iter().map(|s| s.format.font_id.family.clone()).collect())
        }
        _ => None,
    });
    let expected = vec![Face::Mono.family(false, false), Face::Mono.family(true, false)];
    assert_eq!(families, Some(expected));
}

#[test]
fn hovering_a_problem_explains_it() {
    let mut window = Window::new("one two\nthree\n");
    let problem = |span: Span, message: &str| Problem {
        span,
        severity: Severity::Warning,
        message: message.into(),
    };
    let problems = vec![problem(Span::new(14, 14), "Empty"), problem(Span::new(4, 10), "Long")];
    let buffer = window.buffer();
    buffer.annotate(buffer.revision(), Vec::new(), problems);
    for (row, column, expected) in [(0, 1, None), (1, 1, Some("Long")), (2, 0, Some("Empty"))] {
        window.send(Event::PointerMoved(window.spot(row, column)));
        window.0.run_steps(60);
        let shown = ["Long", "Empty"].into_iter().find(|m| window.0.query_by_label(m).is_some());
        assert_eq!(shown, expected);
    }
}

#[test]
fn an_idle_editor_asks_for_no_frames() {
    let mut window = Window::new("");
    window.write("a");
    window.0.run_steps(30);
    let viewport = &window.0.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
}

#[test]
fn any_text_at_any_size_keeps_the_caret_in_view() {
    const PARTS: [&str; 9] =
        ["a ", "\t", "\n", "שלום ", "مرحبا", "कि", "👩‍👩‍👧", "\u{301}", "\0\u{2028}"];
    const KEYS: [Key; 8] = {
        use Key::{ArrowDown, ArrowLeft, ArrowUp, Backspace, End, Home, PageDown, PageUp};
        [ArrowUp, ArrowDown, ArrowLeft, Home, End, PageUp, PageDown, Backspace]
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String = (0..300).map(|_| PARTS[rng.usize(..PARTS.len())]).collect();
    let mut window = Window::new(&text);
    let buffer = window.buffer();
    let misplaced = (0..999).map(|at| (Span::new(at * 3, at * 3 + 2), Highlight::Bold)).collect();
    buffer.annotate(buffer.revision(), misplaced, Vec::new());
    for _ in 0..40 {
        window.0.set_size(egui::vec2(rng.u16(20..300).into(), rng.u16(80..300).into()));
        window.press(Modifiers::NONE, &[KEYS[rng.usize(..KEYS.len())]]);
        window.write("¤");
        assert!(window.shown().contains('¤'));
        window.press(Modifiers::COMMAND, &[Key::Z]);
    }
}
