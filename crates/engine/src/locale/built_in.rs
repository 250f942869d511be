use std::borrow::Cow;

use fixed_decimal::Sign;
use icu::collator::CollatorBorrowed;
use icu::datetime::DateTimeFormatter;
use icu::datetime::fieldsets::builder::{DateFields, FieldSetBuilder};
use icu::datetime::input::{Date, DateTime, Time};
use icu::datetime::options::{self, TimePrecision};
use icu::decimal::DecimalFormatter;
use icu::decimal::options::GroupingStrategy;
use icu::experimental::dimension::currency::formatter::CurrencyFormatter;
use icu::experimental::dimension::percent::formatter::PercentFormatter;
use icu::locale::LocaleExpander;
use icu::normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use icu::plurals::PluralRules;
use jiff::civil;

use super::{
    Collator, Counting, Decimal, Length, Locale, LocaleData, MomentForm, NumberForm, PluralCategory,
};

pub struct Icu;

impl LocaleData for Icu {
    fn region(&self, locale: &Locale) -> Option<String> {
        let mut id = locale.id.clone();
        LocaleExpander::new_extended().maximize(&mut id);
        Some(id.region?.as_str().to_owned())
    }

    fn plural(&self, locale: &Locale, number: &Decimal, kind: Counting) -> Option<PluralCategory> {
        let rules = match kind {
            Counting::Cardinal => PluralRules::try_new_cardinal(locale.into()),
            Counting::Ordinal => PluralRules::try_new_ordinal(locale.into()),
        };
        Some(rules.ok()?.category_for(number))
    }

    fn number(&self, locale: &Locale, number: &Decimal, form: NumberForm) -> Option<String> {
        let strategy =
            if form.has_grouping { GroupingStrategy::Auto } else { GroupingStrategy::Never };
        let digits = DecimalFormatter::try_new(locale.into(), strategy.into()).ok()?;
        if !form.is_percent {
            return Some(digits.format(number).to_string());
        }
        let options = Default::default();
        let percent =
            PercentFormatter::try_new_with_decimal_formatter(locale.into(), digits, options);
        Some(percent.ok()?.format(number).to_string())
    }

    fn unit_price(&self, locale: &Locale, currency: &str, is_negative: bool) -> Option<String> {
        let code = currency.parse().ok()?;
        let prices =
            CurrencyFormatter::try_new_symbol((&locale.id).into(), code, Default::default());
        let sign = if is_negative { Sign::Negative } else { Sign::None };
        Some(prices.ok()?.format_fixed_decimal(&Decimal::from(1).with_sign(sign)).to_string())
    }

    fn moment(&self, locale: &Locale, it: civil::DateTime, form: MomentForm) -> Option<String> {
        let date = Date::try_new_iso(it.year().into(), it.month() as u8, it.day() as u8).ok()?;
        let time = Time::try_new(it.hour() as u8, it.minute() as u8, it.second() as u8, 0).ok()?;
        let fields = fields(form).build_composite_datetime().ok()?;
        let formatter = DateTimeFormatter::try_new(locale.into(), fields).ok()?;
        Some(formatter.format(&DateTime { date, time }).to_string())
    }

    fn collator(&self, locale: &Locale) -> Option<Collator> {
        let collator = CollatorBorrowed::try_new(locale.into(), Default::default()).ok()?;
        Some(Box::new(move |a, b| collator.compare(a, b)))
    }

    fn composed<'a>(&self, text: &'a str) -> Cow<'a, str> {
        ComposingNormalizerBorrowed::new_nfc().normalize(text)
    }

    fn decomposed<'a>(&self, text: &'a str) -> Cow<'a, str> {
        DecomposingNormalizerBorrowed::new_nfd().normalize(text)
    }
}

fn fields(MomentForm { has_date, has_time, length }: MomentForm) -> FieldSetBuilder {
    let mut fields = FieldSetBuilder::new();
    fields.length = Some(match length {
        Length::Short => options::Length::Short,
        Length::Medium => options::Length::Medium,
        Length::Long | Length::Full => options::Length::Long,
    });
    let date = if length == Length::Full { DateFields::YMDE } else { DateFields::YMD };
    let time = if length == Length::Short { TimePrecision::Minute } else { TimePrecision::Second };
    fields.date_fields = has_date.then_some(date);
    fields.time_precision = has_time.then_some(time);
    fields
}
