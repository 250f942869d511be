//! Opening, refusing, publishing and unpacking `.reast` packages.

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::sandbox::Sandbox;

type Entries = Vec<(String, Vec<u8>)>;

// Where fields lie in an entry of a ZIP directory.
const FLAGS: usize = 8;
const METHOD: usize = 10;
const CRC: usize = 16;
const SIZE: usize = 24;
const NAME: usize = 46;

fn entries(files: &[(&str, &str)]) -> Entries {
    files.iter().map(|(name, text)| (name.to_string(), text.as_bytes().to_vec())).collect()
}

/// Media is stored, and an entry that starts with `link:` becomes a symbolic link.
fn zip(entries: &Entries) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        let mut options = SimpleFileOptions::default();
        if let Some(target) = bytes.strip_prefix(b"link:") {
            zip.add_symlink(name, str::from_utf8(target).unwrap(), options).unwrap();
            continue;
        }
        if name.ends_with(".png") {
            options = options.compression_method(CompressionMethod::STORE);
        }
        zip.start_file(name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn zip_of(files: &[(&str, &str)]) -> Vec<u8> {
    zip(&entries(files))
}

/// Overwrites a field in the directory's entry for `name`.
fn patched(mut zip: Vec<u8>, name: &str, field: usize, bytes: &[u8]) -> Vec<u8> {
    let name_at = zip.windows(name.len()).rposition(|it| it == name.as_bytes()).unwrap();
    zip[name_at - NAME + field..][..bytes.len()].copy_from_slice(bytes);
    zip
}

fn holding(package: &[u8]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.reast", package);
    sandbox
}

fn hash(bytes: impl AsRef<[u8]>) -> String {
    format!("sha256-{}", hex::encode(Sha256::digest(bytes)))
}

impl Sandbox {
    #[track_caller]
    fn succeeds(&self, arguments: &str) -> String {
        let outcome = self.run(arguments, "");
        assert_eq!(outcome.code, Some(0), "{arguments}: {}{}", outcome.out, outcome.err);
        outcome.out
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let outcome = self.run(arguments, "");
        assert!(outcome.err.contains(cause), "{arguments}: wanted {cause:?} in {:?}", outcome.err);
        assert_eq!((outcome.code, &*outcome.out), (Some(2), ""), "{arguments}");
    }

    /// Reads these paragraphs, and finds every file that the story names.
    #[track_caller]
    fn reads(&self, story: &str, texts: &[&str]) {
        self.succeeds(&format!("check --strict {story}"));
        assert_eq!(self.run(&format!("play --json {story}"), "").texts(), texts, "{story}");
    }

    fn info(&self, story: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("info --json {story}"))).unwrap()
    }

    fn unzip(&self, name: &str) -> Entries {
        let mut zip = ZipArchive::new(File::open(self.path(name)).unwrap()).unwrap();
        let count = zip.len();
        let read = |index| {
            let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
            file.read_to_end(&mut bytes).unwrap();
            (file.name().unwrap().into_owned(), bytes)
        };
        (0..count).map(read).collect()
    }

    fn names_in(&self, package: &str) -> Vec<String> {
        self.unzip(package).into_iter().map(|(name, _)| name).collect()
    }
}

#[test]
fn every_layout_opens_zipped_or_not_and_wrapped_or_not() {
    let story = "In {story.title}.\n\n[!A map < assets/map.png]\n";
    let manifest = r#"{"title": "Tide", "parts": ["z.rea"]}"#;
    let layouts: [&[_]; 4] = [
        &[("manifest.json", manifest), ("story/z.rea", story), ("story/a.rea", "No.")],
        &[("reast.json", manifest), ("parts/z.rea", story), ("a.rea", "No.")],
        &[("reast.json", manifest), ("z.rea", story), ("a.rea", "No.")],
        &[("Tide.rea", story), ("u.rea", "No."), ("Z.rea", "No.")],
    ];
    for layout in layouts {
        for wrapper in ["", "My Story/"] {
            let mut files = entries(&[layout, &[("assets/map.png", "")]].concat());
            files.iter_mut().for_each(|(name, _)| name.insert_str(0, wrapper));
            files.extend(entries(&[("__MACOSX/._a.rea", "\0"), (".DS_Store", "\0")]));
            files.push((format!("{wrapper}._A.rea"), vec![0]));
            let sandbox = holding(&zip(&files));
            files.iter().for_each(|(name, bytes)| sandbox.write(&format!("folder/{name}"), bytes));
            sandbox.reads("a.reast", &["In Tide."]);
            sandbox.reads("folder", &["In Tide."]);
        }
    }
}

#[test]
fn a_package_opens_as_people_zip_it_and_under_any_name() {
    let manifest = "\u{feff}{\"title\": \"Žiara\", \"parts\": [\"story\\\\a.rea\"]}";
    let wide = manifest.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (prefix, manifest) in [("./", manifest.as_bytes().to_vec()), ("tale\\", wide)] {
        let story = "{story.title}\n\n[!A map < assets/link.png]";
        let mut files = entries(&[
            ("", ""),
            ("story\\", ""),
            ("story\\a.rea", story),
            ("assets/link.png", "link:../map.png"),
            ("map.png", ""),
        ]);
        files.push(("Manifest.JSON".into(), manifest));
        files.iter_mut().for_each(|(name, _)| name.insert_str(0, prefix));
        let sandbox = Sandbox::with(&[]);
        sandbox.write("download", zip(&files));
        sandbox.reads("download", &["Žiara"]);
    }
}

#[test]
fn names_match_in_any_letter_case_and_unicode_form() {
    let files = [
        ("a.rea", "[!A café < assets/café.png]\n\n{include \"ŽIARA.rea\"}"),
        ("Assets/CAFE\u{301}.PNG", ""),
        ("z\u{30c}iara.rea", "Glow."),
    ];
    let sandbox = holding(&zip_of(&files));
    files.iter().for_each(|(name, text)| sandbox.write(&format!("folder/{name}"), text));
    sandbox.succeeds("pack folder -o b.reast");
    for story in ["a.reast", "folder", "b.reast"] {
        sandbox.reads(story, &["Glow."]);
    }
}

#[test]
fn names_in_a_code_page_are_read_as_the_story_spells_them() {
    let spellings: [(&str, &[u8]); 5] = [
        ("café", b"caf\x82"),
        ("café", b"caf\xe9"),
        ("kľúč", b"k\x96\xa3\x9f"),
        ("мост", b"\xac\xae\xe1\xe2"),
        ("表紙", b"\x95\x5c\x8e\x86"),
    ];
    for (name, stored) in spellings {
        let story = format!("Text.\n\n[!A picture < {name}.png]");
        let package = zip_of(&[("a.rea", &story), ("XXXX.png", "")]);
        let sandbox = holding(&patched(package, "XXXX.png", NAME, stored));
        sandbox.succeeds("unpack a.reast -o out");
        assert!(sandbox.path(&format!("out/{name}.png")).exists(), "{name}");
        sandbox.reads("a.reast", &["Text."]);
    }
}

#[test]
fn refusals_name_the_cause_and_leave_nothing_behind() {
    let with = |name, text| zip_of(&[("a.rea", "Some text."), (name, text)]);
    let manifest =
        |json: Value| zip_of(&[("a.rea", "Text."), ("manifest.json", &json.to_string())]);
    let good = || with("b.png", "picture");
    let presets = [("a.rea", ""), ("manifest.json", "{}"), ("reast.json", "{\n,}")];
    let crowd = (0..20_001).map(|index| (format!("{index}.png"), Vec::new())).collect();
    for (package, cause) in [
        (Vec::new(), "not a ZIP file"),
        (b"Once upon a time".to_vec(), "not a ZIP file"),
        (good()[..100].to_vec(), "cut short"),
        (zip_of(&[("b.png", "")]), "no .rea or .lor file"),
        (manifest(json!({"integrity": {"a.rea": hash("Other.")}})), "fails its integrity hash"),
        (manifest(json!({"integrity": {"b.rea": hash("")}})), "`b.rea` has an integrity hash"),
        (manifest(json!({"integrity": {"a.rea": "md5-00"}})), "not a SHA-256 hash"),
        (manifest(json!({"rea": "3.0"})), "written in Rea 3"),
        (manifest(json!({"parts": ["a.rea", "b.rea"]})), "json: cannot read the part `b.rea`"),
        (manifest(json!({"plugins": ["b.rea"]})), "json: cannot read the plugin `b.rea`"),
        (zip_of(&presets), "reast.json: line 2"),
        (with("../b.rea", ""), "`../b.rea` leads outside"),
        (with("c\\..\\..\\b.rea", ""), "leads outside"),
        (with("/b.rea", ""), "leads outside"),
        (with("./C:/b.rea", ""), "leads outside"),
        (with("b.png", "link:../b.png"), "the link `b.png` leads outside"),
        (with("./a.rea", ""), "duplicate entry, `a.rea`"),
        (patched(good(), "b.png", NAME, b"a.rea"), "duplicate entry, `a.rea`"),
        (patched(good(), "b.png", FLAGS, &[1]), "`b.png` is encrypted"),
        (patched(good(), "b.png", METHOD, &[12]), "`b.png` is compressed in an unusual way"),
        (patched(good(), "b.png", CRC, &[0; 4]), "`b.png`: it is damaged"),
        (patched(good(), "a.rea", SIZE, &[4]), "`a.rea`: it is damaged: it unpacks to more"),
        (patched(good(), "a.rea", SIZE, &(65_u32 << 20).to_le_bytes()), "limit of 64 MB"),
        (patched(good(), "b.png", SIZE, &(1_u32 << 31).to_le_bytes()), "limit of 2 GB"),
        (zip(&crowd), "limit of 20,000 entries"),
    ] {
        let sandbox = holding(&package);
        sandbox.refuses("play a.reast", cause);
        sandbox.refuses("unpack a.reast -o out/inner", cause);
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    }
}

#[test]
fn a_damaged_large_file_stops_checking_and_unpacking_but_not_reading() {
    let base64 = format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest("Text.")));
    let manifest = json!({"integrity": {"a.rea": base64, "b.png": hash("")}}).to_string();
    let large = "x".repeat(1_100_000);
    let sandbox =
        holding(&zip_of(&[("manifest.json", &manifest), ("a.rea", "Text."), ("b.png", &large)]));
    assert_eq!(sandbox.run("play --json a.reast", "").texts(), ["Text."]);
    sandbox.refuses("check a.reast", "`b.png`: it was changed");
    sandbox.refuses("unpack a.reast -o out", "`b.png`: it was changed");
}

#[test]
fn a_source_file_opens_though_its_project_lacks_a_part() {
    let manifest = r#"{"parts": ["a.rea", "gone.rea"]}"#;
    let sandbox = Sandbox::with(&[("manifest.json", manifest), ("a.rea", "Text.")]);
    assert_eq!(sandbox.run("play --json a.rea", "").texts(), ["Text."]);
    for command in ["play .", "check a.rea", "pack a.rea -o a.reast"] {
        sandbox.refuses(command, "manifest.json: cannot read the part `gone.rea`");
    }
}

#[test]
fn a_new_project_is_clean_and_packs() {
    let sandbox = Sandbox::with(&[]);
    sandbox.succeeds("new stories/Tide");
    sandbox.succeeds("check --strict stories/Tide");
    sandbox.refuses("new stories/Tide", "not empty");
    let id = sandbox.info("stories/Tide")["manifest"]["id"].clone();
    assert_eq!(uuid::Uuid::parse_str(id.as_str().unwrap()).unwrap().get_version_num(), 7);
    assert_eq!(sandbox.run("pack stories/Tide -o a.reast", "").err, "");
    assert_eq!(sandbox.info("a.reast")["manifest"]["id"], id);
    let texts = sandbox.run("play --json a.reast", "1\n").texts();
    assert_eq!((&*texts[0], &*texts[texts.len() - 1]), ("Tide", "What happens next is up to you."));
    sandbox.refuses("edit a.reast", "rea unpack");
}

#[test]
fn packing_ships_what_belongs_and_always_the_same() {
    let manifest = json!({"parts": ["a.rea"], "x-shelf": 3, "cover": "front.png",
        "assets": ["gone.png", "b.png"], "moderator": {"instructions": "secret.md"}});
    let manifest = manifest.to_string();
    let mut files = vec![
        ("manifest.json", &*manifest),
        ("reast.json", "{}"),
        ("story/a.rea", "{use \"std/dice.rext\" as dice}\nText."),
    ];
    let shipped = ["README.md", "assets/b.png", "extensions/e.rext", "media/c.ogg", "front.png"];
    let private = ["story/draft.rea", "assets/old.rea", "assets/.hidden", "assets/b.png~", "x.txt"];
    files.extend(shipped.iter().chain(&private).chain(&["secret.md"]).map(|name| (*name, "x")));
    let sandbox = Sandbox::with(&files);
    sandbox.succeeds("keygen -o assets/mine");
    let warnings = sandbox.run("pack . -o assets/out", "").err;
    assert!(warnings.contains("no `id`") && warnings.contains("`gone.png`"), "{warnings}");
    let first = fs::read(sandbox.path("assets/out")).unwrap();
    sandbox.succeeds("pack . -o assets/out");
    assert_eq!(fs::read(sandbox.path("assets/out")).unwrap(), first);
    assert_eq!(
        sandbox.names_in("assets/out").join(" "),
        "README.md assets/b.png assets/front.png extensions/e.rext media/c.ogg \
         moderator/secret.md reast.json story/a.rea manifest.json"
    );
    let mut packed = sandbox.unzip("assets/out");
    let written: Value = serde_json::from_slice(&packed.pop().unwrap().1).unwrap();
    let hashes: Value = packed.iter().map(|(name, bytes)| (name.clone(), hash(bytes))).collect();
    assert_eq!(
        written,
        json!({"rea": "1.0", "parts": [{"file": "story/a.rea"}], "x-shelf": 3, "relocated": true,
            "cover": "assets/front.png", "assets": [{"file": "gone.png"}, {"file": "assets/b.png"}],
            "moderator": {"instructions": "moderator/secret.md"}, "integrity": hashes})
    );
    let mut zip = ZipArchive::new(Cursor::new(first)).unwrap();
    assert_eq!(zip.by_name("media/c.ogg").unwrap().compression(), CompressionMethod::STORE);
    assert_eq!(zip.by_name("story/a.rea").unwrap().compression(), CompressionMethod::DEFLATE);
}

#[test]
fn pictures_are_found_in_the_folder_in_the_package_and_after_moving() {
    let sandbox = Sandbox::with(&[
        ("a/tale.rea", "[!Logo < assets/my logo.jpg]\n\n{include \"more/two.rea\"}"),
        ("a/more/two.rea", "[!A < near.png]\n\n[!B < ../top.png]\n\n{include \"../end.rea\"}"),
        ("a/end.rea", "The end."),
        ("a/assets/my logo.jpg", "logo"),
        ("a/more/near.png", ""),
        ("a/top.png", ""),
    ]);
    fs::rename(sandbox.path("a"), sandbox.path("moved")).unwrap();
    sandbox.succeeds("pack moved/tale.rea -o a.reast");
    assert_eq!(
        sandbox.names_in("a.reast").join(", "),
        "assets/more/near.png, assets/my logo.jpg, assets/top.png, story/end.rea, \
         story/more/two.rea, story/tale.rea, manifest.json"
    );
    sandbox.succeeds("unpack a.reast -o out");
    assert_eq!(fs::read(sandbox.path("out/assets/my logo.jpg")).unwrap(), b"logo");
    sandbox.write("out/story/end.rea", "A new end.");
    sandbox.succeeds("pack out -o b.reast");
    sandbox.reads("moved/tale.rea", &["The end."]);
    sandbox.reads("a.reast", &["The end."]);
    sandbox.reads("out", &["A new end."]);
    sandbox.reads("b.reast", &["A new end."]);
}

#[test]
fn the_older_layout_is_packed_as_the_current_one_from_its_first_part() {
    let manifest = r#"{"parts": ["parts/b.rea", "parts/a.rea"]}"#;
    let sandbox =
        Sandbox::with(&[("reast.json", manifest), ("parts/a.rea", "A."), ("parts/b.rea", "B.")]);
    sandbox.succeeds("pack parts/a.rea -o a.reast");
    assert_eq!(
        sandbox.names_in("a.reast"),
        ["story/parts/a.rea", "story/parts/b.rea", "manifest.json"]
    );
    assert_eq!(sandbox.run("play --json a.reast", "").texts()[0], "B.");
}

#[test]
fn gates_assets_presets_and_locks_survive_the_move() {
    let one = "{// A remark.}\n{set game.level = 1}\n[!A < :2]\n\n[[ two.rea ]]";
    let two = "{lock type=\"soft\", key=\"echo\" begin}\n[!B < assets/secret.png]\n\n\
        {include \"inner.rea\"}\n{end lock}";
    let sandbox = Sandbox::with(&[
        ("manifest.json", r#"{"parts": ["one.rea", "two.rea"], "assets": ["gone.png", "a.png"]}"#),
        ("reast.json", r#"{"game": {"level": 7}}"#),
        ("one.rea", one),
        ("two.rea", two),
        ("inner.rea", "A secret at level {game.level}."),
        ("a.png", ""),
        ("assets/secret.png", "A secret picture"),
    ]);
    sandbox.succeeds("pack . -o a.reast");
    for (name, bytes) in sandbox.unzip("a.reast") {
        let text = name + &String::from_utf8_lossy(&bytes);
        assert!(!["secret", "echo", "remark"].iter().any(|word| text.contains(word)), "{text}");
    }
    let played = sandbox.run("play --json a.reast", "echo\n");
    assert_eq!(played.texts(), ["A secret at level 7."]);
    assert_eq!((&played.json()[0]["source"], &*played.err), (&json!("assets/a.png"), ""));
}

#[test]
fn packing_stops_at_errors_and_at_what_would_go_wrong() {
    let sandbox = Sandbox::with(&[
        ("error.rea", "-> nowhere"),
        ("fine.rea", "Text."),
        ("hidden.rea", "[!A < .private/a.png]"),
        (".private/a.png", ""),
        ("same.rea", "[!A < a.png]"),
        ("a.png", ""),
        ("assets/a.png", ""),
        ("sub/manifest.json", r#"{"parts": ["in/a.rea"]}"#),
        ("sub/in/a.rea", "{include \"b.rea\"}\n{include \"in/b.rea\"}"),
        ("sub/in/b.rea", "Near."),
        ("sub/b.rea", "Far."),
    ]);
    let outcome = sandbox.run("pack error.rea -o a.reast", "");
    assert!(outcome.code == Some(1) && outcome.err.contains("error.rea:1:"), "{}", outcome.err);
    sandbox.refuses("pack hidden.rea -o a.reast", "`.private/a.png`");
    sandbox.refuses("pack same.rea -o a.reast", "rename one of them");
    sandbox.refuses("pack sub -o a.reast", "`b.rea` would be mistaken for `in/b.rea`");
    sandbox.refuses("pack fine.rea -o a.reast --sign fine.rea", "not an Ed25519 private key");
    sandbox.refuses("pack fine.rea -o fine.rea", "a file that is not a package");
    sandbox.refuses("pack fine.rea -o no/a.reast", "no such folder");
    assert!(!sandbox.path("a.reast").exists());
}

#[test]
fn unpacking_is_all_or_nothing_and_never_overwrites() {
    let sandbox = holding(&zip_of(&[("a.rea", "Text."), ("b.rea", "Theirs.")]));
    sandbox.write("out/b.rea", "Mine.");
    sandbox.refuses("unpack a.reast -o out", "`b.rea` is already there");
    assert_eq!(fs::read_to_string(sandbox.path("out/b.rea")).unwrap(), "Mine.");
    assert!(!sandbox.path("out/a.rea").exists());
    sandbox.write("b.reast", zip_of(&[("a.rea", "Text."), ("a.rea/b.png", "")]));
    sandbox.refuses("unpack b.reast -o new/inner", "`a.rea/b.png`");
    assert!(!sandbox.path("new").exists());
}

#[test]
fn a_signature_is_verified_only_if_it_covers_everything() {
    let sandbox = Sandbox::with(&[("a.rea", "Text."), ("assets/b.png", "")]);
    let made = sandbox.succeeds("keygen -o key");
    let fingerprint = made.split_once("Fingerprint: ").unwrap().1.trim();
    sandbox.refuses("keygen -o key", "exists already");
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(fs::metadata(sandbox.path("key")).unwrap().permissions().mode() & 0o777, 0o600);
    }
    sandbox.succeeds("pack a.rea -o a.reast");
    assert_eq!(sandbox.info("a.reast")["signature"], json!({"status": "unsigned"}));
    sandbox.succeeds("pack a.rea -o a.reast --sign key");
    assert!(sandbox.succeeds("info a.reast").contains(&format!("verified, key {fingerprint}")));

    let changed = |name: &str, bytes: Option<&[u8]>| {
        let mut files = sandbox.unzip("a.reast");
        files.retain(|file| file.0 != name);
        files.extend(bytes.map(|bytes| (name.to_owned(), bytes.to_vec())));
        holding(&zip(&files))
    };
    for (name, bytes, status) in [
        ("__MACOSX/._a", Some(&[0][..]), "verified"),
        ("reast.json", Some(b"{}"), "unverified"),
        ("manifest.json", None, "unverified"),
        ("META-REA/signature.sig", Some(&[7; 64]), "unverified"),
        ("META-REA/author.pub", None, "unverified"),
    ] {
        let sandbox = changed(name, bytes);
        assert_eq!(sandbox.info("a.reast")["signature"]["status"], status, "{name}");
        sandbox.reads("a.reast", &["Text."]);
    }
    changed("manifest.json", Some(b"{}")).refuses("play a.reast", "fails its signed hash");
}

#[test]
fn the_committed_package_opens_and_keeps_its_notes_until_asked() {
    let sandbox = holding(include_bytes!("../fixtures/packages/signed.reast"));
    sandbox.reads("a.reast", &["The Lighthouse", "The lamp is lit."]);
    let info = sandbox.info("a.reast");
    let fingerprint = "5e33 039e 4a10 66e9 8d93 9293 eaed 34a6";
    assert_eq!(info["signature"], json!({"status": "verified", "fingerprint": fingerprint}));
    assert_eq!(info["cover"], "assets/cover.png");
    assert_eq!(info["readme"], "A package for tests.\n");
    for flags in ["", "--json"] {
        let told = |more| sandbox.succeeds(&format!("info a.reast {flags} {more}"));
        assert!(!told("").contains("keeper") && told("--moderator").contains("keeper"));
    }
}
