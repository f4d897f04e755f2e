//! The depths of a band of rows, kept in *tiles* of four by four pixels: one vector each.

use std::ops::{Range, RangeInclusive};

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use super::queue::TriangleQueue;
use super::triangles::{Coincidence, EdgeFunctions, Fragments, ScreenTriangles};
use crate::visibility::projection::{Scissor, SimdProjection};

use crate::geometry::simd::{LANES, lanes_in};
use crate::visibility::buffer::NOTHING;
use crate::visibility::job::Cull;

pub(super) const TILE: usize = 4;

const TILE_X: [f32; LANES] = [0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.];
const TILE_Y: [f32; LANES] = [0., 0., 0., 0., 1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3.];

/// From this many tiles across, it pays to find where a triangle starts and ends on each row.
const WIDE: usize = 6;
/// A triangle whose box is within this many pixels each way is drawn pixel by pixel.
const TINY: usize = 2;
/// So is one within this many, if a block has enough of them to share the steps.
const SMALL: usize = 4;
const MIN_SMALL: u32 = 4;
/// If at most this many of a block survive culling, they wait for others.
const MAX_QUEUED: u32 = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile {
    reversed_z: [f32; LANES],
    triangles: [u32; LANES],
    /// The tolerances of the fragments. They mean nothing where no triangle is.
    tolerances: [f32; LANES],
}

const EMPTY: Tile = Tile {
    reversed_z: [f32::NEG_INFINITY; LANES],
    triangles: [NOTHING; LANES],
    tolerances: [0.0; LANES],
};

impl Tile {
    /// The depth test at one pixel. Two fragments coincide if each is within the other's tolerance,
    /// and then a front goes before a back, and an earlier triangle before a later one.
    #[inline(always)]
    fn test(&mut self, pixel: usize, reversed_z: f32, tolerance: f32, id: u32) {
        let (lead, old_tolerance) = (reversed_z - self.reversed_z[pixel], self.tolerances[pixel]);
        let wins = if lead.abs() <= tolerance.abs() && lead.abs() <= old_tolerance.abs() {
            (tolerance < 0.0, id) < (old_tolerance < 0.0, self.triangles[pixel])
        } else {
            lead > 0.0
        };
        if wins {
            self.reversed_z[pixel] = reversed_z;
            self.triangles[pixel] = id;
            self.tolerances[pixel] = tolerance;
        }
    }

    /// The same test at every pixel.
    #[inline(always)]
    fn test_all<S: Simd>(&mut self, simd: S, new: &Fragments<S>, id: u32x16<S>) {
        let old = f32x16::from_slice(simd, &self.reversed_z);
        let old_id = u32x16::from_slice(simd, &self.triangles);
        let old_tolerance = f32x16::from_slice(simd, &self.tolerances);
        let lead = new.reversed_z - old;
        let mut wins = new.covered & lead.simd_gt(0.0);
        let close = new.covered & lead.abs().simd_le(new.tolerance.abs());
        if close.to_bitmask() != 0 {
            let ties = close & lead.abs().simd_le(old_tolerance.abs());
            let (back, old_back) = (new.tolerance.simd_lt(0.0), old_tolerance.simd_lt(0.0));
            let goes_first = (!back & old_back) | ((!back | old_back) & id.simd_lt(old_id));
            wins = (ties & goes_first) | (!ties & wins);
        }
        wins.select(new.reversed_z, old).store_slice(&mut self.reversed_z);
        wins.select(id, old_id).store_slice(&mut self.triangles);
        wins.select(new.tolerance, old_tolerance).store_slice(&mut self.tolerances);
    }
}

/// The fragments of sixteen small triangles, each in one row of its own box. One loop tests them
/// all, since the end of each loop is a mispredicted branch.
#[derive(Default)]
struct FragmentRow {
    /// There is a bit for each lane of each column.
    covered: u64,
    /// Each counts the pixels of the band's tiles.
    pixels: [[i32; LANES]; SMALL],
    reversed_z: [[f32; LANES]; SMALL],
    tolerances: [[f32; LANES]; SMALL],
}

#[derive(Default)]
pub(super) struct Band {
    /// The tiles are empty between bands, so that only what was drawn on needs clearing.
    tiles: Vec<Tile>,
    tiles_across: usize,
    width: usize,
    top: usize,
    rows: usize,
    /// Each lane's leftmost and rightmost pixel that may have been drawn on.
    touched: [[f32; LANES]; 2],
    coincidence: Coincidence,
    queue: TriangleQueue,
    pub depth_tests: u64,
}

impl Band {
    /// Starts a band. `top` is a multiple of [`TILE`].
    pub fn begin(&mut self, width: usize, top: usize, rows: usize, coincidence: Coincidence) {
        (self.coincidence, self.queue) = (coincidence, TriangleQueue::default());
        (self.width, self.top, self.rows, self.depth_tests) = (width, top, rows, 0);
        self.tiles_across = width.div_ceil(TILE);
        self.touched = [[width as f32; LANES], [0.0; LANES]];
        let needed = self.tiles_across * rows.div_ceil(TILE);
        self.tiles.resize(needed.max(self.tiles.len()), EMPTY);
    }

    pub fn scissor(&self) -> Scissor {
        Scissor {
            first: [0.0, self.top as f32],
            last: [(self.width - 1) as f32, (self.top + self.rows - 1) as f32],
        }
    }

    /// Whether every tile that a rectangle of pixels touches is nearer than `reversed_z`, by more
    /// than its tolerance.
    #[inline(always)]
    pub fn is_nearer_throughout<S: Simd>(
        &self,
        simd: S,
        first: [i32; 2],
        last: [i32; 2],
        reversed_z: f32,
    ) -> bool {
        let columns = first[0] as usize / TILE..last[0] as usize / TILE + 1;
        for row in (first[1] as usize - self.top) / TILE..(last[1] as usize - self.top) / TILE + 1 {
            for tile in &self.tiles[row * self.tiles_across..][columns.clone()] {
                let lead = f32x16::from_slice(simd, &tile.reversed_z) - reversed_z;
                if !lead.simd_gt(f32x16::from_slice(simd, &tile.tolerances).abs()).all_true() {
                    return false;
                }
            }
        }
        true
    }

    /// Writes the band's rows out, and empties its tiles. An earlier frame may have left triangles
    /// in the `stale` columns, and this one has in those returned.
    pub fn finish(&mut self, pixels: &mut [u32], stale: Range<usize>) -> Range<usize> {
        let end = self.touched[1].into_iter().fold(0.0, f32::max) as usize / TILE + 1;
        let start = (self.touched[0].into_iter().fold(f32::MAX, f32::min) as usize / TILE).min(end);
        let drawn = (start * TILE).min(self.width)..(end * TILE).min(self.width);
        let tile_rows = self.tiles.chunks_mut(self.tiles_across);
        for (rows, tiles) in pixels.chunks_mut(self.width * TILE).zip(tile_rows) {
            let tiles = &mut tiles[start..end];
            for (y, row) in rows.chunks_mut(self.width).enumerate() {
                row[stale.start.min(drawn.start)..drawn.start].fill(NOTHING);
                row[drawn.end..stale.end.max(drawn.end)].fill(NOTHING);
                let (whole, rest) = row[drawn.clone()].as_chunks_mut::<TILE>();
                for (four, tile) in whole.iter_mut().zip(&*tiles) {
                    *four = tile.triangles.as_chunks().0[y];
                }
                if let Some(tile) = tiles.get(whole.len()) {
                    rest.copy_from_slice(&tile.triangles[y * TILE..][..rest.len()]);
                }
            }
            for tile in tiles {
                (tile.reversed_z, tile.triangles) = (EMPTY.reversed_z, EMPTY.triangles);
            }
        }
        drawn
    }

    /// Draws the `chosen` lanes, at the latest when the band is flushed.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        projection: &SimdProjection,
        triangles: &ScreenTriangles<S>,
        chosen: u64,
        ids: &[u32; LANES],
    ) {
        let [left, right, top, bottom] = triangles.pixel_box(self.scissor());
        let mut live = left.simd_le(right) & top.simd_le(bottom);
        match projection.cull {
            Cull::None => {}
            Cull::Back => live &= triangles.area().simd_gt(0.0),
            Cull::Front => live &= triangles.area().simd_lt(0.0),
        }
        let bits = live.to_bitmask() & chosen;
        if bits.count_ones() > MAX_QUEUED {
            return self.rasterize(simd, projection, triangles, bits, ids);
        }
        if !self.queue.has_room_for(bits) {
            self.flush(simd, projection);
        }
        self.queue.push(triangles, bits, ids);
    }

    /// Draws the triangles that wait.
    #[inline(never)]
    pub fn flush<S: Simd>(&mut self, simd: S, projection: &SimdProjection) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (triangles, bits, ids) = self.queue.take(simd);
                self.rasterize(simd, projection, &triangles, bits, &ids);
            },
        );
    }

    /// This is compiled once for each level. Inlined, it would triple the build's time.
    #[inline(never)]
    fn rasterize<S: Simd>(
        &mut self,
        simd: S,
        projection: &SimdProjection,
        triangles: &ScreenTriangles<S>,
        bits: u64,
        ids: &[u32; LANES],
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.rasterize_lanes(simd, projection, triangles, bits, ids),
        );
    }

    #[inline(always)]
    fn rasterize_lanes<S: Simd>(
        &mut self,
        simd: S,
        projection: &SimdProjection,
        triangles: &ScreenTriangles<S>,
        bits: u64,
        ids: &[u32; LANES],
    ) {
        let [left, right, top, bottom] = triangles.pixel_box(self.scissor());
        let live = fearless_simd::mask32x16::from_bitmask(simd, bits);
        let (from, to) = (
            f32x16::from_slice(simd, &self.touched[0]),
            f32x16::from_slice(simd, &self.touched[1]),
        );
        live.select(from.min(left), from).store_slice(&mut self.touched[0]);
        live.select(to.max(right), to).store_slice(&mut self.touched[1]);

        let edge_functions = triangles.prepare(simd, projection, self.coincidence);
        let (across, down) = (right - left, bottom - top);
        let tiny = bits & across.max(down).simd_lt(TINY as f32).to_bitmask();
        let small = bits & across.max(down).simd_lt(SMALL as f32).to_bitmask();
        let by_pixel = if (small & !tiny).count_ones() >= MIN_SMALL { small } else { tiny };
        let mut row = FragmentRow::default();
        for dy in 0..SMALL {
            let reach_row = by_pixel & down.simd_ge(dy as f32).to_bitmask();
            if reach_row == 0 {
                break;
            }
            row.covered = 0;
            for dx in 0..SMALL {
                let chosen = reach_row & across.simd_ge(dx as f32).to_bitmask();
                if chosen == 0 {
                    break;
                }
                let (x, y) = (left + dx as f32, top + dy as f32);
                let Fragments { covered, reversed_z, tolerance } = edge_functions.at(x, y);
                let (x, y): (i32x16<S>, i32x16<S>) = (x.to_int(), (y - self.top as f32).to_int());
                let tile = (y >> TILE.ilog2()) * self.tiles_across as i32 + (x >> TILE.ilog2());
                let pixel = (y & (TILE as i32 - 1)) << TILE.ilog2() | x & (TILE as i32 - 1);
                (row.pixels[dx], row.reversed_z[dx], row.tolerances[dx]) = (
                    (tile << LANES.ilog2() | pixel).to_array(),
                    reversed_z.to_array(),
                    tolerance.to_array(),
                );
                row.covered |= (covered.to_bitmask() & chosen) << (dx * LANES);
            }
            self.test_row(&row, ids);
        }
        if bits != by_pixel {
            let (left, right): (i32x16<S>, i32x16<S>) = (left.to_int(), right.to_int());
            let (top, bottom): (i32x16<S>, i32x16<S>) = (top.to_int(), bottom.to_int());
            for lane in lanes_in(bits & !by_pixel) {
                let columns = left[lane] as usize / TILE..=right[lane] as usize / TILE;
                let rows = top[lane] as usize / TILE..=bottom[lane] as usize / TILE;
                self.draw_tiles(
                    simd,
                    &edge_functions.broadcast(simd, lane),
                    ids[lane],
                    columns,
                    rows,
                );
            }
        }
    }

    #[inline(always)]
    fn test_row(&mut self, row: &FragmentRow, ids: &[u32; LANES]) {
        self.depth_tests += u64::from(row.covered.count_ones());
        for at in lanes_in(row.covered) {
            let pixel = row.pixels.as_flattened()[at] as usize;
            let (reversed_z, tolerance) =
                (row.reversed_z.as_flattened()[at], row.tolerances.as_flattened()[at]);
            self.tiles[pixel / LANES].test(pixel % LANES, reversed_z, tolerance, ids[at % LANES]);
        }
    }

    /// Draws one larger triangle, testing a whole tile at once.
    #[inline(always)]
    fn draw_tiles<S: Simd>(
        &mut self,
        simd: S,
        triangle: &EdgeFunctions<S>,
        id: u32,
        columns: RangeInclusive<usize>,
        rows: RangeInclusive<usize>,
    ) {
        let id = u32x16::splat(simd, id);
        let (first, last) = columns.into_inner();
        for row in *rows.start()..*rows.end() + 1 {
            let top = (row * TILE) as f32;
            let (mut first, mut last) = (first, last);
            if last - first >= WIDE {
                let [a, b, c] = &triangle.corners;
                let (left, right) =
                    span([[a.x[0], a.y[0]], [b.x[0], b.y[0]], [c.x[0], c.y[0]]], top);
                (first, last) = (first.max(left as usize / TILE), last.min(right as usize / TILE));
            }
            let y = f32x16::from_slice(simd, &TILE_Y) + top;
            let start = (row - self.top / TILE) * self.tiles_across;
            for column in first..last + 1 {
                let x = f32x16::from_slice(simd, &TILE_X) + (column * TILE) as i32 as f32;
                let fragments = triangle.at(x, y);
                self.depth_tests += u64::from(fragments.covered.to_bitmask().count_ones());
                self.tiles[start + column].test_all(simd, &fragments, id);
            }
        }
    }
}

/// The leftmost and rightmost x of a triangle in the row of tiles at `top`, with a pixel to spare.
fn span(corners: [[f32; 2]; 3], top: f32) -> (f32, f32) {
    let (above, below) = (top - 0.5, top + TILE as f32 - 0.5);
    let (mut left, mut right) = (f32::MAX, f32::MIN);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let ([x1, y1], [x2, y2]) = (corners[from], corners[to]);
        if y1 != y2 && y1.max(y2) >= above && y1.min(y2) <= below {
            for y in [above, below] {
                let x = x1 + (x2 - x1) * ((y - y1) / (y2 - y1)).clamp(0.0, 1.0);
                (left, right) = (left.min(x), right.max(x));
            }
        }
    }
    (left - 1.0, right + 1.0)
}
