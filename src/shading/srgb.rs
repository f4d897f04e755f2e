//! sRGB colours sixteen at a time. Polynomials stand in for the standard's powers, since a table
//! cannot be read for all lanes at once.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use crate::color::Rgba;
use crate::geometry::simd::{LANES, Vec3x16};

/// Loads up to sixteen colours. Lanes beyond the slice are clear.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, colors: &[Rgba]) -> u32x16<S> {
    match colors.first_chunk::<LANES>() {
        Some(whole) => u32x16::load_array(simd, whole.map(Rgba::to_bits)),
        None => u32x16::from_fn(simd, |lane| colors.get(lane).copied().map_or(0, Rgba::to_bits)),
    }
}

/// Stores as many of sixteen colours as the slice holds.
#[inline(always)]
pub(crate) fn store<S: Simd>(bits: u32x16<S>, colors: &mut [Rgba]) {
    let all = bits.to_array().map(Rgba::from_bits);
    match colors.first_chunk_mut() {
        Some(whole) => *whole = all,
        None => colors.copy_from_slice(&all[..colors.len()]),
    }
}

/// One byte of each colour, from 0 to 255.
#[inline(always)]
fn channel<S: Simd>(bits: u32x16<S>, index: u32) -> f32x16<S> {
    (bits >> (8 * index) & 255).cast_signed().to_float()
}

/// The linear light of an sRGB level, to within a tenth of a level.
#[inline(always)]
fn decode_level<S: Simd>(level: f32x16<S>) -> f32x16<S> {
    let base = level * (1.0 / 269.025) + 0.052_132_7;
    let root = base.sqrt();
    let curve =
        (((root * 0.103_419 - 0.343_907) * root + 1.186_943) * root + 0.053_968) * base * base;
    level.simd_le(10.31).select(level * (1.0 / 3294.6), curve)
}

/// The sRGB level of linear light, by a cubic in its fourth root, to within an eighth of a level.
#[inline(always)]
fn encode_level<S: Simd>(light: f32x16<S>) -> i32x16<S> {
    let light = light.clamp(0.0, 1.0);
    let root = light.sqrt().sqrt();
    let curve = ((root * -33.922_18 + 240.687_53) * root + 66.766_655) * root - 18.613_804;
    (light.simd_le(0.003_130_8).select(light * (12.92 * 255.0), curve) + 0.5).to_int()
}

/// Linear light, and alpha from 0 to 1.
#[inline(always)]
pub(crate) fn decode<S: Simd>(bits: u32x16<S>) -> (Vec3x16<S>, f32x16<S>) {
    let (x, y, z) = (channel(bits, 0), channel(bits, 1), channel(bits, 2));
    (
        Vec3x16 { x: decode_level(x), y: decode_level(y), z: decode_level(z) },
        channel(bits, 3) * (1.0 / 255.0),
    )
}

#[inline(always)]
pub(crate) fn encode<S: Simd>(light: Vec3x16<S>, alpha: f32x16<S>) -> u32x16<S> {
    let alpha: i32x16<S> = (alpha * 255.0 + 0.5).to_int();
    (encode_level(light.x) | encode_level(light.y) << 8 | encode_level(light.z) << 16 | alpha << 24)
        .cast_unsigned()
}

/// Multiplies the light of colours by factors from 0.1 to 1, without decoding them. Above its
/// linear toe sRGB is an offset power, so the offset level is multiplied by the factor's power.
#[inline(always)]
pub(crate) fn darken<S: Simd>(bits: u32x16<S>, factor: f32x16<S>) -> u32x16<S> {
    const OFFSET: f32 = 0.055 * 255.0;
    let below_one = factor.sqrt() - 1.0;
    let power = ((below_one * 0.071_259 - 0.047_163) * below_one + 0.836_246) * below_one + 1.0;
    let mut darkened = bits & 0xFF00_0000;
    for index in 0..3 {
        let level = channel(bits, index);
        let level: i32x16<S> =
            (((level + OFFSET) * power - OFFSET).max(level * factor) + 0.5).to_int();
        darkened |= level.cast_unsigned() << (8 * index);
    }
    darkened
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn every_level_is_decoded_and_encoded_as_the_standard_has_it() {
        for level in 0..=255 {
            let light = Rgba::opaque(level, 0, 0).to_linear().x;
            dispatch!(Level::new(), simd => {
                assert_eq!(encode_level(f32x16::splat(simd, light))[0], i32::from(level));
                let decoded = decode_level(f32x16::splat(simd, f32::from(level)));
                assert!((decoded[0] - light).abs() <= 2e-3 * light, "{level}");
                assert_eq!(encode_level(decoded)[0], i32::from(level));
            });
        }
    }

    #[test]
    fn darkening_is_within_a_level_of_multiplying_the_light_except_near_black() {
        for (level, percent) in
            (0..=255).flat_map(|level| (10..=100).step_by(6).map(move |at| (level, at)))
        {
            let (color, factor) = (Rgba::new(level, 0, 255, 7), percent as f32 / 100.0);
            let expected = color.scaled(factor);
            let found = Rgba::from_bits(dispatch!(Level::new(), simd => {
                darken(load(simd, &[color]), f32x16::splat(simd, factor))[0]
            }));
            let allowed = if percent == 100 {
                0
            } else if expected.r < 11 {
                3
            } else {
                1
            };
            assert!(
                found.r.abs_diff(expected.r) <= allowed && found.a == 7,
                "{level} at {percent}%"
            );
        }
    }
}
