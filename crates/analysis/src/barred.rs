//! The options that a reader is not being offered, and why: for showing how a story branches.

use ecow::EcoString;
use rea_engine::program::{Address, MarkId, MarkKind, Op};
use rea_engine::runtime::Reading;
use rea_engine::source::Slice;

use super::conditions::Conditions;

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
    let text = program.file(section.file).text.slice(section.start as usize..);
    let (mut found, mut conditions) = (Vec::new(), Conditions::default());
    for (offset, op) in (menu.start..menu.resume).zip(&section.chunk.ops[menu.start as usize..]) {
        conditions.pass(program, Address { offset, ..at });
        let Op::Offer { mark, hidden, .. } = *op else { continue };
        let id = MarkId { section: at.section, index: mark };
        let mut offers = state.frame.offers.iter();
        let reason = match offers.any(|offer| !offer.barred && reading.offer_mark(offer) == id) {
            true if hidden => Reason::Hidden,
            true => continue,
            false if state.counters.count(&id) > 0 => Reason::AlreadyChosen,
            false => Reason::Needs(conditions.wording()),
        };
        let label =
            text.slice(section.chunk.marks[mark as usize].span.range()).replace(['[', ']'], "");
        found.push(Barred { label: label.into(), reason });
    }
    found
}

#[cfg(test)]
mod tests {
    use rea_engine::testing::read;

    use super::*;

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
