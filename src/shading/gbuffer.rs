//! The shape that each sample sees, for the effects that compare a sample with its neighbours.
//!
//! Vectors here have x to the right, y up and z toward the observer, with z = 0 at the reference_depth.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::color::Rgba;
use crate::visibility::view::View;

/// A unit vector in three bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnitVector([i8; 3]);

impl UnitVector {
    #[inline(always)]
    pub fn new(unit: Vec3) -> Self {
        Self((unit * 127.0).to_array().map(|coordinate| coordinate as i8))
    }

    pub fn get(self) -> Vec3 {
        Vec3::from(self.0.map(f32::from)) * (1.0 / 126.5)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// No surface, or one that takes no light.
    #[default]
    None,
    /// A triangle of a few samples, as on a scan, where every edge would pass for a crease.
    Fine,
    Coarse,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GBufferSample {
    pub height: f32,
    /// Of the triangle itself.
    pub geometric_normal: UnitVector,
    /// As the light takes it.
    pub normal: UnitVector,
    pub coverage: Coverage,
}

pub(crate) struct GBuffer<'a> {
    pub gbuffer_samples: &'a [GBufferSample],
    pub width: usize,
    pub height: usize,
    centre: Vec2,
    units_per_sample: Vec2,
    convergence: f32,
}

impl<'a> GBuffer<'a> {
    pub fn new(view: &View, gbuffer_samples: &'a [GBufferSample]) -> Self {
        Self {
            gbuffer_samples,
            width: view.raster.width,
            height: view.raster.height,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            units_per_sample: view.pixels_per_unit.recip().as_vec2(),
            convergence: view.convergence() as f32,
        }
    }

    /// The gbuffer_sample at a sample and its place in space, if the sample exists and sees a surface.
    #[inline(always)]
    pub fn at(&self, x: isize, y: isize) -> Option<(GBufferSample, Vec3)> {
        if x as usize >= self.width || y as usize >= self.height {
            return None;
        }
        let gbuffer_sample = self.gbuffer_samples[y as usize * self.width + x as usize];
        let across = (Vec2::new(x as f32, y as f32) - self.centre)
            * self.units_per_sample
            * self.shrink(gbuffer_sample.height);
        (gbuffer_sample.coverage != Coverage::None)
            .then_some((gbuffer_sample, across.extend(gbuffer_sample.height)))
    }

    /// The height of a sample in space, at this distance.
    pub fn sample_size(&self, height: f32) -> f32 {
        self.units_per_sample.y.abs() * self.shrink(height)
    }

    fn shrink(&self, height: f32) -> f32 {
        1.0 - height * self.convergence
    }

    /// Sets each target whose sample sees a surface, rows in parallel.
    pub fn update<T: Send>(
        &self,
        targets: &mut [T],
        change: impl Fn(&mut T, [isize; 2], GBufferSample, Vec3) + Sync,
    ) {
        targets.par_chunks_mut(self.width.max(1)).enumerate().for_each(|(y, row)| {
            for (x, target) in row.iter_mut().enumerate() {
                if let Some((gbuffer_sample, point)) = self.at(x as isize, y as isize) {
                    change(target, [x as isize, y as isize], gbuffer_sample, point);
                }
            }
        });
    }

    /// Colours each sample by its depth, over the range of depths in the picture.
    pub fn show_depth(&self, samples: &mut [Rgba]) {
        let heights = self
            .gbuffer_samples
            .iter()
            .filter(|gbuffer_sample| gbuffer_sample.coverage != Coverage::None)
            .map(|gbuffer_sample| gbuffer_sample.height);
        let (far, near) = heights
            .fold((f32::MAX, f32::MIN), |(far, near), height| (far.min(height), near.max(height)));
        self.update(samples, |sample, _, gbuffer_sample, _| {
            let level =
                (240.0 - 200.0 * (near - gbuffer_sample.height) / (near - far).max(1e-4)) as u8;
            *sample = Rgba::opaque(level, level, level);
        });
    }
}
