//! A scene's bounds, and the camera that frames them.

use glam::DVec3;

use super::contents::Scene;
use super::positions::Positions;
use crate::camera::{Axis, Camera, Placement, Target};
use crate::geometry::bounds::Bounds;

/// The vertices that some of a scene's elements use. A file may hold others, far from the model.
struct UsedVertices<'a> {
    positions: &'a Positions,
    is_used: Vec<bool>,
}

impl<'a> UsedVertices<'a> {
    fn by_faces(scene: &'a Scene) -> Self {
        Self { positions: &scene.positions, is_used: vec![false; scene.positions.len()] }
            .and(scene.faces.corners().iter().copied())
    }

    fn and_lines_and_points(self, scene: &Scene) -> Self {
        self.and(scene.lines.as_flattened().iter().copied()).and(scene.points.iter())
    }

    fn and(mut self, vertices: impl Iterator<Item = u32>) -> Self {
        let is_used = &mut self.is_used[..];
        vertices.for_each(|vertex| is_used[vertex as usize] = true);
        self
    }

    fn positions(&self) -> impl Iterator<Item = DVec3> {
        self.positions
            .iter()
            .zip(&self.is_used)
            .filter_map(|(position, &used)| used.then_some(position))
    }
}

impl Scene {
    /// The vertices that the bounds cover: those of faces, or of lines and points where there is no
    /// face.
    fn framed(&self) -> UsedVertices<'_> {
        if self.faces.is_empty() {
            UsedVertices::by_faces(self).and_lines_and_points(self)
        } else {
            UsedVertices::by_faces(self)
        }
    }

    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.framed().positions())
    }

    /// The bounds of faces, lines and points alike.
    pub fn drawn_bounds(&self) -> Option<Bounds> {
        Bounds::of(UsedVertices::by_faces(self).and_lines_and_points(self).positions())
    }

    /// The camera that `placement` asks for, in a picture `aspect` times as wide as it is high.
    /// The scene's own camera fills the gaps.
    pub fn place_camera(&self, placement: Placement, up: Option<Axis>, aspect: f64) -> Camera {
        let (placement, framed) = (placement.or(self.camera), self.framed());
        let target = match placement.target.unwrap_or_default() {
            Target::Box => Bounds::of(framed.positions()).map_or(DVec3::ZERO, Bounds::centre),
            Target::Centroid => {
                self.positions.iter().sum::<DVec3>() / self.positions.len().max(1) as f64
            }
            Target::Point(point) => point,
        };
        let drawn = framed.and_lines_and_points(self);
        let radius = drawn
            .positions()
            .map(|position| position.distance_squared(target))
            .fold(0.0, f64::max)
            .sqrt();
        placement.camera(
            up.unwrap_or(self.up),
            target,
            if radius.is_normal() { radius } else { 1.0 },
            aspect,
        )
    }
}
