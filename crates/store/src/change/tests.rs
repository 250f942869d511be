use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;

use fastrand::Rng;
use rea_engine::program::{Block, plain_text};
use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::source::Severity;
use tempfile::TempDir;

use super::*;
use crate::open::on_disk;
use crate::{Role, open_for_editing, publish};

struct Disk(TempDir);

fn path(text: &str) -> StoryPath {
    StoryPath::new(text).unwrap()
}

fn rename(from: &str, to: &str) -> Change {
    Change::Rename { from: path(from), to: path(to) }
}

fn trash(place: &Path) -> Result<(), String> {
    fs::remove_file(place).or_else(|_| fs::remove_dir_all(place)).map_err(|it| it.to_string())
}

/// The paragraphs, and the contents of the pictures, along the first options.
fn transcript(story: &Story) -> Vec<String> {
    let mut reading = Reading::new(story.compile().unwrap(), 1, Audience::Reader);
    reading.run_to_prompt();
    while reading.act(Action::Choose(0)).is_ok() {
        reading.run_to_prompt();
    }
    let told = reading.page().iter().filter_map(|block| match block {
        Block::Paragraph(paragraph) => Some(plain_text(&paragraph.runs).into()),
        Block::Media(media) => {
            let file = story.files.resolve(&media.source, &media.from);
            let bytes = file.and_then(|file| story.files.read(&file, 999));
            Some(String::from_utf8(bytes.unwrap_or("no picture".into())).unwrap())
        }
        _ => None,
    });
    told.collect()
}

impl Disk {
    fn with(files: &[(&str, &str)]) -> Self {
        let disk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| disk.write(name, text));
        disk
    }

    fn place(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.place(name).parent().unwrap()).unwrap();
        fs::write(self.place(name), text).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.place(name)).unwrap()
    }

    fn open(&self, name: &str) -> Story {
        open_for_editing(&self.place(name)).unwrap()
    }

    fn apply(&self, name: &str, change: Change) -> Result<Changed, String> {
        change.apply(&self.open(name), &trash)
    }

    fn snapshot(&self) -> BTreeMap<StoryPath, Vec<u8>> {
        let files = on_disk(&self.place(""), StoryPath::untitled()).files;
        files.list().into_iter().map(|it| (it.clone(), files.read(&it, 1 << 20).unwrap())).collect()
    }
}

#[test]
fn renaming_mends_every_way_of_naming_a_file_and_keeps_the_line_ends() {
    let one = "{use \"dice\"}\r\n{include \"two.rea\"}\r\n[!A < ../art/a.png]\r\n\
        {image src=\"art/a.png\"}\r\nSee [this > story/three.rea:end].\r\n[[ three.rea ]]\r\n";
    let disk = Disk::with(&[
        ("manifest.json", r#"{"parts": ["one.rea", "three.rea"], "cover": "art/a.png"}"#),
        ("story/one.rea", one),
        ("story/two.rea", "Two."),
        ("story/three.rea", "[#end]\nThree."),
        ("story/dice.rext", ""),
        ("art/a.png", "A"),
    ]);
    let before = transcript(&disk.open(""));
    for (from, to) in [
        ("story/two.rea", "more/the second.rea"),
        ("story/three.rea", "story/3.rea"),
        ("story/dice.rext", "story/cubes.rext"),
        ("art", "assets/art"),
    ] {
        disk.apply("", rename(from, to)).unwrap();
    }
    let mended = "{use \"cubes\" as dice}\r\n{include \"../more/the second.rea\"}\r\n\
        [!A < ../assets/art/a.png]\r\n{image src=\"assets/art/a.png\"}\r\n\
        See [this > story/3.rea:end].\r\n[[ 3.rea ]]\r\n";
    assert_eq!(disk.text("story/one.rea"), mended);
    assert_eq!(transcript(&disk.open("")), before);
    assert_eq!(disk.open("").cover(), Some(path("assets/art/a.png")));
}

#[test]
fn a_loreline_file_takes_its_translations_and_routes_along() {
    let disk = Disk::with(&[
        ("tale.lor", "import cast\n\nbeat Start\n  Fog.\n"),
        ("tale.de.lor", ""),
        ("cast.lor", ""),
        ("routes/a.route", "rea-route 1\nstory: tale.lor\n"),
    ]);
    disk.apply("tale.lor", rename("cast.lor", "the cast.lor")).unwrap();
    let changed = disk.apply("tale.lor", rename("tale.lor", "fog.lor")).unwrap();
    assert!(disk.text("fog.lor").starts_with("import \"the cast\"\n"));
    assert_eq!(changed.follow(&disk.place("tale.de.lor")), Some(path("fog.de.lor")));
    assert_eq!(crate::route_files(&changed.story).unwrap().len(), 1);
}

#[test]
fn a_refused_change_leaves_everything_as_it_was() {
    let disk = Disk::with(&[
        ("a.rea", "[!A < a.png]\n{include \"b.rea\"}"),
        ("b.rea", ""),
        ("a.png", ""),
        ("c.rea", ""),
    ]);
    let before = disk.snapshot();
    for (change, cause) in [
        (rename("b.rea", "C.rea"), "is there already"),
        (rename("b.rea", "b.txt"), "must still end in .rea"),
        (rename("b.rea", "aux.rea"), "Windows"),
        (rename("a.png", "a].png"), "line 1 of a.rea"),
        (rename("a.rea", "in/a.rea"), "stays in its folder"),
        (Change::Delete(path("a.rea")), "the story starts there"),
        (Change::Create { path: path("c.rea"), joins: true }, "is there already"),
    ] {
        let error = disk.apply("a.rea", change).err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
    let no_trash = |_: &Path| Err("there is no trash".to_owned());
    assert!(Change::Delete(path("b.rea")).apply(&disk.open("a.rea"), &no_trash).is_err());
    assert_eq!(disk.snapshot(), before);
}

#[test]
fn deleting_removes_no_word_of_the_story() {
    let text = "One.\n[!A < a.png]\nLook: [!B < a.png]\n{include \"b.rea\"}\nEnd.";
    let disk = Disk::with(&[
        ("a.rea", text),
        ("b.rea", "{include \"c.rea\"}"),
        ("c.rea", ""),
        ("a.png", ""),
    ]);
    let remarks = |name| disk.apply("a.rea", Change::Delete(path(name))).unwrap().remarks.join("|");
    assert!(remarks("a.png").contains("still names it in 1 line"));
    assert!(remarks("b.rea").contains("led to `c.rea`"));
    assert_eq!(disk.text("a.rea"), "One.\nLook: [!B < a.png]\nEnd.");
}

#[test]
fn a_new_chapter_is_read_last_whichever_option_was_taken_and_can_be_moved() {
    let first = "* [Left] Wet.\n* [Right] Dry.";
    for manifest in ["unused.json", "manifest.json"] {
        let disk = Disk::with(&[("m.rea", first), (manifest, "{}")]);
        for name in ["a.rea", "b.rea"] {
            disk.apply("m.rea", Change::Create { path: path(name), joins: true }).unwrap();
            disk.write(name, &format!("In {name}.\n\n"));
        }
        assert!(transcript(&disk.open("m.rea")).join(" ").ends_with("Wet. In a.rea. In b.rea."));
        disk.apply("m.rea", Change::Reorder { file: path("b.rea"), is_earlier: true }).unwrap();
        assert!(transcript(&disk.open("m.rea")).join(" ").ends_with("Wet. In b.rea. In a.rea."));
    }
}

#[test]
fn the_gate_to_a_deleted_chapter_leads_on_to_the_next() {
    let disk = Disk::with(&[
        ("a.rea", "A.\n\n[[ b.rea ]]"),
        ("b.rea", "B.\n\n[[ c.rea ]]"),
        ("c.rea", "C."),
    ]);
    let changed = disk.apply("a.rea", Change::Delete(path("b.rea"))).unwrap();
    assert_eq!(transcript(&changed.story), ["A.", "C."]);
}

#[test]
fn a_new_file_that_the_text_names_already_is_not_added_twice() {
    let disk = Disk::with(&[("a.rea", "{include \"B.rea\"}")]);
    disk.apply("a.rea", Change::Create { path: path("b.rea"), joins: true }).unwrap();
    assert_eq!(disk.text("a.rea"), "{include \"B.rea\"}");
}

#[test]
fn a_part_that_was_renamed_outside_is_found_from_the_folder_and_from_the_file() {
    for opened in ["", "story/uno.rea"] {
        let disk = Disk::with(&[
            ("manifest.json", r#"{"title": "Tide", "parts": ["one.rea", "two.rea"]}"#),
            ("story/uno.rea", "One.\n\n[[ two.rea ]]"),
            ("story/two.rea", "Two, or [back > story/one.rea]."),
        ]);
        let missing = MissingPart::of(&disk.open(opened)).unwrap();
        assert_eq!(
            (&*missing.listed, &missing.candidates[..]),
            ("one.rea", &[path("story/uno.rea")][..])
        );
        let story =
            disk.apply(opened, Change::Repair(missing, Some(path("story/uno.rea")))).unwrap().story;
        assert_eq!((story.entry.as_str(), &*story.details.title), ("story/uno.rea", "Tide"));
        assert_eq!(disk.text("story/two.rea"), "Two, or [back > story/uno.rea].");
    }
}

#[test]
fn moving_to_a_folder_leaves_what_others_need() {
    let disk = Disk::with(&[
        (
            "a.rea",
            "{include \"cast.rea\"}\n{include \"own/b.rea\"}\n[!A < a.png]\n{include \"c.rea\"}",
        ),
        ("own/b.rea", "B."),
        ("cast.rea", "Cast."),
        ("a.png", "A"),
        ("other.rea", "{include \"cast.rea\"}"),
        ("own/manifest.json", r#"{"parts": ["b.rea"]}"#),
        ("c.rea", "C."),
        ("routes/a.route", "rea-route 1\nstory: a.rea\n"),
    ]);
    let before = transcript(&disk.open("a.rea"));
    let moved = move_to_folder(&disk.open("a.rea"), &disk.place("A")).unwrap();
    assert_eq!(transcript(&moved.story), before);
    let names: Vec<_> = disk.snapshot().into_keys().map(|it| it.to_string()).collect();
    assert_eq!(
        names.join(" "),
        "A/a.png A/a.rea A/c.rea A/cast.rea A/own/b.rea A/routes/a.route \
         a.png cast.rea other.rea own/b.rea own/manifest.json"
    );
}

/// A folder of stories and strays. Only files of the story that starts in the returned file, and
/// none of the others, have `OURS` in them.
fn random_folder(rng: &mut Rng) -> (Disk, String) {
    let disk = Disk::with(&[("docs/dragon.rea", "THEIRS"), ("docs/aa.rea", "THEIRS")]);
    let is_project = rng.bool();
    let folder = |rng: &mut Rng| rng.choice(["", "story/", "more/deep/"]).unwrap();
    let first = format!("{}main.rea", if is_project { folder(rng) } else { "" });
    let (mut text, mut parts) = ("OURS first.\n\n".to_owned(), vec![first.clone()]);
    let has_gate = rng.u8(..4) == 0;
    for number in 0..rng.usize(..4) {
        let name = format!("{}part{number}.rea", folder(rng));
        let picture = format!("{}pic{number}.png", rng.choice(["", "assets/", "art/"]).unwrap());
        disk.write(&format!("docs/{picture}"), &format!("OURS picture {number}"));
        disk.write(&format!("docs/{name}"), &format!("OURS {number}.\n\n[!A < {picture}]\n\n"));
        if is_project && !has_gate && rng.bool() {
            parts.push(name);
        } else {
            text += &format!("{{include \"{name}\"}}\n");
        }
    }
    if !is_project && rng.bool() {
        disk.write("docs/maps/7.png", "OURS map");
        text += "\n{set n = 7}{image src=\"maps/\" + n + \".png\"}\n\n";
    }
    if has_gate {
        disk.write("docs/last.rea", "OURS last.\n\n");
        text += "\n[[ last.rea ]]\n";
    }
    disk.write(&format!("docs/{first}"), &text);
    disk.write("docs/family.png", "THEIRS");
    if is_project {
        let manifest = serde_json::json!({"title": "OURS", "parts": parts});
        disk.write("docs/manifest.json", &manifest.to_string());
    } else {
        for stray in ["README.md", "assets/bank.pdf", "assets/me.png", "media/family.mp4"] {
            disk.write(&format!("docs/{stray}"), "THEIRS");
        }
        let theirs = [r#"{"title": "THEIRS", "parts": ["aa.rea"]}"#, r#"{"name": "THEIRS"}"#];
        if let Some(manifest) = theirs.get(rng.usize(..3)) {
            disk.write("docs/manifest.json", manifest);
        }
    }
    (disk, format!("docs/{first}"))
}

/// Does something to `story` at random, and checks what that does to its transcript.
fn random_step(rng: &mut Rng, disk: &Disk, story: &Story, step: usize) -> Story {
    let subject = Subject::of(story).unwrap();
    let named =
        subject.contents.with_role(Role::Source).chain(subject.contents.with_role(Role::Media));
    let file = rng.choice(named.cloned().collect::<Vec<_>>()).unwrap();
    let folder = rng.choice(["", "story/", "new place/"]).unwrap();
    let sorted = |mut lines: Vec<String>| {
        lines.sort();
        lines
    };
    let before = transcript(story);
    let apply = |change: Change| change.apply(story, &trash).map(|it| it.story);
    let same = |after: Story| Some(after).filter(|it| transcript(it) == before).unwrap();
    match rng.u8(..7) {
        0 | 1 => {
            let is_fixed = file == story.entry && story.manifest.is_none();
            let to = format!("{}é {step}.{}", if is_fixed { "" } else { folder }, file.extension());
            same(apply(rename(file.as_str(), &to)).unwrap())
        }
        2 => {
            let (new, joins) = (path(&format!("{folder}new{step}.rea")), rng.bool());
            let after = apply(Change::Create { path: new.clone(), joins }).unwrap();
            let text = if joins { format!("OURS new {step}.") } else { "THEIRS".into() };
            fs::write(subject.root.join(new.as_str()), format!("{text}\n\n")).unwrap();
            assert_eq!(transcript(&after).contains(&text), joins);
            after
        }
        3 => {
            let after =
                apply(Change::Reorder { file, is_earlier: rng.bool() }).unwrap_or(story.clone());
            assert_eq!(sorted(transcript(&after)), sorted(before));
            after
        }
        4 if file != story.entry => {
            let after = apply(Change::Delete(file)).unwrap();
            assert!(transcript(&after).iter().all(|line| before.contains(line)));
            after
        }
        5 if story.manifest.is_none() => {
            same(move_to_folder(story, &disk.place(&format!("own {step}"))).unwrap().story)
        }
        _ => {
            let empty = disk.place(&format!("empty {step}"));
            fs::create_dir(&empty).unwrap();
            let folder = rng.choice([subject.root.clone(), disk.place("docs"), empty]).unwrap();
            let copy = save_as(story, &BTreeMap::new(), &folder.join(format!("draft {step}")));
            assert_eq!(transcript(story), before);
            same(copy.unwrap().story)
        }
    }
}

#[test]
fn after_any_changes_the_package_reads_as_the_preview_does_and_holds_nothing_else() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (disk, first) = random_folder(&mut rng);
        let is_theirs = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains("THEIRS");
        let theirs: Vec<_> = disk.snapshot().into_iter().filter(|(_, it)| is_theirs(it)).collect();
        let mut story = disk.open(&first);
        for step in 0..6 {
            println!("seed {seed}, step {step}");
            story = random_step(&mut rng, &disk, &story, step);
            // As `rea pack` would open it, from any of a project's files.
            let sources = Subject::of(&story).unwrap().contents.sources;
            let named =
                if story.manifest.is_some() { rng.choice(&sources).unwrap() } else { &story.entry };
            let packed = opened(&story.root.as_ref().unwrap().join(named.as_str())).unwrap();
            let packed = packed.whole().unwrap();
            let (program, output) = (packed.compile().unwrap(), disk.place("out.reast"));
            let problems = rea_analysis::check(&program, &*packed.files);
            assert!(problems.iter().all(|it| it.diagnostic.code.severity() != Severity::Error));
            publish(&packed, &program, &output, None, &mut |_| ControlFlow::Continue(())).unwrap();
            let package = opened(&output).unwrap();
            assert_eq!(transcript(&package), transcript(&story));
            assert!(!transcript(&package).contains(&"no picture".to_owned()));
            for file in package.files.list() {
                assert!(!is_theirs(&package.files.read(&file, 1 << 20).unwrap()), "{file}");
            }
        }
        let now = disk.snapshot();
        assert!(theirs.iter().all(|(path, bytes)| now.get(path) == Some(bytes)));
    }
}
