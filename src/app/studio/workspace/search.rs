//! Looks for text in a project's files.

use std::ops::Range;
use std::sync::Arc;

use rea_engine::source::{Files, Slice, StoryPath, decode, limits};
use regex::{Regex, RegexBuilder};

use crate::app::work::Outcome;

/// How much of its line is listed before and after a match, in bytes.
const LEAD: usize = 24;
const TAIL: usize = 160;

#[derive(Clone, Default, PartialEq)]
pub struct Query {
    pub text: String,
    pub matches_case: bool,
    pub is_whole_word: bool,
}

impl Query {
    pub fn pattern(&self) -> Outcome<Regex> {
        let mut pattern = regex::escape(&self.text);
        if self.is_whole_word {
            pattern = format!(r"\b{{start-half}}{pattern}\b{{end-half}}");
        }
        let pattern = RegexBuilder::new(&pattern).case_insensitive(!self.matches_case).build();
        pattern.map_err(|_| "that is too long to look for".into())
    }
}

/// The matches in one file.
pub struct Hits {
    pub path: StoryPath,
    pub ranges: Arc<[Range<usize>]>,
    /// For each range, from 1.
    lines: Vec<usize>,
    text: String,
}

impl Hits {
    /// The file, the line and the words around a match.
    pub fn describe(&self, index: usize) -> String {
        let (text, range) = (&self.text, &self.ranges[index]);
        let before =
            text.slice(text.floor_char_boundary(range.start.saturating_sub(LEAD))..range.start);
        let after = text.slice(range.start..text.floor_char_boundary(range.start + TAIL));
        let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let after = after.lines().next().unwrap_or_default();
        format!("{}, line {}: {before}{after}", self.path, self.lines[index])
    }
}

#[derive(Default)]
pub struct Found {
    pub files: Vec<Hits>,
    /// Why each file that was passed over could not be read.
    pub unread: Vec<String>,
}

impl Found {
    pub fn search(query: &Query, files: &dyn Files, paths: &[StoryPath]) -> Outcome<Self> {
        let (pattern, mut found) = (query.pattern()?, Self::default());
        for path in paths.iter().filter(|_| !query.text.is_empty()) {
            match files.read(path, limits::SOURCE_BYTES).and_then(decode) {
                Ok((text, _)) => found.add(path, text, &pattern),
                Err(cause) => found.unread.push(format!("cannot search {path}: {cause}")),
            }
        }
        Ok(found)
    }

    fn add(&mut self, path: &StoryPath, text: String, pattern: &Regex) {
        let ranges: Arc<[_]> = pattern.find_iter(&text).map(|found| found.range()).collect();
        let (mut line, mut counted) = (1, 0);
        let lines = ranges.iter().map(|range| {
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..range.start]).count();
            counted = range.start;
            line
        });
        let lines = lines.collect();
        if !ranges.is_empty() {
            self.files.push(Hits { path: path.clone(), ranges, lines, text });
        }
    }

    pub fn count(&self) -> usize {
        self.files.iter().map(|hits| hits.ranges.len()).sum()
    }

    pub fn in_file(&self, path: &StoryPath) -> Option<&Hits> {
        self.files.iter().find(|hits| hits.path == *path)
    }

    /// Counts through all the files.
    pub fn nth(&self, mut index: usize) -> Option<(&Hits, usize)> {
        for hits in &self.files {
            match index.checked_sub(hits.ranges.len()) {
                Some(rest) => index = rest,
                None => return Some((hits, index)),
            }
        }
        None
    }

    /// How many matches start before `offset` in `path`, or lie in the files listed before it.
    pub fn before(&self, path: &StoryPath, offset: usize) -> usize {
        let Some(own) = self.in_file(path) else { return 0 };
        let earlier = self.files.iter().take_while(|hits| hits.path != *path);
        earlier.map(|hits| hits.ranges.len()).sum::<usize>()
            + own.ranges.partition_point(|range| range.start < offset)
    }
}
