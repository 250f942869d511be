//! Picks and changes words by the rules of a language.

use icu::casemap::CaseMapper;

use super::language::unsupported;
use super::number_format::{decimal, written};
use super::{Arguments, Outcome};
use crate::locale::{self, Counting, Locale, NumberForm, PluralCategory};
use crate::program::Value;
use crate::runtime::builtins::text;

pub fn plural(it: &Arguments, locale: &Locale) -> Outcome {
    let Some(count) = it.given("count") else { return Ok(Value::Undefined) };
    let count = decimal(count)?;
    let category = locale::data().plural(locale, &count, Counting::Cardinal);
    let category = category_name(category.ok_or_else(|| unsupported(locale))?);
    let for_none = it.given("zero").filter(|_| count.is_zero());
    let form = for_none.or(it.given(category)).unwrap_or(it.get("other"));
    let digits = written(&count, NumberForm::default(), locale)?;
    text::replace(&form.to_text()?, &"{}".into(), &digits)
}

pub fn category_name(category: PluralCategory) -> &'static str {
    match category {
        PluralCategory::Zero => "zero",
        PluralCategory::One => "one",
        PluralCategory::Two => "two",
        PluralCategory::Few => "few",
        PluralCategory::Many => "many",
        PluralCategory::Other => "other",
    }
}

pub fn select(it: &Arguments) -> Value {
    // The subject is taken by position, since `value` may be one of the names to choose from.
    let Some(subject) = it.values.first() else { return Value::Undefined };
    let subject = subject.to_text().ok();
    let mut forms = it.site.arguments.iter().zip(&it.values).skip(1);
    let chosen = forms.find(|(form, _)| form.name.is_some() && form.name == subject);
    chosen.map_or(it.get("other"), |(_, form)| form).clone()
}

/// A change of case can make text longer, so `concat` checks the limit again.
pub fn upper(text: &str, locale: &Locale) -> Outcome {
    Ok(Value::concat([&*CaseMapper::new().uppercase_to_string(text, &locale.id)])?)
}

pub fn lower(text: &str, locale: &Locale) -> Outcome {
    Ok(Value::concat([&*CaseMapper::new().lowercase_to_string(text, &locale.id)])?)
}

#[cfg(test)]
mod tests {
    use icu::locale::locale;

    use super::*;

    #[test]
    fn case_follows_the_language() {
        assert_eq!(upper("iki ılık", &locale!("tr")).unwrap(), "İKİ ILIK".into());
        assert_eq!(lower("ILIK", &locale!("tr")).unwrap(), "ılık".into());
        assert_eq!(upper("iß", &locale!("en")).unwrap(), "ISS".into());
        assert_eq!(upper("οδός", &locale!("el")).unwrap(), "ΟΔΟΣ".into());
    }
}
