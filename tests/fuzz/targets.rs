//! What the fuzzer feeds. Each target takes any bytes as far as a user's file could get.

#![allow(clippy::unwrap_used, reason = "a panic is how a target reports")]

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use fastrand::Rng;
use rea_analysis::check;
use rea_engine::lang::Build;
use rea_engine::program::Program;
use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::{Book, Save, Story};
use rea_store::open_story;
use xxhash_rust::xxh3::xxh3_64;

/// Far below the limit, so that an endless loop does not use up the fuzzer's time.
const STRIDE: u64 = 1_500;

pub fn target(name: &str) -> fn(&[u8]) {
    match name {
        "rea" => |data| sources(data, ["main.rea", "other.rea", "m.reac", "e.rext"]),
        "loreline" => |data| sources(data, ["main.lor", "other.lor", "main.de.po", "main.de.csv"]),
        "class" => |data| sources(data, ["m.reac", "other.reac"]),
        "rules" => rules,
        "package" => package,
        "save" => save,
        "network" => crate::network::messages,
        _ => panic!("there is no target `{name}`"),
    }
}

/// A zero byte ends one file and starts the next.
fn files<const N: usize>(data: &[u8], names: [&str; N]) -> Arc<MemoryFiles> {
    let mut files = MemoryFiles::default();
    for (name, bytes) in names.iter().zip(data.splitn(N, |byte| *byte == 0)) {
        files.insert(StoryPath::new(name).unwrap(), bytes);
    }
    Arc::new(files)
}

pub(crate) fn story<const N: usize>(data: &[u8], names: [&str; N]) -> Story {
    Story::new(files(data, names), StoryPath::new(names[0]).unwrap(), "fuzz".into())
}

fn sources<const N: usize>(data: &[u8], names: [&str; N]) {
    let story = story(data, names).in_language("de");
    let build = Build { files: &*story.files, previous: None, highlights: true };
    let Ok(program) = story.compile_with(build) else { return };
    for problem in check(&program, &*story.files) {
        let text = &program.file(program.file_id(&problem.file).unwrap()).text;
        assert!(text.get(problem.diagnostic.span.range()).is_some(), "{problem}");
        assert!(problem.diagnostic.repairs.iter().all(|it| it.as_one(text).is_some()), "{problem}");
    }
    for section in &program.sections {
        let (text, spans) = (&program.file(section.file).text, &section.chunk.highlights);
        assert!(spans.iter().all(|(it, _)| text.get(it.shifted(section.start).range()).is_some()));
        assert!(spans.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
    }
    read(Reading::new(program, 1, Audience::Author), xxh3_64(data));
}

fn rules(data: &[u8]) {
    let before =
        b"{set ada.friends = [\"bo\", 1, [n=2]]}{on confide begin}{event.who}{end on}{rules begin}";
    sources(&[before, data, b"{end rules}{bo.trust}"].concat(), ["main.rea"]);
}

/// Data that starts like a ZIP file is opened as one. The fuzzer cannot get past the checksums to
/// the entries, so any other data is used as the unzipped files.
fn package(data: &[u8]) {
    let story = if data.starts_with(b"PK") {
        Story::from_package("a".as_ref(), std::io::Cursor::new(data.to_vec()), "a".into())
    } else {
        let names = ["manifest.json", "story/a.rea", "reast.json", "locks/hard.json"];
        Story::from_files("a".as_ref(), files(data, names))
    };
    let Ok(story) = story else { return };
    _ = (story.verify_all(), story.cover(), story.signature());
    if let Ok(book) = Book::open(story) {
        read(Reading::new(book.program(), 1, Audience::Reader), xxh3_64(data));
    }
}

/// The saves that `scripts/fuzz` starts from are of these stories.
fn save(data: &[u8]) {
    static PROGRAMS: LazyLock<Vec<Arc<Program>>> = LazyLock::new(|| {
        let samples =
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/sample_stories")).unwrap();
        samples.map(|it| open_story(&it.unwrap().path()).unwrap().compile().unwrap()).collect()
    });
    let Ok(save) = Save::from_json(data) else { return };
    for reading in PROGRAMS.iter().filter_map(|program| save.resume(program.clone()).ok()) {
        read(reading, xxh3_64(data));
    }
}

/// Does a few things that a reader could, and looks at what a window would.
pub(crate) fn read(mut reading: Reading, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..6 {
        reading.run(STRIDE, &mut Vec::new());
        let taps = reading.tappable().map(|(_, spot)| Action::Tap(spot));
        let mut actions =
            Vec::from_iter((0..reading.offers().len()).map(Action::Choose).chain(taps));
        actions.extend(reading.takes_text().then(|| Action::Answer("3".into())));
        let others = [Action::Wait(Duration::from_secs(90)), Action::Skip, Action::Restore(0)];
        actions.extend(rng.choice(others));
        match rng.u8(..8) {
            0 => _ = reading.undo(),
            _ => _ = rng.choice(actions).map(|action| reading.act(action)),
        }
    }
    _ = (reading.variables(), reading.verbs(), reading.inventory(), reading.purse().counts());
    let json = Save::of(&reading, jiff::Timestamp::UNIX_EPOCH).to_json().unwrap();
    if let Ok(mut again) = Save::from_json(&json).unwrap().resume(reading.program().clone()) {
        again.run(STRIDE, &mut Vec::new());
    }
}
