use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;

use super::{Window, numbered_lines};

const NONE: Modifiers = Modifiers::NONE;

#[test]
fn a_click_takes_the_focus_for_typing() {
    let mut window = Window::new("one");
    window.press(NONE, &[Key::Escape]);
    window.write("7");
    window.node().click();
    window.write("!");
    assert_eq!(window.marked(), "one!|");
}

#[test]
fn repeated_clicks_select_a_word_and_then_the_line() {
    let mut window = Window::new("one two three\nfour");
    for expected in ["one t|wo three\nfour", "one [two] three\nfour", "[one two three\n]four"] {
        window.click(window.spot(0, 5), NONE);
        assert_eq!(window.marked(), expected);
    }
}

#[test]
fn dragging_and_shift_clicking_extend_the_selection() {
    let mut window = Window::new("one two three\nfour");
    window.button(window.spot(0, 4), true, NONE);
    window.button(window.spot(1, 2), false, NONE);
    assert_eq!(window.marked(), "one [two three\nfo]ur");
    window.click(window.spot(0, 1), Modifiers::SHIFT);
    assert_eq!(window.marked(), "o[ne ]two three\nfour");
}

#[test]
fn dragging_below_the_editor_scrolls() {
    let mut window = Window::new(&numbered_lines(30));
    window.button(window.spot(0, 0), true, NONE);
    window.send(Event::PointerMoved(window.node().rect().center_bottom() + vec2(0.0, 30.0)));
    window.0.run_steps(60);
    assert!(window.shown().ends_with("line 30"));
    assert_eq!(window.buffer().selection(), 0..numbered_lines(30).len());
}

#[test]
fn the_wheel_scrolls_without_moving_the_caret() {
    let mut window = Window::new(&numbered_lines(100));
    window.send(Event::PointerMoved(window.spot(1, 1)));
    let delta = vec2(0.0, -20.8 * window.geometry().row_height);
    let (unit, phase) = (MouseWheelUnit::Point, TouchPhase::Move);
    let source = MouseWheelSource::Wheel;
    window.send(Event::MouseWheel { unit, delta, phase, modifiers: NONE, source });
    window.0.run();
    assert!(window.shown().starts_with("line 21\n"), "{}", window.shown());
    assert_eq!(window.buffer().caret_position(), (1, 1));
}

#[test]
fn the_scroll_bar_drags_through_the_whole_text() {
    let mut window = Window::new(&numbered_lines(1000));
    let bar = window.geometry().bar;
    window.button(bar.center_top() + vec2(0.0, 22.0), true, NONE);
    window.send(Event::PointerMoved(bar.center()));
    assert!(window.shown().contains("line 502\n"), "{}", window.shown());
    window.button(bar.center_bottom(), false, NONE);
    assert!(window.shown().ends_with("line 999\nline 1000"));
    assert_eq!(window.buffer().selection(), 0..0);
}

#[test]
fn the_right_click_menu_runs_a_command_and_returns_the_focus() {
    let mut window = Window::new("one");
    window.press(Modifiers::COMMAND, &[Key::A]);
    window.node().click_secondary();
    window.0.run();
    window.0.get_by_label_contains("Cut").click();
    window.0.run();
    window.write("two");
    assert_eq!(window.0.state().copied.as_deref(), Some("one"));
    assert_eq!(window.marked(), "two|");
}

#[test]
fn selected_text_is_dragged_to_another_place() {
    for (modifiers, wanted) in
        [(NONE, "one three\n[two ]four"), (Modifiers::COMMAND, "one two three\n[two ]four")]
    {
        let mut window = Window::new("one two three\nfour");
        window.button(window.spot(0, 4), true, NONE);
        window.button(window.spot(0, 8), false, NONE);
        window.button(window.spot(0, 6), true, NONE);
        window.button(window.spot(1, 0), false, modifiers);
        assert_eq!(window.marked(), wanted);
        window.press(Modifiers::COMMAND, &[Key::Z]);
        assert_eq!(window.marked(), "one [two ]three\nfour");
        window.click(window.spot(0, 7), NONE);
        assert_eq!(window.marked(), "one two| three\nfour");
    }
}

#[test]
fn the_middle_button_pastes_where_it_is_pressed() {
    let mut window = Window::new("one two");
    window.press(Modifiers::SHIFT, &[Key::End]);
    assert_eq!(window.0.state().shared.as_deref(), Some("one two"));
    let pos = window.spot(0, 4);
    window.send(Event::PointerMoved(pos));
    window.send(Event::MiddleClickPaste { pos, text: "and ".into() });
    assert_eq!(window.marked(), "one and |two");
}

#[test]
fn paragraphs_are_moved_over_and_selected() {
    let mut window = Window::new("one\n\ntwo\nthree");
    window.press(Modifiers::COMMAND, &[Key::ArrowDown]);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, &[Key::ArrowDown]);
    assert_eq!(window.marked(), "one\n\n[two\n]three");
    window.press(Modifiers::COMMAND, &[Key::ArrowUp, Key::ArrowUp]);
    assert_eq!(window.marked(), "|one\n\ntwo\nthree");
}

#[test]
fn nothing_outside_a_narrowed_text_is_shown_or_erased() {
    let mut window = Window::new("one\ntwo\nthree");
    window.buffer().narrow(Some(4..7));
    window.press(NONE, &[Key::Backspace, Key::ArrowUp]);
    assert_eq!(window.shown(), "two");
    window.press(Modifiers::COMMAND, &[Key::A]);
    window.write("2");
    window.press(NONE, &[Key::Delete, Key::Enter]);
    assert_eq!((window.marked().as_str(), window.shown().as_str()), ("one\n2\n|\nthree", "2\n"));
}
