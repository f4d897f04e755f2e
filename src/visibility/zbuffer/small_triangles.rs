//! Small-triangle culling, for a mesh that has no BVH yet.
//!
//! The pixel centres cut the screen into a grid of cells, and each vertex is given its cell. A
//! triangle whose corners are all in one column or one row of cells covers no centre, and on a
//! large mesh that is most of them.

use fearless_simd::{Level, dispatch, mask32x16, prelude::*, u32x16};

use crate::geometry::simd::{LANES, set_lane};
use crate::mesh::positions::MeshPositions;
use crate::parallel;
use crate::visibility::projection::{Scissor, SimdProjection};

/// This bit marks a vertex that is outside the guard band, or exactly in line with pixel centres.
const ALWAYS_KEEP: u32 = 1 << 31;
const ROW_SHIFT: u32 = 15;
const COLUMN: u32 = (1 << ROW_SHIFT) - 1;
const VERTICES_PER_TASK: usize = 1 << 14;

pub(super) struct SmallTriangleCuller {
    /// For each vertex, the first column and the first row of pixel centres beyond it, packed.
    cells: Vec<u32>,
}

impl SmallTriangleCuller {
    pub fn new(level: Level, projection: &SimdProjection, positions: &MeshPositions) -> Self {
        let mut cells = vec![0; positions.len()];
        parallel::for_each(cells.chunks_mut(VERTICES_PER_TASK).enumerate(), |(task, cells)| {
            let first = task * VERTICES_PER_TASK;
            dispatch!(level, simd => locate(simd, projection, positions, first, cells));
        });
        Self { cells }
    }

    /// The indices of the triangles that may cover a centre in the scissor, counted from `first`.
    pub fn cull<'a>(
        &self,
        triangles: &[[u32; 3]],
        first: u32,
        scissor: Scissor,
        kept: &'a mut [u32],
    ) -> &'a [u32] {
        let cell = |vertex: u32| self.cells[vertex as usize];
        let cells = |&[a, b, c]: &[u32; 3]| (cell(a), cell(b), cell(c));
        // Both loops are without a branch, which would be mispredicted for every triangle kept.
        let mut spanning = 0;
        for (index, (a, b, c)) in (0..).zip(triangles.iter().map(cells)) {
            let differs = (a ^ b) | (a ^ c);
            kept[spanning] = index;
            spanning += usize::from(
                (differs & COLUMN != 0) & (differs > COLUMN) | (a | b | c >= ALWAYS_KEEP),
            );
        }
        let (top, bottom, mut count) = (scissor.first[1] as u32, scissor.last[1] as u32, 0);
        for at in 0..spanning {
            let (a, b, c) = cells(&triangles[kept[at] as usize]);
            let (upper, lower) = (a.min(b).min(c) >> ROW_SHIFT, a.max(b).max(c) >> ROW_SHIFT);
            kept[count] = first + kept[at];
            count += usize::from((upper <= bottom) & (lower > top) | (a | b | c >= ALWAYS_KEEP));
        }
        &kept[..count]
    }
}

/// Finds the cells of the vertices from `first` on.
#[inline(always)]
fn locate<S: Simd>(
    simd: S,
    projection: &SimdProjection,
    positions: &MeshPositions,
    first: usize,
    cells: &mut [u32],
) {
    for (first, cells) in (first..).step_by(LANES).zip(cells.chunks_mut(LANES)) {
        let mut lanes = [[0.0; LANES]; 3];
        for lane in 0..cells.len() {
            set_lane(&mut lanes, lane, positions.get((first + lane) as u32));
        }
        let projected = projection.project(simd, &lanes);
        let (x, y) = (projected.vertex.x, projected.vertex.y);
        let (column, row) = (x.ceil(), y.ceil());
        let has_cell = mask32x16::from_bitmask(simd, projected.in_guard_band)
            & column.simd_ne(x)
            & row.simd_ne(y)
            & column.max(row).simd_le(COLUMN as f32);
        let (column, row): (u32x16<S>, u32x16<S>) =
            (column.max(0.0).to_int(), row.max(0.0).to_int());
        let packed = has_cell.select(row << ROW_SHIFT | column, u32x16::splat(simd, ALWAYS_KEEP));
        cells.copy_from_slice(&packed.as_slice()[..cells.len()]);
    }
}
