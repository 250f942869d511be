use egui::accesskit::Live;
use egui::{Event, OutputCommand, PointerButton, Pos2, vec2};

use super::*;

impl Window {
    pub(super) fn is_idle(&self) -> bool {
        self.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay == Duration::MAX
    }

    fn copied(&self) -> Option<&str> {
        self.harness.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.as_str()),
            _ => None,
        })
    }

    fn sweep(&mut self, from: Pos2, to: Pos2) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        for (pos, pressed) in [(from, true), (to, false)] {
            self.feed(Event::PointerMoved(pos));
            self.step();
            self.feed(Event::PointerButton { pos, button, pressed, modifiers });
        }
    }

    fn paragraph(&self, words: &str) -> egui::Rect {
        self.harness.get_by_role_and_label(Role::Paragraph, words).rect()
    }
}

fn long_story() -> String {
    let lines: String = (0..120).map(|n| format!("Line {n}.\n\n")).collect();
    format!("A CAFÉ.\n\n{lines}The last cafe.\n\n* [Leave] Gone.\n")
}

#[test]
fn an_answer_leads_back_to_its_choice_in_the_reader_and_the_preview() {
    let computer = Computer::with(FORK);
    for mut window in [computer.read(), computer.edit()] {
        window.click("Left");
        window.click("Wade on");
        window.see("Deeper still.");
        window.click("Go back to: Left");
        window.until(|window| window.button("Right").is_some() && !window.shows("Wet feet."));
        window.click("Right");
        window.see("A fine view.");
        window.until(Window::is_idle);
        assert!(window.shows("A fine view.") && !window.shows("Wet feet."));
    }
}

#[test]
fn after_a_choice_the_keyboard_goes_on_from_the_new_text_which_is_announced() {
    let mut reader = Computer::with(FORK).read();
    reader.see("Two roads.");
    reader.press(Modifiers::NONE, Key::Num1);
    reader.see("Wet feet.");
    let event = reader.harness.get_by_role_and_label(Role::Status, "Marsh\nWet feet.\n1 option");
    assert_eq!(event.accesskit_node().live(), Live::Polite);
    assert!(reader.harness.get_by_role_and_label(Role::Group, "New text").is_focused());
    reader.press(Modifiers::NONE, Key::Enter);
    reader.press(Modifiers::NONE, Key::Tab);
    reader.step();
    assert!(reader.button("Wade on").unwrap().is_focused());
    reader.press(Modifiers::SHIFT, Key::Tab);
    reader.step();
    assert!(reader.button("Go back to: Left").unwrap().is_focused());
    reader.press(Modifiers::NONE, Key::Enter);
    reader.until(|window| window.button("Right").is_some());
}

#[test]
fn live_text_far_out_of_view_is_in_the_tree_in_order_and_the_window_rests() {
    let mut reader = Computer::with(&long_story()).read();
    reader.see("Leave");
    let lines = reader.words().into_iter().filter(|words| words.starts_with("Line "));
    assert!(lines.eq((0..120).map(|n| format!("Line {n}."))));
    reader.until(Window::is_idle);
    reader.click("Undo");
    reader.press(Modifiers::NONE, Key::Num1);
    reader.see("Gone.");
    reader.until(Window::is_idle);
}

#[test]
fn text_is_selected_across_paragraphs_and_copied() {
    let mut reader = Computer::with("One two.\n\n@Ada: Three.\n\nFour five.\n\nSix.\n").read();
    reader.see("The End");
    let (first, last) = (reader.paragraph("One two."), reader.paragraph("Four five."));
    reader.sweep(last.right_center(), first.left_center() + vec2(40.0, 0.0));
    reader.feed(Event::Copy);
    assert_eq!(reader.copied(), Some("two.\n\nAda: Three.\n\nFour five."));
    reader.press(SHIFTED, Key::A);
    assert_eq!(reader.copied(), Some("One two.\n\nAda: Three.\n\nFour five.\n\nSix."));
}

#[test]
fn a_search_counts_its_matches_and_brings_each_into_view() {
    let mut reader = Computer::with(&long_story()).read();
    reader.see("Leave");
    for key in [Key::End, Key::Home] {
        reader.press(Modifiers::NONE, key);
        reader.steps(40);
    }
    reader.press(Modifiers::COMMAND, Key::F);
    reader.until(|window| window.field("Find").is_some());
    reader.feed(Event::Text("Cafe".into()));
    reader.see("1 of 2");
    let is_in_view = |window: &Window, words| (0.0..900.0).contains(&window.paragraph(words).top());
    assert!(!is_in_view(&reader, "The last cafe."));
    reader.press(Modifiers::NONE, Key::Enter);
    reader.until(|window| window.shows("2 of 2") && is_in_view(window, "The last cafe."));
    reader.click("Previous");
    reader.until(|window| window.shows("1 of 2") && is_in_view(window, "A CAFÉ."));
    reader.press(Modifiers::COMMAND, Key::F);
    reader.step();
    reader.feed(Event::Text("x".into()));
    reader.see("Not found");
    reader.press(Modifiers::NONE, Key::Escape);
    reader.until(|window| !window.shows("Not found"));
}

#[test]
fn the_manifest_gives_a_direction_to_text_that_has_none() {
    let computer = Computer::with("* [18] -> on\n\n[#on]\nText.\n\n* [Latin] End.\n");
    computer.write("manifest.json", r#"{"direction": "rtl"}"#);
    let mut reader = computer.read();
    reader.click("18");
    reader.click("Latin");
    reader.see("End.");
    // The button stands where its line ends.
    let middle = reader.paragraph("Text.").center().x;
    let side = |label| reader.button(label).unwrap().rect().center().x;
    assert!(side("Go back to: 18") < middle && side("Go back to: Latin") > middle);
}

#[test]
fn the_keys_still_scroll_while_a_field_waits_out_of_view() {
    let lines = "A line.\n\n".repeat(60);
    let computer = Computer::with(&format!("First.\n\n{lines}Last.\n\n{{input name=a.name}}\n"));
    let mut reader = computer.read();
    reader.until(|window| window.harness.ctx.text_edit_focused() && window.is_idle());
    let top = reader.paragraph("First.").top();
    reader.press(Modifiers::NONE, Key::ArrowDown);
    reader.until(|window| window.paragraph("First.").top() == top - 60.0);
    reader.press(Modifiers::NONE, Key::End);
    reader.until(|window| window.paragraph("Last.").bottom() < 900.0);
}
