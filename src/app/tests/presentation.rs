use super::*;

const TOLL: &str = "\
{set a.coins = 1}
{set a.name = \"Bo\"}
[#gate]
A gate.

* [Beg]
  {set a.coins = a.coins + 1}
  -> gate
+ {a.coins > 2} [Pay] -> END
+ [Leave] -> END
";

#[test]
fn a_presentation_shows_what_bars_each_option_and_what_a_choice_changed() {
    let mut reader = Computer::with(TOLL).read();
    reader.see("A gate.");
    let height = |window: &Window| window.button("Leave").unwrap().rect().height();
    let usual = height(&reader);
    reader.press(Modifiers::NONE, Key::F5);
    reader.see("Stop presenting");
    assert_eq!(reader.told.last(), Some(&ViewportCommand::Fullscreen(true)));
    assert!(height(&reader) > 1.4 * usual && !reader.shows("Saves") && !reader.shows("Pay"));

    reader.harness.get_by_role_and_label(Role::CheckBox, "Options not on offer").click();
    reader.press(Modifiers::NONE, Key::F7);
    reader.see("Not on offer: Pay. Needs a.coins > 2");
    reader.click("Beg");
    reader.see("Not on offer: Beg. Already chosen");
    let listed = |window: &Window| window.labels(Role::ListItem);
    reader.until(|window| listed(window) == ["a.coins = 2, was 1", "a.name = \"Bo\""]);
    reader.click("Undo");
    reader.until(|window| listed(window)[0] == "a.coins = 1");

    reader.press(Modifiers::NONE, Key::Escape);
    reader.see("Saves");
    assert_eq!(reader.told.last(), Some(&ViewportCommand::Fullscreen(false)));
    assert!(!reader.shows("Not on offer"));
}
