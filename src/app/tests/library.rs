use rea_store::library::Library;
use rea_store::open_story;

use super::*;

impl Computer {
    fn write_project(&self, name: &str, manifest: &str, text: &str) {
        self.write(&format!("{name}/manifest.json"), manifest);
        self.write(&format!("{name}/story.rea"), text);
    }

    fn write_download(&self, manifest: &str, text: &str) {
        use std::io::Write;
        let mut zip = zip::ZipWriter::new(fs::File::create(self.path("download.reast")).unwrap());
        for (name, text) in [("manifest.json", manifest), ("story.rea", text)] {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        zip.finish().unwrap();
    }

    fn shelve(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Window {
        let library = Library::new(&self.path("data"));
        let mut stories = names.into_iter().map(|it| open_story(&self.path(it.as_ref())).unwrap());
        library.update(|index| stories.try_for_each(|story| library.add(index, story))).unwrap();
        self.start(Opening::Home)
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Window {
    pub(super) fn drop_file(&mut self, path: PathBuf) {
        self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path)));
        self.step();
    }

    fn tab_to(&mut self, label: &str) {
        self.until(|window| {
            let is_there = window.button(label).is_some_and(|button| button.is_focused());
            if !is_there {
                window.harness.key_press(Key::Tab);
            }
            is_there
        });
    }

    fn search_library(&mut self, words: &str) {
        self.see("Search the library");
        self.press(Modifiers::COMMAND, Key::F);
        self.step();
        self.feed(egui::Event::Text(words.into()));
    }
}

#[test]
fn a_sample_is_found_read_in_place_and_continued_by_keyboard() {
    let computer = Computer::with("");
    let mut window = computer.start(Opening::Home);
    window.search_library("FÉRRY last");
    window.until(|window| window.button("Learn Rea").is_none());
    window.tab_to("The Last Ferry");
    window.press(Modifiers::NONE, Key::Enter);
    window.see("The bridge opens tomorrow.");
    window.press(Modifiers::NONE, Key::Enter);
    window.click("Take the coin");
    window.until(|_| computer.path("data/library.json").exists());
    window.press(Modifiers::COMMAND, Key::L);
    window.click("Continue: The Last Ferry");
    window.until(|window| window.shows("Undo") && window.shows("Take the coin"));
    assert!(!window.shows("Welcome back") && !computer.path("data/samples").exists());
}

#[test]
fn a_package_outlives_its_download_and_its_saves_outlive_editions_and_removal() {
    let computer = Computer::with("");
    let manifest = |version| format!(r#"{{"id": "f", "title": "Fork", "version": "{version}"}}"#);
    computer.write_download(&manifest("1.0"), FORK);
    let mut window = computer.read_file("download.reast");
    window.click("Left");
    window.see("Wet feet.");
    window.click("Library");

    computer.write_download(&manifest("1.1"), &FORK.replace("Deeper", "Colder"));
    computer.answer_dialog("download.reast");
    window.click("Add a story…");
    window.until(|_| computer.text("data/library.json").contains("\"1.1\""));
    fs::rename(computer.path("download.reast"), computer.path("moved.reast")).unwrap();
    window.click("Continue: Fork");
    window.click("Wade on");
    window.see("Colder still.");
    window.click("Library");

    let count = |folder: &str| fs::read_dir(computer.path(folder)).unwrap().count();
    for deletes_saves in [false, true] {
        window.drop_file(computer.path("moved.reast"));
        window.click("Fork");
        window.see("Finished");
        window.click("Remove…");
        if deletes_saves {
            window.see("Delete its saves too");
            window.harness.get_by_role(Role::CheckBox).click_accesskit();
        }
        window.click("Remove");
        window.until(|window| window.shows("Samples") && window.button("Fork").is_none());
        assert_eq!([count("data/packages"), count("data/saves")], [0, usize::from(!deletes_saves)]);
    }
}

#[test]
fn a_series_stands_in_order_and_a_link_carries_shared_values_to_the_next_story() {
    let computer = Computer::with("");
    let manifest = |name: &str, entry: u8| {
        format!(r#"{{"id": "{name}", "title": "{name}", "series": "Tides", "entry": {entry}}}"#)
    };
    let first = "{set shared.ship = \"Wren\"}\n\n[Onward > reast://Flood] or [Away > reast://none]";
    computer.write_project("one", &manifest("Ebb", 2), first);
    computer.write_project("two", &manifest("Flood", 10), "Aboard the {shared.ship}.");
    let mut window = computer.shelve(["one", "two"]);
    window.see("Tides");
    let left = |title| window.button(title).unwrap().rect().left();
    assert!(left("Ebb") < left("Flood"));
    window.click("Ebb");
    window.click("Read");
    window.see("The End");
    window.harness.get_by_role_and_label(Role::Link, "Away").click_accesskit();
    window.see("not in your library");
    window.harness.get_by_role_and_label(Role::Link, "Onward").click_accesskit();
    window.see("Aboard the Wren.");
}

#[test]
fn a_storys_page_tells_what_it_is_and_a_broken_cover_harms_nothing() {
    let computer = Computer::with("");
    let manifest = r#"{"title": "Gale", "author": ["A", "B"], "age": {"min": 8}, "duration": 90,
        "content_warnings": "Storms", "cover": "cover.png"}"#;
    computer.write_project("gale", manifest, "Wind.");
    computer.write("gale/cover.png", "no picture");
    let picture = include_bytes!("../../../tests/fixtures/media/red.png");
    computer.write("outside.png", picture);
    computer.write("gale/inside.png", picture);
    let readme = "**Hold** <i>on</i>. ![Out](../outside.png) ![In](inside.png)";
    computer.write("gale/README.md", readme);
    let mut window = computer.shelve(["gale"]);
    window.click("Gale");
    for words in ["A, B", "8 and over", "Storms", "Unsigned", "1 h 30 min", "Hold on."] {
        window.see(words);
    }
    window.until(|window| window.has(Role::Image, "In"));
    assert!(!window.has(Role::Image, "Out"));
    window.press(Modifiers::NONE, Key::Escape);
    window.until(|window| window.button("Gale").is_some_and(|book| book.is_focused()));
    window.until(|window| !window.harness.ctx.has_requested_repaint());
}

#[test]
fn a_story_that_has_gone_and_a_file_that_is_no_story_say_so() {
    let computer = Computer::with(FORK);
    drop(computer.shelve(["story.rea"]));
    fs::remove_file(computer.path("story.rea")).unwrap();
    computer.write("photo.png", "\0\0\0");
    let mut window = computer.start(Opening::Home);
    window.drop_file(computer.path("photo.png"));
    window.see("photo.png: it is not a text file");
    window.click("story");
    window.see("story.rea: there is no such file");
    assert!(window.shows("File not found") && window.button("Read").is_none());
}

#[test]
fn the_samples_can_be_read_beside_an_index_from_a_newer_program() {
    let computer = Computer::with("");
    computer.write("data/library.json", r#"{"format": "rea-library", "format_version": 9}"#);
    let mut window = computer.start(Opening::Home);
    window.see("newer Rea Studio");
    window.click("Read: Further to My Last");
    window.see("Monday");
}

#[test]
fn only_rows_near_the_view_are_laid_out_and_the_keyboard_reaches_the_rest() {
    let computer = Computer::with("");
    let names: Vec<_> = (0..60).map(|number| format!("tale-{number}.rea")).collect();
    names.iter().for_each(|name| fs::write(computer.path(name), "Once.").unwrap());
    let mut window = computer.shelve(&names);
    window.see("tale-59");
    assert!(window.button("tale-0").is_none());
    window.tab_to("tale-0");
    assert!(window.button("tale-59").is_none());
}

#[test]
fn leaving_the_studio_for_the_library_asks_about_unsaved_text() {
    let computer = Computer::with(FORK);
    let mut window = computer.edit();
    window.append("More.");
    window.click("Library");
    window.click("Save");
    window.see("Edit: story");
    assert!(computer.text("story.rea").ends_with("More."));
}
