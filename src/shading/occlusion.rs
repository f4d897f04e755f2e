//! Screen-space ambient occlusion (SSAO): a sample is darkened by the neighbours that rise above
//! its surface. It is darkened too where it lies deeper than the neighbours on both sides of it, so
//! that the lit wall of a narrow groove does not cancel its dark one.
//!
//! Occlusion is gathered on a grid of *texels* that covers the model's box on the screen. A texel
//! is one sample, or two by two in a large picture. Sampling is interleaved: each texel of a 3 × 3
//! block has other taps, and a 3 × 3 bilateral blur pools them. The grid's columns are stored
//! deinterleaved, as three *phases*, so that sixteen texels with the same taps load as one vector.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, prelude::*, u32x16};
use glam::Vec2;
use rayon::prelude::*;

use super::gbuffer::{GBuffer, NO_SURFACE, Unprojection};
use crate::geometry::simd::{LANES, Vec3x16, columns_from};
use crate::mesh::normals::PackedNormal;
use crate::parallel;

/// Each tap is a pair of neighbours on opposite sides.
const TAPS: usize = 4;
const PHASES: usize = 3;
const PATTERNS: usize = PHASES * PHASES;
/// The radius of the taps, as a fraction of the picture's shorter side.
const RADIUS: f32 = 0.07;
/// Neighbours that rise less steeply than this are a gentle curve, not a wall.
const MIN_SINE: f32 = 0.12;
const STRENGTH: f32 = 2.6;
const GROOVE_STRENGTH: f32 = 3.6;
const DARKEST: f32 = 0.1;
/// An anti-aliased picture whose shorter side has this many samples gets texels of two by two.
const COARSE_FROM: f32 = 600.0;

/// It keeps its buffers from frame to frame.
#[derive(Default)]
pub(crate) struct Occlusion {
    grid: Grid,
    /// These three are deinterleaved.
    z: Vec<f32>,
    normals: Vec<u32>,
    unblurred: Vec<f32>,
    /// Each row of texels in order: the fraction of the light that each keeps, and then its z.
    blurred: Vec<f32>,
}

#[derive(Clone, Default)]
struct Grid {
    unprojection: Unprojection,
    /// The samples along each side of a texel.
    step: usize,
    /// The column and the row of the first texel's sample.
    origin: [usize; 2],
    /// For each row, the places in a phase that may hold a surface.
    extents: Vec<Range<usize>>,
    /// The length of a phase of a row, with its margins.
    stride: usize,
    margin: usize,
    /// The radius of the taps, in samples.
    radius: f32,
    taps: [[[isize; 2]; TAPS]; PATTERNS],
}

/// Sixteen texels of one phase of a row.
#[derive(Clone, Copy)]
struct Texels {
    row: usize,
    phase: usize,
    place: usize,
}

impl Grid {
    fn new(gbuffer: &GBuffer, pixel_aspect: f32, is_antialiased: bool) -> Self {
        const GOLDEN_ANGLE: f32 = 2.399_963;
        let shorter_side = (gbuffer.height as f32).min(gbuffer.width as f32 * pixel_aspect);
        let (radius, step) =
            (RADIUS * shorter_side, 1 + usize::from(is_antialiased && shorter_side >= COARSE_FROM));
        let taps: [[[isize; 2]; TAPS]; PATTERNS] = from_fn(|pattern| {
            from_fn(|tap| {
                let index = (tap * PATTERNS + pattern) as f32;
                // The taps crowd near the texel, so that fine engraving is found as well as
                // hollows.
                let distance =
                    1.0 + radius / step as f32 * (index / (TAPS * PATTERNS) as f32).powi(2);
                let offset = Vec2::from_angle(index * GOLDEN_ANGLE) * distance
                    / Vec2::new(pixel_aspect, 1.0);
                offset.round().to_array().map(|texels| texels as isize)
            })
        });
        let margin = taps.as_flattened().iter().map(|tap| tap[0].unsigned_abs()).max().unwrap_or(0)
            / PHASES
            + 2;

        // The origin keeps the patterns fixed on the screen, and whole vectors of samples aligned.
        let drawn =
            || gbuffer.extents.iter().enumerate().filter(|(_, extent)| extent.start < extent.end);
        let (across, down) = (PHASES * step * 2, PHASES * step);
        let left = drawn().map(|(_, extent)| extent.start).min().unwrap_or(0) / across * across;
        let top = drawn().next().map_or(0, |(y, _)| y) / down * down;
        let bottom = drawn().next_back().map_or(0, |(y, _)| y + 1);
        let right = drawn().map(|(_, extent)| extent.end).max().unwrap_or(0);
        let places = |extent: &Range<usize>| {
            extent.start.saturating_sub(left) / down..extent.end.saturating_sub(left).div_ceil(down)
        };
        Self {
            unprojection: gbuffer.unprojection,
            step,
            origin: [left, top],
            extents: gbuffer.extents[top..bottom].iter().step_by(step).map(places).collect(),
            stride: (right - left).div_ceil(down) + 2 * margin + LANES,
            margin,
            radius,
            taps,
        }
    }

    fn row_length(&self) -> usize {
        PHASES * self.stride
    }

    fn texels_of(&self, row: usize) -> impl Iterator<Item = Texels> {
        let places = self.extents[row].clone().step_by(LANES);
        places.flat_map(move |place| (0..PHASES).map(move |phase| Texels { row, phase, place }))
    }

    /// The index of the first of the texels that are this far from the given ones.
    #[inline(always)]
    fn index(&self, texels: Texels, [dx, dy]: [isize; 2]) -> Option<usize> {
        let row = texels.row.wrapping_add_signed(dy);
        let column = (PHASES * (self.margin + texels.place) + texels.phase).wrapping_add_signed(dx);
        (row < self.extents.len())
            .then(|| (row * PHASES + column % PHASES) * self.stride + column / PHASES)
    }

    /// The view-space positions of the texels that are this far from the given ones.
    #[inline(always)]
    fn positions<S: Simd>(
        &self,
        simd: S,
        z: &[f32],
        texels: Texels,
        offset @ [dx, dy]: [isize; 2],
    ) -> Vec3x16<S> {
        let z = match self.index(texels, offset) {
            Some(index) => f32x16::from_slice(simd, &z[index..index + LANES]),
            None => f32x16::splat(simd, NO_SURFACE),
        };
        let sample = |axis: usize, texel: isize| {
            (self.origin[axis] as isize + texel * self.step as isize) as f32
        };
        let x = columns_from(simd, texels.place) * (PHASES * self.step) as f32
            + sample(0, texels.phase as isize + dx);
        self.unprojection.position(x, sample(1, texels.row as isize + dy), z)
    }
}

impl Occlusion {
    pub fn gather(&mut self, gbuffer: &GBuffer, pixel_aspect: f32, is_antialiased: bool) {
        self.grid = Grid::new(gbuffer, pixel_aspect, is_antialiased);
        let Self { grid, z, normals, unblurred, blurred } = self;
        let (length, level) = (grid.row_length(), Level::new());
        let size = length * grid.extents.len();
        z.resize(size, NO_SURFACE);
        normals.resize(size, 0);
        unblurred.resize(size, 0.0);
        blurred.resize(2 * size, 0.0);

        let rows = z.par_chunks_mut(length).zip(normals.par_chunks_mut(length));
        rows.enumerate()
            .for_each(|(row, (z, normals))| deinterleave(grid, gbuffer, row, z, normals));
        let planes = Planes { grid, z, normals };
        parallel::for_each_chunk(unblurred, length, &|row, occlusion| {
            dispatch!(level, simd => planes.gather_row(simd, row, occlusion));
        });
        parallel::for_each_chunk(blurred, 2 * length, &|row, blurred| {
            dispatch!(level, simd => planes.blur_row(simd, row, unblurred, blurred));
        });
    }

    /// The fraction of their light that sixteen samples keep, from an even column `x` on. A sample
    /// between texels takes the one that is nearest in depth, so no halo crosses a silhouette.
    #[inline(always)]
    pub(super) fn ambient<S: Simd>(&self, simd: S, x: usize, y: usize, z: f32x16<S>) -> f32x16<S> {
        let (grid, length) = (&self.grid, self.grid.row_length());
        let (x, y) = (x - grid.origin[0], y - grid.origin[1]);
        if grid.step == 1 {
            return f32x16::from_slice(simd, &self.blurred[2 * y * length + x..][..LANES]);
        }
        let (mut ambient, mut nearest) =
            (f32x16::splat(simd, 1.0), f32x16::splat(simd, -NO_SURFACE / 2.0));
        for row in y / 2..(y.div_ceil(2) + 1).min(grid.extents.len()) {
            let (kept, depths) = self.blurred[2 * row * length..][..2 * length].split_at(length);
            let (kept, depths) = (&kept[x / 2..][..LANES + 1], &depths[x / 2..][..LANES + 1]);
            let (own_kept, own_z) = (
                f32x16::from_slice(simd, &kept[..LANES]),
                f32x16::from_slice(simd, &depths[..LANES]),
            );
            for shift in 0..2 {
                let (next_kept, next_z) = (
                    f32x16::from_slice(simd, &kept[shift..][..LANES]),
                    f32x16::from_slice(simd, &depths[shift..][..LANES]),
                );
                let apart = (own_z.zip_low(next_z) - z).abs();
                ambient = apart.simd_lt(nearest).select(own_kept.zip_low(next_kept), ambient);
                nearest = nearest.min(apart);
            }
        }
        ambient
    }
}

fn deinterleave(grid: &Grid, gbuffer: &GBuffer, row: usize, z: &mut [f32], normals: &mut [u32]) {
    z.fill(NO_SURFACE);
    let (places, apart) = (grid.extents[row].clone(), PHASES * grid.step);
    for phase in 0..PHASES {
        let first = (grid.origin[0] + places.start * apart + phase * grid.step).min(gbuffer.width);
        let (depths, packed) = gbuffer.row(grid.origin[1] + row * grid.step, first..gbuffer.width);
        let start = phase * grid.stride + grid.margin;
        let targets =
            z[start..][places.clone()].iter_mut().zip(&mut normals[start..][places.clone()]);
        for ((z, normal), (depths, packed)) in
            targets.zip(depths.chunks(apart).zip(packed.chunks(apart)))
        {
            (*z, *normal) = (depths[0], packed[0]);
        }
    }
}

/// The deinterleaved depths and normals.
struct Planes<'a> {
    grid: &'a Grid,
    z: &'a [f32],
    normals: &'a [u32],
}

impl Planes<'_> {
    /// The texels' index in their row, their positions and their normals.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, texels: Texels) -> (usize, Vec3x16<S>, Vec3x16<S>) {
        let in_row = texels.phase * self.grid.stride + self.grid.margin + texels.place;
        let normals = &self.normals[texels.row * self.grid.row_length() + in_row..][..LANES];
        let normals = PackedNormal::unpack(u32x16::from_slice(simd, normals));
        (in_row, self.grid.positions(simd, self.z, texels, [0, 0]), normals)
    }

    #[inline(always)]
    fn gather_row<S: Simd>(&self, simd: S, row: usize, occlusion: &mut [f32]) {
        let grid = self.grid;
        for texels in grid.texels_of(row) {
            let (in_row, position, normal) = self.load(simd, texels);
            let per_range =
                (grid.unprojection.sample_size(position.z) * (2.0 * grid.radius)).recip();
            let mut sum = f32x16::splat(simd, 0.0);
            for [dx, dy] in grid.taps[row % PHASES * PHASES + texels.phase] {
                let zero = f32x16::splat(simd, 0.0);
                let (mut min_falloff, mut span, mut rise) = (zero + 1.0, zero, zero);
                for side in [1, -1] {
                    let offset =
                        grid.positions(simd, self.z, texels, [side * dx, side * dy]) - position;
                    let distance = offset.length().max(1e-20);
                    let falloff = (-distance * per_range + 1.0).max(0.0);
                    sum += (offset.dot(normal) / distance - MIN_SINE).max(0.0) * falloff;
                    (min_falloff, span, rise) =
                        (min_falloff.min(falloff), span + distance, rise + offset.z);
                }
                sum += (rise / span - MIN_SINE).max(0.0) * min_falloff * GROOVE_STRENGTH;
            }
            (sum * (1.0 / (2 * TAPS) as f32)).store_slice(&mut occlusion[in_row..][..LANES]);
        }
    }

    #[inline(always)]
    fn blur_row<S: Simd>(&self, simd: S, row: usize, occlusion: &[f32], blurred: &mut [f32]) {
        let grid = self.grid;
        let (kept, depths) = blurred.split_at_mut(grid.row_length());
        depths.fill(NO_SURFACE);
        for texels in grid.texels_of(row) {
            let (_, position, normal) = self.load(simd, texels);
            let tolerance = grid.unprojection.sample_size(position.z) * grid.step as f32;
            let (mut sum, mut count) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
            for tap in 0..9 {
                let offset = [tap % 3 - 1, tap / 3 - 1];
                let Some(index) = grid.index(texels, offset) else { continue };
                let other = grid.positions(simd, self.z, texels, offset);
                let is_same_surface = (other - position).dot(normal).abs().simd_le(tolerance)
                    & other.z.simd_gt(NO_SURFACE);
                sum = is_same_surface
                    .select(sum + f32x16::from_slice(simd, &occlusion[index..index + LANES]), sum);
                count = is_same_surface.select(count + 1.0, count);
            }
            let ambient = (-sum * STRENGTH / count.max(1.0) + 1.0).max(DARKEST).to_array();
            let first = PHASES * texels.place + texels.phase;
            let (kept, depths, z) = (
                &mut kept[first..][..PHASES * LANES],
                &mut depths[first..][..PHASES * LANES],
                position.z.to_array(),
            );
            for lane in 0..LANES {
                (kept[PHASES * lane], depths[PHASES * lane]) = (ambient[lane], z[lane]);
            }
        }
    }
}
