//! Key, fill and rim lights that follow the camera, worked in linear colour.
//!
//! Directions here have x to the right, y up and z toward the observer.

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec3, vec3};

use crate::geometry::simd::Vec3x16;

/// Above and to the left, where people expect light to come from.
pub(crate) const KEY: Vec3 = vec3(-0.46, 0.64, 0.615);
const KEY_COLOR: Vec3 = vec3(0.98, 0.95, 0.9);
const FILL: Vec3 = vec3(0.76, -0.12, 0.64);
const FILL_COLOR: Vec3 = vec3(0.24, 0.255, 0.285);
const RIM: Vec3 = vec3(0.8, 0.55, -0.24);
const RIM_COLOR: Vec3 = vec3(0.26, 0.29, 0.34);
/// Midway between the key light and the observer.
const HIGHLIGHT: Vec3 = vec3(-0.256, 0.356, 0.899);
const HIGHLIGHT_STRENGTH: f32 = 0.07;
const AMBIENT: f32 = 0.055;
/// How much more of the ambient light comes from above.
const SKY: f32 = 0.035;

/// The light that leaves a surface of this colour and unit normal.
#[inline(always)]
pub(crate) fn lit<S: Simd>(simd: S, color: Vec3x16<S>, normal: Vec3x16<S>) -> Vec3x16<S> {
    let grazing = (-normal.z + 1.0).min(1.0);
    let white = Vec3x16::splat(simd, Vec3::ONE);
    let diffuse = Vec3x16::splat(simd, KEY_COLOR) * normal.dot_splat(KEY).max(0.0)
        + Vec3x16::splat(simd, FILL_COLOR) * normal.dot_splat(FILL).max(0.0)
        + Vec3x16::splat(simd, RIM_COLOR) * (normal.dot_splat(RIM).max(0.0) * grazing * grazing)
        + white * (normal.y * SKY + AMBIENT);
    let mut highlight: f32x16<S> = normal.dot_splat(HIGHLIGHT).max(0.25);
    for _ in 0..5 {
        highlight *= highlight;
    }
    color.mul_elements(diffuse) + white * (highlight * HIGHLIGHT_STRENGTH)
}
