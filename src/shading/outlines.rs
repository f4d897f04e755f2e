//! Fine dark lines along silhouettes and creases, found by comparing neighbours in the G-buffer.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::Theme;
use super::gbuffer::{GBuffer, NO_SURFACE};
use crate::geometry::simd::columns_from;
use crate::mesh::normals::{CREASE_DEGREES, PackedNormal};

/// A neighbour this many samples off a surface's plane is on another surface.
const STEP: f32 = 2.5;
/// The fraction of its light that a sample on a line keeps, and on one that is too wide.
const SHADE: f32 = 0.3;
const FAINT_SHADE: f32 = 0.62;

#[derive(Clone, Copy)]
pub(crate) struct Outlines {
    /// The width of a line, in samples.
    width: isize,
    pub(super) shade: f32,
    crease_cosine: f32,
    /// The width against the background. On a light one a pale model needs a whole stroke, and on
    /// a dark one a dark line would only eat into it.
    border: isize,
}

impl Outlines {
    /// Outlines are half as wide as a stroke of `stroke` samples, or else fainter. The border is at
    /// least `min_border` samples wide, so that a display that takes the mean of many still shows
    /// it.
    pub fn new(stroke: usize, min_border: usize, theme: Theme) -> Self {
        Self {
            width: (stroke as isize / 2).max(1),
            shade: if stroke == 1 { FAINT_SHADE } else { SHADE },
            crease_cosine: CREASE_DEGREES.to_radians().cos(),
            border: if theme == Theme::Light { stroke.max(min_border) as isize } else { 0 },
        }
    }

    /// Which of sixteen samples are on a line, from column `x` on.
    #[inline(always)]
    pub(super) fn find<S: Simd>(
        &self,
        simd: S,
        gbuffer: &GBuffer,
        x: usize,
        y: usize,
    ) -> mask32x16<S> {
        let (index, unprojection) = (gbuffer.index(x as isize, y), gbuffer.unprojection);
        let z = gbuffer.z(simd, index);
        let step = unprojection.sample_size(z) * (STEP * self.width as f32);
        let (normals, is_large) = gbuffer.normals(simd, index);
        let neighbour = |dx: isize, dy: isize| {
            let y = y.wrapping_add_signed(dy);
            (y < gbuffer.height).then(|| gbuffer.index(x as isize + dx, y))
        };
        let mut on_line = mask32x16::splat(simd, false);
        for (right, down) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
            if self.border > 0
                && let Some(other) = neighbour(right * self.border, down * self.border)
            {
                on_line |= gbuffer.z(simd, other).simd_eq(NO_SURFACE);
            }
            let (dx, dy) = (right * self.width, down * self.width);
            let Some(other) = neighbour(dx, dy) else { continue };
            let other_z = gbuffer.z(simd, other);

            // The line goes on the farther surface, so that thin things keep their width.
            let is_nearer = (other_z - z).simd_gt(step) & z.simd_gt(NO_SURFACE);
            if is_nearer.any_true() {
                let columns: f32x16<S> = columns_from(simd, x);
                let offset =
                    unprojection.position(columns + dx as f32, y as f32 + dy as f32, other_z)
                        - unprojection.position(columns, y as f32, z);
                on_line |= is_nearer
                    & offset.dot(gbuffer.geometric_normals(simd, index)).simd_gt(step * 0.5);
            }
            if right + down > 0 {
                let (other_normals, other_is_large) = gbuffer.normals(simd, other);
                let may_crease = is_large
                    & other_is_large
                    & other_z.simd_gt(NO_SURFACE)
                    & normals.simd_ne(other_normals);
                if may_crease.any_true() {
                    let cosine =
                        PackedNormal::unpack(normals).dot(PackedNormal::unpack(other_normals));
                    on_line |= may_crease & cosine.simd_lt(self.crease_cosine);
                }
            }
        }
        on_line
    }
}
