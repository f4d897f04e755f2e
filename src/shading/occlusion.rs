//! Ambient occlusion: a sample is darkened by the neighbours that rise above its surface.
//!
//! It is darkened too where it lies deeper than the neighbours on both sides of it, so that the
//! lit wall of a narrow groove does not cancel its dark one.
//!
//! Each sample of a 3 × 3 block looks at different neighbours, and a 3 × 3 blur then pools them.

use std::array::from_fn;

use glam::{Vec2, Vec3};

use super::gbuffer::{GBuffer, GBufferSample};

/// Each is a pair of neighbours on opposite sides.
const TAPS: usize = 4;
const PATTERNS: usize = 9;
/// How far a sample looks, as a part of the picture's shorter side.
const REACH: f32 = 0.07;
/// Neighbours that rise less steeply than this are a gentle curve, not a wall.
const LEAST_SINE: f32 = 0.12;
const STRENGTH: f32 = 2.6;
const GROOVE_STRENGTH: f32 = 1.8;
const DARKEST: f32 = 0.1;

/// Sets how much of its surroundings is occlusion to each sample.
pub(crate) fn gather(gbuffer: &GBuffer, pixel_aspect: f32, occlusion: &mut Vec<f32>) {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let reach = REACH * (gbuffer.height as f32).min(gbuffer.width as f32 * pixel_aspect);
    let patterns: [[[isize; 2]; TAPS]; PATTERNS] = from_fn(|pattern| {
        from_fn(|tap| {
            let index = (tap * PATTERNS + pattern) as f32;
            // Crowded near the sample, so that fine engraving is found as well as wide hollows.
            let distance = 1.0 + reach * (index / (TAPS * PATTERNS) as f32).powi(2);
            let offset =
                Vec2::from_angle(index * GOLDEN_ANGLE) * distance / Vec2::new(pixel_aspect, 1.0);
            offset.round().to_array().map(|step| step as isize)
        })
    });
    occlusion.resize(gbuffer.gbuffer_samples.len(), 0.0);
    gbuffer.update(occlusion, |occlusion, [x, y], gbuffer_sample, point| {
        let (geometric_normal, range) = (
            gbuffer_sample.geometric_normal.get(),
            2.0 * reach * gbuffer.sample_size(gbuffer_sample.height),
        );
        let mut sum = 0.0;
        for [dx, dy] in patterns[(y % 3 * 3 + x % 3) as usize] {
            let offset = |(_, other): (GBufferSample, Vec3)| other - point;
            let pair =
                [gbuffer.at(x + dx, y + dy).map(offset), gbuffer.at(x - dx, y - dy).map(offset)];
            let (mut reversed_z, mut span) = (1.0, 0.0);
            for offset in pair {
                let distance = offset.map_or(range, Vec3::length).max(f32::MIN_POSITIVE);
                let near = (1.0 - distance / range).max(0.0);
                sum += (offset.unwrap_or_default().dot(geometric_normal) / distance - LEAST_SINE)
                    .max(0.0)
                    * near;
                (reversed_z, span) = (near.min(reversed_z), span + distance);
            }
            let rise = pair.iter().flatten().map(|offset| offset.z).sum::<f32>() / span;
            sum += (rise - LEAST_SINE).max(0.0) * reversed_z * 2.0 * GROOVE_STRENGTH;
        }
        *occlusion = sum / (2 * TAPS) as f32;
    });
}

/// The part of its light that a sample keeps.
pub(crate) fn blurred_ambient(
    gbuffer: &GBuffer,
    occlusion: &[f32],
    [x, y]: [isize; 2],
    gbuffer_sample: GBufferSample,
    point: Vec3,
) -> f32 {
    let (geometric_normal, tolerance) =
        (gbuffer_sample.geometric_normal.get(), gbuffer.sample_size(gbuffer_sample.height));
    let (mut sum, mut count) = (0.0, 0.0);
    for (x, y) in (y - 1..y + 2).flat_map(|y| (x - 1..x + 2).map(move |x| (x, y))) {
        if gbuffer
            .at(x, y)
            .is_some_and(|(_, other)| (other - point).dot(geometric_normal).abs() <= tolerance)
        {
            sum += occlusion[y as usize * gbuffer.width + x as usize];
            count += 1.0;
        }
    }
    (1.0 - STRENGTH * sum / f32::max(count, 1.0)).max(DARKEST)
}
