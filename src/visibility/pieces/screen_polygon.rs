//! Convex polygons in screen space.

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

use super::samples::{PixelRect, first_column_from, sample};
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::geometry::polygon::{self, cyclic_pairs};
use crate::visibility::buffer::VisibilityBuffer;

/// Whether two boxes share some of the screen.
pub(crate) fn boxes_meet(a: Bounds, b: Bounds) -> bool {
    a.min.truncate().cmplt(b.max.truncate()).all() && b.min.truncate().cmplt(a.max.truncate()).all()
}

/// What is left of one triangle after clipping and splitting.
#[derive(Clone, Debug)]
pub(crate) struct ScreenPolygon {
    pub triangle: u32,
    /// The corners run clockwise on the screen, which makes the area positive.
    pub corners: SmallVec<[DVec3; 3]>,
    pub bounds: Bounds,
}

impl ScreenPolygon {
    /// It is `None` if the corners enclose nothing.
    pub(super) fn new(triangle: u32, corners: SmallVec<[DVec3; 3]>) -> Option<Self> {
        let bounds = Bounds::of(corners.iter().copied())?;
        let polygon = Self { triangle, corners, bounds };
        (polygon.area() > 0.0).then_some(polygon)
    }

    pub fn area(&self) -> f64 {
        polygon::newell_normal(&self.corners).z / 2.0
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> {
        cyclic_pairs(&self.corners).map(|ends| ends.map(DVec3::truncate))
    }

    /// The planes that run along the line of sight through each edge, facing in. Their values are
    /// distances in pixels, or up to √2 times that.
    pub fn edge_planes(&self) -> impl Iterator<Item = Plane> {
        self.edges().filter_map(Self::edge_plane)
    }

    /// One such plane, unless the edge is too short to have a direction.
    pub fn edge_plane([from, to]: [DVec2; 2]) -> Option<Plane> {
        /// A cut can leave a shorter edge than this, whose direction is mostly rounding.
        const SHORTEST: f64 = 1e-8;
        let length = (to - from).abs().max_element();
        let inward = || ((to - from).perp() * length.recip()).extend(0.0);
        (length > SHORTEST).then(|| Plane::new(inward(), from.extend(0.0)))
    }

    /// Whether two polygons overlap by more than `tolerance` pixels, by the separating axis test.
    pub fn overlaps(&self, other: &Self, tolerance: f64) -> bool {
        let separates = |a: &Self, b: &Self| {
            a.edge_planes()
                .any(|edge| b.corners.iter().all(|&corner| edge.value(corner) <= tolerance))
        };
        boxes_meet(self.bounds, other.bounds) && !separates(self, other) && !separates(other, self)
    }

    /// The part in front of a plane.
    pub(super) fn clip(&self, plane: Plane) -> Option<Self> {
        let mut kept = Vec::new();
        plane.clip(&self.corners, &mut kept);
        Self::new(self.triangle, kept.into())
    }

    /// The part of a convex polygon that falls within this one on the screen.
    pub fn crop(&self, polygon: &[DVec3]) -> Vec<DVec3> {
        let mut kept = polygon.to_vec();
        let mut uncut = Vec::with_capacity(2 * polygon.len());
        for edge_plane in self.edge_planes() {
            std::mem::swap(&mut kept, &mut uncut);
            edge_plane.clip(&uncut, &mut kept);
        }
        kept
    }

    /// Writes the triangle to the pixels of a rect whose samples the polygon covers.
    pub fn paint(&self, rect: PixelRect, buffer: &mut VisibilityBuffer) {
        let rect = rect.intersection(PixelRect::within(self.bounds));
        if rect.is_empty() {
            return;
        }
        for row in rect.rows() {
            let y = sample(0, row).y;
            let (left, right) = self
                .edges()
                .filter(|[from, to]| (from.y <= y) != (to.y <= y))
                .map(|[from, to]| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y))
                .fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            let start = first_column_from(left).max(rect.start.x);
            let end = first_column_from(right).min(rect.end.x);
            if start < end {
                buffer.row_mut(row)[start..end].fill(self.triangle);
            }
        }
    }
}
