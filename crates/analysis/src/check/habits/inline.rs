//! The habits that may stand anywhere in a line.

use rea_engine::program::slug;
use rea_engine::source::Remedy;

use super::{Advice, Found, Habit, Table, expression};
use crate::editing::is_plain_title;

pub(super) static HABITS: Table<18> = Table::new([
    Habit {
        starts: &["//"],
        pattern: r"//(\w[^/]*[^/\s])//",
        advise: |it| {
            let starts_word = it.before.is_empty() || it.before.ends_with([' ', '"', '“', '(']);
            let meant = Some(format!("_{}_", it.part(1)));
            starts_word.then(|| Advice::foreign("emphasis of Twine", "_italic_", meant))?
        },
    },
    Habit { starts: &["[["], pattern: r"\[\[([^\[\]]+)\]\]", advise: twine_link },
    Habit {
        starts: &["("],
        pattern: r#"\(([a-z][-a-z]*):\s*((?:"[^"]*"|[^()"]|\([^()]*\))*)\)(\[[^\[\]]*\])?(?:\s*\(else:\s*\)\[([^\[\]]*)\])?"#,
        advise: harlowe_macro,
    },
    Habit {
        starts: &["("],
        // Without the underscore it may be a stage direction.
        pattern: r"\(([a-z]\w*_\w+)\)",
        advise: |it| {
            let signs = it.before.trim();
            let is_label = !signs.is_empty() && signs.chars().all(|c| "*+- ".contains(c));
            let mut advice = is_label.then(|| Advice::foreign("label of ink", "", None))??;
            advice.hint = format!("In Rea, put `[#{}]` on the line below.", it.part(1)).into();
            Some(advice)
        },
    },
    Habit {
        starts: &["#"],
        // `#blessed` may be a character's own.
        pattern: r"#( \p{L}[^#{}]*|\p{L}\w*: ?\w[^#{}]*)$",
        advise: |it| {
            let is_tag = it.before.ends_with(' ')
                && it.before.trim_end().ends_with(['.', '!', '?', '"', '”']);
            let meant = format!("{{// {}}}", it.part(1));
            is_tag.then(|| Advice::foreign("tag of ink", "{// …}", Some(meant)))?
        },
    },
    Habit {
        starts: &["<<"],
        pattern: r"<<(/?(?:set|if|elseif|else|goto|print|include|link|linkreplace|linkappend|button|textbox|switch|case|for|run|audio|nobr|timed|widget|back|return|display|silently)\b|=)(.*?)>>",
        advise: sugarcube_macro,
    },
    Habit {
        starts: &["// "],
        pattern: r"// ([^/{}]+)$",
        advise: |it| {
            // Verse is quoted with such strokes too, but not after a whole sentence.
            let is_remark = it.before.ends_with(' ')
                && (it.before.trim_end().ends_with(['.', '!', '?'])
                    || it.part(1).starts_with("TODO"));
            is_remark.then(|| {
                Advice::foreign("remark", "{// …}", Some(format!("{{// {}}}", it.part(1))))
            })?
        },
    },
    Habit {
        starts: &["［"],
        pattern: r"［([^［］]+)］",
        advise: |it| {
            matches!(it.before.trim(), "*" | "+")
                .then(|| Advice::slip("label", format!("[{}]", it.part(1))))?
        },
    },
    Habit {
        starts: &["$"],
        pattern: r"\$([A-Za-z_]\w*)",
        advise: |it| {
            let mut names = [format!("story.{}", it.part(1)), it.part(1).to_owned()].into_iter();
            let name = names.find(|name| it.has_variable(name))?;
            Advice::foreign("variable of Twine", "", Some(format!("{{{name}}}")))
        },
    },
    Habit {
        starts: &["!["],
        pattern: r#"!\[([^\[\]]*)\]\(([^()"]+)(?:"[^"]*")?\)"#,
        advise: |it| {
            Advice::foreign(
                "Markdown picture",
                "[!A lamp < lamp.png]",
                Some(format!("[!{} < {}]", it.part(1), it.part(2))),
            )
        },
    },
    Habit { starts: &["["], pattern: r"\[([^\[\]]+)\]\(([^() ]+)\)", advise: markdown_link },
    Habit {
        starts: &["["],
        pattern: r"\[([^\[\]<>]+?)\s*-?>\s*([^\[\]>]+)\]",
        advise: |it| {
            Advice::slip("link", format!("[{} > #{}]", it.part(1), it.anchor(it.part(2))?))
        },
    },
    Habit {
        starts: &["[!", "[?", "[img["],
        pattern: r"(?i)\[(!|\?|img\[)(?:([^\[\]<>]*)[>:|])?([^\[\]<>]+\.(?:png|jpe?g|gif|webp|svg|mp3|ogg|opus|wav|flac|m4a))\]\]?",
        advise: |it| {
            let (sign, what) = if it.part(1) == "?" { ("?", "sound") } else { ("!", "picture") };
            let text =
                Some(it.part(2)).filter(|it| !it.is_empty()).or(it.part(3).split('.').next())?;
            Advice::slip(what, format!("[{sign}{text} < {}]", it.part(3)))
        },
    },
    Habit {
        starts: &["~~"],
        pattern: r"~~([^~\s](?:[^~]*[^~\s])?)~~",
        advise: |it| {
            Advice::foreign(
                "Markdown",
                "{strike begin}…{end strike}",
                Some(format!("{{strike begin}}{}{{end strike}}", it.part(1))),
            )
        },
    },
    Habit {
        starts: &["<"],
        pattern: r#"<(b|i|u|s|em|strong|del|code)>([^<]+)</\w+>|<(br|hr|p|div|span|a|img|b|i|u|em|strong|center|h[1-6])(?:\s+[a-z-]+=[^<>]*)?\s*/?>"#,
        advise: html,
    },
    Habit {
        starts: &["<!--", "/*", "/%"],
        pattern: r"<!--([^{}]*?)-->|/\*\s([^{}]*?)\*/|/%([^{}]*?)%/",
        advise: |it| {
            let words = [1, 2, 3].map(|index| it.part(index)).concat();
            Advice::foreign("remark", "{// …}", Some(format!("{{// {words}}}")))
        },
    },
    Habit {
        starts: &["<>"],
        pattern: r"<>\s*$",
        advise: |_| Advice::foreign("glue of ink", "", Some("\\".into())),
    },
    Habit {
        starts: &["->", "-->", "- >", "–>", "—>", "−>", "=>", "→", "⟶", "➔"],
        pattern: r"(-{1,2}>|- >|[–—−=]>|[→⟶➔])\s*#?([^{}\[\]>]+)",
        advise: arrow,
    },
]);

fn twine_link(found: &Found) -> Option<Advice> {
    let written = found.part(1);
    let back = || written.split_once("<-").map(|(target, text)| (text, target));
    let split = written.rsplit_once("->").or_else(back).or_else(|| written.rsplit_once('|'));
    let (text, target) = split.unwrap_or((written, written));
    let (text, title, target) = (text.trim(), target.trim(), slug(target));
    // Editions of old texts put their notes and page numbers in double brackets.
    let is_alone = found.before.trim().is_empty() && found.after.trim().is_empty();
    let is_link = split.is_some() || found.anchor(&target).is_some() || is_alone;
    if !is_link || !target.contains(char::is_alphabetic) {
        return None;
    }
    let jump = if is_plain_title(title) { title } else { &target };
    let (option, link) = (format!("+ [{text}] -> {jump}"), format!("[{text} > #{target}]"));
    let (meant, option) = match found.before.trim() {
        "" if is_alone => (option, None),
        "*" | "+" if found.after.trim().is_empty() => (format!("[{text}] -> {jump}"), None),
        before if before.starts_with(['*', '+', '#']) => (link, None),
        // A story waits at an option, as Twine does at a link. It does not wait at a link.
        _ => (link, Some([text.into(), option])),
    };
    let mut advice = Advice::foreign("Twine link", "[Go north > #forest]", Some(meant))?;
    advice.option = option;
    if found.anchor(&target).is_none() {
        advice.hint.remedy = Some(Remedy::AddScene(title.into()).into());
    }
    Some(advice)
}

fn harlowe_macro(found: &Found) -> Option<Advice> {
    let (name, arguments, hook) = (found.part(1), found.part(2), found.part(3));
    // `(note: twice)` is prose, so a macro has to show that it is code.
    let names_variable = arguments.split('$').skip(1).any(|it| it.starts_with(char::is_alphabetic));
    let is_known =
        ["goto", "go-to", "display", "link", "link-goto", "either", "print", "click", "prompt"]
            .contains(&name);
    let is_code = names_variable
        || (is_known && arguments.starts_with('"'))
        || !hook.is_empty()
        || found.after.starts_with('[');
    let hook = match (hook.strip_suffix(']'), found.captures.get(4)) {
        (Some(then), Some(otherwise)) => format!("{then}{{else}}{}]", otherwise.as_str()),
        _ => hook.to_owned(),
    };
    is_code.then(|| macro_advice(name, arguments, &hook))?
}

fn sugarcube_macro(found: &Found) -> Option<Advice> {
    let code = expression(found.part(2));
    let meant = match found.part(1) {
        "if" => format!("{{if {code} begin}}"),
        "elseif" => format!("{{else if {code}}}"),
        "else" => "{else}".into(),
        "/if" => "{end if}".into(),
        name => return macro_advice(name, found.part(2), ""),
    };
    Advice::foreign("macro of Twine", "", Some(meant))
}

fn macro_advice(name: &str, arguments: &str, hook: &str) -> Option<Advice> {
    let code = expression(arguments.trim());
    let place = Some(arguments.trim()).filter(|it| it.starts_with(['"', '\'', '['])).map(slug);
    let text = hook.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    let (example, meant) = match name {
        "set" => {
            let is_simple =
                code.contains(" = ") && !code.contains([',', ';', '(']) && !code.contains(" it ");
            ("{set story.oil = 0}", is_simple.then(|| format!("{{set {code}}}")))
        }
        "if" | "unless" | "elseif" | "else-if" | "else" => {
            let meant = text
                .filter(|_| name == "if")
                .map(|it| format!("{{if {code} begin}}{it}{{end if}}"));
            ("{if story.oil > 0 begin}…{else}…{end if}", meant)
        }
        "print" | "=" => ("{story.oil}", Some(format!("{{{code}}}"))),
        "goto" | "go-to" => ("-> the_quay", place.map(|it| format!("{{-> {it}}}"))),
        "display" | "include" => ("->-> the_quay", place.map(|it| format!("{{->-> {it}}}"))),
        "either" => ("{~this|that}", None),
        "textbox" | "prompt" => ("{input name=story.answer}", None),
        _ if name.contains("link") || name.contains("button") || name == "click" => {
            ("* [An option]", None)
        }
        _ => ("{command …}", None),
    };
    Advice::foreign("macro of Twine", example, meant)
}

fn markdown_link(found: &Found) -> Option<Advice> {
    let (text, target) = (found.part(1), found.part(2));
    let meant = match found.anchor(target) {
        Some(anchor) => format!("[{text} > #{anchor}]"),
        None if target.starts_with('#') || target.ends_with(".rea") => {
            format!("[{text} > {target}]")
        }
        None if target.contains("://") => format!("{text} ({target})"),
        None => return None,
    };
    Advice::foreign("Markdown link", "[the quay > #quay]", Some(meant))
}

fn html(found: &Found) -> Option<Advice> {
    let text = found.part(2);
    let paired = |name: &str| Some(format!("{{{name} begin}}{text}{{end {name}}}"));
    let (example, meant) = match [found.part(1), found.part(3)] {
        ["b" | "strong", _] => ("*bold*", Some(format!("*{text}*"))),
        ["i" | "em", _] => ("_italic_", Some(format!("_{text}_"))),
        ["u", _] => ("{underline begin}…{end underline}", paired("underline")),
        ["s" | "del", _] => ("{strike begin}…{end strike}", paired("strike")),
        ["code", _] => ("{mono begin}…{end mono}", paired("mono")),
        [_, "img"] => ("[!A lamp < lamp.png]", None),
        [_, "a"] => ("[the quay > #quay]", None),
        [_, "br" | "p" | "div"] => {
            let mut advice = Advice::foreign("HTML", "", Some("\n".into()))?;
            advice.hint =
                "In Rea, a new line is a line break, and a blank one starts a paragraph.".into();
            return Some(advice);
        }
        _ => ("*bold* or _italic_", None),
    };
    Advice::foreign("HTML", example, meant)
}

fn arrow(found: &Found) -> Option<Advice> {
    let (sign, words) = (found.part(1), found.part(2));
    let starts_line = found.before.trim().is_empty();
    let is_last = found.after.trim().is_empty() || found.after.trim_start().starts_with('{');
    let is_mistyped = starts_line && matches!(sign, "–>" | "—>" | "−>" | "- >");
    let target =
        found.anchor(words).or_else(|| is_mistyped.then(|| slug(words))).filter(|_| is_last);
    if let Some(target) = target {
        return Advice::slip("jump", format!("-> {target}"));
    }
    // A jump ends its line, so words after its target make it text.
    let (first, rest) = words.split_once(' ')?;
    let target = found
        .anchor(first)
        .filter(|it| sign == "->" && it == first.trim_end_matches(['.', ',']))?;
    Advice::slip("jump", format!("{rest} -> {target}"))
}
