//! Pairs the items of two lists by a score, and leaves unpaired whatever is a close call.

/// A pair must beat every rival by this much.
const MARGIN: f32 = 0.04;
/// Past this many pairs, each item is compared only with those at about its own position.
const MOST_PAIRS: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
struct Best {
    index: Option<usize>,
    score: f32,
    runner_up: f32,
}

impl Best {
    fn consider(&mut self, index: usize, score: f32) {
        if score > self.score {
            *self = Self { index: Some(index), score, runner_up: self.score };
        } else {
            self.runner_up = self.runner_up.max(score);
        }
    }

    fn clear_winner(self) -> Option<usize> {
        self.index.filter(|_| self.score - self.runner_up >= MARGIN)
    }
}

/// The pairs whose items are clearly each other's best. A `score` of `None` rules a pair out.
pub fn clear_pairs<A: Copy, B: Copy>(
    old: &[A],
    new: &[B],
    mut score: impl FnMut(A, B) -> Option<f32>,
) -> Vec<(A, B)> {
    let mut for_old = vec![Best::default(); old.len()];
    let mut for_new = vec![Best::default(); new.len()];
    let reach = (MOST_PAIRS / old.len().max(1)).max(8);
    for (row, a) in old.iter().enumerate() {
        let middle = (row as u64 * new.len() as u64 / old.len() as u64) as usize;
        for column in middle.saturating_sub(reach)..(middle + reach).min(new.len()) {
            if let Some(score) = score(*a, new[column]) {
                for_old[row].consider(column, score);
                for_new[column].consider(row, score);
            }
        }
    }
    let pair = |(row, best): (usize, Best)| {
        let column = best.clear_winner()?;
        (for_new[column].clear_winner() == Some(row)).then(|| (old[row], new[column]))
    };
    for_old.into_iter().enumerate().filter_map(pair).collect()
}
