//! Which files are the story: saving, the tree's changes, and what is published.

use rea_store::open_story;

use super::*;

impl Computer {
    /// The text of all the sources in a package.
    fn published(&self, package: &str) -> String {
        let program = open_story(&self.path(package)).unwrap().compile().unwrap();
        program.files.iter().map(|file| file.text.trim()).collect::<Vec<_>>().join("|")
    }

    fn with_project() -> Self {
        let computer = Self::with("");
        let manifest = r#"{"title": "Tide", "cover": "sea.png", "parts": ["one.rea", "two.rea"]}"#;
        computer.write("tale/manifest.json", manifest);
        computer.write("tale/story/one.rea", "One.\n\n");
        computer.write("tale/story/two.rea", "Two.\n\n");
        computer.write("tale/assets/sea.png", "sea");
        computer
    }

    fn parts(&self, project: &str) -> Vec<String> {
        let parts = open_story(&self.path(project)).unwrap().details.parts;
        parts.iter().map(ToString::to_string).collect()
    }
}

impl Window {
    fn in_the_tree(&mut self, file: &str, action: &str) {
        self.until(|window| window.button(file).is_some());
        self.steps(4);
        self.button(file).unwrap().click_secondary();
        self.click(action);
    }

    fn publish_now(&mut self) {
        self.click("Publish…");
        self.publish();
        self.see("Published");
        self.click("Close");
    }
}

#[test]
fn a_new_story_gets_a_folder_named_from_its_heading_and_a_new_chapter_ships() {
    let computer = Computer::with("");
    computer.write("Rea Stories/Who Me/theirs.txt", "");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Take the lamp");
    studio.rewrite("# Who, *Me*?");
    studio.press(Modifiers::COMMAND, Key::S);
    studio.until(|window| window.field("Title").is_some());
    assert_eq!(studio.field("Title").unwrap().value().unwrap(), "Who, Me?");
    studio.fill_in("Title", "Who? Me");
    studio.see("Who Me 2");
    studio.click("New file");
    studio.fill_in("Name", "harbour");
    studio.until(|window| window.title().starts_with("story/harbour.rea"));
    studio.append("Gulls.");
    studio.publish_now();
    assert_eq!(computer.published("Rea Stories/Who Me 2/who-me.reast"), "# Who, *Me*?|Gulls.");
}

#[test]
fn a_story_beside_a_project_moves_out_for_its_details_and_is_listed_once() {
    let computer = Computer::with("Light.");
    let theirs = r#"{"title": "Lighthouse", "parts": ["story.rea"]}"#;
    computer.write("manifest.json", theirs);
    computer.write("dragon.rea", "# The Dragon\n\nFire.");
    let mut studio = computer.edit_file("dragon.rea");
    studio.open_details();
    studio.see("It must move");
    studio.save_details();
    studio.publish_now();
    let package = computer.published("Rea Stories/The Dragon/the-dragon.reast");
    assert_eq!(package, "# The Dragon\n\nFire.");
    assert_eq!(computer.text("manifest.json"), theirs);
    assert!(!computer.path("dragon.rea").exists() && !studio.title().contains("modified"));
}

#[test]
fn a_story_that_gets_details_where_it_lies_is_one_recent_project() {
    let computer = Computer::with("Light.");
    let mut studio = computer.edit();
    studio.open_details();
    studio.steps(4);
    studio.click_role(Role::CheckBox, "Move the story into a folder of its own");
    studio.type_in("Title", "Lighthouse");
    studio.save_details();
    studio.until(|_| {
        fs::read_to_string(computer.path("data/library.json"))
            .is_ok_and(|it| it.contains("Lighthouse"))
    });
    assert_eq!(computer.json("data/library.json")["projects"].as_array().unwrap().len(), 1);
}

#[test]
fn save_as_copies_the_whole_project_and_the_copy_is_what_is_published() {
    let computer = Computer::with_project();
    computer.write("tale/routes/a.route", "rea-route 1\n");
    let mut studio = computer.edit_file("tale/story/two.rea");
    studio.publish_now();
    studio.rewrite("Second draft.");
    computer.answer_dialog("tale/draft 2");
    studio.press(SHIFTED, Key::S);
    studio.see("The copy has a folder of its own");
    studio.append(" More.");
    studio.see("Second draft. More.");
    studio.publish_now();
    assert_eq!(computer.published("tale/draft 2/tide.reast"), "One.|Second draft. More.");
    assert_eq!(
        [computer.published("tale/tide.reast"), computer.published("tale")],
        ["One.|Two."; 2]
    );
    assert!(
        ["assets/sea.png", "routes/a.route"]
            .iter()
            .all(|it| computer.path("tale/draft 2").join(it).exists())
    );
}

#[test]
fn a_module_is_saved_under_its_own_ending() {
    let computer = Computer::with("");
    computer.write("dice.reac", "");
    let mut studio = computer.edit_file("dice.reac");
    computer.answer_dialog("copy");
    studio.press(SHIFTED, Key::S);
    studio.until(|window| window.title().starts_with("copy.reac –"));
}

#[test]
fn the_tree_reorders_renames_and_deletes_and_open_text_follows() {
    let computer = Computer::with_project();
    let mut studio = computer.edit_file("tale");
    studio.append("[!Sea < assets/sea.png]\n");
    studio.in_the_tree("assets/sea.png", "Rename or move…");
    studio.fill_in("Name", "media/ocean");
    studio.until(|window| window.text().contains("< media/ocean.png]"));
    assert_eq!(computer.json("tale/manifest.json")["cover"], "media/ocean.png");

    studio.in_the_tree("story/two.rea", "Read earlier");
    studio.until(|_| computer.parts("tale") == ["story/two.rea", "story/one.rea"]);
    studio.click("Project");
    studio.click("Rename or move this file…");
    studio.fill_in("Name", "last");
    studio.until(|window| window.title().starts_with("last.rea –"));
    assert_eq!(computer.parts("tale"), ["story/two.rea", "last.rea"]);

    studio.in_the_tree("last.rea", "Delete…");
    studio.click("Move to the trash");
    studio.until(|window| window.text() == "Two.\n\n" && !window.shows("last.rea"));
    assert!(computer.text(".trashed").starts_with("One."));
    assert_eq!(computer.parts("tale"), ["story/two.rea"]);
}

#[test]
fn a_file_outside_the_story_has_an_outline_is_named_as_left_out_and_can_be_added() {
    let computer = Computer::with_project();
    computer.write("tale/story/notes.rea", "# Ideas\n\nA whale.");
    computer.write("tale/assets/bank.pdf", "12345");
    let mut studio = computer.edit_file("tale");
    studio.click("story/notes.rea");
    studio.see("This file is not part of the story.");
    studio.until(|window| window.button("Ideas").is_some());
    studio.click("Publish…");
    studio.see("does not use them: “story/notes.rea”.");
    assert!(
        ["assets/bank.pdf", "5 bytes", "never named in the text", "5 files"]
            .iter()
            .all(|it| studio.shows(it))
    );
    studio.click("Cancel");
    studio.click("Add it to the story");
    studio.until(|window| window.shows("A whale.") && !window.shows("not part of the story"));
}

#[test]
fn a_first_file_that_was_renamed_outside_is_offered_for_repair() {
    let computer = Computer::with_project();
    let mut studio = computer.edit_file("tale");
    studio.rewrite("Uno.\n\n");
    fs::rename(computer.path("tale/story/one.rea"), computer.path("tale/story/uno.rea")).unwrap();
    studio.click("Use story/uno.rea in its place");
    studio.until(|window| window.title().starts_with("story/uno.rea (modified) – tale"));
    studio.publish_now();
    assert_eq!(computer.published("tale/tide.reast"), "Uno.|Two.");
    assert!(!computer.path("tale/story/one.rea").exists());
}

#[test]
fn typing_goes_to_the_files_own_name_each_time_the_dialog_is_opened() {
    let computer = Computer::with_project();
    let mut studio = computer.edit_file("tale");
    for (before, typed) in [("assets/sea.png", "ocean"), ("assets/ocean.png", "deep")] {
        studio.in_the_tree(before, "Rename or move…");
        studio.steps(3);
        studio.feed(egui::Event::Text(typed.into()));
        studio.press(Modifiers::NONE, Key::Enter);
        studio.see(&format!("assets/{typed}.png"));
    }
}

#[test]
fn a_sample_that_is_saved_into_an_empty_folder_keeps_all_its_parts_and_routes() {
    let computer = Computer::with("");
    let sample = crate::app::samples::copy("further-to-my-last", &computer.path("data")).unwrap();
    let mut studio = computer.start(Opening::Edit(sample.clone()));
    computer.answer_dialog("mine/monday.rea");
    studio.press(SHIFTED, Key::S);
    studio.until(|window| window.title().starts_with("story/monday.rea – mine"));
    let [before, after] = [sample, computer.path("mine")].map(|path| {
        let story = open_story(&path).unwrap();
        let routes = rea_store::route_files(&story).unwrap().len();
        (story.compile().unwrap().files.len(), story.files.list().len(), routes, story.cover())
    });
    assert_eq!(after, before);
}
