use super::*;

#[test]
fn a_module_is_made_checked_and_previewed_with_its_story() {
    let story = "{use \"duel.reac\"}\n{set foe.it = duel.troll()}\nTroll at {foe.it.hp}.";
    let mut studio = Computer::with(story).edit();
    studio.click("New file");
    studio.fill_in("Name", "duel.reac");
    studio.until(|window| window.title().starts_with("duel.reac"));
    studio.append("class Troll { int hp = \"9\"; } Troll troll() { return new Troll(); }");
    studio.see("This needs “int”, but has “str”");
    studio.rewrite("class Troll { int hp = 9; } Troll troll() { return new Troll(); }");
    studio.see("Troll at 9.");
    studio.see("[hp=9]");
    studio.see("2 words in the story");
}

#[test]
fn a_rules_block_is_checked_as_it_is_typed() {
    let computer = Computer::with("{rules begin} @ada.mood = 3 {end rules}\nMood {ada.mood}.\n");
    let mut studio = computer.edit();
    studio.see("Mood 3.");
    studio.append("{rules begin} if @ada.mood > 1: @ada.mood = 0 {end rules}");
    studio.see("This “if” has no “end”");
}
