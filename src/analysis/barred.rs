//! The options that a reader is not being offered, and why: for showing how a story branches.

use ecow::{EcoString, eco_format};

use crate::program::{Address, MarkId, MarkKind, Op, ScriptOp};
use crate::runtime::Reading;

#[derive(Clone, Debug, PartialEq)]
pub struct Barred {
    /// As written, without its brackets.
    pub label: EcoString,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    AlreadyChosen,
    /// What would have to be true, as the author wrote it.
    Needs(EcoString),
    /// It has no button, and is found by typing or scanning.
    Hidden,
}

/// The options of the waiting menu that have no button, in the order they were written.
pub fn barred(reading: &Reading) -> Vec<Barred> {
    let (program, state) = (reading.program(), reading.state());
    let at = state.frame.at;
    let menu = program.mark_resuming_at(at).and_then(|id| program.mark(id));
    let Some(menu) = menu.filter(|mark| mark.kind == MarkKind::Menu && reading.prompt().is_some())
    else {
        return Vec::new();
    };
    let section = program.section(at);
    let text = &program.file(section.file).text[section.start as usize..];
    let written = |offset: u32| {
        &program.file(section.file).text[program.span(Address { offset, ..at }).range()]
    };
    // Each condition that is in force, with the offset up to which it is.
    let (mut found, mut conditions, mut just_ended) =
        (Vec::new(), Vec::<(EcoString, u32)>::new(), None);
    let mut bar = None;
    for (offset, op) in (menu.start..menu.resume).zip(&section.chunk.ops[menu.start as usize..]) {
        // A script lists an option whose condition fails, so the condition holds up to the offer.
        let is_bar = matches!(op, Op::Script(ScriptOp::Bar));
        let failed = conditions
            .last()
            .filter(|(_, until)| is_bar && *until == offset)
            .map(|(condition, _)| condition.clone());
        bar = failed.or(bar);
        conditions.retain(|(_, until)| *until > offset);
        conditions.extend(just_ended.take());
        match *op {
            Op::JumpUnless(until)
                if matches!(section.chunk.ops[offset as usize - 1], Op::Count { .. }) =>
            {
                conditions.push(("the options before it have been chosen".into(), until));
            }
            Op::JumpUnless(until) => conditions.push((written(offset).into(), until)),
            // The jump over an `else`, which is in force while the condition before it is not.
            Op::Jump(until) => {
                let before = conditions.iter().rfind(|(_, end)| *end == offset + 1);
                just_ended = before.map(|(condition, _)| (eco_format!("not ({condition})"), until));
            }
            Op::Offer { mark, hidden, .. } => {
                let (id, bar) = (MarkId { section: at.section, index: mark }, bar.take());
                let reason = match state
                    .frame
                    .offers
                    .iter()
                    .any(|offer| !offer.barred && reading.offer_mark(offer) == id)
                {
                    true if hidden => Reason::Hidden,
                    true => continue,
                    false if state.counters.count(&id) > 0 => Reason::AlreadyChosen,
                    false => Reason::Needs(
                        conditions
                            .iter()
                            .map(|(it, _)| it.as_str())
                            .chain(bar.as_deref())
                            .collect::<Vec<_>>()
                            .join(" and ")
                            .into(),
                    ),
                };
                let label = text[section.chunk.marks[mark as usize].span.range()]
                    .replace(['[', ']'], "")
                    .into();
                found.push(Barred { label, reason });
            }
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::read;

    #[test]
    fn each_barred_option_has_its_reason() {
        let story = "{set a.n = 1}\n[#top]\n* [Knock] -> top\n+ {a.n > 2 and a.n < 9} Pay [up]\n+ hidden [whistle]\n\
                     {if a.n = 1 begin}\n+ [Wait]\n{else}\n+ {a.n} [Run]\n{end if}\n";
        let found: Vec<_> =
            barred(&read(story, &["Knock"])).into_iter().map(|it| (it.label, it.reason)).collect();
        assert_eq!(
            found,
            [
                ("Knock".into(), Reason::AlreadyChosen),
                ("Pay up".into(), Reason::Needs("a.n > 2 and a.n < 9".into())),
                ("whistle".into(), Reason::Hidden),
                ("Run".into(), Reason::Needs("not (a.n = 1) and a.n".into())),
            ]
        );
    }
}
