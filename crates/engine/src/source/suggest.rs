use super::Hint;

/// Finds the name that a misspelt one was probably meant to be.
///
/// It gives up after a fixed amount of work, so that thousands of mistakes among thousands
/// of names still check in linear time.
pub struct Suggester {
    comparisons_left: usize,
}

/// Longer names are not typed by hand, and comparing them is quadratic.
const LONGEST_NAME: usize = 120;

impl Default for Suggester {
    fn default() -> Self {
        Self { comparisons_left: 200_000 }
    }
}

impl Suggester {
    pub fn closest<'a>(
        &mut self,
        wrong: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if wrong.len() > LONGEST_NAME {
            return None;
        }
        let folded = wrong.to_lowercase();
        let allowed = (folded.chars().count() / 3).clamp(1, 3);
        let names = names.into_iter().take(self.comparisons_left);
        names
            .inspect(|_| self.comparisons_left -= 1)
            .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= allowed * 3)
            .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
            .filter(|(distance, _)| *distance <= allowed)
            .min()
            .map(|(_, name)| name)
    }

    pub fn has_given_up(&self) -> bool {
        self.comparisons_left == 0
    }

    /// The first of `items` that is `wanted`, within the same ration of work.
    pub fn first<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        wanted: impl Fn(&T) -> bool,
    ) -> Option<T> {
        items.take(self.comparisons_left).inspect(|_| self.comparisons_left -= 1).find(wanted)
    }

    /// A "did you mean" question, or else `otherwise`.
    pub fn hint<'a>(
        &mut self,
        wrong: &str,
        names: impl IntoIterator<Item = &'a str>,
        otherwise: impl Into<Hint>,
    ) -> Hint {
        match self.closest(wrong, names) {
            Some(name) => Hint::did_you_mean(wrong, name),
            None => otherwise.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_near_names_only() {
        let names = ["player.gold", "player.name", "door"];
        let mut suggester = Suggester::default();
        assert_eq!(suggester.closest("player.glod", names), Some("player.gold"));
        assert_eq!(suggester.closest("Door", names), Some("door"));
        assert_eq!(suggester.closest("window", names), None);
    }
}
