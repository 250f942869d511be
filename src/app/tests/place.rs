//! The reader's place: on the page, between sittings, and what happens when it is reached.

use super::*;

fn paragraphs(name: &str, count: usize) -> String {
    let words = "and the tide goes out over the flats, a long way, as it does. ".repeat(4);
    (1..=count).map(|number| format!("<{name}.{number}> {words}\n\n")).collect()
}

fn book() -> String {
    (1..=10).map(|it| format!("# Chapter {it}\n\n{}", paragraphs(&it.to_string(), 12))).collect()
}

impl Window {
    fn turn_page(&mut self, modifiers: Modifiers) {
        self.press(modifiers, Key::Space);
        self.steps(4);
    }

    /// The name of the first paragraph of which a line shows under the bar.
    fn first_paragraph(&self) -> String {
        let bar = self.button("Saves").unwrap().rect().bottom();
        let mut paragraphs = self.harness.get_all_by_role(Role::Paragraph);
        let first = paragraphs.find(|it| it.rect().bottom() > bar + 25.0).unwrap();
        first.accesskit_node().label().unwrap().split(' ').next().unwrap().into()
    }

    fn chapter(&self) -> String {
        let labels = self.harness.get_all_by_role(Role::Label);
        labels.filter_map(|it| it.value()).find(|it| it.starts_with("Chapter")).unwrap()
    }

    fn is_in_view(&self, label: &str) -> bool {
        (0.0..900.0).contains(&self.button(label).unwrap().rect().center().y)
    }
}

#[test]
fn a_book_without_choices_is_left_and_taken_up_at_its_line_at_any_size() {
    let computer = Computer::with(&book());
    let mut reader = computer.read();
    reader.see("<1.1>");
    reader.steps(2);
    assert_eq!(reader.chapter(), "Chapter 1");
    (0..4).for_each(|_| reader.turn_page(Modifiers::NONE));
    reader.turn_page(Modifiers::SHIFT);
    let place = reader.first_paragraph();
    assert!(place.starts_with("<2.") && reader.chapter() == "Chapter 2", "{place}");
    for width in [500.0, 1200.0, 420.0, 1200.0] {
        reader.harness.set_size(egui::vec2(width, 900.0));
        reader.steps(3);
        assert_eq!(reader.first_paragraph(), place, "{width}");
    }
    reader.click("Library");
    reader.see("% read");
    drop(reader);

    let mut reader = computer.read();
    reader.see("Chapter 2 · Today");
    reader.set(&["Typeface: Sans serif", "Line spacing: Wide"]);
    reader.click("Continue reading");
    reader.steps(3);
    assert_eq!(reader.first_paragraph(), place);
    reader.press(Modifiers::NONE, Key::End);
    reader.click("Library");
    reader.until(|window| {
        let book = window.button("story").and_then(|it| it.accesskit_node().description());
        book.is_some_and(|it| it.contains("Finished"))
    });
}

#[test]
fn the_contents_list_the_chapters_reached_and_bookmarks_last() {
    let computer = Computer::with(&book());
    let mut reader = computer.read();
    reader.see("<1.1>");
    (0..3).for_each(|_| reader.turn_page(Modifiers::NONE));
    let place = reader.first_paragraph();
    reader.click("Bookmark");
    reader.until(|it| it.button("Remove bookmark").is_some() && it.has(Role::Image, "Bookmark"));
    reader.click("Contents");
    reader.click("Chapter 1");
    reader.steps(4);
    assert_eq!(reader.first_paragraph(), "<1.1>");
    drop(reader);

    let mut reader = computer.read();
    reader.click("Continue reading");
    reader.click("Contents");
    reader.steps(3);
    assert!(reader.button("Chapter 2").is_some() && reader.button("Chapter 4").is_none());
    reader.harness.get_by_label_contains("Bookmark: ").click();
    reader.steps(5);
    assert_eq!(reader.first_paragraph(), place);
    reader.click("Remove bookmark");
    reader.until(|it| !it.has(Role::Image, "Bookmark"));
}

#[test]
fn the_whole_reading_can_be_searched_and_undone_in_the_next_sitting() {
    let day = |name| format!("{}* [Leave {name}]\n-\n", paragraphs(name, 14));
    let computer = Computer::with(&["mon", "tue", "wed", "thu"].map(day).concat());
    let mut reader = computer.read();
    for name in ["mon", "tue", "wed"] {
        reader.see(&format!("Leave {name}"));
        reader.press(Modifiers::NONE, Key::Num1);
    }
    reader.see("Leave thu");
    drop(reader);

    let mut reader = computer.read();
    reader.click("Continue reading");
    reader.see("Leave thu");
    reader.press(Modifiers::COMMAND, Key::F);
    reader.until(|window| window.field("Find").is_some());
    reader.replace_text("Find", "<mon.3>");
    reader.see("1 of 1");
    reader.press(Modifiers::NONE, Key::Escape);
    for name in ["wed", "tue", "mon"] {
        reader.click("Undo");
        reader.steps(4);
        assert!(reader.is_in_view(&format!("Leave {name}")), "{name}");
    }
}

#[test]
fn a_timer_and_a_vibration_wait_for_the_reader() {
    let text = paragraphs("a", 14);
    let story = format!(
        "{{timer duration=8 begin}}\n{text}{{vibrate}}\n* [Duck]\n{{end timer}}\nToo late."
    );
    let mut reader = Computer::with(&story).read();
    reader.see("Time left: 0:08 once you have read on");
    reader.steps(80);
    assert!(!reader.shows("Too late.") && !reader.shows("Vibration"));
    reader.press(Modifiers::NONE, Key::End);
    reader.see("Vibration");
    reader.see("Too late.");
}

#[test]
fn a_waypoint_is_passed_with_a_button_and_a_challenge_shows_its_time() {
    let story = "{waypoint crane, @@55.98;-3.17/40 begin}Rust.{end waypoint}\n\
        {waypoint pier, @@55.99;-3.18/40 begin}Planks.{end waypoint}\n\
        {challenge vigil begin}\nrequire: world.light < 5\ntimeout: 90\nhint: Put out the lamp.\n{end challenge}\n";
    let mut reader = Computer::with(story).read();
    for text in ["Rust.", "Planks."] {
        reader.click("I am there");
        reader.see(text);
    }
    reader.see("Time left: 1:2");
    reader.click("More time");
    reader.see("Time left: 1:5");
    assert!(reader.button("I am there").is_none());
}

#[test]
fn a_card_or_a_hint_in_a_label_opens_without_choosing() {
    let story = "{define item lamp begin}\nname: lamp\ndescription: Very *old* brass.\n{end define}\n\
        {define action dig begin}\nname: Dig\ndescription: With a spade.\n{end define}\n\
        * [Take the [$lamp] along] Taken.\n* [&dig] Dug.\n* [Ask [the guard > *He likes figs.]] Asked.\n";
    let mut reader = Computer::with(story).read();
    for (card, description) in [("Card: lamp", "Very old brass."), ("Card: Dig", "With a spade.")] {
        reader.click(card);
        reader.see(description);
        reader.press(Modifiers::NONE, Key::Escape);
    }
    reader.click("Hints: off");
    reader.steps(3);
    reader.harness.get_by_label("Level 1").click();
    reader.click("Hint: the guard");
    reader.see("He likes figs.");
    reader.click("Dig");
    reader.see("Dug.");
}

#[test]
fn preformatted_text_keeps_its_lines_and_scrolls_sideways() {
    let mut reader = Computer::with(&format!("```\n{}\nshort\n```\n", "| cell ".repeat(60))).read();
    reader.see("short");
    reader.steps(2);
    assert!(reader.harness.get_by_role(Role::Code).rect().height() < 80.0);
    assert!(reader.has(Role::ScrollBar, "Scroll sideways"));
}

#[test]
fn the_volume_is_set_by_a_slider_and_kept() {
    let computer = Computer::with("[?Rain < rain.ogg loop]\nWet.");
    let mut reader = computer.read();
    reader.click("Mute");
    reader.harness.get_by_role_and_label(Role::Slider, "Volume").focus();
    reader.step();
    reader.press(Modifiers::NONE, Key::ArrowLeft);
    reader.until(|window| window.button("Mute").is_some());
    drop(reader);
    let (_, kept) = crate::app::settings::SettingsFile::open(&computer.path("data"));
    assert_eq!(kept.loudness(), 95);
}

#[test]
fn find_gives_nothing_away_and_looking_back_leaves_a_book_finished() {
    let computer = Computer::with(&book());
    let mut reader = computer.read();
    reader.see("<1.1>");
    reader.press(Modifiers::COMMAND, Key::F);
    reader.steps(2);
    reader.harness.event(egui::Event::Text("<9.2>".into()));
    reader.see("Not in what you have read");
    reader.click("Done");
    for key in [Key::End, Key::Home] {
        reader.press(Modifiers::NONE, key);
        reader.steps(40);
    }
    assert_eq!(reader.chapter(), "Chapter 1");
    reader.click("Library");
    reader.until(|window| {
        let book = window.button("story").and_then(|it| it.accesskit_node().description());
        book.is_some_and(|it| it.contains("Finished"))
    });
}

#[test]
fn a_place_is_saved_to_a_file_and_loaded_on_another_computer() {
    let story = "Two roads.\n* [Left] Wet feet.\n* [Right] Dust.\n-\n* [On]\n";
    let (home, school) = (Computer::with(story), Computer::with(story));
    let mut reader = home.read();
    reader.click("Right");
    reader.click("Saves");
    home.answer_dialog("dust.json");
    reader.click("Save to a file…");
    reader.see("Saved as dust.json.");

    school.write("dust.json", home.text("dust.json"));
    let mut reader = school.read();
    reader.click("Saves");
    school.answer_dialog("dust.json");
    reader.click("Load from a file…");
    reader.see("Dust.");
}
