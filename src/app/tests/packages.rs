//! Reading packages: locks, signatures, and saves from other editions.

use std::ops::ControlFlow;

use rea_engine::story::AuthorKey;
use rea_store::{Slots, create_key, open_story, publish};

use super::*;

pub const LOCKED: &str = "\
# Gate

What has a bed but never sleeps?
{lock type=\"soft\", key=\"river\", placeholder=\"The word\" begin}
The sluice lifts.

* [Wade] You wade in.
* [Swim] You swim.
- Across.
{end lock}

The road goes on.
";

impl Computer {
    /// Makes `text` the project `tale`, and that the package `tale.reast`.
    pub(super) fn pack(&self, text: &str, version: &str, key: Option<&AuthorKey>) {
        let manifest = format!(
            r#"{{"id": "t", "title": "Tide", "author": "Ada", "version": "{version}",
                "parts": ["story/main.rea"]}}"#
        );
        self.write("tale/manifest.json", manifest);
        self.write("tale/story/main.rea", text);
        let story = open_story(&self.path("tale")).unwrap();
        let (program, output) = (story.compile().unwrap(), self.path("tale.reast"));
        publish(&story, &program, &output, key, &mut |_| ControlFlow::Continue(())).unwrap();
    }

    pub(super) fn read_package(&self) -> Window {
        self.read_file("tale.reast")
    }

    /// Leaves an autosave at the end of `FORK`, and from an earlier sitting one in the marsh.
    fn read_fork(&self) -> Slots {
        self.pack(FORK, "1.0", None);
        let mut reader = self.read_package();
        reader.click("Left");
        reader.see("Wet feet.");
        drop(reader);
        let mut reader = self.read_package();
        reader.click("Continue reading");
        reader.click("Wade on");
        reader.see("The End");
        Slots::new(&self.path("data"), &open_story(&self.path("tale.reast")).unwrap())
    }
}

#[test]
fn a_lock_refuses_opens_and_can_be_passed_in_a_package_and_in_the_preview() {
    let computer = Computer::with(LOCKED);
    computer.pack(LOCKED, "1.0", None);
    for (mut window, back) in [(computer.read_package(), "Undo"), (computer.edit(), "Step back")] {
        window.fill_in("The word", "");
        window.fill_in("The word", "cat");
        window.see("That does not open it.");
        assert_eq!(window.field("The word").unwrap().value().unwrap(), "");
        window.click("Go on without it");
        window.see("The road goes on.");
        assert!(!window.shows("The sluice lifts."));
        window.click(back);
        window.fill_in("The word", " River");
        window.click("Swim");
        window.see("You swim.");
    }
}

#[test]
fn a_refused_autosave_is_named_and_kept_and_the_previous_one_is_offered() {
    for (from, to, reason) in [
        ("\"reading\"", "\"rea", "it is damaged"),
        ("\"story_id\":\"t\"", "\"story_id\":\"u\"", "belongs to another story"),
        ("\"format_version\":2", "\"format_version\":9", "a newer Rea Studio"),
    ] {
        let computer = Computer::with("");
        let slots = computer.read_fork();
        let spoilt = fs::read_to_string(slots.autosave_path()).unwrap().replace(from, to);
        fs::write(slots.autosave_path(), &spoilt).unwrap();
        let mut reader = computer.read_package();
        reader.see(reason);
        assert!(reader.shows("autosave.json") && reader.shows("Wet feet."));
        reader.click("Continue from the previous autosave");
        reader.click("Wade on");
        reader.click("Undo");
        reader.click("Saves");
        for name in ["Load: Autosave", "Load: Previous autosave", "Delete: Kept autosave"] {
            reader.until(|window| window.button(name).is_some());
        }
        let mut saves = slots.list().into_iter();
        assert!(saves.any(|slot| fs::read_to_string(slot.path).unwrap() == spoilt), "{reason}");
    }
}

#[test]
fn a_new_major_version_starts_afresh_and_a_lost_place_gets_a_note() {
    let computer = Computer::with("");
    computer.read_fork();
    computer.pack(FORK, "2.0", None);
    let mut reader = computer.read_package();
    reader.see("it is from version 1.0 of the story");
    assert!(!reader.shows("Continue"));
    reader.click("Start from the beginning");
    reader.click("Left");
    reader.see("Wet feet.");
    drop(reader);

    computer.pack("# The Fork\n\nOne road.\n\n* [On] Done.\n", "2.1", None);
    let mut reader = computer.read_package();
    reader.click("Continue reading");
    reader.see("One road.");
    let note = reader.harness.get_by_role(Role::Note).accesskit_node().label().unwrap();
    assert!(note.starts_with("The story has changed"), "{note}");
}

#[test]
fn about_gives_the_fingerprint_and_the_moderator_notes_only_on_request() {
    let computer = Computer::with(FORK);
    let key = create_key(&computer.path("author.key")).unwrap();
    computer.write("tale/moderator/notes.md", "The hill is the short way.");
    computer.pack(FORK, "1.2", Some(&key));
    let about = |mut reader: Window| {
        reader.see("Two roads.");
        reader.press(SHIFTED, Key::I);
        reader
    };
    let mut reader = about(computer.read_package());
    reader.see("Show moderator notes");
    assert!(["Tide", "By Ada", "1.2", &key.fingerprint()].iter().all(|it| reader.shows(it)));
    assert!(!reader.shows("the short way"));
    reader.click("Show moderator notes");
    reader.see("The hill is the short way.");
    about(computer.read()).see("Unsigned");

    let file = fs::File::options().read(true).write(true).open(computer.path("tale.reast"));
    let mut package = zip::ZipWriter::new_append(file.unwrap()).unwrap();
    package.start_file("assets/added.txt", zip::write::SimpleFileOptions::DEFAULT).unwrap();
    package.finish().unwrap();
    about(computer.read_package()).see("Unverified");
}

#[test]
fn open_takes_a_package_to_the_reader_and_a_folder_to_the_studio() {
    let computer = Computer::with("Mine.");
    computer.pack(FORK, "1.0", None);
    computer.write("cut.reast", "PK");
    let mut window = computer.edit();
    window.append(" Unsaved.");
    for (file, words) in [("cut.reast", "Cannot open"), ("tale.reast", "Two roads.")] {
        computer.answer_dialog(file);
        window.press(Modifiers::COMMAND, Key::O);
        window.see(words);
    }
    window.click("Back to the studio");
    window.see("Problems");
    assert_eq!(window.text(), "Mine. Unsaved.");
    computer.answer_dialog("tale");
    window.press(SHIFTED, Key::K);
    window.click("Don’t save");
    window.see("Two roads.");
    assert_eq!(window.text(), FORK);
}
