use rea_engine::lang::Build;
use rea_engine::story::Story;
use rea_engine::testing::story_of;

use super::*;
use crate::check;

fn open(files: &[(&str, &str)]) -> (Story, Symbols) {
    let story = story_of(files);
    let build = Build { files: &*story.files, previous: None, highlights: true };
    let symbols = Symbols::of(story.compile_with(build).unwrap(), &*story.files);
    (story, symbols)
}

fn edited(text: &str, edits: &[Replacement]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|(range, new)| text.replace_range(range.clone(), new));
    text
}

/// Renames the first `§` to `new`. Each `§` stands for `old`, and must become `new`.
#[track_caller]
fn renames(file: &str, pattern: &str, old: &str, new: &str) {
    let text = pattern.replace('§', old);
    let result = renamed(&[(file, &text)], pattern.find('§').unwrap(), new);
    assert_eq!(result, Ok(vec![pattern.replace('§', new)]));
}

fn renamed(files: &[(&str, &str)], offset: usize, name: &str) -> Result<Vec<String>, String> {
    let (story, symbols) = open(files);
    let edits =
        symbols.rename(&symbols.at(FileId(0), offset).ok_or("no name")?.symbol, name, &story)?;
    Ok(edits.iter().map(|(file, it)| edited(&symbols.program.file(*file).text, it)).collect())
}

#[test]
fn rea_variables_are_renamed_and_prose_is_not() {
    let text = "{set § = 1}\ngold {§} {\"gold\"}\n{if § > 0 begin}gold{end if}\n{input name=§}\n";
    renames("a.rea", text, "gold", "bag.coins");
    renames("a.rea", "{set § = [a=1]}{§.a}", "bag", "sack");
    renames("a.rea", "{function f(§) begin}{§}{end function}\n{f(§=2)}", "n", "count");
}

#[test]
fn rea_anchors_functions_and_cards_are_renamed() {
    let text =
        "[#§]\nyard [yard > #§] {visited(\"§\")} {visit_count(§)}\n* [yard] -> §\n* [b] ->-> §\n";
    renames("a.rea", text, "yard", "court");
    renames("a.rea", "{function §() begin}hi{end function}\nhi {§()}", "hi", "greet");
    let text =
        "{define item § begin}\n  name: rope\n{end define}\n{give §}\nrope [$§]\n{take \"§\"}";
    renames("a.rea", text, "rope", "cord");
    let text = "{define character § begin}\n  name: I\n{end define}\n@§: ines [@§]";
    renames("a.rea", text, "ines", "ana");
}

#[test]
fn a_heading_takes_its_jumps_along_in_every_file() {
    let files = [
        ("a.rea", "# Old Mill\n{include \"b.rea\"}\n"),
        ("b.rea", "Old Mill\n* [Go] -> old_mill\n"),
    ];
    let wanted = ["# The Barn\n{include \"b.rea\"}\n", "Old Mill\n* [Go] -> the_barn\n"];
    assert_eq!(renamed(&files, 3, "The Barn").unwrap(), wanted);
}

#[test]
fn loreline_names_are_renamed() {
    renames("a.lor", "beat A\n  Cave\n  §()\n  -> §\n\nbeat §\n  Dark.\n", "Cave", "Den");
    let text = "state\n  §: 1\n\ncharacter bo\n  gold: 2\n\nbeat A\n  § += 1\n  gold $§ $bo.gold\n";
    renames("a.lor", text, "gold", "coins");
    renames("a.lor", "character §\n  name: Bo\n\nbeat A\n  §: bo is $§.name\n", "bo", "al");
    renames("a.lor", "function §(n)\n  return n\n\nbeat A\n  same ${§(1)}\n", "same", "echo");
}

#[test]
fn a_clash_or_a_bad_name_is_refused() {
    let files = [("a.rea", "{set a = 1}{set b = 2}{a}\n# One\n# Two\n")];
    let refusal = |offset, name| renamed(&files, offset, name).unwrap_err();
    assert_eq!(refusal(5, "b"), "“b” is already in use, on line 1 of a.rea");
    assert!(refusal(5, "two words").starts_with("a name starts"));
    assert!(refusal(5, "break").contains("would not do"));
    assert!(refusal(29, "TWO!").contains("already in use"));
    assert!(refusal(29, "?").contains("could not lead"));
}

#[test]
fn help_and_completion_know_the_story() {
    let (_, symbols) = open(&[("a.rea", "# Gate\n{set gold = abs(1)}\n"), ("art/gull.png", "")]);
    let help = |offset| symbols.help(FileId(0), offset).unwrap();
    assert_eq!(help(9), "set: Gives a variable a value.");
    assert_eq!(help(13), "The variable gold, first set on line 2 of a.rea.");
    assert_eq!(help(20), "abs: Gives a number without its sign.");
    let words = |line| {
        let aids = <dyn Aids>::of(Language::Rea);
        let found = complete(&symbols, aids, aids.typing(line));
        Vec::from_iter(found.into_iter().map(|it| it.word)).join(" ")
    };
    assert_eq!(words("{g"), "give gold group.readers_in_role");
    assert_eq!(words("-> G"), "gate");
    assert_eq!(words("[!Gull < ar"), "art/gull.png");
}

#[test]
fn fixes_mend_the_text() {
    let cases = [
        ("a.rea", "-> yrad\n# Yard\n", "Change to yard", "-> yard\n# Yard\n"),
        ("a.rea", "{set gold = 1}{glod + 1}", "Change to gold", "{set gold = 1}{gold + 1}"),
        ("a.rea", "-> old_mill\n", "Create the scene old_mill", "-> old_mill\n\n## Old mill\n\n"),
        ("a.rea", "{once begin}\nA\n\nB\n", "Add {end once}", "{once begin}\nA\n{end once}\n\nB\n"),
        (
            "a.lor",
            "beat A\n  -> Cave",
            "Create the scene Cave",
            "beat A\n  -> Cave\n\nbeat Cave\n  ",
        ),
    ];
    for (file, text, title, wanted) in cases {
        let (story, symbols) = open(&[(file, text)]);
        let problems = check(&symbols.program, &*story.files);
        let mut all = problems.iter().flat_map(|it| fixes(&symbols, FileId(0), &it.diagnostic));
        assert_eq!(edited(text, &[all.find(|fix| fix.title == title).expect(title).edit]), wanted);
    }
}
