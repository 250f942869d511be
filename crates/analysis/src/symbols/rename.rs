//! Gives a thing another name wherever it is mentioned.

use std::sync::Arc;

use rea_engine::lang::{Aids, Build, is_name_part};
use rea_engine::program::{END, FileId, Located, Program, slug};
use rea_engine::source::{Code, MemoryFiles, Slice, normalize};
use rea_engine::story::Story;

use super::{Mention, Replacement, Symbol, Symbols};
use crate::check;

/// The replacements in each file that changes, in order.
type Edits = Vec<(FileId, Vec<Replacement>)>;

impl Symbols {
    /// The error says why not. It compiles the result, to be sure that only the name has changed.
    pub fn rename(&self, symbol: &Symbol, name: &str, story: &Story) -> Result<Edits, String> {
        let definition = self.definition(symbol).ok_or("this story does not define that name")?;
        let (old, name) = (self.text(definition), normalize(name.trim()));
        if old == name {
            return Ok(Vec::new());
        }
        let is_slugged = matches!(symbol, Symbol::Anchor(_)) && self.program.traits().has_headings;
        let in_uses = if is_slugged { slug(&name) } else { name.clone() };
        self.check_form(symbol, &name)?;
        if let Some(other) = self.clash(symbol, &in_uses) {
            return Err(format!("“{name}” is already in use, on {}", self.place(other)));
        }

        let mut edits = Edits::new();
        for mention in &self.mentions {
            let new = match (&mention.symbol, symbol) {
                (own, _) if own == symbol && mention.defines => name.to_string(),
                (own, _) if own == symbol => in_uses.to_string(),
                // `bag.rope` is an item of `bag`.
                (Symbol::Variable(own), Symbol::Variable(whole)) => {
                    let rest = own.strip_prefix(whole.as_str()).filter(|it| it.starts_with('.'));
                    let Some(rest) = rest else { continue };
                    format!("{name}{rest}")
                }
                _ => continue,
            };
            let edit = (mention.span.range(), new);
            match edits.last_mut().filter(|(file, _)| *file == mention.file) {
                Some((_, replacements)) => replacements.push(edit),
                None => edits.push((mention.file, vec![edit])),
            }
        }
        let mut paths = edits.iter().map(|(file, _)| &self.program.file(*file).path);
        if let Some(path) = paths.find(|path| story.files.probe(path).is_err()) {
            return Err(format!("“{old}” is also in {path}, which cannot be changed"));
        }
        if matches!(symbol, Symbol::Variable(_))
            && self.program.details.presets.iter().any(|(own, _)| own == old)
        {
            return Err(format!("“{old}” is also named in the story's presets"));
        }
        self.try_out(&edits, story).map_err(|why| format!("“{name}” would not do: {why}"))?;
        Ok(edits)
    }

    fn check_form(&self, symbol: &Symbol, name: &str) -> Result<(), String> {
        let traits = self.program.traits();
        if let Symbol::Anchor(id) = symbol
            && traits.has_headings
        {
            if matches!(slug(name).as_str(), "" | END) {
                return Err(format!("a jump could not lead to “{name}”"));
            }
            if self.program.anchor(*id).level.is_some() {
                return Ok(());
            }
        }
        let may_have_dots = matches!(symbol, Symbol::Variable(_)) && traits.has_dotted_names;
        let is_word = |word: &str| {
            word.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && word.chars().all(is_name_part)
        };
        if !(is_word(name) || (may_have_dots && name.split('.').all(is_word))) {
            return Err("a name starts with a letter, and has only letters, digits and _".into());
        }
        let aids = <dyn Aids>::of(self.program.language());
        let is_built_in = aids.functions().any(|(own, _)| own == name);
        let is_literal = matches!(name, "true" | "false" | "null" | "undefined");
        if is_literal || (is_built_in && matches!(symbol, Symbol::Function(_))) {
            return Err(format!("“{name}” is a word of the language"));
        }
        Ok(())
    }

    /// A mention of something else that has this name.
    fn clash(&self, symbol: &Symbol, name: &str) -> Option<&Mention> {
        let traits = self.program.traits();
        let kind = std::mem::discriminant::<Symbol>;
        self.mentions.iter().find(|it| {
            let own = match &it.symbol {
                Symbol::Missing(_) => return false,
                Symbol::Anchor(id) if traits.has_headings => self.program.anchor(*id).name.as_str(),
                _ => self.text(it),
            };
            own == name
                && it.symbol != *symbol
                && (traits.has_one_namespace || kind(&it.symbol) == kind(symbol))
        })
    }

    fn try_out(&self, edits: &Edits, story: &Story) -> Result<(), String> {
        let (before, after) = (self.compiled(&Edits::new(), story)?, self.compiled(edits, story)?);
        let [known, found] =
            [&before, &after].map(|program| check(program, &MemoryFiles::default()));
        let known = rustc_hash::FxHashSet::from_iter(
            known.iter().map(|it| (&it.file, it.line, it.diagnostic.code)),
        );
        let new = found.iter().find(|it| {
            it.diagnostic.code != Code::MissingMedia
                && !known.contains(&(&it.file, it.line, it.diagnostic.code))
        });
        if let Some(Located { line, file, diagnostic, .. }) = new {
            return Err(format!("on line {line} of {file}, {}", diagnostic.message));
        }
        let shape = |program| Program::ops(program).map(|(_, op)| std::mem::discriminant(op));
        match shape(&before).eq(shape(&after)) {
            true => Ok(()),
            false => Err("it would change what the story does".into()),
        }
    }

    fn compiled(&self, edits: &Edits, story: &Story) -> Result<Arc<Program>, String> {
        let mut files = MemoryFiles::default();
        for (id, file) in (0..).map(FileId).zip(&self.program.files) {
            let (mut text, mut done) = (String::new(), 0);
            for (range, new) in edits.iter().filter(|(own, _)| *own == id).flat_map(|(_, it)| it) {
                text.extend([file.text.slice(done..range.start), new]);
                done = range.end;
            }
            files.insert(file.path.clone(), text + file.text.slice(done..));
        }
        let build = Build { files: &files, previous: Some(&self.program), highlights: true };
        story.compile_with(build).map_err(|error| error.to_string())
    }
}
