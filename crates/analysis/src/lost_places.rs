//! Which of its readers' saves a new edition would not open at their place.

use rea_engine::program::{
    Address, Located, MarkId, MarkKind, Op, Program, Section, major_version,
};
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
    let asking = asking_functions(old);
    let is_new = |section: &Section| old.section_named(&section.name).is_none();
    let mut lost = Vec::new();
    for (section, placed) in (0..).zip(&old.sections) {
        let same = new.section_named(&placed.name).map(|index| &new.sections[index as usize]);
        if same.is_some_and(|same| same.chunk.fingerprint() == placed.chunk.fingerprint()) {
            continue;
        }
        for (index, mark) in (0..).zip(&placed.chunk.marks) {
            let at = Address { section, offset: mark.resume.saturating_sub(1) };
            let can_wait = match (mark.kind, placed.chunk.ops.get(at.offset as usize)) {
                (MarkKind::Menu | MarkKind::Question, _)
                | (MarkKind::Call, Some(Op::Tunnel(_) | Op::Include(_))) => true,
                (MarkKind::Call, Some(Op::Call(site))) => {
                    site.function.as_deref().is_some_and(|name| asking.contains(name))
                }
                _ => false,
            };
            let name = old.mark_name(MarkId { section, index }).filter(|_| can_wait);
            if name.is_some_and(|name| new.find_place(&name, is_new).is_none()) {
                let hint = match same {
                    Some(_) => "Such readers go back to their last checkpoint, or the start of the chapter.".to_owned(),
                    None => format!("If the scene was only renamed, put `[#{}]` on the line below its heading.", placed.name),
                };
                let message = format!("a save made here, in `{}`, will fall back", placed.name);
                let diagnostic = Diagnostic::new(Code::SaveFallback, old.span(at), message, hint);
                lost.push(old.locate(at, diagnostic));
            }
        }
    }
    lost
}

/// The functions that a reading can wait inside.
fn asking_functions(program: &Program) -> FxHashSet<&str> {
    let marks = program.sections.iter().flat_map(|section| &section.chunk.marks);
    marks
        .filter(|mark| matches!(mark.kind, MarkKind::Menu | MarkKind::Question))
        .filter_map(|mark| mark.function.as_deref())
        .collect()
}
