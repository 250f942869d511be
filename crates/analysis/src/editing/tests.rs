use std::collections::BTreeSet;
use std::fmt::Write;

use rea_engine::program::Language;
use rea_engine::program::Op;
use rea_engine::runtime::{Audience, Reading};
use rea_engine::testing::{labels, story_of};

use super::*;

/// A story of one or more files that gestures are made on.
#[derive(Clone, Debug)]
struct Files(Vec<(String, String)>);

impl Files {
    fn one(name: &str, text: &str) -> Self {
        Self(vec![(name.into(), text.into())])
    }

    fn story(&self) -> Story {
        story_of(&Vec::from_iter(self.0.iter().map(|(name, text)| (&**name, &**text))))
    }

    fn map(&self) -> StoryMap {
        StoryMap::of(&self.story().compile().unwrap())
    }

    fn id(&self, title: &str) -> SceneId {
        self.map().scenes.iter().find(|it| it.title == title).expect(title).id()
    }

    fn after(&self, gesture: Gesture) -> Result<Self, String> {
        let story = self.story();
        let edits = gesture.carry_out(&story, &story.compile().unwrap())?.edits;
        let mut files = self.clone();
        for (path, replacements) in edits {
            let (_, text) = files.0.iter_mut().find(|(name, _)| name == path.as_str()).unwrap();
            *text = edited(text, &replacements);
        }
        Ok(files)
    }

    fn joined(&self, from: &str, label: &str, to: &str) -> Result<Self, String> {
        let (from, to) = (self.id(from), Target::Scene(self.id(to)));
        self.after(Gesture::AddChoice {
            from,
            label: label.into(),
            other_label: Some("On".into()),
            to,
        })
    }

    fn added(&self, title: &str, near: &str) -> Result<Self, String> {
        self.after(Gesture::AddScene { title: title.into(), near: Some(self.id(near)) })
    }

    /// Where each scene can lead, apart from where a used-up menu does.
    fn edges(&self) -> BTreeSet<(String, String)> {
        let map = self.map();
        let title = |scene: usize| map.scenes[scene].title.to_string();
        let paths = map
            .paths
            .iter()
            .filter(|it| it.ways.iter().any(|it| it.condition != "no option is left"));
        paths.map(|path| (title(path.from), title(path.to))).collect()
    }
}

#[test]
fn a_choice_goes_where_a_writer_would_put_it() {
    let cases = [
        ("Text.\n\n-> END", "Text.\n\n+ [Go] -> Old Mill"),
        (
            "Text.\n* [Stay] Fine.\n  -> a\n-> END",
            "Text.\n* [Stay] Fine.\n  -> a\n+ [Go] -> Old Mill\n-> END",
        ),
        ("Text. -> b", "Text.\n+ [On] -> b\n+ [Go] -> Old Mill"),
        ("Text.\n-> old_mill", "Text.\n+ [Go] -> Old Mill"),
        ("Text.", "Text.\n\n+ [On]\n+ [Go] -> Old Mill"),
        (
            "* [X]\n* * [Y] -> b\n* [Z] -> b\n* * [W]",
            "* [X]\n* * [Y] -> b\n* [Z] -> b\n* * [W]\n+ [Go] -> Old Mill",
        ),
    ];
    let story = |body| format!("# A\n{body}\n\n## B\nBee.\n-> END\n\n## Old Mill\nFlour.\n");
    for (before, after) in cases {
        let joined = Files::one("a.rea", &story(before)).joined("A", "Go", "Old Mill");
        assert_eq!(joined.unwrap().0[0].1, story(after));
    }
    let cases = [
        ("\tText.", "\tText.\n\tchoice\n\t\tGo\n\t\t\t-> B"),
        ("  Text.\n  -> C", "  Text.\n  choice\n    On\n      -> C\n    Go\n      -> B"),
        ("  choice\n    Stay\n      Fine.", "  choice\n    Stay\n      Fine.\n    Go\n      -> B"),
    ];
    let story = |body| format!("beat A\n{body}\n\nbeat B\n  Bee.\n\nbeat C\n  Sea.\n");
    for (before, after) in cases {
        let joined = Files::one("a.lor", &story(before)).joined("A", "Go", "B");
        assert_eq!(joined.unwrap().0[0].1, story(after));
    }
}

#[test]
fn a_label_is_shown_as_it_was_typed() {
    let words = [
        "Pay $5 [cash] {now}",
        "!Run",
        "*Shout* _or_ `not`",
        "a -> b > #c",
        "- Go if you \"dare\" // or",
        "Ann: \\ <b> cat|cats #1",
        "choice",
        "@home ^up",
        "Jump if able",
    ];
    for (name, text) in
        [("a.rea", "# A\nText.\n-> END\n## B\n"), ("a.lor", "beat A\n  Text.\nbeat B\n  B.\n")]
    {
        for label in words {
            let files = Files::one(name, text).joined("A", label, "B").expect(label);
            let mut reading = Reading::new(files.story().compile().unwrap(), 1, Audience::Author);
            reading.run_to_prompt();
            assert_eq!(labels(&reading), [label], "{files:?}");
        }
    }
}

#[test]
fn a_new_scene_is_not_run_into() {
    let added = |text, near| Files::one("a.rea", text).added("New", near).unwrap().0.remove(0).1;
    assert_eq!(added("# A\nText.", "A"), "# A\nText.\n\n-> END\n\n## New\n\n");
    assert_eq!(added("# A\n+ [Go] -> new\n", "A"), "# A\n+ [Go] -> new\n\n## New\n\n");
    assert_eq!(
        added("# A\n## B\nText.\n\n# C\n", "A"),
        "# A\n## B\nText.\n\n-> C\n\n## New\n\n\n\n-> END\n\n# C\n"
    );
    let refusal = |title| Files::one("a.rea", "# A\n").added(title, "A").unwrap_err();
    assert!(refusal("a!").contains("already") && refusal("??").contains("could not lead"));
    let open = Files::one("a.rea", "# A\n{comment begin}\n").added("B", "A");
    assert!(open.unwrap_err().contains("line 2 of a.rea is left open"));
}

#[test]
fn deleting_takes_bare_options_along_and_ends_other_jumps() {
    let deleted = |name, text| {
        let files = Files::one(name, text);
        files.after(Gesture::DeleteScene(files.id("X"))).unwrap().0.remove(0).1
    };
    assert_eq!(
        deleted(
            "a.rea",
            "# A\n+ [Go] -> X\n+ [Run] Fast. -> x\n## B\n* [Go] -> x\n[#y]\n## X\nGone.\n-> a\n## C\n"
        ),
        "# A\n+ [Run] Fast. -> END\n## B\n-> END\n-> END\n\n## C\n"
    );
    assert_eq!(
        deleted(
            "a.lor",
            "beat A\n  choice\n    Go\n      -> X\n\nbeat X\n  Gone.\n\nbeat C\n  -> X\n"
        ),
        "beat A\n  -> .\n\nbeat C\n  -> .\n"
    );
}

#[test]
fn writing_goes_on_after_the_prose() {
    for text in [
        "## A\n\nText.|\n\n+ [Go] -> b\n",
        "## A\n\n|\n\n-> END\n",
        "## A\n\n|",
        "## A\nOne.|\n{if a begin}\n  -> b",
        "beat A\n  |\n  choice",
        "beat A\n  |if a\n    -> B\n",
        "beat A\n  Hi.|\n  if a\n    Ho.\n\n/* A test. */\n",
    ] {
        assert_eq!(
            Some(typing_place(
                if text.starts_with('#') { Language::Rea } else { Language::Loreline },
                &text.replace('|', "")
            )),
            text.find('|'),
            "{text}"
        );
    }
}

fn random_story(rng: &mut fastrand::Rng) -> Files {
    let is_rea = rng.u8(..3) > 0;
    let mut texts = [String::new(), String::new()];
    for scene in 0..6 {
        let [a, b] = [(); 2].map(|()| rng.usize(..6));
        let text = &mut texts[usize::from(is_rea && scene >= 3)];
        let endings = match is_rea {
            true => vec![
                String::new(),
                "-> END".into(),
                format!("And. -> s{a}"),
                format!("+ [a] -> s{a}\n+ [b]\n  Then.\n  -> S{b}"),
                format!("* [a] -> s{a}\n* [b] Then.\n- On."),
                format!("{{if x.y begin}}\n-> s{a}\n{{end if}}"),
                format!("{{if x.y begin}}\n+ [a] -> s{a}\n{{end if}}\n+ [b] -> s{b}\n{{// note}}"),
            ],
            false => vec![
                String::new(),
                "  -> .".into(),
                format!("  -> S{a}"),
                format!("  choice\n    a\n      -> S{a}\n    b if x\n      Then.\n      -> S{b}"),
                format!("  choice\n    a\n      -> S{a}\n    b\n  On."),
                format!("  if x\n    -> S{a}"),
            ],
        };
        let heading = if !is_rea { "beat" } else { ["#", "##", "##"][rng.usize(..3)] };
        writeln!(text, "{heading} S{scene}\n  Text.\n{}", endings[rng.usize(..endings.len())])
            .unwrap();
    }
    let [first, second] = texts;
    match is_rea {
        true if rng.bool() => Files::one("a.rea", &(first + &second)),
        true => Files(vec![
            ("a.rea".into(), "{include \"b.rea\"}\n".to_owned() + &second),
            ("b.rea".into(), first),
        ]),
        false => Files::one("a.lor", &first),
    }
}

#[test]
fn a_gesture_changes_on_the_map_only_what_it_was_asked_to() {
    let mut rng = fastrand::Rng::with_seed(20);
    for _ in 0..300 {
        let files = random_story(&mut rng);
        let [from, to] = [(); 2].map(|()| format!("S{}", rng.usize(..6)));
        let mut wanted = files.edges();
        assert_eq!(files.added("New", &from).unwrap().edges(), wanted, "{files:?} {from}");

        let deleted = files.after(Gesture::DeleteScene(files.id(&to))).unwrap();
        let kept = wanted.iter().filter(|(a, b)| *a != to && *b != to);
        assert!(kept.into_iter().all(|it| deleted.edges().contains(it)), "{files:?} {to}");
        assert!(deleted.map().scenes.iter().all(|it| it.title != to));

        let joined =
            files.joined(&from, "Go", &to).unwrap_or_else(|why| panic!("{why}: {files:?}"));
        wanted.insert((from.clone(), to.clone()));
        assert_eq!(joined.edges(), wanted, "{files:?} {from} {to} {joined:?}");
    }
}

#[test]
fn on_any_story_a_gesture_is_made_or_refused_and_only_deleting_takes_text() {
    let texts = |program: &Program| {
        let texts = program.ops().filter_map(|(_, op)| match op {
            Op::Text(text) => Some(text.trim().to_owned()),
            _ => None,
        });
        BTreeSet::from_iter(texts.filter(|it| !it.is_empty()))
    };
    for story in crate::corpus::stories() {
        let program = story.compile().unwrap();
        for scene in StoryMap::of(&program).scenes.iter().take(4) {
            _ = Gesture::DeleteScene(scene.id()).carry_out(&story, &program);
            let to = Target::New("Brand New".into());
            let drag = Gesture::AddChoice {
                from: scene.id(),
                label: "Go".into(),
                other_label: Some("On".into()),
                to,
            };
            if let Ok(Edited { edits, .. }) = drag.carry_out(&story, &program) {
                let after = Draft::new(&story, &program).with(&edits).unwrap().program;
                assert!(texts(&program).is_subset(&texts(&after)), "{}", after.files[0].text);
            }
        }
    }
}
