//! The whole window, used as a person would use it.

mod aids;
mod branching;
mod calls;
mod comfort;
mod desktop;
mod files;
mod hard_locks;
mod help;
mod interaction;
mod library;
mod loreline;
mod map;
mod modules;
mod narration;
mod packages;
mod place;
mod playtest;
mod presentation;
mod preview;
mod projects;
mod publishing;
mod reader;
mod rehearsal;
mod safety;
mod settings;
mod story_files;
mod time;
mod together;
mod video;
mod workspace;
mod world;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use egui::os::OperatingSystem;
use egui::{Key, Modifiers, Role, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use super::file_dialogs::{FileDialogs, FileKind};
use super::host::{Host, Platform};
use super::shell::{App, Start};
use super::theme;
use super::work::Outcome;
use crate::cli::Opening;

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

const FORK: &str = "\
# The Fork

{set coins = 3}
Two roads.

* [Left] -> marsh
* [Right] -> hill

## Marsh

{set coins = 4}
Wet feet.

* [Wade on] Deeper still.
  -> END

## Hill

A fine view.
";

/// The path that the next dialog is answered with. Without one it is cancelled.
#[derive(Default)]
struct Answers(Mutex<Option<PathBuf>>);

impl FileDialogs for Answers {
    fn open(&self, _: Option<&Path>) -> Outcome<Option<PathBuf>> {
        Ok(self.0.lock().unwrap().take())
    }

    fn save(&self, folder: Option<&Path>, _: &str) -> Outcome<Option<PathBuf>> {
        self.open(folder)
    }

    fn picture(&self) -> Outcome<Option<PathBuf>> {
        self.open(None)
    }

    fn choose(&self, _: FileKind, folder: Option<&Path>) -> Outcome<Option<PathBuf>> {
        self.open(folder)
    }
}

/// A scratch folder with `story.rea` in it.
struct Computer {
    folder: Arc<TempDir>,
    answers: Arc<Answers>,
    speech: Arc<narration::Recorder>,
    player: Arc<video::Recorder>,
}

impl Computer {
    fn with(story: &str) -> Self {
        let computer = Self {
            folder: Arc::new(tempfile::tempdir().unwrap()),
            answers: Arc::default(),
            speech: Arc::default(),
            player: Arc::default(),
        };
        computer.write("story.rea", story);
        computer
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        rea_store::write_atomically(&self.path(name), bytes.as_ref()).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn answer_dialog(&self, name: &str) {
        *self.answers.0.lock().unwrap() = Some(self.path(name));
    }

    fn edit(&self) -> Window {
        self.edit_file("story.rea")
    }

    fn read(&self) -> Window {
        self.read_file("story.rea")
    }

    fn edit_file(&self, name: &str) -> Window {
        self.start(Opening::Edit(self.path(name)))
    }

    fn read_file(&self, name: &str) -> Window {
        self.start(Opening::Read(self.path(name)))
    }

    fn start(&self, opening: Opening) -> Window {
        let trashed = self.path(".trashed");
        let platform = Platform {
            data_folder: self.path("data"),
            stories_folder: self.path("Rea Stories"),
            trash: Arc::new(move |path| fs::rename(path, &trashed).map_err(|it| it.to_string())),
            dictionaries: Vec::new(),
            dialogs: self.answers.clone(),
            clock: || "2026-03-02T22:15[+01:00]".parse().unwrap(),
            speech: self.speech.clone(),
            player: self.player.clone(),
        };
        let start = Start::prepare(opening).unwrap();
        let harness = Harness::builder()
            .with_size([1200.0, 900.0])
            .with_os(OperatingSystem::Nix)
            .allow_missing_glyphs()
            .with_context_setup(theme::install)
            .build_eframe(|creation| App::new(Host::new(&creation.egui_ctx, platform), start));
        Window { harness, told: Vec::new(), _folder: self.folder.clone() }
    }
}

struct Window {
    harness: Harness<'static, App>,
    /// What the system's window has been told to do.
    told: Vec<ViewportCommand>,
    /// Keeps the files until the window has closed, even if the `Computer` is dropped first.
    _folder: Arc<TempDir>,
}

impl Window {
    fn step(&mut self) {
        self.harness.step();
        let output = &self.harness.output().viewport_output[&ViewportId::ROOT];
        self.told.extend(output.commands.iter().cloned());
    }

    fn steps(&mut self, count: usize) {
        (0..count).for_each(|_| self.step());
    }

    fn feed(&mut self, event: egui::Event) {
        self.harness.input_mut().events.push(event);
        self.step();
    }

    /// Runs frames until `is_so` holds, since other threads do the work.
    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        self.step();
        while !is_so(self) {
            assert!(began.elapsed() < Duration::from_secs(90), "{:#?}", self.words());
            std::thread::sleep(Duration::from_millis(5));
            self.step();
        }
    }

    /// Everything that can be read, outside the editor.
    fn words(&self) -> Vec<String> {
        let nodes = self.harness.root().children_recursive().map(|node| node.accesskit_node());
        nodes
            .filter_map(|node| if node.role() == Role::Label { node.value() } else { node.label() })
            .collect()
    }

    fn shows(&self, words: &str) -> bool {
        self.words().iter().any(|shown| shown.contains(words))
    }

    #[track_caller]
    fn see(&mut self, words: &str) {
        self.until(|window| window.shows(words));
    }

    fn has(&self, role: Role, label: &str) -> bool {
        self.harness.query_by_role_and_label(role, label).is_some()
    }

    fn labels(&self, role: Role) -> Vec<String> {
        self.harness.get_all_by_role(role).filter_map(|it| it.accesskit_node().label()).collect()
    }

    fn button<'a>(&'a self, label: &'a str) -> Option<Node<'a>> {
        self.harness.query_by_role_and_label(Role::Button, label)
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.until(|window| window.button(label).is_some());
        // Dialogs and pages take a few frames to come to rest.
        self.steps(4);
        self.button(label).unwrap().click();
        self.step();
    }

    /// Clicks the first of several widgets with this label, as in a rehearsal's columns.
    #[track_caller]
    fn click_first(&mut self, label: &str) {
        self.steps(4);
        self.harness.get_all_by_label(label).next().unwrap().click();
    }

    /// Types `text` over whatever the field with this label holds.
    #[track_caller]
    fn replace_text(&mut self, label: &str, text: &str) {
        self.field(label).unwrap().focus();
        self.step();
        self.press(Modifiers::COMMAND, Key::A);
        self.field(label).unwrap().type_text(text);
        self.step();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        let event = |pressed| egui::Event::Key {
            key,
            pressed,
            modifiers,
            repeat: false,
            physical_key: None,
        };
        self.harness.input_mut().events.extend([event(true), event(false)]);
        self.step();
    }

    fn editor(&self) -> Node<'_> {
        self.harness.get_by_role_and_label(Role::MultilineTextInput, "Story text")
    }

    fn text(&self) -> String {
        self.editor().value().unwrap()
    }

    fn type_after(&mut self, key: Key, text: &str) {
        self.editor().focus();
        self.step();
        self.press(Modifiers::COMMAND, key);
        self.editor().type_text(text);
        self.step();
    }

    fn append(&mut self, text: &str) {
        self.type_after(Key::End, text);
    }

    fn rewrite(&mut self, text: &str) {
        self.type_after(Key::A, text);
    }

    #[track_caller]
    fn save(&mut self) {
        self.press(Modifiers::COMMAND, Key::S);
        // A step of several frames reports only the last one's title, so the tabs are checked too.
        self.until(|window| !window.title().contains("modified") && !window.shows(" •"));
    }

    fn title(&self) -> &str {
        let mut titles = self.told.iter().filter_map(|command| match command {
            ViewportCommand::Title(title) => Some(title.as_str()),
            _ => None,
        });
        titles.next_back().unwrap_or_default()
    }

    /// Returns whether the window let itself be closed.
    fn ask_to_close(&mut self) -> bool {
        self.told.retain(|command| *command != ViewportCommand::CancelClose);
        let viewport = self.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.events.push(ViewportEvent::Close);
        self.step();
        !self.told.contains(&ViewportCommand::CancelClose)
    }
}

#[test]
fn a_choice_is_typed_tried_saved_and_later_resumed() {
    let computer = Computer::with("# Door\n\nA door.\n\n");
    let mut studio = computer.edit();
    studio.append("* [Knock] It opens.\n\n- Inside is a stair.\n\n* [Climb] You climb.\n");
    assert_eq!(studio.title(), "story.rea (modified) – Rea Studio");
    studio.click("Knock");
    studio.see("It opens.");
    studio.save();
    assert!(studio.ask_to_close());
    drop(studio);

    let mut reader = computer.read();
    reader.click("Knock");
    reader.see("Climb");
    drop(reader);

    let mut reader = computer.read();
    reader.see("Door · Today, 22:15");
    reader.click("Continue reading");
    reader.click("Climb");
    reader.see("The End");
    assert!(reader.shows("It opens.") && reader.shows("You climb."));
}

#[test]
fn the_sample_opens_as_a_copy_that_keeps_its_edits() {
    let computer = Computer::with("");
    let mut studio = computer.start(Opening::Home);
    studio.click("Open in the studio: Learn Rea");
    studio.see("No problems found.");
    studio.rewrite("Mine now.");
    studio.save();
    drop(studio);
    let mut studio = computer.start(Opening::Home);
    studio.click("Edit: Learn Rea");
    studio.see("No problems found.");
    assert_eq!(studio.text(), "Mine now.");
}

#[test]
fn an_unreadable_path_gets_no_window() {
    let computer = Computer::with("\0\0\0");
    for (name, cause) in [("story.rea", "not a text file"), ("none.rea", "no such file")] {
        for opening in [Opening::Edit, Opening::Read] {
            let failure = Start::prepare(opening(computer.path(name)));
            let message = failure.err().unwrap().to_string();
            assert!(message.contains(name) && message.contains(cause), "{message}");
        }
    }
}
