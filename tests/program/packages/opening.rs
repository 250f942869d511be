//! Packages as people make them, and those that are refused.

use super::*;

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
    files.iter().for_each(|(name, text)| {
        sandbox.write(&format!("folder/{name}"), crate::sandbox::contents(name, text))
    });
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
        (
            manifest(json!({"requires": ["host/weather"]})),
            "`requires` the functions of `host/weather`",
        ),
        (manifest(json!({"extensions": ["b.rext"]})), "cannot read the extension `b.rext`"),
        (manifest(json!({"domains": {"story": "end"}})), "`end` cannot be the name"),
        (manifest(json!({"domains": {"story": "x", "part": "x"}})), "two domains are called `x`"),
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
