/// What a stretch of source text is, for colouring. Plain prose has no highlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Highlight {
    Heading,
    /// An anchor, or the place a jump or link leads to.
    Anchor,
    /// The signs that shape the flow: option markers, gathers and arrows.
    Flow,
    /// Braces, brackets and the signs around emphasis.
    Punctuation,
    Keyword,
    Variable,
    Function,
    String,
    /// A number or other literal.
    Constant,
    Comment,
    Speaker,
    /// The path of a picture, sound or included file.
    Path,
    Verbatim,
    Italic,
    Bold,
    BoldItalic,
}
