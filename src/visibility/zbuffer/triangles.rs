//! Whether triangles on the screen cover pixel centres, and at what depth, for sixteen pairs of a
//! triangle and a pixel at once. The test is by Pineda's edge functions.
//!
//! The corners are first moved so that the pixel is the origin. Two triangles that share an edge
//! then compute the same edge function with opposite signs, and the top-left rule gives a centre
//! exactly on the edge to just one of them. So no gap opens, and no pixel is covered twice.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use crate::visibility::job::{COINCIDENT, Cull};
use crate::visibility::projection::{ScreenVertex, SimdProjection};

#[derive(Clone, Copy)]
pub(super) struct ScreenTriangles<S: Simd> {
    pub corners: [ScreenVertex<S>; 3],
}

/// Triangles that are ready for pixel tests.
pub(super) struct EdgeFunctions<S: Simd> {
    pub corners: [ScreenVertex<S>; 3],
    /// For the edge opposite each corner, the min3 product that counts as inside a front face.
    thresholds: [f32x16<S>; 3],
    /// The slope-scaled depth bias of a back face, which lets a coincident front face win.
    depth_bias: f32x16<S>,
}

#[inline(always)]
pub(super) fn min3<S: Simd>(a: f32x16<S>, b: f32x16<S>, c: f32x16<S>) -> f32x16<S> {
    a.min(b).min(c)
}

#[inline(always)]
pub(super) fn max3<S: Simd>(a: f32x16<S>, b: f32x16<S>, c: f32x16<S>) -> f32x16<S> {
    a.max(b).max(c)
}

#[inline(always)]
fn top_left_threshold<S: Simd>(simd: S, from: ScreenVertex<S>, to: ScreenVertex<S>) -> f32x16<S> {
    let top_or_left = to.y.simd_gt(from.y) | (to.y.simd_eq(from.y) & to.x.simd_lt(from.x));
    top_or_left.select(f32x16::splat(simd, 0.0), f32x16::splat(simd, f32::MIN_POSITIVE))
}

impl<S: Simd> ScreenTriangles<S> {
    /// Twice the signed area, which is positive for a front face.
    #[inline(always)]
    pub fn area(&self) -> f32x16<S> {
        let [a, b, c] = self.corners;
        (c.x - a.x) * (b.y - a.y) - (b.x - a.x) * (c.y - a.y)
    }

    #[inline(always)]
    pub fn prepare(&self, simd: S, projection: &SimdProjection) -> EdgeFunctions<S> {
        let [a, b, c] = self.corners;
        let mut depth_bias = f32x16::splat(simd, 0.0);
        if projection.cull == Cull::None {
            let (to_b, to_c) = (b.reversed_z - a.reversed_z, c.reversed_z - a.reversed_z);
            let across = (to_b * (c.y - a.y) - to_c * (b.y - a.y)).abs();
            let down = (to_b * (c.x - a.x) - to_c * (b.x - a.x)).abs();
            let slope = (across + down) / self.area().abs().max(f32::MIN_POSITIVE);
            let span = to_b.abs() + to_c.abs();
            let size = max3(a.reversed_z.abs(), b.reversed_z.abs(), c.reversed_z.abs()) + 1.0;
            depth_bias = (slope * projection.rounding_error).min(span) + size * COINCIDENT as f32;
        }
        EdgeFunctions {
            corners: self.corners,
            thresholds: [
                top_left_threshold(simd, b, c),
                top_left_threshold(simd, c, a),
                top_left_threshold(simd, a, b),
            ],
            depth_bias,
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
            depth_bias: f32x16::splat(simd, self.depth_bias[lane]),
        }
    }

    /// The lanes whose triangle covers that lane's pixel, and the reversed_z there.
    #[inline(always)]
    pub fn at(&self, x: f32x16<S>, y: f32x16<S>) -> (mask32x16<S>, f32x16<S>) {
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
        (front | back, back.select(reversed_z - self.depth_bias, reversed_z))
    }
}
