//! The shape that each sample sees, for the effects that compare a sample with its neighbours.
//!
//! Vectors here have x to the right, y up and z toward the observer, with z = 0 at the pivot.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::color::Rgba;
use crate::visibility::view::View;

/// A unit vector in three bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Direction([i8; 3]);

impl Direction {
    #[inline(always)]
    pub fn new(unit: Vec3) -> Self {
        Self((unit * 127.0).to_array().map(|coordinate| coordinate as i8))
    }

    pub fn get(self) -> Vec3 {
        Vec3::from(self.0.map(f32::from)) * (1.0 / 126.5)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Grain {
    /// No surface, or one that takes no light.
    #[default]
    None,
    /// A triangle of a few samples, as on a scan, where every edge would pass for a crease.
    Fine,
    Coarse,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot {
    pub height: f32,
    /// Of the triangle itself.
    pub facing: Direction,
    /// As the light takes it.
    pub normal: Direction,
    pub grain: Grain,
}

pub(crate) struct Relief<'a> {
    pub spots: &'a [Spot],
    pub width: usize,
    pub height: usize,
    centre: Vec2,
    units_per_sample: Vec2,
    convergence: f32,
}

impl<'a> Relief<'a> {
    pub fn new(view: &View, spots: &'a [Spot]) -> Self {
        Self {
            spots,
            width: view.raster.width,
            height: view.raster.height,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            units_per_sample: view.pixels_per_unit.recip().as_vec2(),
            convergence: view.convergence() as f32,
        }
    }

    /// The spot at a sample and its place in space, if the sample exists and sees a surface.
    #[inline(always)]
    pub fn at(&self, x: isize, y: isize) -> Option<(Spot, Vec3)> {
        if x as usize >= self.width || y as usize >= self.height {
            return None;
        }
        let spot = self.spots[y as usize * self.width + x as usize];
        let across = (Vec2::new(x as f32, y as f32) - self.centre)
            * self.units_per_sample
            * self.shrink(spot.height);
        (spot.grain != Grain::None).then_some((spot, across.extend(spot.height)))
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
        change: impl Fn(&mut T, [isize; 2], Spot, Vec3) + Sync,
    ) {
        targets.par_chunks_mut(self.width.max(1)).enumerate().for_each(|(y, row)| {
            for (x, target) in row.iter_mut().enumerate() {
                if let Some((spot, point)) = self.at(x as isize, y as isize) {
                    change(target, [x as isize, y as isize], spot, point);
                }
            }
        });
    }

    /// Colours each sample by its depth, over the range of depths in the picture.
    pub fn show_depth(&self, samples: &mut [Rgba]) {
        let heights =
            self.spots.iter().filter(|spot| spot.grain != Grain::None).map(|spot| spot.height);
        let (far, near) = heights
            .fold((f32::MAX, f32::MIN), |(far, near), height| (far.min(height), near.max(height)));
        self.update(samples, |sample, _, spot, _| {
            let level = (240.0 - 200.0 * (near - spot.height) / (near - far).max(1e-4)) as u8;
            *sample = Rgba::opaque(level, level, level);
        });
    }
}
