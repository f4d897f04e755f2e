//! The G-buffer: the depth and the normals that each sample sees, for screen-space effects.
//!
//! Vectors here are in *view space*: x to the right, y up and z toward the observer, with z = 0 at
//! the reference depth. Each quantity has a plane of its own, with a margin on both sides of each
//! row, so that sixteen samples and their neighbours load as vectors.

use std::ops::Range;

use fearless_simd::{f32x16, mask32x16, prelude::*, u32x16};
use glam::Vec2;

use crate::color::Rgba;
use crate::geometry::simd::{LANES, Vec3x16};
use crate::mesh::normals::PackedNormal;
use crate::parallel;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::view::View;

/// The z of a sample that sees no surface, or one that takes no light. It is finite, so that
/// arithmetic on it gives a great distance and not NaN.
pub(super) const NO_SURFACE: f32 = -1e6;
/// The z of the margins, which are outside the picture.
const OUTSIDE: f32 = 2.0 * NO_SURFACE;
/// This bit of a packed shading normal marks a large triangle.
const LARGE: u32 = 1 << 31;

/// The map from a sample's column, row and z to view space.
#[derive(Clone, Copy, Default)]
pub(super) struct Unprojection {
    centre: Vec2,
    pub units_per_sample: Vec2,
    convergence: f32,
}

impl Unprojection {
    #[inline(always)]
    pub fn position<S: Simd>(self, x: f32x16<S>, y: f32, z: f32x16<S>) -> Vec3x16<S> {
        let scale = -z * self.convergence + 1.0;
        Vec3x16 {
            x: (x - self.centre.x) * self.units_per_sample.x * scale,
            y: scale * ((y - self.centre.y) * self.units_per_sample.y),
            z,
        }
    }

    /// The height of a sample at this z.
    #[inline(always)]
    pub fn sample_size<S: Simd>(self, z: f32x16<S>) -> f32x16<S> {
        (-z * self.convergence + 1.0) * self.units_per_sample.y.abs()
    }
}

/// What sixteen samples see.
pub(crate) struct Surfaces<S: Simd> {
    pub z: f32x16<S>,
    /// The normal of the triangle itself.
    pub geometric_normal: Vec3x16<S>,
    /// The shading normal.
    pub normal: Vec3x16<S>,
    /// On a triangle of a few samples, as in a scan, every edge would pass for a crease.
    pub is_large: mask32x16<S>,
}

#[derive(Default)]
pub(crate) struct GBuffer {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) unprojection: Unprojection,
    margin: usize,
    z: Vec<f32>,
    /// The normals are packed, and mean nothing where there is no surface.
    geometric_normals: Vec<u32>,
    normals: Vec<u32>,
    /// For each row, the columns outside which it has no surface. Only those are ever cleared.
    pub(super) extents: Vec<Range<usize>>,
    /// Whether the samples to be shaded are clear outside those columns. Most of a picture is
    /// empty, and need then not be cleared again.
    pub is_clear_outside_extents: bool,
}

pub(crate) struct GBufferRow<'a> {
    /// The three planes start at the row's first column, and go on into its margin.
    z: &'a mut [f32],
    geometric_normals: &'a mut [u32],
    normals: &'a mut [u32],
    width: usize,
    extent: &'a mut Range<usize>,
    is_clear_outside_extents: bool,
}

impl GBuffer {
    /// Makes ready for a view whose effects look up to `reach` samples to either side.
    pub fn prepare(&mut self, view: &View, reach: usize) {
        let (width, height, margin) = (view.raster.width, view.raster.height, reach + LANES);
        if (width, height, margin) != (self.width, self.height, self.margin) {
            (self.width, self.height, self.margin) = (width, height, margin);
            let (stride, size) = (self.stride(), self.stride() * height);
            self.z.resize(size, OUTSIDE);
            parallel::for_each_chunk(&mut self.z, stride, &|_, row| {
                row.fill(OUTSIDE);
                row[margin..margin + width].fill(NO_SURFACE);
            });
            // Fresh zeroes cost nothing until they are written, and most never are.
            if self.normals.len() < size {
                (self.geometric_normals, self.normals) = (vec![0; size], vec![0; size]);
            }
            (self.extents, self.is_clear_outside_extents) = (vec![0..0; height], false);
        }
        self.unprojection = Unprojection {
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            units_per_sample: view.pixels_per_unit.recip().as_vec2(),
            convergence: view.convergence() as f32,
        };
    }

    pub fn extents(&self) -> &[Range<usize>] {
        &self.extents
    }

    fn stride(&self) -> usize {
        self.width + 2 * self.margin
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = GBufferRow<'_>> {
        let (stride, &mut Self { margin, width, is_clear_outside_extents, .. }) =
            (self.stride(), &mut *self);
        let normals =
            self.geometric_normals.chunks_mut(stride).zip(self.normals.chunks_mut(stride));
        let rows = self.z.chunks_mut(stride).zip(normals).zip(&mut self.extents);
        rows.map(move |((z, (geometric_normals, normals)), extent)| GBufferRow {
            z: &mut z[margin..],
            geometric_normals: &mut geometric_normals[margin..],
            normals: &mut normals[margin..],
            width,
            extent,
            is_clear_outside_extents,
        })
    }

    /// The index in each plane of a sample, which may be in the margin.
    #[inline(always)]
    pub(super) fn index(&self, x: isize, y: usize) -> usize {
        (y * self.stride() + self.margin).wrapping_add_signed(x)
    }

    /// The z and the packed geometric normals of some columns of a row.
    pub(super) fn row(&self, y: usize, columns: Range<usize>) -> (&[f32], &[u32]) {
        let range = self.index(columns.start as isize, y)..self.index(columns.end as isize, y);
        (&self.z[range.clone()], &self.geometric_normals[range])
    }

    #[inline(always)]
    pub(super) fn z<S: Simd>(&self, simd: S, index: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.z[index..index + LANES])
    }

    #[inline(always)]
    pub(super) fn geometric_normals<S: Simd>(&self, simd: S, index: usize) -> Vec3x16<S> {
        PackedNormal::unpack(u32x16::from_slice(
            simd,
            &self.geometric_normals[index..index + LANES],
        ))
    }

    /// The packed shading normals, and the lanes whose triangle is large.
    #[inline(always)]
    pub(super) fn normals<S: Simd>(&self, simd: S, index: usize) -> (u32x16<S>, mask32x16<S>) {
        let bits = u32x16::from_slice(simd, &self.normals[index..index + LANES]);
        (bits, (bits & LARGE).simd_eq(LARGE))
    }

    /// Gives the samples that see a stroke its depth.
    pub fn add_strokes(&mut self, buffer: &VisibilityBuffer) {
        let convergence = self.unprojection.convergence;
        for (row, strokes) in self.rows_mut().zip(buffer.strokes.chunks(buffer.width.max(1))) {
            *row.extent = 0..row.width;
            for (z, seen) in
                row.z.iter_mut().zip(strokes).filter(|(_, seen)| seen.stroke().is_some())
            {
                *z = seen.reversed_z() / (1.0 + seen.reversed_z() * convergence);
            }
        }
    }

    /// Colours each sample by its depth, over the range of depths in the picture.
    pub fn show_depth(&self, colors: &mut [Rgba]) {
        const NEAR_LEVEL: f32 = 240.0;
        const LEVELS: f32 = 200.0;
        let depths = |y: usize| self.row(y, self.extents[y].clone()).0.iter();
        let seen = (0..self.height).flat_map(depths).filter(|&&z| z > NO_SURFACE);
        let (far, near) =
            seen.fold((f32::MAX, f32::MIN), |(far, near), &z| (far.min(z), near.max(z)));
        parallel::for_each_chunk(colors, self.width.max(1), &|y, row| {
            for (color, &z) in row[self.extents[y].clone()].iter_mut().zip(depths(y)) {
                if z > NO_SURFACE {
                    let level = (NEAR_LEVEL - LEVELS * (near - z) / (near - far).max(1e-4)) as u8;
                    *color = Rgba::opaque(level, level, level);
                }
            }
        });
    }
}

impl GBufferRow<'_> {
    /// Returns the columns in which the last frame may have left colours.
    pub fn clear(&mut self) -> Range<usize> {
        let extent = std::mem::take(self.extent);
        self.z[extent.clone()].fill(NO_SURFACE);
        if self.is_clear_outside_extents { extent } else { 0..self.width }
    }

    /// Writes the chosen lanes from column `x` on. A row is written from left to right.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, x: usize, chosen: u64, surfaces: Surfaces<S>) {
        let (lanes, start) =
            (x..x + LANES, if Range::is_empty(self.extent) { x } else { self.extent.start });
        *self.extent = start..lanes.end.min(self.width);
        let old = f32x16::from_slice(simd, &self.z[lanes.clone()]);
        mask32x16::from_bitmask(simd, chosen)
            .select(surfaces.z, old)
            .store_slice(&mut self.z[lanes.clone()]);
        PackedNormal::pack(surfaces.geometric_normal)
            .store_slice(&mut self.geometric_normals[lanes.clone()]);
        let normals = PackedNormal::pack(surfaces.normal);
        surfaces.is_large.select(normals | LARGE, normals).store_slice(&mut self.normals[lanes]);
    }
}
