//! Whether triangles on the screen cover pixel centres, and at what depth, for sixteen pairs of a
//! triangle and a pixel at once. The test is by Pineda's edge functions.
//!
//! The corners are first moved so that the pixel is the origin. Two triangles that share an edge
//! then compute the same edge function with opposite signs, and the top-left rule gives a centre
//! exactly on the edge to just one of them. So no gap opens, and no pixel is covered twice.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec2;

use crate::visibility::job::Job;
use crate::visibility::projection::{Scissor, ScreenVertex, SimdProjection};

#[derive(Clone, Copy)]
pub(super) struct ScreenTriangles<S: Simd> {
    pub corners: [ScreenVertex<S>; 3],
}

/// What the tolerance of the depth test takes from the mesh and the view.
#[derive(Clone, Copy, Default)]
pub(super) struct Coincidence {
    distance: f32,
    centre: Vec2,
    pixels_per_unit: Vec2,
}

impl Coincidence {
    pub fn of(job: Job) -> Self {
        Self {
            distance: job.mesh.coincident as f32,
            centre: (job.view.raster.size() / 2.0 - 0.5).as_vec2(),
            pixels_per_unit: job.view.pixels_per_unit.as_vec2(),
        }
    }
}

/// What sixteen triangles put at sixteen pixels.
pub(super) struct Fragments<S: Simd> {
    pub covered: mask32x16<S>,
    pub reversed_z: f32x16<S>,
    /// How far in reversed Z another fragment may be and still coincide. It is negated for a back.
    pub tolerance: f32x16<S>,
}

/// Triangles that are ready for pixel tests.
pub(super) struct EdgeFunctions<S: Simd> {
    pub corners: [ScreenVertex<S>; 3],
    /// For the edge opposite each corner, the least product that counts as inside a front face.
    thresholds: [f32x16<S>; 3],
    /// The tolerance at a reversed Z of 0, and its growth with each unit of that.
    tolerance: [f32x16<S>; 2],
}

#[inline(always)]
fn top_left_threshold<S: Simd>(simd: S, from: ScreenVertex<S>, to: ScreenVertex<S>) -> f32x16<S> {
    let top_or_left = to.y.simd_gt(from.y) | (to.y.simd_eq(from.y) & to.x.simd_lt(from.x));
    top_or_left.select(f32x16::splat(simd, 0.0), f32x16::splat(simd, f32::MIN_POSITIVE))
}

impl<S: Simd> ScreenTriangles<S> {
    /// The first and the last column and row of the scissor that each box holds: left, right, top,
    /// bottom.
    #[inline(always)]
    pub fn pixel_box(&self, Scissor { first, last }: Scissor) -> [f32x16<S>; 4] {
        let [a, b, c] = self.corners;
        [
            a.x.min(b.x).min(c.x).ceil().max(first[0]),
            a.x.max(b.x).max(c.x).floor().min(last[0]),
            a.y.min(b.y).min(c.y).ceil().max(first[1]),
            a.y.max(b.y).max(c.y).floor().min(last[1]),
        ]
    }

    /// Twice the signed area, which is positive for a front face.
    #[inline(always)]
    pub fn area(&self) -> f32x16<S> {
        let [a, b, c] = self.corners;
        (c.x - a.x) * (b.y - a.y) - (b.x - a.x) * (c.y - a.y)
    }

    /// The two terms of the tolerance: the mesh's own, measured along the line of sight as
    /// `DepthPlane` does, and a slope-scaled allowance for the rounding of f32.
    #[inline(always)]
    fn tolerance(&self, projection: &SimdProjection, coincidence: Coincidence) -> [f32x16<S>; 2] {
        /// The error of an interpolated depth, relative to its size.
        const ROUNDING: f32 = 2.5e-7;
        let ([a, b, c], Coincidence { distance, centre, pixels_per_unit }) =
            (self.corners, coincidence);
        let (to_b, to_c) = (b.reversed_z - a.reversed_z, c.reversed_z - a.reversed_z);
        let area = self.area();
        let across = (to_c * (b.y - a.y) - to_b * (c.y - a.y)) / area;
        let down = (to_b * (c.x - a.x) - to_c * (b.x - a.x)) / area;
        let at_centre = a.reversed_z - across * (a.x - centre.x) - down * (a.y - centre.y);
        let (x, y) = (across * pixels_per_unit.x, down * pixels_per_unit.y);
        let z = at_centre * projection.convergence + 1.0;
        let along_sight = (x * x + y * y + z * z).sqrt() * distance;
        let rounding = (across.abs() + down.abs()) * projection.rounding_error + 2.0 * ROUNDING;
        [along_sight + rounding, along_sight * projection.convergence + ROUNDING]
    }

    #[inline(always)]
    pub fn prepare(
        &self,
        simd: S,
        projection: &SimdProjection,
        coincidence: Coincidence,
    ) -> EdgeFunctions<S> {
        let [a, b, c] = self.corners;
        EdgeFunctions {
            corners: self.corners,
            thresholds: [
                top_left_threshold(simd, b, c),
                top_left_threshold(simd, c, a),
                top_left_threshold(simd, a, b),
            ],
            tolerance: self.tolerance(projection, coincidence),
        }
    }
}

impl<S: Simd> EdgeFunctions<S> {
    /// One of the triangles in every lane, to be tested at sixteen pixels.
    #[inline(always)]
    pub fn broadcast(&self, simd: S, lane: usize) -> Self {
        let ([a, b, c], [on_a, on_b, on_c]) = (&self.corners, &self.thresholds);
        Self {
            corners: [a.broadcast(simd, lane), b.broadcast(simd, lane), c.broadcast(simd, lane)],
            thresholds: [
                f32x16::splat(simd, on_a[lane]),
                f32x16::splat(simd, on_b[lane]),
                f32x16::splat(simd, on_c[lane]),
            ],
            tolerance: [
                f32x16::splat(simd, self.tolerance[0][lane]),
                f32x16::splat(simd, self.tolerance[1][lane]),
            ],
        }
    }

    /// Each lane's triangle at that lane's pixel.
    #[inline(always)]
    pub fn at(&self, x: f32x16<S>, y: f32x16<S>) -> Fragments<S> {
        let [a, b, c] = self.corners;
        let (ax, ay, bx, by, cx, cy) = (a.x - x, a.y - y, b.x - x, b.y - y, c.x - x, c.y - y);
        let (edge_a, edge_b, edge_c) = (cx * by - bx * cy, ax * cy - cx * ay, bx * ay - ax * by);
        let (in_a, in_b, in_c) = (
            edge_a.simd_ge(self.thresholds[0]),
            edge_b.simd_ge(self.thresholds[1]),
            edge_c.simd_ge(self.thresholds[2]),
        );
        // A back face runs the other way round, so it covers what fails all three tests.
        let (front, back) = (in_a & in_b & in_c, !(in_a | in_b | in_c));
        // The edge functions, over their sum, are the barycentric coordinates.
        let reversed_z = (edge_a * a.reversed_z + edge_b * b.reversed_z + edge_c * c.reversed_z)
            / (edge_a + edge_b + edge_c);
        let tolerance = self.tolerance[0] + self.tolerance[1] * reversed_z;
        Fragments {
            covered: front | back,
            reversed_z,
            tolerance: back.select(-tolerance, tolerance),
        }
    }
}
