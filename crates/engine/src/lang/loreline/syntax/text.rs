//! Text, in quotes or not: escapes, interpolation, tags and plurals.

use ecow::EcoString;

use super::{Cursor, ExpressionKind, Piece, PieceKind, starts_section};
use crate::lang::cursor::{Parsed, is_space, starts_name};
use crate::program::{Notation, Value};
use crate::source::{Slice, Span, Spanned, normalize_prose};

/// The pieces of one text, as they are read.
#[derive(Default)]
pub struct Pieces {
    done: Vec<Piece>,
    words: String,
    span: Span,
    /// Whether it is shown to the reader, where tags and plurals mean something.
    is_prose: bool,
    has_value: bool,
    /// How much of `words` must not be trimmed, since it ends with an escape.
    protected: usize,
}

impl Pieces {
    pub fn prose() -> Self {
        Self { is_prose: true, ..Self::default() }
    }

    pub fn push(&mut self, text: &str, at: usize) {
        let start = if self.words.is_empty() { at } else { self.span.start as usize };
        self.span = Span::new(start, at + text.len());
        self.words.push_str(text);
    }

    fn add(&mut self, kind: PieceKind, span: impl Into<Span>) {
        self.end_words();
        self.done.push(Spanned::new(kind, span));
    }

    fn end_words(&mut self) {
        if !self.words.is_empty() {
            self.done.push(Spanned::new(PieceKind::Text(normalize_prose(&self.words)), self.span));
        }
        self.words.clear();
        self.protected = 0;
    }

    /// Whether it has nothing but tags so far.
    pub fn is_blank(&self) -> bool {
        self.words.is_empty()
            && self.done.iter().rev().all(|piece| matches!(piece.value, PieceKind::Tag(_)))
    }

    pub fn trim_end(&mut self) {
        self.words.truncate(self.words.trim_end().len().max(self.protected));
    }

    pub fn finish(mut self) -> Vec<Piece> {
        self.end_words();
        self.done
    }

    /// Without the white space at its end, or before the tags at its end.
    pub fn finish_trimmed(mut self) -> Vec<Piece> {
        self.trim_end();
        let ends_in_tags = self.words.is_empty();
        let mut pieces = self.finish();
        for piece in pieces.iter_mut().rev().take_while(|_| ends_in_tags) {
            match &mut piece.value {
                PieceKind::Tag(_) => continue,
                PieceKind::Text(text) => *text = text.trim_end().into(),
                _ => break,
            }
            if !matches!(&piece.value, PieceKind::Text(text) if text.is_empty()) {
                break;
            }
        }
        pieces
    }
}

/// A plain string if that is all the pieces are.
pub fn as_value(pieces: Vec<Piece>) -> ExpressionKind {
    match &pieces[..] {
        [] => ExpressionKind::Literal("".into()),
        [Spanned { value: PieceKind::Text(text), .. }] => {
            ExpressionKind::Literal(Value::Str(text.clone()))
        }
        _ => ExpressionKind::Text(pieces),
    }
}

/// A translated line. It may be in quotes, and has no condition or id of its own.
pub fn parse_translation(text: &str, notation: &Notation) -> Parsed<Vec<Piece>> {
    let mut cursor = Cursor::new(text, 0..text.len(), 0).with_notation(notation);
    let mut quoted = cursor.clone();
    if let Ok(pieces) = quoted.quoted(Pieces::prose())
        && quoted.rest().trim().is_empty()
    {
        return Ok(pieces);
    }
    let mut pieces = Pieces::prose();
    while !cursor.rest().is_empty() {
        cursor.unquoted_piece(&mut pieces)?;
    }
    Ok(pieces.finish_trimmed())
}

impl Cursor<'_> {
    pub fn string(&mut self) -> Parsed<ExpressionKind> {
        self.quoted(Pieces::default()).map(as_value)
    }

    /// Text in quotes, which may run over lines but not past a blank one or into the next section.
    pub fn quoted(&mut self, mut pieces: Pieces) -> Parsed<Vec<Piece>> {
        let opening = self.clone();
        self.expect('"', "text in quotes")?;
        while self.touch('"').is_none() {
            let next_line =
                self.rest().strip_prefix('\n').map(|next| next.trim_start_matches(is_space));
            let ends = |next: &str| next.starts_with('\n') || starts_section(next);
            if self.rest().is_empty() || next_line.is_some_and(ends) {
                return Err(opening.unexpected("a value"));
            }
            self.piece(&mut pieces)?;
            self.advance(next_line.map_or(0, |next| self.rest().len() - next.len()));
        }
        Ok(pieces.finish())
    }

    /// Like `piece`, but drops white space at the start, even after tags.
    pub fn unquoted_piece(&mut self, pieces: &mut Pieces) -> Parsed<()> {
        match self.rest().chars().next() {
            Some(space) if space.is_whitespace() && pieces.is_blank() => {
                self.advance(space.len_utf8())
            }
            _ => self.piece(pieces)?,
        }
        Ok(())
    }

    /// Reads one escape, value, tag or plural, or else plain text up to the next sign that may matter.
    fn piece(&mut self, pieces: &mut Pieces) -> Parsed<()> {
        let (rest, at) = (self.rest(), self.position());
        let mut characters = rest.chars();
        let (first, second) = (characters.next().unwrap_or(' '), characters.next());
        match (first, second) {
            ('\\', Some(escaped)) | ('$', Some(escaped @ '$')) | ('#', Some(escaped @ '#'))
                if escaped != '\n' =>
            {
                let meant = match escaped {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    other => other,
                };
                pieces.push(meant.encode_utf8(&mut [0; 4]), at + 1);
                pieces.protected = pieces.words.len();
                self.advance(1 + escaped.len_utf8());
            }
            ('$', Some(next)) if next == '{' || starts_name(next) => {
                self.advance(1);
                let value = if self.touch('{').is_some() {
                    self.enclosed('}', Self::expression)?
                } else {
                    // The text may itself stand in brackets, as an argument.
                    let outside = (self.in_text, self.in_brackets);
                    self.in_text = true;
                    self.in_brackets = false;
                    let value = self.deeper(Self::accessed);
                    (self.in_text, self.in_brackets) = outside;
                    value?
                };
                pieces.add(PieceKind::Value(value), at..self.position());
                pieces.has_value = true;
            }
            ('<', _) if pieces.is_prose && is_tag(rest) => {
                let mut inner = Pieces::default();
                self.advance(1);
                while self.touch('>').is_none()
                    && !self.rest().is_empty()
                    && !self.rest().starts_with('\n')
                {
                    self.deeper(|it| it.piece(&mut inner))?;
                }
                pieces.add(PieceKind::Tag(inner.finish()), at..self.position());
            }
            ('(' | '|', _) if pieces.is_prose && pieces.has_value && self.plural(pieces) => {}
            _ => {
                let length = first.len_utf8() + plain_length(&rest.as_bytes()[first.len_utf8()..]);
                let length = if first == '\n' { 1 } else { length };
                pieces.push(rest.slice(..length), at);
                self.advance(length);
            }
        }
        Ok(())
    }

    /// Reads `(one|many)`, or the `|many` after a word.
    fn plural(&mut self, pieces: &mut Pieces) -> bool {
        let (rest, at) = (self.rest(), self.position());
        let ends_word = |c: char| c.is_whitespace() || matches!(c, '(' | ')');
        let (one, many, length): (EcoString, _, _) = if let Some(inside) = rest.strip_prefix('(') {
            let end = inside
                .find(['(', ')', '\n', '$'])
                .filter(|end| inside.slice(*end..).starts_with(')'));
            let Some((one, many)) = end.and_then(|end| inside.slice(..end).split_once('|')) else {
                return false;
            };
            (one.into(), many, one.len() + many.len() + 3)
        } else {
            let ends_many = |c| ends_word(c) || matches!(c, '"' | '$' | '<' | '|');
            let many = rest.slice(1..).split(ends_many).next().unwrap_or_default();
            let one = EcoString::from(pieces.words.rsplit(ends_word).next().unwrap_or_default());
            if one.is_empty() || many.is_empty() {
                return false;
            }
            pieces.words.truncate(pieces.words.len() - one.len());
            (one, many, many.len() + 1)
        };
        pieces
            .add(PieceKind::Plural(normalize_prose(&one), normalize_prose(many)), at..at + length);
        self.advance(length);
        true
    }
}

/// How many bytes are plain text wherever they stand. It stops before ` if`, which may start a condition.
fn plain_length(bytes: &[u8]) -> usize {
    let matters = |(at, byte): (usize, &u8)| match byte {
        b'\n' | b'\\' | b'$' | b'#' | b'<' | b'>' | b'(' | b'|' | b'"' | b'/' | b'{' | b'}'
        | b'-' | b',' | b']' => true,
        b' ' | b'\t' => bytes[at + 1..].starts_with(b"if"),
        _ => false,
    };
    bytes.iter().enumerate().position(matters).unwrap_or(bytes.len())
}

fn is_tag(text: &str) -> bool {
    let inside = text.slice(1..).strip_prefix('/').unwrap_or(text.slice(1..));
    inside.starts_with(|c| starts_name(c) || c == '$')
        && inside.find(['>', '<', '\n']).is_some_and(|end| inside.slice(end..).starts_with('>'))
}
