//! The field of a scene's distance from another model.
//!
//! Values at vertices cannot show a change in the middle of a large face. So the field keeps the
//! other model's surface, and measures to it from any point.

use std::sync::Arc;

use glam::DVec3;

use crate::geometry::obb_tree::ObbTree;

/// The field's name.
pub(crate) const DISTANCE: &str = "distance";

/// All that a model draws, as triangles, some of which may be segments or points.
#[derive(Debug)]
pub(crate) struct Surface {
    /// The tree's positions are offsets from here, which keeps the digits of survey coordinates.
    pub origin: DVec3,
    pub diagonal: f64,
    pub tree: ObbTree,
}

#[derive(Debug)]
pub(crate) struct DistanceField {
    pub to: Arc<Surface>,
    /// A distance up to this is given as 0.
    pub tolerance: f64,
    /// The greatest distance, which may lie between the vertices.
    pub max: f64,
    /// For each face that its vertices' values do not describe, a triangle of `to` that is near it.
    pub near_triangles: Vec<Option<u32>>,
}

impl DistanceField {
    /// The distance from a point of a face.
    pub fn at(&self, face: usize, point: DVec3) -> f64 {
        let start = self.near_triangles.get(face).copied().flatten().unwrap_or(0);
        self.to.tree.nearest(point - self.to.origin, start, self.tolerance).distance
    }

    pub fn can_interpolate(&self, face: usize) -> bool {
        self.near_triangles.get(face).is_none_or(Option::is_none)
    }
}
