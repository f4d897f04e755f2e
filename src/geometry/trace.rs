//! Ray tracing: the nearest triangle along a ray, found through the BVH.
//!
//! A conservative test in f32 takes sixteen boxes or triangles at a time, with enough padding that
//! no hit is lost. The few triangles that pass go to the watertight [`Ray::intersect`], which alone
//! decides.

use std::array::from_fn;

use glam::{DVec3, Vec3};

use super::bvh::{Block, Bvh, Node};
use super::plane::Side;
use super::ray::Ray;
use super::simd::{LANES, lane, lanes_in};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub triangle: u32,
    pub t: f64,
    /// The barycentric coordinates of the hit in the triangle.
    pub barycentric: DVec3,
    pub side: Side,
    /// How far along the ray a surface may be from this one and still coincide with it.
    tolerance: f64,
}

impl Hit {
    fn hides(&self, other: &Self) -> bool {
        self.hides_surface(other.triangle, other.side, other.t, other.tolerance)
    }

    /// Whether this hit is seen rather than a triangle that the same ray meets at `t`.
    pub fn hides_surface(&self, triangle: u32, side: Side, t: f64, tolerance: f64) -> bool {
        if (self.t - t).abs() > self.tolerance.min(tolerance) {
            return self.t < t;
        }
        (self.side != Side::Front, self.triangle) < (side != Side::Front, triangle)
    }
}

/// Casts rays at one hierarchy. It is cheap to make, so give each thread its own.
#[derive(Clone, Debug)]
pub(crate) struct Tracer<'a> {
    bvh: &'a Bvh<3>,
    coincident: f64,
    /// No coordinate in the BVH is larger.
    radius: f32,
    /// How many triangles all rays so far were tested against.
    pub triangle_tests: u64,
    /// How many of those they met.
    pub hits: usize,
}

impl<'a> Tracer<'a> {
    /// Of surfaces within `coincident` of each other a front is hit before a back, and then the
    /// triangle with the lower index.
    pub fn new(bvh: &'a Bvh<3>, coincident: f64) -> Self {
        let radius = bvh.levels.last().into_iter().flatten().flat_map(|root| {
            (0..LANES).map(|at| (lane(&root.centre, at).abs() + lane(&root.half_size, at)).length())
        });
        Self { bvh, coincident, radius: radius.fold(0.0, f32::max), triangle_tests: 0, hits: 0 }
    }

    /// The nearest hit with a t above `t_min`, among the triangles and sides that `accept` takes.
    pub fn nearest(
        &mut self,
        ray: Ray,
        t_min: f64,
        accept: impl FnMut(u32, Side) -> bool,
    ) -> Option<Hit> {
        let top = self.bvh.levels.len().checked_sub(1)?;
        let conservative = ConservativeRay::new(ray, t_min, self.radius)?;
        let mut traversal =
            Traversal { tracer: self, ray, t_min, accept, conservative, nearest: None };
        traversal.descend(top, 0);
        traversal.nearest
    }
}

struct Traversal<'s, 'a, F> {
    tracer: &'s mut Tracer<'a>,
    ray: Ray,
    t_min: f64,
    accept: F,
    conservative: ConservativeRay,
    nearest: Option<Hit>,
}

impl<F: FnMut(u32, Side) -> bool> Traversal<'_, '_, F> {
    fn descend(&mut self, level: usize, index: usize) {
        let bvh = self.tracer.bvh;
        let (mut waiting, entries) = self.conservative.boxes(&bvh.levels[level][index]);
        while let Some(at) = lanes_in(waiting).min_by(|&a, &b| entries[a].total_cmp(&entries[b])) {
            if entries[at] > self.conservative.far {
                break;
            }
            waiting &= !(1 << at);
            match level.checked_sub(1) {
                Some(below) => self.descend(below, index * LANES + at),
                None => self.test(&bvh.blocks[index * LANES + at]),
            }
        }
    }

    fn test(&mut self, block: &Block<3>) {
        self.tracer.triangle_tests += block.len() as u64;
        for at in lanes_in(self.conservative.triangles(block)) {
            let corners @ [a, b, c] = block.corners_of(at).map(Vec3::as_dvec3);
            let Some(intersection) =
                self.ray.intersect(corners).filter(|intersection| intersection.t > self.t_min)
            else {
                continue;
            };
            self.tracer.hits += 1;
            let normal = (b - a).cross(c - a);
            let side = Side::seen(normal, self.ray.direction);
            let tolerance = match side {
                Side::EdgeOn if passes_beside(self.ray, corners) => continue,
                Side::EdgeOn => 0.0,
                _ => {
                    self.tracer.coincident * normal.length() / normal.dot(self.ray.direction).abs()
                }
            };
            let triangle = block.primitives[at];
            let hit = Hit {
                triangle,
                t: intersection.t,
                barycentric: intersection.barycentric,
                side,
                tolerance,
            };
            if self.nearest.is_none_or(|other| hit.hides(&other)) && (self.accept)(triangle, side) {
                self.conservative.stop_at(hit.t + tolerance);
                self.nearest = Some(hit);
            }
        }
    }
}

/// Whether a ray in a triangle's plane misses it. All the areas that [`Ray::intersect`] goes by
/// are then rounding, and may agree in sign wherever in the plane the ray is.
fn passes_beside(ray: Ray, corners: [DVec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| (corner - ray.origin).reject_from(ray.direction));
    a.dot(b) > 0.0 && b.dot(c) > 0.0 && c.dot(a) > 0.0
}

fn mask_of(passes: [bool; LANES]) -> u64 {
    u64::from((0..LANES).fold(0, |mask, at| mask | u32::from(passes[at]) << at))
}

// Unlike `f32::min` and `max`, these are one vector instruction, and keep a NaN in `first`.
fn min(first: f32, second: f32) -> f32 {
    if second < first { second } else { first }
}

fn max(first: f32, second: f32) -> f32 {
    if second > first { second } else { first }
}

/// A ray in f32. It has a unit direction and starts from its point nearest to the origin, so that a
/// distant observer costs no precision.
struct ConservativeRay {
    start: [f32; 3],
    inverse: [f32; 3],
    /// The two axes across the ray, then the one that it mostly runs along.
    axes: [usize; 3],
    shear: [f32; 2],
    /// A distance that is more than rounding can move any point.
    padding: f32,
    near: f32,
    far: f32,
    start_t: f64,
    length: f64,
}

impl ConservativeRay {
    fn new(ray: Ray, t_min: f64, radius: f32) -> Option<Self> {
        /// This stands in for a zero component, whose inverse would turn a product into NaN.
        const TINY: f32 = 1e-20;
        let length = ray.direction.length();
        if !length.is_normal() {
            return None;
        }
        let direction = ray.direction / length;
        let start_t = -ray.origin.dot(direction) / length;
        let start = ray.at(start_t).as_vec3();
        let direction = direction.as_vec3();
        let along = direction.abs().max_position();
        let axes = [(along + 1) % 3, (along + 2) % 3, along];
        let padding = 8.0 * f32::EPSILON * (radius + start.abs().max_element())
            + (8.0 * f64::EPSILON * ray.origin.abs().max_element()) as f32;
        Some(Self {
            start: start.to_array(),
            inverse: direction.abs().max(Vec3::splat(TINY)).copysign(direction).recip().to_array(),
            axes,
            shear: [0, 1].map(|across| direction[axes[across]] / direction[along]),
            padding,
            near: ((t_min - start_t) * length) as f32 - padding,
            far: f32::INFINITY,
            start_t,
            length,
        })
    }

    fn stop_at(&mut self, t: f64) {
        self.far = ((t - self.start_t) * self.length) as f32 + self.padding;
    }

    /// The lanes whose boxes the ray may meet, and where it enters each: the slab test.
    fn boxes(&self, node: &Node) -> (u64, [f32; LANES]) {
        let (mut entries, mut passes) = ([0.0; LANES], [false; LANES]);
        for at in 0..LANES {
            let slab = |axis: usize| {
                let middle = (node.centre[axis][at] - self.start[axis]) * self.inverse[axis];
                let half = (node.half_size[axis][at] + self.padding) * self.inverse[axis].abs();
                (middle - half, middle + half)
            };
            let (x, y, z) = (slab(0), slab(1), slab(2));
            entries[at] = max(max(x.0, y.0), max(z.0, self.near));
            passes[at] = entries[at] <= min(min(x.1, y.1), min(z.1, self.far));
        }
        (mask_of(passes), entries)
    }

    /// The lanes whose triangles the ray's line may meet.
    fn triangles(&self, block: &Block<3>) -> u64 {
        let sheared = |corner: usize, across: usize| -> [f32; LANES] {
            let (axis, along) = (self.axes[across], self.axes[2]);
            let rows = &block.corners[corner];
            from_fn(|at| {
                let ahead = rows[along][at] - self.start[along];
                rows[axis][at] - self.start[axis] - self.shear[across] * ahead
            })
        };
        let (xs, ys) = ([0, 1, 2].map(|i| sheared(i, 0)), [0, 1, 2].map(|i| sheared(i, 1)));
        mask_of(from_fn(|at| {
            let area = |i: usize, j: usize| xs[i][at] * ys[j][at] - ys[i][at] * xs[j][at];
            let size = |i: usize| xs[i][at].abs() + ys[i][at].abs();
            let error_bound = 2.0 * self.padding * (size(0) + size(1) + size(2) + self.padding);
            let (a, b, c) = (area(1, 2), area(2, 0), area(0, 1));
            (min(min(a, b), c) >= -error_bound) | (max(max(a, b), c) <= error_bound)
        }))
    }
}

#[cfg(test)]
mod tests {
    use glam::{dvec3, vec3};
    use proptest::array::uniform3;
    use proptest::prelude::*;

    use super::*;

    fn soup(positions: &[Vec3]) -> Bvh<3> {
        let triangles: &[[Vec3; 3]] = positions.as_chunks().0;
        Bvh::build(triangles.len(), |triangle| triangles[triangle as usize])
    }

    const DOWN: Ray = Ray { origin: dvec3(1.0, 2.0, 5.0), direction: DVec3::NEG_Z };

    #[test]
    fn of_coincident_triangles_the_first_front_is_hit() {
        let [a, b, c] = [Vec3::ZERO, vec3(4.0, 0.0, 0.0), vec3(0.0, 4.0, 0.0)];
        let raised = [a, c, b].map(|corner| corner + Vec3::Z * 1e-7);
        let bvh = soup([raised, [a, b, c], [a, b, c]].as_flattened());
        let mut tracer = Tracer::new(&bvh, 5e-7);
        let hit = tracer.nearest(DOWN, 0.0, |_, _| true).unwrap();
        assert_eq!((hit.triangle, hit.side), (1, Side::Front));
        assert_eq!((hit.t, hit.barycentric), (5.0, dvec3(0.25, 0.25, 0.5)));
        assert_eq!(tracer.triangle_tests, 3);
        let back = tracer.nearest(DOWN, 0.0, |_, side| side == Side::Back);
        assert_eq!(back.map(|hit| hit.triangle), Some(0));
        assert_eq!(tracer.nearest(DOWN, 5.0, |_, _| true), None);
    }

    #[test]
    fn nothing_is_hit_in_an_empty_hierarchy_or_by_a_ray_with_no_direction() {
        assert_eq!(Tracer::new(&soup(&[]), 0.0).nearest(DOWN, 0.0, |_, _| true), None);
        let still = Ray { direction: DVec3::ZERO, ..DOWN };
        assert_eq!(Tracer::new(&soup(&Vec3::AXES), 0.0).nearest(still, 0.0, |_, _| true), None);
    }

    #[test]
    fn a_ray_in_a_triangles_plane_that_passes_beside_it_misses() {
        let [a, b, c] = [vec3(1.0, 1.0, 0.0), vec3(1.0, 0.0, 1.0), vec3(0.0, 1.0, 1.0)];
        let bvh = soup(&[a, b, c]);
        let [a, b, c] = [a, b, c].map(Vec3::as_dvec3);
        for step in 1..2000 {
            let beside = a.lerp(b, -0.01 - f64::from(step) * 1e-4);
            let ray = Ray { origin: beside - (c - a) * 1.7, direction: (c - a) * 0.3 };
            assert_eq!(Tracer::new(&bvh, 0.0).nearest(ray, 0.0, |_, _| true), None, "{step}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(30))]

        /// Aiming at corners, along axes and from afar leaves the padding no room to be wrong.
        #[test]
        fn the_hierarchy_finds_what_testing_every_triangle_finds(
            triangles in prop::collection::vec((uniform3(-1f32..1.0), uniform3(uniform3(-0.1f32..0.1))), 1..600),
            slanted in uniform3(-1.0..1.0),
            distance in prop::sample::select(vec![0.01, 3.0, 1e7]),
        ) {
            let points: Vec<_> = triangles
                .iter()
                .flat_map(|&(centre, corners)| corners.map(|corner| Vec3::from(centre) + Vec3::from(corner)))
                .collect();
            let bvh = soup(&points);
            let mut tracer = Tracer::new(&bvh, 0.0);
            for (aim, direction) in points.iter().take(60).zip([DVec3::X, slanted.into()].into_iter().cycle()) {
                let ray = Ray { origin: aim.as_dvec3() - direction * distance, direction };
                let hits = points.as_chunks().0.iter().filter_map(|corners| ray.intersect(corners.map(Vec3::as_dvec3)));
                let expected = hits.map(|hit| hit.t).filter(|&t| t > 0.0).reduce(f64::min);
                prop_assert_eq!(tracer.nearest(ray, 0.0, |_, _| true).map(|hit| hit.t), expected);
            }
        }
    }
}
