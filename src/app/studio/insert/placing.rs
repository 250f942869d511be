//! Where an insertion goes, so that it does what it says and takes none of the writer's words.

use std::ops::Range;

use rea_engine::lang::Aids;
use rea_engine::program::Language;
use rea_engine::source::Slice;

use crate::app::command::InsertCommand;
use crate::app::editor::{Buffer, Insertion};

/// How many lines are searched for the block that the caret is in.
const REACH: usize = 400;

pub fn place(
    command: InsertCommand,
    pattern: &str,
    language: Language,
    buffer: &Buffer,
) -> Insertion {
    use InsertCommand::*;
    let text = Text { buffer, language };
    match (command, language) {
        (Bold | Italic, _) => super::emphasis::toggle(pattern, buffer),
        (Value | Link, _) | (Varying, Language::Rea) => text.in_sentence(pattern, command != Value),
        (Scene, _) => text.after_scene(pattern),
        (Choice | ChoiceIf, _) => text.option(pattern),
        (Condition, _) if !buffer.selection().is_empty() => text.around_lines(pattern),
        (Variable, Language::Loreline)
            if text.ancestors().all(|it| !text.words(&it).starts_with("beat ")) =>
        {
            text.below(&text.last_line(), "", "state\n  «has_key»: «false»")
        }
        _ => {
            let line = text.last_line();
            let insertion = text.below(&line, &text.indent_after(&line), pattern);
            if command == Jump { text.in_place_of_ending(insertion) } else { insertion }
        }
    }
}

struct Text<'a> {
    buffer: &'a Buffer,
    language: Language,
}

type Line = Range<usize>;

impl Text<'_> {
    fn words(&self, line: &Line) -> String {
        self.buffer.excerpt(line.clone()).trim().into()
    }

    fn indent(&self, line: &Line) -> String {
        self.buffer.excerpt(line.clone()).chars().take_while(|c| matches!(c, ' ' | '\t')).collect()
    }

    fn last_line(&self) -> Line {
        self.buffer.line_at(self.buffer.selected_lines().end)
    }

    fn lines_after(&self, line: &Line) -> impl Iterator<Item = Line> {
        let next = |line: &Line| {
            (line.end < self.buffer.text().len_bytes()).then(|| self.buffer.line_at(line.end + 1))
        };
        std::iter::successors(next(line), next)
    }

    /// The nearest line with text, from the caret up, and then each that it is indented under.
    fn ancestors(&self) -> impl Iterator<Item = Line> {
        let above = |line: &Line| line.start.checked_sub(1).map(|at| self.buffer.line_at(at));
        let lines = std::iter::successors(Some(self.last_line()), above).take(REACH);
        let mut least = usize::MAX;
        lines.filter(|line| !self.words(line).is_empty()).filter(move |line| {
            let own = self.indent(line).len();
            let is_outer = own < least;
            least = least.min(own);
            is_outer
        })
    }

    /// One step of indentation, as the text around has it.
    fn step(&self) -> &'static str {
        if self.ancestors().any(|line| self.indent(&line).contains('\t')) { "\t" } else { "  " }
    }

    /// For a line that is to follow `line`, or to fill it if it is blank.
    fn indent_after(&self, line: &Line) -> String {
        let (own, aids) = (self.indent(line), <dyn Aids>::of(self.language));
        let is_blank = self.words(line).is_empty();
        // In Loreline, a line without indentation would end the beat.
        let above = self
            .ancestors()
            .next()
            .filter(|_| !is_blank || (self.language == Language::Loreline && own.is_empty()));
        above.map_or(own, |above| {
            let step = if aids.indents_after(&self.words(&above)) { self.step() } else { "" };
            self.indent(&above) + step
        })
    }

    /// On `line` if that is blank, and otherwise on a new line below it.
    fn below(&self, line: &Line, indent: &str, pattern: &str) -> Insertion {
        let mut insertion = match self.words(line).is_empty() {
            true => Insertion { range: line.clone(), text: indent.into(), fields: Vec::new() },
            false => Insertion {
                range: line.end..line.end,
                text: format!("\n{indent}"),
                fields: Vec::new(),
            },
        };
        insertion.push_pattern(pattern, indent, self.step());
        insertion.push_end();
        insertion
    }

    /// A way on takes the place of an `-> END` that is right beside it.
    fn in_place_of_ending(&self, mut insertion: Insertion) -> Insertion {
        let is_ending = |line: &Line| ["-> END", "-> ."].contains(&self.words(line).as_str());
        let own = self.buffer.line_at(insertion.range.start);
        let indent = insertion.text.trim_start_matches('\n');
        let indent = indent.slice(..indent.len() - indent.trim_start().len());
        let next = self.lines_after(&own).take(REACH).find(|line| !self.words(line).is_empty());
        if is_ending(&own) && self.indent(&own) == indent && insertion.text.starts_with('\n') {
            insertion.range = own.start.saturating_sub(1)..own.end;
        } else if let Some(next) = next.filter(|it| is_ending(it) && self.indent(it) == indent) {
            insertion.range.end = next.end;
        }
        insertion
    }

    /// Beside the option that the caret is in, if it is in one.
    fn option(&self, pattern: &str) -> Insertion {
        let (line, around) = (self.last_line(), Vec::from_iter(self.ancestors()));
        let sibling = match self.language {
            Language::Rea => around
                .iter()
                .find(|it| ["* ", "+ "].iter().any(|sign| self.words(it).starts_with(sign))),
            Language::Loreline => {
                around.windows(2).find(|it| self.words(&it[1]) == "choice").map(|it| &it[0])
            }
        };
        let Some(sibling) = sibling else {
            let is_in_menu = around.first().is_some_and(|it| self.words(it) == "choice");
            let pattern = match self.language {
                Language::Loreline if !is_in_menu => {
                    format!("choice\n  {}", pattern.replace('\n', "\n  "))
                }
                _ => pattern.into(),
            };
            return self.in_place_of_ending(self.below(&line, &self.indent_after(&line), &pattern));
        };
        let indent = self.indent(sibling);
        let filled = self.lines_after(&line).filter(|it| !self.words(it).is_empty());
        let inside = filled.take_while(|it| self.indent(it).len() > indent.len());
        self.below(&inside.last().unwrap_or(line), &indent, pattern)
    }

    /// After the scene that the caret is in, with a blank line on each side.
    fn after_scene(&self, pattern: &str) -> Insertion {
        let starts_scene = |line: &Line| {
            let start = self.buffer.excerpt(line.start..line.end.min(line.start + 12));
            match self.language {
                Language::Rea => {
                    start.starts_with("[#")
                        || (start.starts_with('#')
                            && start.trim_start_matches('#').starts_with(' '))
                }
                Language::Loreline => start.starts_with("beat ") || start.starts_with("function "),
            }
        };
        let next = self.lines_after(&self.last_line()).find(starts_scene);
        let at = next.as_ref().map_or(self.buffer.text().len_bytes(), |line| line.start);
        let line_ends =
            self.buffer.text().bytes_at(at).reversed().take(2).take_while(|it| *it == b'\n');
        let gap = "\n".repeat(if at == 0 { 0 } else { 2 - line_ends.count() });
        let mut insertion = Insertion { range: at..at, text: gap, fields: Vec::new() };
        insertion.push_pattern(pattern, "", self.step());
        insertion.push_end();
        insertion.text += if next.is_some() { "\n\n" } else { "\n" };
        insertion
    }

    /// The selected lines become the first branch of a condition, which then has no other.
    fn around_lines(&self, pattern: &str) -> Insertion {
        let range = self.buffer.selected_lines();
        let (indent, step) = (self.indent(&range), self.step());
        let mut insertion =
            Insertion { range: range.clone(), text: indent.clone(), fields: Vec::new() };
        insertion.push_pattern(pattern.lines().next().unwrap_or_default(), "", "");
        for line in self.buffer.excerpt(range).split('\n') {
            insertion.text.extend(["\n", if line.is_empty() { "" } else { step }, line]);
        }
        if let Some(closer) = pattern.lines().next_back().filter(|line| !line.starts_with(' ')) {
            insertion.text.extend(["\n", &indent, closer]);
        }
        insertion.push_end();
        insertion
    }

    /// At the caret. If it `wraps`, the words selected on one line fill its first place.
    fn in_sentence(&self, pattern: &str, wraps: bool) -> Insertion {
        let selection = self.buffer.selection();
        let selected = self.buffer.excerpt(selection.clone());
        let mut insertion =
            Insertion { range: selection.end..selection.end, ..Insertion::default() };
        let halves = pattern.split_once('«').zip(pattern.split_once('»'));
        match halves.filter(|_| wraps && !selected.trim().is_empty() && !selected.contains('\n')) {
            Some(((before, _), (_, after))) => {
                let start = selection.start + selected.len() - selected.trim_start().len();
                insertion.range = start..start + selected.trim().len();
                insertion.text = format!("{before}{}", selected.trim());
                insertion.push_pattern(after, "", "");
            }
            None => insertion.push_pattern(pattern, "", ""),
        }
        insertion.push_end();
        insertion
    }
}
