//! `rea new`, `pack`, `unpack` and `keygen`.

use super::*;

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
    let texts = sandbox.run("play --json a.reast", "1\n1\n").texts();
    assert_eq!((&*texts[0], &*texts[texts.len() - 1]), ("Tide", "Under the street, it is summer."));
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
        ("a/assets/my logo.jpg", ""),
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
    assert_eq!(
        fs::read(sandbox.path("out/assets/my logo.jpg")).unwrap(),
        crate::sandbox::contents("a.jpg", "")
    );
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
    let names = sandbox.names_in("a.reast");
    assert_eq!(names, ["story/parts/a.rea", "story/parts/b.rea", "manifest.json"]);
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
        ("same.rea", "[!A < a.png]\n\n[!B < assets/a.png]"),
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
    let sandbox = holding(include_bytes!("../../fixtures/packages/signed.reast"));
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

#[test]
fn a_lone_story_ships_only_what_it_names_whatever_lies_around_it() {
    for manifest in [r#"{"title": "Alpha", "parts": ["alpha.rea"]}"#, r#"{"manifest_version": 3}"#]
    {
        let sandbox = Sandbox::with(&[
            ("manifest.json", manifest),
            ("alpha.rea", "Alpha."),
            ("beta.rea", "In {story.title}.\n\n[!A < assets/a?.png]"),
            ("assets/a?.png", ""),
            ("assets/bank.pdf", ""),
            ("media/family.mp4", ""),
            ("README.md", "Unrelated."),
        ]);
        let outcome = sandbox.run("pack beta.rea -o b.reast", "");
        assert!(outcome.out.contains("It holds 3 files, and its size is "), "{}", outcome.out);
        assert!(outcome.err.contains("does not use them: `alpha.rea`"), "{}", outcome.err);
        assert!(outcome.err.contains("rename `assets/a?.png`: Windows"), "{}", outcome.err);
        assert_eq!(
            sandbox.names_in("b.reast"),
            ["assets/a?.png", "story/beta.rea", "manifest.json"]
        );
        sandbox.reads("b.reast", &["In beta."]);
        assert_eq!(sandbox.info("beta.rea")["readme"], Value::Null);
    }
}

#[test]
fn a_computed_path_ships_the_media_that_it_could_mean_and_says_so() {
    for (text, shipped) in [
        (r#"{set n = 1}{image src="maps/" + n + ".png"}"#, "assets/maps/1.png"),
        (r#"{set p = "room" + 2 + ".jpg"}{image src=p}"#, "assets/b.png assets/room2.jpg"),
        (r#"{set p = "maps/"}{image src=p + "x" + ".gif"}"#, "assets/maps/x.gif"),
        (r#"{set p = ""}{audio src=p}"#, "media/c.ogg"),
        (r#"{image src=(1 > 2 ? "me.jpg" : "maps/1.png")}"#, "assets/maps/1.png assets/me.jpg"),
        (
            "{set n = 1}\n{define character ada begin}\nimage: maps/{n}.png\n{end define}",
            "assets/maps/1.png",
        ),
    ] {
        let names = "maps/1.png maps/x.gif room2.jpg me.jpg assets/b.png media/c.ogg media/d.mp4";
        let mut files: Vec<_> = names.split(' ').map(|name| (name, "")).collect();
        files.push(("a.rea", text));
        let sandbox = Sandbox::with(&files);
        let told = sandbox.run("pack a.rea -o a.reast", "").err;
        assert!(told.contains("worked out while reading could mean them"), "{told}");
        assert_eq!(
            sandbox.names_in("a.reast").join(" "),
            format!("{shipped} story/a.rea manifest.json")
        );
    }
}

#[test]
fn no_command_replaces_a_file_of_another_kind() {
    let sandbox =
        Sandbox::with(&[("a.rea", "* [On] Done."), ("b.json", r#"{"format_version": 1}"#)]);
    sandbox.write("essay.docx", zip_of(&[("word/document.xml", "")]));
    sandbox.refuses("pack a.rea -o essay.docx", "a file that is not a package");
    for name in ["a.rea", "b.json"] {
        let before = fs::read(sandbox.path(name)).unwrap();
        let outcome = sandbox.run("play a.rea", &format!(":save {name}\n"));
        assert!(outcome.err.contains("a file that is not a Rea save"), "{}", outcome.err);
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), before);
    }
    assert_eq!(sandbox.run("play a.rea", ":save s.json\n:save s.json\n").err, "");
}

#[test]
fn decomposed_accents_work_in_a_saves_folder_and_in_a_route() {
    let route = "rea-route 1\nstory: e\u{301}te\u{301}.rea\n\n  Cafe\u{301}.\n  [The end]\n";
    let sandbox =
        Sandbox::with(&[("été.rea", "Café."), ("routes/a.route", route), ("e\u{301}/x", "")]);
    assert!(sandbox.succeeds("test été.rea").contains("1 passed"));
    sandbox.write("a.rea", "* [On] Done.");
    assert_eq!(sandbox.run("play a.rea", ":save e\u{301}/s.json\n:load e\u{301}/s.json\n").err, "");
    assert!(sandbox.path("e\u{301}/s.json").exists());
}

#[test]
fn a_computed_path_that_readers_could_not_follow_is_warned_of() {
    let locked = "{image src=\"a\" + \".png\"}\n{lock key=\"x\" begin}\n[!A < a.png]\n{end lock}";
    let preset = r#"{set g.p = "assets/a.png"}{image src=g.p}"#;
    let sandbox = Sandbox::with(&[
        ("locked.rea", locked),
        ("a.png", ""),
        ("none.rea", r#"{set p = "x"}{audio src=p}"#),
        ("p/manifest.json", "{}"),
        ("p/reast.json", r#"{"g.p": "pics/b.png"}"#),
        ("p/a.rea", preset),
        ("p/pics/b.png", ""),
    ]);
    for (story, warning) in [
        ("locked.rea", "once their lock is open: `a.png`"),
        ("none.rea", "no file was found"),
        ("p", "to ship them: `pics/b.png`"),
    ] {
        let told = sandbox.run(&format!("pack {story} -o a.reast"), "").err;
        assert!(told.contains(warning), "{told}");
    }
}
