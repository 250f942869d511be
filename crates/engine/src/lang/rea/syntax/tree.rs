//! The syntax tree. Spans count from the start of the section.

use ecow::EcoString;

use super::Keyword;
use crate::lang::rules;
use crate::program::{self, BinaryOp, Name, ParagraphKind, Style, Value, VaryMode};
use crate::source::{Diagnostic, Span, Spanned};

/// The text from one outermost heading or anchor to the next.
#[derive(Debug)]
pub struct SectionTree {
    pub nodes: Vec<Node>,
    pub diagnostics: Vec<Diagnostic>,
    /// Comments, todos, notes and unknown blocks.
    pub remarks: Vec<Span>,
    /// The opening tag of each lock.
    pub locks: Vec<Span>,
    pub length: usize,
}

pub type Node = Spanned<NodeKind>;

#[derive(Debug)]
pub enum NodeKind {
    /// The text of the node's span.
    Text,
    /// Text between backticks.
    Code(Span),
    /// The lines of a fenced block.
    Verbatim(Span),
    LineEnd,
    BlankLine,
    /// Signs that make the rest of the line a paragraph of another kind.
    Prefix(ParagraphKind),
    /// Spans its whole line, whose text follows as further nodes.
    Heading {
        level: u8,
        anchor: Name,
    },
    Speaker(Name),
    Anchor(Name),
    Rule(u8),
    Gather,
    /// Always matched by a later `StyleEnd` in the same list.
    StyleStart(Style),
    StyleEnd,
    Link {
        text: Vec<Node>,
        anchor: Spanned<Name>,
    },
    StoryLink {
        text: Vec<Node>,
        id: Name,
    },
    Footnote {
        text: Vec<Node>,
        note: Vec<Node>,
    },
    /// Each hint with its level.
    Hint {
        text: Vec<Node>,
        hints: Vec<(u8, Vec<Node>)>,
    },
    /// `[@id]`, or brackets that are a card if the story defines their prefix.
    Card {
        prefix: EcoString,
        id: Name,
    },
    Field(Box<FieldNode>),
    NoteReference(Option<Name>),
    NoteDefinition {
        name: Option<Name>,
        note: Vec<Node>,
    },
    Media(Box<MediaNode>),
    Jump(Spanned<Name>),
    Tunnel(Spanned<Name>),
    LeaveTunnel,
    Print {
        value: Expression,
        alone: bool,
    },
    Vary {
        mode: VaryMode,
        alternatives: Vec<Vec<Node>>,
    },
    Option(Box<OptionNode>),
    Command(Command),
    /// The body of `{rules}`.
    Rules(Box<rules::Block>),
    Comment,
    /// Text left out because of the section's diagnostic with this index.
    Mistake(usize),
}

#[derive(Debug)]
pub struct MediaNode {
    pub command: program::Command,
    pub text: Vec<Node>,
    pub path: Spanned<EcoString>,
    pub arguments: Vec<Argument>,
}

/// A `name: value` line in a definition.
#[derive(Debug)]
pub struct FieldNode {
    pub name: Spanned<Name>,
    /// The value as written, without any quotes around it.
    pub written: Spanned<EcoString>,
    /// The value as prose, unless it is a path, pattern, number or condition.
    pub text: Option<Vec<Node>>,
    /// What `require:` holds, or the `{if …}` after a verb.
    pub condition: Option<Expression>,
}

/// `* {condition} before[label]body`
#[derive(Debug)]
pub struct OptionNode {
    pub marker: Span,
    pub repeatable: bool,
    pub fallback: bool,
    pub hidden: bool,
    pub conditions: Vec<Expression>,
    /// Covers what the button shows.
    pub button: Span,
    pub before: Vec<Node>,
    pub label: Vec<Node>,
    pub body: Vec<Node>,
}

/// A command, with its further clauses such as `{else}` if it is paired.
#[derive(Debug)]
pub struct Command {
    pub first: Box<Clause>,
    pub rest: Vec<Clause>,
    pub end: Option<Span>,
}

impl Command {
    pub fn keyword(&self) -> Keyword {
        self.first.tag.keyword.value
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        std::iter::once(&*self.first).chain(&self.rest)
    }
}

#[derive(Debug)]
pub struct Clause {
    pub tag: Tag,
    pub body: Vec<Node>,
}

/// What stands between one pair of braces.
#[derive(Debug)]
pub struct Tag {
    pub span: Span,
    pub keyword: Spanned<Keyword>,
    pub head: Head,
    pub arguments: Vec<Argument>,
    /// Whether a body follows.
    pub opens: bool,
    /// Its `content=`, which starts its body.
    pub content: Option<Span>,
}

impl Tag {
    pub fn bare(keyword: Keyword, span: Span) -> Self {
        let keyword = Spanned::new(keyword, span);
        Self { span, keyword, head: Head::None, arguments: Vec::new(), opens: false, content: None }
    }
}

/// The part of a command that has a grammar of its own.
#[derive(Debug)]
pub enum Head {
    None,
    /// It could not be read, which has been reported.
    Broken,
    Expression(Expression),
    Assignment {
        target: Spanned<Name>,
        keys: Vec<Expression>,
        value: Expression,
    },
    Each {
        item: Spanned<Name>,
        items: Expression,
    },
    Signature {
        name: Spanned<Name>,
        parameters: Vec<Parameter>,
    },
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Spanned<Name>,
    pub default: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Spanned<Name>>,
    pub value: Expression,
}

impl Argument {
    /// `name=true`, if it is a bare word.
    pub fn as_flag(&self) -> Option<Self> {
        let word = self.value.variable().filter(|it| self.name.is_none() && !it.contains('.'))?;
        let span = self.value.span;
        Some(Self {
            name: Some(Spanned::new(word.clone(), span)),
            value: Expression::of_value(true, span),
        })
    }
}

pub type Expression = Spanned<ExpressionKind>;

/// Chains are lists, so that a long sum is not a deep tree.
#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Literal(Value),
    /// A dotted path.
    Variable(Name),
    Array(Vec<Argument>),
    Call {
        function: Spanned<Name>,
        arguments: Vec<Argument>,
    },
    Index {
        whole: Box<Expression>,
        keys: Vec<Expression>,
    },
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Applied from left to right.
    Chain {
        first: Box<Expression>,
        rest: Vec<(Spanned<Operator>, Expression)>,
    },
    /// The condition, the value if it holds, and the value if not.
    Conditional(Box<[Expression; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    And,
    Or,
    Binary(BinaryOp),
}

impl Expression {
    pub fn of_value(value: impl Into<Value>, span: Span) -> Self {
        Self::new(ExpressionKind::Literal(value.into()), span)
    }

    pub fn literal(&self) -> Option<&Value> {
        if let ExpressionKind::Literal(value) = &self.value { Some(value) } else { None }
    }

    pub fn variable(&self) -> Option<&Name> {
        if let ExpressionKind::Variable(name) = &self.value { Some(name) } else { None }
    }
}

impl Node {
    pub fn as_command(&self) -> Option<&Command> {
        if let NodeKind::Command(command) = &self.value { Some(command) } else { None }
    }

    pub fn as_field(&self) -> Option<&FieldNode> {
        if let NodeKind::Field(field) = &self.value { Some(field) } else { None }
    }

    /// Whether it can stand between the options of one group.
    pub fn is_filler(&self) -> bool {
        matches!(self.value, NodeKind::LineEnd | NodeKind::BlankLine | NodeKind::Comment)
    }

    /// An option, or an `{if}` or `{once}` that holds nothing else.
    pub fn is_offer(&self) -> bool {
        match &self.value {
            NodeKind::Option(_) => true,
            NodeKind::Command(command)
                if matches!(command.keyword(), Keyword::If | Keyword::Once) =>
            {
                let bodies = command.clauses().flat_map(|clause| &clause.body);
                let mut content = bodies.filter(|node| !node.is_filler()).peekable();
                content.peek().is_some() && content.all(Node::is_offer)
            }
            _ => false,
        }
    }
}
