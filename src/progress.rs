//! The link between long work on one thread and whoever waits for it on another.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// The work was dropped because nobody wants its result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

#[derive(Debug, Default)]
pub(crate) struct Progress {
    cancelled: AtomicBool,
    fraction_bits: AtomicU32,
}

impl Progress {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Records how much is done, from 0 to 1, and says whether to go on.
    pub fn advance(&self, fraction: f32) -> Result<(), Cancelled> {
        self.fraction_bits.store(fraction.to_bits(), Relaxed);
        self.check()
    }

    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.fraction_bits.load(Relaxed)).clamp(0.0, 1.0)
    }
}
