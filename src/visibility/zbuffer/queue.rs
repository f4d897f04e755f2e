//! Stream compaction. Where triangles are far smaller than pixels, few in a block survive culling,
//! so the survivors of several blocks are gathered to fill the lanes of the costly stages.

use fearless_simd::Simd;

use super::triangles::ScreenTriangles;
use crate::geometry::simd::{LANES, Vec3Lanes, lanes_in, set_lane};
use crate::visibility::projection::ScreenVertex;

#[derive(Default)]
pub(super) struct TriangleQueue {
    corners: [Vec3Lanes; 3],
    ids: [u32; LANES],
    len: usize,
}

impl TriangleQueue {
    pub fn has_room_for(&self, lanes: u64) -> bool {
        self.len + lanes.count_ones() as usize <= LANES
    }

    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        triangles: &ScreenTriangles<S>,
        lanes: u64,
        ids: &[u32; LANES],
    ) {
        for from in lanes_in(lanes) {
            for (own, corner) in self.corners.iter_mut().zip(&triangles.corners) {
                set_lane(own, self.len, corner.lane(from));
            }
            self.ids[self.len] = ids[from];
            self.len += 1;
        }
    }

    /// Empties the queue, and returns its triangles with their lanes and indices.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S) -> (ScreenTriangles<S>, u64, [u32; LANES]) {
        let [a, b, c] = &self.corners;
        let corners =
            [ScreenVertex::load(simd, a), ScreenVertex::load(simd, b), ScreenVertex::load(simd, c)];
        (ScreenTriangles { corners }, (1 << std::mem::take(&mut self.len)) - 1, self.ids)
    }
}
