use egui::{Event, PointerButton};

use super::*;

impl Window {
    #[track_caller]
    pub(super) fn find<'a>(&'a mut self, role: Role, label: &'a str) -> Node<'a> {
        self.until(|window| window.has(role, label));
        self.pass_seconds(1);
        self.harness.get_by_role_and_label(role, label)
    }

    /// Presses Tab until a button has the focus, and then Enter.
    #[track_caller]
    pub(super) fn key_in(&mut self, label: &str) {
        self.find(Role::Button, label);
        let is_reached = (0..30).any(|_| {
            self.press(Modifiers::NONE, Key::Tab);
            self.button(label).unwrap().is_focused()
        });
        assert!(is_reached);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types at a field that must already have the focus.
    #[track_caller]
    fn answer(&mut self, field: &str, text: &str) {
        assert!(self.find(Role::TextInput, field).is_focused());
        self.harness.input_mut().events.push(Event::Text(text.into()));
        self.press(Modifiers::NONE, Key::Enter);
        self.pass_seconds(1);
    }
}

#[test]
fn buttons_cycles_and_labels_work_in_the_reader_and_the_preview() {
    let computer = Computer::with(
        "A {cycle coat begin}red|blue{end cycle} coat, {label state begin}dry{end label}.\n\n\
         {on rain begin}{replace state = \"wet\"}{end on}\n\
         {button label=\"Rain\", action=rain} {button label=\"Leave\", target=out}\n\n\
         + [Stay] -> END\n\n[#out]\nOut in {coat}.",
    );
    for mut window in [computer.read(), computer.edit()] {
        window.click("Change: red");
        window.see("A blue coat, dry.");
        window.click("Rain");
        window.see("A blue coat, wet.");
        window.click("Leave");
        window.see("Out in blue.");
        assert!(window.button("Rain").is_none() && window.button("Change: blue").is_none());
    }
}

#[test]
fn a_cycling_word_keeps_the_focus_as_it_turns() {
    let computer = Computer::with("{cycle n begin}one|two|three{end cycle}\n\n* [On]");
    let mut reader = computer.read();
    reader.key_in("Change: one");
    reader.see("Change: two");
    reader.press(Modifiers::NONE, Key::Enter);
    reader.see("Change: three");
}

#[test]
fn empty_labels_take_no_room() {
    let empty = "{label a begin}{end label}";
    let computer = Computer::with(&format!("One {empty} two\n{empty}\nthree\n\n{empty}\n\nEnd."));
    let mut reader = computer.read();
    reader.see("End.");
    assert_eq!(reader.labels(Role::Paragraph), ["One two\nthree", "End."]);
}

#[test]
fn a_vibration_is_a_pulse_that_ends() {
    let mut reader = Computer::with("* [Knock] {vibrate 200}Boom.").read();
    reader.click("Knock");
    reader.until(|window| window.has(Role::Status, "Vibration"));
    reader.pass_seconds(2);
    assert!(!reader.has(Role::Status, "Vibration"));
}

#[test]
fn cards_open_from_past_text_and_from_the_inventory() {
    let computer = Computer::with(
        "{define item oar begin}\nname: Oar\ntitle: Of ash\nimage: oar.png\n\
         description: Used {boat.trips} times.\nweight: 3 kg\n{end define}\n\
         {set boat.trips = 1}An [$oar].\n\n\
         * [Row] {set boat.trips = 2}{give oar count=2}{earn silver 3}Away.\n\n- Far.\n\n* [On]",
    );
    computer.write("oar.png", include_bytes!("../../../tests/fixtures/media/red.png"));
    let mut reader = computer.read();
    reader.click("Card: Oar");
    reader.find(Role::Image, "Oar");
    assert!(["Of ash", "Used 1 times.", "Weight", "3 kg"].iter().all(|it| reader.shows(it)));
    assert!(reader.button("Inventory").is_none());
    reader.press(Modifiers::NONE, Key::Escape);
    reader.click("Row");
    reader.see("Far.");
    reader.key_in("Card: Oar");
    reader.see("Used 2 times.");
    reader.press(Modifiers::NONE, Key::Escape);

    let before = reader.find(Role::Paragraph, "An Oar.").rect();
    reader.press(Modifiers::COMMAND, Key::I);
    reader.see("3 silver");
    assert!(!reader.shows("Of ash"));
    reader.key_in("Oar × 2");
    reader.see("Of ash");
    assert_eq!(reader.find(Role::Paragraph, "An Oar.").rect(), before);
    reader.click("Inventory");
    reader.until(|window| !window.shows("3 silver"));
}

#[test]
fn hints_show_up_to_the_level_that_is_turned_on() {
    let story = "The [door > *Look down**Lift the mat***A key] is shut.\n\n* [On]";
    let mut reader = Computer::with(story).read();
    reader.see("is shut");
    assert!(reader.button("Hint: door").is_none());
    reader.click("Hints: off");
    reader.find(Role::MenuItem, "Level 2").click();
    reader.click("Hint: door");
    reader.see("Lift the mat");
    assert!(reader.shows("Look down") && !reader.shows("A key"));
}

#[test]
fn each_kind_of_input_is_answered() {
    let computer = Computer::with(
        "{input name=who, placeholder=\"Your name\"}\n\
         {input name=age, type=\"number\", min=1, max=9}\n\
         {scan target=\"K-9\" begin}Find the tag.{end scan}\n\
         {nfc read, name=tag}{capture name=photo}{capture name=other}\n\
         {who} {age} <{tag}> {photo} <{other}>",
    );
    let mut reader = computer.read();
    reader.answer("Your name", " ");
    reader.answer("Your name", "*Bo* 1");
    assert!(reader.shows("A number from 1 to 9"));
    reader.find(Role::TextInput, "Your answer").type_text("12");
    reader.click("Send");
    reader.answer("Type the code", "K-8");
    assert!(reader.has(Role::Status, "That is not the right code. Try again, or skip it."));
    reader.answer("Type the code", "k-9");
    assert!(!reader.shows("not the right code"));
    reader.answer("Type the code", "");
    computer.answer_dialog("photos/me.png");
    reader.click("Choose a picture…");
    reader.see("Your answer: me.png");
    reader.key_in("Skip");
    reader.see("*Bo* 1 9 <> me.png <>");
    assert!(!reader.find(Role::Button, "Read again").is_focused());
}

#[test]
fn a_menu_takes_words_and_says_when_they_did_nothing() {
    let story = "{input type=\"action\"}\n* hidden [lift the sofa] A coin.\n* [Leave]";
    let mut reader = Computer::with(story).read();
    for words in ["dance", "sing 1"] {
        reader.answer("What do you do?", words);
        assert!(reader.shows("Nothing comes of that.") && reader.button("Leave").is_some());
    }
    reader.answer("What do you do?", "lift sofa");
    assert!(reader.shows("A coin.") && !reader.shows("Nothing comes"));
}

#[test]
fn an_input_in_the_preview_leaves_the_focus_with_the_editor() {
    let mut studio = Computer::with("Hello.\n").edit();
    studio.see("The End");
    studio.append("{input name=who}Hello, {who}.");
    studio.find(Role::TextInput, "Your answer");
    assert!(studio.editor().is_focused());
    studio.find(Role::TextInput, "Your answer").click();
    studio.answer("Your answer", "Bo");
    studio.see("Hello, Bo.");
}

const VERBS: &str = "\
{verbs begin}\nopen: \"Open\"\npry: \"Pry\" {if box.stuck}\n{end verbs}
A {target box begin}tin box{end target}.
{on open box begin}Stuck. {set box.stuck = true}{end on}
{on pry box begin}It gives.{end on}
";

#[test]
fn a_verb_is_dragged_onto_a_target() {
    let computer = Computer::with(&format!("{VERBS}+ [Stay]"));
    for mut window in [computer.read(), computer.edit()] {
        let from = window.find(Role::Button, "Open").rect().center();
        let to = window.find(Role::Button, "Act on: tin box").rect().center();
        assert!(window.button("Pry").is_none());
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers };
        let moves = [from, from.lerp(to, 0.5), to].map(Event::PointerMoved);
        let [start, midway, end] = moves;
        for event in [start, press(from, true), midway, end, press(to, false)] {
            window.feed(event);
        }
        window.see("Stuck.");
        window.click("Pry");
        window.find(Role::MenuItem, "tin box").click();
        window.see("It gives.");
    }
}

#[test]
fn a_verb_is_picked_by_keyboard_and_what_it_adds_comes_into_view() {
    let computer = Computer::with(&format!("{VERBS}{}+ [Stay]", "Filler.\n\n".repeat(40)));
    let mut reader = computer.read();
    reader.key_in("Act on: tin box");
    assert!(reader.find(Role::MenuItem, "Open").is_focused());
    reader.press(Modifiers::NONE, Key::Enter);
    assert!((0.0..850.0).contains(&reader.find(Role::Paragraph, "Stuck.").rect().bottom()));
}

#[test]
fn checkpoints_saves_and_undo_are_offered_as_the_story_allows() {
    let story = "{checkpoint name=\"the_gate\"}\nA gate.\n\n* [Pass] Passed.\n\n- A hall.\n\n\
        * [Swear] {save enabled=false}{undo enabled=false}Sworn.\n\n- Bound.\n\n* [On]";
    let mut reader = Computer::with(story).read();
    reader.click("Pass");
    reader.see("A hall.");
    reader.click("Checkpoints");
    reader.click("Go back: The gate");
    reader.click("Pass");
    reader.click("Swear");
    reader.see("Bound.");
    let is_off = |reader: &mut Window, label| {
        reader.find(Role::Button, label).accesskit_node().is_disabled()
    };
    assert!(is_off(&mut reader, "Undo"));
    reader.press(Modifiers::COMMAND, Key::B);
    assert!(is_off(&mut reader, "Go back: The gate") && reader.shows("The story has turned"));
    reader.click("Close");
    reader.click("Saves");
    assert!(is_off(&mut reader, "Load: Autosave") && reader.shows("saving and loading off"));
    assert!(reader.button("Save here").is_none() && reader.shows("Bound."));
}

#[test]
fn what_persists_outlasts_every_way_of_starting_again() {
    let computer = Computer::with(
        "{state_machine door, initial=\"shut\", persist=true begin}\n\
         {state shut begin}{on open begin}{-> ajar}{end on}{end state}\n\
         {state ajar begin}{end state}\n{end state_machine}\n\
         It is {door.state}.\n\n* [Push] {trigger door.open}",
    );
    let mut reader = computer.read();
    reader.see("It is shut.");
    reader.click("Push");
    reader.click("Read again");
    reader.see("It is ajar.");
    reader.click("Push");
    reader.see("The End");
    reader.press(Modifiers::COMMAND, Key::R);
    reader.find(Role::Button, "Push");
    assert!(reader.shows("It is ajar."));
    drop(reader);
    let mut reader = computer.read();
    reader.click("Start from the beginning");
    reader.find(Role::Button, "Push");
    assert!(reader.shows("It is ajar."));
}

#[test]
fn requirements_come_before_the_story() {
    let computer = Computer::with("{require gps}{require camera}{require nfc optional}\nWalk.");
    let mut reader = computer.read();
    reader.see("This story needs your location and a camera.");
    assert!(reader.shows("This story can use NFC tags.") && !reader.shows("Walk."));
    reader.click("Start reading");
    reader.see("Walk.");
}

#[test]
fn narration_that_repeats_the_answer_is_shown_once() {
    let story = "* Go north\n  See the [gate > #gate].\n\n* [Stay]\n\n- \n* Wait\n[#gate]\nShut.";
    let mut reader = Computer::with(story).read();
    reader.click("Go north");
    reader.see("See the gate.");
    assert_eq!(reader.labels(Role::Paragraph), ["Your answer: Go north", "See the gate."]);
    reader.find(Role::Link, "gate").click();
    reader.see("Shut.");
}
