//! Translations, by line id, from the files beside a Loreline file.

mod formats;

use ecow::EcoString;
use rustc_hash::FxHashMap;

use crate::lang::load::read_source;
use crate::source::{FileError, Files, StoryPath};

const FORMATS: [&str; 6] = ["lor", "po", "xliff", "xlf", "csv", "tsv"];

/// One file's translated lines. Those of the files that import it are the fallback.
#[derive(Default)]
pub struct Translations<'a> {
    own: Option<(StoryPath, FxHashMap<EcoString, String>)>,
    importer: Option<&'a Translations<'a>>,
}

impl<'a> Translations<'a> {
    /// Reads the first file there is for `source` in `language`. One that cannot be read is
    /// given with the cause, and translates nothing.
    pub fn read(
        files: &dyn Files,
        source: &StoryPath,
        language: &str,
        importer: Option<&'a Self>,
    ) -> (Self, Option<(StoryPath, FileError)>) {
        let none = Self { own: None, importer };
        let primary = language.split('-').next().unwrap_or_default();
        let own = [language, primary]
            .into_iter()
            .flat_map(|tag| FORMATS.map(|format| format!("{}.{tag}.{format}", stem(source))));
        let shared = FORMATS[1..].iter().map(|format| format!("{}.{format}", stem(source)));
        let existing = |name: String| files.find(&StoryPath::new(&name).ok()?).ok();
        let Some(path) = own.chain(shared).filter(|_| !language.is_empty()).find_map(existing)
        else {
            return (none, None);
        };
        match entries(files, &path, language) {
            Ok(mut lines) => {
                lines.retain(|(_, text)| !text.trim().is_empty());
                (Self { own: Some((path, lines.into_iter().collect())), importer }, None)
            }
            Err(cause) => (none, Some((path, cause))),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.own.is_none() && self.importer.is_none_or(Self::is_empty)
    }

    /// The text for a line's id, and the file it is from.
    pub fn get(&self, id: &str) -> Option<(&StoryPath, &str)> {
        let own = self.own.as_ref().and_then(|(path, lines)| Some((path, lines.get(id)?.as_str())));
        own.or_else(|| self.importer?.get(id))
    }
}

fn stem(source: &StoryPath) -> &str {
    source.as_str().rsplit_once('.').map_or(source.as_str(), |(stem, _)| stem)
}

fn entries(
    files: &dyn Files,
    path: &StoryPath,
    language: &str,
) -> Result<formats::Entries, FileError> {
    let text = read_source(files, path)?;
    match FORMATS.into_iter().find(|format| path.has_extension(format)) {
        Some("lor") => Ok(formats::lor(&text)),
        Some("po") => formats::po(&text),
        Some("xliff" | "xlf") => formats::xliff(&text, language),
        _ => formats::table(&text, language),
    }
    .map_err(FileError::Other)
}

/// The files among `listing` that translate `source`, each with the language in its name, if any.
pub fn translation_files<'a>(
    source: &StoryPath,
    listing: &'a [StoryPath],
) -> Vec<(&'a StoryPath, Option<&'a str>)> {
    let translation = |path: &'a StoryPath| {
        let rest = path.as_str().strip_prefix(stem(source))?.strip_prefix('.')?;
        let (language, format) = rest.rsplit_once('.').unzip();
        let format = format.unwrap_or(rest);
        let formats = &FORMATS[usize::from(language.is_none())..];
        let is_known = formats.iter().any(|it| it.eq_ignore_ascii_case(format));
        (is_known && language.is_none_or(is_language)).then_some((path, language))
    };
    listing.iter().filter_map(translation).collect()
}

/// Whether it is named like `tale.de.lor`.
pub fn is_translation(path: &StoryPath) -> bool {
    path.has_extension("lor")
        && stem(path).rsplit_once('.').is_some_and(|(_, tag)| is_language(tag))
}

fn is_language(tag: &str) -> bool {
    tag.replace('_', "-").parse::<icu::locale::LanguageIdentifier>().is_ok()
        && tag.split(['-', '_']).next().is_some_and(|it| it.len() <= 3)
}

/// The languages that any of `sources` is translated into, sorted.
pub fn languages<'a>(
    files: &dyn Files,
    sources: impl Iterator<Item = &'a StoryPath>,
) -> Vec<EcoString> {
    let (mut listing, mut found) = (files.list(), std::collections::BTreeSet::new());
    listing.sort_unstable_by(|a, b| a.as_str().cmp(b.as_str()));
    let same_stem = |source: &StoryPath| {
        let start = format!("{}.", stem(source));
        let later = &listing[listing.partition_point(|it| it.as_str() < start.as_str())..];
        &later[..later.partition_point(|it| it.as_str().starts_with(&start))]
    };
    for (path, language) in sources.flat_map(|source| translation_files(source, same_stem(source)))
    {
        let inside =
            || read_source(files, path).map(|it| formats::languages_in(&it)).unwrap_or_default();
        found.extend(language.map_or_else(inside, |language| vec![language.into()]));
    }
    found.retain(|tag: &EcoString| is_language(tag) && tag != "key" && tag != "id");
    found.into_iter().collect()
}

/// Each translation of `sources` that cannot be read, with the cause.
pub fn unreadable_translations(
    files: &dyn Files,
    sources: &[&StoryPath],
) -> Vec<(StoryPath, FileError)> {
    let languages = languages(files, sources.iter().copied());
    let tried = sources.iter().flat_map(|source| {
        languages.iter().map(|tag| Translations::read(files, source, tag, None))
    });
    tried.filter_map(|(_, fault)| fault).collect()
}

/// By its ending alone.
pub fn may_be_translation(path: &StoryPath) -> bool {
    FORMATS.iter().any(|format| path.has_extension(format))
}
