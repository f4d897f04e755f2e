//! Lights a surface that has a finish. Its diffuse light is that of a plain surface. It also
//! mirrors the key and fill lights, and a procedural studio, without which a metal would be mostly
//! black.
//!
//! The studio follows the camera as the lights do, and directions are in view space.

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec3, vec3};

use super::exposure::Exposure;
use super::light::{self, AMBIENT, FILL, FILL_COLOR, KEY, KEY_COLOR};
use super::microfacet::Microfacets;
use crate::geometry::simd::Vec3x16;

/// The lights have a size, so that the highlight on a mirror is no smaller than a character cell.
const LIGHT_SPREAD: f32 = 0.004;

/// The studio's axes. The observer is 14° above its horizon and 10° to one side, so that a face
/// that is seen head-on mirrors the inside of a light panel, and not an edge.
const UP: Vec3 = vec3(0.0, 0.970, 0.243);
const ACROSS: Vec3 = vec3(0.985, -0.042, 0.169);
const ALONG: Vec3 = vec3(-0.174, -0.239, 0.955);
/// The radiance above the horizon, just below it, and straight down. The floor is not black, since
/// the upright faces of a model that is seen from above mirror nothing else.
const WALL: f32 = 0.46;
const FAR_FLOOR: f32 = 0.17;
const NEAR_FLOOR: f32 = 0.27;
/// Four light panels alternate with dark ones around the studio, and the floor repeats them.
const DARK_PANEL: f32 = 0.4;
const LIGHT_PANEL: f32 = 1.6;
/// The key light's side is this much brighter, which tells the faces of a box apart.
const SIDE_LIGHT: f32 = 0.45;
/// The roughest surface sees the studio faded this far to the ambient light, and so is about as
/// bright as a plain surface.
const FADE: f32 = 0.7;

/// The light that leaves toward the observer, who lies in the direction `view`.
#[inline(always)]
pub(super) fn reflected<S: Simd>(
    simd: S,
    surface: Microfacets<S>,
    view: Vec3x16<S>,
    unoccluded: f32x16<S>,
    exposure: Exposure,
) -> Vec3x16<S> {
    let surface = Microfacets { albedo: exposure.adjust(simd, surface.albedo), ..surface };
    let (normal, alpha) = (surface.normal, surface.roughness * surface.roughness);
    let mirror = normal * (surface.cosine(view) * 2.0) - view;
    // A rough surface's lobe leans toward its normal (Lagarde and de Rousiers 2014).
    let lobe = mirror.lerp(normal, alpha).normalized();
    let shares = surface.shares(view);
    let mut mirrored = shares.mirrored * radiance(lobe, alpha);
    for (direction, color) in [(KEY, KEY_COLOR), (FILL, FILL_COLOR)] {
        let arriving = Vec3x16::splat(simd, color) * normal.dot_splat(direction).max(0.0);
        let brdf = surface.brdf(view, Vec3x16::splat(simd, direction), LIGHT_SPREAD);
        mirrored = mirrored + brdf.mul_elements(arriving);
    }
    let non_metal = -surface.metallic.max(surface.specular.max_element()) + 1.0;
    let sum = mirrored - Vec3x16::repeat(haze(mirrored) * non_metal)
        + shares.scattered.mul_elements(light::diffuse(simd, normal));
    compress_highlights(sum * unoccluded + Vec3x16::splat(simd, Vec3::splat(exposure.floor())))
}

/// The studio's grey in a direction, blurred as a surface of this `alpha` mirrors it.
#[inline(always)]
fn radiance<S: Simd>(direction: Vec3x16<S>, alpha: f32x16<S>) -> f32x16<S> {
    /// Even a mirror sees edges this soft, in radians, so that they do not alias.
    const MIN_BLUR: f32 = 0.03;
    /// This blends the panels where they meet, straight above and below.
    const POLE: f32 = 0.05;
    let (height, blur) = (direction.dot_splat(UP), alpha + MIN_BLUR);
    let floor = (-height).max(0.0) * (NEAR_FLOOR - FAR_FLOOR) + FAR_FLOOR;
    let level = floor + (-floor + WALL) * soft_step(height, blur);

    // The wave is the cosine of four times the azimuth.
    let (across, along) = (direction.dot_splat(ACROSS), direction.dot_splat(ALONG));
    let (cosine, sine) = (along * along - across * across, along * across * 2.0);
    let wave = (cosine * cosine - sine * sine) / (along * along + across * across + POLE);
    let panel = soft_step(wave, blur * 3.0) * (LIGHT_PANEL - DARK_PANEL) + DARK_PANEL;

    let sharp = level * panel * (-direction.x * SIDE_LIGHT + 1.0);
    sharp + (-sharp + AMBIENT) * alpha * FADE
}

/// It rises from 0 to 1 as the value passes zero, mostly within `width` of it.
#[inline(always)]
fn soft_step<S: Simd>(value: f32x16<S>, width: f32x16<S>) -> f32x16<S> {
    value / (value * value + width * width).sqrt() * 0.5 + 0.5
}

/// The faint grey that a non-metal mirrors everywhere, and that would wash out its colour. This is
/// the toe of the Khronos PBR Neutral tone mapper, for the mirrored light alone.
#[inline(always)]
fn haze<S: Simd>(mirrored: Vec3x16<S>) -> f32x16<S> {
    const END: f32 = 0.08;
    let grey = mirrored.x.min(mirrored.y).min(mirrored.z).min(END);
    grey - grey * grey * (0.5 / END)
}

/// The shoulder of the Khronos PBR Neutral tone mapper. It leaves ordinary colours as they are, and
/// keeps the hue of a highlight that clipping would change.
#[inline(always)]
fn compress_highlights<S: Simd>(color: Vec3x16<S>) -> Vec3x16<S> {
    const START: f32 = 0.76;
    const ROOM: f32 = 1.0 - START;
    const DESATURATION: f32 = 0.15;
    let peak = color.max_element().max(START);
    let compressed = -(peak + (ROOM - START)).recip() * (ROOM * ROOM) + 1.0;
    let saturation = ((peak - compressed) * DESATURATION + 1.0).recip();
    Vec3x16::repeat(compressed).lerp(color * (compressed / peak), saturation)
}
