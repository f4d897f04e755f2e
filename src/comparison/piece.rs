//! A piece of a triangle, with its distance from another surface at a few points and a bound on it
//! at all others.
//!
//! The distance from one triangle is a convex function, so over a piece it is at most what the
//! corners interpolate. The distance from the whole surface is no more than that.

use glam::DVec3;
use smallvec::{SmallVec, smallvec};

use crate::geometry::nearest::{self, Nearest};
use crate::geometry::obb_tree::ObbTree;
use crate::geometry::polygon::cyclic_pairs;

/// The surface that is measured to. All points are in its tree's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub tree: &'a ObbTree,
    /// A distance up to this is rounding, and counts as 0.
    pub zero: f64,
    /// A piece that is known to be this near needs no closer look.
    pub negligible: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample {
    pub point: DVec3,
    pub nearest: Nearest,
}

/// A piece of a line has its last two corners at one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// The piece is part of this triangle.
    pub triangle: u32,
    pub corners: [Sample; 3],
    pub centre: Sample,
    /// No point of the piece is farther from the target.
    pub bound: f64,
}

impl Sample {
    pub fn distance(self) -> f64 {
        self.nearest.distance
    }

    /// The sample that is farther from the target, or else this one.
    pub fn farther(self, other: Self) -> Self {
        if other.distance() > self.distance() { other } else { self }
    }
}

impl Target<'_> {
    /// The search starts from the nearest triangle of a sample `beside` the point.
    pub fn sample(self, point: DVec3, beside: Sample) -> Sample {
        Sample { point, nearest: self.tree.nearest(point, beside.nearest.triangle, self.zero) }
    }

    /// The distance from each corner to one triangle.
    fn distances(self, corners: &[Sample; 3], triangle: u32) -> DVec3 {
        let to = self.tree.corners(triangle);
        let distance = |corner: &Sample| match corner.nearest.triangle == triangle {
            true => corner.distance(),
            false => nearest::distance_squared(corner.point, to).sqrt(),
        };
        DVec3::new(distance(&corners[0]), distance(&corners[1]), distance(&corners[2]))
    }
}

pub(super) fn centre_of([a, b, c]: [DVec3; 3]) -> DVec3 {
    if b == c { a.midpoint(b) } else { (a + b + c) / 3.0 }
}

impl Piece {
    pub fn new(triangle: u32, corners: [Sample; 3], target: Target) -> Self {
        let centre = target.sample(centre_of(corners.map(|corner| corner.point)), corners[0]);
        let bound = target.distances(&corners, centre.nearest.triangle).max_element();
        Self { triangle, corners, centre, bound }
    }

    /// A piece whose centre is not measured, but takes the mean of the corners.
    pub fn interpolated(triangle: u32, corners: [Sample; 3], target: Target) -> Self {
        let [a, b, c] = corners;
        let distance = (a.distance() + b.distance() + c.distance()) / 3.0;
        let nearest = Nearest { distance, ..a.farther(b).farther(c).nearest };
        let centre = Sample { point: centre_of([a.point, b.point, c.point]), nearest };
        let bound = target.distances(&corners, nearest.triangle).max_element();
        Self { triangle, corners, centre, bound }
    }

    pub fn points(&self) -> [DVec3; 3] {
        [self.corners[0].point, self.corners[1].point, self.corners[2].point]
    }

    pub fn is_line(&self) -> bool {
        self.corners[1].point == self.corners[2].point
    }

    pub fn farthest(&self) -> Sample {
        self.corners.into_iter().fold(self.centre, Sample::farther)
    }

    /// The mean distance, by a rule that is exact for quadratics. On a line it is Simpson's.
    pub fn mean(&self) -> f64 {
        let [a, b, c] = self.corners.map(Sample::distance);
        match self.is_line() {
            true => (a + b + 4.0 * self.centre.distance()) / 6.0,
            false => (a + b + c + 9.0 * self.centre.distance()) / 12.0,
        }
    }

    /// The longest edge, as the corner that it leaves and its length.
    pub fn longest_edge(&self) -> (usize, f64) {
        let [a, b, c] = self.points();
        let squares =
            DVec3::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
        (squares.max_position(), squares.max_element().sqrt())
    }

    /// Lowers the bound by taking the target's triangles two at a time, which is exact on the ridge
    /// between two planes. It returns a sample from where the bound is reached.
    pub fn tighten(&mut self, target: Target) -> Sample {
        if self.bound <= target.negligible.max(self.farthest().distance()) {
            return self.farthest();
        }
        let mut triangles: SmallVec<[u32; 4]> = smallvec![self.centre.nearest.triangle];
        for corner in self.corners {
            if !triangles.contains(&corner.nearest.triangle) {
                triangles.push(corner.nearest.triangle);
            }
        }
        let distances: SmallVec<[DVec3; 4]> =
            triangles.iter().map(|&triangle| target.distances(&self.corners, triangle)).collect();
        let mut place = None;
        for (index, &first) in distances.iter().enumerate() {
            for &second in &distances[..index] {
                let (bound, at) = self.peak_of_lesser(first, second);
                if bound < self.bound {
                    (self.bound, place) = (bound, at);
                }
            }
        }
        place
            .map_or(self.centre, |point| target.sample(point, self.centre))
            .farther(self.farthest())
    }

    /// The greatest value of the lesser of two linear functions, which are given at the corners. It
    /// is at a corner, or at the point returned, where the two are equal on an edge.
    fn peak_of_lesser(&self, first: DVec3, second: DVec3) -> (f64, Option<DVec3>) {
        let (lead, points) = (first - second, self.points());
        let mut peak = (first.min(second).max_element(), None);
        for [from, to] in [[0, 1], [1, 2], [2, 0]] {
            if lead[from] * lead[to] < 0.0 {
                let along = lead[from] / (lead[from] - lead[to]);
                let value = first[from] + (first[to] - first[from]) * along;
                if value > peak.0 {
                    peak = (value, Some(points[from].lerp(points[to], along)));
                }
            }
        }
        peak
    }

    /// The corners of the two or three pieces that this one is divided into.
    pub fn divide(&self, target: Target) -> SmallVec<[[Sample; 3]; 3]> {
        if !self.is_line()
            && let Some(sides) = self.sides_of_an_edge(target)
        {
            return self.cut(sides, target);
        }
        let first = if self.is_line() { 0 } else { self.longest_edge().0 };
        let [a, b, c] = [0, 1, 2].map(|turn| self.corners[(first + turn) % 3]);
        let middle = target.sample(a.point.midpoint(b.point), self.centre);
        match self.is_line() {
            true => smallvec![[a, middle, middle], [middle, b, b]],
            false => smallvec![[a, middle, c], [middle, b, c]],
        }
    }

    /// How far each corner lies beyond an edge of the triangle under the centre, if cutting there
    /// would lower the bound. Halving alone would never finish along that edge, so another
    /// triangulation of one plane could not be shown to be the same.
    fn sides_of_an_edge(&self, target: Target) -> Option<DVec3> {
        let under @ [a, b, c] = target.tree.corners(self.centre.nearest.triangle);
        let (normal, points) = ((b - a).cross(c - a).try_normalize()?, self.points());
        let offsets =
            |direction: DVec3, from: DVec3| DVec3::from(points.map(|at| direction.dot(at - from)));
        if offsets(normal, a).abs().max_element() > self.centre.distance().midpoint(self.bound) {
            return None;
        }
        let on_edge = target.negligible / 4.0;
        let mut best: Option<DVec3> = None;
        for [from, to] in cyclic_pairs(&under) {
            let outward = (to - from).cross(normal).try_normalize()?;
            if outward.dot(self.centre.point - from) > on_edge {
                return None;
            }
            let sides =
                offsets(outward, from).map(|side| if side.abs() > on_edge { side } else { 0.0 });
            if sides.min_element() < 0.0
                && sides.max_element() > best.map_or(0.0, DVec3::max_element)
            {
                best = Some(sides);
            }
        }
        best
    }

    /// Cuts where a linear function, given at the corners, is zero.
    fn cut(&self, sides: DVec3, target: Target) -> SmallVec<[[Sample; 3]; 3]> {
        let mut parts: [SmallVec<[Sample; 4]>; 2] = Default::default();
        for [from, to] in [[0, 1], [1, 2], [2, 0]] {
            for (part, sign) in parts.iter_mut().zip([1.0, -1.0]) {
                if sides[from] * sign >= 0.0 {
                    part.push(self.corners[from]);
                }
            }
            if sides[from] * sides[to] < 0.0 {
                let along = sides[from] / (sides[from] - sides[to]);
                let point = self.corners[from].point.lerp(self.corners[to].point, along);
                let crossing = target.sample(point, self.centre);
                parts.iter_mut().for_each(|part| part.push(crossing));
            }
        }
        let fans = parts
            .iter()
            .flat_map(|part| part[1..].windows(2).map(|edge| [part[0], edge[0], edge[1]]));
        fans.collect()
    }
}
