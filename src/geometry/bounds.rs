//! Axis-aligned boxes.

use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// The smallest box about the points, if there are any.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn contains(self, point: DVec3) -> bool {
        (point.cmpge(self.min) & point.cmple(self.max)).all()
    }

    /// The distance from a point to the furthest corner.
    pub fn reach(self, from: DVec3) -> f64 {
        (self.max - from).max(from - self.min).length()
    }

    pub fn centre(self) -> DVec3 {
        self.min * 0.5 + self.max * 0.5
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }
}
