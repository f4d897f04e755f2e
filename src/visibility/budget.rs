//! A limit on the work that overlapping faces cause, which can grow with the cube of their number.
//!
//! The unit is one *comparison* of two faces at one point of the screen.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::progress::Cancelled;

/// Testing two polygons against each other counts as this many comparisons.
pub(super) const POLYGON_TEST: usize = 10;

/// The comparisons that one run may make, beyond those that any model of its size needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ComparisonLimit {
    pub millions: u64,
}

impl Default for ComparisonLimit {
    fn default() -> Self {
        Self { millions: 100 }
    }
}

/// Why a run did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Stopped {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(
        "too many faces overlap: over the limit of {} million comparisons; --max-comparisons raises it",
        .0.millions
    )]
    OverLimit(ComparisonLimit),
}

/// The comparisons that a run's threads have made between them.
pub(super) struct Budget {
    limit: ComparisonLimit,
    allowed: u64,
    spent: AtomicU64,
}

impl Budget {
    /// A budget for a run that compares polygons. It grows with their number.
    pub fn for_polygons(limit: ComparisonLimit, polygons: usize) -> Self {
        const TESTS_EACH: usize = 100;
        Self::new(limit, polygons * TESTS_EACH * POLYGON_TEST)
    }

    /// A budget for a run that compares faces at samples. It grows with their number.
    pub fn for_samples(limit: ComparisonLimit, samples: usize) -> Self {
        const COMPARISONS_EACH: usize = 32;
        Self::new(limit, samples * COMPARISONS_EACH)
    }

    fn new(limit: ComparisonLimit, ordinary: usize) -> Self {
        let allowed = limit.millions.saturating_mul(1_000_000).saturating_add(ordinary as u64);
        Self { limit, allowed, spent: AtomicU64::new(0) }
    }

    pub fn spend(&self, comparisons: usize) -> Result<(), Stopped> {
        let spent = self.spent.fetch_add(comparisons as u64, Relaxed) + comparisons as u64;
        if spent > self.allowed { Err(Stopped::OverLimit(self.limit)) } else { Ok(()) }
    }
}
