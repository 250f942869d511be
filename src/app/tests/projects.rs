//! Stories with a manifest, in the studio.

use serde_json::{Value as Json, json};

use super::*;

pub const PICTURE: &[u8] = include_bytes!("../../../tests/fixtures/media/red.jpg");

impl Computer {
    pub(super) fn json(&self, name: &str) -> Json {
        serde_json::from_str(&self.text(name)).unwrap()
    }
}

impl Window {
    pub(super) fn open_details(&mut self) {
        self.press(SHIFTED, Key::I);
        self.until(|window| window.field("Title").is_some());
    }

    pub(super) fn save_details(&mut self) {
        self.click("Save details");
        self.until(|window| !window.shows("Story details"));
    }
}

#[test]
fn a_project_previews_from_its_first_part_and_follows_its_manifest_and_presets() {
    let computer = Computer::with("");
    computer.write("tale/manifest.json", r#"{"parts": ["one.rea", "two.rea"]}"#);
    let first = "{set game.level = \"easy\"}First, {game.level}.\n\n* [On]\n- \n";
    computer.write("tale/story/one.rea", first);
    computer.write("tale/story/two.rea", "Second.\n\n* [Back]\n- \n");
    computer.write("tale/story/stray.rea", "Astray.");
    let mut studio = computer.edit_file("tale/story/two.rea");
    studio.see("First, easy.");
    assert!(studio.text().starts_with("Second.") && studio.button("story/one.rea").is_some());

    computer.write("tale/reast.json", r#"{"game": {"level": "hard"}}"#);
    studio.see("First, hard.");
    computer.write("tale/manifest.json", "{\n,");
    studio.see("manifest.json: line 2");
    computer.write("tale/manifest.json", r#"{"parts": ["two.rea", "one.rea"]}"#);
    studio.until(|window| window.button("Back").is_some() && !window.shows("manifest.json"));
    assert!(studio.text().starts_with("Second.") && !studio.shows("First,"));

    computer.edit_file("tale/story/stray.rea").see("Astray.");
}

#[test]
fn details_make_a_manifest_with_an_id_and_copy_the_cover() {
    let computer = Computer::with("Text.");
    computer.write("pictures/sea.jpg", PICTURE);
    computer.write("assets/Sea.jpg", "another file");
    let mut studio = computer.edit();
    studio.open_details();
    studio.steps(4);
    studio.click_role(Role::CheckBox, "Move the story into a folder of its own");
    for (label, text) in [
        ("Title", "Tide"),
        ("Author", "Ada; Bo"),
        ("Language", "pt_br"),
        ("Age", "teens"),
        ("Series", "Seas"),
        ("Entry", "2"),
        ("Duration (min)", "20"),
    ] {
        studio.type_in(label, text);
    }
    studio.harness.get_by_role_and_label(Role::MultilineTextInput, "Content warnings").focus();
    studio.step();
    studio.feed(egui::Event::Paste("Storms\n\nLoss".into()));
    studio.press(Modifiers::NONE, Key::Escape);
    for (file, words) in [("story.rea", "it is not a PNG"), ("pictures/sea.jpg", "sea.jpg")] {
        computer.answer_dialog(file);
        studio.click("Choose a picture…");
        studio.see(words);
    }
    studio.click("Save details");
    studio.see("Give the youngest age");
    assert!(!computer.path("manifest.json").exists());
    studio.type_in("Age", "8-12");
    studio.save_details();

    let mut manifest = computer.json("manifest.json");
    let id = manifest.as_object_mut().unwrap().remove("id").unwrap();
    assert!(uuid::Uuid::parse_str(id.as_str().unwrap()).is_ok());
    let wanted = json!({
        "title": "Tide", "author": [{"name": "Ada"}, {"name": "Bo"}], "version": "1.0.0",
        "language": "pt-BR", "age": {"min": 8, "max": 12}, "content_warnings": ["Storms", "Loss"],
        "series": "Seas", "entry": 2, "duration": 20, "cover": "assets/sea-2.jpg",
        "parts": [{"file": "story.rea"}],
    });
    assert_eq!(manifest, wanted);
    assert_eq!(fs::read(computer.path("assets/sea-2.jpg")).unwrap(), PICTURE);
    studio.click("Read");
    studio.until(|window| window.title().starts_with("Tide"));
}

#[test]
fn details_change_only_what_was_typed_and_leave_a_broken_manifest_alone() {
    let computer = Computer::with("Text.");
    let mut manifest = json!({"id": "t", "author": [{"name": "Ada", "id": "a"}], "x-shelf": [1]});
    computer.write("manifest.json", manifest.to_string());
    let mut studio = computer.edit();
    studio.open_details();
    studio.type_in("Author", "Bo; Ada");
    computer.write("manifest.json", "{,");
    studio.click("Save details");
    studio.until(|window| window.words().iter().filter(|it| it.contains("line 1,")).count() == 2);
    assert_eq!(computer.text("manifest.json"), "{,");

    manifest["genre"] = "Set meanwhile".into();
    computer.write("manifest.json", manifest.to_string());
    studio.save_details();
    manifest["author"] = json!([{"name": "Bo"}, {"name": "Ada", "id": "a"}]);
    assert_eq!(computer.json("manifest.json"), manifest);
}
