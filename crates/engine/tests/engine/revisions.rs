//! Random stories full of repeated labels are saved at every prompt, and then edited at random.
//! Each save must open where the same choices lead afresh, or say that it does not.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rea_analysis::lost_places;
use rea_engine::program::{Block, slug};
use rea_engine::runtime::{Action, Reading};
use rea_engine::source::Slice;
use rea_engine::testing::reloaded;

use crate::common::start;
use crate::properties::seeds;

const LABELS: [&[&str]; 6] = [
    &["Yes", "No"],
    &["Yes", "No"],
    &["Continue"],
    &["Go left", "Go right", "Wait"],
    &["Ask about the ship", "Ask about the captain", "Ask about the cargo"],
    &["Open the door", "Leave it shut"],
];
const WORDS: &str = "the a you and of to in it is ferry rope heron reed bank oar lamp pilot weir fog \
    gravel willow toll barge slow wet late pale drifts calls leans counts mends bread coin dog";

#[derive(Clone)]
struct Scene {
    id: usize,
    title: String,
    prose: String,
    menus: Vec<Menu>,
}

#[derive(Clone)]
struct Menu {
    id: usize,
    lead: String,
    options: Vec<Choice>,
    /// Whether its options lead back to it until the reader leaves.
    is_hub: bool,
    is_deleted: bool,
}

#[derive(Clone)]
struct Choice {
    id: usize,
    label: String,
    body: String,
    inner: Option<Menu>,
    /// With both replaced it would be a new option, since nobody could tell it from one.
    has_new_label: bool,
    has_new_body: bool,
    is_deleted: bool,
}

struct Writer {
    rng: Rng,
    ids: usize,
    /// Whether every line differs from the next in one number only, which is the hardest to tell.
    is_formulaic: bool,
}

impl Writer {
    fn id(&mut self) -> usize {
        self.ids += 1;
        self.ids
    }

    fn line(&mut self, formula: &str) -> String {
        if self.is_formulaic {
            return format!("{formula} {}.", self.id());
        }
        let words = Vec::from_iter(WORDS.split(' '));
        Vec::from_iter((0..self.rng.usize(3..14)).map(|_| words[self.rng.usize(..words.len())]))
            .join(" ")
            + "."
    }

    fn choice(&mut self, label: &str, depth: usize) -> Choice {
        let body =
            if self.rng.usize(..6) == 0 { String::new() } else { self.line("What you get is") };
        let inner = (depth == 0 && self.rng.usize(..8) == 0).then(|| self.menu(1));
        Choice {
            id: self.id(),
            label: label.into(),
            body,
            inner,
            has_new_label: false,
            has_new_body: false,
            is_deleted: false,
        }
    }

    fn menu(&mut self, depth: usize) -> Menu {
        let labels = LABELS[self.rng.usize(..LABELS.len())];
        let lead = match self.rng.usize(..8) {
            0 => "What do you do?".into(),
            _ => self.line("You are asked question"),
        };
        let options = labels.iter().map(|label| self.choice(label, depth)).collect();
        Menu { id: self.id(), lead, options, is_hub: false, is_deleted: false }
    }

    fn scene(&mut self) -> Scene {
        let (id, prose) = (self.id(), self.line("This is the text of scene"));
        let mut menus = Vec::from_iter((0..self.rng.usize(1..4)).map(|_| self.menu(0)));
        if self.rng.usize(..4) == 0 {
            menus.truncate(1);
            menus[0].is_hub = true;
        }
        let title = self.line("Scene").split(' ').take(2).collect::<String>();
        Scene { id, title: format!("{title} {id}"), prose, menus }
    }

    fn slip(&mut self, text: &mut String) {
        let letters = Vec::from_iter(text.match_indices(char::is_alphabetic).map(|(at, _)| at));
        if let Some(at) = self.rng.choice(letters) {
            text.insert(at + 1, self.rng.lowercase());
        }
    }

    fn revise(&mut self, scenes: &mut Vec<Scene>) {
        let at = self.rng.usize(..scenes.len());
        let scene = &mut scenes[at];
        let (is_hub, count) = (scene.menus[0].is_hub, scene.menus.len());
        let menu = &mut scene.menus[self.rng.usize(..count)];
        let (option, options) = (self.rng.usize(..menu.options.len()), &mut menu.options);
        match self.rng.usize(..15) {
            0 => self.slip(&mut scene.title),
            1 => scene.title = format!("Renamed {}", self.id()),
            2 => scene.prose = self.line("This is the text of scene"),
            3 => self.slip(&mut menu.lead),
            4 => menu.lead = self.line("You are asked question"),
            5 => self.slip(&mut options[option].label),
            6 if !options[option].body.is_empty() && !options[option].has_new_body => {
                options[option].label = format!("Try way {}", self.id());
                options[option].has_new_label = true;
            }
            7 if !options[option].has_new_label => {
                options[option].body = self.line("What you get is");
                options[option].has_new_body = true;
            }
            8 => options.insert(option, self.choice(&format!("Haggle {}", self.ids), 1)),
            9 => self.rng.shuffle(options),
            10 if options.iter().filter(|it| !it.is_deleted).count() > 1 => {
                options[option].is_deleted = true
            }
            11 | 12 if !is_hub => scene.menus.insert(self.rng.usize(..=count), self.menu(1)),
            13 if !is_hub => menu.is_deleted = true,
            _ => scenes.insert(at, self.scene()),
        }
    }
}

/// A story's text, and the menu and the option on each line that has one.
#[derive(Default)]
struct Edition {
    text: String,
    ids: BTreeMap<usize, (usize, usize)>,
    has_deleted: bool,
}

impl Edition {
    fn of(scenes: &[Scene], has_deleted: bool) -> Self {
        let mut edition = Self { has_deleted, ..Self::default() };
        for scene in scenes {
            edition.text += &format!("# {}\n{}\n\n", scene.title, scene.prose);
            scene.menus.iter().for_each(|menu| edition.menu(menu, &slug(&scene.title), ""));
        }
        edition
    }

    fn menu(&mut self, menu: &Menu, scene: &str, indent: &str) {
        let has_deleted = self.has_deleted;
        if menu.is_deleted && !has_deleted {
            return;
        }
        self.text += &format!("{indent}{}\n", menu.lead);
        let marker = if indent.is_empty() { "*" } else { "* *" };
        for option in menu.options.iter().filter(|it| has_deleted || !it.is_deleted) {
            self.ids.insert(self.text.lines().count(), (menu.id, option.id));
            self.text += &format!("{indent}{marker} [{}] {}\n", option.label, option.body);
            option.inner.iter().for_each(|inner| self.menu(inner, scene, "  "));
            if menu.is_hub {
                self.text += &format!("  -> {scene}\n");
            }
        }
        if menu.is_hub {
            self.ids.insert(self.text.lines().count(), (menu.id, 0));
            self.text += "+ [Leave]\n";
        }
        self.text += if indent.is_empty() { "-\n" } else { "  - -\n" };
    }

    /// The menu and the option of each offer.
    fn offered(&self, reading: &Reading) -> Vec<(usize, usize)> {
        let program = reading.program();
        let offered = reading.offers().iter().map(|offer| {
            let id = reading.offer_mark(offer);
            let start =
                program.mark(id).unwrap().span.start + program.sections[id.section as usize].start;
            self.ids[&self.text.slice(..start as usize).matches('\n').count()]
        });
        offered.collect()
    }
}

fn choose(reading: &mut Reading, index: usize) {
    reading.act(Action::Choose(index)).unwrap();
    reading.run_to_prompt();
}

fn visits(reading: &Reading, scenes: &[Scene], among: &[Scene]) -> Vec<u32> {
    let old = scenes.iter().filter(|scene| among.iter().any(|it| it.id == scene.id));
    old.map(|scene| reading.state().visits.count(&slug(&scene.title))).collect()
}

/// With an id, so that a save is its own even if the revision has left nothing as it was.
fn compile(text: &str) -> std::sync::Arc<rea_engine::program::Program> {
    let mut story = rea_engine::testing::story(text);
    story.details.id = "revised".into();
    story.compile().unwrap()
}

#[test]
fn no_save_lands_wrongly_in_silence_and_few_fall_back() {
    let (mut loads, mut fallbacks, mut wrong) = (0, 0, Vec::new());
    for seed in seeds(250) {
        let mut writer = Writer { rng: Rng::with_seed(seed), ids: 0, is_formulaic: seed % 2 == 0 };
        let before = Vec::from_iter((0..writer.rng.usize(1..6)).map(|_| writer.scene()));
        let mut after = before.clone();
        (0..writer.rng.usize(1..5)).for_each(|_| writer.revise(&mut after));
        // The choices are made afresh in a text that still has what was deleted.
        let (old, new, whole) =
            (Edition::of(&before, false), Edition::of(&after, false), Edition::of(&after, true));
        let (mut reading, mut afresh, program) =
            (start(compile(&old.text)), start(compile(&whole.text)), compile(&new.text));
        let lost = lost_places(reading.program(), &program);
        let lost = BTreeSet::from_iter(lost.iter().map(|it| old.ids[&(it.line - 1)].0));
        let is_in = |edition: &Edition, id| edition.ids.values().any(|it| *it == id);
        while let offered @ [(menu, _), ..] = &old.offered(&reading)[..] {
            while whole.offered(&afresh)[0].0 != *menu {
                let last = afresh.offers().len() - 1;
                choose(&mut afresh, last);
            }
            let mut expected = whole.offered(&afresh);
            expected.retain(|id| is_in(&new, *id));
            let mut loaded = reloaded(&reading, program.clone());
            loaded.run_to_prompt();
            let is_told = loaded.page().iter().any(|block| matches!(block, Block::Notice(_)));
            assert_eq!(is_told, lost.contains(menu), "seed {seed}: `check --against` disagrees");
            loads += 1;
            fallbacks += usize::from(is_told && !expected.is_empty());
            let found = (new.offered(&loaded), visits(&loaded, &after, &before));
            let expected = (expected, visits(&afresh, &after, &before));
            if !is_told && found != expected {
                wrong.push(format!(
                    "seed {seed}: {found:?} for {expected:?}\n{}\nbecame\n\n{}",
                    old.text, new.text
                ));
                break;
            }
            let index = writer.rng.usize(..offered.len());
            choose(&mut reading, index);
            let index = whole.offered(&afresh).iter().position(|id| *id == offered[index]).unwrap();
            choose(&mut afresh, index);
        }
    }
    println!(
        "{loads} loads, {fallbacks} fell back though their menu is there, {} wrong",
        wrong.len()
    );
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{}", wrong[..wrong.len().min(12)].join("\n\n"));
    assert!(fallbacks * 50 <= loads, "{fallbacks} of {loads}");
}
