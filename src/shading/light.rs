//! Three-point lighting that follows the camera: Lambert's diffuse term for a key, a fill and a rim
//! light, hemispheric ambient light, and a Blinn–Phong highlight. All colours are linear.
//!
//! Directions here have x to the right, y up and z toward the observer.

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec3, vec3};

use super::exposure::Exposure;
use crate::geometry::simd::Vec3x16;

/// The key light is above and to the left, where people expect light to come from.
pub(super) const KEY: Vec3 = vec3(-0.46, 0.64, 0.615);
pub(super) const KEY_COLOR: Vec3 = vec3(0.98, 0.95, 0.9);
pub(super) const FILL: Vec3 = vec3(0.76, -0.12, 0.64);
pub(super) const FILL_COLOR: Vec3 = vec3(0.24, 0.255, 0.285);
const RIM: Vec3 = vec3(0.8, 0.55, -0.24);
const RIM_COLOR: Vec3 = vec3(0.26, 0.29, 0.34);
/// The half vector is midway between the key light and the observer.
const HALF_VECTOR: Vec3 = vec3(-0.256, 0.356, 0.899);
const SPECULAR_STRENGTH: f32 = 0.07;
/// The specular exponent is two to this power.
const SHININESS_LOG2: u32 = 5;
/// The highlight is invisible below this cosine, whose power would be a slow subnormal number.
const MIN_SPECULAR_COSINE: f32 = 0.25;
pub(super) const AMBIENT: f32 = 0.055;
/// A surface that faces up gets this much more ambient light.
const SKY: f32 = 0.035;

/// The light that leaves a white matte surface with this unit normal.
#[inline(always)]
pub(super) fn diffuse<S: Simd>(simd: S, normal: Vec3x16<S>) -> Vec3x16<S> {
    let grazing = (-normal.z + 1.0).min(1.0);
    Vec3x16::splat(simd, KEY_COLOR) * normal.dot_splat(KEY).max(0.0)
        + Vec3x16::splat(simd, FILL_COLOR) * normal.dot_splat(FILL).max(0.0)
        + Vec3x16::splat(simd, RIM_COLOR) * (normal.dot_splat(RIM).max(0.0) * grazing * grazing)
        + Vec3x16::splat(simd, Vec3::ONE) * (normal.y * SKY + AMBIENT)
}

/// The light that leaves a surface of this albedo and unit normal.
#[inline(always)]
pub(super) fn reflected<S: Simd>(
    simd: S,
    albedo: Vec3x16<S>,
    normal: Vec3x16<S>,
    exposure: Exposure,
) -> Vec3x16<S> {
    let white = Vec3x16::splat(simd, Vec3::ONE);
    let mut specular: f32x16<S> = normal.dot_splat(HALF_VECTOR).max(MIN_SPECULAR_COSINE);
    for _ in 0..SHININESS_LOG2 {
        specular *= specular;
    }
    exposure.adjust(simd, albedo).mul_elements(diffuse(simd, normal))
        + white * (specular * SPECULAR_STRENGTH + exposure.floor())
}
