use super::*;

#[test]
fn unsaved_text_is_dropped_only_when_the_writer_says_so() {
    let computer = Computer::with("One.");
    computer.write("other.rea", "Other.");
    let mut studio = computer.edit();
    studio.append(" Two.");
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Save your changes?");
    studio.step();
    studio.harness.event(egui::Event::Text("stray".into()));
    studio.click("Cancel");
    assert_eq!(studio.text(), "One. Two.");

    computer.answer_dialog("other.rea");
    studio.click("File");
    studio.click("Open… Ctrl+O");
    studio.click("Don’t save");
    studio.until(|window| window.text() == "Other.");
    assert_eq!(computer.text("story.rea"), "One.");
}

#[test]
fn closing_asks_first_even_from_the_reader() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.append(" Two.");
    studio.click("Read");
    studio.see("Back to the studio");
    studio.see("One. Two.");
    assert!(!studio.ask_to_close());
    studio.click("Save");
    studio.until(|window| window.told.contains(&ViewportCommand::Close));
    assert_eq!(computer.text("story.rea"), "One. Two.");
    assert!(studio.ask_to_close());
}

#[test]
fn a_failed_save_says_why_and_keeps_the_text_and_the_window() {
    let computer = Computer::with("One.");
    let mut permissions = fs::metadata(computer.path("story.rea")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(computer.path("story.rea"), permissions).unwrap();
    let mut studio = computer.edit();
    studio.append(" Two.");
    assert!(!studio.ask_to_close());
    studio.click("Save");
    studio.see("story.rea: the file is read-only");
    assert_eq!(studio.text(), "One. Two.");
    assert!(studio.title().contains("modified") && !studio.told.contains(&ViewportCommand::Close));
}

#[test]
fn saving_keeps_the_encoding_and_line_ends() {
    let computer = Computer::with("\u{feff}Één.\r\n");
    let mut studio = computer.edit();
    studio.append("Twee.\n");
    studio.save();
    assert_eq!(computer.text("story.rea"), "\u{feff}Één.\r\nTwee.\r\n");
}

#[test]
fn a_new_story_can_be_saved_as_a_lone_file() {
    let computer = Computer::with("");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Take the lamp");
    studio.rewrite("Fresh.");
    computer.answer_dialog("fresh");
    studio.press(SHIFTED, Key::S);
    studio.until(|window| window.title().starts_with("fresh"));
    assert_eq!(studio.title(), "fresh.rea – Rea Studio");
    assert_eq!(computer.text("fresh.rea"), "Fresh.");
}

#[test]
fn save_as_takes_the_storys_files_along_but_replaces_none() {
    let computer = Computer::with("[!A dot < art/dot.png]\n{include \"two.rea\"}\n");
    computer.write("art/dot.png", "dot");
    computer.write("two.rea", "Second.");
    computer.write("taken/two.rea", "Someone else's.");
    let mut studio = computer.edit();
    studio.see("Second.");

    computer.answer_dialog("taken/tale.rea");
    studio.press(SHIFTED, Key::S);
    studio.see("The copy has a folder of its own");
    let texts = ["taken/two.rea", "taken/tale/two.rea"].map(|name| computer.text(name));
    assert_eq!(texts, ["Someone else's.", "Second."]);

    computer.answer_dialog("free/free.rea");
    studio.press(SHIFTED, Key::S);
    studio.until(|window| window.title().starts_with("free.rea"));
    let copies = ["free/art/dot.png", "free/two.rea"].map(|name| computer.text(name));
    assert_eq!(copies, ["dot", "Second."]);
}

#[test]
fn outside_changes_reach_a_clean_buffer_and_the_preview() {
    let computer = Computer::with("One.\n\n{include \"parts/two.rea\"}\n");
    let mut studio = computer.edit();
    studio.see("Cannot read “parts/two.rea”");
    computer.write("parts/two.rea", "Second.");
    studio.see("Second.");
    computer.write("parts/two.rea", "Changed.");
    studio.see("Changed.");
    computer.write("story.rea", "Anew.");
    studio.see("Anew.");
    assert_eq!(studio.text(), "Anew.");
    assert!(studio.ask_to_close());
}

#[test]
fn an_outside_change_to_edited_text_asks_and_can_keep_both() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.append(" Mine.");
    computer.write("story.rea", "Theirs.");
    // Whether or not the change has been noticed yet, saving must not overwrite it.
    studio.press(Modifiers::COMMAND, Key::S);
    studio.see("This file has two versions");
    assert_eq!(computer.text("story.rea"), "Theirs.");
    studio.click("Keep both");
    studio.see("story_other_1.rea");
    studio.save();
    assert_eq!(computer.text("story.rea"), "One. Mine.");
    assert_eq!(computer.text("story_other_1.rea"), "Theirs.");

    studio.append(" More.");
    computer.write("story.rea", "Theirs again.");
    studio.click("Use the other");
    studio.until(|window| window.text() == "Theirs again.");
    studio.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(studio.text(), "One. Mine. More.");
}

#[test]
fn the_text_of_a_deleted_file_counts_as_unsaved() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    fs::remove_file(computer.path("story.rea")).unwrap();
    studio.until(|window| window.title().contains("modified"));
    studio.save();
    assert_eq!(computer.text("story.rea"), "One.");
}
