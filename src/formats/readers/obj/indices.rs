//! References to `v`, `vt` or `vn` lines from inside one block.
//!
//! A negative index counts back from the latest such line, and a block does not know how many came
//! before it. Those indices are stored from the block's own start, and moved when it is merged.

use crate::diagnostic::Place;
use crate::formats::diagnostics::{Result, diagnostic};

/// A corner that names no normal or texture coordinate.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Indices {
    /// The indices, counted from 0.
    pub values: Vec<u32>,
    /// Which of the values count from the block's start, wrapping below 0.
    relative: Vec<usize>,
    pub extremes: Extremes,
}

/// The indices that reach farthest either way: if they exist, all do.
#[derive(Default)]
pub(super) struct Extremes {
    pub highest: FarthestIndex,
    /// Its distance is how far it reaches before the block's start.
    lowest: FarthestIndex,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FarthestIndex {
    pub distance: i64,
    index: i64,
    line: u64,
}

impl FarthestIndex {
    pub fn check(self, available: usize) -> Result<()> {
        if self.distance <= available as i64 {
            return Ok(());
        }
        let message = match self.index {
            index @ ..0 => format!("vertex {index} counts back past the first vertex"),
            index => format!("there is no vertex {index}: the file has {available}"),
        };
        Err(diagnostic(message).at(Place::Line(self.line)))
    }
}

impl Indices {
    /// Adds an index as the file has it, when the block has defined `defined` items so far.
    #[inline(always)]
    pub fn push(&mut self, index: i64, defined: usize, line: u64) {
        if index >= 0 {
            if index > self.extremes.highest.distance {
                self.extremes.highest = FarthestIndex { distance: index, index, line };
            }
            self.values.push(u32::try_from(index - 1).unwrap_or(NONE));
        } else {
            let from_start = defined as i64 + index;
            if -from_start > self.extremes.lowest.distance {
                self.extremes.lowest = FarthestIndex { distance: -from_start, index, line };
            }
            self.relative.push(self.values.len());
            self.values.push(from_start.max(i32::MIN.into()) as u32);
        }
    }

    /// Gives `NONE` to the corners before `corner` that have no index, or drops those from it on.
    #[inline(always)]
    pub fn resize(&mut self, corner: usize) {
        self.values.resize(corner, NONE);
        while self.relative.pop_if(|last| *last >= corner).is_some() {}
    }

    /// Makes all values count from the file's start, given how many items precede the block.
    pub fn make_absolute(&mut self, before: usize) {
        for at in self.relative.drain(..) {
            self.values[at] = self.values[at].wrapping_add(before as u32);
        }
    }

    pub fn check_lowest(&self, before: usize) -> Result<()> {
        self.extremes.lowest.check(before)
    }
}
