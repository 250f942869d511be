//! Nothing that was typed is lost. Dropping a window without an answer stands for a crash.

use super::*;

impl Computer {
    fn journals(&self) -> Vec<String> {
        let files = fs::read_dir(self.path("data/journal")).into_iter().flatten().flatten();
        let journals =
            files.map(|it| it.path()).filter(|it| it.extension() == Some("json".as_ref()));
        journals.filter_map(|path| fs::read_to_string(path).ok()).collect()
    }

    fn has_journalled(&self, words: &str) -> bool {
        self.journals().iter().any(|journal| journal.contains(words))
    }
}

#[test]
fn the_last_keystroke_is_journalled_even_if_no_frame_follows() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.append(" Two.");
    studio.until(|_| computer.has_journalled("One. Two."));
    studio.append(" Three.");
    let began = Instant::now();
    while !computer.has_journalled("One. Two. Three.") {
        assert!(began.elapsed() < Duration::from_secs(90));
        std::thread::sleep(Duration::from_millis(20));
    }
    studio.save();
    studio.until(|_| computer.journals().is_empty());
}

#[test]
fn every_unsaved_file_comes_back_and_one_changed_meanwhile_keeps_both() {
    let computer = Computer::with("One.");
    computer.write("parts/two.lor", "Two.");
    let mut studio = computer.edit();
    studio.append(" Mine.");
    studio.click("parts/two.lor");
    studio.until(|window| window.text() == "Two.");
    studio.append(" Also mine.");
    studio.until(|_| computer.has_journalled("Also mine."));
    drop(studio);

    computer.write("parts/two.lor", "Theirs.");
    let mut studio = computer.edit();
    studio.see("story.rea, parts/two.lor has been recovered");
    studio.click("Keep both");
    studio.see("The other version is kept");
    studio.save();
    let texts = ["story.rea", "parts/two.lor", "parts/two_other_1.lor"].map(|it| computer.text(it));
    assert_eq!(texts, ["One. Mine.", "Two. Also mine.", "Theirs."]);
}

#[test]
fn an_untitled_story_is_offered_in_the_reader_until_it_is_given_up() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Take the lamp");
    studio.rewrite("Nameless.");
    studio.until(|_| computer.has_journalled("Nameless."));
    drop(studio);

    let mut window = computer.read();
    window.click("Recover");
    window.see("has been recovered");
    assert_eq!(window.text(), "Nameless.");
    assert!(!window.ask_to_close());
    window.click("Don’t save");
    window.until(|window| window.told.contains(&ViewportCommand::Close));
    drop(window);
    assert!(computer.journals().is_empty());
}

#[test]
fn two_running_copies_leave_each_others_journals_alone() {
    let computer = Computer::with("One.");
    let mut first = computer.edit();
    first.append(" First.");
    first.until(|_| computer.has_journalled("First."));
    let mut second = computer.edit();
    second.append(" Second.");
    second.until(|_| computer.has_journalled("Second."));
    assert!(second.text() == "One. Second." && second.button("Recover").is_none());
    second.save();
    drop(second);
    assert!(computer.has_journalled("First.") && !computer.has_journalled("Second."));
}

#[test]
fn an_unwritable_data_folder_is_reported_and_does_not_stop_saving() {
    let computer = Computer::with("One.");
    computer.write("data/journal", "a file where a folder belongs");
    computer.write("data/history", "another");
    let mut studio = computer.edit();
    studio.append(" Two.");
    studio.see("Cannot keep a copy of your unsaved text");
    studio.save();
    assert_eq!(computer.text("story.rea"), "One. Two.");
}

#[test]
fn an_earlier_save_is_shown_restored_and_undone() {
    let mut studio = Computer::with("{// First}").edit();
    studio.rewrite("Second.");
    studio.save();
    studio.press(SHIFTED, Key::H);
    studio.see("2. ");
    studio.click(&studio.words().into_iter().find(|words| words.starts_with("2. ")).unwrap());
    studio.see("{// First}");
    studio.click("Restore");
    studio.until(|window| window.text() == "{// First}");
    studio.steps(3);
    studio.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(studio.text(), "Second.");
}

#[test]
fn an_outside_change_of_equal_size_and_timestamp_is_not_overwritten() {
    let computer = Computer::with("One.");
    let path = computer.path("story.rea");
    let time = path.metadata().unwrap().modified().unwrap();
    let mut studio = computer.edit();
    studio.append(" Mine.");
    fs::write(&path, "Two.").unwrap();
    fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    studio.press(Modifiers::COMMAND, Key::S);
    studio.see("This file has two versions");
    assert_eq!(computer.text("story.rea"), "Two.");
}

#[test]
fn two_stories_of_one_title_keep_their_own_text_journals_and_saves() {
    let computer = Computer::with("");
    let open = |name| computer.start(Opening::Edit(computer.path(name)));
    for folder in ["a", "b"] {
        computer.write(&format!("{folder}/manifest.json"), r#"{"title": "Twin"}"#);
        computer.write(&format!("{folder}/tale.rea"), "# Twin\n");
    }
    let mut first = open("a/tale.rea");
    first.append("A");
    first.until(|_| computer.has_journalled("Twin"));
    drop(first);
    let mut second = open("b/tale.rea");
    second.see("stopped with unsaved text");
    second.append("B");
    second.save();
    second.click("Recover");
    second.see("has been recovered");
    second.save();
    let texts = ["a/tale.rea", "b/tale.rea"].map(|it| computer.text(it));
    assert_eq!(texts, ["# Twin\nA", "# Twin\nB"]);
    let key = |name| rea_store::open_story(&computer.path(name)).unwrap().key;
    assert_ne!(key("a/tale.rea"), key("b/tale.rea"));
}

#[test]
fn a_jump_to_itself_or_an_include_cycle_is_located_and_stops_no_save() {
    for endless in ["# Loop\n-> loop\n", "One.\n{include \"story.rea\"}\n"] {
        let computer = Computer::with(endless);
        let mut studio = computer.edit();
        studio.see("in story.rea, line ");
        studio.append("Typed.");
        studio.save();
        assert_eq!(computer.text("story.rea"), format!("{endless}Typed."));
    }
}

#[test]
fn utf_16_and_windows_1252_are_edited_and_saved_as_they_came() {
    let utf_16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let cases: [(Encode, _); 2] =
        [(&utf_16, "Жёлтая лодка."), (&latin, "L’été où le café était fermé.")];
    for (encode, text) in cases {
        let computer = Computer::with("");
        computer.write("story.rea", encode(text));
        let mut studio = computer.edit();
        assert_eq!(studio.text(), text);
        studio.append(text);
        studio.save();
        assert_eq!(fs::read(computer.path("story.rea")).unwrap(), encode(&text.repeat(2)));
    }
}

#[test]
fn a_history_that_cannot_be_written_is_told_of_and_does_not_stop_the_save() {
    let computer = Computer::with("One.");
    computer.write("data/history", "in the way");
    let mut studio = computer.edit();
    studio.append(" Two.");
    studio.save();
    studio.see("no copy of what it held before could be kept");
    assert_eq!(computer.text("story.rea"), "One. Two.");
}
