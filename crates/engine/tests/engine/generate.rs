//! Seeded random stories for the property tests.

use fastrand::Rng;

const VALUES: &[&str] = &[
    "a.n",
    "a.n + 1",
    "random(1, 6)",
    "dice(\"2d6\")",
    "a.list",
    "length(a.list)",
    "local",
    "1.5",
    "\"é\"",
    "[1, k=[a.n]]",
    "turns() % 2",
    "visit_count(s1)",
    "ask(a.n)",
    "twice(a.n) > 2",
    "shuffle([1, 2, 3])",
    "/a+/i",
    "a.n > 1 and ask(0)",
    "undefined",
    "door.state",
    "reader.coins.total",
    "reader.inventory",
    "datetime(\"2026-01-31\") + duration(\"P1M\")",
    "@@1;1/500 - @@1;1/20",
    "elapsed()",
];

const LINES: &[&str] = &[
    "Plain *bold {V}* and _more_.",
    "",
    "{set a.n = V}",
    "{set local = V}",
    "{append(a.list, V)}",
    "{a|b|c} {&x|y} {~p|q|r} {!once}",
    "@ada: Said {V}.",
    "| Quoted[^n]",
    "A [link > #sN].",
    "{once begin}First.{then}Later.{end once}",
    "{if V, once begin}Met.{end if}",
    "->-> tunnel",
    "[?Wind < wind.ogg loop]",
    "{stop}",
    "{ask(1)}",
    "### Under",
    "---",
    "{trigger door.push}",
    "{trigger bell V}",
    "{give lamp}[$lamp] {take lamp, once}",
    "{earn silver 3}{spend bronze 7}",
    "{label sign begin}Open{end label} {replace sign = V}",
    "{cycle a.hue begin}red|blue{end cycle} {target box begin}box{end target}",
    "{input name=a.n, type=\"number\"}",
    "{deck max=2, shuffle}",
    "{checkpoint}",
    "{checkpoint name=here}\n+ [Stay]\n+ [Back] {restore}",
    "{wait elapsed() % 3 = 2, escape=20 begin}Hm.{end wait}",
    "{button label=\"Ring\", action=bell}",
    "# Chapter",
];

const DEFINITIONS: &str = "
{state_machine door, initial=shut begin}
{state shut begin}Shut.{on push begin}Creak.{-> open}{end on}{end state}
{state open begin}Open.{on push when ask(0) begin}{-> shut}{end on}{end state}
{end state_machine}
{on bell begin}Bell {event.value}.\n+ [Listen]\n{end on}
{on chapter_end begin}Over.{end on}
{hook after choice begin}{set a.last = event.choice_text}{end hook}
{on poke box begin}{set a.n = a.n + 1}{end on}
{on story_start begin}{verbs begin}poke: Poke {if a.n != 3}{end verbs}{end on}
{define item lamp begin}name: Lamp {a.n}\n{on_give begin}Lit.{end on_give}{end define}
{storylet song begin}repeatable: true\ncooldown: 2\nSung.{end storylet}
{storylet tale begin}require: a.n\n* [Tell]\n{end storylet}
";

/// A story that uses most of the language, prompts often, and may go on for ever.
pub fn story(rng: &mut Rng) -> String {
    let mut text = String::new();
    for scene in 0..4 {
        text += &format!("## S{scene}\n");
        block(rng, &mut text, 0);
        text += &format!("* [Spend {scene}] -> s{}\n+ [On {scene}]\n", rng.usize(..4));
    }
    text += "-> s0\n[#tunnel]\nIn the tunnel.\n* [Linger]\n->->\n[^n]: Note {a.n}.\n";
    text += DEFINITIONS;
    text += "{function twice(n) begin}{return n * 2}{end function}\n";
    text + "{function ask(n) begin}\nAsked.\n+ [One]\n  {return 1}\n* Same {n}\n  {return n}\n{end function}\n"
}

fn block(rng: &mut Rng, text: &mut String, depth: usize) {
    for _ in 0..rng.usize(1..6) {
        let lines: &[&str] = match rng.usize(..if depth < 3 { 13 } else { 5 }) {
            5 => &["{if V begin}", ">", "{else}", ">", "{end if}"],
            6 => &["{for item in [1, 2], i begin}", ">", "{i}{item}", "{end for}"],
            7 => &["* Left {V}[.] it is.", ">", "+ {V} [Right {a|b}]", ">", "* ->", "- Gathered."],
            8 => &["{underline begin}", ">", "{end underline}"],
            9 => &["{switch V begin}", "{case 1}", ">", "{default}", ">", "{end switch}"],
            10 => &["{timer duration=4 begin}", ">", "+ [Hurry]", "{end timer}"],
            11 => &["{menu select=2 begin}", "* [First]", ">", "+ [Second]", "{end menu}"],
            12 => &[
                "{parallel begin}",
                "{thread one begin}",
                "{wait turns() % 2}",
                ">",
                "{end thread}",
                "{thread two begin}",
                ">",
                "{end thread}",
                "{end parallel}",
            ],
            _ => std::slice::from_ref(&LINES[rng.usize(..LINES.len())]),
        };
        for line in lines {
            if *line == ">" {
                block(rng, text, depth + 1);
                continue;
            }
            let line = line.replace("sN", &format!("s{}", rng.usize(..4)));
            let line = line.replace('V', VALUES[rng.usize(..VALUES.len())]);
            *text += &format!("{}{line}\n", "  ".repeat(depth));
        }
    }
}

const SCRAPS: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    "\n",
    "\n\n",
    " ",
    "  ",
    "\t",
    "\u{a0}",
    "*",
    "* ",
    "+ ",
    "- ",
    "_",
    "`",
    "```\n",
    "\\",
    "\"",
    "/",
    "|",
    "->",
    "->->",
    "#",
    "# ",
    "[#a]",
    "^",
    "[^",
    ">",
    "<",
    "!",
    "?",
    ":",
    "=",
    ",",
    ".",
    "@",
    ";",
    " begin}",
    "{end ",
    "{if ",
    "{else}",
    "{for ",
    "{function ",
    "{raw begin}",
    "{comment begin}",
    "{//",
    "{set ",
    "é",
    "e\u{301}",
    "道",
    "👨‍👩‍👧",
    "א",
    "0",
    "99999999999999999999",
    "a",
    " in ",
    " matches ",
    "$",
    "&",
    "[[",
    "]]",
];

/// Changes `text` in one place, usually for the worse.
pub fn damage(rng: &mut Rng, text: &mut String) {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + rng.usize(..8) * rng.usize(..3));
    let scraps: String = (0..rng.usize(..4)).map(|_| SCRAPS[rng.usize(..SCRAPS.len())]).collect();
    text.replace_range(start..end, &scraps);
}
