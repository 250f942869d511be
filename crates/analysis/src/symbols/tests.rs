use rea_engine::lang::Build;
use rea_engine::story::Story;
use rea_engine::testing::story_of;

use super::*;
use crate::check;
use crate::editing::edited;

fn open(files: &[(&str, &str)]) -> (Story, Symbols) {
    let story = story_of(files);
    let build = Build { files: &*story.files, previous: None, highlights: true };
    let symbols = Symbols::of(story.compile_with(build).unwrap(), &*story.files);
    (story, symbols)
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
    let text = |path: &str| files.iter().find(|(name, _)| *name == path).unwrap().1;
    Ok(edits.iter().map(|(path, it)| edited(text(path.as_str()), it)).collect())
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
fn a_rename_keeps_to_the_variable_that_is_meant() {
    let rea = [
        "{function f(§) begin}{§}{end function}\n{function g(n) begin}{n}{end function}\n{f(§=1)}{g(n=1)}{set n = 2}",
        "{set § = 1}{function f(n) begin}{n}{end function}{function g() begin}{§}{end function}",
        "{function f() begin}{set § = 1}{§}{end function}\n{function g() begin}{set n = 1}{end function}",
        "# A\n{set § = 1}\n## B\n{set § = 2}{§}\n# C\n{set n = 3}{n}\n",
        // These may be one variable.
        "# A\n{set § = 1}{f()}\n# C\n{set § = 3}\n{function f() begin}{§}{end function}",
        "# A\n{set § = 1}\n# B\n{set § = 2}\n# C\n{§}",
    ];
    rea.iter().for_each(|text| renames("a.rea", text, "n", "count"));
    let loreline = [
        "function f(§)\n  return §\n\nstate\n  n: 1\n\nbeat A\n  $n\n",
        "state\n  §: 1\n\nfunction f()\n  var n = 2\n  return n\n\nbeat A\n  $§\n",
        "beat A\n  state\n    §: 1\n  $§\n\nbeat B\n  state\n    n: 1\n  $n\n",
        "beat A\n  state\n    §: 1\n  B()\n\nbeat B\n  $§\n",
    ];
    loreline.iter().for_each(|text| renames("a.lor", text, "n", "count"));
}

#[test]
fn jumps_keep_the_way_they_were_spelt() {
    let text = "# Mill\n+ [A] -> Mill\n+ [B] -> mill\nSo then -> Mill\n{visited(Mill)} [x > #Mill]\n-> Mill\n";
    let wanted = "# The barn\n+ [A] -> The barn\n+ [B] -> the_barn\nSo then -> the_barn\n\
        {visited(the_barn)} [x > #The barn]\n-> The barn\n";
    assert_eq!(renamed(&[("a.rea", text)], 3, "The barn").unwrap(), [wanted]);
}

#[test]
fn routes_and_translations_follow_a_rename() {
    let route = "rea-route 1\nstart: mill\n\n  ## Mill\n  Mill\n";
    let other = "rea-route 1\nstory: b.rea\nstart: mill\n";
    let files =
        [("a.rea", "## Mill\nMill\n"), ("routes/a.route", route), ("routes/b.route", other)];
    let wanted = ["## Old Barn\nMill\n", "rea-route 1\nstart: old_barn\n\n  ## Old Barn\n  Mill\n"];
    assert_eq!(renamed(&files, 4, "Old Barn").unwrap(), wanted);

    let sheet = |name| {
        format!("key,de\nl,\"gold ${name} ${{{name} + a.gold + \"\"gold\"\"}} \\$gold $golden\"\n")
    };
    let files = [("a.lor", "state\n  gold: 1\n\nbeat A\n  $gold #l\n"), ("a.csv", &sheet("gold"))];
    assert_eq!(renamed(&files, 9, "coins").unwrap()[1], sheet("coins"));
}

/// Applies the first fix of the first problem that has one, until none is left.
fn mended(file: &str, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..6 {
        let (story, symbols) = open(&[(file, &text), ("dice.rext", "")]);
        let problems = check(&symbols.program, &*story.files);
        let mut all = problems.iter().flat_map(|it| fixes(&symbols, FileId(0), &it.diagnostic));
        text = match all.next().map(|fix| fix.action) {
            Some(FixAction::Replace(replacement)) => edited(&text, &[replacement]),
            Some(FixAction::Story(fix)) => {
                edited(&text, &fix.carry_out(&symbols, &story).unwrap().edits[0].1)
            }
            None => {
                assert_eq!(problems, [], "{text}");
                return text;
            }
        };
    }
    panic!("the fixes do not come to an end: {text}")
}

#[test]
fn fixes_mend_rea() {
    let cases = [
        ("-> yrad\n# Yard\n", "-> yard\n# Yard\n"),
        ("{glod + 1}", "{gold + 1}"),
        ("{use \"dcie\"}", "{use \"dice\"}"),
        ("-> Old Mill\n", "-> Old Mill\n\n## Old Mill\n\n"),
        (
            "* [A] -> old_mill\n* [B]\nText.",
            "* [A] -> old_mill\n* [B]\nText.\n\n-> END\n\n## Old mill\n\n",
        ),
        ("[[Go north->Forest]]\n", "+ [Go north] -> Forest\n\n## Forest\n\n"),
        ("{once begin}\nA\n\nB\n", "{once begin}\nA\n{end once}\n\nB\n"),
        (
            "{if gold == 1&&gold || 2 > gold}A{end if}",
            "{if gold = 1 and gold or 2 > gold begin}A{end if}",
        ),
        ("{if gold}\nA\n", "{if gold begin}\nA\n{end if}\n"),
        ("{set gold = “it’s” + ‘Al’s’} “So.”", "{set gold = \"it’s\" + \"Al’s\"} “So.”"),
        ("{set gold = 'a'}", "{set gold = \"a\"}"),
        ("{set gold = \"a”}", "{set gold = \"a\"}"),
        ("{set gold += 2}", "{set gold = gold + 2}"),
        ("{set gold -= 1 + 2}", "{set gold = gold - (1 + 2)}"),
        ("{gold++}", "{set gold = gold + 1}"),
        ("{set gold = 2,50}", "{set gold = 2.50}"),
        ("{set gold = 2 begin}", "{set gold = 2}"),
        ("{set gold = 2\n", "{set gold = 2}\n"),
        ("{once begin}A{end onse}", "{once begin}A{end once}"),
        ("A{end once}", "A"),
        ("{if gold begin}A{elseif gold}B{endif}", "{if gold begin}A{else if gold}B{end if}"),
        ("{// later\n", "{// later}\n"),
        ("```\nA\n\nB\n", "```\nA\n```\n\nB\n"),
        ("A[^1]\n", "A[^1]\n[^1]: the note\n"),
        (
            "Go [[up->Old Mill]] or [[down|Pit]].\n",
            "Go up or down.\n+ [up] -> Old Mill\n+ [down] -> Pit\n\n## Old Mill\n\n\n\n-> END\n\n## Pit\n\n",
        ),
        ("So //very// far, see http://a//b", "So _very_ far, see http://a//b"),
        ("{set story.coins = 1}{coins}", "{set story.coins = 1}{story.coins}"),
        ("{@1,2}", "{@1;2}"),
        ("{upper(txet=\"a\")}", "{upper(text=\"a\")}"),
        ("[$rope]", "[$rope]\n\n{define item rope begin}\n  name: rope\n{end define}"),
        ("{return}", "->->"),
        ("{@1;2/5}", "{@@1;2/5}"),
        ("{hail()}", "{hail()}\n\n{function hail() begin}\n{end function}"),
        ("# A\n{set n = 1}\n# B\n{n}", "# A\n{set story.n = 1}\n# B\n{story.n}"),
        (
            "{set a.b = 1}{set gold = \"x {a.b}!\"}",
            "{set a.b = 1}{set gold = \"x \" + a.b + \"!\"}",
        ),
    ];
    let lead = "{set gold = 1}\n";
    let wrong =
        cases.iter().map(|(text, wanted)| (mended("a.rea", &format!("{lead}{text}")), wanted));
    let wrong = Vec::from_iter(wrong.filter(|(found, wanted)| *found != format!("{lead}{wanted}")));
    assert!(wrong.is_empty(), "{wrong:#?}");
    let unset = "{if story.has_key begin}A{end if}";
    assert_eq!(mended("a.rea", unset), format!("{{set story.has_key = false}}\n{unset}"));
}

#[test]
fn fixes_mend_loreline() {
    let cases = [
        ("beat A\n  -> Cave", "beat A\n  -> Cave\n\nbeat Cave\n  "),
        ("beat A\n  ${“a”}", "beat A\n  ${\"a\"}"),
        ("beat A\n  /* a\n  B.", "beat A\n  /* a */\n  B."),
        ("beat A {\n  B.\n", "beat A {\n  B.\n}\n"),
        ("beat A\n  $oars left", "state\n  oars: 0\n\nbeat A\n  $oars left"),
    ];
    for (text, wanted) in cases {
        assert_eq!(mended("a.lor", text), wanted);
    }
}

#[test]
fn a_fix_in_any_story_changes_the_text_and_is_announced() {
    for story in crate::corpus::stories() {
        let build = Build { files: &*story.files, previous: None, highlights: true };
        let symbols = Symbols::of(story.compile_with(build).unwrap(), &*story.files);
        let text = &symbols.program.files[0].text;
        for problem in
            check(&symbols.program, &*story.files).iter().filter(|it| it.file == story.entry)
        {
            for fix in fixes(&symbols, FileId(0), &problem.diagnostic) {
                assert!(may_have_fix(&problem.diagnostic), "{problem}");
                match fix.action {
                    FixAction::Replace(it) => assert_ne!(edited(text, &[it]), *text, "{problem}"),
                    FixAction::Story(it) => {
                        assert!(
                            it.carry_out(&symbols, &story).map_or(true, |it| !it.edits.is_empty()),
                            "{problem}"
                        )
                    }
                }
            }
        }
    }
}
