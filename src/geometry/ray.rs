//! Rays, and where they meet triangles.

use glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ray {
    pub origin: DVec3,
    /// Distances along the ray are multiples of this vector.
    pub direction: DVec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Intersection {
    /// The ray parameter, which is negative where the triangle is behind the ray's origin.
    pub t: f64,
    /// The barycentric coordinates of the point in the triangle. They sum to 1.
    pub barycentric: DVec3,
}

/// The point of a segment that is nearest to a ray's line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Approach {
    /// The ray parameter beside the point.
    pub t: f64,
    /// The point's place on the segment, from 0 at its first end to 1 at its second.
    pub along: f64,
    pub position: DVec3,
    /// The distance from the point to the ray's line.
    pub distance: f64,
}

impl Ray {
    pub fn at(self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// The point of a segment that is nearest to the ray's line. A segment
    /// that is parallel to the ray gives its nearer end.
    pub fn closest_approach(self, [from, to]: [DVec3; 2]) -> Approach {
        let across = |vector: DVec3| vector.reject_from(self.direction);
        let (offset, span) = (across(from - self.origin), across(to - from));
        let along = if span.length_squared() > 0.0 {
            (-offset.dot(span) / span.length_squared()).clamp(0.0, 1.0)
        } else {
            f64::from((to - from).dot(self.direction) < 0.0)
        };
        let position = from.lerp(to, along);
        Approach {
            t: (position - self.origin).dot(self.direction) / self.direction.length_squared(),
            along,
            position,
            distance: (offset + span * along).length(),
        }
    }

    /// Where the ray's line meets a triangle, its edges included, by the watertight test of
    /// Woop, Benthin and Wald.
    ///
    /// The corners are first sheared onto a plane across the ray, each by itself. Triangles that
    /// share a corner then see the same 2D point, and the sign of a 2D cross product can round to
    /// zero but never flip, so no ray slips through an edge or a vertex. The price is that a ray
    /// in the triangle's own plane may be said to meet it; the tracer refuses such hits.
    pub fn intersect(self, corners: [DVec3; 3]) -> Option<Intersection> {
        let z = self.direction.abs().max_position();
        let (x, y) = ((z + 1) % 3, (z + 2) % 3);
        let shear = DVec2::new(self.direction[x], self.direction[y]) / self.direction[z];
        let offsets = corners.map(|corner| corner - self.origin);
        let [a, b, c] = offsets.map(|offset| DVec2::new(offset[x], offset[y]) - shear * offset[z]);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let total = areas.element_sum();
        let inside = areas.min_element() >= 0.0 || areas.max_element() <= 0.0;
        (inside && total != 0.0).then(|| {
            let barycentric = areas / total;
            let t =
                barycentric.dot(DVec3::from(offsets.map(|offset| offset[z]))) / self.direction[z];
            Intersection { t, barycentric }
        })
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::geometry::polygon::tests::points;

    #[test]
    fn a_ray_comes_nearest_to_a_skew_segment_where_both_meet_their_common_normal() {
        let ray = Ray { origin: dvec3(1.0, 0.0, 5.0), direction: dvec3(0.0, 0.0, -2.0) };
        let skew = ray.closest_approach(points([[0, 3, 0], [4, 3, 4]]));
        let position = dvec3(1.0, 3.0, 1.0);
        assert_eq!(skew, Approach { t: 2.0, along: 0.25, position, distance: 3.0 });
        assert_eq!(ray.closest_approach(points([[2, 0, 0], [4, 0, 0]])).along, 0.0);
        assert_eq!(ray.closest_approach(points([[1, 0, 0], [1, 0, 2]])).t, 1.5);
    }

    #[test]
    fn the_worked_ray_hits_at_five_with_its_weights() {
        let triangle = points([[0, 0, 0], [4, 0, 0], [0, 4, 0]]);
        let down_from = |x, y| Ray { origin: dvec3(x, y, 5.0), direction: DVec3::NEG_Z };
        let hit = down_from(1.0, 2.0).intersect(triangle).unwrap();
        assert_eq!((hit.t, hit.barycentric), (5.0, dvec3(0.25, 0.25, 0.5)));
        assert_eq!(down_from(3.0, 2.0).intersect(triangle), None);
    }
}
