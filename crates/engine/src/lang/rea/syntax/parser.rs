//! The parser's state, and its main loop.

use std::ops::Range;

use super::cursor::{Cursor, Parsed, too_deep};
use super::warnings::Unindented;
use super::{Expression, Keyword, Node, NodeKind, SectionTree, Tag};
use crate::program::{Name, Notation};
use crate::source::{Diagnostic, Slice, Span, Spanned, Suggester, limits};

/// Parses the section that `text` starts with. What it finds never depends on earlier text,
/// nor on more of the next section than its first line.
pub fn parse_section(text: &str, notation: &Notation) -> SectionTree {
    let mut parser = Parser {
        text,
        notation,
        joins_next_line: false,
        has_dashed_speech: false,
        position: 0,
        limit: text.len(),
        at_line_start: true,
        line_content: 0,
        known_line: 0..0,
        depth: 0,
        open_blocks: Vec::new(),
        closer: None,
        diagnostics: Vec::new(),
        remarks: Vec::new(),
        locks: Vec::new(),
        suggester: Suggester::default(),
        wasted_lookahead: 0,
    };
    let nodes = parser.nodes(Scope::Section);
    let Parser { position: length, diagnostics, remarks, locks, .. } = parser;
    SectionTree { nodes, diagnostics, remarks, locks, length }
}

/// Parses the expression inside the string `quoted`, which stands at `span`. It is copied behind
/// spaces, so that its spans match the source. `padding` keeps those spaces for the next call.
pub fn parse_expression(
    quoted: &str,
    span: Span,
    padding: &mut String,
    notation: &Notation,
) -> Parsed<Expression> {
    let start = span.start as usize + 1;
    padding.truncate(start);
    padding.extend(std::iter::repeat_n(' ', start - padding.len()));
    // An escaped quote becomes a quote and a space, so that everything keeps its place.
    let pieces = quoted.slice(1..quoted.len() - 1).split("\\\"").enumerate();
    for (index, piece) in pieces {
        padding.extend([if index == 0 { "" } else { ["\" ", " \""][index % 2] }, piece]);
    }
    let parsed =
        Cursor::new(padding, start..padding.len(), 0).with_notation(notation).whole_expression();
    padding.truncate(start);
    parsed
}

/// The variable that `text` names, if it is plainly a name and no word of prose.
pub fn parse_variable(text: &str, notation: &Notation) -> Option<Name> {
    let parsed = Cursor::new(text, 0..text.len(), 0).with_notation(notation).whole_expression();
    parsed
        .ok()?
        .variable()
        .filter(|name| name.contains(['.', '_']) && !name.starts_with('_'))
        .cloned()
}

pub struct Parser<'s> {
    pub text: &'s str,
    pub notation: &'s Notation,
    /// Whether this line holds only commands, and a `\\` has joined it to the one before.
    pub joins_next_line: bool,
    /// Whether a line of prose in this section has started with a dash.
    pub has_dashed_speech: bool,
    pub position: usize,
    /// Where parsing stops: the end of the text, or of the fragment being parsed.
    pub limit: usize,
    pub at_line_start: bool,
    /// Where the current line starts, after its indentation.
    pub line_content: usize,
    /// The last result of `line_end`, cached so that a long line is searched only once.
    known_line: Range<usize>,
    pub depth: usize,
    /// The keyword and the name as written of each unfinished block.
    pub open_blocks: Vec<(Keyword, &'s str)>,
    /// A tag that has been read and ends every list up to the block it belongs to.
    pub closer: Option<Closer>,
    pub diagnostics: Vec<Diagnostic>,
    pub remarks: Vec<Span>,
    pub locks: Vec<Span>,
    pub suggester: Suggester,
    /// The bytes scanned by failed searches. See `may_look_ahead`.
    pub wasted_lookahead: usize,
}

pub enum Closer {
    /// Ends the block at this index of `open_blocks`.
    End { block: usize, span: Span },
    /// Starts the innermost block's next clause.
    Clause(Tag),
}

/// What a list of nodes is part of, which decides the lines that end it.
#[derive(Clone, Copy)]
pub enum Scope {
    Section,
    Block,
    /// The body of a block that may hold fields.
    Fields(Keyword),
    OptionBody {
        indent: usize,
        depth: usize,
        /// In minified text, the lines that start before this belong to it without indentation.
        until: usize,
    },
}

/// A list being parsed.
#[derive(Default)]
pub struct List {
    pub nodes: Vec<Node>,
    /// The `*` and `_` that may yet turn out to start emphasis, by their index.
    pub open_emphasis: Vec<(u8, usize)>,
    /// The line that has ended a group of options by not being indented, until a blank line.
    pub unindented: Option<Unindented>,
}

impl List {
    pub fn push(&mut self, kind: NodeKind, span: impl Into<Span>) {
        self.nodes.push(Spanned::new(kind, span));
    }
}

impl<'s> Parser<'s> {
    pub fn nodes(&mut self, scope: Scope) -> Vec<Node> {
        let mut list = List::default();
        if self.depth > limits::NESTING {
            let skipped = self.position..self.limit;
            let span = Span::new(self.position, self.line_end(self.position));
            self.skip(&mut list, skipped, too_deep(span));
            return list.nodes;
        }
        self.depth += 1;
        while self.position < self.limit && self.closer.is_none() {
            if !self.at_line_start {
                self.inline(&mut list);
            } else if self.line(&mut list, scope).is_break() {
                break;
            }
        }
        self.depth -= 1;
        list.nodes
    }

    /// Parses `range` on its own: no block reaches into or out of it.
    pub fn fragment(&mut self, range: Range<usize>) -> Vec<Node> {
        let outer_blocks = std::mem::take(&mut self.open_blocks);
        let (outer_limit, outer_position) = (self.limit, self.position);
        self.position = range.start;
        self.limit = range.end;
        self.at_line_start = false;
        let nodes = self.nodes(Scope::Block);
        self.position = outer_position;
        self.limit = outer_limit;
        self.at_line_start = false;
        self.open_blocks = outer_blocks;
        nodes
    }

    pub fn rest(&self) -> &'s str {
        self.text.slice(self.position..self.limit)
    }

    pub fn cursor(&self, range: Range<usize>) -> Cursor<'s> {
        Cursor::new(self.text, range, self.depth).with_notation(self.notation)
    }

    /// Whether only a part of a line, such as a label, is being parsed.
    pub fn in_fragment(&self) -> bool {
        self.limit < self.text.len()
    }

    /// Where the line that holds `at` ends, before its line break.
    pub fn line_end(&mut self, at: usize) -> usize {
        if !self.known_line.contains(&at) {
            let length = memchr::memchr(b'\n', &self.text.as_bytes()[at..]);
            self.known_line = at..length.map_or(self.text.len(), |length| at + length);
        }
        self.known_line.end.min(self.limit)
    }

    /// `range` without the white space at its ends.
    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let text = self.text.slice(range.clone());
        let start = range.end - text.trim_start().len();
        start..start + text.trim().len()
    }

    /// Reports a mistake at its place in `list`.
    pub fn report(&mut self, list: &mut List, diagnostic: Diagnostic) {
        list.push(NodeKind::Mistake(self.diagnostics.len()), diagnostic.span);
        self.diagnostics.push(diagnostic);
    }

    /// Leaves `range` out of the story because of a mistake.
    pub fn skip(&mut self, list: &mut List, range: Range<usize>, diagnostic: Diagnostic) {
        self.report(list, diagnostic);
        self.position = range.end;
    }
}
