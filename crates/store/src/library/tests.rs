use std::io::Write;

use rea_engine::program::Value;
use tempfile::TempDir;

use super::*;

const FIXTURE: &str = include_str!("../../../../tests/fixtures/library/version-1.json");

fn library() -> (TempDir, Library) {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::new(&folder.path().join("data"));
    fs::create_dir(&library.data_folder).unwrap();
    (folder, library)
}

fn change(library: &Library, change: impl FnOnce(&mut Index)) {
    let infallible = |index: &mut Index| {
        change(index);
        Ok(())
    };
    library.update(infallible).unwrap();
}

fn add_package(folder: &TempDir, library: &Library, manifest: &str) -> Result<Index, String> {
    let path = folder.path().join("download.reast");
    let mut zip = zip::ZipWriter::new(File::create(&path).unwrap());
    for (name, text) in [("manifest.json", manifest), ("a.rea", &"word ".repeat(450))] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    let added = library.update(|index| library.add(index, open_story(&path)?));
    fs::remove_file(path).unwrap();
    added.map(|it| it.index).map_err(|error| error.to_string())
}

#[test]
fn the_first_format_loads_and_its_broken_entry_is_written_back() {
    let (_folder, library) = library();
    fs::write(library.index_path(), FIXTURE).unwrap();
    let project = RecentProject { path: "new".into(), title: "New".into() };
    change(&library, |index| index.note_project(project));
    let Updated { index, warning } = library.load().unwrap();
    assert_eq!(warning, None);
    let [tide, door] = &index.stories[..] else { panic!("{index:?}") };
    assert_eq!((tide.minutes, tide.series.as_ref().unwrap().order()), (25, (1, 2)));
    assert_eq!(door.origin, Origin::Project("stories/door.rea".into()));
    assert_eq!((index.progress[0].share, index.projects.len()), (0.4, 2));
    assert!(fs::read_to_string(library.index_path()).unwrap().contains("Broken"));
}

#[test]
fn a_newer_index_is_left_as_it_is() {
    let (folder, library) = library();
    let newer = FIXTURE.replace("\"format_version\": 1", "\"format_version\": 2");
    fs::write(library.index_path(), &newer).unwrap();
    assert!(add_package(&folder, &library, "{}").unwrap_err().contains("newer Rea Studio"));
    assert_eq!(fs::read_to_string(library.index_path()).unwrap(), newer);
}

#[test]
fn a_damaged_index_is_kept_and_the_packages_come_back_with_their_keys() {
    let (folder, library) = library();
    let before = add_package(&folder, &library, r#"{"title": "No id"}"#).unwrap();
    fs::write(library.index_path(), "{ oh").unwrap();
    let Updated { index, warning } = library.load().unwrap();
    assert_eq!(index, before);
    let files = fs::read_dir(&library.data_folder).unwrap().map(|file| file.unwrap().path());
    let kept: Vec<_> = files.filter(|it| fs::read(it).is_ok_and(|it| it == b"{ oh")).collect();
    assert!(warning.unwrap().contains(kept[0].to_str().unwrap()));
}

#[test]
fn only_an_edition_that_is_not_older_replaces_a_package() {
    let (folder, library) = library();
    let add = |version: &str| {
        add_package(&folder, &library, &format!(r#"{{"id": "a", "version": "{version}"}}"#))
    };
    add("1.9").unwrap();
    add("1.10.0").unwrap();
    let index = add("1.10").unwrap();
    for older in ["1.9.9", "1.10-beta.2"] {
        assert!(add(older).unwrap_err().ends_with("version 1.10"), "{older}");
    }
    let [entry] = &index.stories[..] else { panic!("{index:?}") };
    assert_eq!(entry.minutes, 3);
    assert_eq!(open_story(&library.path_of(entry).unwrap()).unwrap().details.version, "1.10");
}

#[test]
fn a_signed_package_is_not_replaced_by_an_unsigned_one() {
    let (folder, library) = library();
    add_package(&folder, &library, r#"{"id": "a"}"#).unwrap();
    change(&library, |index| index.stories[0].signer = Some("key".into()));
    let refusal = add_package(&folder, &library, r#"{"id": "a", "version": "2"}"#).unwrap_err();
    assert!(refusal.contains("lacks the signature"), "{refusal}");
}

#[test]
fn a_story_inherits_from_the_earlier_ones_in_order() {
    let (folder, _) = library();
    let place = |name: &str, season, entry| Series {
        name: name.into(),
        season: Some(season),
        entry: Some(entry),
    };
    let value =
        |text: &str| ("shared.x".into(), serde_json::from_value::<Value>(text.into()).unwrap());
    for (key, series) in [
        ("b", place("Shore", 1, 10)),
        ("a", place("SHORE", 1, 2)),
        ("own", place("Shore", 2, 1)),
        ("other", place("Hill", 1, 1)),
    ] {
        series.write_values(folder.path(), key, vec![value(key)]).unwrap();
    }
    let inherited = place("Shore", 2, 1).inheritance(folder.path(), |it| panic!("{it}"));
    assert_eq!(inherited, [value("a"), value("b")]);
}

#[test]
fn what_was_handed_on_in_the_first_format_is_inherited() {
    let data = tempfile::tempdir().unwrap();
    let sequel = Series { name: "Shore".into(), season: Some(1), entry: Some(3) };
    let path = sequel.values_path(data.path(), "earlier");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, include_str!("../../../../tests/fixtures/series/version-1.json")).unwrap();
    assert_eq!(
        sequel.inheritance(data.path(), |it| panic!("{it}")),
        [("shared.boat".into(), "Tern".into()), ("shared.oars".into(), Value::Int(2))]
    );
}

#[test]
fn a_locks_file_goes_with_its_package() {
    let (folder, library) = library();
    fs::write(folder.path().join("download.reast.locks"), "locks").unwrap();
    let mut index = add_package(&folder, &library, r#"{"id": "a"}"#).unwrap();
    let entry = index.stories[0].clone();
    let copy = HardLocks::path_beside(&library.path_of(&entry).unwrap());
    assert_eq!(fs::read(&copy).unwrap(), b"locks");
    library.remove(&mut index, &entry).unwrap();
    assert!(!copy.exists());
}

#[test]
fn series_values_that_are_damaged_or_newer_are_reported_and_a_newer_file_is_kept() {
    let data = tempfile::tempdir().unwrap();
    let [first, second] =
        [1, 2].map(|it| Series { name: "A".into(), season: None, entry: Some(it) });
    first.write_values(data.path(), "a", Vec::new()).unwrap();
    for (text, cause) in [("{", "damaged"), (r#"{"format_version": 2}"#, "newer")] {
        fs::write(first.values_path(data.path(), "a"), text).unwrap();
        let mut told = Vec::new();
        second.inheritance(data.path(), |message| told.push(message));
        let [message] = &told[..] else { panic!("{told:?}") };
        assert!(message.contains("a.json") && message.contains(cause), "{told:?}");
        assert_eq!(first.write_values(data.path(), "a", Vec::new()).is_ok(), cause == "damaged");
    }
}
