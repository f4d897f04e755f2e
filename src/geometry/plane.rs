//! The plane Ax + By + Cz + D = 0. Its *value* at a point is π(M) = Ax + By + Cz + D, and its
//! *front* is where the value is positive.

use glam::DVec3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Plane {
    /// The vector (A, B, C), which is not normalised. It is zero for a polygon whose vertices lie
    /// on one line.
    pub normal: DVec3,
    pub d: f64,
}

/// The side of a face that an observer sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The vertices run counter-clockwise.
    Front,
    /// The vertices run clockwise.
    Back,
    /// The line of sight lies in the face's plane, or the face has no plane.
    EdgeOn,
}

impl Side {
    /// The side of a plane with this normal that is seen along a line of sight.
    pub(crate) fn seen(normal: DVec3, view_direction: DVec3) -> Self {
        /// What rounding leaves of the cosine of a right angle.
        const ROUNDING: f64 = 1e-12;
        let facing = -normal.normalize_or_zero().dot(view_direction.normalize_or_zero());
        if facing > ROUNDING {
            Self::Front
        } else if facing < -ROUNDING {
            Self::Back
        } else {
            Self::EdgeOn
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Front => "front",
            Self::Back => "back",
            Self::EdgeOn => "edge-on",
        }
    }
}

impl Plane {
    pub fn new(normal: DVec3, point: DVec3) -> Self {
        Self { normal, d: -normal.dot(point) }
    }

    /// The plane from whose front the three points run counter-clockwise.
    pub fn through([p1, p2, p3]: [DVec3; 3]) -> Self {
        Self::new((p2 - p1).cross(p3 - p2), p1)
    }

    pub fn value(self, point: DVec3) -> f64 {
        self.normal.dot(point) + self.d
    }

    pub fn unit_normal(self) -> DVec3 {
        self.normal.normalize_or_zero()
    }

    pub fn coefficients(self) -> [f64; 4] {
        self.normal.extend(self.d).to_array()
    }

    /// Where the edge between two points on opposite sides meets the plane. The result is the same
    /// to the bit in either direction, so neighbours that share the edge share the cut.
    pub fn crossing(self, a: DVec3, b: DVec3) -> DVec3 {
        let (p1, p2) = if a.to_array() <= b.to_array() { (a, b) } else { (b, a) };
        let (v1, v2) = (self.value(p1), self.value(p2));
        p1 + (p2 - p1) * (v1 / (v1 - v2))
    }

    /// The part of a segment that is on the plane or in front of it.
    pub fn clip_segment(self, [a, b]: [DVec3; 2]) -> Option<[DVec3; 2]> {
        match (self.value(a) >= 0.0, self.value(b) >= 0.0) {
            (true, true) => Some([a, b]),
            (true, false) => Some([a, self.crossing(a, b)]),
            (false, true) => Some([self.crossing(a, b), b]),
            (false, false) => None,
        }
    }

    /// Replaces `kept` with the part of a convex polygon that is on the plane or in front of it:
    /// one step of Sutherland–Hodgman clipping.
    pub fn clip(self, polygon: &[DVec3], kept: &mut Vec<DVec3>) {
        kept.clear();
        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            let (here, there) = (self.value(from), self.value(to));
            if here >= 0.0 {
                kept.push(from);
            }
            if (here > 0.0 && there < 0.0) || (here < 0.0 && there > 0.0) {
                kept.push(self.crossing(from, to));
            }
        }
    }
}

impl std::ops::Neg for Plane {
    type Output = Self;

    fn neg(self) -> Self {
        Self { normal: -self.normal, d: -self.d }
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn clipping_cuts_the_closing_edge_too() {
        let plane = Plane::new(DVec3::X, dvec3(1.0, 0.0, 0.0));
        let mut kept = Vec::new();
        plane.clip(&[DVec3::ZERO, dvec3(2.0, 0.0, 0.0), dvec3(2.0, 2.0, 0.0)], &mut kept);
        let expected = [[1.0, 0.0], [2.0, 0.0], [2.0, 2.0], [1.0, 1.0]];
        assert_eq!(kept, expected.map(|[x, y]| dvec3(x, y, 0.0)));
    }

    #[test]
    fn an_edge_is_cut_at_the_same_point_from_either_end() {
        let plane = Plane::new(dvec3(0.3, 0.7, -0.1), dvec3(0.1, 0.2, 0.3));
        let (a, b) = (dvec3(-1.1, -2.3, 0.7), dvec3(3.7, 1.9, 0.3));
        assert_eq!(plane.crossing(a, b), plane.crossing(b, a));
        assert!(plane.value(plane.crossing(a, b)).abs() < 1e-15);
    }
}
