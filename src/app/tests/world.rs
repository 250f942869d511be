use super::*;

const SENSING: &str = "\
It is {world.hour} o’clock in the {world.weather}.

{on weather_match \"snow\" begin}
Flakes fall.
{end on}

{on scan \"007\" begin}
The lock clicks.
{end on}

{on shake, intensity=3 begin}
It rattles.
{end on}

* [Walk] You walk.
* [Stay] You stay.
- Later.

* [Stop] Over.
";

impl Window {
    pub(super) fn field<'a>(&'a self, label: &'a str) -> Option<Node<'a>> {
        self.harness.query_by_role_and_label(Role::TextInput, label)
    }

    #[track_caller]
    pub(super) fn type_in(&mut self, label: &str, text: &str) {
        self.until(|window| window.field(label).is_some());
        self.steps(4);
        self.field(label).unwrap().focus();
        self.step();
        self.press(Modifiers::COMMAND, Key::A);
        self.press(Modifiers::NONE, Key::Backspace);
        self.field(label).unwrap().type_text(text);
        self.step();
    }

    #[track_caller]
    pub(super) fn fill_in(&mut self, label: &str, text: &str) {
        self.type_in(label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    #[track_caller]
    fn pick(&mut self, role: Role, label: &str) {
        self.steps(4);
        self.click_role(role, label);
    }

    #[track_caller]
    pub(super) fn click_role(&mut self, role: Role, label: &str) {
        self.harness.get_by_role_and_label(role, label).click();
        self.step();
    }
}

#[test]
fn a_story_that_senses_nothing_offers_no_world() {
    let mut reader = Computer::with("It is {world.hour}.\n\n* [Go] Gone.\n").read();
    reader.see("It is 22.");
    assert!(reader.button("World").is_none());
}

#[test]
fn the_reader_is_offered_what_the_story_senses_and_it_outlasts_a_restart() {
    let mut reader = Computer::with(SENSING).read();
    reader.click("World");
    reader.type_in("Weather", "Snow");
    assert!(reader.field("Place").is_none() && reader.field("Tag").is_none());
    reader.click("Done");
    reader.see("Flakes fall.");
    reader.click("World");
    reader.fill_in("Code", "007");
    reader.see("The lock clicks.");
    reader.click("World");
    reader.click("Shake hard");
    reader.see("It rattles.");
    reader.press(Modifiers::COMMAND, Key::R);
    reader.see("in the snow.");
}

#[test]
fn the_reader_is_asked_for_a_place_where_the_story_waits_for_one() {
    let story = "* [Set out]\n- Off.\n\n\
        {waypoint well, @@48.14;17.10/30, hint=\"Find the well.\" begin}\nWater.\n{end waypoint}\n";
    let mut reader = Computer::with(story).read();
    reader.see("Set out");
    assert!(reader.field("Place").is_none());
    reader.click("Set out");
    reader.fill_in("Place", "home");
    reader.see("Give a latitude and a longitude");
    reader.fill_in("Place", "10, 10");
    reader.see("The story is still waiting.");
    reader.type_in("Place", "48.14, 17.10");
    reader.click("Tell the story");
    reader.see("Water.");
    reader.until(|window| window.field("Place").is_none());
}

#[test]
fn a_required_value_is_asked_for_once_before_the_start() {
    let computer = Computer::with("{require gps}\nAt {world.location.lat}, {world.light}.\n");
    let mut reader = computer.read();
    reader.type_in("Place", "91, 0");
    assert!(reader.field("Light").is_none() && reader.shows("This story needs your location."));
    reader.click("Start reading");
    reader.see("Give a latitude and a longitude");
    reader.type_in("Place", "-33.9, 151.2");
    reader.click("Start reading");
    reader.see("At -33.9");
    reader.click("Read again");
    reader.see("At -33.9");
}

#[test]
fn values_from_the_start_replay_the_route_and_outlast_edits_and_restarts() {
    let story = format!("{{group.role}} reads {{reader.language}}.\n\n{SENSING}");
    let mut studio = Computer::with(&story).edit();
    studio.click("Walk");
    studio.click("World");
    let values = [("Clock", "7:30"), ("Weather", "fog"), ("Role", "scout"), ("Language", "sk")];
    values.into_iter().for_each(|(label, text)| studio.fill_in(label, text));
    studio.see("scout reads sk.");
    assert!(studio.shows("It is 7 o’clock in the fog.") && studio.shows("You walk."));

    let mistakes = [
        ("Clock", "soon", "Give a date, a time or both"),
        ("Humidity", "101", "a humidity from 0 to 100"),
        ("Language", "s!", "Give a language tag"),
    ];
    for (label, text, error) in mistakes {
        studio.fill_in(label, text);
        studio.see(error);
    }
    studio.click("Restart");
    studio.rewrite(&story.replace("It is", "It was"));
    studio.see("It was 7 o’clock in the fog.");
    studio.fill_in("Clock", "");
    studio.see("It was 22 o’clock");
}

#[test]
fn changes_and_events_are_steps_that_outlast_edits_and_are_taken_back_one_by_one() {
    let mut studio = Computer::with(SENSING).edit();
    studio.click("Walk");
    studio.click("World");
    studio.pick(Role::RadioButton, "From now on");
    studio.fill_in("Weather", "snow");
    studio.see("Flakes fall.");
    studio.pick(Role::ComboBox, "Event");
    studio.click("shake");
    studio.type_in("With the value", "4");
    studio.click("Fire");
    studio.see("It rattles.");

    studio.rewrite(&SENSING.replace("rattles", "clatters"));
    studio.see("It clatters.");
    assert!(studio.shows("Flakes fall.") && !studio.shows("in the snow"));
    for (gone, kept) in [("clatters", "Flakes"), ("Flakes", "You walk"), ("You walk", "Stay")] {
        studio.click("Step back");
        studio.until(|window| !window.shows(gone));
        assert!(studio.shows(kept));
    }
    assert_eq!(studio.field("Weather").unwrap().value().unwrap(), "");
}

#[test]
fn the_rarer_sensors_can_be_given_in_the_reader_and_the_studio() {
    let story = "{wait context.location.alt > 100 begin}Climb.{end wait}\nThe top.\n";
    let mut reader = Computer::with(story).read();
    reader.fill_in("Height", "120");
    reader.see("The top.");

    let mut studio = Computer::with(story).edit();
    studio.see("Climb.");
    studio.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::L);
    assert!(studio.field("Height").is_none());
    studio.steps(4);
    studio.harness.get_by_label("More sensors").click_accesskit();
    studio.fill_in("Height", "120");
    studio.see("The top.");
}
