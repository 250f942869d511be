use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::Path;

use rea_engine::source::StoryPath;
use rea_engine::story::Story;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::{PublishError, open_story, publish};

fn path(name: &str) -> StoryPath {
    StoryPath::new(name).unwrap()
}

fn zipped(at: &Path, method: CompressionMethod, files: &[(&str, &[u8])]) -> Story {
    let mut zip = ZipWriter::new(File::create(at).unwrap());
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap();
    open_story(at).unwrap()
}

#[test]
fn entries_are_read_at_any_place_from_several_threads() {
    let folder = tempfile::tempdir().unwrap();
    let bytes: Vec<u8> = (0..100_000_u32).map(|index| (index * 7 % 251) as u8).collect();
    for method in [CompressionMethod::STORE, CompressionMethod::DEFLATE] {
        let files = [("a.rea", &b"Text."[..]), ("b.ogg", &bytes), ("c.txt", b"after")];
        let story = zipped(&folder.path().join("a.reast"), method, &files);
        let read_around = |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut reader = story.files.open(&path("b.ogg")).unwrap();
            assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 100_000);
            for start in (0..12).map(|_| random.usize(..100_000)).chain([99_990]) {
                let mut found = Vec::new();
                reader.seek(SeekFrom::Start(start as u64)).unwrap();
                reader.by_ref().take(5_000).read_to_end(&mut found).unwrap();
                assert_eq!(found, bytes[start..bytes.len().min(start + 5_000)]);
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| read_around(1));
            read_around(2);
        });
    }
}

#[test]
fn a_large_file_with_a_wrong_hash_fails_alone() {
    let folder = tempfile::tempdir().unwrap();
    let manifest = format!(r#"{{"integrity": {{"big.ogg": "sha256-{}"}}}}"#, "0".repeat(64));
    let big = vec![1; (1 << 20) + 1];
    let files = [("manifest.json", manifest.as_bytes()), ("a.rea", b"Text."), ("big.ogg", &big)];
    let story = zipped(&folder.path().join("a.reast"), CompressionMethod::STORE, &files);
    assert_eq!(story.files.resolve("BIG.ogg", &story.entry), Ok(path("big.ogg")));
    let cause = story.files.open(&path("big.ogg")).err().unwrap();
    assert_eq!(cause.to_string(), "it was changed, and fails its integrity hash");
    assert_eq!(story.files.read(&story.entry, 100).unwrap(), b"Text.");
}

#[test]
fn saves_follow_the_id_or_else_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let key = |name, manifest: &str| {
        let files = [("manifest.json", manifest.as_bytes()), ("a.rea", b"Text.")];
        zipped(&folder.path().join(name), CompressionMethod::STORE, &files).key
    };
    assert_eq!(key("a.reast", r#"{"id": "x"}"#), key("b.reast", r#"{"id": "x"}"#));
    assert_eq!(key("a.reast", r#"{"version": "1"}"#), key("a.reast", r#"{"version": "2"}"#));
    assert_ne!(key("a.reast", "{}"), key("b.reast", "{}"));
}

#[test]
fn reast_json_holds_presets_unless_it_is_the_manifest() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        [("a.rea", &b"Text."[..]), ("reast.json", br#"{"a": 1}"#), ("manifest.json", b"{}")];
    let presets = |files| {
        zipped(&folder.path().join("a.reast"), CompressionMethod::STORE, files).details.presets
    };
    assert_eq!(presets(&files), [("a".into(), 1_i64.into())]);
    assert_eq!(presets(&files[..2]), [("a".into(), 1_i64.into())]);
    assert_eq!(presets(&[files[0], ("reast.json", br#"{"a": 1, "title": "A"}"#)]), []);
}

#[test]
fn publishing_tells_its_progress_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let (source, output) = (folder.path().join("a.rea"), folder.path().join("a.reast"));
    fs::write(&source, "[!Big < big.png]").unwrap();
    fs::write(folder.path().join("big.png"), vec![0; 300_000]).unwrap();
    let story = open_story(&source).unwrap();
    let program = story.compile().unwrap();
    let mut told = Vec::new();
    publish(&story, &program, &output, None, &mut |progress| {
        told.push(progress);
        ControlFlow::Continue(())
    })
    .unwrap();
    assert!(told.len() > 2 && told.is_sorted_by_key(|progress| progress.done));
    assert_eq!(told.last().map(|it| (it.done, it.total)), Some((300_016, 300_016)));

    let before = fs::read(&output).unwrap();
    let outcome = publish(&story, &program, &output, None, &mut |_| ControlFlow::Break(()));
    assert!(matches!(outcome, Err(PublishError::Cancelled)));
    assert_eq!(fs::read(&output).unwrap(), before);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
