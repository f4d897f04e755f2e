//! The link between long work on one thread and whoever waits for it on another.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The work was dropped because nobody wants its result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

#[derive(Debug, Default)]
pub(crate) struct Progress {
    cancelled: AtomicBool,
    fraction_bits: AtomicU32,
    run: Mutex<Option<Run>>,
}

/// Another program is doing the work, so there is no fraction to show, only the time.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    program: String,
    start: Instant,
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Running {}, {:.1} s", self.program, self.start.elapsed().as_secs_f32())
    }
}

/// A run lasts until this is dropped.
pub(crate) struct RunGuard<'a> {
    progress: &'a Progress,
    outer: Option<Run>,
}

impl Drop for RunGuard<'_> {
    fn drop(&mut self) {
        *self.progress.lock_run() = self.outer.take();
    }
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

    pub fn begin_run(&self, program: &str) -> RunGuard<'_> {
        let outer = self.lock_run().replace(Run { program: program.into(), start: Instant::now() });
        RunGuard { progress: self, outer }
    }

    pub fn run(&self) -> Option<Run> {
        self.lock_run().clone()
    }

    fn lock_run(&self) -> MutexGuard<'_, Option<Run>> {
        self.run.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.fraction_bits.load(Relaxed)).clamp(0.0, 1.0)
    }
}
