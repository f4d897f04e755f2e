//! The light that leaves the samples whose material has a finish.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::fragments::{Fragments, Packet};
use super::shader::DeferredShader;
use crate::geometry::simd::Vec3x16;
use crate::shading::finish::Finishes;
use crate::shading::microfacet::Microfacets;
use crate::shading::studio;

impl DeferredShader<'_> {
    /// Replaces the plain light in the lanes that have a finish. This is compiled once for each
    /// SIMD level, and kept out of the code that plain models run.
    #[inline(never)]
    pub(super) fn relight<S: Simd>(
        &self,
        simd: S,
        finishes: &Finishes,
        packet: &Packet<S>,
        seen: Fragments<S>,
        albedo: Vec3x16<S>,
        plain: Vec3x16<S>,
    ) -> Vec3x16<S> {
        simd.vectorize(
            #[inline(always)]
            || {
                let (samples, sides) = (seen.sample_lanes(packet), seen.side.to_array());
                let lanes = finishes.at_lanes(&samples, packet.chosen, seen.normal.store(), sides);
                if lanes.chosen == 0 {
                    return plain;
                }
                let surface = Microfacets {
                    normal: self.to_view_space(Vec3x16::load(simd, &lanes.normal)),
                    albedo,
                    specular: Vec3x16::load(simd, &lanes.specular),
                    metallic: f32x16::load_array(simd, lanes.metallic),
                    roughness: f32x16::load_array(simd, lanes.roughness),
                };
                let ray = self.to_view_space(self.ray_direction.at(simd, packet));
                let view = ray * -ray.length().recip();
                let unoccluded = f32x16::load_array(simd, lanes.unoccluded);
                studio::reflected(simd, surface, view, unoccluded, self.exposure)
                    .select(mask32x16::from_bitmask(simd, lanes.chosen), plain)
            },
        )
    }
}
