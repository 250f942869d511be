//! Edits that mend what a diagnostic is about.

use std::ops::Range;

use rea_engine::lang::Aids;
use rea_engine::program::{Address, FileId, Language};
use rea_engine::source::{Code, Diagnostic, Remedy, Slice};
use rea_engine::story::Story;

use super::{Symbol, Symbols, occurrences, section_at};
use crate::editing::{Draft, Edited, Replacement, capitalised};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub action: FixAction,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FixAction {
    /// In the file that the problem is in.
    Replace(Replacement),
    /// It takes compiling the story to work out.
    Story(StoryFix),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoryFix {
    file: FileId,
    problem: Range<usize>,
    /// It is made before the remedy.
    repair: Option<Replacement>,
    remedy: Remedy,
}

/// Whether `fixes` is likely to have any, at next to no cost.
pub fn may_have_fix(diagnostic: &Diagnostic) -> bool {
    !diagnostic.repairs.is_empty()
        || diagnostic.remedy.is_some()
        || matches!(diagnostic.code, Code::MissingAnchor | Code::UnclosedBlock)
}

/// The likeliest first. `diagnostic` must be about the program of `symbols`.
pub fn fixes(symbols: &Symbols, file: FileId, diagnostic: &Diagnostic) -> Vec<Fix> {
    let (text, range) = (&symbols.program.file(file).text, diagnostic.span.range());
    let Some(written) = text.get(range.clone()) else { return Vec::new() };
    let replacing = |title, replacement| Fix { title, action: FixAction::Replace(replacement) };
    let in_story = |title, repair, remedy| {
        let fix = StoryFix { file, problem: range.clone(), repair, remedy };
        Fix { title, action: FixAction::Story(fix) }
    };
    let missing = symbols.touching(file, range.clone()).find(|it| {
        diagnostic.code == Code::MissingAnchor && matches!(it.symbol, Symbol::Missing(_))
    });
    let repairs =
        diagnostic.repairs.iter().filter_map(|it| Some((it.title.clone(), it.as_one(text)?)));
    let repairs = Vec::from_iter(repairs);

    let mut found = Vec::new();
    match diagnostic.remedy.as_deref() {
        Some(Remedy::Respell { written: wrong, meant }) => {
            let place = missing.map(|it| it.span.range()).or_else(|| place_of(wrong, text, &range));
            // An extension is named without its file's ending.
            let short = || {
                let place = place_of(wrong.strip_suffix(".rext")?, text, &range)?;
                Some((place, meant.strip_suffix(".rext")?))
            };
            if let Some((place, meant)) = place.map(|it| (it, meant.as_str())).or_else(short) {
                found.push(replacing(format!("Change to {meant}"), (place, meant.into())));
            }
        }
        Some(remedy @ Remedy::AddScene(title)) => {
            for (own, repair) in &repairs {
                let title = format!("{own}, and create “{title}”");
                found.push(in_story(title, Some(repair.clone()), remedy.clone()));
            }
        }
        Some(remedy @ Remedy::SetVariable(name)) => {
            found.push(in_story(format!("Set {name} when the story starts"), None, remedy.clone()));
            let quoted = format!("\"{written}\"");
            let is_value =
                text.slice(..range.start).trim_end_matches(' ').ends_with(['=', ',', '(']);
            let is_word = is_value && written == name && !name.contains(['.', '_']);
            found.extend(
                is_word.then(|| replacing(format!("Change to {quoted}"), (range.clone(), quoted))),
            );
        }
        Some(remedy @ Remedy::RenameVariable { meant, .. }) => {
            found.push(in_story(format!("Rename it to {meant} everywhere"), None, remedy.clone()));
        }
        Some(Remedy::Define { name, text: definition }) => {
            let end = text.trim_end().len();
            found
                .push(replacing(format!("Define {name}"), (end..end, format!("\n\n{definition}"))));
        }
        None => {}
    }
    found.extend(repairs.into_iter().map(|(title, repair)| replacing(title, repair)));
    // A name with a path belongs in another file.
    if let Some(jump) =
        missing.filter(|it| matches!(&it.symbol, Symbol::Missing(name) if !name.contains(':')))
    {
        let title = match symbols.program.language() {
            Language::Rea => capitalised(&symbols.text(jump).replace('_', " ")),
            Language::Loreline => symbols.text(jump).into(),
        };
        found.push(in_story(format!("Create the scene “{title}”"), None, Remedy::AddScene(title)));
    }
    let closer = <dyn Aids>::of(symbols.program.language()).closer(written);
    if let Some(closer) = closer.filter(|_| diagnostic.code == Code::UnclosedBlock) {
        found.push(replacing(format!("Add {closer}"), closing(text, range, &closer)));
    }
    found
}

/// Where `word` is written in the text of a problem, or just before it, as an argument's name is.
fn place_of(word: &str, text: &str, problem: &Range<usize>) -> Option<Range<usize>> {
    let before = text.slice(..problem.start).trim_end_matches([' ', '=']);
    let start = before.strip_suffix(word).map_or(problem.start, str::len);
    let found = occurrences(text.slice(start..problem.end), word).next()?;
    Some(start + found.start..start + found.end)
}

impl StoryFix {
    /// `symbols` are those that it was found with. The error says why it cannot be done.
    pub fn carry_out(&self, symbols: &Symbols, story: &Story) -> Result<Edited, String> {
        let program = &symbols.program;
        let path = &program.file(self.file).path;
        match &self.remedy {
            Remedy::AddScene(title) => {
                let repair = [(path.clone(), Vec::from_iter(self.repair.clone()))];
                let draft = Draft::new(story, program).with(&repair)?;
                let section = section_at(&draft.program, self.file, self.problem.start as u32);
                let near = Address { section, offset: 0 };
                let (draft, scene) = draft.add_scene(title, near)?;
                let mut edited = draft.finish(Some(&scene));
                // After a repair, the writer stays to mend the next link.
                if let Some((range, new)) = &self.repair {
                    let end = range.start + new.len();
                    edited.place = Some((path.clone(), end..end));
                }
                Ok(edited)
            }
            Remedy::SetVariable(name) => {
                let after =
                    program.file(self.file).text.slice(self.problem.end..).trim_start_matches(' ');
                let is_flag =
                    ["begin", "and ", "or ", "} [", "\n"].iter().any(|it| after.starts_with(it));
                let value = if is_flag { "false" } else { "0" };
                let [before, after] = match program.language() {
                    Language::Rea => [format!("{{set {name} = "), "}\n".into()],
                    Language::Loreline => [format!("state\n  {name}: "), "\n\n".into()],
                };
                let first = &program.files[0].path;
                let edits = vec![(first.clone(), vec![(0..0, format!("{before}{value}{after}"))])];
                let place = Some((first.clone(), before.len()..before.len() + value.len()));
                Ok(Edited { edits, place, needs_label: None })
            }
            Remedy::RenameVariable { meant, .. } => {
                let mention = symbols.at(self.file, self.problem.start).ok_or("it is not there")?;
                Ok(Edited {
                    edits: symbols.rename(&mention.symbol, meant, story)?,
                    ..Edited::default()
                })
            }
            Remedy::Respell { .. } | Remedy::Define { .. } => Ok(Edited::default()),
        }
    }
}

/// A block opened within a line ends with that line, and any other with its paragraph.
fn closing(text: &str, opening: Range<usize>, closer: &str) -> Replacement {
    let rest = text.slice(opening.end..);
    let line = rest.lines().next().unwrap_or_default();
    if !line.trim().is_empty() {
        let end = opening.end + line.len();
        return (end..end, closer.into());
    }
    let blank = rest.len() - rest.trim_start().len();
    let length = rest.slice(blank..).find("\n\n").map_or(rest.trim_end().len(), |at| blank + at);
    let before = text.slice(..opening.start).rsplit('\n').next().unwrap_or_default();
    let indentation = before.slice(..before.len() - before.trim_start().len());
    (opening.end + length..opening.end + length, format!("\n{indentation}{closer}"))
}
