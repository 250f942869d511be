//! The names in a story and the places where they are written, for an editor.

mod collect;
mod complete;
mod fix;
mod followers;
mod rename;
mod scope;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub use complete::complete;
pub use fix::{Fix, FixAction, StoryFix, fixes, may_have_fix};
use rea_engine::lang::Aids;
use rea_engine::program::{Address, AnchorId, FileId, Language, Name, Program};
use rea_engine::source::{Files, Slice, Span};

pub use scope::Scope;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Variable(Name, Scope),
    Anchor(AnchorId),
    /// An anchor that is named but not there.
    Missing(Name),
    /// The author's function that starts here.
    Function(Address),
    /// A card or a character.
    Card(Name),
}

/// A place where a name is written.
#[derive(Clone, Debug)]
pub struct Mention {
    pub file: FileId,
    pub span: Span,
    pub symbol: Symbol,
    /// Whether it is defined or set here.
    pub defines: bool,
}

/// Building this walks the whole program, which must have been compiled with highlights.
pub struct Symbols {
    pub program: Arc<Program>,
    /// By file, and then by place.
    mentions: Vec<Mention>,
    names: complete::Names,
}

impl Symbols {
    pub fn of(program: Arc<Program>, files: &dyn Files) -> Self {
        let mut mentions = collect::mentions(&program);
        scope::narrow(&program, &mut mentions);
        Self { names: complete::Names::of(&program, &mentions, files), program, mentions }
    }

    /// The mention that `offset` is in, or at the end of.
    pub fn at(&self, file: FileId, offset: usize) -> Option<&Mention> {
        self.touching(file, offset..offset).next()
    }

    /// The name of the first heading, anchor or beat at `offset` or after it.
    pub fn scene_from(&self, file: FileId, offset: usize) -> Option<&Mention> {
        let mut later = self.touching(file, offset..usize::MAX);
        later.find(|it| it.defines && matches!(it.symbol, Symbol::Anchor(_)))
    }

    fn touching(&self, file: FileId, range: Range<usize>) -> impl Iterator<Item = &Mention> {
        let first = self
            .mentions
            .partition_point(|it| (it.file.0, it.span.end as usize) < (file.0, range.start));
        let later = self.mentions[first..].iter();
        later.take_while(move |it| it.file == file && it.span.start as usize <= range.end)
    }

    pub fn uses<'a>(&'a self, symbol: &'a Symbol) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |it| it.symbol == *symbol)
    }

    pub fn definition<'a>(&'a self, symbol: &'a Symbol) -> Option<&'a Mention> {
        self.uses(symbol).find(|it| it.defines)
    }

    /// The headings and beats, in order.
    pub fn scenes(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(|it| {
            it.defines
                && matches!(it.symbol, Symbol::Anchor(id) if self.program.anchor(id).level.is_some())
        })
    }

    pub fn text(&self, mention: &Mention) -> &str {
        self.program.file(mention.file).text.get(mention.span.range()).unwrap_or_default()
    }

    /// Such as `line 3 of story.rea`.
    pub fn place(&self, mention: &Mention) -> String {
        let file = self.program.file(mention.file);
        format!("line {} of {}", file.lines().line(mention.span.start), file.path)
    }

    /// A sentence about the name at `offset`.
    pub fn help(&self, file: FileId, offset: usize) -> Option<String> {
        let Some(mention) = self.at(file, offset).filter(|it| offset < it.span.end as usize) else {
            return self.built_in_help(file, offset);
        };
        let language = self.program.language();
        let Some(definition) = self.definition(&mention.symbol) else {
            let is_variable = matches!(mention.symbol, Symbol::Variable(..));
            return is_variable.then(|| "A variable that the story's text never sets.".into());
        };
        let (name, place) = (self.text(definition), self.place(definition));
        Some(match &mention.symbol {
            Symbol::Variable(..) => format!("The variable {name}, first set on {place}."),
            Symbol::Anchor(_) if !language.traits().has_headings => {
                format!("The {} {name}, on {place}.", language.traits().anchor_noun)
            }
            Symbol::Anchor(id) if self.program.anchor(*id).level.is_some() => {
                let anchor = &self.program.anchor(*id).name;
                format!("The heading “{name}”, on {place}, which jumps call {anchor}.")
            }
            Symbol::Anchor(_) | Symbol::Missing(_) => format!("The anchor {name}, on {place}."),
            Symbol::Function(at) => {
                let functions = &self.program.section(*at).chunk.functions;
                let function = functions.iter().find(|it| it.entry == at.offset)?;
                format!("The function {name}({}), on {place}.", function.parameters.join(", "))
            }
            Symbol::Card(_) => match language {
                Language::Rea => format!("The card {name}, defined on {place}."),
                Language::Loreline => format!("The character {name}, on {place}."),
            },
        })
    }

    fn built_in_help(&self, file: FileId, offset: usize) -> Option<String> {
        use rea_engine::source::Highlight::{Function, Keyword};
        let file = self.program.file(file);
        let aids = <dyn Aids>::for_file(&file.path);
        let started = file.chunks.partition_point(|it| it.start as usize <= offset);
        let placed = file.chunks[..started].last()?;
        let (highlights, within) = (&placed.chunk.highlights, offset as u32 - placed.start);
        let found = highlights.get(highlights.partition_point(|(span, _)| span.end <= within));
        let (span, kind) = found.filter(|(span, _)| span.start <= within)?;
        let word = file.text.get(span.shifted(placed.start).range())?.trim();
        let word = word.strip_prefix("end ").unwrap_or(word);
        let (name, sentence) = match kind {
            Keyword => aids.commands().find(|(name, _)| *name == word)?,
            Function => aids.functions().find(|(name, _)| *name == word)?,
            _ => return None,
        };
        Some(format!("{name}: {sentence}"))
    }
}

/// Where `word` stands in `text` as a whole name.
fn occurrences(text: &str, word: &str) -> impl Iterator<Item = Range<usize>> {
    use rea_engine::lang::is_name_part;
    let found = text.match_indices(word).map(move |(start, _)| start..start + word.len());
    found.filter(move |it| {
        !it.is_empty()
            && !text.slice(..it.start).ends_with(is_name_part)
            && !text.slice(it.end..).starts_with(is_name_part)
    })
}

/// The index of the section that holds this byte of `file`.
fn section_at(program: &Program, file: FileId, byte: u32) -> u32 {
    program.sections.partition_point(|it| (it.file.0, it.start) <= (file.0, byte)) as u32 - 1
}
