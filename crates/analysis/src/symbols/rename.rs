//! Gives a thing another name wherever it is mentioned.

use rea_engine::lang::{Aids, is_name_part};
use rea_engine::program::{END, Located, Program, slug};
use rea_engine::source::{Code, MemoryFiles, Slice, normalize};
use rea_engine::story::Story;

use super::{Mention, Scope, Symbol, Symbols, followers};
use crate::check;
use crate::editing::{Draft, Edits, is_plain_title};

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

        let beside = match symbol {
            Symbol::Anchor(id) => {
                followers::in_routes(&self.program, story, self.program.anchor(*id), [old, &name])?
            }
            Symbol::Variable(_, Scope::Function(_)) => Edits::new(),
            _ => followers::in_translations(&self.program, story, old, &name)?,
        };
        // A translation does not say which beat's variable it means, so all of them are renamed.
        let is_same_scope = |own: Scope, wanted: Scope| {
            own == wanted || (!beside.is_empty() && !matches!(own, Scope::Function(_)))
        };
        let mut edits = Edits::new();
        for mention in &self.mentions {
            let new = match (&mention.symbol, symbol) {
                // `bag.rope` is an item of `bag`.
                (Symbol::Variable(own, scope), Symbol::Variable(whole, wanted)) => {
                    let rest = own.strip_prefix(whole.as_str());
                    let rest = rest.filter(|it| it.is_empty() || it.starts_with('.'));
                    let Some(rest) = rest.filter(|_| is_same_scope(*scope, *wanted)) else {
                        continue;
                    };
                    format!("{name}{rest}")
                }
                (own, _) if own != symbol => continue,
                _ if is_slugged && !mention.defines => self.spelt_as_before(mention, &name),
                _ => name.to_string(),
            };
            let (path, edit) = (&self.program.file(mention.file).path, (mention.span.range(), new));
            match edits.last_mut().filter(|(file, _)| file == path) {
                Some((_, replacements)) => replacements.push(edit),
                None => edits.push((path.clone(), vec![edit])),
            }
        }
        let mut paths = edits.iter().map(|(path, _)| path);
        if let Some(path) = paths.find(|path| story.files.probe(path).is_err()) {
            return Err(format!("“{old}” is also in {path}, which cannot be changed"));
        }
        if matches!(symbol, Symbol::Variable(_, Scope::Story))
            && self.program.details.presets.iter().any(|(own, _)| own == old)
        {
            return Err(format!("“{old}” is also named in the story's presets"));
        }
        self.try_out(&edits, story).map_err(|why| format!("“{name}” would not do: {why}"))?;
        Ok([edits, beside].concat())
    }

    /// A heading's new `title` for a jump that spelt out the old one, where that is sure to be
    /// read as a name. Any other jump gets the name in small letters.
    fn spelt_as_before(&self, jump: &Mention, title: &str) -> String {
        let (written, text) = (self.text(jump), &self.program.file(jump.file).text);
        let line = text.slice(..jump.span.start as usize).rsplit('\n').next().unwrap_or_default();
        let lead = line.trim_end().strip_suffix("->").map(|it| it.trim_end_matches("->").trim());
        let ends_in_capital =
            title.rsplit(' ').next().is_some_and(|it| it.starts_with(char::is_uppercase));
        let allows_spaces = line.ends_with(['"', '#'])
            || lead.is_some_and(|it| {
                let is_option = it.starts_with(['*', '+']);
                it.is_empty()
                    || it.ends_with('{')
                    || (is_option && it.ends_with(']'))
                    || (ends_in_capital && (is_option || it.ends_with(['.', '!', '?'])))
            });
        let is_one_word = title.chars().all(is_name_part);
        match written.contains(char::is_uppercase) {
            _ if slug(written) == written || !is_plain_title(title) => slug(title).into(),
            _ if !is_one_word && !allows_spaces => slug(title).into(),
            true => title.into(),
            false if lead.is_some_and(str::is_empty) || is_one_word => title.to_lowercase(),
            false => title.into(),
        }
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
        let may_have_dots = matches!(symbol, Symbol::Variable(..)) && traits.has_dotted_names;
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
                // Two functions cannot see each other's variables.
                Symbol::Variable(_, Scope::Function(other))
                    if matches!(symbol, Symbol::Variable(_, Scope::Function(own)) if own != other) =>
                {
                    return false;
                }
                Symbol::Anchor(id) if traits.has_headings => self.program.anchor(*id).name.as_str(),
                _ => self.text(it),
            };
            own == name
                && it.symbol != *symbol
                && (traits.has_one_namespace || kind(&it.symbol) == kind(symbol))
        })
    }

    fn try_out(&self, edits: &Edits, story: &Story) -> Result<(), String> {
        let draft = Draft::new(story, &self.program);
        let (before, after) = (draft.with(&[])?.program, draft.with(edits)?.program);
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
}
