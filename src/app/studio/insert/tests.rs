use rea_engine::source::{Code, MemoryFiles, StoryPath};
use rea_engine::story::Story;

use super::*;
use InsertCommand::*;

/// In both texts, `|` is the caret, and the selection is between two of them.
fn inserted(file: &str, command: InsertCommand, marked: &str) -> String {
    let mut document = Document::new(StoryPath::new(file).unwrap(), &marked.replace('|', ""));
    let (start, end) = (marked.find('|').unwrap(), marked.rfind('|').unwrap());
    document.editor.reveal(&mut document.buffer, start..end.saturating_sub(1).max(start));
    insert(command, &mut document);
    let (mut text, selection) = (document.buffer.text().to_string(), document.buffer.selection());
    if !selection.is_empty() {
        text.insert(selection.end, '|');
    }
    text.insert(selection.start, '|');
    text
}

#[test]
fn each_form_goes_where_it_works() {
    let cases = [
        ("a.rea", Choice, "A d|oor.\n", "A door.\n+ [|Go in|] -> Hall\n"),
        (
            "a.rea",
            Choice,
            "* [A|]\n  One.\n\n  Two.\nOn.",
            "* [A]\n  One.\n\n  Two.\n+ [|Go in|] -> Hall\nOn.",
        ),
        ("a.rea", Choice, "Text.|\n\n-> END\n", "Text.\n+ [|Go in|] -> Hall\n"),
        ("a.rea", Jump, "Text.\n-> E|ND\n", "Text.\n-> |Hall|\n"),
        ("a.rea", Jump, "* [A]|\n-> END", "* [A]\n  -> |Hall|\n-> END"),
        (
            "a.rea",
            Scene,
            "# A\nO|ne.\nTwo.\n## B\n",
            "# A\nOne.\nTwo.\n\n## |Hall|\n\nWhat happens here.\n\n## B\n",
        ),
        (
            "a.rea",
            Condition,
            "O|ne «a».\nTw|o.\n",
            "{if |story.has_key| begin}\n  One «a».\n  Two.\n{end if}\n",
        ),
        ("a.rea", Link, "See |the yard |now", "See [the yard > #|Hall|] now"),
        ("a.rea", Speaker, "|Kept.|", "Kept.\n@|Ida|: Who is there?"),
        (
            "a.lor",
            Choice,
            "beat A\n\tText.|",
            "beat A\n\tText.\n\tchoice\n\t\t|Go in|\n\t\t\t-> Hall",
        ),
        (
            "a.lor",
            Choice,
            "beat A\n  choice\n    B|\n      C.",
            "beat A\n  choice\n    B\n      C.\n    |Go in|\n      -> Hall",
        ),
        ("a.lor", Ending, "beat A\n  Text.\n|", "beat A\n  Text.\n  -> .|"),
        ("a.lor", Variable, "|\nbeat A", "state\n  |has_key|: false\nbeat A"),
    ];
    for (file, command, before, after) in cases {
        assert_eq!(inserted(file, command, before), after);
    }
}

#[test]
fn emphasis_keeps_to_the_prose_and_comes_off_again() {
    let cases = [
        (Bold, "a |big |dog", "a |*big* |dog"),
        (Bold, "a |*big* |dog", "a |big |dog"),
        (Italic, "a b|ig dog", "a |_big_| dog"),
        (Italic, "a _|big|_ dog", "a |big| dog"),
        (Bold, "|a *big* 2*3|", "|*a big 2*3*|"),
        (Italic, "|_a_ {b.c_d} e_f _g_|", "|a {b.c_d} e_f g|"),
        (Bold, "a |", "a *|bold|*"),
        (Bold, "a *big|* dog", "a *big*| dog"),
        (Bold, "|## A\n\n{set a = 1}\n+ [Go] -> b|", "|## *A*\n\n{set a = 1}\n+ [*Go*] -> b|"),
    ];
    for (command, before, after) in cases {
        assert_eq!(inserted("a.rea", command, before), after);
    }
    assert_eq!(inserted("a.lor", Bold, "  a |big| dog"), "  a |<b>big</b>| dog");
    assert_eq!(inserted("a.lor", Italic, "  |ida: Hm.|"), "  |ida: <i>Hm.</i>|");
}

#[test]
fn every_example_is_right_as_it_stands() {
    let stories = [
        (
            "a.rea",
            "{set story.has_key = true}{set story.gold = 1}\n# A\nText.|\n* [On] -> Hall\n## Hall\nEnd.\n",
        ),
        (
            "a.lor",
            "state\n  has_key: true\n  gold: 1\n\nbeat A\n  Text.|\n  -> Hall\n\nbeat Hall\n  End.\n",
        ),
    ];
    for (file, text) in stories {
        for &command in GROUPS.iter().copied().flatten().filter(|it| !matches!(it, Scene | Varying))
        {
            let (path, mut files) = (StoryPath::new(file).unwrap(), MemoryFiles::default());
            files.insert(path.clone(), inserted(file, command, text).replace('|', ""));
            let program =
                Story::new(std::sync::Arc::new(files), path, "a".into()).compile().unwrap();
            let mut problems = rea_analysis::check(&program, &MemoryFiles::default());
            problems.retain(|it| {
                ![Code::Unreachable, Code::MissingMedia].contains(&it.diagnostic.code)
            });
            assert_eq!(problems, [], "{command:?} in {file}");
        }
    }
}
