use super::*;

#[test]
fn the_manual_opens_over_the_studio_and_its_links_lead_to_other_pages() {
    let mut window = Computer::with(FORK).edit();
    window.append("Unsaved.");
    window.press(Modifiers::NONE, Key::F1);
    window.click("The Rea language");
    window.see("Reads as");
    assert!(window.button("Architecture").is_none());
    window.harness.get_by_role_and_label(Role::Link, "Flow and options").click_accesskit();
    window.until(|window| !window.shows("Plain text is already a story"));
    window.click("Back");
    window.see("Plain text is already a story");
    window.press(Modifiers::NONE, Key::Escape);
    window.until(|window| window.button("Close").is_none());
    assert!(window.text().ends_with("Unsaved."));
}

#[test]
fn the_manual_is_searched_by_section() {
    let mut window = Computer::with(FORK).read();
    window.click("Help");
    window.click("Manual F1");
    window.see("Search the manual");
    window.press(Modifiers::COMMAND, Key::F);
    window.harness.input_mut().events.push(egui::Event::Text("MANIFEST optional".into()));
    window.click("Projects and packages › The manifest");
    window.see("Every key is optional");
}
