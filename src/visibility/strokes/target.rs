//! The z-buffer of strokes, inside one scissor rectangle.

use std::ops::Range;

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use crate::geometry::simd::lanes_in;
use crate::visibility::buffer::{StrokeSample, ordered_bits};
use crate::visibility::projection::Scissor;
use crate::visibility::traversal::ScreenBox;

pub(super) struct Target<'a> {
    /// The scissor's samples, row by row.
    samples: &'a mut [StrokeSample],
    pub scissor: Scissor,
    columns: Range<i32>,
    rows: Range<i32>,
}

/// Sixteen strokes, each at one place on the screen.
#[derive(Clone, Copy)]
pub(super) struct Fragments<S: Simd> {
    /// The first column and the first row that each covers, as whole numbers.
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub reversed_z: f32x16<S>,
    pub ids: u32x16<S>,
}

impl<'a> Target<'a> {
    pub fn new(samples: &'a mut [StrokeSample], scissor: Scissor) -> Self {
        let [columns, rows] =
            [0, 1].map(|axis| scissor.first[axis] as i32..scissor.last[axis] as i32 + 1);
        Self { samples, scissor, columns, rows }
    }

    #[inline(always)]
    fn row(&self, y: i32, columns: Range<i32>) -> Range<usize> {
        let start = (y - self.rows.start) as usize * self.columns.len();
        start + (columns.start - self.columns.start) as usize
            ..start + (columns.end - self.columns.start) as usize
    }

    /// Whether every sample of the box, within the scissor, holds a stroke that is nearer than all
    /// of the box.
    #[inline(always)]
    pub fn hides(&self, ScreenBox { first, last, max_z }: ScreenBox) -> bool {
        /// This margin covers the rounding of a stroke's depth.
        const MARGIN: f32 = 2e-6;
        let nearest = StrokeSample::new(ordered_bits(max_z + MARGIN * (1.0 + max_z.abs())), 0);
        let columns = first[0].max(self.columns.start)..(last[0] + 1).min(self.columns.end);
        let mut rows = first[1].max(self.rows.start)..(last[1] + 1).min(self.rows.end);
        columns.is_empty()
            || rows.all(|y| {
                let row = self.row(y, columns.clone());
                self.samples[row].iter().all(|&sample| sample > nearest)
            })
    }

    /// Writes the chosen lanes to one pixel each, wherever they pass the depth test.
    #[inline(always)]
    pub fn plot<S: Simd>(
        &mut self,
        Fragments { x, y, reversed_z, ids }: Fragments<S>,
        chosen: u64,
    ) {
        let Scissor { first, last } = self.scissor;
        let inside =
            x.simd_ge(first[0]) & x.simd_le(last[0]) & y.simd_ge(first[1]) & y.simd_le(last[1]);
        let (column, row): (i32x16<S>, i32x16<S>) =
            ((x - first[0]).to_int(), (y - first[1]).to_int());
        let indices = (row * self.columns.len() as i32 + column).to_array();
        let (depths, ids) = (reversed_z.to_array(), ids.to_array());
        for lane in lanes_in(chosen & inside.to_bitmask()) {
            let old = &mut self.samples[indices[lane] as usize];
            *old = StrokeSample::new(ordered_bits(depths[lane]), ids[lane]).max(*old);
        }
    }

    /// Writes samples to a row from column `left` on, wherever they pass the depth test.
    pub fn merge(&mut self, left: i32, y: i32, new: &[StrokeSample]) {
        let columns = left.max(self.columns.start)..(left + new.len() as i32).min(self.columns.end);
        if self.rows.contains(&y) && !columns.is_empty() {
            let (new, row) = (&new[(columns.start - left) as usize..], self.row(y, columns));
            self.samples[row].iter_mut().zip(new).for_each(|(old, &new)| *old = new.max(*old));
        }
    }

    /// Writes a sample to part of a row, wherever it passes the depth test.
    #[inline(always)]
    pub fn fill(&mut self, columns: Range<i32>, y: i32, new: StrokeSample) {
        let columns = columns.start.max(self.columns.start)..columns.end.min(self.columns.end);
        if self.rows.contains(&y) && !columns.is_empty() {
            let row = self.row(y, columns);
            self.samples[row].iter_mut().for_each(|old| *old = new.max(*old));
        }
    }
}
