//! The view in f32, applied to sixteen triangles or sixteen boxes at once.
//!
//! Screen coordinates here are moved by half a pixel, so that pixel centres are whole numbers. A
//! corner is *in_guard_band* if it is beyond the near plane and near enough to the picture for f32 to place
//! it exactly. A triangle with any other corner is *needs_clipping*, and is clipped in f64 first.

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec2, Vec3};

use super::band::Scissor;
use super::triangles::{ScreenTriangles, ScreenVertex};
use crate::camera::Projection;
use crate::geometry::bvh::{Block, LANES, Node, Vec3Lanes};
use crate::geometry::plane::Plane;
use crate::geometry::simd::Vec3x16;
use crate::visibility::job::Cull;
use crate::visibility::view::View;

/// What a few f32 operations may lose, relative to the size of their operands.
const ROUNDING: f32 = 4e-7;

pub(super) struct SimdProjection {
    /// Each gives a coordinate as `axis · point + offset`: pixels right and pixels down at the
    /// reference_depth's scale, and the height over the reference_depth toward the observer.
    axes: [Vec3; 3],
    offsets: [f32; 3],
    /// 1 / reference_depth, and 0 for a parallel view.
    convergence: f32,
    centre: Vec2,
    /// Tame corners are within this margin of the picture, and no higher than `guard_z`.
    guard_band: f32,
    guard_z: f32,
    /// Nothing higher is seen.
    near_z: f32,
    /// The line of sight to a point is `point × view_direction_scale + view_direction_offset`.
    view_direction_scale: f32,
    view_direction_offset: Vec3,
    /// How far rounding may move a corner, in pixels.
    pub rounding_error: f32,
    pub cull: Cull,
}

pub(super) struct Projected<S: Simd> {
    pub triangles: ScreenTriangles<S>,
    corners_in_guard_band: [u64; 3],
    pub in_guard_band: u64,
    pub needs_clipping: u64,
}

impl SimdProjection {
    pub fn new(view: &View, cull: Cull) -> Self {
        let [right, up, forward] = view.basis;
        let axes = [right * view.pixels_per_unit.x, up * view.pixels_per_unit.y, -forward];
        let offsets =
            DVec3::from(axes.map(|axis| -axis.dot(view.eye))) + DVec3::Z * view.reference_depth;
        let (view_direction_scale, view_direction_offset) = match view.projection {
            Projection::Perspective => (1.0, -view.eye),
            Projection::Parallel => (0.0, forward),
        };
        let guard_band = view.raster.size().max_element();
        Self {
            axes: axes.map(DVec3::as_vec3),
            offsets: offsets.as_vec3().to_array(),
            convergence: view.convergence() as f32,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            guard_band: guard_band as f32,
            guard_z: ((view.reference_depth - 2.0 * view.near) as f32).next_down(),
            near_z: ((view.reference_depth - view.near / 2.0) as f32).next_up(),
            view_direction_scale,
            view_direction_offset: view_direction_offset.as_vec3(),
            rounding_error: ROUNDING
                * (view.pixels_per_unit.abs().max_element() + 2.0 * guard_band) as f32,
            cull,
        }
    }

    #[inline(always)]
    fn coordinate<S: Simd>(&self, point: Vec3x16<S>, axis: usize) -> f32x16<S> {
        point.dot_splat(self.axes[axis]) + self.offsets[axis]
    }

    #[inline(always)]
    fn magnification<S: Simd>(&self, simd: S, height: f32x16<S>) -> f32x16<S> {
        let one = f32x16::splat(simd, 1.0);
        one / (one - height * self.convergence)
    }

    /// The corner on the screen, the lanes where it is in_guard_band, and those where it may be seen at all.
    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, lanes: &Vec3Lanes) -> (ScreenVertex<S>, u64, u64) {
        let point = Vec3x16::load(simd, lanes);
        let height = self.coordinate(point, 2);
        let scale = self.magnification(simd, height);
        let (x, y) = (self.coordinate(point, 0) * scale, self.coordinate(point, 1) * scale);
        let in_guard_band = height.simd_le(self.guard_z)
            & x.abs().simd_le(self.centre.x + self.guard_band)
            & y.abs().simd_le(self.centre.y + self.guard_band);
        let corner =
            ScreenVertex { x: x + self.centre.x, y: y + self.centre.y, reversed_z: height * scale };
        (corner, in_guard_band.to_bitmask(), height.simd_le(self.near_z).to_bitmask())
    }

    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, block: &Block) -> Projected<S> {
        let (a, b, c) = (
            self.corner(simd, &block.corners[0]),
            self.corner(simd, &block.corners[1]),
            self.corner(simd, &block.corners[2]),
        );
        let in_guard_band = a.1 & b.1 & c.1;
        Projected {
            triangles: ScreenTriangles { corners: [a.0, b.0, c.0] },
            corners_in_guard_band: [a.1, b.1, c.1],
            in_guard_band,
            needs_clipping: (a.2 | b.2 | c.2) & !in_guard_band,
        }
    }

    /// A needs_clipping triangle as a fan of in_guard_band ones, and the lanes they take. Its in_guard_band corners keep the
    /// very floats that its in_guard_band neighbours have, so that no crack opens between them.
    #[inline(never)]
    pub fn clip<S: Simd>(
        &self,
        simd: S,
        view: &View,
        block: &Block,
        projected: &Projected<S>,
        lane: usize,
    ) -> (ScreenTriangles<S>, u64) {
        let corners = block.triangle(lane).map(Vec3::as_dvec3);
        let place = |point: DVec3| {
            let kept = (0..3).find(|&i| {
                corners[i] == point && projected.corners_in_guard_band[i] >> lane & 1 == 1
            });
            match kept.map(|i| &projected.triangles.corners[i]) {
                Some(corner) => Vec3::new(corner.x[lane], corner.y[lane], corner.reversed_z[lane]),
                None => (view.project(point) - DVec3::new(0.5, 0.5, 0.0)).as_vec3(),
            }
        };
        let outside = |plane: &Plane| corners.iter().all(|&corner| plane.value(corner) < 0.0);
        let mut fan = [[[0.0; LANES]; 3]; 3];
        let mut count = 0;
        if !view.frustum(1.0).iter().any(outside) {
            let polygon: Vec<_> = view
                .clip(&corners, f64::from(self.guard_band) + 2.0)
                .into_iter()
                .map(place)
                .collect();
            for edge in polygon.windows(2).skip(1).take(LANES) {
                for (lanes, point) in fan.iter_mut().zip([polygon[0], edge[0], edge[1]]) {
                    [lanes[0][count], lanes[1][count], lanes[2][count]] = point.to_array();
                }
                count += 1;
            }
        }
        let corners = fan
            .map(|lanes| Vec3x16::load(simd, &lanes))
            .map(|Vec3x16 { x, y, z: reversed_z }| ScreenVertex { x, y, reversed_z });
        (ScreenTriangles { corners }, (1 << count) - 1)
    }

    /// The node's children that may cover a pixel centre of the scissor with a side that is drawn.
    #[inline(always)]
    pub fn children_in<S: Simd>(&self, simd: S, node: &Node, scissor: Scissor) -> u64 {
        let (centre, half) =
            (Vec3x16::load(simd, &node.centre), Vec3x16::load(simd, &node.half_size));
        let (height, rise) = (self.coordinate(centre, 2), half.dot_splat(self.axes[2].abs()));
        let (scale, largest) =
            (self.magnification(simd, height), self.magnification(simd, height + rise));
        let mut covers = (height + rise).simd_le(self.guard_z);
        let astride_near = !covers & (height - rise).simd_le(self.near_z);
        for axis in 0..2 {
            let middle = self.coordinate(centre, axis) * scale;
            // Off the picture's centre, a step toward the observer is also a step outward.
            let lean = middle * self.convergence;
            let mut reach = f32x16::splat(simd, 4.0 * self.rounding_error);
            for (i, half) in [half.x, half.y, half.z].into_iter().enumerate() {
                reach += (lean * self.axes[2][i] + self.axes[axis][i]).abs() * half;
            }
            let (middle, reach) = (middle + self.centre[axis], reach * largest);
            let first = (middle - reach).ceil().max(scissor.first[axis]);
            covers &= first.simd_le((middle + reach).floor().min(scissor.last[axis]));
        }
        let mut kept = covers | astride_near;
        if self.cull != Cull::None {
            let scale = f32x16::splat(simd, self.view_direction_scale);
            let view_direction = centre * scale + Vec3x16::splat(simd, self.view_direction_offset);
            let away = view_direction.dot(Vec3x16::load(simd, &node.cone_axis));
            let margin = f32x16::from_slice(simd, &node.cone_sine) * view_direction.length()
                + half.length() * scale;
            kept &= if self.cull == Cull::Back { away } else { -away }.simd_le(margin);
        }
        kept.to_bitmask()
    }
}
