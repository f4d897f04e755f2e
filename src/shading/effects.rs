//! Darkens the shaded samples by ambient occlusion and outlines.

use fearless_simd::{Level, dispatch, prelude::*};

use super::gbuffer::{GBuffer, NO_SURFACE};
use super::occlusion::Occlusion;
use super::outlines::Outlines;
use super::{field_color, srgb};
use crate::color::Rgba;
use crate::geometry::simd::LANES;
use crate::mesh::Mesh;
use crate::parallel;

pub(crate) fn apply(
    mesh: &Mesh,
    gbuffer: &GBuffer,
    occlusion: &Occlusion,
    outlines: Outlines,
    samples: &mut [Rgba],
) {
    let darkest = if mesh.field.is_some() { field_color::DARKEST } else { 0.0 };
    let level = Level::new();
    parallel::for_each_chunk(samples, gbuffer.width.max(1), &|y, row| {
        dispatch!(level, simd => apply_to_row(simd, gbuffer, occlusion, outlines, darkest, y, row));
    });
}

#[inline(always)]
fn apply_to_row<S: Simd>(
    simd: S,
    gbuffer: &GBuffer,
    occlusion: &Occlusion,
    outlines: Outlines,
    darkest: f32,
    y: usize,
    row: &mut [Rgba],
) {
    for x in gbuffer.extents[y].clone().step_by(LANES) {
        let z = gbuffer.z(simd, gbuffer.index(x as isize, y));
        let is_surface = z.simd_gt(NO_SURFACE);
        if is_surface.all_false() {
            continue;
        }
        let ambient = occlusion.ambient(simd, x, y, z).max(darkest);
        let factor =
            outlines.find(simd, gbuffer, x, y).select(ambient.min(outlines.shade), ambient);
        let is_darkened = is_surface & factor.simd_lt(1.0);
        if is_darkened.any_true() {
            let colors = srgb::load(simd, &row[x..]);
            srgb::store(is_darkened.select(srgb::darken(colors, factor), colors), &mut row[x..]);
        }
    }
}
