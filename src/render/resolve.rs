//! The resolve step of supersampling: samples into pixels, by a box filter in linear light.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, prelude::*, u32x16};

use crate::color::Rgba;
use crate::geometry::simd::{LANES, Vec3x16};
use crate::parallel;
use crate::shading::picture::Picture;
use crate::shading::srgb;
use crate::visibility::buffer::bounding_range;

/// The most samples along a side of a pixel.
pub(super) const MAX_SAMPLES: usize = 16;

/// Each pixel is the mean light of its `factor` × `factor` samples, weighted by their coverage.
/// `extents` may give, for each row of samples, the columns outside which it is clear.
pub(super) fn average(
    samples: &Picture,
    extents: Option<&[Range<usize>]>,
    factor: usize,
    picture: &mut Picture,
) {
    let (level, width) = (Level::new(), picture.width.max(1));
    let length = width * factor * factor;
    parallel::for_each_chunk(&mut picture.pixels, width, &|y, pixels| {
        let samples = &samples.pixels[y * length..][..length];
        let drawn = extents.map_or(0..width * factor, |extents| {
            extents[y * factor..][..factor].iter().cloned().fold(0..0, bounding_range)
        });
        dispatch!(level, simd => average_row(simd, samples, drawn, factor, pixels));
    });
}

#[inline(always)]
fn average_row<S: Simd>(
    simd: S,
    samples: &[Rgba],
    drawn: Range<usize>,
    factor: usize,
    pixels: &mut [Rgba],
) {
    let row_length = pixels.len() * factor;
    // These are the sums down each column of samples: red, green, blue and alpha.
    let mut columns = [[0.0; LANES * MAX_SAMPLES]; 4];
    for (index, pixels) in pixels.chunks_mut(LANES).enumerate() {
        let (first, count) = (index * LANES * factor, pixels.len() * factor);
        if first >= drawn.end || first + count <= drawn.start {
            pixels.fill(Rgba::CLEAR);
            continue;
        }
        let mut any = u32x16::splat(simd, 0);
        for row in samples.chunks(row_length) {
            for colors in row[first..first + count].chunks(LANES) {
                any |= srgb::load(simd, colors);
            }
        }
        if (any >> 24).simd_eq(0).all_true() {
            pixels.fill(Rgba::CLEAR);
            continue;
        }
        for start in (0..count).step_by(LANES) {
            let mut sums = [f32x16::splat(simd, 0.0); 4];
            for row in samples.chunks(row_length) {
                let (light, alpha) =
                    srgb::decode(srgb::load(simd, &row[first + start..first + count]));
                sums = [
                    sums[0] + light.x * alpha,
                    sums[1] + light.y * alpha,
                    sums[2] + light.z * alpha,
                    sums[3] + alpha,
                ];
            }
            for (sum, column) in sums.into_iter().zip(&mut columns) {
                sum.store_slice(&mut column[start..start + LANES]);
            }
        }
        let mut sums = [f32x16::splat(simd, 0.0); 4];
        for (sum, column) in sums.iter_mut().zip(&columns) {
            *sum = sum_across(simd, column, factor);
        }
        let [x, y, z, alpha] = sums;
        let light = Vec3x16 { x, y, z } * alpha.max(1e-9).recip();
        srgb::store(srgb::encode(light, alpha * (1.0 / (factor * factor) as f32)), pixels);
    }
}

/// The sums of sixteen runs of `factor` neighbours.
#[inline(always)]
fn sum_across<S: Simd>(simd: S, values: &[f32; LANES * MAX_SAMPLES], factor: usize) -> f32x16<S> {
    match factor {
        2 => {
            let (low, high) = (
                f32x16::from_slice(simd, &values[..LANES]),
                f32x16::from_slice(simd, &values[LANES..2 * LANES]),
            );
            low.unzip_low(high) + low.unzip_high(high)
        }
        3 => f32x16::from_fn(simd, |lane| {
            values[3 * lane] + values[3 * lane + 1] + values[3 * lane + 2]
        }),
        _ => f32x16::from_fn(simd, |lane| values[lane * factor..][..factor].iter().sum()),
    }
}
