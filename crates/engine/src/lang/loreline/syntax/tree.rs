//! The syntax tree. Spans count from the start of the section.

use ecow::EcoString;

use crate::program::{BinaryOp, Name, Value, VaryMode};
use crate::source::{Diagnostic, Highlight, Span, Spanned};

pub struct SectionTree {
    pub statements: Block,
    pub diagnostics: Vec<Diagnostic>,
    pub comments: Vec<Span>,
    /// The keywords and signs, which have no node of their own.
    pub signs: Vec<(Span, Highlight)>,
    pub length: usize,
}

pub type Block = Vec<Statement>;
pub type Statement = Spanned<StatementKind>;
pub type Field = (Spanned<Name>, Expression);

pub enum StatementKind {
    Line {
        speaker: Option<Spanned<Name>>,
        line: Line,
    },
    Choice(Vec<MenuItem>),
    /// Each branch with its condition. An `else` has none.
    If(Vec<(Option<Expression>, Block)>),
    /// Without a mode, all of them run, in a random order.
    Alternatives(Option<VaryMode>, Vec<Block>),
    /// Without a beat, it ends the story.
    Goto(Option<Spanned<Name>>),
    Expression(Expression),
    State {
        temporary: bool,
        fields: Vec<Field>,
    },
    Character(Spanned<Name>, Vec<Field>),
    Beat(Spanned<Name>, Block),
    /// A function without a body is supplied by the host.
    Function {
        name: Spanned<Name>,
        parameters: Vec<(Spanned<Name>, Option<Expression>)>,
        body: Block,
    },
    Import(Spanned<EcoString>),

    Var(Spanned<Name>, Option<Expression>),
    While {
        condition: Expression,
        body: Block,
        tests_first: bool,
    },
    /// Over `items`, or from there up to `end`.
    For {
        item: Spanned<Name>,
        items: Expression,
        end: Option<Expression>,
        body: Block,
    },
    /// The `default` has no values.
    Switch(Expression, Vec<(Vec<Expression>, Block)>),
    Break,
    Continue,
    Return(Option<Expression>),
}

/// Narration, speech or an option's label.
pub struct Line {
    pub pieces: Vec<Piece>,
    pub span: Span,
    /// The key of its translations.
    pub id: Option<Name>,
    pub condition: Option<Expression>,
}

pub enum MenuItem {
    Option { label: Line, once: bool, body: Block, span: Span },
    Insertion(Spanned<Name>, Option<Expression>),
}

pub type Piece = Spanned<PieceKind>;

pub enum PieceKind {
    Text(EcoString),
    Value(Expression),
    /// A closing tag's text starts with `/`.
    Tag(Vec<Piece>),
    /// The form for one, and for any other number.
    Plural(EcoString, EcoString),
}

pub type Expression = Spanned<ExpressionKind>;

pub enum ExpressionKind {
    Literal(Value),
    Text(Vec<Piece>),
    Name(Name),
    List(Vec<Expression>),
    Map(Vec<Field>),
    Call(Spanned<Name>, Vec<Expression>),
    Access(Box<Expression>, Vec<Spanned<Accessor>>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Applied from left to right.
    Chain(Box<Expression>, Vec<(Spanned<BinaryOp>, Expression)>),
    Conditional(Box<[Expression; 3]>),
    /// With an operator, it updates the target. `x++` gives the value from before.
    Assign {
        target: Box<Expression>,
        operator: Option<BinaryOp>,
        value: Box<Expression>,
        gives_old: bool,
    },
}

pub enum Accessor {
    Item(Expression),
    Method(Name, Vec<Expression>),
}
