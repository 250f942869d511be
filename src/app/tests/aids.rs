//! The writing aids.

use super::*;

const NONE: Modifiers = Modifiers::NONE;

impl Window {
    pub(super) fn suggests(&self, label: &str) -> bool {
        self.has(Role::ListBoxOption, label)
    }

    pub(super) fn keys(&mut self, text: &str) {
        self.steps(3);
        self.feed(egui::Event::Text(text.into()));
    }

    #[track_caller]
    pub(super) fn accept(&mut self, label: &str) {
        self.until(|window| window.suggests(label));
        self.press(NONE, Key::Enter);
        self.steps(3);
    }

    /// The list of fixes opens only once the story's names are known.
    fn wait_for_names(&mut self) {
        self.press(Modifiers::COMMAND, Key::Period);
        self.until(|window| window.harness.query_all_by_role(Role::ListBoxOption).count() > 0);
        self.step();
        self.press(NONE, Key::Escape);
    }
}

#[test]
fn markup_is_completed_and_prose_is_left_alone() {
    let mut studio = Computer::with("# Marsh\n# Market\n").edit();
    studio.wait_for_names();
    studio.append("mar");
    assert!(!studio.suggests("marsh"));
    studio.press(Modifiers::CTRL, Key::Space);
    studio.until(|window| window.suggests("marsh"));
    studio.step();
    studio.press(NONE, Key::Escape);
    studio.keys(" -> ma");
    studio.press(NONE, Key::ArrowDown);
    studio.accept("marsh");
    assert_eq!(studio.text(), "# Marsh\n# Market\nmar -> marsh");
}

#[test]
fn a_rename_reaches_closed_files_and_fresh_text_and_is_undone() {
    let computer = Computer::with("{include \"b.rea\"}\n# Hill\n");
    computer.write("b.rea", "A mill.\n# Mill\n");
    let mut studio = computer.edit();
    studio.append("-> mill");
    studio.press(NONE, Key::F2);
    studio.see("New name for “Mill”");
    studio.keys("Hill");
    studio.press(NONE, Key::Enter);
    studio.see("is already in use, on line 2 of story.rea");
    studio.keys(" Top");
    studio.click("Rename");
    studio.see("Renamed in 2 files");
    studio.save();
    assert_eq!(computer.text("b.rea"), "A mill.\n# Hill Top\n");
    assert!(studio.text().ends_with("-> hill_top"));

    studio.press(NONE, Key::F12);
    studio.until(|window| window.text().starts_with("A mill."));
    studio.step();
    studio.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(studio.text(), "A mill.\n# Mill\n");
    studio.save();
    assert!(computer.text("story.rea").ends_with("-> mill"), "one undo takes back both files");
}

#[test]
fn a_loreline_beat_is_created_and_its_uses_are_listed() {
    let computer = Computer::with("");
    computer.write("tale.lor", "beat Start\n");
    let mut studio = computer.edit_file("tale.lor");
    studio.append("  -> Cave");
    studio.press(Modifiers::COMMAND, Key::Period);
    studio.accept("Create the scene “Cave”");
    studio.until(|window| window.text().contains("beat Cave"));
    studio.keys("choice");
    studio.press(NONE, Key::Enter);
    studio.keys("Stay -> Cave");
    assert_eq!(studio.text(), "beat Start\n  -> Cave\n\nbeat Cave\n  choice\n    Stay -> Cave");
    studio.press(Modifiers::SHIFT, Key::F12);
    studio.accept("beat Cave");
    studio.see("Line 2, column 10");
}

#[test]
fn a_warning_is_mended_by_its_own_fix_and_that_is_one_undo() {
    let mut studio = Computer::with("# Quay\n").edit();
    studio.append("D*mn and bl*st.");
    studio.until(|window| window.harness.query_all_by_label_contains("This star").count() > 0);
    studio.press(Modifiers::COMMAND, Key::Period);
    studio.accept("Show it as it is written");
    assert_eq!(studio.text(), "# Quay\nD\\*mn and bl\\*st.");
    studio.see("D*mn and bl*st.");
    studio.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(studio.text(), "# Quay\nD*mn and bl*st.");
}

#[test]
fn blocks_are_closed_and_lines_are_edited() {
    let mut studio = Computer::with("").edit();
    studio.append("{if a begin}");
    studio.press(NONE, Key::Enter);
    studio.keys("Hi");
    let mut after = |modifiers, key| {
        studio.press(modifiers, key);
        studio.step();
        studio.text()
    };
    let commented = "{if a begin}\n  {comment begin}Hi{end comment}\n{end if}";
    assert_eq!(after(Modifiers::COMMAND, Key::Slash), commented);
    assert_eq!(after(SHIFTED, Key::Slash), "{if a begin}\n  Hi\n{end if}");
    assert_eq!(after(Modifiers::COMMAND, Key::D), "{if a begin}\n  Hi\n  Hi\n{end if}");
    assert_eq!(after(Modifiers::ALT, Key::ArrowDown), "{if a begin}\n  Hi\n{end if}\n  Hi");
}

#[test]
fn enter_takes_no_completion_that_the_writer_has_not_moved_to_but_tab_does() {
    let mut studio = Computer::with("# Cellar\n").edit();
    studio.wait_for_names();
    studio.append("");
    for key in [Key::Enter, Key::Tab] {
        studio.keys("-> Cell");
        studio.until(|window| window.suggests("cellar"));
        studio.press(NONE, key);
    }
    studio.steps(3);
    assert_eq!(studio.text(), "# Cellar\n-> Cell\n-> cellar");
}

#[test]
fn keys_pressed_with_ctrl_held_do_not_go_to_a_definition() {
    for key in [Key::Enter, Key::Space] {
        let mut studio = Computer::with("# Cellar\n").edit();
        studio.wait_for_names();
        studio.append("-> cellar");
        studio.wait_for_names();
        studio.harness.key_press_modifiers(Modifiers::COMMAND, key);
        studio.steps(20);
        studio.keys("s");
        assert!(studio.text().starts_with("# Cellar\n-> cellar"), "{}", studio.text());
    }
}

#[test]
fn a_branch_and_an_end_line_up_with_their_block_and_the_end_is_not_doubled() {
    let mut studio = Computer::with("").edit();
    studio.append("{if a begin}");
    for line in ["{if b begin}", "One", "{end if}", "{else}", "Two", "{end if}", "On"] {
        studio.press(NONE, Key::Enter);
        studio.keys(line);
    }
    let expected = "{if a begin}\n  {if b begin}\n    One\n  {end if}\n{else}\n  Two\n{end if}\nOn";
    assert_eq!(studio.text(), expected);
}

#[test]
fn escape_says_where_the_keys_go_and_a_letter_comes_back() {
    let mut studio = Computer::with("").edit();
    studio.append("Onc");
    studio.steps(4);
    studio.press(NONE, Key::Escape);
    studio.see("You have left the text.");
    studio.keys("1");
    studio.keys("e");
    studio.steps(2);
    assert_eq!(studio.text(), "Once");
    assert!(!studio.shows("You have left the text."));
}

#[test]
fn the_palette_runs_commands_and_goes_to_scenes() {
    let mut studio = Computer::with(FORK).edit();
    studio.wait_for_names();
    studio.press(SHIFTED, Key::P);
    studio.keys("hil");
    studio.accept("Hill");
    studio.see("Line 17,");
    studio.press(SHIFTED, Key::P);
    studio.keys("go line");
    studio.accept("Go to line…");
    studio.keys("4");
    studio.accept("Line 4");
    studio.see("Line 4, column 1");
}

#[test]
fn prose_is_spelt_and_the_story_keeps_its_own_words() {
    let computer = Computer::with("");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::Period);
    studio.see("no dictionary for");
    drop(studio);

    computer.write("manifest.json", r#"{"title": "T", "language": "en"}"#);
    computer.write("data/dictionaries/en_GB.aff", "SET UTF-8\n");
    computer.write("data/dictionaries/en_GB.dic", "1\nmarsh\n");
    let mut studio = computer.edit();
    studio.append("masrh");
    studio.press(Modifiers::COMMAND, Key::Period);
    studio.accept("marsh");
    studio.keys(" Zorn");
    studio.press(Modifiers::COMMAND, Key::Period);
    studio.accept("Add “Zorn” to the story's word list");
    assert_eq!(studio.text(), "marsh Zorn");
    studio.press(Modifiers::SHIFT, Key::F7);
    drop(studio);
    assert_eq!(computer.text("words.txt"), "Zorn\n");
    assert!(computer.path("data/spelling-off").exists());
}
