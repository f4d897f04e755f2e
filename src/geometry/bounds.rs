//! Axis-aligned boxes.

use glam::{BVec3, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// Its union with any box is that box.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The smallest box about the points, if there are any.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let add = |(bounds, _): (Self, bool), point| (bounds.with_point(point), true);
        let (bounds, has_points) = points.into_iter().fold((Self::EMPTY, false), add);
        has_points.then_some(bounds)
    }

    #[inline]
    pub fn of_triangle([a, b, c]: [DVec3; 3]) -> Self {
        Self { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn with_point(self, point: DVec3) -> Self {
        self.union(Self { min: point, max: point })
    }

    pub fn contains(self, point: DVec3) -> bool {
        (point.cmpge(self.min) & point.cmple(self.max)).all()
    }

    /// The distance from a point to the furthest corner.
    pub fn reach(self, from: DVec3) -> f64 {
        (self.max - from).max(from - self.min).length()
    }

    /// One of the eight corners. The bits of the index choose the greater x, y and z.
    pub fn corner(self, index: usize) -> DVec3 {
        DVec3::select(BVec3::from([1, 2, 4].map(|bit| index & bit != 0)), self.max, self.min)
    }

    pub fn centre(self) -> DVec3 {
        self.min * 0.5 + self.max * 0.5
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }
}

/// A shape lies within this box and within this ball.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    pub centre: DVec3,
    pub radius: f64,
}
