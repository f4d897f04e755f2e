//! The light that leaves one triangle toward each of sixteen samples.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec3;

use super::fragments::Packet;
use super::shader::DeferredShader;
use crate::geometry::simd::{LANES, Vec3x16, lanes_in, set_lane};
use crate::shading::base_color::DEFAULT_COLOR;
use crate::shading::field_color::{LIT_SHARE, UNLIT_SHARE};
use crate::shading::gbuffer::{GBufferRow, Surfaces};
use crate::shading::light;
use crate::shading::mode::Coloring;

const FRONT_COLOR: Vec3 = Vec3::new(0.16, 0.42, 0.95);
const BACK_COLOR: Vec3 = Vec3::new(0.95, 0.16, 0.1);
/// A triangle that spans this many samples has edges that can be seen as creases.
const LARGE_TRIANGLE: f32 = 5.0;
/// A layer with this much alpha is solid enough to have ambient occlusion and outlines.
pub(super) const SOLID_ALPHA: f32 = 0.5;

/// Sixteen shaded fragments. Transparent faces make several such layers, one behind another.
pub(super) struct Layer<S: Simd> {
    /// The linear colour.
    pub light: Vec3x16<S>,
    pub alpha: f32x16<S>,
    /// The distance beyond the reference depth.
    pub depth: f32x16<S>,
    geometric_normal: Vec3x16<S>,
    normal: Vec3x16<S>,
    /// The lanes that are mostly opaque and take light.
    solid: u64,
    /// The lanes whose triangle is large.
    large: u64,
}

impl DeferredShader<'_> {
    /// This is compiled once for each SIMD level. Inlined into its callers, it would slow the
    /// build.
    #[inline(never)]
    pub(super) fn layer<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Layer<S> {
        simd.vectorize(
            #[inline(always)]
            || self.light_layer(simd, packet),
        )
    }

    #[inline(always)]
    fn light_layer<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Layer<S> {
        let seen = self.fragments(simd, packet);
        let mut albedo = Vec3x16::splat(simd, DEFAULT_COLOR);
        let mut emissive = Vec3x16::splat(simd, Vec3::ZERO);
        let mut alpha = f32x16::splat(simd, 1.0);
        if let Some(base_colors) = &self.base_colors {
            let samples = seen.sample_lanes(packet);
            let backs = packet.chosen & seen.side.simd_lt(0.0).to_bitmask();
            let dropped = self.see_through.dropped_backs(&samples.triangles, backs);
            let colors = base_colors.at_lanes(&samples, packet.chosen & !dropped);
            albedo = Vec3x16::load(simd, &colors.albedo);
            emissive = Vec3x16::load(simd, &colors.emissive);
            alpha = f32x16::load_array(simd, colors.alpha);
        }

        if let Some(field_colors) = &self.field_colors {
            let (mut colors, mut colored) = ([[0.0; LANES]; 3], 0);
            let (u, v) = (seen.barycentric[0].to_array(), seen.barycentric[1].to_array());
            for lane in lanes_in(packet.chosen) {
                let barycentric = Vec3::new(1.0 - u[lane] - v[lane], u[lane], v[lane]);
                if let Some(color) = field_colors.of_triangle(packet.ids[lane], barycentric) {
                    set_lane(&mut colors, lane, color);
                    colored |= 1 << lane;
                }
            }
            let (colors, colored) =
                (Vec3x16::load(simd, &colors), mask32x16::from_bitmask(simd, colored));
            albedo = (colors * f32x16::splat(simd, LIT_SHARE)).select(colored, albedo);
            emissive = (colors * f32x16::splat(simd, UNLIT_SHARE)).select(colored, emissive);
        }
        let unlit = albedo.dot(albedo).simd_eq(0.0) & emissive.dot(emissive).simd_gt(0.0);
        let normal = self.to_view_space(seen.normal);
        let light = match self.coloring {
            Coloring::Material => {
                let mut reflected = light::reflected(simd, albedo, normal, self.exposure);
                if let Some(finishes) = &self.finishes {
                    reflected = self.relight(simd, finishes, packet, seen, albedo, reflected);
                }
                emissive.select(unlit, reflected + emissive)
            }
            Coloring::Side => {
                let (front, back) =
                    (Vec3x16::splat(simd, FRONT_COLOR), Vec3x16::splat(simd, BACK_COLOR));
                light::reflected(
                    simd,
                    front.select(seen.side.simd_gt(0.0), back),
                    normal,
                    self.exposure,
                )
            }
            Coloring::Normal => {
                // Squaring nearly undoes the sRGB curve, so that levels follow the coordinates.
                let color =
                    seen.normal * (seen.side * 0.5) + Vec3x16::splat(simd, Vec3::splat(0.5));
                color.mul_elements(color)
            }
            // The renderer colours these samples itself.
            Coloring::Unshaded | Coloring::Depth | Coloring::FaceNumber => albedo,
        };
        Layer {
            light,
            alpha,
            depth: seen.depth,
            geometric_normal: self.to_view_space(seen.geometric_normal),
            normal,
            solid: packet.chosen & (!unlit & alpha.simd_ge(SOLID_ALPHA)).to_bitmask(),
            large: seen.length_squared.simd_gt(LARGE_TRIANGLE.powi(2)).to_bitmask(),
        }
    }
}

impl<S: Simd> Layer<S> {
    /// Takes another layer's surface in these lanes, for the G-buffer.
    #[inline(always)]
    pub fn take_surface(&mut self, simd: S, other: &Self, lanes: u64) {
        let taken = mask32x16::from_bitmask(simd, lanes);
        self.depth = taken.select(other.depth, self.depth);
        self.geometric_normal = other.geometric_normal.select(taken, self.geometric_normal);
        self.normal = other.normal.select(taken, self.normal);
        self.solid = self.solid & !lanes | other.solid & lanes;
        self.large = self.large & !lanes | other.large & lanes;
    }

    /// The cosine of the angle between the surface's normal and the view's axis.
    #[inline(always)]
    pub fn facing(&self) -> f32x16<S> {
        self.geometric_normal.z.abs()
    }

    /// Writes the lanes that are solid to the G-buffer, from column `x` on.
    #[inline(always)]
    pub fn write_gbuffer(&self, simd: S, row: &mut GBufferRow, x: usize) {
        let surfaces = Surfaces {
            z: -self.depth,
            geometric_normal: self.geometric_normal,
            normal: self.normal,
            is_large: mask32x16::from_bitmask(simd, self.large),
        };
        row.write(simd, x, self.solid, surfaces);
    }
}
