//! The G-buffer: the depth and the normals that each sample sees, for screen-space effects.
//!
//! Vectors here have x to the right, y up and z toward the observer, with z = 0 at the reference
//! depth.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::color::Rgba;
use crate::visibility::buffer::VisibilityBuffer;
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
pub(crate) enum TriangleSize {
    /// The sample sees no surface, or one that takes no light.
    #[default]
    None,
    /// The triangle spans a few samples, as on a scan, where every edge would pass for a crease.
    Small,
    Large,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GBufferSample {
    pub z: f32,
    /// The normal of the triangle itself.
    pub geometric_normal: UnitVector,
    /// The shading normal.
    pub normal: UnitVector,
    pub triangle_size: TriangleSize,
}

pub(crate) struct GBuffer<'a> {
    pub samples: &'a [GBufferSample],
    pub width: usize,
    pub height: usize,
    centre: Vec2,
    units_per_sample: Vec2,
    convergence: f32,
}

impl<'a> GBuffer<'a> {
    pub fn new(view: &View, samples: &'a [GBufferSample]) -> Self {
        Self {
            samples,
            width: view.raster.width,
            height: view.raster.height,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            units_per_sample: view.pixels_per_unit.recip().as_vec2(),
            convergence: view.convergence() as f32,
        }
    }

    /// A sample and its position in space, if the sample exists and sees a surface.
    #[inline(always)]
    pub fn at(&self, x: isize, y: isize) -> Option<(GBufferSample, Vec3)> {
        if x as usize >= self.width || y as usize >= self.height {
            return None;
        }
        let surface = self.samples[y as usize * self.width + x as usize];
        let across = (Vec2::new(x as f32, y as f32) - self.centre)
            * self.units_per_sample
            * self.perspective_scale(surface.z);
        (surface.triangle_size != TriangleSize::None).then_some((surface, across.extend(surface.z)))
    }

    /// The height of a sample in space, at this distance.
    pub fn sample_size(&self, z: f32) -> f32 {
        self.units_per_sample.y.abs() * self.perspective_scale(z)
    }

    fn perspective_scale(&self, z: f32) -> f32 {
        1.0 - z * self.convergence
    }

    /// Sets each target whose sample sees a surface, rows in parallel.
    pub fn update<T: Send>(
        &self,
        targets: &mut [T],
        change: impl Fn(&mut T, [isize; 2], GBufferSample, Vec3) + Sync,
    ) {
        targets.par_chunks_mut(self.width.max(1)).enumerate().for_each(|(y, row)| {
            for (x, target) in row.iter_mut().enumerate() {
                if let Some((surface, position)) = self.at(x as isize, y as isize) {
                    change(target, [x as isize, y as isize], surface, position);
                }
            }
        });
    }

    /// Colours each sample by its depth, over the range of depths in the picture.
    pub fn show_depth(&self, colors: &mut [Rgba]) {
        const NEAR_LEVEL: f32 = 240.0;
        const LEVELS: f32 = 200.0;
        let seen = self.samples.iter().filter(|sample| sample.triangle_size != TriangleSize::None);
        let (far, near) = seen.fold((f32::MAX, f32::MIN), |(far, near), sample| {
            (far.min(sample.z), near.max(sample.z))
        });
        self.update(colors, |color, _, sample, _| {
            let level = (NEAR_LEVEL - LEVELS * (near - sample.z) / (near - far).max(1e-4)) as u8;
            *color = Rgba::opaque(level, level, level);
        });
    }
}

/// Gives the samples that see a stroke its depth, and no normal.
pub(crate) fn add_strokes(view: &View, buffer: &VisibilityBuffer, samples: &mut [GBufferSample]) {
    let convergence = view.convergence() as f32;
    for (sample, seen) in samples.iter_mut().zip(&buffer.strokes) {
        if seen.stroke().is_some() {
            let z = seen.reversed_z / (1.0 + seen.reversed_z * convergence);
            *sample =
                GBufferSample { z, triangle_size: TriangleSize::Small, ..GBufferSample::default() };
        }
    }
}
