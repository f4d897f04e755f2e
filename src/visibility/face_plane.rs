//! A face's plane as the observer sees it, in the file's own coordinates.

use glam::DVec3;

use crate::camera::Camera;
use crate::geometry::plane::{Plane, Side};
use crate::geometry::polygon;
use crate::scene::Scene;

#[derive(Clone, Debug)]
pub(crate) struct FacePlane {
    pub outline: Vec<DVec3>,
    pub plane: Plane,
    /// The plane's value at the eye, π(E).
    pub value: f64,
    pub side: Side,
}

impl FacePlane {
    pub fn of(scene: &Scene, face: usize, camera: &Camera) -> Self {
        let outline = Vec::from_iter(scene.face_positions(face));
        let plane = polygon::plane(&outline);
        let on_plane = polygon::vertex_in_plane(&outline);
        let side = Side::seen(plane.normal, camera.view_direction(on_plane));
        Self { plane, value: plane.normal.dot(camera.eye() - on_plane) + 0.0, side, outline }
    }

    /// The degrees between the normal and the way from the centroid to the observer. They are under
    /// 90 for a front face.
    pub fn angle(&self, camera: &Camera) -> Option<f64> {
        let toward = -camera.view_direction(polygon::centroid(&self.outline)).try_normalize()?;
        let normal = self.plane.normal.try_normalize()?;
        Some(normal.cross(toward).length().atan2(normal.dot(toward)).to_degrees())
    }
}
