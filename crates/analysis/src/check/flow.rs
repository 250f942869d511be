//! Jumps and scenes that work, and probably not as their writer meant.

use rea_engine::program::{Address, Anchor, AnchorId, Command, NoteName, Op, Program};
use rea_engine::runtime::RuntimeError;
use rea_engine::source::{Code, Diagnostic, Slice, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;

pub(super) fn is_prose(op: &Op) -> bool {
    matches!(op, Op::Text(text) if !text.trim_start().is_empty())
}

/// How many headings both stand under, themselves included.
fn closeness<'a>(program: &'a Program, a: Option<&'a Anchor>, b: &'a Anchor) -> usize {
    let up = |anchor: &&'a Anchor| anchor.parent.map(|id| program.anchor(id));
    let around = Vec::from_iter(std::iter::successors(a, up).map(|it| it.at));
    std::iter::successors(Some(b), up).filter(|it| around.contains(&it.at)).count()
}

impl Checker<'_> {
    /// Roles and requirements are settled before the story starts, when every lock is shut.
    pub(super) fn definitions_that_come_too_late(&mut self) {
        let catalog = &self.program.catalog;
        let roles = catalog.cards.values().filter(|card| card.it.kind == "role");
        let roles = roles.map(|card| ("no reader can take this role", card.position()));
        let needs = catalog.requirements.iter().map(|it| ("readers are not told of this", it.1));
        for (effect, place) in roles.chain(needs) {
            if !self.program.is_known_at_first(place) {
                let message = format!("{effect}, since it is behind a lock when the story starts");
                let warning = RuntimeError::new(Code::Suspicious, message, "Move it to the top.");
                self.report_in(place.section, Span { start: place.byte, end: place.byte }, warning);
            }
        }
    }
    /// `-> quay {set toll.paid = true}` leaves before it sets.
    pub(super) fn commands_after_jumps(&mut self, reached: &[Vec<u8>]) {
        let (program, mut jump) = (self.program, None);
        for (at, op) in program.ops() {
            let is_reached = reached[at.section as usize][at.offset as usize] != 0;
            let acts = match op {
                // An ending that nothing comes to does no harm.
                Op::Store { .. } | Op::Goto { .. } | Op::Tunnel(_) => !op.ends_story(),
                Op::Call(site) => site.command().is_some_and(Command::is_written_action),
                _ => false,
            };
            if is_reached || at.offset == 0 || matches!(op, Op::Anchor(_)) || is_prose(op) {
                jump = (is_reached && matches!(op, Op::Goto { .. })).then_some(at);
            } else if acts && let Some(jump) = jump.take() {
                let (text, target, span) = (self.source(at), program.span(jump), program.span(at));
                let message = "this is never done, since the jump before it leaves first";
                let warning =
                    Diagnostic::new(Code::Unreachable, span, message, "Put it before the jump.");
                self.add(at, with_jump_last(warning, text, target));
            }
        }
    }

    /// Warns of a jump to a heading's name, unless the first of that name is plainly the one meant.
    pub(super) fn repeated_headings(&mut self) {
        let program = self.program;
        let mut namesakes = FxHashMap::<_, Vec<&Anchor>>::default();
        for anchor in program.anchors.iter().filter(|it| it.level.is_some() && it.key != it.name) {
            namesakes
                .entry((program.section(anchor.at).file, &anchor.name))
                .or_default()
                .push(anchor);
        }
        for (at, op) in program.ops().take(if namesakes.is_empty() { 0 } else { usize::MAX }) {
            let (Op::Goto { anchor: name, .. } | Op::Tunnel(name) | Op::Link(name)) = op else {
                continue;
            };
            let file = program.section(at).file;
            let first = program.find_anchor(name, file).map(|id| program.anchor(id));
            let Some((first, all)) = first.zip(namesakes.get(&(file, name))) else { continue };
            let (after, here) =
                (all.partition_point(|it| it.at < at), program.heading_at(at.section));
            let near = all[after.saturating_sub(1)..].iter().take(2).filter(|it| it.at != first.at);
            let rival = near.max_by_key(|it| closeness(program, here, it));
            let is_as_close =
                |it: &&&Anchor| closeness(program, here, it) >= closeness(program, here, first);
            let Some(rival) = rival.filter(is_as_close) else { continue };
            let line =
                |anchor: &Anchor| program.file(file).lines().line(program.span(anchor.at).start);
            let own = format!("{name}_{}", line(rival));
            let message = format!(
                "this goes to the `{name}` on line {}, and not the one on line {}",
                line(first),
                line(rival)
            );
            let hint = format!(
                "Put an anchor such as `[#{own}]` above the one you mean, and jump to that."
            );
            let (span, heading) = (program.span(at), program.span(rival.at).prefix(0));
            let sign = if matches!(op, Op::Link(_)) { "#" } else { "" };
            let mut edits = [(span, format!("{sign}{own}")), (heading, format!("[#{own}]\n"))];
            edits.sort();
            let warning = Diagnostic::new(Code::Duplicate, span, message, hint);
            self.add(
                at,
                warning.with_edits(format!("Go to the one on line {}", line(rival)), edits),
            );
        }
    }

    /// Footnotes, and anchors inside a sentence, show nothing unless something leads to them.
    pub(super) fn unused_marks(&mut self) {
        let program = self.program;
        let (mut notes, mut in_sentences) = (FxHashSet::default(), Vec::new());
        let mut previous: Option<&Op> = None;
        for (at, op) in program.ops() {
            match op {
                Op::CallNote(name) => notes.extend(program.note(name, at)),
                Op::Anchor(index) if at.offset > 0 && previous.is_some_and(is_prose) => {
                    in_sentences.push(program.anchor_in(program.section(at), *index));
                }
                _ => {}
            }
            previous = Some(op);
        }
        self.anchors_in_sentences(in_sentences);
        for (section, placed) in (0..).zip(&program.sections) {
            let unused = placed
                .chunk
                .notes
                .iter()
                .filter(|it| !notes.contains(&Address { section, offset: it.entry }));
            for note in unused {
                let at = Address { section, offset: note.entry - 1 };
                let name = if let NoteName::Named(name) = &note.name { name } else { "" };
                let message = "nothing refers to this footnote, so it is never shown";
                let hint = format!("Write `[^{name}]` after the words that it is about.");
                let span = program.span(at);
                let warning = Diagnostic::new(Code::Unreachable, span, message, hint);
                self.add(at, warning.with_escapes([span.start as usize]));
            }
        }
    }

    fn anchors_in_sentences(&mut self, anchors: Vec<AnchorId>) {
        let program = self.program;
        for anchor in anchors.into_iter().take(100).map(|id| program.anchor(id)) {
            let (text, span) = (self.source(anchor.at), program.span(anchor.at));
            let follows_word = text
                .slice(..span.start as usize)
                .trim_end_matches(' ')
                .ends_with(char::is_alphanumeric);
            let is_named = || {
                program
                    .files
                    .iter()
                    .map(|it| it.text.matches(anchor.name.as_str()).count())
                    .sum::<usize>()
                    > 1
            };
            if follows_word && !is_named() {
                let message = "this is an anchor that nothing leads to, and is not shown";
                let warning =
                    Diagnostic::new(Code::Markup, span, message, "To show it, write `\\[#`.");
                self.add(anchor.at, warning.with_escapes([span.start as usize]));
            }
        }
    }
}

/// Offers to move the jump whose target is at `target` past the line that the warning is on.
fn with_jump_last(warning: Diagnostic, text: &str, target: Span) -> Diagnostic {
    let before = text.slice(..target.start as usize).trim_end();
    let arrow = before.strip_suffix("->").filter(|it| !it.trim_end().ends_with('{')).map(str::len);
    let own = warning.span.start as usize;
    let end = text.slice(own..).find('\n').map_or(text.len(), |length| own + length);
    let Some(arrow) =
        arrow.filter(|_| text.slice(..end).trim_end().ends_with('}') && own >= target.end as usize)
    else {
        return warning;
    };
    let (jump, rest) = text.slice(arrow..end).split_at(target.end as usize - arrow);
    let gap = rest.slice(..rest.len() - rest.trim_start().len());
    let gap = if gap.is_empty() { " " } else { gap };
    let swapped = format!("{}{gap}{}", rest.trim(), jump.trim_end());
    warning.with_edits("Put it before the jump", [(Span::new(arrow, end), swapped)])
}
