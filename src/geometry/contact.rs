//! Where two triangles meet, decided by Shewchuk's exact orientation test.
//!
//! As in the test of Guigue and Devillers, each triangle meets the other's plane in an interval of
//! one line, and orientation tests alone put the ends of the two intervals in order.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use glam::{DVec3, Vec3Swizzles};

use crate::sort;

/// This is a little above Shewchuk's bound on the error of the determinant, over its permanent.
const ERROR_BOUND: f64 = 1e-15;

/// A triangle, with what the tests against its plane share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    pub corners: [DVec3; 3],
    normal: DVec3,
    /// The normal's products, added by their sizes.
    permanent: DVec3,
}

/// Where a line lies in a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Incidence {
    /// The line passes between these two corners.
    Interior { wings: [usize; 2] },
    /// The edge that leaves this corner is on the line.
    Edge(usize),
}

/// A segment of some length that two triangles share, where they are not in one plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub incidences: [Incidence; 2],
    /// The ends, which are rounded.
    pub ends: [DVec3; 2],
}

impl Triangle {
    #[inline]
    pub fn new(corners @ [a, b, c]: [DVec3; 3]) -> Self {
        let (u, v) = (b - a, c - a);
        let (first, second) = (u.yzx() * v.zxy(), u.zxy() * v.yzx());
        Self { corners, normal: first - second, permanent: first.abs() + second.abs() }
    }

    /// `Greater` in front of the plane, and `Equal` on it or where there is no plane. It is exact.
    #[inline]
    pub fn side(&self, point: DVec3) -> Ordering {
        let offset = point - self.corners[0];
        let (height, error) =
            (self.normal.dot(offset), ERROR_BOUND * self.permanent.dot(offset.abs()));
        if height.abs() > error {
            if height > 0.0 { Greater } else { Less }
        } else if error == 0.0 || self.corners.contains(&point) {
            Equal
        } else {
            self.side_of_near(point)
        }
    }

    #[cold]
    fn side_of_near(&self, point: DVec3) -> Ordering {
        let coordinates = |DVec3 { x, y, z }| robust::Coord3D { x, y, z };
        let [a, b, c] = self.corners.map(coordinates);
        // The determinant is positive behind the plane.
        0f64.partial_cmp(&robust::orient3d(a, b, c, coordinates(point))).unwrap_or(Equal)
    }

    /// It is `None` for triangles that are apart, share only a point, or lie in one plane.
    #[inline]
    pub fn contact(&self, other: &Self) -> Option<Contact> {
        let own = Cut::of(self, other)?;
        own.contact(Cut::of(other, self)?)
    }
}

/// A triangle that meets the plane of another along a segment.
#[derive(Clone, Copy)]
struct Cut<'a> {
    triangle: &'a Triangle,
    plane: &'a Triangle,
    sides: [Ordering; 3],
    incidence: Incidence,
}

impl<'a> Cut<'a> {
    #[inline(always)]
    fn of(triangle: &'a Triangle, plane: &'a Triangle) -> Option<Self> {
        let [a, b, c] = triangle.corners;
        let sides = [plane.side(a), plane.side(b), plane.side(c)];
        let incidence = match sides {
            [Equal, Equal, Equal] => return None,
            [Equal, Equal, _] => Incidence::Edge(0),
            [_, Equal, Equal] => Incidence::Edge(1),
            [Equal, _, Equal] => Incidence::Edge(2),
            _ => {
                let corner = |wanted| sides.iter().position(|&side| side == wanted);
                Incidence::Interior { wings: [corner(Greater)?, corner(Less)?] }
            }
        };
        Some(Self { triangle, plane, sides, incidence })
    }

    /// The edges that reach the plane at the segment's ends, each from front to back.
    fn edges(self) -> impl Iterator<Item = [DVec3; 2]> {
        let corners = self.triangle.corners;
        [[0, 1], [1, 2], [2, 0]].into_iter().filter_map(move |[from, to]| {
            match self.sides[from].cmp(&self.sides[to]) {
                Greater => Some([corners[from], corners[to]]),
                Less => Some([corners[to], corners[from]]),
                Equal => None,
            }
        })
    }

    fn contact(self, other: Self) -> Option<Contact> {
        // Two intervals overlap where each has an end beyond an end of the other.
        let (mut is_before, mut is_after) = (false, false);
        for [from, to] in self.edges() {
            for [other_from, other_to] in other.edges() {
                let order = Triangle::new([from, to, other_from]).side(other_to);
                is_before |= order == Less;
                is_after |= order == Greater;
            }
        }
        if !(is_before && is_after) {
            return None;
        }
        let along = self.triangle.normal.cross(other.triangle.normal);
        let [[a, b], [c, d]] = [self, other].map(Self::ends);
        let mut ends = [a, b, c, d];
        sort::by(&mut ends, |p, q| along.dot(*p - a).total_cmp(&along.dot(*q - a)));
        Some(Contact { incidences: [self.incidence, other.incidence], ends: [ends[1], ends[2]] })
    }

    fn ends(self) -> [DVec3; 2] {
        let height = |point: DVec3| self.plane.normal.dot(point - self.plane.corners[0]).abs();
        let mut points = self.edges().map(|[from, to]| {
            from.lerp(to, height(from) / (height(from) + height(to)).max(f64::MIN_POSITIVE))
        });
        // A corner on the plane is reached by both of its edges.
        let first = points.next().unwrap_or_default();
        let by_distance = |p: &DVec3, q: &DVec3| p.distance(first).total_cmp(&q.distance(first));
        [first, points.max_by(by_distance).unwrap_or(first)]
    }
}

/// A surface about a line that lies in it, as two half-planes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wedge {
    /// The line is inside this triangle.
    Flat(Triangle),
    /// The line is this triangle's first edge, and the triangle beyond that has this far corner.
    Folded(Triangle, DVec3),
}

impl Wedge {
    /// `Greater` on the side that the wedge's triangle faces, and `Equal` on the surface.
    pub fn side(&self, point: DVec3) -> Ordering {
        let (first, beyond) = match *self {
            Self::Flat(triangle) => return triangle.side(point),
            Self::Folded(first, beyond) => (first, beyond),
        };
        let second = Triangle::new([first.corners[1], first.corners[0], beyond]);
        let (of_first, of_second) = (first.side(point), second.side(point));
        match first.side(beyond) {
            Greater => of_first.min(of_second),
            Less => of_first.max(of_second),
            Equal if of_first == of_second => of_first,
            // A surface that doubles back on itself has no two sides here.
            Equal => Equal,
        }
    }
}
