//! Dice as players write them: `2d6+3`, `d20adv`, `4d6kh3`.

use winnow::Parser;
use winnow::ascii::{dec_uint, digit1};
use winnow::combinator::{alt, opt, preceded, repeat};
use winnow::error::EmptyError;

use super::error::RuntimeError;
use super::random::Random;
use crate::source::Code;

const MOST_DICE: u64 = 10_000;

pub struct Dice {
    /// Each term with its sign.
    terms: Vec<(i64, Term)>,
}

#[derive(Clone, Copy)]
enum Term {
    Fixed(u32),
    Rolled { count: u32, sides: u32, keep: Keep },
}

#[derive(Clone, Copy)]
enum Keep {
    Highest(u32),
    Lowest(u32),
    BetterOfTwo,
    WorseOfTwo,
}

impl Dice {
    pub fn parse(written: &str) -> Result<Self, RuntimeError> {
        let compact = written.to_lowercase().replace(' ', "");
        let further = repeat(0.., (alt(('+'.value(1), '-'.value(-1))), term));
        let Ok((first, rest)): Result<(_, Vec<_>), _> = (term, further).parse(compact.as_str())
        else {
            let example = "\"2d6+3\", \"d20adv\" or \"4d6kh3\"";
            return Err(RuntimeError::bad_value(written, "a roll of dice", example));
        };
        let dice = Self { terms: [vec![(1, first)], rest].concat() };
        if dice.count() > MOST_DICE {
            let message = "this passes the limit of 10,000 dice";
            return Err(RuntimeError::new(Code::Limit, message, "Roll fewer."));
        }
        Ok(dice)
    }

    pub fn count(&self) -> u64 {
        let count =
            |term: &Term| if let Term::Rolled { count, .. } = term { u64::from(*count) } else { 1 };
        self.terms.iter().map(|(_, term)| count(term)).sum()
    }

    pub fn roll(&self, random: &mut Random) -> i64 {
        self.terms.iter().map(|(sign, term)| sign * term.roll(random)).sum()
    }
}

impl Term {
    fn roll(self, random: &mut Random) -> i64 {
        let (count, sides, keep) = match self {
            Self::Fixed(number) => return number.into(),
            Self::Rolled { count, sides, keep } => (count, sides, keep),
        };
        let mut throw = || {
            let mut faces: Vec<i64> = (0..count).map(|_| random.between(1, sides.into())).collect();
            faces.sort_unstable();
            faces
        };
        let total = |faces: Vec<i64>| faces.iter().sum::<i64>();
        match keep {
            Keep::Highest(kept) => throw().iter().rev().take(kept as usize).sum(),
            Keep::Lowest(kept) => throw().iter().take(kept as usize).sum(),
            Keep::BetterOfTwo => total(throw()).max(total(throw())),
            Keep::WorseOfTwo => total(throw()).min(total(throw())),
        }
    }
}

fn term(input: &mut &str) -> Result<Term, EmptyError> {
    let keep = alt((
        preceded("kh", dec_uint).map(Keep::Highest),
        preceded("kl", dec_uint).map(Keep::Lowest),
        "adv".value(Keep::BetterOfTwo),
        "dis".value(Keep::WorseOfTwo),
    ));
    let count = digit1.map(|digits: &str| digits.parse().unwrap_or(u32::MAX));
    let sides = dec_uint.verify(|sides: &u32| *sides > 0);
    let rolled = (opt(count), 'd', sides, opt(keep)).map(|(count, _, sides, keep)| Term::Rolled {
        count: count.unwrap_or(1),
        sides,
        keep: keep.unwrap_or(Keep::Highest(u32::MAX)),
    });
    alt((rolled, dec_uint.map(Term::Fixed))).parse_next(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range_and_mean(written: &str) -> (i64, i64, f64) {
        let (dice, mut random) = (Dice::parse(written).unwrap(), Random::new(7));
        let rolls: Vec<i64> = (0..20_000).map(|_| dice.roll(&mut random)).collect();
        let mean = rolls.iter().sum::<i64>() as f64 / rolls.len() as f64;
        (*rolls.iter().min().unwrap(), *rolls.iter().max().unwrap(), mean)
    }

    #[test]
    fn rolls_have_the_known_range_and_mean() {
        for (written, low, high, mean) in [
            ("2d6 + 3", 5, 15, 10.0),
            ("d4-1d4", -3, 3, 0.0),
            ("d20adv", 1, 20, 13.825),
            ("D20DIS", 1, 20, 7.175),
            ("4d6kh3", 3, 18, 12.245),
        ] {
            let found = range_and_mean(written);
            assert_eq!((found.0, found.1), (low, high), "{written}");
            assert!((found.2 - mean).abs() < 0.12, "{written}: {}", found.2);
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for written in ["", "d", "2d0", "2d6+", "six", "99999d6"] {
            assert!(Dice::parse(written).is_err(), "{written}");
        }
    }
}
