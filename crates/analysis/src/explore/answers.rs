//! What to type at an input: one answer for each case that the story tells apart.

use ecow::EcoString;
use rea_engine::program::{Op, Program, Value};
use rea_engine::runtime::{Input, InputKind};

use super::Doubt;
use super::reads::Source;
use super::relevance::{Relevance, Use};

/// The answers, and why there may be cases that none of them stands for.
pub fn answers(
    program: &Program,
    relevance: &Relevance,
    input: &Input,
) -> (Vec<EcoString>, Option<Doubt>) {
    let mut used =
        input.variable.as_ref().and_then(|name| relevance.variable(name)).unwrap_or_default();
    used.is_exact |= input.variable.is_some() && relevance.use_of(&Source::AllVariables).is_some();
    let mut values = Vec::from_iter(used.compared_with().cloned());
    let mut doubt = used.is_exact.then_some(Doubt::Typing);
    if used.is_exact {
        values.extend(texts_compared(program));
    }
    // Text may be read as a number, and is ordered letter by letter if it is none.
    let is_only_equated = !used.is_calculated && !used.is_stepped && used.ordered_with.is_empty();
    let mut any_text = || {
        doubt = doubt.or((!is_only_equated).then_some(Doubt::Typing));
        let numbers = if is_only_equated { Vec::new() } else { numbers(&used, &[]) };
        let other =
            (0..).map(|extra| Value::from(format!("something{}", "!".repeat(extra)).as_str()));
        numbers
            .into_iter()
            .chain(other.into_iter().find(|it| !used.equated_with.contains(it)))
            .chain(["".into()])
    };
    match &input.kind {
        InputKind::Text | InputKind::Picture => values.extend(any_text()),
        InputKind::Action => values.push("".into()),
        InputKind::Code { expected, .. } => {
            let code = expected.to_text().unwrap_or_default();
            values.extend(any_text().chain([
                code.to_uppercase().into(),
                code.to_lowercase().into(),
                code.into(),
            ]));
            doubt = doubt.or(matches!(expected, Value::Regex(_)).then_some(Doubt::Typing));
        }
        InputKind::Number { min, max } => {
            doubt = doubt.or((used.is_stepped && used.is_tested).then_some(Doubt::Typing));
            values = numbers(&used, &[min, max]);
            values.push("none".into());
        }
        InputKind::Lock { name, .. } => {
            let lock = program.locks().find(|(_, own, _)| own == name);
            let answer = lock.and_then(|(.., lock)| lock.answers.first());
            doubt = answer.is_none().then_some(Doubt::SealedLock);
            values.extend([answer.cloned().into(), "".into()]);
        }
    }
    let mut answers = Vec::new();
    for text in values.iter().filter(|it| !it.is_undefined()).filter_map(|it| it.to_text().ok()) {
        if !answers.iter().rev().take(64).any(|other| *other == text) {
            answers.push(text);
        }
    }
    (answers, doubt)
}

/// Each number that matters, one between each two, and one beyond either end.
pub fn numbers(used: &Use, bounds: &[&Value]) -> Vec<Value> {
    let written = used.compared_with().chain(bounds.iter().copied()).filter_map(Value::as_f64);
    let mut marks = Vec::from_iter(written.chain([0.0, 1.0]));
    marks.sort_by(f64::total_cmp);
    marks.dedup();
    let between = marks.windows(2).map(|pair| {
        let middle = pair[0].midpoint(pair[1]);
        if middle.floor() > pair[0] { middle.floor() } else { middle }
    });
    let beyond = [marks[0] - 1.0, marks[marks.len() - 1] + 1.0];
    marks.iter().copied().chain(beyond).chain(between).map(Value::float).collect()
}

/// Text that the story compares with anything. It is a good guess for an answer that is changed,
/// say trimmed, before it is compared.
fn texts_compared(program: &Program) -> Vec<Value> {
    let compared = program.sections.iter().flat_map(|section| section.chunk.ops.windows(2));
    let texts = compared.filter_map(|pair| match pair {
        [Op::Push(text @ Value::Str(_)), Op::Binary(_)] => Some(text.clone()),
        _ => None,
    });
    texts.take(24).collect()
}
