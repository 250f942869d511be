//! Finds the mentions. Instructions say what a name means, and highlights exactly where it is.

use rea_engine::lang::is_name_part;
use rea_engine::program::{
    CallSite, Command, Definition, END, Language, LorelineOp, Name, Op, Program, Section, slug,
};
use rea_engine::source::{Highlight, Slice, Span, normalize};
use rustc_hash::FxHashSet;

use super::{Mention, Scope, Symbol, occurrences};
use crate::check::variable_set_by;

pub fn mentions(program: &Program) -> Vec<Mention> {
    let characters = program.ops().filter_map(|(_, op)| match op {
        Op::Loreline(LorelineOp::Character(name)) => Some(name),
        _ => None,
    });
    let cards = characters.chain(program.catalog.cards.keys()).cloned().collect();
    let mut all = Vec::new();
    for section in &program.sections {
        let text = program.file(section.file).text.get(section.start as usize..).unwrap_or("");
        let mut collector = Collector { program, section, text, cards: &cards, found: Vec::new() };
        if program.file(section.file).is_module {
            collector.module();
        } else {
            collector.instructions();
            collector.highlights();
        }
        // Where two mentions overlap, the one that was found first is the more exact.
        collector.found.sort_by_key(|it| it.span.start);
        collector.found.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        all.append(&mut collector.found);
    }
    all.sort_by_key(|it| (it.file.0, it.span.start));
    all
}

/// The spans it is given count from the start of its section.
struct Collector<'a> {
    program: &'a Program,
    section: &'a Section,
    text: &'a str,
    cards: &'a FxHashSet<Name>,
    found: Vec<Mention>,
}

impl<'a> Collector<'a> {
    fn add(&mut self, span: Option<Span>, symbol: Symbol, defines: bool) {
        if let Some(span) = span.filter(|span| span.start < span.end) {
            let (file, span) = (self.section.file, span.shifted(self.section.start));
            self.found.push(Mention { file, span, symbol, defines });
        }
    }

    fn written(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }

    fn word(&self, span: Span, name: &str) -> Option<Span> {
        Some(Span::from(occurrences(self.written(span), name).next()?).shifted(span.start))
    }

    /// What is left of `span` after the last of `separators`, without `signs` around it.
    fn trimmed(&self, span: Span, separators: &[char], signs: impl Fn(char) -> bool) -> Span {
        let text = self.written(span);
        let tail = text.rsplit(separators).next().unwrap_or(text).trim_start_matches(&signs);
        let start = text.len() - tail.len();
        Span::new(start, start + tail.trim_end_matches(&signs).len()).shifted(span.start)
    }

    fn bare(&self, span: Span) -> Span {
        self.trimmed(span, &[], |c| !is_name_part(c))
    }

    /// Of a module's names, only its functions are collected.
    fn module(&mut self) {
        let (program, section) = (self.program, self.section);
        let mut before = "";
        for &(span, kind) in &section.chunk.highlights {
            let name = normalize(self.written(span));
            let found = program
                .function(&name, section.file)
                .filter(|_| kind == Highlight::Function && before != ".");
            if let Some((function, at)) = found {
                self.add(Some(span), Symbol::Function(at), function.span == span);
            }
            before = self.written(span);
        }
    }

    fn instructions(&mut self) {
        let chunk = &self.section.chunk;
        let has_one_namespace = chunk.language.traits().has_one_namespace;
        for (op, &span) in chunk.ops.iter().zip(&chunk.spans) {
            match op {
                Op::Anchor(index) => {
                    let id = self.program.anchor_in(self.section, *index);
                    let name = match self.program.anchor(id).level {
                        Some(_) => self.trimmed(span, &[], |c| c == '#' || c.is_whitespace()),
                        None => self.bare(span),
                    };
                    if !self.program.anchor(id).name.is_empty() {
                        self.add(Some(name), Symbol::Anchor(id), true);
                    }
                }
                Op::Goto { anchor, .. }
                | Op::Link(anchor)
                | Op::Tunnel(anchor)
                | Op::Loreline(LorelineOp::Insert(anchor)) => {
                    let started = chunk.highlights.partition_point(|(it, _)| it.start < span.end);
                    let inside = chunk.highlights[..started].iter().rev();
                    let target = inside
                        .take_while(|(it, _)| it.end > span.start)
                        .find(|(_, kind)| *kind == Highlight::Anchor);
                    self.jump(anchor, target.map_or(span, |(target, _)| *target));
                }
                Op::Call(site) => self.call(site, span),
                Op::Store { name, .. } if has_one_namespace && self.cards.contains(name) => {
                    self.add(self.word(span, name), Symbol::Card(name.clone()), true);
                }
                _ => {}
            }
        }
        for definition in &chunk.definitions {
            if let Definition::Card(card) = &definition.value {
                self.add(self.word(definition.span, &card.id), Symbol::Card(card.id.clone()), true);
            }
        }
    }

    fn jump(&mut self, name: &str, span: Span) {
        let span = self.trimmed(span, &[':', '#'], |c| !is_name_part(c));
        let written = self.written(span);
        let is_written = match self.program.language() {
            Language::Rea => name.rsplit(':').next() == Some(&slug(written)),
            Language::Loreline => name.rsplit('.').next() == Some(&normalize(written)),
        };
        if is_written && name != END {
            let anchor = self.program.find_anchor(name, self.section.file);
            let symbol = anchor.map_or(Symbol::Missing(name.into()), Symbol::Anchor);
            self.add(Some(span), symbol, false);
        }
    }

    fn call(&mut self, site: &CallSite, span: Span) {
        let (program, file) = (self.program, self.section.file);
        if let Some((beat, name)) = program.beat_called(site, file).zip(site.function.as_ref()) {
            let name = name.rsplit('.').next().unwrap_or(name);
            self.add(self.word(span, name), Symbol::Anchor(beat), false);
        }
        if let Some((function, at)) =
            site.function.as_ref().and_then(|it| program.function(it, file))
        {
            for name in site.arguments.iter().filter_map(|it| it.name.as_ref()) {
                let label = self.argument_label(span, name);
                if function.parameters.contains(name) {
                    self.add(label, Symbol::Variable(name.clone(), Scope::Function(at)), false);
                }
            }
            return;
        }
        let given = |parameter| site.written_name(parameter).zip(site.argument(parameter));
        for (name, argument) in
            ["anchor", "on_expire", "escape_to", "beat"].into_iter().filter_map(given)
        {
            let name = if program.traits().has_headings { slug(&name) } else { name };
            if site.command().is_some() || program.find_anchor(&name, file).is_some() {
                self.jump(&name, argument.span);
            }
        }
        let card = if site.command() == Some(Command::Card) { "id" } else { "card" };
        if let Some((name, argument)) = given(card).filter(|(name, _)| self.cards.contains(name)) {
            self.add(self.word(argument.span, &name), Symbol::Card(name), false);
        }
        if let Some((name, argument)) = given("variable") {
            self.add(self.word(argument.span, &name), Symbol::Variable(name, Scope::Story), true);
        }
    }

    /// Where `name=` stands in a call.
    fn argument_label(&self, call: Span, name: &str) -> Option<Span> {
        let text = self.written(call);
        let label =
            occurrences(text, name).find(|it| text.slice(it.end..).trim_start().starts_with('='));
        label.map(|label| Span::from(label).shifted(call.start))
    }

    fn highlights(&mut self) {
        let (program, chunk) = (self.program, &self.section.chunk);
        let Variables { mut used, mut bound, stores } = self.variables();
        used.extend(bound.iter().cloned());
        for &(span, kind) in &chunk.highlights {
            if !matches!(kind, Highlight::Variable | Highlight::Function | Highlight::Speaker) {
                continue;
            }
            let name = normalize(self.written(span));
            match kind {
                Highlight::Speaker => {
                    let span = self.bare(span);
                    let name = normalize(self.written(span));
                    if self.cards.contains(&name) {
                        self.add(Some(span), Symbol::Card(name), false);
                    }
                }
                Highlight::Function => {
                    let Some((function, at)) = program.function(&name, self.section.file) else {
                        continue;
                    };
                    let defines = std::ptr::eq(program.section(at), self.section)
                        && function.span.range().contains(&(span.start as usize));
                    let own = self.trimmed(span, &['.'], char::is_whitespace);
                    self.add(Some(own), Symbol::Function(at), defines);
                }
                _ if chunk.language.traits().has_references
                    && self.is_key(span)
                    && !stores.contains(&span) => {}
                _ if chunk.language.traits().has_one_namespace && self.cards.contains(&name) => {
                    self.add(Some(span), Symbol::Card(name), false);
                }
                _ if used.contains(&name) => {
                    let defines = bound.remove(&name) || stores.contains(&span);
                    self.add(Some(span), Symbol::Variable(name, Scope::Story), defines);
                }
                _ => {}
            }
        }
    }

    /// Whether a word in Loreline names a field of a map or a character.
    fn is_key(&self, span: Span) -> bool {
        self.text.get(span.end as usize..).is_some_and(|rest| rest.starts_with(':'))
    }

    fn variables(&self) -> Variables {
        let (chunk, mut found) = (&self.section.chunk, Variables::default());
        found.bound.extend(chunk.functions.iter().flat_map(|it| it.parameters.iter().cloned()));
        for (op, &span) in chunk.ops.iter().zip(&chunk.spans) {
            // A local variable in Loreline may be stored under another name than is written.
            let name = |own: &Name| match chunk.language {
                Language::Rea => own.clone(),
                Language::Loreline => normalize(self.written(span)),
            };
            match op {
                Op::Load { name: own, .. } => _ = found.used.insert(name(own)),
                Op::Store { name: own, .. } => {
                    let name = name(own);
                    found.stores.extend(self.word(span, &name));
                    found.used.insert(name);
                }
                Op::LoopNext(step) => {
                    found.bound.extend(step.item.iter().chain(&step.index).cloned())
                }
                Op::Call(site) => found.used.extend(variable_set_by(site)),
                _ => {}
            }
        }
        found
    }
}

/// The variables of one section.
#[derive(Default)]
struct Variables {
    used: FxHashSet<Name>,
    /// Parameters and the variables of loops, which their first mention defines.
    bound: FxHashSet<Name>,
    /// The names that are assigned to.
    stores: FxHashSet<Span>,
}
