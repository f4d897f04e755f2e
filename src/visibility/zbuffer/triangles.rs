//! Whether, and how near, triangles on the screen cover pixel centres: sixteen pairs at once.
//!
//! The corners are first moved so that the pixel is the origin. Two triangles that share an edge
//! then compute the same product for it with opposite signs, and the top-left rule gives a centre
//! exactly on the edge to just one of them: no gap, and no double cover.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::lens::Lens;
use crate::visibility::job::{COINCIDENT, Cull};

#[derive(Clone, Copy)]
pub(super) struct Corner<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub nearness: f32x16<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Triangles<S: Simd> {
    pub corners: [Corner<S>; 3],
}

/// Triangles that are ready for pixel tests.
pub(super) struct Coverage<S: Simd> {
    pub corners: [Corner<S>; 3],
    /// For the edge opposite each corner, the least product that counts as inside a front face.
    thresholds: [f32x16<S>; 3],
    /// How far a back face is pushed away, so that a front face in the same place is seen.
    setback: f32x16<S>,
}

#[inline(always)]
pub(super) fn least<S: Simd>(a: f32x16<S>, b: f32x16<S>, c: f32x16<S>) -> f32x16<S> {
    a.min(b).min(c)
}

#[inline(always)]
pub(super) fn greatest<S: Simd>(a: f32x16<S>, b: f32x16<S>, c: f32x16<S>) -> f32x16<S> {
    a.max(b).max(c)
}

#[inline(always)]
fn threshold<S: Simd>(simd: S, from: Corner<S>, to: Corner<S>) -> f32x16<S> {
    let top_or_left = to.y.simd_gt(from.y) | (to.y.simd_eq(from.y) & to.x.simd_lt(from.x));
    top_or_left.select(f32x16::splat(simd, 0.0), f32x16::splat(simd, f32::MIN_POSITIVE))
}

impl<S: Simd> Triangles<S> {
    /// Twice the area, positive for a front face.
    #[inline(always)]
    pub fn area(&self) -> f32x16<S> {
        let [a, b, c] = self.corners;
        (c.x - a.x) * (b.y - a.y) - (b.x - a.x) * (c.y - a.y)
    }

    #[inline(always)]
    pub fn prepare(&self, simd: S, lens: &Lens) -> Coverage<S> {
        let [a, b, c] = self.corners;
        let mut setback = f32x16::splat(simd, 0.0);
        if lens.cull == Cull::None {
            let (to_b, to_c) = (b.nearness - a.nearness, c.nearness - a.nearness);
            let across = (to_b * (c.y - a.y) - to_c * (b.y - a.y)).abs();
            let down = (to_b * (c.x - a.x) - to_c * (b.x - a.x)).abs();
            let slope = (across + down) / self.area().abs().max(f32::MIN_POSITIVE);
            let span = to_b.abs() + to_c.abs();
            let size = greatest(a.nearness.abs(), b.nearness.abs(), c.nearness.abs()) + 1.0;
            setback = (slope * lens.blur).min(span) + size * COINCIDENT as f32;
        }
        Coverage {
            corners: self.corners,
            thresholds: [threshold(simd, b, c), threshold(simd, c, a), threshold(simd, a, b)],
            setback,
        }
    }
}

impl<S: Simd> Corner<S> {
    #[inline(always)]
    fn repeat(&self, simd: S, lane: usize) -> Self {
        Self {
            x: f32x16::splat(simd, self.x[lane]),
            y: f32x16::splat(simd, self.y[lane]),
            nearness: f32x16::splat(simd, self.nearness[lane]),
        }
    }
}

impl<S: Simd> Coverage<S> {
    /// One of the triangles in every lane, to be tested at sixteen pixels.
    #[inline(always)]
    pub fn repeat(&self, simd: S, lane: usize) -> Self {
        let ([a, b, c], [on_a, on_b, on_c]) = (&self.corners, &self.thresholds);
        Self {
            corners: [a.repeat(simd, lane), b.repeat(simd, lane), c.repeat(simd, lane)],
            thresholds: [
                f32x16::splat(simd, on_a[lane]),
                f32x16::splat(simd, on_b[lane]),
                f32x16::splat(simd, on_c[lane]),
            ],
            setback: f32x16::splat(simd, self.setback[lane]),
        }
    }

    /// The lanes whose triangle covers that lane's pixel, and the nearness there.
    #[inline(always)]
    pub fn at(&self, x: f32x16<S>, y: f32x16<S>) -> (mask32x16<S>, f32x16<S>) {
        let [a, b, c] = self.corners;
        let (ax, ay, bx, by, cx, cy) = (a.x - x, a.y - y, b.x - x, b.y - y, c.x - x, c.y - y);
        let (weight_a, weight_b, weight_c) =
            (cx * by - bx * cy, ax * cy - cx * ay, bx * ay - ax * by);
        let (in_a, in_b, in_c) = (
            weight_a.simd_ge(self.thresholds[0]),
            weight_b.simd_ge(self.thresholds[1]),
            weight_c.simd_ge(self.thresholds[2]),
        );
        // A back face runs the other way round, so it covers what fails all three tests.
        let (front, back) = (in_a & in_b & in_c, !(in_a | in_b | in_c));
        let nearness = (weight_a * a.nearness + weight_b * b.nearness + weight_c * c.nearness)
            / (weight_a + weight_b + weight_c);
        (front | back, back.select(nearness - self.setback, nearness))
    }
}
