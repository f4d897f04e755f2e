//! Points into the z-buffer of strokes, sixteen at a time. Each is a disc.

use fearless_simd::{prelude::*, u32x16};
use glam::Vec3;

use super::style::PointSize;
use super::target::{Fragments, Target};
use crate::geometry::bvh::Block;
use crate::geometry::simd::lanes_in;
use crate::visibility::buffer::{StrokeSample, ordered_bits};
use crate::visibility::projection::SimdProjection;
use crate::visibility::traversal::{BlockTarget, ScreenBox};

/// The shapes of a frame's points.
pub(super) struct Discs {
    size: PointSize,
    /// For each size, the width of each row of its disc.
    rows: Vec<Vec<i32>>,
}

impl Discs {
    pub fn new(size: PointSize, pixel_aspect: f64) -> Self {
        let rows_of = |size: usize| {
            let radius = size as f64 / 2.0;
            Vec::from_iter((0..size).map(|row| {
                let down = row as f64 + 0.5 - radius;
                ((2.0 * (radius * radius - down * down).sqrt() / pixel_aspect).round() as i32)
                    .max(1)
            }))
        };
        Self { size, rows: (0..=size.max).map(rows_of).collect() }
    }

    /// The size of every disc, if all are alike and small, where things look at most `magnification`
    /// times as large as at the reference depth.
    pub fn common_small_size(&self, magnification: f32) -> Option<usize> {
        /// Up to this size, plotting sixteen points a pixel at a time is quicker than filling rows.
        const SMALL: usize = 3;
        (self.size.at(magnification) == self.size.min && self.size.min <= SMALL)
            .then_some(self.size.min)
    }

    /// The most pixels that a disc spans, where things look at most `magnification` times as large
    /// as at the reference depth.
    pub fn max_span(&self, magnification: f32) -> usize {
        let largest = &self.rows[self.size.at(magnification)];
        largest.iter().map(|&width| width as usize).fold(largest.len(), usize::max)
    }
}

pub(super) struct PointRasterizer<'a, 't> {
    pub projection: &'a SimdProjection,
    pub discs: &'a Discs,
    pub common_small_size: Option<usize>,
    pub target: &'a mut Target<'t>,
}

impl BlockTarget<1> for PointRasterizer<'_, '_> {
    const BATCH: usize = 4;

    #[inline(always)]
    fn hides<S: Simd>(&self, _: S, screen_box: ScreenBox) -> bool {
        self.target.hides(screen_box)
    }

    /// This is compiled once for each SIMD level. Inlined into its callers, it would slow the build.
    #[inline(never)]
    fn draw_block<S: Simd>(&mut self, simd: S, block: &Block<1>) {
        simd.vectorize(
            #[inline(always)]
            || self.rasterize(simd, block),
        );
    }
}

impl PointRasterizer<'_, '_> {
    #[inline(always)]
    fn rasterize<S: Simd>(&mut self, simd: S, block: &Block<1>) {
        let projected = self.projection.project(simd, &block.corners[0]);
        let ids = u32x16::from_slice(simd, &block.primitives) | StrokeSample::POINT;
        let vertex = projected.vertex;
        if let Some(size) = self.common_small_size {
            let top = (vertex.y + (1.0 - size as f32 * 0.5)).floor();
            for (row, &width) in self.discs.rows[size].iter().enumerate() {
                let (left, y) = ((vertex.x + (1.0 - width as f32 * 0.5)).floor(), top + row as f32);
                for column in 0..width {
                    let fragments = Fragments {
                        x: left + column as f32,
                        y,
                        reversed_z: vertex.reversed_z,
                        ids,
                    };
                    self.target.plot(fragments, projected.in_guard_band);
                }
            }
            return;
        }
        for lane in lanes_in(projected.in_guard_band) {
            let Vec3 { x, y, z: reversed_z } = vertex.lane(lane);
            let sample = StrokeSample::new(ordered_bits(reversed_z), ids[lane]);
            let size = self.discs.size.at(1.0 + reversed_z * self.projection.convergence);
            for (row, &width) in (first_covered(y, size as i32)..).zip(&self.discs.rows[size]) {
                let left = first_covered(x, width);
                self.target.fill(left..left + width, row, sample);
            }
        }
    }
}

/// The first of `size` pixels in a line whose middle is nearest to `centre`.
#[inline(always)]
fn first_covered(centre: f32, size: i32) -> i32 {
    (centre + (1.0 - size as f32 * 0.5)).floor() as i32
}
