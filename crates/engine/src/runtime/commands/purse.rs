//! Gold, silver and bronze.

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::{Done, unknown};
use crate::program::{Name, Value};
use crate::runtime::agenda::details;
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;

pub const METALS: [&str; 3] = ["gold", "silver", "bronze"];

/// Each array goes from gold down to bronze.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct Purse {
    pub coins: [u32; 3],
    pub names: [EcoString; 3],
    /// Silver for a gold, and bronze for a silver.
    rates: [u16; 2],
}

impl Default for Purse {
    fn default() -> Self {
        Self { coins: [0; 3], names: METALS.map(Into::into), rates: [10, 10] }
    }
}

impl Purse {
    /// The value of one coin of `metal`, in bronze.
    fn worth(&self, metal: usize) -> u128 {
        self.rates[metal..].iter().map(|rate| u128::from(*rate).max(1)).product()
    }

    fn total(&self) -> u128 {
        (0..3).map(|metal| u128::from(self.coins[metal]) * self.worth(metal)).sum()
    }

    /// Pays in that metal, then in lesser ones, then by changing a greater coin.
    fn spend(&mut self, metal: usize, amount: u32) {
        let mut due = u128::from(amount) * self.worth(metal);
        if due > self.total() {
            return;
        }
        for metal in (metal..3).chain((0..metal).rev()) {
            let worth = self.worth(metal);
            let paid = due.div_ceil(worth).min(self.coins[metal].into());
            self.coins[metal] -= paid as u32;
            let mut change = (paid * worth).saturating_sub(due);
            due = due.saturating_sub(paid * worth);
            for lesser in metal + 1..3 {
                self.coins[lesser] =
                    self.coins[lesser].saturating_add((change / self.worth(lesser)) as u32);
                change %= self.worth(lesser);
            }
        }
    }

    pub(super) fn configure(&mut self, it: &Arguments) -> Done {
        for (name, metal) in self.names.iter_mut().zip(METALS) {
            *name = it.given(metal).map_or(Ok(name.clone()), Value::to_text)?;
        }
        for (rate, parameter) in self.rates.iter_mut().zip(["silver_per_gold", "bronze_per_silver"])
        {
            let Some(given) = it.given(parameter) else { continue };
            let valid = given.as_i64().and_then(|it| u16::try_from(it).ok()).filter(|it| *it > 0);
            *rate =
                valid.ok_or_else(|| RuntimeError::bad_value(given, "a rate of exchange", "10"))?;
        }
        Ok(())
    }

    /// `reader.coins`
    pub fn counts(&self) -> Value {
        let [gold, silver, bronze] = self.coins.map(|count| Value::Int(count.into()));
        let total = i64::try_from(self.total()).ok().into();
        details([("gold", gold), ("silver", silver), ("bronze", bronze), ("total", total)])
    }

    /// `reader.coinNames`
    pub fn coin_names(&self) -> Value {
        let [gold, silver, bronze] = self.names.clone().map(Value::from);
        details([("gold", gold), ("silver", silver), ("bronze", bronze)])
    }
}

impl Machine<'_> {
    pub(super) fn move_coins(&mut self, it: &Arguments, earning: bool) -> Done {
        let purse = &mut self.state.purse;
        let find = |coin: Name| {
            let by_name = || purse.names.iter().position(|it| *it == coin);
            METALS.iter().position(|it| *it == coin).or_else(by_name)
        };
        let metal =
            it.site.written_name("coin").and_then(find).or_else(|| it.name("coin").and_then(find));
        let metal = metal.ok_or_else(|| {
            let hint = "Write `gold`, `silver` or `bronze`.";
            unknown("coin", &it.name("coin").unwrap_or_default(), hint.into())
        })?;
        let amount =
            if it.site.position("amount").is_some() { it.get("amount").as_i64() } else { Some(1) };
        let amount = amount.and_then(|amount| u32::try_from(amount).ok());
        let amount = amount
            .ok_or_else(|| RuntimeError::bad_value(it.get("amount"), "a number of coins", "3"))?;
        if earning {
            purse.coins[metal] = purse.coins[metal].saturating_add(amount)
        } else {
            purse.spend(metal, amount)
        }
        Ok(())
    }
}
