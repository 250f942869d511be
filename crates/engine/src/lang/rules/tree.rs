use crate::program::{BinaryOp, Name, Value};
use crate::source::{Diagnostic, Highlight, Span, Spanned};

#[derive(Debug)]
pub struct Block {
    /// None of a block runs if any of it cannot be read.
    pub statements: Result<Vec<Statement>, Box<Diagnostic>>,
    pub highlights: Vec<(Span, Highlight)>,
}

#[derive(Debug)]
pub enum Statement {
    /// Each condition with its body. The `else` has none.
    If(Vec<(Option<Expression>, Vec<Statement>)>),
    Loop {
        items: Expression,
        local: Spanned<Name>,
        body: Vec<Statement>,
    },
    Queue {
        action: Spanned<Name>,
        with: Vec<(Name, Expression)>,
    },
    /// `operator` is that of a compound assignment, such as `+=`.
    Assign {
        target: Spanned<Reference>,
        operator: Option<BinaryOp>,
        value: Expression,
    },
    Evaluate(Expression),
}

pub type Expression = Spanned<ExpressionKind>;

#[derive(Debug)]
pub enum ExpressionKind {
    Literal(Value),
    List(Vec<Expression>),
    Reference(Reference),
    Call {
        function: Name,
        arguments: Vec<(Option<Name>, Expression)>,
    },
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Applied from left to right. `And` and `Or` stop early.
    Chain {
        first: Box<Expression>,
        rest: Vec<(BinaryOp, Expression)>,
    },
}

#[derive(Debug)]
pub struct Reference {
    pub root: Root,
    pub keys: Vec<Expression>,
}

#[derive(Debug)]
pub enum Root {
    Variable(Name),
    /// `@ada`, with no member after it.
    Entity(Name),
    /// With its signs, as `_@friend`, and the dotted path that follows it.
    Local {
        name: Name,
        path: Name,
    },
}
