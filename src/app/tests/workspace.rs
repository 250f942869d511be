//! The tree, the tabs, searching, word counts, and what is brought into a project.

use rea_engine::source::StoryPath;
use rea_store::open_story;

use super::projects::PICTURE;
use super::*;

impl Window {
    fn shows_picture(&self, description: &str) -> bool {
        let textures = self.harness.ctx.tex_manager();
        let is_decoded = textures.read().allocated().any(|(_, meta)| meta.name == "picture");
        is_decoded && self.has(Role::Image, description)
    }
}

#[test]
fn empty_files_and_nested_folders_are_made_and_saved_byte_for_byte() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.rewrite("x");
    studio.press(Modifiers::NONE, Key::Backspace);
    studio.click("New file");
    studio.fill_in("Name", "a/b c/deep");
    studio.until(|window| window.title().starts_with("a/b c/deep.rea"));
    assert_eq!(computer.text("a/b c/deep.rea"), "");
    studio.append("Deep.  \n");
    studio.save();
    let texts = [computer.text("story.rea"), computer.text("a/b c/deep.rea")];
    assert_eq!(texts, ["{include \"a/b c/deep.rea\"}\n", "Deep.  \n"]);

    studio.click("New file");
    studio.fill_in("Name", "a/b c/deep.rea");
    studio.see("is there already");
    studio.click("Cancel");
    computer.write("a/b c/other.rea", "");
    studio.click("a/");
    studio.until(|window| window.button("a/b c/other.rea").is_none());
}

#[test]
fn tabs_turn_and_close_without_losing_text() {
    let computer = Computer::with("One.");
    let mut studio = computer.edit();
    studio.see("1 word");
    computer.write("two.rea", "Two.");
    studio.click("two.rea");
    studio.until(|window| window.text() == "Two.");
    studio.append(" More.");
    for (keys, key, text) in
        [(Modifiers::CTRL, Key::Tab, "One."), (Modifiers::COMMAND, Key::PageUp, "Two. More.")]
    {
        studio.press(keys, key);
        studio.until(|window| window.text() == text);
    }
    studio.press(Modifiers::COMMAND, Key::W);
    studio.until(|window| window.text() == "One.");
    assert!(studio.harness.query_by_role_and_label(Role::Tab, "two.rea •").is_none());
    studio.save();
    assert_eq!(computer.text("two.rea"), "Two. More.");
}

#[test]
fn a_loreline_story_is_counted_and_saved_under_its_own_ending() {
    let computer = Computer::with("");
    computer.write("tale.lor", "beat Start\n  Fog on the river. // slow\n");
    let mut studio = computer.edit_file("tale.lor");
    studio.see("4 words");
    computer.answer_dialog("copy");
    studio.press(SHIFTED, Key::S);
    studio.until(|window| window.title().starts_with("copy.lor"));
}

#[test]
fn only_prose_is_counted_in_the_selection_the_file_and_the_story() {
    let computer =
        Computer::with("# One\n{set coins = 3}\nA *well*-lit road. {// no}\n{include \"b.rea\"}\n");
    computer.write("b.rea", "* [Go on] Gone. -> END\n");
    let mut studio = computer.edit();
    studio.see("4 words in this file · 7 in the story");
    studio.press(Modifiers::COMMAND, Key::A);
    studio.see("4 selected");
}

#[test]
fn matches_are_stepped_through_narrowed_and_replaced_one_by_one() {
    let mut studio = Computer::with("Čln,\nčlny,\nčln.").edit();
    studio.press(Modifiers::COMMAND, Key::H);
    studio.type_in("Find", "čln");
    studio.see("1 of 3");
    studio.press(Modifiers::SHIFT, Key::F3);
    studio.see("3 of 3");
    studio.press(Modifiers::NONE, Key::Enter);
    studio.see("1 of 3");
    studio.click_role(Role::CheckBox, "Whole word");
    studio.see("1 of 2");
    studio.type_in("Replace with", "$0 čln");
    studio.click("Replace");
    studio.see("2 of 2");
    assert_eq!(studio.text(), "$0 čln,\nčlny,\nčln.");
    studio.click_role(Role::CheckBox, "Match case");
    studio.type_in("Find", "Čln");
    studio.see("No matches");
}

#[test]
fn replacing_in_all_files_is_undone_file_by_file() {
    let computer = Computer::with("A boat, a boat.{include \"parts/two.rea\"}");
    computer.write("theirs.rea", "Another boat.");
    computer.write("parts/two.rea", "Oars.\r\nThe boat.\r\n");
    let mut studio = computer.edit();
    studio.press(SHIFTED, Key::F);
    studio.type_in("Find", "boat");
    studio.see("parts/two.rea, line 2: The boat.");
    studio.type_in("Replace with", "ferry");
    studio.click("Replace all");
    studio.see("Replaced 3 matches in 2 files.");
    assert_eq!(studio.text(), "A ferry, a ferry.{include \"parts/two.rea\"}");
    studio.click("Close the search");
    studio.steps(3);
    studio.press(Modifiers::COMMAND, Key::Z);
    studio.save();
    assert!(computer.text("story.rea").starts_with("A boat, a boat."));
    assert_eq!(computer.text("theirs.rea"), "Another boat.");
    assert_eq!(computer.text("parts/two.rea"), "Oars.\r\nThe ferry.\r\n");
}

#[test]
fn a_picture_pasted_into_an_untitled_story_is_kept_shown_and_shipped() {
    let computer = Computer::with("");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Take the lamp");
    studio.rewrite("Look.");
    let pixels = egui::ColorImage::filled([3, 2], egui::Color32::RED);
    studio.harness.event(egui::Event::PasteImage(pixels.into()));
    studio.fill_in("Title", "Tale");
    studio.until(|window| window.shows_picture("picture"));
    let pixels = egui::ColorImage::filled([3, 2], egui::Color32::BLUE);
    studio.harness.event(egui::Event::PasteImage(pixels.into()));
    studio.until(|window| window.shows_picture("picture-2"));
    let text = "Look.\n[!picture < assets/picture.png]\n[!picture-2 < assets/picture-2.png]\n";
    assert_eq!(studio.text(), text);

    studio.click("Publish…");
    studio.publish();
    studio.see("Published");
    let mut files =
        fs::read_dir(computer.path("Rea Stories/Tale")).unwrap().map(|it| it.unwrap().path());
    let package = open_story(&files.find(|it| rea_store::is_package(it)).unwrap()).unwrap();
    let shipped = package.files.read(&StoryPath::new("assets/picture.png").unwrap(), 1 << 20);
    let shipped = image::load_from_memory(&shipped.unwrap()).unwrap().into_rgba8();
    assert_eq!((shipped.dimensions(), shipped[(0, 0)].0), ((3, 2), [255, 0, 0, 255]));
}

#[test]
fn a_dropped_picture_shows_under_any_name_even_after_the_folder_moves() {
    let computer = Computer::with("");
    computer.write("tale/tale.rea", "");
    computer.write("fake.png", "words");
    computer.write("my logo.jpg", PICTURE);
    computer.write("a, [b].jpg", PICTURE);
    let mut studio = computer.edit_file("tale");
    studio.drop_file(computer.path("fake.png"));
    studio.see("fake.png: it is not a PNG");
    studio.drop_file(computer.path("my logo.jpg"));
    studio.until(|window| window.shows_picture("my logo"));
    let address = format!("file://{}", computer.path("a,%20[b].jpg").display());
    studio.harness.event(egui::Event::Paste(address));
    studio.until(|window| window.shows_picture("a, [b]"));
    studio.save();
    drop(studio);

    fs::rename(computer.path("tale"), computer.path("moved")).unwrap();
    let mut studio = computer.edit_file("moved");
    studio.until(|window| window.shows_picture("my logo"));
    assert!(studio.shows("No problems found."));
    studio.click("assets/my logo.jpg");
    studio.click("Insert at the cursor");
    studio.until(|window| window.text().matches("[!my logo < assets/my logo.jpg]").count() == 2);
}

#[test]
fn an_imported_manuscript_reads_as_it_was_written() {
    let lines = ["{set x = 1} -> there <> [a > b] 2 * 3", "@ines: hello", "= sum", "| bar", "~ x"];
    let computer = Computer::with("Mine.");
    computer.write("story.md", format!("# Tide\n\n**Bold** start\n\n{}\n", lines.join("\n\n")));
    let mut studio = computer.edit();
    computer.answer_dialog("story.md");
    studio.press(SHIFTED, Key::J);
    studio.see("Bold start");
    lines.iter().for_each(|line| studio.see(line));
    assert!(studio.title().starts_with("story-2.rea") && studio.shows("No problems found."));
    assert_eq!(computer.text("story.rea"), "Mine.");
}
