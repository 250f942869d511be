//! Gathers words into runs and paragraphs. Breaks are made only when more text comes.

use rea_engine::program::{ParagraphKind, Style};

use super::{Kind, Paragraph, Run};

#[derive(Default)]
pub struct Page {
    pub done: Vec<Paragraph>,
    /// The paragraph being written. Its depth is that of those that follow.
    pub open: Paragraph,
    /// A line has ended, and a break is due if more text comes.
    pub is_line_ended: bool,
    /// Inside brackets, a label or a heading, nothing starts a paragraph.
    pub is_inline: bool,
    pub styles: Vec<Style>,
}

impl Page {
    pub fn reference(&mut self, before: &str, number: usize, after: &str) {
        self.words(before, Some(number), after);
    }

    pub fn direction(&mut self, words: &str) {
        self.words(words, None, "");
    }

    /// The book's own words: on a line of their own, or in brackets in the middle of a line.
    pub fn words(&mut self, before: &str, number: Option<usize>, after: &str) {
        let is_apart = !self.is_inline && (self.is_line_ended || self.open.runs.is_empty());
        let is_bracketed = !is_apart && !before.starts_with(' ');
        if is_apart {
            self.start(Kind::Direction);
        }
        self.sign(&format!("{}{before}", if is_bracketed { "[" } else { "" }));
        if let Some(number) = number {
            let text = number.to_string();
            self.add(Run { text, is_direction: true, link: Some(number), ..Run::default() });
        }
        self.sign(&format!("{after}{}", if is_bracketed { "]" } else { "" }));
        if is_apart {
            self.end_paragraph();
        }
    }

    pub fn text(&mut self, text: &str) {
        let style = self.styles.iter().fold(Style::default(), |all, it| all.with(*it));
        self.add(Run { text: text.into(), style, ..Run::default() });
    }

    pub fn sign(&mut self, text: &str) {
        self.add(Run { text: text.into(), is_direction: true, ..Run::default() });
    }

    fn add(&mut self, mut run: Run) {
        let follows_space = self.open.runs.last().is_none_or(|it| it.text.ends_with(' '));
        if (self.is_line_ended || follows_space)
            && self.open.kind != Kind::Story(ParagraphKind::Verbatim)
        {
            run.text = run.text.trim_start_matches(' ').into();
        }
        if run.text.is_empty() {
            return;
        }
        if std::mem::take(&mut self.is_line_ended) && !self.open.runs.is_empty() {
            run.text.insert(0, '\n');
        }
        let manner = |run: &Run| (run.style, run.is_direction, run.link);
        match self.open.runs.last_mut().filter(|last| manner(last) == manner(&run)) {
            Some(last) => last.text += &run.text,
            None => self.open.runs.push(run),
        }
    }

    pub fn start(&mut self, kind: Kind) {
        if !self.is_inline {
            self.end_paragraph();
            self.open.kind = kind;
        }
    }

    pub fn end_paragraph(&mut self) {
        if self.is_inline {
            return;
        }
        let next = Paragraph { depth: self.open.depth, ..Paragraph::default() };
        let ended = std::mem::replace(&mut self.open, next);
        self.is_line_ended = false;
        if !ended.runs.is_empty() || !matches!(ended.kind, Kind::Story(_)) {
            self.done.push(ended);
        }
    }
}
