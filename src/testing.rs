//! What the tests of several modules share.

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run, so that a failure repeats and no regression file is needed.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0xFACE),
        failure_persistence: None,
        ..Config::default()
    }
}
