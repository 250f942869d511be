//! The words that could finish the one being typed.

use rea_engine::lang::{Aids, Slot, Typing};
use rea_engine::program::{END, Name, Program};
use rea_engine::source::Files;
use rustc_hash::FxHashSet;

use super::{Mention, Symbol, Symbols};

/// Nobody reads a longer list; typing another letter narrows it down.
const MOST: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub word: Name,
    /// What it is or does.
    pub about: &'static str,
}

/// Names in lower case and as written, sorted, so that a prefix is found without a walk.
struct Sorted(Vec<(Name, Name)>);

impl Sorted {
    fn of(names: impl Iterator<Item = Name>) -> Self {
        let distinct: FxHashSet<_> = names.filter(|name| !name.is_empty()).collect();
        let mut names = Vec::from_iter(distinct.into_iter().map(|it| (it.to_lowercase(), it)));
        names.sort_unstable();
        Self(names)
    }

    fn starting(&self, prefix: &str, about: &'static str) -> Vec<Candidate> {
        let later = &self.0[self.0.partition_point(|(folded, _)| folded.as_str() < prefix)..];
        let found = later.iter().take_while(|(folded, _)| folded.starts_with(prefix));
        found.take(MOST).map(|(_, word)| Candidate { word: word.clone(), about }).collect()
    }
}

pub(super) struct Names {
    variables: Sorted,
    anchors: Sorted,
    functions: Sorted,
    cards: Sorted,
    paths: Sorted,
}

impl Names {
    pub(super) fn of(program: &Program, mentions: &[Mention], files: &dyn Files) -> Self {
        let defined = || mentions.iter().filter(|it| it.defines).map(|it| &it.symbol);
        let variables = defined().filter_map(|symbol| match symbol {
            Symbol::Variable(name, _) => Some(name.clone()),
            _ => None,
        });
        let cards = defined().filter_map(|symbol| match symbol {
            Symbol::Card(name) => Some(name.clone()),
            _ => None,
        });
        let anchors = program.anchors.iter().filter_map(|it| it.name.rsplit('.').next());
        let end = program.traits().has_headings.then_some(END);
        Self {
            variables: Sorted::of(variables),
            anchors: Sorted::of(anchors.chain(end).map(Name::from)),
            functions: Sorted::of(program.function_names().into_iter()),
            cards: Sorted::of(cards),
            paths: Sorted::of(files.list().iter().map(|path| path.as_str().into())),
        }
    }
}

/// `symbols` may be of an earlier text.
pub fn complete(symbols: &Symbols, aids: &'static dyn Aids, typing: Typing) -> Vec<Candidate> {
    use Slot::{Anchor, Anything, Block, Card, Code, Command, Path, Value};
    let (names, prefix) = (&symbols.names, typing.word.to_lowercase());
    let traits = symbols.program.traits();
    let built_in = |(word, about): (&str, &'static str)| {
        word.to_lowercase().starts_with(&prefix).then(|| Candidate { word: word.into(), about })
    };
    let mut found = Vec::new();
    if matches!(typing.slot, Command | Block | Code | Anything) {
        found.extend(aids.commands().filter_map(built_in));
    }
    if matches!(typing.slot, Command | Value | Anything) {
        found.extend(names.variables.starting(&prefix, "variable"));
        found.extend(names.functions.starting(&prefix, "function"));
    }
    if matches!(typing.slot, Card | Anything) || (traits.has_one_namespace && typing.slot == Value)
    {
        found.extend(names.cards.starting(&prefix, traits.card_noun));
    }
    if matches!(typing.slot, Anchor | Anything) {
        found.extend(names.anchors.starting(&prefix, traits.anchor_noun));
    }
    if matches!(typing.slot, Command | Value | Code | Anything) {
        found.extend(aids.functions().filter_map(built_in));
    }
    if typing.slot == Path {
        found.extend(names.paths.starting(&prefix, "file"));
    }
    found.sort_by_key(|it| it.word != typing.word);
    found.truncate(MOST);
    found
}
