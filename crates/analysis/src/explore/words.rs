//! Whether the words that a story prints can decide anything.

use rea_engine::program::{Address, Builtin, Command, LorelineOp, Name, Op, Program, VaryMode};
use rustc_hash::FxHashSet;

use super::coverage::is_shown;

pub struct Words {
    /// Whether the story has a way to read a label, a heading or a function's text.
    pub all_matter: bool,
    /// The instructions whose output becomes a value.
    captured: FxHashSet<Address>,
}

impl Words {
    pub fn new(program: &Program) -> Self {
        let mut words = Self { all_matter: false, captured: FxHashSet::default() };
        let carries_words = |event: &&str| program.catalog.listens_for(event);
        let has_worded_events =
            ["choice", "chapter_start", "chapter_end"].iter().any(carries_words);
        let is_worded = |event: &Name| event == "choice" || event.starts_with("chapter_");
        words.all_matter = program.catalog.storylet_triggers.iter().any(is_worded);
        for (section, placed) in (0..).zip(&program.sections) {
            // For each capture that the instruction is in, whether it becomes a value.
            let (ops, mut captures) = (&placed.chunk.ops, Vec::new());
            for (offset, op) in ops.iter().enumerate().rev() {
                let is_captured = captures.contains(&true);
                let wraps_text =
                    || matches!(ops.get(offset + 1), Some(next @ Op::Text(_)) if is_shown(next));
                match op {
                    Op::Captured => captures.push(true),
                    Op::Offer { echoes, .. } => {
                        captures.extend([false].repeat(1 + usize::from(*echoes)))
                    }
                    Op::Note | Op::Loreline(LorelineOp::Say | LorelineOp::Tag) => {
                        captures.push(false)
                    }
                    Op::Capture => _ = captures.pop(),
                    Op::Print | Op::Vary { .. } if is_captured => {
                        words.captured.insert(Address { section, offset: offset as u32 });
                    }
                    _ => {}
                }
                words.all_matter |= match op {
                    Op::Offer { hidden, .. } => *hidden,
                    // With no words, there is nothing to tap.
                    Op::Link(_) => !wraps_text(),
                    Op::Load { name, .. } => {
                        ["story.chapter", "story.meta.chapter", "vote.result"]
                            .contains(&name.as_str())
                            && !matches!(ops.get(offset + 1), Some(Op::Print))
                            || (has_worded_events && name.split('.').next() == Some("event"))
                    }
                    Op::Call(site) => match site.builtin {
                        None | Some(Builtin::Command(Command::Card)) => is_captured,
                        Some(Builtin::Command(Command::Target)) => !wraps_text(),
                        Some(Builtin::Command(Command::Input)) => {
                            site.argument("type").is_some_and(|it| {
                                it.literal.as_ref().is_none_or(|it| it.as_str() == Some("action"))
                            })
                        }
                        Some(Builtin::Command(Command::Accepts)) => {
                            site.written_name("kind").as_ref().is_some_and(is_worded)
                        }
                        Some(Builtin::Loreline(function)) => function.name().starts_with("choices"),
                        Some(_) => false,
                    },
                    _ => false,
                };
            }
        }
        words
    }

    pub fn matter_at(&self, at: Address) -> bool {
        self.all_matter || self.captured.contains(&at)
    }

    /// Whether the varying text at `at` is plain words, on a line that shows something whichever
    /// of them comes.
    pub fn varies_idly(&self, program: &Program, at: Address) -> bool {
        let (section, span) = (program.section(at), program.span(at));
        let ops = &section.chunk.ops;
        let Op::Vary { mode, targets, .. } = &ops[at.offset as usize] else { return false };
        let alternative = |pair: &[u32]| &ops[pair[0] as usize..pair[1] as usize];
        let is_plain =
            |op: &Op| matches!(op, Op::Text(_) | Op::Jump(_) | Op::Style(_) | Op::Unwrap);
        let touches = |offset: u32| {
            let other = program.span(Address { offset, ..at });
            ops.get(offset as usize).is_some_and(is_shown)
                && (other.end == span.start || other.start == span.end)
        };
        let always_shows = (*mode != VaryMode::RunOut
            && targets.windows(2).all(|it| alternative(it).iter().any(is_shown)))
            || at.offset.checked_sub(1).into_iter().chain(targets.last().copied()).any(touches);
        let written = program.file(section.file).text.get(span.range());
        !self.matter_at(at)
            && always_shows
            && targets.windows(2).flat_map(alternative).all(is_plain)
            && written.is_some_and(|it| !it.contains('\n'))
    }
}
