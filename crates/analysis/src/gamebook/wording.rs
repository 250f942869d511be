//! Conditions and changes, as a gamebook words them for a reader with a pencil.

use rea_engine::lang::is_name_part;
use rea_engine::lang::manuscript::Lead;
use rea_engine::program::VaryMode;

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| is_name_part(c) || c == '.')
}

/// `story.has_key` becomes `has key`.
pub fn name(written: &str) -> String {
    match is_name(written) {
        true => written.strip_prefix("story.").unwrap_or(written).replace(['_', '.'], " "),
        false => written.into(),
    }
}

/// It completes "if …".
pub fn condition(written: &str) -> String {
    let negated = written.strip_prefix("not ").or(written.strip_prefix('!')).map(str::trim);
    if let Some(flag) = negated.or(Some(written)).filter(|it| is_name(it)) {
        let not = if negated.is_some() { " not" } else { "" };
        return format!("you have{not} noted “{}”", name(flag));
    }
    let signs = [
        (" == ", "is"),
        (" = ", "is"),
        (" != ", "is not"),
        (" >= ", "is at least"),
        (" <= ", "is at most"),
        (" > ", "is more than"),
        (" < ", "is less than"),
    ];
    let comparison = signs.into_iter().find_map(|(sign, words)| {
        let (left, right) = written.split_once(sign)?;
        (is_name(left) && !right.contains(' ')).then(|| format!("“{}” {words} {right}", name(left)))
    });
    comparison.unwrap_or_else(|| written.into())
}

pub fn change(variable: &str, value: &str) -> String {
    let (own, step) = (name(variable), value.strip_prefix(variable).filter(|_| is_name(variable)));
    let amount =
        |sign| step?.trim().strip_prefix(sign).map(str::trim).filter(|it| !it.contains(' '));
    match (value, amount('+'), amount('-')) {
        ("true", ..) => format!("Note down “{own}”."),
        ("false", ..) => format!("Cross out “{own}”, if you have noted it."),
        (_, Some(amount), _) => format!("Add {amount} to “{own}”."),
        (_, _, Some(amount)) => format!("Take {amount} from “{own}”."),
        _ => format!("Set “{own}” to {value}."),
    }
}

pub fn lead(lead: &Lead, is_first: bool) -> String {
    match lead {
        Lead::If(written) if is_first => format!("If {}:", condition(written)),
        Lead::If(written) => format!("Otherwise, if {}:", condition(written)),
        Lead::Otherwise => "Otherwise:".into(),
        Lead::FirstTime => "The first time:".into(),
        Lead::Later => "Every later time:".into(),
        Lead::Command(written) => format!("{{{written}}}"),
    }
}

pub fn variation(mode: Option<VaryMode>) -> &'static str {
    match mode {
        None => "All of these, in any order:",
        Some(VaryMode::Stick) => "The next of these each time, and then the last:",
        Some(VaryMode::Loop) => "The next of these each time, round and round:",
        Some(VaryMode::RunOut) => "The next of these each time, and then none:",
        Some(VaryMode::Shuffle | VaryMode::Pick) => "Any one of these:",
    }
}
