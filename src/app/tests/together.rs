//! Hosting, joining and previewing a group. Every host is on loopback, at a port that is free.

use std::net::TcpListener;

use egui_kittest::kittest::By;

use super::*;

const CROSSING: &str = r#"# The Crossing

{checkpoint name="shore"}
A river.

{react options=["Brr"]}
{vote timeout=600 begin}
* [Ford] Wet feet.
* [Bridge] Dry feet.
{end vote}

- The far bank.
"#;

pub(super) const CREW: &str = r#"{define role pilot begin}
  name: Pilot
  description: Steers the boat.
  max: 1
{end define}
{define role cook begin}
  name: Cook
{end define}

# Aboard

{whisper to="cook" begin}The soup is off.{end whisper}

{race begin}
* [Grab the rope] You have it.
{else}
Too slow.
{end race}
"#;

impl Window {
    pub(super) fn fill(&mut self, label: &str, text: &str) {
        self.until(|window| window.field(label).is_some());
        self.steps(4);
        self.replace_text(label, text);
    }

    pub(super) fn click_on(&mut self, role: Role, label: &str) {
        self.see(label);
        self.steps(4);
        self.harness.get(By::new().role(role).label_contains(label)).click();
        self.step();
    }

    pub(super) fn times_shown(&self, words: &str) -> usize {
        self.words().iter().filter(|shown| *shown == words).count()
    }

    /// Confirms the open Host dialog. Returns the address and the code.
    fn start_hosting(&mut self) -> [String; 2] {
        self.start_hosting_so("Each reads their own")
    }

    fn start_hosting_so(&mut self, way: &str) -> [String; 2] {
        self.fill("Port", "0");
        self.click_on(Role::RadioButton, way);
        self.click("Start hosting");
        self.see("Nobody is here yet.");
        let words = self.words();
        ["Address", "Code"]
            .map(|label| words[words.iter().position(|shown| shown == label).unwrap() + 1].clone())
    }

    fn find_group(&mut self, [address, code]: &[String; 2]) {
        self.fill("Address", address);
        self.fill("Code", code);
        self.click("Next");
    }

    /// Begin is disabled until the host has heard of a reader, and Save until the story has begun.
    fn begin_story(&mut self) {
        self.see("Others can still join later.");
        self.click("Begin");
        self.until(|window| window.button("Begin").is_none());
    }

    fn give_name(&mut self, name: &str) {
        self.fill("Your name", name);
        self.click("Join");
    }
}

impl Computer {
    fn host(&self) -> (Window, [String; 2]) {
        let mut window = self.read();
        window.step();
        window.press(SHIFTED, Key::G);
        let invitation = window.start_hosting();
        (window, invitation)
    }

    fn find_group(&self, invitation: &[String; 2]) -> Window {
        let mut window = self.start(Opening::Home);
        window.click("Join a group…");
        window.find_group(invitation);
        window
    }

    fn join(&self, invitation: &[String; 2], name: &str) -> Window {
        let mut window = self.find_group(invitation);
        window.give_name(name);
        window.see("You are in.");
        window
    }

    /// The host, Ann and Ben, once the story has begun.
    pub(super) fn class(&self) -> [Window; 3] {
        let (mut host, invitation) = self.host();
        let [ann, ben] = ["Ann", "Ben"].map(|name| self.join(&invitation, name));
        host.see("2 readers here");
        host.begin_story();
        [host, ann, ben]
    }
}

#[test]
fn two_readers_vote_and_the_host_shows_the_tally_and_the_result() {
    let computer = Computer::with(CROSSING);
    let [mut host, mut ann, mut ben] = computer.class();
    ann.click("Ford");
    ann.see("You voted for “Ford”");
    host.see("1 of 2 has voted");
    assert!(host.shows("Time left: ") && !host.shows("Ford: 1") && !host.shows("still to vote"));
    host.click("Show the tally");
    host.see("Ford: 1");
    assert!(host.harness.get_by_label("Show who is missing").accesskit_node().is_disabled());
    ann.click("Bridge");
    host.see("Bridge: 1");
    assert!(host.shows("Ford: 0"));

    ben.click("React: Brr");
    host.see("Brr – Ben");
    ann.see("Brr – Ben");
    ben.see("1 of 2 has voted");
    ben.click("Bridge");
    host.see("The group chose “Bridge”");
    assert!(host.shows("Bridge: 2"));
    for reader in [&mut ann, &mut ben] {
        reader.see("The End");
        assert!(reader.shows("Dry feet.") && !reader.shows("Wet feet."));
        assert!(reader.button("Read again").is_none());
    }
    assert!(!computer.path("data/saves").exists());

    host.click("Remove Ben");
    host.click("Remove");
    ben.see("The host has taken you out of the group.");
    assert!(!host.ask_to_close());
    host.click("Keep hosting");
    assert!(!host.ask_to_close());
    host.click("Stop hosting");
    host.until(|window| window.told.contains(&ViewportCommand::Close));
    ann.see("The host has ended the reading.");
    ann.click("Back to the library");
    ann.see("Join a group…");
}

#[test]
fn the_host_holds_the_clock_and_hands_a_seat_over() {
    let computer = Computer::with(&CROSSING.replace("A river.", &"A wide river. ".repeat(90)));
    let (mut host, invitation) = computer.host();
    host.see("QR code for joining");
    let mut ann = computer.join(&invitation, "Ann");
    host.begin_story();
    ann.see("Time to read");
    host.click("Add 30 seconds");
    ann.see("Time left: 10:30");
    host.click("Start the clock now");
    host.click("Pause");
    ann.see("Paused");
    host.click("Clocks: paused");
    host.click_on(Role::MenuItem, "Turn the clocks off");
    ann.until(|window| !window.shows("Time left"));

    ann.click("Leave the group…");
    ann.click("Leave");
    let elsewhere = Computer::with("");
    let mut other = elsewhere.find_group(&invitation);
    other.give_name("Ann");
    other.see("Another device has the seat called Ann");
    host.click("Hand over the seat of Ann");
    host.see("open to any device");
    other.click("Join");
    other.see("Pick an option.");
}

#[test]
fn the_class_decides_and_the_host_overrules_it_goes_back_and_keeps_the_votes() {
    let computer = Computer::with(
        "# Fork\n{set me.shoes = \"dry\"}\nTwo roads.\n* [Left] Mud.\n* [Right] Dust.\n",
    );
    let mut host = computer.read();
    host.step();
    host.press(SHIFTED, Key::G);
    let invitation = host.start_hosting_so("The class decides");
    let mut ann = computer.join(&invitation, "Ann");
    host.begin_story();
    host.click_on(Role::CheckBox, "Variables");
    host.see("me.shoes");
    ann.see("Two roads.");
    ann.click("Left");
    host.see("The class chose “Left”");
    host.click("Right");
    host.see("Dust.");
    ann.see("Dust.");
    host.click("Undo");
    host.see("0 of 1 have voted");
    ann.see("Pick an option.");
    ann.click("Left");
    host.click("Go on with that");
    host.see("Mud.");
    ann.see("Mud.");

    computer.answer_dialog("votes.csv");
    host.click("Keep the votes…");
    host.see("The votes are in");
    let rows = "1,Fork,Left,1,\n1,Fork,Right,0,yes\n2,Fork,Left,1,yes\n2,Fork,Right,0,\n";
    assert!(computer.text("votes.csv").ends_with(rows));
}

#[test]
fn a_wrong_code_is_explained_and_what_was_typed_is_kept() {
    let computer = Computer::with(CROSSING);
    let (_host, [address, code]) = computer.host();
    let mut ann = computer.find_group(&[address.clone(), "abc".into()]);
    ann.see("An invitation code has six letters and digits");
    ann.fill("Code", "000000");
    ann.click("Next");
    ann.see(&format!("Cannot join {address}: the invitation code is wrong."));
    assert_eq!(ann.field("Code").unwrap().value().unwrap(), "000000");
    ann.fill("Code", &code.to_lowercase());
    ann.click("Next");
    ann.see("Your name");
}

#[test]
fn a_role_is_picked_while_free_and_kept_for_a_name_that_returns() {
    let computer = Computer::with(CREW);
    let (mut host, invitation) = computer.host();
    let mut ann = computer.find_group(&invitation);
    ann.see("Steers the boat.");
    ann.give_name("Ann");
    ann.see("Pick a role that is still free.");
    ann.click_on(Role::RadioButton, "Pilot");
    ann.click("Join");
    host.see("Ann, Pilot");

    let mut ben = computer.find_group(&invitation);
    ben.see("Pilot (taken)");
    assert!(ben.harness.get_by_label("Pilot (taken)").accesskit_node().is_disabled());
    ben.click_on(Role::RadioButton, "Cook");
    ben.give_name("ann");
    ben.see("Someone called Ann is here already.");
    host.click_on(Role::CheckBox, "Let new readers in");
    host.begin_story();
    ann.see("Ann · Pilot");
    ben.give_name("Ben");
    ben.see("The host is not letting anyone else in.");

    ann.click("Leave the group…");
    ann.click("Leave");
    host.see("left");
    ben.give_name("Ann");
    ben.see("Ann · Pilot");
}

#[test]
fn going_back_needs_everyone_to_agree() {
    let computer = Computer::with(CROSSING);
    let [mut host, mut ann, mut ben] = computer.class();
    host.click("Save the group…");
    host.fill("Name", "Monday");
    host.click("Save");
    host.see("The group is saved.");
    ann.click("Ford");
    host.see("1 of 2 has voted");
    host.click("Show who is missing");
    host.see("Ben, The Crossing, still to vote");
    assert!(host.harness.get_by_label("Show the tally").accesskit_node().is_disabled());
    host.click("Close the vote");
    ben.see("Wet feet.");

    ann.click("Ask to go back to…");
    ann.click_on(Role::MenuItem, "Shore");
    ben.see("Ann asks the group to go back to “shore”.");
    host.see("1 of 2 agrees so far");
    ben.click("Not now");
    ann.see("Ben would rather not go back to “shore”.");

    host.click("Go back…");
    host.click("Ask the readers: Monday");
    host.click("Call it off");
    ann.see("Not everyone agreed to go back to “Monday”.");
    host.click("Go back…");
    host.click("Ask the readers: Monday");
    ann.click("Agree");
    ben.click("Agree");
    host.see("The group has gone back to “Monday”.");
    ben.see("Pick an option.");
    assert!(!ben.shows("Wet feet."));
}

#[test]
fn a_busy_port_is_explained_and_a_group_is_taken_up_again_from_the_studio() {
    let computer = Computer::with(CROSSING);
    let (mut studio, taken) = (computer.edit(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    studio.append("Unsaved words.\n");
    studio.press(SHIFTED, Key::G);
    studio.fill("Port", &port.to_string());
    studio.click("Start hosting");
    studio.see(&format!("Port {port} is in use"));
    studio.start_hosting();
    studio.click("Read along");
    studio.click("Join");
    studio.begin_story();
    studio.click("Ford");
    studio.see("Unsaved words.");
    studio.click("Stop hosting…");
    studio.click("Stop hosting");
    studio.see("Problems");
    assert!(studio.text().ends_with("Unsaved words.\n"));

    studio.press(SHIFTED, Key::G);
    studio.click_on(Role::RadioButton, "Autosave: The Crossing");
    studio.start_hosting();
    studio.click("Read along");
    studio.click("Join");
    studio.begin_story();
    studio.see("Wet feet.");
}

#[test]
fn a_sample_is_hosted_from_its_page() {
    let mut library = Computer::with("").start(Opening::Home);
    library.click("The Last Ferry");
    library.click("Host this story…");
    library.start_hosting();
    assert_eq!(library.title(), "Hosting The Last Ferry – Rea Studio");
}

#[test]
fn inputs_locks_timers_and_undo_go_by_way_of_the_host() {
    let computer = Computer::with(
        "# Gate\n\n{input name=who}\nHello, {who}.\n\n\
         {lock type=\"soft\", key=\"owl\" begin}\nThe secret.\n{end lock}\n\n\
         {undo enabled=true}\n* [Left] Gone left.\n* [Right] Gone right.\n\n- A pause.\n\n\
         * [On]\n\n- {timer duration=1 begin}\n* [Run] Ran.\n{end timer}\n",
    );
    let (mut host, invitation) = computer.host();
    let mut ann = computer.join(&invitation, "Ann");
    host.begin_story();
    for (answer, outcome) in
        [("Annie", "Hello, Annie."), ("bat", "That does not open it."), ("owl", "The secret.")]
    {
        ann.fill("Your answer", answer);
        ann.click("Send");
        ann.see(outcome);
    }
    ann.click("Left");
    ann.see("Gone left.");
    ann.click("Undo");
    ann.click("Right");
    ann.see("Gone right.");
    assert!(!ann.shows("Gone left."));
    ann.click("On");
    ann.see("The End");
}
