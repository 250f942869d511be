//! Asks the browser what a desktop has built in. `page/locale.ts` answers.

use std::borrow::Cow;
use std::cmp::Ordering;

use jiff::civil::DateTime;
use rea_engine::locale::{
    Collator, Counting, Decimal, Locale, LocaleData, MomentForm, NumberForm, PluralCategory,
};
use serde::Serialize;

use crate::abi;

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Question<'a> {
    Region(String),
    Plural(String, String, Counting),
    Number(String, String, NumberForm),
    UnitPrice(String, &'a str, bool),
    Moment(String, DateTime, MomentForm),
    Compare(&'a str, &'a str, &'a str),
    Composed(&'a str),
    Decomposed(&'a str),
}

/// An empty answer stands for none.
fn ask(question: &Question) -> Option<String> {
    let answer = abi::ask_page(&serde_json::to_vec(question).ok()?);
    String::from_utf8(answer).ok().filter(|answer| !answer.is_empty())
}

pub struct Browser;

impl LocaleData for Browser {
    fn region(&self, locale: &Locale) -> Option<String> {
        ask(&Question::Region(locale.to_string()))
    }

    fn plural(&self, locale: &Locale, number: &Decimal, kind: Counting) -> Option<PluralCategory> {
        let name = ask(&Question::Plural(locale.to_string(), number.to_string(), kind))?;
        PluralCategory::get_for_cldr_string(&name)
    }

    fn number(&self, locale: &Locale, number: &Decimal, form: NumberForm) -> Option<String> {
        ask(&Question::Number(locale.to_string(), number.to_string(), form))
    }

    fn unit_price(&self, locale: &Locale, currency: &str, is_negative: bool) -> Option<String> {
        ask(&Question::UnitPrice(locale.id.to_string(), currency, is_negative))
    }

    fn moment(&self, locale: &Locale, moment: DateTime, form: MomentForm) -> Option<String> {
        ask(&Question::Moment(locale.to_string(), moment, form))
    }

    fn collator(&self, locale: &Locale) -> Option<Collator> {
        let tag = locale.to_string();
        Some(Box::new(move |a, b| match ask(&Question::Compare(&tag, a, b)).as_deref() {
            Some("-1") => Ordering::Less,
            Some("0") => Ordering::Equal,
            Some(_) => Ordering::Greater,
            None => a.cmp(b),
        }))
    }

    fn composed<'a>(&self, text: &'a str) -> Cow<'a, str> {
        // Latin, Cyrillic and punctuation never combine, and most prose has nothing else.
        let is_plain =
            |c| matches!(c, ..'\u{300}' | '\u{400}'..='\u{482}' | '\u{2010}'..='\u{205e}');
        if text.chars().all(is_plain) {
            return text.into();
        }
        ask(&Question::Composed(text)).map_or(text.into(), Cow::Owned)
    }

    fn decomposed<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if text.is_ascii() {
            return text.into();
        }
        ask(&Question::Decomposed(text)).map_or(text.into(), Cow::Owned)
    }
}
