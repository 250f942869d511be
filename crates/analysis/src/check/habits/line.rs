//! The habits that start a line.

use rea_engine::program::slug;

use super::{Advice, Found, Habit, Table, expression};

pub(super) static HABITS: Table<12> = Table::new([
    Habit {
        starts: &["VAR ", "CONST ", "LIST ", "~"],
        pattern: r"(VAR |CONST |LIST |~\s*(?:temp )?)\s*(\w+)\s*(\+\+|--|[-+]?=)(.*)",
        advise: assignment,
    },
    Habit {
        starts: &["~"],
        pattern: r"~\s*(\w+\(.*\))\s*$",
        advise: |it| {
            Advice::foreign("line of ink", "", Some(format!("{{{}}}", expression(it.part(1)))))
        },
    },
    Habit {
        starts: &["=="],
        pattern: r"={2,}\s*(?:function\s+)?([a-z]\w*|\w+_\w+)(\(.*\))?\s*(={2,})?\s*$",
        advise: |it| {
            let is_knot = !it.part(3).is_empty() || it.part(1).contains('_');
            is_knot
                .then(|| Advice::foreign("knot of ink", "", Some(format!("[#{}]", it.part(1)))))?
        },
    },
    Habit {
        starts: &["INCLUDE "],
        pattern: r"INCLUDE\s+(\S+)\.ink\s*$",
        advise: |it| {
            Advice::foreign("line of ink", "", Some(format!("{{include \"{}.rea\"}}", it.part(1))))
        },
    },
    Habit {
        starts: &["<-"],
        pattern: r"<-\s*(\w+)\s*$",
        advise: |it| {
            Advice::foreign("thread of ink", "", Some(format!("->-> {}", it.anchor(it.part(1))?)))
        },
    },
    Habit {
        starts: &["//", "TODO:"],
        pattern: r"(//|TODO:)\s*([^/{}\s][^{}]*)$",
        advise: |it| {
            let name = if it.part(1) == "//" { "//" } else { "todo:" };
            Advice::foreign("remark", "{// …}", Some(format!("{{{name} {}}}", it.part(2))))
        },
    },
    Habit {
        starts: &["::"],
        pattern: r"::\s*(\w[^\[{]*)(?:\[.*\])?\s*$",
        advise: |it| {
            Advice::foreign("name of a Twine passage", "", Some(format!("[#{}]", slug(it.part(1)))))
        },
    },
    Habit {
        starts: &["*"],
        pattern: r"\*(set|create|temp|goto|label|choice|fake_choice|if|elseif|else|finish|ending|page_break|comment|gosub|goto_scene)\b([^*]*)$",
        advise: choice_script,
    },
    Habit {
        starts: &["#"],
        pattern: r"(#{1,6})(\p{Lu}[^#.!,;]{0,60})$",
        advise: |it| Advice::slip("heading", format!("{} {}", it.part(1), it.part(2))),
    },
    Habit {
        starts: &["＊", "＋"],
        pattern: r"([＊＋])\s*[［\[]([^］\]]+)[］\]]",
        advise: |it| {
            let sign = if it.part(1) == "＊" { '*' } else { '+' };
            Advice::slip("option", format!("{sign} [{}]", it.part(2)))
        },
    },
    Habit {
        starts: &["```"],
        pattern: r"(`{3,})[a-z]+\s*$",
        advise: |it| Advice::foreign("start of a Markdown block", "", Some(it.part(1).into())),
    },
    Habit {
        starts: &["->"],
        pattern: r"->\s*$",
        advise: |_| Advice::slip("jump", "-> END".into()),
    },
]);

fn assignment(found: &Found) -> Option<Advice> {
    let (name, value) = (found.part(2), expression(found.part(4)));
    let meant = match found.part(3) {
        "=" => format!("{{set {name} = {value}}}"),
        "++" | "--" if !value.is_empty() => return None,
        "++" => format!("{{set {name} = {name} + 1}}"),
        "--" => format!("{{set {name} = {name} - 1}}"),
        sign => format!("{{set {name} = {name} {} {value}}}", sign.trim_end_matches('=')),
    };
    Advice::foreign(
        "line of ink",
        "{set name = …}",
        Some(meant).filter(|_| found.part(1) != "LIST"),
    )
}

fn choice_script(found: &Found) -> Option<Advice> {
    let rest = found.part(2);
    let (example, meant) = match (found.part(1), rest.split_once(' ')) {
        ("set" | "create" | "temp", Some((name, value))) => {
            let own = if value.starts_with(['+', '-', '*', '/']) {
                format!("story.{name} ")
            } else {
                String::new()
            };
            ("{set story.name = …}", Some(format!("{{set story.{name} = {own}{value}}}")))
        }
        ("goto", None) => ("", Some(format!("-> {rest}"))),
        ("gosub", None) => ("", Some(format!("->-> {rest}"))),
        ("label", None) => ("", Some(format!("[#{rest}]"))),
        ("finish" | "ending", _) => ("", Some("-> END".into())),
        ("comment", _) => ("{// …}", Some(format!("{{// {rest}}}"))),
        ("if" | "elseif" | "else", _) => ("{if … begin}…{else}…{end if}", None),
        ("goto_scene", _) => ("[[ part.rea ]]", None),
        ("choice" | "fake_choice" | "page_break", _) => ("* [An option]", None),
        _ => return None,
    };
    Advice::foreign("command of ChoiceScript", example, meant)
}
