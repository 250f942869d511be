//! Ordinals in digits. CLDR sorts numbers into categories, but has no endings for them.

use super::Outcome;
use super::language::unsupported;
use super::number_format::{decimal, written};
use super::wording::category_name;
use crate::locale::PluralCategory::{self, Few, Many, One, Two};
use crate::locale::{self, Counting, Locale, NumberForm};
use crate::runtime::builtins::{Arguments, text};
use crate::runtime::error::RuntimeError;

pub fn ordinal(it: &Arguments, locale: &Locale) -> Outcome {
    let value = it.get("number");
    let number = decimal(value)?;
    if number.nonzero_magnitude_end() < 0 {
        return Err(RuntimeError::bad_value(value, "a whole number", "3"));
    }

    let last_two = number.digit_at(1) * 10 + number.digit_at(0);
    let category = locale::data().plural(locale, &number, Counting::Ordinal);
    let category = category.ok_or_else(|| unsupported(locale))?;
    let digits = written(&number, NumberForm::default(), locale)?;
    if let Some(own) = it.given(category_name(category)).or(it.given("other")) {
        return text::replace(&own.to_text()?, &"{}".into(), &digits);
    }
    let form = form(locale.id.language.as_str(), category, last_two);
    Ok(form.replace('#', &digits).as_str().into())
}

/// Masculine, where a language has genders. `#` stands for the digits.
fn form(language: &str, category: PluralCategory, last_two: u8) -> &'static str {
    match (language, category) {
        ("en", One) => "#st",
        ("en", Two) => "#nd",
        ("en", Few) => "#rd",
        ("en", _) => "#th",
        ("fr", One) => "#er",
        ("fr" | "nl", _) => "#e",
        ("es" | "gl", _) => "#.º",
        ("it" | "pt", _) => "#º",
        ("ca", One) => "#r",
        ("ca", Two) => "#n",
        ("ca", Few) => "#t",
        ("ca", _) => "#è",
        ("ro", One) => "primul",
        ("ro", _) => "al #-lea",
        ("sv", One) => "#:a",
        ("sv", _) => "#:e",
        ("ga", _) => "#ú",
        ("ru" | "uk", _) => "#-й",
        ("bg", _) => match (last_two / 10, last_two % 10) {
            (1, _) => "#-ти",
            (_, 1) => "#-ви",
            (_, 2) => "#-ри",
            (_, 7 | 8) => "#-ми",
            _ => "#-ти",
        },
        ("el", _) => "#ος",
        ("hi", One) => "#ला",
        ("hi", Two) => "#रा",
        ("hi", Few) => "#था",
        ("hi", Many) => "#ठा",
        ("hi", _) => "#वाँ",
        ("zh" | "yue" | "ja", _) => "第#",
        ("ko", _) => "#번째",
        ("vi", _) => "thứ #",
        ("th", _) => "ที่ #",
        ("id" | "ms", _) => "ke-#",
        ("fil", _) => "ika-#",
        ("ar" | "he" | "fa" | "ur" | "bn", _) => "#",
        // German, Slovak, Polish, Turkish and most of their neighbours.
        _ => "#.",
    }
}
