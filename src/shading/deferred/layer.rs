//! The light that leaves one triangle toward each of sixteen samples.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};
use glam::Vec3;

use super::fragments::Packet;
use super::shader::DeferredShader;
use crate::geometry::simd::{LANES, Vec3x16, lane, lanes_in, set_lane};
use crate::shading::base_color::DEFAULT_COLOR;
use crate::shading::gbuffer::{GBufferSample, TriangleSize, UnitVector};
use crate::shading::light;
use crate::shading::mode::Coloring;

const FRONT_COLOR: Vec3 = Vec3::new(0.16, 0.42, 0.95);
const BACK_COLOR: Vec3 = Vec3::new(0.95, 0.16, 0.1);
/// A triangle that spans this many samples has edges that can be seen as creases.
const LARGE_TRIANGLE: f32 = 5.0;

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
    /// This is compiled once for each level. Inlined into its callers, it would slow the build.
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
        } else if self.coloring == Coloring::Side {
            albedo = Vec3x16::splat(simd, FRONT_COLOR)
                .select(seen.side.simd_gt(0.0), Vec3x16::splat(simd, BACK_COLOR));
        }
        let unlit = albedo.dot(albedo).simd_eq(0.0) & emissive.dot(emissive).simd_gt(0.0);
        let normal = self.to_view_space(seen.normal);
        let light = if self.coloring == Coloring::Normal {
            let level = seen.normal * (seen.side * 0.5) + Vec3x16::splat(simd, Vec3::splat(0.5));
            level.mul_elements(level)
        } else {
            emissive.select(unlit, light::reflected(simd, albedo, normal) + emissive)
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

/// The sRGB level of linear light. The cubic in its fourth root is within an eighth of a level of
/// the standard's power, and unlike a table it works on all lanes at once.
#[inline(always)]
fn level<S: Simd>(light: f32x16<S>) -> i32x16<S> {
    let light = light.clamp(0.0, 1.0);
    let root = light.sqrt().sqrt();
    let curve = ((root * -33.922_18 + 240.687_53) * root + 66.766_655) * root - 18.613_804;
    (light.simd_le(0.003_130_8).select(light * (12.92 * 255.0), curve) + 0.5).to_int()
}

impl<S: Simd> Layer<S> {
    /// The colours, for [`Rgba::from_bits`](crate::color::Rgba::from_bits).
    #[inline(always)]
    pub fn encode(&self) -> u32x16<S> {
        let alpha: i32x16<S> = (self.alpha * 255.0 + 0.5).to_int();
        (level(self.light.x) | level(self.light.y) << 8 | level(self.light.z) << 16 | alpha << 24)
            .cast_unsigned()
    }

    #[inline(always)]
    pub fn write_gbuffer(&self, samples: &mut [GBufferSample]) {
        let (geometric_normal, normal) = (self.geometric_normal.store(), self.normal.store());
        for index in lanes_in(self.solid) {
            samples[index] = GBufferSample {
                z: -self.depth[index],
                geometric_normal: UnitVector::new(lane(&geometric_normal, index)),
                normal: UnitVector::new(lane(&normal, index)),
                triangle_size: if self.large >> index & 1 == 1 {
                    TriangleSize::Large
                } else {
                    TriangleSize::Small
                },
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::color::Rgba;

    #[test]
    fn every_srgb_level_is_encoded_as_itself() {
        for expected in 0..=255 {
            let light = Rgba::opaque(expected, 0, 0).to_linear().x;
            assert_eq!(
                dispatch!(Level::new(), simd => level(f32x16::splat(simd, light))[0]),
                i32::from(expected)
            );
        }
    }
}
