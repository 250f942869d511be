use serde::{Deserialize, Serialize};

/// A reading's random stream (SplitMix64). Saves and recorded routes depend on its exact
/// numbers, which no crate promises to keep from one version to the next.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Random {
    #[serde(with = "crate::program::as_hex")]
    pub seed: u64,
    pub drawn: u64,
    /// The state of Loreline's own generator, once `seed_random` has seeded it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lehmer: Option<f64>,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { seed, drawn: 0, lehmer: None }
    }

    fn next(&mut self) -> u64 {
        self.drawn = self.drawn.wrapping_add(1);
        let mut bits = self.seed.wrapping_add(self.drawn.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        let span = u128::from(high.abs_diff(low)) + 1;
        low.min(high).wrapping_add(((u128::from(self.next()) * span) >> 64) as i64)
    }

    /// Above 0, and at most 1.
    pub fn fraction(&mut self) -> f64 {
        ((self.next() >> 11) + 1) as f64 / (1_u64 << 53) as f64
    }

    /// From 0 to below 1, as Loreline draws it.
    pub fn unit(&mut self) -> f64 {
        const MODULUS: f64 = 2_147_483_647.0;
        let own = 1.0 - self.fraction();
        self.lehmer = self.lehmer.map(|state| state * 16_807.0 % MODULUS);
        self.lehmer.map_or(own, |state| state / MODULUS + 2.33e-10)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.between(0, last as i64) as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_splitmix64() {
        let mut random = Random::new(0);
        assert_eq!([random.next(), random.next()], [0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4]);
    }

    #[test]
    fn ranges_include_both_ends() {
        let mut random = Random::new(1);
        let seen: std::collections::BTreeSet<_> = (0..200).map(|_| random.between(2, -1)).collect();
        assert_eq!(Vec::from_iter(seen), [-1, 0, 1, 2]);
    }
}
