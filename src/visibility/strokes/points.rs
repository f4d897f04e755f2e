//! Points into the z-buffer of strokes, sixteen at a time.

use fearless_simd::{prelude::*, u32x16};
use glam::Vec3;

use super::discs::Discs;
use super::target::{Fragments, Target};
use crate::geometry::bvh::Block;
use crate::geometry::simd::lanes_in;
use crate::visibility::buffer::{StrokeSample, ordered_bits};
use crate::visibility::projection::SimdProjection;
use crate::visibility::traversal::{BlockTarget, ScreenBox};

pub(super) struct PointRasterizer<'a, 't> {
    pub projection: &'a SimdProjection,
    pub discs: &'a Discs,
    /// In a dense cloud the least discs are only plotted here, by their centres.
    pub centres: Option<Target<'a>>,
    /// Whether a screen box holds whole discs, and not only their centres.
    pub has_disc_boxes: bool,
    pub target: &'a mut Target<'t>,
}

impl BlockTarget<1> for PointRasterizer<'_, '_> {
    const BATCH: usize = 4;

    #[inline(always)]
    fn hides<S: Simd>(&self, _: S, screen_box: ScreenBox) -> bool {
        self.centres.as_ref().is_some_and(|centres| centres.hides(screen_box))
            || (self.has_disc_boxes && self.target.hides(screen_box))
    }

    /// This is compiled once for each SIMD level. Inlined into its callers, it would slow the
    /// build.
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
        let magnification = vertex.reversed_z * self.projection.convergence + 1.0;
        let mut whole = projected.in_guard_band;
        if let Some(centres) = &mut self.centres {
            let ([across, down], least) =
                (self.discs.least().rounding(), self.discs.size.is_least(magnification));
            let (x, y) = ((vertex.x + across).floor(), (vertex.y + down).floor());
            centres.plot(Fragments { x, y, reversed_z: vertex.reversed_z, ids }, whole & least);
            whole &= !least;
        }
        for lane in lanes_in(whole) {
            let (Vec3 { x, y, z: reversed_z }, disc) =
                (vertex.lane(lane), self.discs.at(magnification[lane]));
            let [across, down] = disc.rounding();
            let centre = [x + across, y + down].map(|at| at.floor() as i32);
            disc.draw(centre, StrokeSample::new(ordered_bits(reversed_z), ids[lane]), self.target);
        }
    }
}
