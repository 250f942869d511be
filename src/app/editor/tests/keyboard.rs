use egui::{Event, ImeEvent, Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::{Window, numbered_lines};

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const COMMAND: Modifiers = Modifiers::COMMAND;

fn preedit(text: &str) -> Event {
    Event::Ime(ImeEvent::Preedit { text: text.into(), active_range_chars: None })
}

#[test]
fn typing_is_shown_and_can_be_undone() {
    let mut window = Window::new("");
    window.write("  Wade in");
    window.press(NONE, &[Key::Enter]);
    window.write("e\u{301}e\u{301}");
    window.press(NONE, &[Key::Backspace]);
    assert_eq!(window.shown(), "  Wade in\n  e\u{301}");
    window.press(COMMAND, &[Key::Z; 3]);
    assert_eq!(window.marked(), "  Wade in|");
    window.press(COMMAND | SHIFT, &[Key::Z]);
    assert_eq!(window.marked(), "  Wade in\n  |");
}

#[test]
fn keys_select_by_word_row_and_document() {
    let mut window = Window::new("  one two\nthree");
    window.press(NONE, &[Key::End]);
    window.press(COMMAND | SHIFT, &[Key::ArrowLeft]);
    assert_eq!(window.marked(), "  one [two]\nthree");
    window.press(NONE, &[Key::ArrowRight, Key::Home]);
    assert_eq!(window.marked(), "  |one two\nthree");
    window.press(NONE, &[Key::Home]);
    window.press(COMMAND | SHIFT, &[Key::End]);
    assert_eq!(window.marked(), "[  one two\nthree]");
}

#[test]
fn moving_down_keeps_the_column_past_a_short_line() {
    let mut window = Window::new("abcdef\nab\nabcdefgh");
    window.press(NONE, &[Key::End, Key::ArrowDown]);
    assert_eq!(window.marked(), "abcdef\nab|\nabcdefgh");
    window.press(NONE, &[Key::ArrowDown]);
    assert_eq!(window.marked(), "abcdef\nab\nabcdef|gh");
}

#[test]
fn wrapped_rows_keep_the_indentation_and_have_their_own_ends() {
    let mut window = Window::new(&format!("    {}", "word ".repeat(20)));
    window.press(NONE, &[Key::End]);
    let wrap = window.buffer().selection().start;
    assert!(wrap < 50 && (wrap - 4).is_multiple_of(5), "{wrap}");
    window.press(NONE, &[Key::End, Key::Home]);
    assert_eq!(window.buffer().selection(), 4..4);
    window.press(NONE, &[Key::ArrowDown]);
    assert_eq!(window.buffer().selection(), wrap..wrap);
}

#[test]
fn a_page_moves_the_caret_and_the_view() {
    let mut window = Window::new(&numbered_lines(100));
    let rows = window.geometry().page_rows();
    window.press(NONE, &[Key::PageDown]);
    assert_eq!(window.buffer().caret_position(), (rows + 1, 1));
    assert!(window.shown().starts_with(&format!("line {rows}\n")));
    window.press(NONE, &[Key::PageUp]);
    assert!(window.shown().starts_with("line 1\n"));
}

#[test]
fn tab_indents_and_shift_tab_outdents() {
    let mut window = Window::new("a\n\n b\nc");
    window.press(SHIFT, &[Key::ArrowDown; 3]);
    window.press(NONE, &[Key::Tab]);
    assert_eq!(window.buffer().text(), "  a\n\n   b\nc");
    window.press(SHIFT, &[Key::Tab; 2]);
    assert_eq!(window.marked(), "[a\n\nb\n]c");
    window.press(NONE, &[Key::ArrowRight, Key::Tab]);
    assert_eq!(window.marked(), "a\n\nb\n  |c");
}

#[test]
fn escape_then_tab_leaves_and_tabbing_in_does_not_indent() {
    let mut window = Window::new("a");
    window.press(NONE, &[Key::Escape]);
    assert!(!window.node().is_focused());
    window.press(NONE, &[Key::Tab]);
    assert!(window.0.get_by_label("After").is_focused());
    window.0.get_by_label("Before").focus();
    window.press(NONE, &[Key::Tab]);
    assert!(window.node().is_focused());
    window.press(NONE, &[Key::Escape]);
    window.press(SHIFT, &[Key::Tab]);
    assert!(window.0.get_by_label("Before").is_focused());
    assert_eq!(window.marked(), "|a");
}

#[test]
fn the_window_keeps_its_shortcuts() {
    let mut window = Window::new("a b");
    let keys = [Key::N, Key::O, Key::S, Key::Q, Key::R, Key::W, Key::F5];
    window.press(COMMAND, &keys);
    window.press(COMMAND, &[Key::A]);
    assert_eq!(window.0.state().unused_keys, keys);
    assert_eq!(window.marked(), "[a b]");
}

#[test]
fn the_clipboard_cuts_copies_and_pastes() {
    let mut window = Window::new("one two");
    window.send(Event::Copy);
    assert_eq!(window.0.state().copied, None);
    window.press(COMMAND | SHIFT, &[Key::ArrowRight]);
    window.send(Event::Cut);
    assert_eq!(window.0.state().copied.as_deref(), Some("one"));
    window.send(Event::Paste("a\r\nb\rc".into()));
    assert_eq!(window.marked(), "a\nb\nc| two");
    window.press(SHIFT, &[Key::End]);
    window.send(Event::Copy);
    assert_eq!(window.0.state().copied.as_deref(), Some(" two"));
}

#[test]
fn composed_text_shows_in_place_and_is_written_on_commit() {
    let mut window = Window::new("ab");
    window.press(NONE, &[Key::ArrowRight]);
    let candidates = |window: &Window| window.0.output().platform_output.ime.unwrap().cursor_rect;
    let before = candidates(&window);
    assert!(before.center().distance(window.spot(0, 1)) < 3.0);
    window.send(preedit("かわ"));
    window.press(NONE, &[Key::Backspace]);
    assert_eq!((window.shown().as_str(), window.marked().as_str()), ("aかわb", "a|b"));
    assert!(candidates(&window).left() > before.left());
    window.send(Event::Ime(ImeEvent::Commit("川".into())));
    assert_eq!((window.shown().as_str(), window.marked().as_str()), ("a川b", "a川|b"));
    window.send(Event::Ime(ImeEvent::DeleteSurrounding { before_chars: 1, after_chars: 9 }));
    assert_eq!(window.marked(), "a|");
}

#[test]
fn an_input_method_loses_no_text() {
    let mut window = Window::new("ab");
    window.press(COMMAND, &[Key::A]);
    window.send(preedit(""));
    assert_eq!(window.marked(), "[ab]");
    window.send(preedit("か"));
    window.0.get_by_label("After").click();
    window.0.run();
    assert_eq!(window.marked(), "か|");
}
