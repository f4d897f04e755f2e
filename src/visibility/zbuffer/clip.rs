//! Clipping the triangles that leave the guard band.

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};

use super::triangles::ScreenTriangles;
use crate::geometry::plane::Plane;
use crate::geometry::simd::{LANES, Vec3Lanes, set_lane};
use crate::visibility::projection::{Projected, ScreenVertex, project_exactly};
use crate::visibility::view::View;

/// Clips the triangle in one lane to a fan of triangles, and returns the lanes that they take.
///
/// A corner inside the guard band keeps the very floats that the neighbouring triangles have, so
/// that no crack opens between them.
#[inline(never)]
pub(super) fn to_fan<S: Simd>(
    simd: S,
    view: &View,
    guard_band: f32,
    corners: [Vec3; 3],
    projected: &[Projected<S>; 3],
    lane: usize,
) -> (ScreenTriangles<S>, u64) {
    let mut in_guard_band = [None; 3];
    for (kept, corner) in in_guard_band.iter_mut().zip(projected) {
        if corner.in_guard_band >> lane & 1 == 1 {
            *kept = Some(corner.vertex.lane(lane));
        }
    }
    let ([a, b, c], lanes) = fan_lanes(view, guard_band, corners, in_guard_band);
    let corners =
        [ScreenVertex::load(simd, &a), ScreenVertex::load(simd, &b), ScreenVertex::load(simd, &c)];
    (ScreenTriangles { corners }, lanes)
}

/// The part of [`to_fan`] that needs no vectors, and so is compiled only once.
fn fan_lanes(
    view: &View,
    guard_band: f32,
    corners: [Vec3; 3],
    in_guard_band: [Option<Vec3>; 3],
) -> ([Vec3Lanes; 3], u64) {
    let corners = corners.map(Vec3::as_dvec3);
    let on_screen = |position: DVec3| {
        let kept = (0..3).filter(|&i| corners[i] == position).find_map(|i| in_guard_band[i]);
        kept.unwrap_or_else(|| project_exactly(view, position))
    };
    let is_outside = |plane: &Plane| corners.iter().all(|&corner| plane.value(corner) < 0.0);
    let mut fan = [[[0.0; LANES]; 3]; 3];
    let mut count = 0;
    if !view.frustum(1.0).iter().any(is_outside) {
        let clipped = view.clip(&corners, f64::from(guard_band) + 2.0);
        let polygon = Vec::from_iter(clipped.into_iter().map(on_screen));
        for edge in polygon.windows(2).skip(1).take(LANES) {
            for (lanes, corner) in fan.iter_mut().zip([polygon[0], edge[0], edge[1]]) {
                set_lane(lanes, count, corner);
            }
            count += 1;
        }
    }
    (fan, (1 << count) - 1)
}
