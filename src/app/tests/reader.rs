use super::*;

#[test]
fn a_reader_can_undo_mute_and_read_again() {
    let mut reader = Computer::with(FORK).read();
    reader.click("Left");
    reader.see("Wet feet.");
    reader.click("Undo");
    reader.click("Mute");
    reader.see("Unmute");
    reader.press(Modifiers::NONE, Key::Num2);
    reader.see("A fine view.");
    assert!(!reader.shows("Wet feet."));
    reader.click("Read again");
    reader.until(|window| window.button("Left").is_some() && !window.shows("A fine view."));
}

#[test]
fn starting_afresh_keeps_the_autosave_until_the_first_choice() {
    let computer = Computer::with(FORK);
    let mut reader = computer.read();
    reader.click("Left");
    reader.see("Wet feet.");
    drop(reader);
    for (excerpt, choice) in
        [("Wet feet.", None), ("Wet feet.", Some("Right")), ("A fine view.", None)]
    {
        let mut reader = computer.read();
        reader.see("Welcome back");
        assert!(reader.shows(excerpt));
        reader.click("Start from the beginning");
        reader.see("Two roads.");
        if let Some(choice) = choice {
            reader.click(choice);
            reader.see("The End");
        }
    }
}

#[test]
fn a_named_slot_is_saved_loaded_and_deleted() {
    let computer = Computer::with(FORK);
    let mut reader = computer.read();
    reader.click("Left");
    reader.click("Saves");
    reader.see("Load: Autosave");
    assert!(reader.harness.get_by_role_and_label(Role::TextInput, "Name").is_focused());
    reader.press(Modifiers::NONE, Key::Num1);
    // On a slow computer, the last letters and Enter come in one frame.
    reader.harness.input_mut().events.push(egui::Event::Text("Bog 1".into()));
    reader.press(Modifiers::NONE, Key::Enter);
    reader.see("Load: Bog 1");
    reader.click("Close");
    reader.click("Wade on");
    reader.see("Deeper still.");

    reader.click("Saves");
    reader.click("Load: Bog 1");
    reader.until(|window| window.button("Wade on").is_some() && !window.shows("Deeper still."));

    reader.click("Saves");
    reader.click("Delete: Bog 1");
    reader.click("Delete for good: Bog 1");
    reader.until(|window| window.shows("Load: Autosave") && !window.shows("Bog 1"));
}

#[test]
fn a_save_that_cannot_be_written_is_reported() {
    let computer = Computer::with(FORK);
    computer.write("data", "a file where the folder should be");
    let mut reader = computer.read();
    reader.click("Left");
    reader.see("autosave.json");
    assert!(reader.shows("Cannot write"));
    assert!(reader.shows("Wet feet."));
}

#[test]
fn reading_from_the_studio_leaves_it_as_it_was() {
    let mut window = Computer::with(FORK).edit();
    window.click("Left");
    window.append("Unsaved.");
    window.click("Read");
    window.click("Right");
    window.see("Unsaved.");
    window.click("Back to the studio");
    window.see("Wet feet.");
    assert!(window.text().ends_with("Unsaved."));
}
