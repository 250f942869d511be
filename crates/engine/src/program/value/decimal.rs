//! Arithmetic on numbers as they are written, so that `20 - 19.99` is `0.01`.

/// Whole numbers below this, and the powers of ten up to it, are exact as floats.
const EXACT: f64 = 1e15;

/// Two numbers as whole multiples of one power of ten. Each operation on those is exact, and
/// rounds only once, when its result is scaled back.
#[derive(Clone, Copy)]
pub struct Decimals {
    left: f64,
    right: f64,
    scale: f64,
}

impl Decimals {
    /// A number with too many digits, such as a third, is left as it is.
    pub fn new(left: f64, right: f64) -> Self {
        let is_whole = |number: f64, scale: f64| {
            (number * scale).abs() < EXACT && (number * scale).round() / scale == number
        };
        let mut scales = std::iter::successors(Some(1.0), |scale| Some(scale * 10.0)).take(12);
        match scales.find(|scale| is_whole(left, *scale) && is_whole(right, *scale)) {
            Some(scale) => {
                Self { left: (left * scale).round(), right: (right * scale).round(), scale }
            }
            None => Self { left, right, scale: 1.0 },
        }
    }

    pub fn sum(self) -> f64 {
        (self.left + self.right) / self.scale
    }

    pub fn difference(self) -> f64 {
        (self.left - self.right) / self.scale
    }

    pub fn product(self) -> f64 {
        self.left * self.right / (self.scale * self.scale)
    }

    pub fn quotient(self) -> f64 {
        self.left / self.right
    }

    pub fn remainder(self) -> f64 {
        self.left % self.right / self.scale
    }
}

#[cfg(test)]
mod tests {
    use super::Decimals;

    #[test]
    fn results_are_those_of_whole_numbers_written_with_a_point() {
        let mut rng = fastrand::Rng::with_seed(1);
        let written =
            |digits: i64, places: u32| format!("{digits}e-{places}").parse::<f64>().unwrap();
        for _ in 0..20_000 {
            let (a, b, places) = (rng.i64(-9_999_999..9_999_999), rng.i64(1..99_999), rng.u32(..6));
            let pair = Decimals::new(written(a, places), written(b, places));
            assert_eq!(
                [pair.sum(), pair.difference(), pair.remainder(), pair.product()],
                [
                    written(a + b, places),
                    written(a - b, places),
                    written(a % b, places),
                    written(a * b, 2 * places)
                ]
            );
            assert_eq!(
                Decimals::new(written(a * b, places), written(b, places)).quotient(),
                a as f64
            );
        }
    }
}
