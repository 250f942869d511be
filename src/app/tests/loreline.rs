use super::*;

const QUAY: &str = "character ida\n  name: Ida Marsh\nbeat Quay\n  ida: <wave>Ahoy</wave>. #hail\n  choice\n    Row out if false #row\n    \
                    - Wait #wait\n      -> Quay\n  Night falls. #night\n";

fn quay() -> Computer {
    let computer = Computer::with("");
    computer.write("quay.lor", QUAY);
    computer.write("quay.fr.po", "msgctxt \"wait\"\nmsgid \"Wait\"\nmsgstr \"Attendre\"\n");
    computer
}

#[test]
fn barred_options_stay_in_their_places_until_the_reader_moves_on() {
    let computer = quay();
    let mut reader = computer.read_file("quay.lor");
    reader.see("Ida Marsh");
    reader.see("Not on offer: Row out");
    assert!(!reader.shows("wave") && reader.button("Move on").is_none());
    reader.press(Modifiers::NONE, Key::Num1);
    reader.press(Modifiers::NONE, Key::Num2);
    reader.see("Not on offer: Wait");
    reader.click("Move on");
    reader.see("Night falls.");
}

#[test]
fn the_language_can_be_changed_midway_and_is_remembered() {
    let computer = quay();
    let mut reader = computer.read_file("quay.lor");
    reader.see("Wait");
    reader.click("Language");
    reader.until(|window| window.shows("français"));
    reader.harness.get_by_label("français").click();
    reader.see("Attendre");
    drop(reader);
    let mut reader = computer.read_file("quay.lor");
    reader.click("Start from the beginning");
    reader.see("Attendre");
}

#[test]
fn the_studio_checks_and_previews_a_script() {
    let computer = quay();
    let mut studio = computer.edit_file("quay.lor");
    studio.click("Wait");
    studio.click("Move on");
    studio.append("  -> Quya");
    studio.see("There is no beat “Quya”");
    studio.see("Night falls.");
}
