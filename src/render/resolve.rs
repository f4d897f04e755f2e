//! The resolve step of supersampling: samples into pixels, by a box filter in linear light.

use glam::Vec4;
use rayon::prelude::*;

use crate::color::Rgba;
use crate::shading::picture::Picture;

/// Each pixel is the mean light of its samples, weighted by their coverage.
pub(super) fn average(samples: &Picture, factor: usize, picture: &mut Picture) {
    picture.pixels.par_chunks_mut(picture.width.max(1)).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.iter_mut().enumerate() {
            let rows = (y * factor..(y + 1) * factor)
                .map(|y| &samples.pixels[y * samples.width + x * factor..][..factor]);
            let covered =
                rows.flatten().filter(|sample| sample.a > 0).map(|sample| sample.to_linear());
            let sum: Vec4 = covered.map(|light| light.with_w(1.0) * light.w).sum();
            *pixel = if sum.w > 0.0 {
                Rgba::from_linear((sum / sum.w).with_w(sum.w / (factor * factor) as f32))
            } else {
                Rgba::CLEAR
            };
        }
    });
}
