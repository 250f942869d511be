//! Which of its readers' saves a new edition would not open at their place.

use rea_engine::program::edition::{Alignment, Matching, Sequel};
use rea_engine::program::{Address, Command, Located, LorelineOp, Mark, MarkKind, Offset, Op};
use rea_engine::program::{Program, major_version};
use rea_engine::source::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

/// The places in `old` where a save could have been made, and that `new` no longer has.
/// The diagnostics point into `old`.
pub fn lost_places(old: &Program, new: &Program) -> Vec<Located> {
    let whole_story = |message: String, hint: &str| {
        let diagnostic = Diagnostic::new(Code::SaveFallback, Span::default(), message, hint);
        vec![old.files[0].locate(diagnostic)]
    };
    let (before, after) = (&old.details, &new.details);
    if !before.id.is_empty() && !after.id.is_empty() && before.id != after.id {
        let message = "no save will open, since the story's `id` has changed";
        return whole_story(message.into(), "Put the old `id` back in the manifest.");
    }
    let was = &before.version;
    let is = &after.version;
    if major_version(was).zip(major_version(is)).is_some_and(|(a, b)| a != b) {
        let message = format!("no save will open, since version {was} is followed by {is}");
        let hint = "If readers should keep their places, change only the later numbers.";
        return whole_story(message, hint);
    }
    let alignment = Alignment::new(old.sketch(), new, Matching::BySurroundings);
    let asking = Asking::of(old);
    let mut lost = Vec::new();
    for (section, placed) in (0..).zip(&old.sections) {
        let mut warn = |offset, message: String, hint: &str| {
            let at = Address { section, offset };
            let diagnostic = Diagnostic::new(Code::SaveFallback, old.span(at), message, hint);
            lost.push(old.locate(at, diagnostic));
        };
        for lock in placed.chunk.locks.iter().filter(|lock| lock.is_shut) {
            let message = "this lock of the earlier edition could not be opened, so a save made inside it may fall back";
            let hint = "Check the story's folder, not its package, and keep the lock's old answer among its answers.";
            warn(lock.start.saturating_sub(1), message.into(), hint);
        }
        if alignment.sequel(section) == Some(Sequel::InDoubt) {
            let offset = placed.chunk.ops.iter().rposition(Op::ends_story);
            let offset = offset.unwrap_or(placed.chunk.ops.len().saturating_sub(1)) as Offset;
            let message = format!(
                "a save made at this ending of the earlier edition, in `{}`, will fall back",
                placed.name
            );
            let hint = "The story now goes on there, so its readers go back a little and read on.";
            warn(offset, message, hint);
        }
        for mark in &placed.chunk.marks {
            let resume = Address { section, offset: mark.resume };
            if !asking.can_wait_at(old, section, mark) || alignment.landing(resume).is_some() {
                continue;
            }
            let hint = match alignment.section(section) {
                Some(now) if !alignment.may_go_on_in(now) => {
                    "A scene that followed it now comes first, and its readers would miss those choices."
                        .to_owned()
                }
                Some(_) => "Such readers go back to their last checkpoint, or the start of the chapter.".into(),
                None => format!("If the scene is still there, put `[#{}]` on the line below its heading.", placed.name),
            };
            let message = format!(
                "a save made here in the earlier edition, in `{}`, will fall back",
                placed.name
            );
            warn(mark.resume.saturating_sub(1), message, &hint);
        }
    }
    lost
}

/// The routines that a reading can wait inside, or inside something that they call.
#[derive(Default)]
struct Asking {
    entries: FxHashSet<(u32, Offset)>,
    /// Whether one of them is a handler, and no function.
    has_handler: bool,
}

impl Asking {
    fn of(program: &Program) -> Self {
        let mut asking = Self::default();
        loop {
            let known = asking.entries.len();
            for (section, placed) in (0..).zip(&program.sections) {
                for mark in placed.chunk.marks.iter().filter(|_| !placed.chunk.routines.is_empty())
                {
                    if asking.can_wait_at(program, section, mark)
                        && let Some(entry) =
                            program.routine_at(Address { section, offset: mark.start })
                    {
                        asking.entries.insert((section, entry));
                        asking.has_handler |= mark.function.is_none();
                    }
                }
            }
            if asking.entries.len() == known {
                return asking;
            }
        }
    }

    fn can_wait_at(&self, program: &Program, section: u32, mark: &Mark) -> bool {
        use Command::{EndChapter, Give, Play, StartChapter, Take, Transition, Trigger};
        let placed = &program.sections[section as usize];
        match (mark.kind, placed.chunk.ops.get(mark.resume.saturating_sub(1) as usize)) {
            (MarkKind::Menu | MarkKind::Question, _) => true,
            (MarkKind::Call, Some(Op::Call(site))) => match site.command() {
                Some(Trigger | Give | Take | Play | StartChapter | EndChapter | Transition) => {
                    self.has_handler
                }
                _ => {
                    let function =
                        site.function.as_ref().and_then(|it| program.function(it, placed.file));
                    function.is_some_and(|(_, at)| self.entries.contains(&(at.section, at.offset)))
                        || program.beat_called(site, placed.file).is_some()
                }
            },
            (MarkKind::Call, Some(op)) => {
                matches!(op, Op::Tunnel(_) | Op::Include(_) | Op::Loreline(LorelineOp::Insert(_)))
            }
            _ => false,
        }
    }
}
