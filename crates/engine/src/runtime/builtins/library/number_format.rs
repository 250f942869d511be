//! Numbers, percentages and prices as a language writes them.

use fixed_decimal::{Decimal, Sign, SignedRoundingMode, UnsignedRoundingMode};
use iso_currency::Currency;

use super::language::unsupported;
use super::{Arguments, Outcome, choose, number};
use crate::locale::{self, Locale, NumberForm};
use crate::program::Value;
use crate::runtime::error::RuntimeError;

const MOST_FRACTION_DIGITS: f64 = 20.0;
/// The fewest and the most digits after the point, unless others are asked for.
const USUAL_DIGITS: (i16, i16) = (0, 3);

#[derive(Clone, Copy)]
pub enum Style {
    Decimal,
    Percent,
    Currency,
}

pub const STYLES: [(&str, Style); 3] =
    [("decimal", Style::Decimal), ("percent", Style::Percent), ("currency", Style::Currency)];

/// `grouping` is the default for the `grouping=` argument.
pub fn format(it: &Arguments, locale: &Locale, grouping: bool) -> Outcome {
    let mut amount = decimal(it.get("number"))?;
    let has_grouping = it.given("grouping").map_or(grouping, Value::is_truthy);
    let form = NumberForm { has_grouping, is_percent: false };
    let named_currency = it.given("currency").map(currency).transpose()?;
    let style = match it.given("style") {
        Some(style) => choose(style, "style of number", &STYLES)?,
        None if named_currency.is_some() => Style::Currency,
        None => Style::Decimal,
    };
    let text = match style {
        Style::Decimal => written(&rounded(amount, it, USUAL_DIGITS)?, form, locale)?,
        Style::Percent => {
            amount.multiply_pow10(2);
            amount.trim_start();
            let form = NumberForm { is_percent: true, ..form };
            written(&rounded(amount, it, USUAL_DIGITS)?, form, locale)?
        }
        Style::Currency => {
            let currency = named_currency.or_else(|| local_currency(locale));
            price(amount, currency.unwrap_or(Currency::USD), form, it, locale)?
        }
    };
    Ok(text.as_str().into())
}

/// A locale fixes a price's grouping and digits, so this formats a price of 1 and swaps our digits in.
fn price(
    amount: Decimal,
    currency: Currency,
    form: NumberForm,
    it: &Arguments,
    locale: &Locale,
) -> Result<String, RuntimeError> {
    let unit = |is_negative| {
        let price = locale::data().unit_price(locale, currency.code(), is_negative);
        price.ok_or_else(|| unsupported(locale))
    };
    let usual = unit(false)?.matches(char::is_numeric).count() as i16 - 1;
    let amount = rounded(amount, it, (usual, usual))?;
    let unit = unit(amount.sign() == Sign::Negative)?;
    let before = unit.split(char::is_numeric).next().unwrap_or_default();
    let after = unit.rsplit(char::is_numeric).next().unwrap_or_default();
    Ok(format!("{before}{}{after}", written(&amount.with_sign(Sign::None), form, locale)?))
}

/// Halves go away from zero. If the two bounds on digits clash, a given maximum wins.
fn rounded(
    mut amount: Decimal,
    it: &Arguments,
    usual: (i16, i16),
) -> Result<Decimal, RuntimeError> {
    let given = |parameter| it.given(parameter).map(fraction_digits).transpose();
    let fewest = given("min_fraction")?.unwrap_or(usual.0);
    let most = given("max_fraction")?.unwrap_or(usual.1.max(fewest));
    amount.round_with_mode(-most, SignedRoundingMode::Unsigned(UnsignedRoundingMode::HalfExpand));
    amount.trim_end();
    amount.pad_end(-fewest.min(most));
    Ok(if amount.is_zero() { amount.with_sign(Sign::None) } else { amount })
}

/// The digits that the number prints with, so that 1.005 rounds as it is written.
pub fn decimal(value: &Value) -> Result<Decimal, RuntimeError> {
    number(value)?;
    let digits = value.to_number().to_string();
    digits.parse().map_err(|_| RuntimeError::bad_value(&digits, "a number", "12 or 0.5"))
}

pub fn written(
    number: &Decimal,
    form: NumberForm,
    locale: &Locale,
) -> Result<String, RuntimeError> {
    locale::data().number(locale, number, form).ok_or_else(|| unsupported(locale))
}

pub fn fraction_digits(value: &Value) -> Result<i16, RuntimeError> {
    let fits = |count: &f64| (0.0..=MOST_FRACTION_DIGITS).contains(count) && count.fract() == 0.0;
    let refused = || RuntimeError::bad_value(value, "a count of digits from 0 to 20", "2");
    value.as_f64().filter(fits).map(|count| count as i16).ok_or_else(refused)
}

pub fn currency(code: &Value) -> Result<Currency, RuntimeError> {
    let known = code.as_str().and_then(|code| Currency::from_code(&code.to_ascii_uppercase()));
    known.ok_or_else(|| RuntimeError::bad_value(code, "a currency code", "\"EUR\""))
}

/// The currency of the locale's region, or of the region where its language is most spoken.
fn local_currency(locale: &Locale) -> Option<Currency> {
    let region = locale::data().region(locale)?;
    let used = Currency::from_country(region.as_str().parse().ok()?).into_iter();
    // Prefer the country's own currency, whose code starts with the country's, to a foreign one.
    used.filter(|currency| currency.flags().is_empty())
        .min_by_key(|currency| !currency.code().starts_with(region.as_str()))
}
