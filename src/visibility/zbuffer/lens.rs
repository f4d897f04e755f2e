//! The view in f32, applied to sixteen triangles or sixteen boxes at once.
//!
//! Screen coordinates here are moved by half a pixel, so that pixel centres are whole numbers. A
//! corner is *tame* if it is beyond the near plane and near enough to the picture for f32 to place
//! it exactly. A triangle with any other corner is *wild*, and is clipped in f64 first.

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec2, Vec3};

use super::band::Window;
use super::triangles::{Corner, Triangles};
use crate::camera::Projection;
use crate::geometry::bvh::{Block, LANES, Node, Vec3Lanes};
use crate::geometry::lanes::Vec3x16;
use crate::geometry::plane::Plane;
use crate::visibility::job::Cull;
use crate::visibility::view::View;

/// What a few f32 operations may lose, relative to the size of their operands.
const ROUNDING: f32 = 4e-7;

pub(super) struct Lens {
    /// Each gives a coordinate as `axis · point + offset`: pixels right and pixels down at the
    /// pivot's scale, and the height over the pivot toward the observer.
    axes: [Vec3; 3],
    offsets: [f32; 3],
    /// 1 / pivot, and 0 for a parallel view.
    convergence: f32,
    centre: Vec2,
    /// Tame corners are within this margin of the picture, and no higher than `tame_height`.
    guard: f32,
    tame_height: f32,
    /// Nothing higher is seen.
    near_height: f32,
    /// The line of sight to a point is `point × sight_scale + sight_offset`.
    sight_scale: f32,
    sight_offset: Vec3,
    /// How far rounding may move a corner, in pixels.
    pub blur: f32,
    pub cull: Cull,
}

pub(super) struct Projected<S: Simd> {
    pub triangles: Triangles<S>,
    tame_corners: [u64; 3],
    pub tame: u64,
    pub wild: u64,
}

impl Lens {
    pub fn new(view: &View, cull: Cull) -> Self {
        let [right, up, forward] = view.frame;
        let axes = [right * view.pixels_per_unit.x, up * view.pixels_per_unit.y, -forward];
        let offsets = DVec3::from(axes.map(|axis| -axis.dot(view.eye))) + DVec3::Z * view.pivot;
        let (sight_scale, sight_offset) = match view.projection {
            Projection::Perspective => (1.0, -view.eye),
            Projection::Parallel => (0.0, forward),
        };
        let guard = view.raster.size().max_element();
        Self {
            axes: axes.map(DVec3::as_vec3),
            offsets: offsets.as_vec3().to_array(),
            convergence: view.convergence() as f32,
            centre: (view.raster.size() / 2.0 - 0.5).as_vec2(),
            guard: guard as f32,
            tame_height: ((view.pivot - 2.0 * view.near) as f32).next_down(),
            near_height: ((view.pivot - view.near / 2.0) as f32).next_up(),
            sight_scale,
            sight_offset: sight_offset.as_vec3(),
            blur: ROUNDING * (view.pixels_per_unit.abs().max_element() + 2.0 * guard) as f32,
            cull,
        }
    }

    #[inline(always)]
    fn coordinate<S: Simd>(&self, point: Vec3x16<S>, axis: usize) -> f32x16<S> {
        point.along(self.axes[axis]) + self.offsets[axis]
    }

    #[inline(always)]
    fn magnification<S: Simd>(&self, simd: S, height: f32x16<S>) -> f32x16<S> {
        let one = f32x16::splat(simd, 1.0);
        one / (one - height * self.convergence)
    }

    /// The corner on the screen, the lanes where it is tame, and those where it may be seen at all.
    #[inline(always)]
    pub fn corner<S: Simd>(&self, simd: S, lanes: &Vec3Lanes) -> (Corner<S>, u64, u64) {
        let point = Vec3x16::load(simd, lanes);
        let height = self.coordinate(point, 2);
        let scale = self.magnification(simd, height);
        let (x, y) = (self.coordinate(point, 0) * scale, self.coordinate(point, 1) * scale);
        let tame = height.simd_le(self.tame_height)
            & x.abs().simd_le(self.centre.x + self.guard)
            & y.abs().simd_le(self.centre.y + self.guard);
        let corner =
            Corner { x: x + self.centre.x, y: y + self.centre.y, nearness: height * scale };
        (corner, tame.to_bitmask(), height.simd_le(self.near_height).to_bitmask())
    }

    #[inline(always)]
    pub fn project<S: Simd>(&self, simd: S, block: &Block) -> Projected<S> {
        let (a, b, c) = (
            self.corner(simd, &block.corners[0]),
            self.corner(simd, &block.corners[1]),
            self.corner(simd, &block.corners[2]),
        );
        let tame = a.1 & b.1 & c.1;
        Projected {
            triangles: Triangles { corners: [a.0, b.0, c.0] },
            tame_corners: [a.1, b.1, c.1],
            tame,
            wild: (a.2 | b.2 | c.2) & !tame,
        }
    }

    /// A wild triangle as a fan of tame ones, and the lanes they take. Its tame corners keep the
    /// very floats that its tame neighbours have, so that no crack opens between them.
    #[inline(never)]
    pub fn clip<S: Simd>(
        &self,
        simd: S,
        view: &View,
        block: &Block,
        projected: &Projected<S>,
        lane: usize,
    ) -> (Triangles<S>, u64) {
        let corners = block.triangle(lane).map(Vec3::as_dvec3);
        let place = |point: DVec3| {
            let kept =
                (0..3).find(|&i| corners[i] == point && projected.tame_corners[i] >> lane & 1 == 1);
            match kept.map(|i| &projected.triangles.corners[i]) {
                Some(corner) => Vec3::new(corner.x[lane], corner.y[lane], corner.nearness[lane]),
                None => (view.project(point) - DVec3::new(0.5, 0.5, 0.0)).as_vec3(),
            }
        };
        let outside = |plane: &Plane| corners.iter().all(|&corner| plane.value(corner) < 0.0);
        let mut fan = [[[0.0; LANES]; 3]; 3];
        let mut count = 0;
        if !view.frustum(1.0).iter().any(outside) {
            let polygon: Vec<_> =
                view.clip(&corners, f64::from(self.guard) + 2.0).into_iter().map(place).collect();
            for edge in polygon.windows(2).skip(1).take(LANES) {
                for (lanes, point) in fan.iter_mut().zip([polygon[0], edge[0], edge[1]]) {
                    [lanes[0][count], lanes[1][count], lanes[2][count]] = point.to_array();
                }
                count += 1;
            }
        }
        let corners = fan
            .map(|lanes| Vec3x16::load(simd, &lanes))
            .map(|Vec3x16 { x, y, z: nearness }| Corner { x, y, nearness });
        (Triangles { corners }, (1 << count) - 1)
    }

    /// The node's children that may cover a pixel centre of the window with a side that is drawn.
    #[inline(always)]
    pub fn children_in<S: Simd>(&self, simd: S, node: &Node, window: Window) -> u64 {
        let (centre, half) =
            (Vec3x16::load(simd, &node.centre), Vec3x16::load(simd, &node.half_size));
        let (height, rise) = (self.coordinate(centre, 2), half.along(self.axes[2].abs()));
        let (scale, largest) =
            (self.magnification(simd, height), self.magnification(simd, height + rise));
        let mut covers = (height + rise).simd_le(self.tame_height);
        let astride_near = !covers & (height - rise).simd_le(self.near_height);
        for axis in 0..2 {
            let middle = self.coordinate(centre, axis) * scale;
            // Off the picture's centre, a step toward the observer is also a step outward.
            let lean = middle * self.convergence;
            let mut reach = f32x16::splat(simd, 4.0 * self.blur);
            for (i, half) in [half.x, half.y, half.z].into_iter().enumerate() {
                reach += (lean * self.axes[2][i] + self.axes[axis][i]).abs() * half;
            }
            let (middle, reach) = (middle + self.centre[axis], reach * largest);
            let first = (middle - reach).ceil().max(window.first[axis]);
            covers &= first.simd_le((middle + reach).floor().min(window.last[axis]));
        }
        let mut kept = covers | astride_near;
        if self.cull != Cull::None {
            let scale = f32x16::splat(simd, self.sight_scale);
            let sight = centre * scale + Vec3x16::splat(simd, self.sight_offset);
            let away = sight.dot(Vec3x16::load(simd, &node.cone_axis));
            let margin =
                f32x16::from_slice(simd, &node.cone_sine) * sight.length() + half.length() * scale;
            kept &= if self.cull == Cull::Back { away } else { -away }.simd_le(margin);
        }
        kept.to_bitmask()
    }
}
