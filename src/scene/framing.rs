//! Where a scene is, and where to stand to see all of it.

use glam::DVec3;

use super::Scene;
use crate::camera::{Axis, Camera, Placement, Target};
use crate::geometry::bounds::Bounds;
use crate::geometry::polygon;

impl Scene {
    fn positions_of<'a>(
        &self,
        vertices: impl Iterator<Item = &'a u32>,
    ) -> impl Iterator<Item = DVec3> {
        let mut used = vec![false; self.positions.len()];
        vertices.for_each(|&vertex| used[vertex as usize] = true);
        self.positions.iter().zip(used).filter_map(|(&position, used)| used.then_some(position))
    }

    /// Each position that a face, a line or a point uses.
    pub fn drawn_positions(&self) -> impl Iterator<Item = DVec3> {
        self.positions_of(
            self.faces.corners().iter().chain(self.lines.as_flattened()).chain(&self.points),
        )
    }

    /// Covers the vertices that faces use, or the lines and points where there is no face.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.positions_of(self.faces.corners().iter()))
            .or_else(|| Bounds::of(self.drawn_positions()))
    }

    /// The distance from `centre` to the farthest thing drawn, or 1 if all is at one point.
    pub fn radius_about(&self, centre: DVec3) -> f64 {
        let squared = self.drawn_positions().map(|position| position.distance_squared(centre));
        Some(squared.fold(0.0, f64::max).sqrt()).filter(|radius| radius.is_normal()).unwrap_or(1.0)
    }

    /// The camera that `placement` asks for, in a picture `aspect` times as wide as it is high.
    /// The scene's own camera fills the gaps.
    pub fn place_camera(&self, placement: Placement, up: Option<Axis>, aspect: f64) -> Camera {
        let placement = placement.or(self.camera);
        let target = match placement.target.unwrap_or_default() {
            Target::Box => self.bounds().map_or(DVec3::ZERO, Bounds::centre),
            Target::Centroid => polygon::centroid(&self.positions),
            Target::Point(point) => point,
        };
        placement.camera(up.unwrap_or(self.up), target, self.radius_about(target), aspect)
    }
}
