//! The story map, and the variables panel.

use std::fmt::Write;

use super::*;

impl Window {
    pub(super) fn open_map(&mut self) {
        self.press(Modifiers::COMMAND, Key::M);
        self.see("You are here");
        self.steps(3);
    }

    fn enter_in(&mut self, label: &str, text: &str) {
        self.until(|window| window.field(label).is_some());
        self.replace_text(label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }
}

#[test]
fn the_map_follows_the_preview_and_shows_a_scenes_text() {
    let mut studio = Computer::with(FORK).edit();
    studio.open_map();
    studio.click("Left");
    studio.see("Scene Marsh, Ending, You are here");
    assert!(studio.shows("Scene The Fork, Start, Read"));
    studio.click("Scene Hill, Ending");
    studio.until(|it| it.text() == "\nA fine view.\n");
    studio.press(Modifiers::NONE, Key::ArrowUp);
    studio.until(|it| it.text().contains("Two roads.") && !it.text().contains("Marsh"));
    studio.click("Show the whole text");
    studio.see("Line 4, column 11");
    assert!(studio.text().contains("Wet feet."));
}

#[test]
fn the_exported_map_keeps_markup_as_text() {
    let computer = Computer::with(
        "beat Door\n  choice\n    Tom & Jo if a < 2\n      -> Hall\n\nbeat Hall\n  Warm.\n",
    );
    computer.write("story.lor", computer.text("story.rea"));
    let mut studio = computer.edit_file("story.lor");
    studio.open_map();
    computer.answer_dialog("map.svg");
    studio.click("Export SVG…");
    studio.see("The map is saved");
    let svg = computer.text("map.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts = picture.descendants().filter(|node| node.has_tag_name("text"));
    let texts: Vec<_> = texts.filter_map(|node| node.text()).collect();
    assert_eq!(texts[..2], ["Tom & Jo", "if a < 2"]);
}

#[test]
fn a_huge_story_with_a_huge_menu_draws_only_what_is_in_view() {
    let mut text = String::from("# Hub\n");
    (0..500).for_each(|scene| writeln!(text, "+ [Door {scene}] -> s{scene}").unwrap());
    for scene in 0..12_000 {
        let next = if scene < 500 { 500 } else { scene + 1 };
        writeln!(text, "## S{scene}\n+ [On] -> s{next}\n+ [Home] -> hub").unwrap();
    }
    let mut studio = Computer::with(&(text + "## S12000\nOut.\n")).edit();
    studio.see("Door 0");
    studio.open_map();
    let is_sparing = |studio: &Window| {
        let scenes = studio.words().iter().filter(|it| it.starts_with("Scene ")).count();
        let (widgets, shapes) = (studio.words().len(), studio.harness.output().shapes.len());
        assert!((1..40).contains(&scenes), "{scenes} scenes");
        assert!(widgets < 300 && shapes < 3_000, "{widgets} widgets, {shapes} shapes");
    };
    is_sparing(&studio);
    studio.enter_in("Find a scene", "s11900");
    studio.see("Scene S11900");
    is_sparing(&studio);
}

#[test]
fn a_changed_value_outlasts_edits_until_it_is_stepped_back_from() {
    let computer =
        Computer::with(&FORK.replace("* [Wade on]", "* {coins > 5} [Hire a boat]\n* [Wade on]"));
    let mut studio = computer.edit();
    studio.enter_in("Watch an expression", "coins * 10");
    studio.see("coins * 10 = 30");
    studio.click("Left");
    studio.click("coins = 4, was 3");
    studio.enter_in("New value of coins", "cions + 1");
    studio.see("“cions” has no value here");
    studio.enter_in("New value of coins", "coins + 5");
    studio.see("coins * 10 = 90");
    studio.until(|it| it.button("Hire a boat").is_some());

    studio.rewrite(&computer.text("story.rea").replace("Wet feet", "Cold feet"));
    studio.see("Cold feet");
    assert!(studio.shows("coins = 9, was 3"));
    studio.click("Step back");
    studio.see("coins * 10 = 40");
    studio.click("Stop watching coins * 10");
    studio.until(|it| !it.shows("coins * 10"));
}

#[test]
fn the_map_stands_beside_a_presentation() {
    let mut reader = Computer::with(FORK).read();
    reader.see("Two roads.");
    reader.press(Modifiers::NONE, Key::F5);
    reader.step();
    reader.press(Modifiers::NONE, Key::F8);
    reader.see("Scene The Fork, Start, You are here");
    reader.click("Right");
    reader.see("Scene Hill, Ending, You are here");
}
