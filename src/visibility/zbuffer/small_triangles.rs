//! Sifting triangles that have no hierarchy, by the *square* between pixel centres that each vertex
//! is in. A triangle whose corners are all in one column or one row of culler covers no centre,
//! and on a large mesh that is most of them.

use fearless_simd::{Level, dispatch, mask32x16, prelude::*, u32x16};
use glam::Vec3;
use rayon::prelude::*;

use super::band::Scissor;
use super::projection::SimdProjection;
use crate::geometry::bvh::{LANES, set_lane};

/// Set for a vertex that is needs_clipping, or exactly in line with pixel centres. Its triangles are kept.
const ALWAYS_KEEP: u32 = 1 << 31;
const ROW_SHIFT: u32 = 15;
const COLUMN: u32 = (1 << ROW_SHIFT) - 1;
const TASK_POINTS: usize = 1 << 14;

/// By vertex, the first column and the first row of pixel centres that are beyond it, packed.
pub(super) struct SmallTriangleCuller(Vec<u32>);

impl SmallTriangleCuller {
    pub fn of(level: Level, projection: &SimdProjection, points: &[Vec3]) -> Self {
        let mut culler = vec![0; points.len()];
        let tasks = culler.par_chunks_mut(TASK_POINTS).zip(points.par_chunks(TASK_POINTS));
        tasks.for_each(
            |(culler, points)| dispatch!(level, simd => locate(simd, projection, points, culler)),
        );
        Self(culler)
    }

    /// The indices of the triangles that may cover a centre in the scissor. The first has `first`.
    pub fn cull<'a>(
        &self,
        triangles: &[[u32; 3]],
        first: u32,
        scissor: Scissor,
        kept: &'a mut [u32],
    ) -> &'a [u32] {
        let culler = |triangle: &[u32; 3]| {
            (
                self.0[triangle[0] as usize],
                self.0[triangle[1] as usize],
                self.0[triangle[2] as usize],
            )
        };
        // Both loops are without a branch, which would be mispredicted for every triangle kept.
        let mut spanning = 0;
        for (index, (a, b, c)) in (0..).zip(triangles.iter().map(culler)) {
            let differs = (a ^ b) | (a ^ c);
            kept[spanning] = index;
            spanning += usize::from(
                (differs & COLUMN != 0) & (differs > COLUMN) | (a | b | c >= ALWAYS_KEEP),
            );
        }
        let (top, bottom, mut count) = (scissor.first[1] as u32, scissor.last[1] as u32, 0);
        for at in 0..spanning {
            let (a, b, c) = culler(&triangles[kept[at] as usize]);
            let (upper, lower) = (a.min(b).min(c) >> ROW_SHIFT, a.max(b).max(c) >> ROW_SHIFT);
            kept[count] = first + kept[at];
            count += usize::from((upper <= bottom) & (lower > top) | (a | b | c >= ALWAYS_KEEP));
        }
        &kept[..count]
    }
}

#[inline(always)]
fn locate<S: Simd>(simd: S, projection: &SimdProjection, points: &[Vec3], culler: &mut [u32]) {
    for (points, culler) in points.chunks(LANES).zip(culler.chunks_mut(LANES)) {
        let mut lanes = [[0.0; LANES]; 3];
        points.iter().enumerate().for_each(|(lane, &point)| set_lane(&mut lanes, lane, point));
        let (corner, in_guard_band, _) = projection.corner(simd, &lanes);
        let (column, row) = (corner.x.ceil(), corner.y.ceil());
        let sure = mask32x16::from_bitmask(simd, in_guard_band)
            & column.simd_ne(corner.x)
            & row.simd_ne(corner.y)
            & column.max(row).simd_le(COLUMN as f32);
        let (column, row): (u32x16<S>, u32x16<S>) =
            (column.max(0.0).to_int(), row.max(0.0).to_int());
        let packed = sure.select(row << ROW_SHIFT | column, u32x16::splat(simd, ALWAYS_KEEP));
        culler.copy_from_slice(&packed.as_slice()[..points.len()]);
    }
}
