//! What a line of a beat can be.

use winnow::Parser as _;
use winnow::combinator::{alt, eof, not, opt, peek, terminated};
use winnow::token::take_till;

use super::expression::{assign, assigning};
use super::lines::Kind as LineKind;
use super::parser::Parser;
use super::{Accessor, Block, Cursor, ExpressionKind, MenuItem, Statement, StatementKind as Kind};
use crate::lang::cursor::{
    Input, Lexed, Parsed, ascii_name, fail, identifier, is_space, name, spaces, starts_name, word,
};
use crate::program::{Name, VaryMode};
use crate::source::{Code, Diagnostic, Highlight, Slice, Spanned, normalize};

/// A line that starts with one of these is never prose.
const KEYWORDS: [&str; 13] = [
    "beat",
    "state",
    "character",
    "choice",
    "function",
    "import",
    "if",
    "else",
    "sequence",
    "cycle",
    "once",
    "pick",
    "shuffle",
];

impl Parser<'_> {
    pub fn statement(&mut self) -> Parsed<Statement> {
        let (start, indent) = (self.cursor.position(), self.indent());
        let kind = if self.in_function {
            self.function_statement(indent)?
        } else {
            self.story_statement(indent)?
        };
        let end = self.text.slice(..self.cursor.position()).trim_end().len().max(start);
        Ok(Spanned::new(kind, start..end))
    }

    fn story_statement(&mut self, indent: usize) -> Parsed<Kind> {
        if !is_code(&self.cursor) {
            return Ok(Kind::Line { speaker: None, line: self.line(LineKind::Narration, indent)? });
        }
        if self.cursor.rest().starts_with("->") {
            return self.goto();
        }
        if let Some(speaker) = self.sign(speaker, Highlight::Speaker) {
            let line = self.line(LineKind::Speech, indent)?;
            if line.pieces.is_empty() && line.span.range().is_empty() {
                let message =
                    format!("`{}` is taken for a speaker, and says nothing", speaker.value);
                let hint = "Indent the speech on the next line. If it is prose, write `\\:`.";
                let mistake = Diagnostic::new(Code::Syntax, speaker.span, message, hint);
                self.diagnostics.push(mistake.with_escapes([speaker.span.end as usize - 1]));
            }
            return Ok(Kind::Line { speaker: Some(speaker), line });
        }
        let temporary = self.cursor.clone().touch(new_state).is_some() && self.keyword("new");
        let keyword = identifier.verify(|it: &str| KEYWORDS.contains(&it));
        let Some(keyword) = self.sign(keyword, Highlight::Keyword) else { return self.action() };
        Ok(match keyword.value {
            "beat" => Kind::Beat(
                self.cursor.expect(name, "the beat's name")?,
                self.block(indent, Self::statement)?,
            ),
            "state" => Kind::State { temporary, fields: self.fields(indent)? },
            "character" => Kind::Character(
                self.cursor.expect(name, "the character's name")?,
                self.fields(indent)?,
            ),
            "choice" => Kind::Choice(self.block(indent, Self::entry)?),
            "if" => self.conditional(indent)?,
            "function" | "import" if self.cursor.depth > 0 => {
                let message = format!("`{}` is inside a block", keyword.value);
                let hint = "Move it to the left margin, outside any beat.";
                return fail(Code::Misplaced, keyword.span, message, hint);
            }
            "function" => self.function(indent)?,
            "import" => self.import()?,
            "else" => {
                let hint = "Indent it as far as its `if`. If it is prose, put it in double quotes.";
                return fail(Code::Misplaced, keyword.span, "this `else` follows no `if`", hint);
            }
            mode => self.alternatives(mode, indent)?,
        })
    }

    /// A call or an assignment.
    fn action(&mut self) -> Parsed<Kind> {
        let mut ahead = self.cursor.clone();
        let target = ahead.accessed()?;
        let action = if ahead.take(":=").is_some() {
            self.cursor = ahead;
            assign(target, None, self.cursor.unquoted_value()?, false)?
        } else {
            self.cursor.assignment()?
        };
        self.end_line()?;
        Ok(Kind::Expression(action))
    }

    fn goto(&mut self) -> Parsed<Kind> {
        self.sign("->", Highlight::Flow);
        let target = match self.sign('.', Highlight::Flow) {
            Some(_) => None,
            None => Some(self.cursor.expect(name, "a beat, or `.` to end the story")?),
        };
        self.end_line()?;
        Ok(Kind::Goto(target))
    }

    fn import(&mut self) -> Parsed<Kind> {
        let quoted = |quote| (quote, take_till(1.., [quote, '\n']), quote).map(|(_, path, _)| path);
        let path = alt((quoted('"'), quoted('\''), take_till(1.., char::is_whitespace)));
        let path = self.cursor.expect(path, "a file's name")?;
        self.end_line()?;
        let ending = if path.value.to_ascii_lowercase().ends_with(".lor") { "" } else { ".lor" };
        Ok(Kind::Import(Spanned::new(normalize(&format!("{}{ending}", path.value)), path.span)))
    }

    /// After the `if`.
    pub fn conditional(&mut self, indent: usize) -> Parsed<Kind> {
        let mut branches =
            vec![(Some(self.cursor.expression()?), self.block(indent, Self::statement)?)];
        while branches.last().is_some_and(|(condition, _)| condition.is_some())
            && self.continues_with(indent, word("else"))
        {
            let condition = if self.keyword("if") { Some(self.cursor.expression()?) } else { None };
            branches.push((condition, self.block(indent, Self::statement)?));
        }
        Ok(Kind::If(branches))
    }

    fn alternatives(&mut self, keyword: &str, indent: usize) -> Parsed<Kind> {
        let mode = match keyword {
            "sequence" => Some(VaryMode::Stick),
            "cycle" => Some(VaryMode::Loop),
            "once" => Some(VaryMode::RunOut),
            "pick" => Some(VaryMode::Pick),
            _ => None,
        };
        // In braces, the separators stand inside the block.
        let item = |it: &mut Self| match it.sign(separator, Highlight::Keyword) {
            Some(_) => Ok(None),
            None => it.statement().map(Some),
        };
        let mut blocks: Vec<Block> = Vec::new();
        while blocks.is_empty() || self.continues_with(indent, separator) {
            blocks.push(Block::new());
            for statement in self.block(indent, item)? {
                match (statement, blocks.last_mut()) {
                    (Some(statement), Some(block)) => block.push(statement),
                    _ => blocks.push(Block::new()),
                }
            }
        }
        Ok(Kind::Alternatives(mode, blocks))
    }

    fn entry(&mut self) -> Parsed<MenuItem> {
        let (start, indent) = (self.cursor.position(), self.indent());
        if let Some(beat) = self.insertion() {
            let condition = if self.keyword("if") { Some(self.cursor.expression()?) } else { None };
            return self.end_line().map(|()| MenuItem::Insertion(beat, condition));
        }
        let once = self.sign(terminated('-', peek(spaces)), Highlight::Flow).is_some();
        let label = self.line(LineKind::Option, indent)?;
        let arrow = self.cursor.position();
        let body = match self.cursor.clone().take("->") {
            Some(_) => vec![Spanned::new(self.goto()?, arrow..self.cursor.position())],
            None => self.block(indent, Self::statement)?,
        };
        let end = body.last().map_or(label.span.end, |last| last.span.end);
        Ok(MenuItem::Option { label, once, body, span: (start..end as usize).into() })
    }

    fn insertion(&mut self) -> Option<Spanned<Name>> {
        let mut ahead = self.cursor.clone();
        ahead.touch('+')?;
        let beat = ahead.take(name)?;
        ahead.clone().take(alt((word("if"), eof, "\n", "//", "}")))?;
        self.sign('+', Highlight::Flow);
        self.cursor = ahead;
        Some(beat)
    }
}

fn speaker(input: &mut Input) -> Lexed<Name> {
    let spaced = terminated(ascii_name, spaces).verify(|it: &str| !KEYWORDS.contains(&it));
    let colon = || (':', not(alt(("=", "//"))));
    alt((terminated(name, colon()), terminated(spaced, colon()))).parse_next(input)
}

fn new_state(input: &mut Input) -> Lexed<()> {
    (word("new"), spaces, word("state")).void().parse_next(input)
}

pub fn separator(input: &mut Input) -> Lexed<()> {
    ("--", peek((opt(spaces), alt((eof, "\n", "//", "/*", "{"))))).void().parse_next(input)
}

/// Whether the line that starts here is anything but narration.
pub fn is_code(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    let Some(first) = ahead.touch(identifier).filter(|_| cursor.rest().starts_with(starts_name))
    else {
        return cursor.rest().starts_with("->");
    };
    let is_keyword = KEYWORDS.contains(&first.value)
        && ahead.rest().chars().next().is_none_or(|c| c.is_whitespace() || "({/".contains(c));
    if is_keyword || cursor.clone().touch(alt((speaker.void(), new_state))).is_some() {
        return true;
    }
    // Loreline would refuse the script if more followed, so then it is left as prose.
    if ahead.rest().starts_with(is_space) && ahead.clone().take('(').is_some() {
        let mut call = cursor.clone();
        let is_whole = call.accessed().is_ok() && call.take(alt((eof, "\n", "//", "}"))).is_some();
        return first.value.is_ascii() && is_whole;
    }
    if ahead.rest().starts_with(['(', '.', '[']) {
        ahead = cursor.clone();
        match ahead.accessed().map(|path| path.value) {
            Ok(ExpressionKind::Call(..)) => return true,
            Ok(ExpressionKind::Access(_, steps))
                if steps.last().is_some_and(|it| matches!(it.value, Accessor::Method(..))) =>
            {
                return true;
            }
            Ok(_) => {}
            Err(_) => return cursor.rest().slice(first.value.len()..).starts_with('('),
        }
    }
    ahead.take(alt((":=".void(), assigning.void()))).is_some()
}
