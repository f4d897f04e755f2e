//! Segments into the z-buffer of strokes, sixteen at a time.
//!
//! Each is drawn by a digital differential analyser (DDA): it takes one step for each column or row
//! of its major axis, and covers its width along the minor one.

use fearless_simd::{f32x16, prelude::*, u32x16};
use glam::Vec3;

use super::selection::Selection;
use super::target::{Fragments, Target};
use crate::geometry::bvh::Block;
use crate::geometry::simd::{lanes_in, set_lane};
use crate::visibility::projection::{ScreenVertex, SimdProjection, project_exactly};
use crate::visibility::traversal::{BlockTarget, ScreenBox};

pub(super) struct SegmentRasterizer<'a, 't> {
    pub projection: &'a SimdProjection,
    pub selection: Selection<'a>,
    /// Whether the selection may leave out some of these segments.
    pub is_filtered: bool,
    /// The mesh's index of the segment that the blocks number 0.
    pub first: u32,
    pub depth_bias: f32,
    /// The pixels that a segment covers across its major axis, where that is x and where it is y.
    pub widths: [usize; 2],
    pub target: &'a mut Target<'t>,
}

impl SegmentRasterizer<'_, '_> {
    /// Projects a block's segments, clipping those that leave the guard band, and returns their
    /// ends with the lanes that are to be drawn.
    #[inline(always)]
    fn project<S: Simd>(&self, simd: S, block: &Block<2>) -> ([ScreenVertex<S>; 2], u64) {
        let from = self.projection.project(simd, &block.corners[0]);
        let to = self.projection.project(simd, &block.corners[1]);
        let (mut ends, mut chosen) =
            ([from.vertex, to.vertex], from.in_guard_band & to.in_guard_band);
        let to_clip = (from.beyond_near | to.beyond_near) & !chosen;
        if to_clip != 0 {
            let mut lanes = [from.vertex.store(), to.vertex.store()];
            for lane in lanes_in(to_clip) {
                if let Some([from, to]) = self.clip(block.corners_of(lane)) {
                    set_lane(&mut lanes[0], lane, from);
                    set_lane(&mut lanes[1], lane, to);
                    chosen |= 1 << lane;
                }
            }
            ends = [ScreenVertex::load(simd, &lanes[0]), ScreenVertex::load(simd, &lanes[1])];
        }
        (ends, chosen)
    }

    #[inline(never)]
    fn clip(&self, ends: [Vec3; 2]) -> Option<[Vec3; 2]> {
        let view = self.selection.job.view;
        let clipped = view.clip_segment(ends.map(Vec3::as_dvec3), self.widths[0] as f64)?;
        Some(clipped.map(|end| project_exactly(view, end)))
    }

    #[inline(never)]
    fn selected(&self, block: &Block<2>, lanes: u64) -> u64 {
        let is_selected =
            |&lane: &usize| self.selection.includes(self.first + block.primitives[lane]);
        lanes_in(lanes).filter(is_selected).map(|lane| 1u64 << lane).sum()
    }
}

impl BlockTarget<2> for SegmentRasterizer<'_, '_> {
    const BATCH: usize = 4;

    #[inline(always)]
    fn hides<S: Simd>(&self, _: S, screen_box: ScreenBox) -> bool {
        self.target.hides(screen_box)
    }

    /// This is compiled once for each level. Inlined into its callers, it would slow the build.
    #[inline(never)]
    fn draw_block<S: Simd>(&mut self, simd: S, block: &Block<2>) {
        simd.vectorize(
            #[inline(always)]
            || self.rasterize(simd, block),
        );
    }

    /// A branch's cone has chosen it, and the one segment that stands in must not overrule that.
    fn draw_stand_ins<S: Simd>(&mut self, simd: S, block: &Block<2>) {
        let is_filtered = std::mem::take(&mut self.is_filtered);
        self.draw_block(simd, block);
        self.is_filtered = is_filtered;
    }
}

impl SegmentRasterizer<'_, '_> {
    #[inline(always)]
    fn rasterize<S: Simd>(&mut self, simd: S, block: &Block<2>) {
        let ([from, to], mut chosen) = self.project(simd, block);
        let is_steep = (to.y - from.y).abs().simd_gt((to.x - from.x).abs());
        let (major, minor) = (is_steep.select(from.y, from.x), is_steep.select(from.x, from.y));
        let major_span = is_steep.select(to.y, to.x) - major;
        let minor_span = is_steep.select(to.x, to.y) - minor;
        let (first, last) = (self.target.scissor.first, self.target.scissor.last);
        let (left, top) = (f32x16::splat(simd, first[0]), f32x16::splat(simd, first[1]));
        let (right, bottom) = (f32x16::splat(simd, last[0]), f32x16::splat(simd, last[1]));
        let width = is_steep.select(
            f32x16::splat(simd, self.widths[1] as f32),
            f32x16::splat(simd, self.widths[0] as f32),
        );

        // Only the steps that can touch the scissor are taken, so a band costs by its own pixels.
        let per_major = major_span.abs().max(1e-20).copysign(major_span).recip();
        let per_minor = major_span.abs().max(1e-10).copysign(major_span)
            / minor_span.abs().max(1e-20).copysign(minor_span);
        let enters = major + (is_steep.select(left, top) - width - 1.0 - minor) * per_minor;
        let leaves = major + (is_steep.select(right, bottom) + width + 1.0 - minor) * per_minor;
        let start = major.min(major + major_span).max(enters.min(leaves) - 1.0);
        let end = major.max(major + major_span).min(enters.max(leaves) + 1.0);
        let mut step = (start + 0.5).floor().max(is_steep.select(top, left));
        let last_step = (end + 0.5).floor().min(is_steep.select(bottom, right));

        chosen &= step.simd_le(last_step).to_bitmask();
        if self.is_filtered {
            chosen = self.selected(block, chosen);
        }
        let ids = u32x16::from_slice(simd, &block.primitives) + self.first;
        while chosen != 0 {
            let along = ((step - major) * per_major).clamp(0.0, 1.0);
            let reversed_z =
                from.reversed_z + (to.reversed_z - from.reversed_z) * along - self.depth_bias;
            let first_across = (minor + minor_span * along - width * 0.5 + 1.0).floor();
            for offset in 0..self.widths[0] {
                let across = first_across + offset as f32;
                let (x, y) = (is_steep.select(across, step), is_steep.select(step, across));
                self.target.plot(
                    Fragments { x, y, reversed_z, ids },
                    chosen & width.simd_gt(offset as f32).to_bitmask(),
                );
            }
            step += 1.0;
            chosen &= step.simd_le(last_step).to_bitmask();
        }
    }
}
