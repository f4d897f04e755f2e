//! Keeps the shape of a black model readable on a dark background, and of a white one on a light
//! background. Other models are left as they are.

use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

use super::base_color::BaseColors;
use super::theme::Theme;
use crate::geometry::simd::Vec3x16;
use crate::mesh::Mesh;
use crate::sort;

/// On a dark background a model is lifted to this albedo, which is about that of black paint.
const DARKEST: f32 = 0.045;
/// On a light background a model is dimmed to this albedo, at which no lit face is pure white.
const LIGHTEST: f32 = 0.72;
/// A model counts as black if all but this share of its area is. So tyres or a black rim change
/// nothing.
const BRIGHT_SHARE: f32 = 0.15;
const MAX_SAMPLES: usize = 256;

/// Each albedo is multiplied by `gain`, and then `lift` is added to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Exposure {
    pub gain: f32,
    pub lift: f32,
}

impl Exposure {
    pub const NEUTRAL: Self = Self { gain: 1.0, lift: 0.0 };

    /// It depends on the model and not on the view, so that nothing flickers in an orbit.
    pub fn of(mesh: &Mesh, colors: &BaseColors, theme: Theme) -> Self {
        let count = mesh.triangles().len();
        let sampled = (0..count as u32).step_by(count.div_ceil(MAX_SAMPLES).max(1));
        let mut levels_and_areas = Vec::from_iter(sampled.map(|triangle| {
            let [a, b, c] = mesh.triangle(triangle);
            let color = colors.at(triangle, Vec3::splat(1.0 / 3.0), 1.0);
            let level = match theme {
                Theme::Dark => (color.albedo + color.emissive).max_element(),
                Theme::Light => color.albedo.min_element(),
            };
            (level, (b - a).cross(c - a).length() * color.alpha)
        }));
        sort::by(&mut levels_and_areas, |a, b| b.0.total_cmp(&a.0));
        let mut to_skip =
            BRIGHT_SHARE * levels_and_areas.iter().map(|&(_, area)| area).sum::<f32>();
        for (level, area) in levels_and_areas {
            to_skip -= area;
            if to_skip < 0.0 {
                return match theme {
                    Theme::Dark => Self { lift: (DARKEST - level).max(0.0), ..Self::NEUTRAL },
                    Theme::Light => Self { gain: (LIGHTEST / level).min(1.0), ..Self::NEUTRAL },
                };
            }
        }
        Self::NEUTRAL
    }

    #[inline(always)]
    pub fn adjust<S: Simd>(self, simd: S, albedo: Vec3x16<S>) -> Vec3x16<S> {
        albedo * f32x16::splat(simd, self.gain) + Vec3x16::splat(simd, Vec3::splat(self.lift))
    }

    /// The light that even a face in shadow has, which sets a lifted model off from the background.
    pub fn floor(self) -> f32 {
        self.lift * 0.45
    }
}
