//! Sixteen 3D vectors at once.
//!
//! Everything here is inlined always, because vector code only gets the instructions of the level
//! chosen at run time inside the function that `dispatch!` compiled for it.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec3;

pub(crate) const LANES: usize = 16;

/// One vector for each lane in memory, as rows of x, y and z.
pub(crate) type Vec3Lanes = [[f32; LANES]; 3];

#[inline(always)]
pub(crate) fn set_lane(lanes: &mut Vec3Lanes, lane: usize, value: Vec3) {
    [lanes[0][lane], lanes[1][lane], lanes[2][lane]] = value.to_array();
}

#[inline(always)]
pub(crate) fn lane(lanes: &Vec3Lanes, lane: usize) -> Vec3 {
    Vec3::new(lanes[0][lane], lanes[1][lane], lanes[2][lane])
}

#[derive(Clone, Copy)]
pub(crate) struct Vec3x16<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub z: f32x16<S>,
}

impl<S: Simd> Vec3x16<S> {
    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &Vec3Lanes) -> Self {
        Self {
            x: f32x16::from_slice(simd, x),
            y: f32x16::from_slice(simd, y),
            z: f32x16::from_slice(simd, z),
        }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self {
            x: f32x16::splat(simd, value.x),
            y: f32x16::splat(simd, value.y),
            z: f32x16::splat(simd, value.z),
        }
    }

    /// The vectors whose three coordinates are each this value.
    #[inline(always)]
    pub fn repeat(value: f32x16<S>) -> Self {
        Self { x: value, y: value, z: value }
    }

    #[inline(always)]
    pub fn max_element(self) -> f32x16<S> {
        self.x.max(self.y).max(self.z)
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, share: f32x16<S>) -> Self {
        self + (other - self) * share
    }

    #[inline(always)]
    pub fn store(self) -> Vec3Lanes {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    /// The dot product of every lane with one vector.
    #[inline(always)]
    pub fn dot_splat(self, axis: Vec3) -> f32x16<S> {
        self.x * axis.x + self.y * axis.y + self.z * axis.z
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub fn length(self) -> f32x16<S> {
        self.dot(self).sqrt()
    }

    /// The unit vectors. A zero vector stays zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * self.length().max(f32::MIN_POSITIVE).recip()
    }

    #[inline(always)]
    pub fn mul_elements(self, other: Self) -> Self {
        Self { x: self.x * other.x, y: self.y * other.y, z: self.z * other.z }
    }

    /// This vector in the lanes of `mask`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select(self, mask: mask32x16<S>, otherwise: Self) -> Self {
        Self {
            x: mask.select(self.x, otherwise.x),
            y: mask.select(self.y, otherwise.y),
            z: mask.select(self.z, otherwise.z),
        }
    }
}

impl<S: Simd> Add for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x16<S>> for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// The numbers from `first` to `first + 15`.
#[inline(always)]
pub(crate) fn columns_from<S: Simd>(simd: S, first: usize) -> f32x16<S> {
    f32x16::from_fn(simd, |lane| lane as f32) + first as i32 as f32
}

/// The indices of the set bits.
pub(crate) fn lanes_in(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
