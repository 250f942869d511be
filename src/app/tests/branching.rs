//! Writing a branching story without knowing the language: by the menus, and on the map.

use std::fmt::Write;

use egui::{Event, PointerButton, Pos2};
use rea_analysis::map::StoryMap;

use super::*;

const NONE: Modifiers = Modifiers::NONE;
const SCENES: [&str; 7] = ["Hall", "Cellar", "Attic", "Yard", "Old Well", "Home", "Lost"];
const PICTURE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#;

impl Window {
    fn insert(&mut self, entry: &str) {
        self.click("Insert");
        self.until(|it| it.harness.query_all_by_label_contains(entry).count() > 0);
        self.click(entry);
        self.steps(2);
    }

    /// Types in each place to fill, and leaves it by Tab.
    fn fill_places(&mut self, words: &[&str]) {
        for words in words {
            self.keys(words);
            self.steps(2);
            // The first Tab takes a name that is being suggested.
            if self.harness.query_all_by_role(Role::ListBoxOption).count() > 0 {
                self.press(NONE, Key::Tab);
                self.steps(2);
            }
            self.press(NONE, Key::Tab);
        }
    }

    fn scene(&self, title: &str) -> Option<Pos2> {
        let is_it = |node: &Node| {
            let label = node.accesskit_node().label().unwrap_or_default();
            label.split(',').next() == Some(&format!("Scene {title}"))
        };
        self.harness.get_all_by_role(Role::Button).find(is_it).map(|node| node.rect().center())
    }

    /// Without `to`, the drag ends on an empty place.
    fn drag(&mut self, from: &str, to: Option<&str>) {
        self.until(|it| it.scene(from).is_some() && to.is_none_or(|to| it.scene(to).is_some()));
        self.steps(6);
        let start = self.scene(from).unwrap();
        let end = to.map_or(egui::pos2(20.0, 140.0), |to| self.scene(to).unwrap());
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: NONE,
        };
        for event in [
            Event::PointerMoved(start),
            button(start, true),
            Event::PointerMoved(end),
            button(end, false),
        ] {
            self.feed(event);
            self.step();
        }
    }

    fn submit(&mut self, fields: &[(&str, &str)]) {
        for (label, text) in fields {
            self.until(|window| window.field(label).is_some());
            self.steps(3);
            self.replace_text(label, text);
        }
        self.press(NONE, Key::Enter);
        self.until(|window| window.field(fields[0].0).is_none());
    }

    fn map_has_focus(&self) -> bool {
        let is_scene =
            |node: &Node| node.accesskit_node().label().is_some_and(|it| it.starts_with("Scene "));
        self.harness.get_all_by_role(Role::Button).any(|it| it.is_focused() && is_scene(&it))
    }

    fn on_map(&mut self, key: Key) {
        self.until(Self::map_has_focus);
        self.steps(3);
        self.press(NONE, key);
    }

    fn add_picture(&mut self, computer: &Computer) {
        computer.write("elsewhere/old-lamp.svg", PICTURE);
        computer.answer_dialog("elsewhere/old-lamp.svg");
        self.insert("Picture…");
        self.until(|it| it.text().contains("[!old lamp < assets/old-lamp.svg]"));
        self.fill_places(&["A lamp"]);
    }

    /// The saved story has eight scenes, a condition, a picture, two endings and no problem.
    fn assert_is_whole(&mut self, computer: &Computer) {
        self.save();
        let story = rea_store::open_story(&computer.path("story.rea")).unwrap();
        let (program, text) = (story.compile().unwrap(), computer.text("story.rea"));
        assert_eq!(rea_analysis::check(&program, &*story.files), [], "{text}");
        let map = StoryMap::of(&program);
        let endings = map.scenes.iter().filter(|it| it.is_ending).map(|it| it.title.as_str());
        assert_eq!(
            (map.scenes.len(), Vec::from_iter(endings)),
            (8, vec!["Home", "Lost"]),
            "{text}"
        );
        assert!(text.contains("{if story.lamp begin}") && text.contains("[!A lamp < "), "{text}");
    }
}

#[test]
fn a_story_of_eight_scenes_is_made_with_the_menus() {
    let computer = Computer::with("# Gate\n");
    let mut studio = computer.edit();
    studio.append("A gate.");
    studio.insert("Variable");
    studio.fill_places(&["lamp", "true"]);
    studio.add_picture(&computer);
    for (index, scene) in SCENES.iter().enumerate() {
        if *scene == "Lost" {
            studio.click("Insert: Ending");
        } else {
            studio.insert("Choice");
            studio.fill_places(&["Go on", scene]);
        }
        if index == 0 {
            studio.insert("Choice");
            studio.fill_places(&["Run", "Lost"]);
        }
        studio.click("Insert: Scene");
        studio.fill_places(&[scene, "Something happens."]);
    }
    studio.insert("Condition");
    studio.fill_places(&["story.lamp", "Light.", "Dark."]);
    studio.insert("Ending");
    studio.assert_is_whole(&computer);
}

#[test]
fn a_story_of_eight_scenes_is_made_on_the_map() {
    let computer = Computer::with("# Gate\n\nA gate.\n");
    let mut studio = computer.edit();
    studio.open_map();
    studio.on_map(Key::Enter);
    studio.press(Modifiers::COMMAND, Key::End);
    studio.insert("Variable");
    studio.fill_places(&["lamp", "true"]);
    studio.add_picture(&computer);
    for (from, scene) in ["Gate"].iter().chain(&SCENES).zip(&SCENES[..6]) {
        studio.drag(from, None);
        studio.submit(&[("The reader clicks", "Go on"), ("It leads to", scene)]);
        studio.until(|it| it.shows(&format!("Scene {scene}")) && it.text().trim().is_empty());
        studio.keys("Something happens.");
    }
    studio.steps(3);
    studio.press(NONE, Key::Escape);
    studio.until(Window::map_has_focus);
    studio.press(SHIFTED, Key::A);
    studio.submit(&[("Title", "Lost")]);
    studio.until(|it| it.shows("Scene Lost") && it.text().trim().is_empty());
    studio.insert("Condition");
    studio.fill_places(&["story.lamp", "Light.", "Dark."]);
    studio.drag("Gate", Some("Lost"));
    studio.submit(&[("The reader clicks", "Run")]);
    studio.assert_is_whole(&computer);
}

#[test]
fn a_scene_is_renamed_and_deleted_by_keys_and_each_is_one_undo_in_all_files() {
    let (first, second) = (
        "# Gate\n+ [In] -> Hall\n+ [Stay] -> gate\n{include \"b.rea\"}\n",
        "## Hall\nWide.\n-> END\n",
    );
    let computer = Computer::with(first);
    computer.write("b.rea", second);
    let mut studio = computer.edit();
    studio.open_map();
    studio.on_map(Key::ArrowDown);
    studio.until(|it| it.text().starts_with("Wide."));
    studio.on_map(Key::F2);
    studio.see("New name for “Hall”");
    studio.keys("Great Hall");
    studio.press(NONE, Key::Enter);
    studio.see("Scene Great Hall");

    studio.on_map(Key::Delete);
    studio.see("the option “In” in “Gate”");
    studio.click("Delete");
    studio.until(|it| !it.shows("Scene Great Hall") && !it.shows("These lead here"));
    studio.save();
    assert_eq!(computer.text("story.rea"), first.replace("+ [In] -> Hall\n", ""));
    for wanted in ["Great Hall", "Hall"] {
        studio.until(Window::map_has_focus);
        studio.press(Modifiers::COMMAND, Key::Z);
        studio.see(&format!("Scene {wanted}"));
        studio.save();
        let texts = ["story.rea", "b.rea"].map(|file| computer.text(file));
        assert_eq!(texts, [first, second].map(|text| text.replace("Hall", wanted)));
    }
}

#[test]
fn typing_on_a_box_writes_in_its_scene_and_never_over_its_heading() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.open_map();
    studio.click("Scene Hill, Ending");
    for _ in 0..2 {
        studio.steps(3);
        studio.press(NONE, Key::Escape);
    }
    studio.keys("Cold.");
    assert_eq!(studio.text(), "\nA fine view.\nCold.\n");
    studio.press(Modifiers::COMMAND, Key::A);
    studio.keys("Fog.");
    studio.save();
    assert_eq!(computer.text("story.rea"), FORK.replace("A fine view.", "Fog."));
}

#[test]
fn a_beat_is_written_in_and_joined_without_losing_its_shape_or_its_way_on() {
    let computer = Computer::with("");
    let text = "beat Quay\n  -> Boat\n\nbeat Boat\n  Wet.\n\nbeat Inn\n  Dry.\n";
    computer.write("tale.lor", text);
    let mut studio = computer.edit_file("tale.lor");
    studio.open_map();
    studio.until(Window::map_has_focus);
    studio.keys("Rain.");
    studio.drag("Quay", Some("Inn"));
    studio.until(|it| it.field("The reader clicks").is_some());
    studio.keys("Shelter");
    studio.press(NONE, Key::Enter);
    studio.see("has gone straight on to “Boat”");
    studio.submit(&[("For that one", "Row")]);
    studio.click("Scene Inn, Ending");
    studio.press(Modifiers::COMMAND, Key::A);
    studio.keys("Warm.");
    studio.save();
    let options = "Rain.\n  choice\n    Row\n      -> Boat\n    Shelter\n      -> Inn";
    assert_eq!(computer.text("tale.lor"), text.replace("-> Boat", options).replace("Dry", "Warm"));

    studio.click("Fit");
    for _ in 0..2 {
        studio.press(Modifiers::COMMAND, Key::Z);
    }
    studio.see("Scene Inn, Unreachable");
}

#[test]
fn enter_leaves_a_place_to_fill_without_splitting_its_command() {
    let mut studio = Computer::with("").edit();
    studio.click("Insert: Variable");
    for words in ["gold", "5", "Rich."] {
        studio.keys(words);
        studio.press(NONE, Key::Enter);
    }
    assert_eq!(studio.text(), "{set story.gold = 5}\nRich.\n");
}

#[test]
fn fit_folds_a_novel_into_chapters_that_can_be_opened() {
    let mut text = String::new();
    for chapter in 1..=24 {
        writeln!(text, "# Chapter {chapter}\nText.\n* [On] Yes.").unwrap();
        (1..=9).for_each(|scene| writeln!(text, "## S{chapter}x{scene}\nText.").unwrap());
    }
    let mut studio = Computer::with(&text).edit();
    studio.open_map();
    studio.click("Fit");
    studio.see("Folded Chapter 24, 10 scenes");
    studio.steps(3);
    let boxes = Vec::from_iter(
        studio.harness.get_all_by_label_contains("Folded Chapter").map(|it| it.rect()),
    );
    assert!(boxes.len() == 24 && boxes.iter().all(|it| it.height() > 27.0), "{boxes:?}");

    studio.click("Folded Chapter 2, 10 scenes");
    studio.press(NONE, Key::Enter);
    studio.see("Scene S2x1");
    studio.until(Window::map_has_focus);
    studio.press(Modifiers::SHIFT, Key::ArrowLeft);
    studio.see("Folded Chapter 2, 10 scenes");
}

#[test]
fn the_palette_and_the_sheet_know_a_writers_words() {
    let mut studio = Computer::with("").edit();
    for (word, entry) in [
        ("choice", "Choice"),
        ("image", "Picture…"),
        ("bold", "Bold"),
        ("link", "Link"),
        ("condition", "Condition"),
    ] {
        studio.press(SHIFTED, Key::P);
        studio.keys(word);
        studio.steps(2);
        assert_eq!(studio.labels(Role::ListBoxOption)[0], format!("Insert: {entry}"));
        studio.press(NONE, Key::Escape);
        studio.steps(2);
    }
    studio.click("Syntax sheet");
    studio.click("Speaker: @Ida: Who is there?");
    studio.fill_places(&["Bo"]);
    studio.press(Modifiers::COMMAND, Key::I);
    studio.step();
    assert_eq!(studio.text(), "@Bo: _Who is there?_");
}

#[test]
fn a_twine_link_is_fixed_from_the_list_of_problems() {
    let mut studio = Computer::with("# Gate\n[[Go north->Forest]]\n").edit();
    studio.click("Fix line 2");
    studio.accept("Change to + [Go north] -> Forest, and create “Forest”");
    studio.see("No problems found.");
    studio.keys("!");
    assert_eq!(studio.text(), "# Gate\n+ [Go north] -> Forest!\n\n## Forest\n\n");
}

#[test]
fn the_writing_view_hides_the_panes_and_is_remembered() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.see("Outline");
    studio.press(SHIFTED, Key::W);
    studio.until(|it| !it.shows("Outline") && !it.shows("Problems") && !it.shows("Preview"));
    drop(studio);
    let mut studio = computer.edit();
    studio.click("Leave the writing view");
    studio.see("Outline");
}

#[test]
fn the_copy_for_a_proofreader_has_unsaved_text_and_never_replaces_their_marks() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.append("\nFish & <chips>.");
    let export = |studio: &mut Window| {
        computer.answer_dialog("proof.docx");
        studio.click("File");
        studio.click("Export for a proofreader…");
    };
    export(&mut studio);
    studio.see("The copy, with 3 scenes, is saved");
    let mut archive =
        zip::ZipArchive::new(fs::File::open(computer.path("proof.docx")).unwrap()).unwrap();
    let mut words = String::new();
    for index in 0..archive.len() {
        let xml = std::io::read_to_string(archive.by_index(index).unwrap()).unwrap();
        let part = roxmltree::Document::parse(&xml).unwrap();
        words.extend(
            part.descendants().filter(|it| it.has_tag_name("t")).filter_map(|it| it.text()),
        );
    }
    assert!(words.contains("Right – turn to 3.") && words.contains("Fish & <chips>."), "{words}");

    computer.write("proof.docx", "marked up");
    export(&mut studio);
    studio.see("not an untouched copy");
    assert_eq!(computer.text("proof.docx"), "marked up");
}
