use ecow::EcoString;

use crate::program::module::Calculation;
use crate::program::{Name, Value};
use crate::source::{Diagnostic, Span, Spanned};

pub struct Tree {
    pub imports: Vec<Import>,
    pub items: Vec<Item>,
    pub diagnostics: Vec<Diagnostic>,
    /// The start of each `//` that is a division, not a comment. Sorted.
    pub divisions: Vec<u32>,
}

pub struct Import {
    pub path: Spanned<EcoString>,
    pub alias: Option<Name>,
}

pub struct Item {
    pub kind: ItemKind,
    /// The `module` block that it stands in.
    pub module: Option<Name>,
    /// Whether other files can use it. All that is outside a `module` block is.
    pub is_exported: bool,
}

pub enum ItemKind {
    Class(ClassNode),
    Function(FunctionNode),
    Statement(Statement),
}

pub struct ClassNode {
    pub name: Spanned<Name>,
    pub parent: Option<Spanned<Name>>,
    pub fields: Vec<Variable>,
    /// The constructor has the class's name.
    pub methods: Vec<FunctionNode>,
}

pub struct FunctionNode {
    pub result: TypeName,
    pub name: Spanned<Name>,
    pub parameters: Vec<Variable>,
    pub body: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone)]
pub struct TypeName {
    /// It may have a module's name and a dot before it.
    pub name: Spanned<Name>,
    /// For an array, outermost first.
    pub lengths: Vec<Option<Expression>>,
}

pub struct Variable {
    pub kind: TypeName,
    pub name: Spanned<Name>,
    pub value: Option<Expression>,
    pub is_constant: bool,
}

pub type Statement = Spanned<StatementKind>;

pub enum StatementKind {
    Declare(Vec<Variable>),
    Evaluate(Expression),
    Block(Vec<Statement>),
    /// Each condition with its body. The `else` has none.
    If(Vec<(Option<Expression>, Statement)>),
    Loop(Box<Loop>),
    /// The `default` has no labels.
    Switch(Expression, Vec<(Vec<Expression>, Vec<Statement>)>),
    Break,
    Continue,
    Return(Option<Expression>),
}

pub struct Loop {
    pub start: Option<Statement>,
    pub condition: Option<Expression>,
    pub step: Vec<Expression>,
    pub body: Statement,
    /// Whether the body runs once before the first test.
    pub tests_last: bool,
}

pub type Expression = Spanned<ExpressionKind>;

#[derive(Clone)]
pub enum ExpressionKind {
    Literal(Value),
    Character(char),
    Array(Vec<Expression>),
    /// Also `my`, `myself`, `super`, and a type before a cast's brackets.
    Name(Name),
    Member(Box<Expression>, Spanned<Name>),
    Item(Box<[Expression; 2]>),
    Call(Box<Expression>, Vec<Expression>),
    /// An argument of `write`, then its width and perhaps its decimals.
    Fitted(Vec<Expression>),
    New(Box<New>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Applied from left to right, so that a long sum is not a deep tree.
    Chain(Box<Expression>, Vec<(Spanned<Operator>, Expression)>),
    /// The condition, the value if it holds, and the value if not.
    Conditional(Box<[Expression; 3]>),
    Assign(Box<Assignment>),
}

#[derive(Clone)]
pub struct New {
    pub class: Spanned<Name>,
    /// None if there are no brackets.
    pub arguments: Option<Vec<Expression>>,
    pub fields: Vec<(Spanned<Name>, Expression)>,
}

#[derive(Clone)]
pub struct Assignment {
    pub target: Expression,
    /// The operator of a compound assignment, such as `+=`.
    pub operator: Option<Calculation>,
    pub value: Expression,
    /// Whether the result is the value from before, as for `i++`.
    pub gives_old_value: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    And,
    Or,
    Calculate(Calculation),
}
