//! `rea export`. What the page then does is tested in a browser, by `crates/web/tests`.

use std::fs::{self, File};

use crate::sandbox::Sandbox;

const MANIFEST: &str = r#"{"id": "tide", "title": "Tide"}"#;

fn names_in(sandbox: &Sandbox, zip: &str) -> Vec<String> {
    let mut zip = zip::ZipArchive::new(File::open(sandbox.path(zip)).unwrap()).unwrap();
    (0..zip.len()).map(|at| zip.by_index(at).unwrap().name().unwrap().to_string()).collect()
}

#[test]
fn a_zip_has_the_page_and_the_media_of_the_package_by_their_exact_names() {
    let sandbox = Sandbox::with(&[
        ("tale/manifest.json", MANIFEST),
        ("tale/main.rea", "[!A boat < pics/boat.png]\n"),
        ("tale/Pics/Boat.PNG", ""),
        ("tale/diary.txt", "Private."),
    ]);
    assert_eq!(sandbox.run("pack tale -o tale.reast", "").code, Some(0));
    for story in ["tale", "tale.reast"] {
        let exported = sandbox.run(&format!("export {story} -o tale.zip"), "");
        assert_eq!((exported.code, &*exported.err), (Some(0), ""));
        let names = names_in(&sandbox, "tale.zip");
        assert_eq!(names, ["index.html", "assets/Pics/Boat.PNG", "manifest.json"]);
    }
}

#[test]
fn nothing_is_written_for_a_story_with_errors_or_over_another_kind_of_file() {
    let sandbox = Sandbox::with(&[
        ("bad.rea", "-> nowhere\n"),
        ("good.rea", "Fine.\n"),
        ("mine.html", "<p>My own page."),
    ]);
    for (words, code, message) in [
        ("bad.rea -o a.html", 1, "bad.rea has errors, so it was not exported"),
        ("good.rea -o a.pdf", 2, "its name must end in .html or .zip"),
        ("good.rea -o mine.html", 2, "cannot write mine.html"),
        ("gone.rea -o a.html", 2, "gone.rea"),
    ] {
        let exported = sandbox.run(&format!("export {words}"), "");
        assert!(exported.code == Some(code) && exported.err.contains(message), "{}", exported.err);
    }
    assert!(!sandbox.path("a.html").exists());
    assert_eq!(fs::read_to_string(sandbox.path("mine.html")).unwrap(), "<p>My own page.");
    for _ in 0..2 {
        assert_eq!(sandbox.run("export good.rea -o a.html", "").code, Some(0));
    }
}

#[test]
fn the_author_is_told_what_will_not_work() {
    let story = "{lock type=\"hard\" key=\"otter\" begin}\nThe secret.\n{end lock}\n\
        {vote begin}\n* [North]\n* [South]\n{end vote}\n";
    let style = "h1 { color: red }\n@import \"https://example.com/a.css\";\n\
        p { background: url(gone.png) }\n/* url(no.png) */";
    let sandbox =
        Sandbox::with(&[("manifest.json", MANIFEST), ("main.rea", story), ("style.css", style)]);
    (0..1_000).for_each(|number| sandbox.write(&format!("assets/{number}.txt"), "."));
    let exported = sandbox.run("export . -o tale.zip", "");
    for warning in [
        "its hard locks cannot be opened in a page",
        "a page has one reader",
        "style.css, line 2: the page cannot load `https://example.com/a.css`",
        "style.css, line 3: the page cannot load `gone.png`",
        "it holds 1003 files, and itch.io takes at most 1,000",
    ] {
        assert!(exported.err.contains(warning), "{warning}\n{}", exported.err);
    }
    assert!(!exported.err.contains("no.png") && !sandbox.path("tale.locks").exists());
}

#[test]
fn the_page_starts_with_the_text_that_neither_chance_nor_the_clock_changes() {
    for varying in ["{random(1, 6)}", "{world.hour}"] {
        let story = format!("# Tide\nLow & _slow_.\n\nIt is {varying}.\n\nLater.\n");
        let sandbox = Sandbox::with(&[("manifest.json", MANIFEST), ("main.rea", &story)]);
        sandbox.run("export . -o a.html", "");
        let page = fs::read_to_string(sandbox.path("a.html")).unwrap();
        let opening = r#"<h1 dir="auto">Tide</h1><p dir="auto">Low &amp; <em>slow</em>.</p></div>"#;
        assert!(page.contains(opening) && !page.contains("<h1>Tide"));
    }
}

#[test]
fn a_picture_of_the_style_sheet_and_a_storys_own_shared_variables_are_no_cause_for_warning() {
    let export = |manifest| {
        let sandbox = Sandbox::with(&[
            ("tale/manifest.json", manifest),
            ("tale/main.rea", "{set shared.debt = 1}You owe {shared.debt}.\n"),
            ("tale/style.css", "body { background: url(assets/sky.svg) }"),
            (
                "tale/assets/sky.svg",
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>"#,
            ),
        ]);
        sandbox.run("export tale -o tale.html", "").err
    };
    assert_eq!(export(r#"{"id": "tale"}"#), "");
    let in_series = export(r#"{"id": "tale", "series": "Debts"}"#);
    assert!(in_series.contains("the earlier stories of its series"), "{in_series}");
}

#[test]
fn a_draft_with_errors_is_exported_for_a_proofreader_with_its_picture_and_language() {
    let sandbox = Sandbox::with(&[
        ("tale/manifest.json", r#"{"title": "Tide", "language": "de"}"#),
        ("tale/main.rea", "[!A \"boat\" < boat.svg]\n[!Gone < gone.png]\n-> nowhere\n"),
        ("tale/boat.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#),
    ]);
    for _ in 0..2 {
        assert_eq!(sandbox.run("export tale -o tale.docx", "").code, Some(0));
    }
    assert!(names_in(&sandbox, "tale.docx").contains(&"word/media/0.jpg".into()));
    let mut zip = zip::ZipArchive::new(File::open(sandbox.path("tale.docx")).unwrap()).unwrap();
    let mut part = |name| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    assert!(part("word/styles.xml").contains(r#"<w:lang w:val="de""#));
    let body = part("word/document.xml");
    assert!(body.contains(r#"descr="A &quot;boat&quot;""#) && body.contains("Gone"));
    assert!(body.contains("“nowhere”, which is not written yet"));
}
