//! The points and segments that a ray passes near, found through their BVH.

use glam::Vec3;

use super::bvh::{Bvh, Node};
use super::ray::{Approach, Ray};
use super::simd::{LANES, lane};

/// Each primitive within `radius` of the ray's line, with its point that is nearest to the line.
pub(crate) fn near_ray<const N: usize>(
    bvh: &Bvh<N>,
    corners: impl Fn(u32) -> [Vec3; N],
    ray: Ray,
    radius: f64,
) -> Vec<(u32, Approach)> {
    // A child is tested by the sphere about its box.
    let near_children = |node: &Node| {
        let is_near = |&at: &usize| {
            let offset = lane(&node.centre, at).as_dvec3() - ray.origin;
            let sphere_radius = f64::from(lane(&node.half_size, at).length());
            offset.reject_from(ray.direction).length() <= sphere_radius + radius
        };
        (0..LANES).filter(is_near).map(|at| 1u64 << at).sum()
    };
    let mut found = Vec::new();
    bvh.traverse(corners, near_children, |block| {
        for at in 0..block.len() {
            let corners = block.corners_of(at).map(Vec3::as_dvec3);
            let approach = ray.closest_approach([corners[0], corners[N - 1]]);
            if approach.distance <= radius {
                found.push((block.primitives[at], approach));
            }
        }
    });
    found
}
