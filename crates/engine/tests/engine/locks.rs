//! Stories whose locks have been sealed, as they are in a package.

use std::sync::Arc;

use rea_analysis::check;
use rea_engine::runtime::{Action, Reading};
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::{Book, Story, seal};
use rea_engine::testing::{choose, labels, live_text, save, story_of};

const VAULT: &str = r#"A door. {// SECRET remark}
{todo: SECRET}
[!Sign < sign.png]
{once begin}{lock type="soft", key=["Sesame", "SECRET word"] begin}
  ## SECRET hall
  [!Gold < SECRET.png] [!Sign < sign.png]
  {include "SECRET.rea"}
  {lock condition="true" begin}SECRET runes.{end lock}
  * [SECRET stair]
    {lock key="deeper" begin}SECRET depths.{end lock}
{end lock}{end once}
{sparkle begin}SECRET{end sparkle}
+ [Leave]
"#;

fn path(text: &str) -> StoryPath {
    StoryPath::new(text).unwrap()
}

fn source() -> Story {
    story_of(&[
        ("main.rea", VAULT),
        ("sign.png", "sign"),
        ("SECRET.png", "SECRET gold"),
        ("SECRET.rea", "SECRET echo."),
    ])
}

fn entropy(bytes: &mut [u8]) -> Result<(), String> {
    getrandom::fill(bytes).map_err(|it| it.to_string())
}

fn sealed() -> Story {
    let source = source();
    let sealed = seal(&source.compile().unwrap(), &*source.files, entropy).unwrap();
    assert_eq!(Vec::from_iter(sealed.withheld), [path("SECRET.png"), path("SECRET.rea")]);
    let mut files = MemoryFiles::default();
    files.insert(path("sign.png"), "sign");
    for (name, bytes) in sealed.files {
        assert_no_secret(&bytes);
        files.insert(name, bytes);
    }
    Story::new(Arc::new(files), path("main.rea"), "test".into())
}

fn assert_no_secret(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    assert!(["secret", "sesame", "deeper"].iter().all(|word| !text.contains(word)), "{text}");
}

fn start(book: &Book) -> Reading {
    crate::common::start(book.program())
}

fn answer(book: &Book, reading: &mut Reading, text: &str) {
    book.act(reading, Action::Answer(text.into())).unwrap();
    reading.run_to_prompt();
}

#[test]
fn a_save_made_from_source_before_unlocking_gives_nothing_away() {
    assert_no_secret(&save(&start(&Book::open(source()).unwrap())).to_json().unwrap());
}

#[test]
fn a_sealed_lock_opens_with_its_files_and_stays_open_in_a_later_edition() {
    let book = Book::open(sealed()).unwrap();
    assert_eq!(check(&book.program(), &*book.story.files), []);
    let mut reading = start(&book);
    let gold =
        || book.story.files.read(&book.story.files.resolve("SECRET.png", &path("main.rea"))?, 99);
    answer(&book, &mut reading, "barley");
    assert!(gold().is_err() && reading.sealed_lock().is_some());
    assert_no_secret(&save(&reading).to_json().unwrap());

    answer(&book, &mut reading, " sesame ");
    assert_eq!(live_text(&reading), ["SECRET hall", "SECRET echo.\nSECRET runes."]);
    assert_eq!(gold().unwrap(), b"SECRET gold");
    let save = save(&reading);
    reading.undo().unwrap();
    assert!(reading.sealed_lock().is_some());

    // Sealed again, it has other salts, keys and names.
    let later = Book::open(sealed()).unwrap();
    let mut reading = later.resume(&save).unwrap();
    assert_eq!((reading.run_to_prompt(), labels(&reading)), (vec![], vec!["SECRET stair".into()]));
    choose(&mut reading, "SECRET stair");
    answer(&later, &mut reading, "Deeper");
    assert_eq!(live_text(&reading), ["SECRET depths."]);
    assert!(start(&later).sealed_lock().is_some(), "a new reading has to answer again");
}

#[test]
fn an_envelope_that_is_newer_or_damaged_is_no_wrong_answer() {
    let open = |text: &str, key: &str, value: serde_json::Value| {
        let program = rea_engine::testing::compile(text);
        let mut files = MemoryFiles::default();
        for (name, mut bytes) in seal(&program, &files, entropy).unwrap().files {
            if let Ok(mut envelope) = serde_json::from_slice::<serde_json::Value>(&bytes) {
                envelope[key] = value.clone();
                bytes = envelope.to_string().into();
            }
            files.insert(name, bytes);
        }
        Book::open(Story::new(Arc::new(files), path("main.rea"), "test".into()))
    };
    for (key, value, cause) in [
        ("format_version", 2.into(), "newer Rea Studio"),
        ("content", "AAAA".into(), "damaged"),
        ("rounds", "many".into(), "damaged"),
    ] {
        let value: serde_json::Value = value;
        let book = open("{lock key=\"a\" begin}In.{end lock}", key, value.clone()).unwrap();
        let refusal = book.act(&mut start(&book), Action::Answer("a".into())).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
        // This one asks nothing, so its text would be missing without a word.
        let error = open("{lock condition=\"true\" begin}In.{end lock}", key, value).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
