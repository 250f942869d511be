use super::together::CREW;
use super::*;

#[test]
fn a_rehearsal_has_a_whisper_and_a_race_and_notices_an_edit() {
    let mut studio = Computer::with(CREW).edit();
    studio.click("Group");
    studio.until(|window| window.times_shown("Grab the rope") == 2);
    assert_eq!(studio.times_shown("The soup is off."), 1);
    studio.click("Add a reader");
    studio.until(|window| window.times_shown("Grab the rope") == 3);
    studio.click_first("Grab the rope");
    studio.until(|window| window.times_shown("Too slow.") == 2);
    studio.see("You have it.");
    let counts = (studio.times_shown("You have it."), studio.times_shown("The soup is off."));
    assert_eq!(counts, (1, 2));
    studio.click("Remove Cleo");

    studio.click("Group");
    studio.see("Problems");
    studio.append("\n{race.winner} is the {group.role}.\n");
    studio.click("Group");
    studio.click("Restart with the new text");
    studio.until(|window| window.times_shown("Grab the rope") == 2);
    assert!(!studio.shows("The text has changed"));
    studio.fill("Name of reader 1", "Zoe");
    studio.press(Modifiers::NONE, Key::Enter);
    studio.click_on(Role::ComboBox, "Role of Zoe");
    studio.click("Cook");
    studio.until(|window| window.times_shown("The soup is off.") == 2);
    studio.click_first("Grab the rope");
    studio.see("Zoe is the cook.");
}

#[test]
fn a_loreline_script_is_rehearsed() {
    let computer = Computer::with("");
    computer.write("tale.lor", "beat Start\n  A door.\n  choice\n    Knock\n      It opens.\n");
    let mut studio = computer.edit_file("tale.lor");
    studio.click("Group");
    studio.until(|window| window.times_shown("Knock") == 2);
    studio.click_first("Knock");
    studio.see("It opens.");
    assert_eq!(studio.times_shown("It opens."), 1);
}
