//! Hard locks, with the host's part played by its locks file.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::story::{Book, HardLocks, LocksFault};
use rea_engine::testing::{live_text, save};

use crate::{earlier_edition, keep_parcels, open_story, publish, read_locks, recall_parcels};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/locks").join(name)
}

fn open(package: &Path) -> (Book, Reading) {
    let book = Book::open(open_story(package).unwrap()).unwrap();
    let mut reading = Reading::new(book.program(), 1, Audience::Reader);
    reading.run_to_prompt();
    (book, reading)
}

fn locks_of(book: &Book) -> HardLocks {
    let path = HardLocks::path_beside(book.story.path.as_ref().unwrap());
    read_locks(&path, &*book.story.files).unwrap()
}

fn answer(book: &Book, reading: &mut Reading, text: &str) {
    if book.needs_host(reading) {
        let claim = book.claim(&reading.sealed_lock().unwrap(), text).unwrap();
        if let Some(parcel) = locks_of(book).release(&claim) {
            assert!(book.released().accept(&claim.lock, parcel));
        }
    }
    book.act(reading, Action::Answer(text.into())).unwrap();
    reading.run_to_prompt();
}

fn pack(output: &Path) -> Result<Option<PathBuf>, String> {
    let story = open_story(&fixture("hard.rea")).unwrap();
    let mut go_on = |_| ControlFlow::Continue(());
    let published = publish(&story, &story.compile().unwrap(), output, None, &mut go_on);
    published.map(|it| it.locks).map_err(|error| error.to_string())
}

#[test]
fn each_hard_lock_needs_the_host_and_those_inside_come_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let fresh = folder.path().join("a.reast");
    assert_eq!(pack(&fresh), Ok(Some(folder.path().join("a.reast.locks"))));
    for package in [fresh, fixture("hard-version-1.reast")] {
        let (book, mut reading) = open(&package);
        let files = book.story.files.list();
        let stored = files.iter().map(|it| it.as_str()).filter(|it| it.starts_with("locks/"));
        assert_eq!(Vec::from_iter(stored), ["locks/hard.json"]);
        assert!(book.unlock(&reading.sealed_lock().unwrap(), "sesame").is_err());

        answer(&book, &mut reading, "deeper");
        assert!(book.needs_host(&reading));
        answer(&book, &mut reading, " Open SESAME ");
        assert_eq!(live_text(&reading), ["SECRET hall.", "SECRET runes."]);
        assert!(!book.needs_host(&reading));
        answer(&book, &mut reading, "chest");
        assert!(book.needs_host(&reading));
        answer(&book, &mut reading, "deeper");
        assert_eq!(live_text(&reading), ["SECRET depths.", "Daylight."]);
    }
}

#[test]
fn only_the_very_parcel_is_accepted_from_a_host_or_from_the_data_folder() {
    let (package, data) = (fixture("hard-version-1.reast"), tempfile::tempdir().unwrap());
    let (book, mut reading) = open(&package);
    let claim = book.claim(&reading.sealed_lock().unwrap(), "sesame").unwrap();
    let mut changed = locks_of(&book).release(&claim).unwrap().to_vec();
    changed[100] ^= 1;
    assert!(!book.released().accept(&claim.lock, changed.clone().into()));
    answer(&book, &mut reading, "sesame");
    keep_parcels(&book, data.path()).unwrap();

    let is_open_later = || {
        let (later, _) = open(&package);
        recall_parcels(&later, data.path());
        let mut resumed = later.resume(&save(&reading)).unwrap();
        resumed.run_to_prompt();
        !later.needs_host(&resumed) && resumed.sealed_lock() == reading.sealed_lock()
    };
    assert!(is_open_later());
    let kept = fs::read_dir(data.path().join("locks")).unwrap().next().unwrap().unwrap().path();
    fs::write(kept, changed).unwrap();
    assert!(!is_open_later());
    keep_parcels(&book, data.path()).unwrap();
    assert!(is_open_later());
}

#[test]
fn no_damage_to_a_locks_file_panics_or_changes_what_is_released() {
    let (book, reading) = open(&fixture("hard-version-1.reast"));
    let claim = book.claim(&reading.sealed_lock().unwrap(), "sesame").unwrap();
    let whole = fs::read(fixture("hard-version-1.reast.locks")).unwrap();
    let parcel = locks_of(&book).release(&claim);
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(8));
    let path = folder.path().join("damaged");
    for round in 0..300 {
        let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
        match round % 3 {
            0 => bytes.truncate(at),
            _ => bytes[at] ^= rng.u8(1..),
        }
        fs::write(&path, bytes).unwrap();
        match read_locks(&path, &*book.story.files) {
            Ok(locks) => assert_eq!(locks.release(&claim), parcel),
            Err(error) => assert_eq!(error.cause, LocksFault::Damaged),
        }
    }
}

#[test]
fn a_locks_file_that_cannot_be_written_leaves_the_old_package() {
    let folder = tempfile::tempdir().unwrap();
    let package = folder.path().join("a.reast");
    let locks = pack(&package).unwrap().unwrap();
    let before = fs::read(&package).unwrap();
    fs::remove_file(&locks).and_then(|()| fs::create_dir(&locks)).unwrap();
    assert!(pack(&package).unwrap_err().contains("a.reast.locks: something other than a file"));
    assert_eq!(fs::read(&package).unwrap(), before);
}

#[test]
fn an_earlier_edition_is_compared_with_its_hard_locks_open() {
    let source = open_story(&fixture("hard.rea")).unwrap().compile().unwrap();
    let program = earlier_edition(&open(&fixture("hard-version-1.reast")).0, &source);
    assert_eq!(program.locks().filter(|(.., lock)| !lock.is_shut).count(), 4);
}
