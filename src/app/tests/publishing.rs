use rea_engine::story::Signature;
use rea_store::{open_story, read_key};

use super::packages::LOCKED;
use super::projects::PICTURE;
use super::*;

impl Computer {
    /// The studio on the project `tale`, whose first edition is `tale.reast`.
    fn edit_published(&self, text: &str) -> Window {
        self.pack(text, "1.0", None);
        self.edit_file("tale")
    }

    fn choose(&self, name: &str, window: &mut Window, button: &str) {
        window.wait_for_publish();
        self.answer_dialog(name);
        window.click(button);
    }
}

impl Window {
    fn wait_for_publish(&mut self) {
        self.until(|it| it.button("Publish").is_some_and(|it| !it.accesskit_node().is_disabled()));
    }

    pub(super) fn publish(&mut self) {
        self.wait_for_publish();
        self.click("Publish");
    }
}

#[test]
fn a_locked_story_is_published_signed_unlocked_and_resumed_inside_the_lock() {
    let computer = Computer::with("");
    computer.write("tale/assets/my logo.jpg", PICTURE);
    let mut window = computer.edit_published("Old.");
    window.rewrite(&LOCKED.replace("lifts.\n", "lifts.\n\n[!A logo < assets/my logo.jpg]\n"));
    window.click("Publish…");
    window.see("No errors or warnings.");
    computer.choose("tale/author.key", &mut window, "Make a key…");
    window.see("Keep your key outside");
    computer.choose("author.key", &mut window, "Make a key…");
    window.see("Tell readers this fingerprint.");
    window.publish();
    window.see("Published");
    assert!(window.shows("tide.reast") && !computer.path("tale/author.key").exists());
    assert!(computer.text("tale/story/main.rea").contains("sluice"));
    let package = computer.path("tale/tide.reast");
    let fingerprint = read_key(&computer.path("author.key")).unwrap().fingerprint();
    assert_eq!(open_story(&package).unwrap().signature(), Signature::Verified { fingerprint });

    let shows_logo = |window: &Window| {
        let textures = window.harness.ctx.tex_manager();
        let is_decoded = textures.read().allocated().any(|(_, meta)| meta.name == "picture");
        is_decoded && window.shows("A logo")
    };
    window.click("Read it");
    window.see("Back to the studio");
    window.fill_in("The word", "river");
    window.see("Swim");
    window.until(shows_logo);
    drop(window);

    let mut reader = computer.start(Opening::Read(package));
    reader.click("Continue reading");
    reader.until(shows_logo);
    reader.click("Swim");
    reader.see("The road goes on.");
}

#[test]
fn errors_stop_publishing_and_lead_to_their_place() {
    let mut studio = Computer::with("One.\n\n-> nowhere\n").edit();
    studio.click("Publish…");
    studio.see("The story has 1 error to mend first.");
    assert!(studio.button("Publish").is_none());
    studio.click("Go to the first error");
    studio.see("Line 3, column");
    assert!(studio.shows("Error in story.rea, line 3") && !studio.shows("Not ready"));
}

#[test]
fn the_package_to_be_replaced_is_compared_before_anything_is_written() {
    let computer = Computer::with("");
    let mut studio = computer.edit_published(FORK);
    let before = fs::read(computer.path("tale.reast")).unwrap();
    studio.rewrite("# The Fork\n\nTwo roads.\n\n* [Left] Dry.\n* [Right] High.\n");
    studio.click("Publish…");
    computer.choose("tale", &mut studio, "Choose where…");
    studio.see("A save made here in the earlier edition, in “marsh”, will fall back.");
    assert!(studio.shows("will be replaced"));
    assert_eq!(fs::read(computer.path("tale.reast")).unwrap(), before);
    studio.publish();
    studio.click("Close");
    studio.click("Publish…");
    studio.see("Every save from it will open at its place.");
    computer.choose("gone/tale.reast", &mut studio, "Choose where…");
    studio.publish();
    studio.see("there is no such folder");
}

#[test]
fn cancelling_leaves_the_earlier_package_and_no_draft() {
    let computer = Computer::with("");
    let mut studio = computer.edit_published(FORK);
    let before = fs::read(computer.path("tale.reast")).unwrap();
    computer.write("tale/assets/film.mp4", "");
    fs::File::create(computer.path("tale/assets/film.mp4")).unwrap().set_len(1900 << 20).unwrap();
    studio.click("Publish…");
    computer.choose("tale.reast", &mut studio, "Choose where…");
    studio.publish();
    studio.until(|it| it.harness.query_by_role(Role::ProgressIndicator).is_some());
    studio.click("Cancel");
    studio.wait_for_publish();
    assert_eq!(fs::read(computer.path("tale.reast")).unwrap(), before);
    let mut names = fs::read_dir(computer.path("")).unwrap().map(|it| it.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().ends_with(".tmp")));
}

#[test]
fn a_new_story_is_saved_before_it_is_published() {
    let computer = Computer::with("");
    let mut studio = computer.edit();
    studio.press(Modifiers::COMMAND, Key::N);
    studio.see("Leave it");
    studio.click("Publish…");
    studio.click("Save");
    studio.see("A New Story, version 1.0.0");
    studio.publish();
    studio.see("Published");
    computer.read_file("Rea Stories/A New Story/a-new-story.reast").see("Leave it");
}

#[test]
fn a_story_is_published_as_a_web_page_and_opened_in_the_browser() {
    let computer = Computer::with("");
    let mut studio =
        computer.edit_published("Low *tide*.\n\n{vote begin}\n* [Wade]\n* [Wait]\n{end vote}\n");
    for (form, file, opened) in [
        ("Web page", "tale/tide.html", "tale/tide.html"),
        ("Web page in a ZIP", "tale/tide.zip", "data/web-preview/index.html"),
    ] {
        studio.click("Publish…");
        studio.wait_for_publish();
        studio.steps(4);
        studio.harness.get_by_role_and_label(Role::RadioButton, form).click();
        studio.see(file.trim_start_matches("tale/"));
        assert!(studio.button("Make a key…").is_none() && studio.shows("page has one reader"));
        studio.publish();
        studio.click("Open in the browser");
        studio.until(|_| computer.player.played().last().is_some_and(|it| it.ends_with(opened)));
        assert!(computer.path(file).exists());
        assert!(computer.text(opened).contains("Low <strong>tide</strong>."));
        studio.click("Close");
    }
}
