//! The painter's counts. Pairs are counted once, before any split, so the tests sum to the pairs.

use super::pair::Verdict;
use crate::visibility::order::Test;

const ORDERING_TESTS: [Test; 5] =
    [Test::Depth, Test::PlaneOfP, Test::Coincident, Test::PlaneOfQ, Test::Overlap];

#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    pairs: u64,
    apart_in_x: u64,
    separated: u64,
    /// The pairs that each [`Test`] ordered.
    ordered: [u64; ORDERING_TESTS.len()],
    piercing: u64,
    pub splits: u64,
    pub cycles: u64,
}

impl Counts {
    pub fn of_pairs(pieces: usize, apart_in_x: u64) -> Self {
        let pieces = pieces as u64;
        Self { pairs: pieces * pieces.saturating_sub(1) / 2, apart_in_x, ..Self::default() }
    }

    pub fn count(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::AnyOrder => self.separated += 1,
            Verdict::Ordered(_, test) => self.ordered[test as usize] += 1,
            Verdict::Piercing => self.piercing += 1,
        }
    }

    /// Adds the verdicts on other pairs.
    pub fn add(&mut self, other: &Self) {
        self.separated += other.separated;
        self.piercing += other.piercing;
        self.ordered.iter_mut().zip(other.ordered).for_each(|(sum, more)| *sum += more);
    }

    /// The counts as a report lists them.
    pub fn labelled(&self, pieces: usize) -> Vec<(&'static str, u64)> {
        let tested = self.separated + self.piercing + self.ordered.iter().sum::<u64>();
        let [depth, on_planes @ ..] =
            ORDERING_TESTS.map(|test| (test.label(), self.ordered[test as usize]));
        let mut counts = vec![
            ("pieces", pieces as u64),
            ("splits", self.splits),
            ("cycles", self.cycles),
            ("pairs", self.pairs),
            ("1: apart in x", self.apart_in_x),
            ("2: apart in y", self.pairs.saturating_sub(self.apart_in_x + tested)),
            depth,
            ("4: parted by an edge", self.separated),
        ];
        counts.extend(on_planes);
        counts.push(("7: piercing", self.piercing));
        counts
    }
}
