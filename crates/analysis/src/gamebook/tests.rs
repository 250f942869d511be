use rea_engine::program::{Op, Program};
use rea_engine::testing::story_of;

use super::*;

fn printed(program: &Program) -> String {
    let line = |paragraph: &Paragraph| {
        let lead = match &paragraph.kind {
            Kind::Scene { number, .. } => format!("§{number} "),
            Kind::Option => "> ".into(),
            Kind::Picture(path, _) => format!("({path}) "),
            _ => String::new(),
        };
        let words = String::from_iter(paragraph.runs.iter().map(|run| run.text.as_str()));
        format!("{}{}\n", "  ".repeat(paragraph.depth.into()), (lead + &words).trim_end())
    };
    Gamebook::of(program).paragraphs.iter().map(line).collect()
}

fn book(files: &[(&str, &str)]) -> String {
    printed(&story_of(files).compile().unwrap())
}

#[test]
fn every_branch_says_where_to_turn() {
    let text = "{set story.has_key = false}\n# Gate\nA {red|rusty} gate. {// secret}\n\
        + {story.has_key} [Unlock it] -> Yard\n* I dig[.] down. {set story.has_key = true}\n  -> gate\n+ [Leave]\n\n\
        [#road]\nA [lane > #yard].\n{if story.gold > 2 begin}\nRich.\n-> END\n{end if}\n->-> dream\n-> END\n\
        ## Yard\n[!A well < well.png]\n* [Drink] Cold.\n* [Wait]\n- Night.\n-> END\n## Dream\nZ.\n->->\n";
    let wanted = "§1 Gate\nA [red / rusty] gate.\n\
        > Unlock it (if you have noted “has key”) – turn to 3.\n> I dig. (only once)\n  I dig down. [Note down “has key”.]\n  \
        Turn to 1.\n> Leave – turn to 2.\n§2\nA lane (turn to 3).\nIf “gold” is more than 2:\n  Rich.\n  The End.\n\
        Turn to 4, and then come back here.\nThe End.\n§3 Yard\n(well.png) A well\n> Drink\n  Cold.\n  Read on below the choices.\n\
        > Wait\n  Read on below the choices.\nNight.\nThe End.\n§4 Dream\nZ.\nGo back to where you came from, and read on.\n";
    assert_eq!(book(&[("a.rea", text)]), wanted);
}

#[test]
fn an_ending_that_no_option_comes_to_is_not_printed() {
    let text = "# A\n+ [On] -> b\n-> END\n## B\n+ [Stop] So.\n-> END\n";
    assert_eq!(
        book(&[("a.rea", text)]),
        "§1 A\n> On – turn to 2.\n§2 B\n> Stop\n  So.\n  The End.\n"
    );
}

#[test]
fn included_files_stand_where_they_are_read() {
    let main = "{include \"b.rea\"}\n{include \"a.rea\"}\n# Last\nThree.";
    let files = [("main.rea", main), ("a.rea", "# A\nTwo."), ("b.rea", "# B\nOne.")];
    assert_eq!(
        book(&files),
        "§1 B\nOne.\nTurn to 2.\n§2 A\nTwo.\nTurn to 3.\n§3 Last\nThree.\nThe End.\n"
    );
}

#[test]
fn loreline_reads_the_same_way() {
    let text = "character ida\n  name: Ida Holm\n\nbeat Quay\n  ida: Two <b>oars</b>.\n  choice\n    Row if oars > 1\n      \
        -> Sea\n    Ask\n      oars += 1\n      Chat()\n\nbeat Chat\n  Hm.\n\nbeat Sea\n  Wet.\n";
    let wanted = "[ida’s name: Ida Holm]\n§1\nIda Holm: Two oars.\n> Row (if “oars” is more than 1) – turn to 3.\n> Ask\n  \
        Add 1 to “oars”.\n  Turn to 2, and then come back here.\n  The End.\n§2\nHm.\n\
        Go back to where you came from, and read on.\n§3\nWet.\nThe End.\n";
    assert_eq!(book(&[("a.lor", text)]), wanted);
}

/// The compiled program says, in a way of its own, what text a reader could be shown.
#[test]
fn no_text_of_the_samples_or_the_language_tests_is_left_out() {
    for story in crate::corpus::stories() {
        let program = story.compile().unwrap();
        let letters = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let book = letters(&printed(&program));
        for (_, op) in program.ops().filter(|(at, _)| program.section(*at).file.0 == 0) {
            if let Op::Text(words) = op {
                assert!(book.contains(&letters(words)), "{words:?} in {}", program.files[0].text);
            }
        }
    }
}
