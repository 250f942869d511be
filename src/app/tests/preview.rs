use egui::{Event, PointerButton};

use super::*;

#[test]
fn the_preview_keeps_its_place_and_says_why_when_it_cannot() {
    let mut studio = Computer::with(FORK).edit();
    studio.see("coins = 3");
    studio.click("Left");
    studio.see("coins = 4");

    let reordered = FORK.replace("* [Left]", "* [Wait] -> hill\n* [Left]");
    studio.rewrite(&reordered.replace("Wet feet", "Cold feet"));
    studio.see("Cold feet.");

    studio.rewrite(&FORK.replace("* [Left] -> marsh\n", ""));
    studio.see("Your choice “Left” is no longer offered here.");
    assert!(studio.button("Right").is_some() && !studio.shows("feet."));

    studio.rewrite(FORK);
    studio.see("Wet feet.");
    assert!(!studio.shows("no longer offered"));
}

#[test]
fn a_click_during_a_rebuild_goes_to_the_option_that_was_on_show() {
    let mut studio = Computer::with(FORK).edit();
    studio.see("Left");
    studio.steps(4);
    let pos = studio.button("Left").unwrap().rect().center();
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    let click = |pressed| Event::PointerButton { pos, button, pressed, modifiers };

    let edited = FORK.replace("* [Left]", "* [Wait] -> hill\n* [Left]").replace("Wet", "Cold");
    studio.press(Modifiers::COMMAND, Key::A);
    studio.feed(Event::Text(format!("{edited}\n## Added\n")));
    studio.harness.input_mut().events.extend([Event::PointerMoved(pos), click(true)]);
    // A press that lasts too long is no click.
    studio.until_with_clock_stopped(|window| window.button("Added").is_some());
    studio.harness.input_mut().events.push(click(false));
    studio.see("Cold feet.");
}

#[test]
fn stepping_back_and_restarting_outlast_an_edit_and_write_no_save() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.click("Left");
    studio.click("Wade on");
    studio.see("The End");
    studio.click("Step back");
    studio.rewrite(&FORK.replace("Wade on", "Wade on slowly"));
    studio.until(|window| window.button("Wade on slowly").is_some());
    studio.click("Restart");
    studio.rewrite(&FORK.replace("Two roads", "Two lanes"));
    studio.see("Two lanes.");
    assert!(studio.button("Left").is_some());
    drop(studio);
    assert!(!computer.path("data/saves").exists());
}

#[test]
fn the_dice_change_only_on_request() {
    let mut studio = Computer::with("Rolled {random(1, 1000000000)}.\n").edit();
    studio.see("Rolled");
    let roll = studio.words().into_iter().find(|words| words.starts_with("Rolled")).unwrap();
    studio.append("\nMore.");
    studio.see("More.");
    assert!(studio.shows(&roll));
    studio.click("New dice");
    studio.until(|window| window.shows("Rolled") && !window.shows(&roll));
}

#[test]
fn digits_pick_options_only_outside_the_editor() {
    let mut studio = Computer::with(FORK).edit();
    studio.see("Two roads.");
    studio.press(Modifiers::NONE, Key::Num1);
    studio.press(Modifiers::NONE, Key::Escape);
    studio.press(Modifiers::NONE, Key::Num2);
    studio.see("A fine view.");
    assert!(!studio.shows("Wet feet."));
}

#[test]
fn an_endless_loop_holds_up_neither_typing_nor_saving() {
    let endless = "{while true begin}\n{set x = 1}\n{end while}\n";
    let computer = Computer::with(endless);
    let mut studio = computer.edit();
    studio.append("Typed.");
    studio.save();
    assert_eq!(computer.text("story.rea"), format!("{endless}Typed."));
    studio.rewrite("Mended.");
    studio.see("Mended.");
}

#[test]
fn a_fault_met_while_reading_is_listed() {
    let computer = Computer::with("{set n = 0}\n* [Divide] {6 / n}\n* [Leave] Bye.\n");
    let mut studio = computer.edit();
    studio.see("Divide");
    assert!(studio.shows("No problems found."));
    studio.click("Divide");
    studio.see("Warning in story.rea, line 2");
    studio.click("Step back");
    studio.see("No problems found.");
}

#[test]
fn a_problem_or_a_heading_leads_to_its_place() {
    let computer = Computer::with("# One\n\n{include \"parts/two.rea\"}\n");
    computer.write("parts/two.rea", "Second.\n\n## Deep\n-> nowhere\n");
    let mut studio = computer.edit();
    studio.see("Error in parts/two.rea, line 4");
    let problem = studio.words().into_iter().find(|words| words.starts_with("Error in")).unwrap();
    studio.click(&problem);
    studio.see("Line 4, column");
    studio.editor().type_text("END");
    studio.see("No problems found.");
    studio.click("Deep");
    studio.see("Line 3, column 1");
    studio.click("story.rea");
    studio.save();
    assert_eq!(computer.text("parts/two.rea"), "Second.\n\n## Deep\n-> END\n");
}

#[test]
fn an_idle_studio_draws_nothing() {
    let mut studio = Computer::with(FORK).edit();
    studio.see("Two roads.");
    studio.pass_seconds(1);
    studio.until(|window| !window.harness.ctx.has_requested_repaint());
}

#[test]
fn the_panes_keep_their_shares_when_the_window_is_resized() {
    let mut studio = Computer::with(FORK).edit();
    studio.see("Two roads.");
    let share = studio.editor().rect().width() / 1200.0;
    studio.harness.set_size(egui::vec2(1000.0, 600.0));
    studio.steps(3);
    assert!((studio.editor().rect().width() / 1000.0 - share).abs() < 0.01);
}
