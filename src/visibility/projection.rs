//! The view's projection in f32, applied to sixteen vertices or sixteen boxes at once.
//!
//! Screen coordinates here are moved by half a pixel, so that pixel centres are whole numbers. A
//! vertex is inside the *guard band* if it is beyond the near plane and near enough to the picture
//! for f32 to place it exactly. A primitive with any other vertex needs clipping, in f64.

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec2, Vec3};

use super::job::Cull;
use super::view::View;
use crate::camera::Projection;
use crate::geometry::bvh::Node;
use crate::geometry::simd::{LANES, Vec3Lanes, Vec3x16};

/// The error of a few f32 operations, relative to the size of their operands.
const ROUNDING: f32 = 4e-7;

/// A scissor rectangle: the first and the last pixel centre that may be drawn, each as x and y.
#[derive(Clone, Copy)]
pub(super) struct Scissor {
    pub first: [f32; 2],
    pub last: [f32; 2],
}

impl Scissor {
    /// The number of its pixels.
    pub fn area(self) -> usize {
        [0, 1].iter().map(|&axis| (self.last[axis] - self.first[axis]) as usize + 1).product()
    }
}

/// What a branch of a BVH must have, to be drawn.
#[derive(Clone, Copy)]
pub(super) struct Culling {
    pub scissor: Scissor,
    /// The pixels by which a primitive may reach beyond its corners.
    pub margin: f32,
    /// The pixels by which a primitive is drawn to the right of its corners, and below them.
    pub shift: [f32; 2],
    pub facing: Facing,
    /// A branch whose box reaches fewer pixels than this from its centre is drawn as one point.
    pub stand_in_radius: f32,
}

impl Culling {
    /// Culls by the scissor alone.
    pub fn outside(scissor: Scissor) -> Self {
        Self { scissor, margin: 0.0, shift: [0.0; 2], facing: Facing::Any, stand_in_radius: 0.0 }
    }
}

/// The normals that a branch's cone must be able to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Facing {
    Any,
    Front,
    Back,
    /// Both a front and a back.
    Silhouette,
}

impl Facing {
    pub fn kept_by(cull: Cull) -> Self {
        match cull {
            Cull::None => Self::Any,
            Cull::Back => Self::Front,
            Cull::Front => Self::Back,
        }
    }
}

/// The children of a node on the screen.
pub(super) struct ScreenBoxes {
    /// The lanes that survive culling.
    pub kept: u64,
    /// Those of them that are small enough for a stand-in.
    pub small: u64,
    /// The first and the last column and row that each may cover.
    pub first: [[f32; LANES]; 2],
    pub last: [[f32; LANES]; 2],
    /// The reversed Z of each one's nearest point.
    pub max_z: [f32; LANES],
}

#[derive(Clone, Copy)]
pub(super) struct ScreenVertex<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub reversed_z: f32x16<S>,
}

/// Sixteen vertices on the screen, with a bit for each lane in the two masks.
pub(super) struct Projected<S: Simd> {
    pub vertex: ScreenVertex<S>,
    pub in_guard_band: u64,
    /// The lanes that may be beyond the near plane.
    pub beyond_near: u64,
}

pub(super) struct SimdProjection {
    /// Each axis gives a coordinate as `axis · position + offset`. They are x and y in pixels at
    /// the reference depth, and z from that depth toward the observer.
    axes: [Vec3; 3],
    offsets: [f32; 3],
    /// The reciprocal of the reference depth, and 0 for a parallel view.
    pub convergence: f32,
    centre: Vec2,
    /// The guard band reaches this many pixels beyond the picture, and up to `guard_z`.
    pub guard_band: f32,
    guard_z: f32,
    /// Nothing with a greater z is seen.
    near_z: f32,
    /// The view direction at a position is `position × direction_scale + direction_offset`.
    direction_scale: f32,
    direction_offset: Vec3,
    /// The most that rounding may move a vertex, in pixels.
    pub rounding_error: f32,
    pub cull: Cull,
}

impl SimdProjection {
    pub fn new(view: &View, cull: Cull) -> Self {
        let [right, up, forward] = view.basis;
        let axes = [right * view.pixels_per_unit.x, up * view.pixels_per_unit.y, -forward];
        let offsets =
            DVec3::from(axes.map(|axis| -axis.dot(view.eye))) + DVec3::Z * view.reference_depth;
        let (direction_scale, direction_offset) = match view.projection {
            Projection::Perspective => (1.0, -view.eye),
            Projection::Parallel => (0.0, forward),
        };
        let guard_band = view.raster.size().max_element();
        let largest_coordinate = view.pixels_per_unit.abs().max_element() + 2.0 * guard_band;
        Self {
            axes: axes.map(DVec3::as_vec3),
            offsets: offsets.as_vec3().to_array(),
            convergence: view.convergence() as f32,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            guard_band: guard_band as f32,
            guard_z: ((view.reference_depth - 2.0 * view.near) as f32).next_down(),
            near_z: ((view.reference_depth - view.near / 2.0) as f32).next_up(),
            direction_scale,
            direction_offset: direction_offset.as_vec3(),
            rounding_error: ROUNDING * largest_coordinate as f32,
            cull,
        }
    }

    #[inline(always)]
    fn coordinate<S: Simd>(&self, position: Vec3x16<S>, axis: usize) -> f32x16<S> {
        position.dot_splat(self.axes[axis]) + self.offsets[axis]
    }

    /// The perspective divide, as a factor.
    #[inline(always)]
    fn magnification<S: Simd>(&self, simd: S, z: f32x16<S>) -> f32x16<S> {
        let one = f32x16::splat(simd, 1.0);
        one / (one - z * self.convergence)
    }

    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, lanes: &Vec3Lanes) -> Projected<S> {
        let position = Vec3x16::load(simd, lanes);
        let z = self.coordinate(position, 2);
        let scale = self.magnification(simd, z);
        let (x, y) = (self.coordinate(position, 0) * scale, self.coordinate(position, 1) * scale);
        let in_guard_band = z.simd_le(self.guard_z)
            & x.abs().simd_le(self.centre.x + self.guard_band)
            & y.abs().simd_le(self.centre.y + self.guard_band);
        Projected {
            vertex: ScreenVertex {
                x: x + self.centre.x,
                y: y + self.centre.y,
                reversed_z: z * scale,
            },
            in_guard_band: in_guard_band.to_bitmask(),
            beyond_near: z.simd_le(self.near_z).to_bitmask(),
        }
    }

    /// The screen boxes of a node's children. A child is dropped if its box comes within `margin`
    /// pixels of no pixel centre of the scissor, or if its normal cone rules it out.
    #[inline(always)]
    pub fn children<S: Simd>(&self, simd: S, node: &Node, culling: Culling) -> ScreenBoxes {
        let Culling { scissor, margin, shift, facing, stand_in_radius } = culling;
        let (centre, half) =
            (Vec3x16::load(simd, &node.centre), Vec3x16::load(simd, &node.half_size));
        let (z, z_radius) = (self.coordinate(centre, 2), half.dot_splat(self.axes[2].abs()));
        let (scale, max_scale) =
            (self.magnification(simd, z), self.magnification(simd, z + z_radius));
        let mut covers = (z + z_radius).simd_le(self.guard_z);
        let crosses_near_plane = !covers & (z - z_radius).simd_le(self.near_z);
        // A box that reaches the near plane has no place on the screen, and nothing hides it.
        let max_z = covers.select((z + z_radius) * max_scale, f32x16::splat(simd, f32::INFINITY));
        let mut boxes = ScreenBoxes {
            kept: 0,
            small: 0,
            first: [[0.0; LANES]; 2],
            last: [[0.0; LANES]; 2],
            max_z: max_z.to_array(),
        };
        let mut is_small = covers;
        for (axis, shift) in shift.into_iter().enumerate() {
            let middle = self.coordinate(centre, axis) * scale;
            // Off the picture's centre, a step toward the observer is also a step outward.
            let shear = middle * self.convergence;
            let mut radius = f32x16::splat(simd, 4.0 * self.rounding_error);
            for (i, half) in [half.x, half.y, half.z].into_iter().enumerate() {
                radius += (shear * self.axes[2][i] + self.axes[axis][i]).abs() * half;
            }
            is_small &= (radius * max_scale).simd_lt(stand_in_radius);
            let (middle, radius) =
                (middle + (self.centre[axis] + shift), radius * max_scale + margin);
            let first = (middle - radius).ceil().max(scissor.first[axis]);
            let last = (middle + radius).floor().min(scissor.last[axis]);
            covers &= first.simd_le(last);
            (boxes.first[axis], boxes.last[axis]) = (first.to_array(), last.to_array());
        }
        let mut kept = covers | crosses_near_plane;
        if facing != Facing::Any {
            let scale = f32x16::splat(simd, self.direction_scale);
            let direction = centre * scale + Vec3x16::splat(simd, self.direction_offset);
            let away = direction.dot(Vec3x16::load(simd, &node.cone_axis));
            let spread = f32x16::from_slice(simd, &node.cone_sine) * direction.length()
                + half.length() * scale;
            let beyond = match facing {
                Facing::Front => away,
                Facing::Back => -away,
                Facing::Any | Facing::Silhouette => away.abs(),
            };
            kept &= beyond.simd_le(spread);
        }
        ScreenBoxes { kept: kept.to_bitmask(), small: (kept & is_small).to_bitmask(), ..boxes }
    }
}

impl<S: Simd> ScreenVertex<S> {
    /// Loads vertices whose x, y and reversed Z are a vector's three coordinates.
    #[inline(always)]
    pub fn load(simd: S, lanes: &Vec3Lanes) -> Self {
        let Vec3x16 { x, y, z: reversed_z } = Vec3x16::load(simd, lanes);
        Self { x, y, reversed_z }
    }

    #[inline(always)]
    pub fn store(&self) -> Vec3Lanes {
        Vec3x16 { x: self.x, y: self.y, z: self.reversed_z }.store()
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.reversed_z[lane])
    }

    /// One of the vertices in every lane.
    #[inline(always)]
    pub fn broadcast(&self, simd: S, lane: usize) -> Self {
        Self {
            x: f32x16::splat(simd, self.x[lane]),
            y: f32x16::splat(simd, self.y[lane]),
            reversed_z: f32x16::splat(simd, self.reversed_z[lane]),
        }
    }
}

/// Projects one position in f64, to the screen coordinates of this module.
pub(super) fn project_exactly(view: &View, position: DVec3) -> Vec3 {
    (view.project(position) - DVec3::new(0.5, 0.5, 0.0)).as_vec3()
}
