//! What the engine needs to know of the world's languages. A desktop has it built in, from icu. A
//! web page would be four times the size with that, so there the browser supplies it.

mod built_in;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::OnceLock;

pub use fixed_decimal::Decimal;
pub use icu::locale::Locale;
pub use icu::plurals::PluralCategory;
use jiff::civil::DateTime;
use serde::Serialize;

/// Each gives `None` if it has no rule for what was asked.
pub trait LocaleData: Sync {
    /// The region that the locale names, or else where its language is most spoken.
    fn region(&self, locale: &Locale) -> Option<String>;
    fn plural(&self, locale: &Locale, number: &Decimal, kind: Counting) -> Option<PluralCategory>;
    /// With exactly the digits that `number` has.
    fn number(&self, locale: &Locale, number: &Decimal, form: NumberForm) -> Option<String>;
    /// A price of 1, or of -1, with as many digits as is usual for the currency.
    fn unit_price(&self, locale: &Locale, currency: &str, is_negative: bool) -> Option<String>;
    fn moment(&self, locale: &Locale, moment: DateTime, form: MomentForm) -> Option<String>;
    fn collator(&self, locale: &Locale) -> Option<Collator>;
    /// Unicode's NFC and NFD.
    fn composed<'a>(&self, text: &'a str) -> Cow<'a, str>;
    fn decomposed<'a>(&self, text: &'a str) -> Cow<'a, str>;
}

/// Orders words as a dictionary does.
pub type Collator = Box<dyn Fn(&str, &str) -> Ordering>;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Counting {
    Cardinal,
    Ordinal,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct NumberForm {
    pub has_grouping: bool,
    /// Whether the number is a count of hundredths, and gets the sign for that.
    pub is_percent: bool,
}

#[derive(Clone, Copy, Serialize)]
pub struct MomentForm {
    pub has_date: bool,
    pub has_time: bool,
    pub length: Length,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Length {
    Short,
    Medium,
    Long,
    /// With the day of the week.
    Full,
}

static SUPPLIED: OnceLock<&dyn LocaleData> = OnceLock::new();

/// In WebAssembly, call it before anything else.
pub fn supply(data: &'static dyn LocaleData) {
    _ = SUPPLIED.set(data);
}

pub fn data() -> &'static dyn LocaleData {
    match SUPPLIED.get() {
        Some(supplied) => *supplied,
        None if cfg!(target_family = "wasm") => unreachable!("no locale data has been supplied"),
        None => &built_in::Icu,
    }
}
