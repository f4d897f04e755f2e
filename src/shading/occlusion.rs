//! Screen-space ambient occlusion (SSAO): a sample is darkened by the neighbours that rise above
//! its surface.
//!
//! It is darkened too where it lies deeper than the neighbours on both sides of it, so that the
//! lit wall of a narrow groove does not cancel its dark one.
//!
//! Sampling is interleaved: each sample of a 3 × 3 block
//! looks at different neighbours, and a 3 × 3 bilateral blur then pools them.

use std::array::from_fn;

use glam::{Vec2, Vec3};

use super::gbuffer::{GBuffer, GBufferSample};

/// Each tap is a pair of neighbours on opposite sides.
const TAPS: usize = 4;
const PATTERNS: usize = 9;
/// The radius of the taps, as a fraction of the picture's shorter side.
const RADIUS: f32 = 0.07;
/// Neighbours that rise less steeply than this are a gentle curve, not a wall.
const MIN_SINE: f32 = 0.12;
const STRENGTH: f32 = 2.6;
const GROOVE_STRENGTH: f32 = 1.8;
const DARKEST: f32 = 0.1;

/// Sets each sample's occlusion, which is 0 for an open surface.
pub(crate) fn gather(gbuffer: &GBuffer, pixel_aspect: f32, occlusion: &mut Vec<f32>) {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let radius = RADIUS * (gbuffer.height as f32).min(gbuffer.width as f32 * pixel_aspect);
    let patterns: [[[isize; 2]; TAPS]; PATTERNS] = from_fn(|pattern| {
        from_fn(|tap| {
            let index = (tap * PATTERNS + pattern) as f32;
            // The taps crowd near the sample, so that fine engraving is found as well as wide hollows.
            let distance = 1.0 + radius * (index / (TAPS * PATTERNS) as f32).powi(2);
            let offset =
                Vec2::from_angle(index * GOLDEN_ANGLE) * distance / Vec2::new(pixel_aspect, 1.0);
            offset.round().to_array().map(|step| step as isize)
        })
    });
    occlusion.resize(gbuffer.samples.len(), 0.0);
    gbuffer.update(occlusion, |occlusion, [x, y], surface, position| {
        let (geometric_normal, range) =
            (surface.geometric_normal.get(), 2.0 * radius * gbuffer.sample_size(surface.z));
        let mut sum = 0.0;
        for [dx, dy] in patterns[(y % 3 * 3 + x % 3) as usize] {
            let offset = |(_, other): (GBufferSample, Vec3)| other - position;
            let pair =
                [gbuffer.at(x + dx, y + dy).map(offset), gbuffer.at(x - dx, y - dy).map(offset)];
            let (mut falloff, mut span) = (1.0, 0.0);
            for offset in pair {
                let distance = offset.map_or(range, Vec3::length).max(f32::MIN_POSITIVE);
                let near = (1.0 - distance / range).max(0.0);
                sum += (offset.unwrap_or_default().dot(geometric_normal) / distance - MIN_SINE)
                    .max(0.0)
                    * near;
                (falloff, span) = (near.min(falloff), span + distance);
            }
            let rise = pair.iter().flatten().map(|offset| offset.z).sum::<f32>() / span;
            sum += (rise - MIN_SINE).max(0.0) * falloff * 2.0 * GROOVE_STRENGTH;
        }
        *occlusion = sum / (2 * TAPS) as f32;
    });
}

/// The fraction of its light that a sample keeps, after the blur.
pub(crate) fn blurred_ambient(
    gbuffer: &GBuffer,
    occlusion: &[f32],
    [x, y]: [isize; 2],
    surface: GBufferSample,
    position: Vec3,
) -> f32 {
    let (geometric_normal, tolerance) =
        (surface.geometric_normal.get(), gbuffer.sample_size(surface.z));
    let (mut sum, mut count) = (0.0, 0.0);
    for (x, y) in (y - 1..y + 2).flat_map(|y| (x - 1..x + 2).map(move |x| (x, y))) {
        if gbuffer
            .at(x, y)
            .is_some_and(|(_, other)| (other - position).dot(geometric_normal).abs() <= tolerance)
        {
            sum += occlusion[y as usize * gbuffer.width + x as usize];
            count += 1.0;
        }
    }
    (1.0 - STRENGTH * sum / f32::max(count, 1.0)).max(DARKEST)
}
