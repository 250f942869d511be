use super::Span;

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

/// Turns nested spans into sorted ones that do not overlap. The innermost highlight wins.
pub fn flatten_highlights(mut layers: Vec<(Span, Highlight)>) -> Vec<(Span, Highlight)> {
    layers.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    let mut flat = Vec::with_capacity(layers.len() * 2);
    let mut open: Vec<(Span, Highlight)> = Vec::new();
    let mut done = 0;
    for next in layers.into_iter().map(Some).chain([None]) {
        let until = next.map_or(u32::MAX, |(span, _)| span.start);
        while let Some(&(span, highlight)) = open.last() {
            let end = span.end.min(until);
            if done < end {
                flat.push((Span { start: done, end }, highlight));
                done = end;
            }
            if span.end > until {
                break;
            }
            open.pop();
        }
        done = until;
        open.extend(next);
    }
    flat.shrink_to_fit();
    flat
}
