//! The light that leaves one triangle toward each of sixteen samples.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec3;

use super::fragments::Packet;
use super::shader::DeferredShader;
use crate::geometry::simd::{LANES, Vec3x16, lanes_in, set_lane};
use crate::shading::base_color::DEFAULT_COLOR;
use crate::shading::gbuffer::{GBufferRow, Surfaces};
use crate::shading::light;
use crate::shading::mode::Coloring;

const FRONT_COLOR: Vec3 = Vec3::new(0.16, 0.42, 0.95);
const BACK_COLOR: Vec3 = Vec3::new(0.95, 0.16, 0.1);
/// A triangle that spans this many samples has edges that can be seen as creases.
const LARGE_TRIANGLE: f32 = 5.0;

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
    /// This is compiled once for each SIMD level. Inlined into its callers, it would slow the build.
    #[inline(never)]
    pub(super) fn layer<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Layer<S> {
        simd.vectorize(
            #[inline(always)]
            || self.light_layer(simd, packet),
        )
    }

    /// A vector in view space, with x to the right, y up and z toward the observer.
    #[inline(always)]
    fn to_view_space<S: Simd>(&self, vector: Vec3x16<S>) -> Vec3x16<S> {
        let [right, up, toward] = self.basis;
        Vec3x16 { x: vector.dot_splat(right), y: vector.dot_splat(up), z: vector.dot_splat(toward) }
    }

    #[inline(always)]
    fn light_layer<S: Simd>(&self, simd: S, packet: &Packet<S>) -> Layer<S> {
        let seen = self.fragments(simd, packet);
        let mut albedo = Vec3x16::splat(simd, DEFAULT_COLOR);
        let mut emissive = Vec3x16::splat(simd, Vec3::ZERO);
        let mut alpha = f32x16::splat(simd, 1.0);
        if let Some(base_colors) = &self.base_colors {
            let (mut albedos, mut emissives) = ([[0.0; LANES]; 3], [[0.0; LANES]; 3]);
            let mut alphas = [0.0; LANES];
            let (u, v) = (seen.barycentric[0].to_array(), seen.barycentric[1].to_array());
            let footprint = seen.footprint.to_array();
            for lane in lanes_in(packet.chosen) {
                let barycentric = Vec3::new(1.0 - u[lane] - v[lane], u[lane], v[lane]);
                let color = base_colors.at(packet.ids[lane], barycentric, footprint[lane]);
                set_lane(&mut albedos, lane, color.albedo);
                set_lane(&mut emissives, lane, color.emissive);
                alphas[lane] = color.alpha;
            }
            (albedo, emissive) = (Vec3x16::load(simd, &albedos), Vec3x16::load(simd, &emissives));
            alpha = f32x16::load_array(simd, alphas);
        }

        let unlit = albedo.dot(albedo).simd_eq(0.0) & emissive.dot(emissive).simd_gt(0.0);
        let normal = self.to_view_space(seen.normal);
        let light = match self.coloring {
            Coloring::Material => emissive
                .select(unlit, light::reflected(simd, albedo, normal, self.exposure) + emissive),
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
            solid: packet.chosen & (!unlit & alpha.simd_ge(0.5)).to_bitmask(),
            large: seen.length_squared.simd_gt(LARGE_TRIANGLE.powi(2)).to_bitmask(),
        }
    }
}

impl<S: Simd> Layer<S> {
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
