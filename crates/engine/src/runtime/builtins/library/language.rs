//! Which language a tag means.

use icu::locale::{Locale, locale};

use crate::program::Value;
use crate::runtime::error::RuntimeError;
use crate::source::Code;

/// No real tag is longer. The limit matters because the story's tag is parsed at every call.
const LONGEST_TAG: usize = 64;

pub fn first_known<'a>(mut tags: impl Iterator<Item = &'a str>) -> Locale {
    tags.find_map(known).unwrap_or(locale!("en"))
}

pub fn named(tag: &Value) -> Result<Locale, RuntimeError> {
    let refused = || RuntimeError::bad_value(tag, "a language tag", "\"de\" or \"pt-BR\"");
    tag.as_str().and_then(known).ok_or_else(refused)
}

fn known(tag: &str) -> Option<Locale> {
    if tag.is_empty() || tag.len() > LONGEST_TAG {
        return None;
    }
    let locale: Locale = tag.trim().replace('_', "-").parse().ok()?;
    let language = locale.id.language;
    let is_known =
        !language.is_unknown() && crate::locale::data().region(&language.into()).is_some();
    is_known.then_some(locale)
}

/// For when CLDR has no rule for what was asked.
pub fn unsupported(locale: &Locale) -> RuntimeError {
    let message = format!("this cannot be written in the language `{locale}`");
    RuntimeError::new(Code::BadValue, message, "Try a plainer language tag, such as `de`.")
}
