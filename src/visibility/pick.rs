//! What a ray hits, told in the file's own coordinates.

use glam::{DVec2, DVec3};

use super::job::{COINCIDENT, Cull};
use super::view::View;
use crate::geometry::plane::{Plane, Side};
use crate::geometry::ray::Ray;
use crate::geometry::trace::Tracer;
use crate::mesh::Mesh;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pick {
    pub distance: f64,
    pub point: DVec3,
    pub side: Side,
    /// `None` on the cap of a section.
    pub face: Option<FacePoint>,
}

/// A point of a face, as a weighted sum of three of the face's vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FacePoint {
    pub face: usize,
    pub vertices: [u32; 3],
    pub weights: DVec3,
}

/// What is seen at a point of the screen.
pub(crate) fn on_screen(mesh: &Mesh, view: &View, screen: DVec2, cull: Cull) -> Option<Pick> {
    nearest(mesh, view.ray(screen), view.near, cull)
}

/// The first hit along a ray given in the file's coordinates.
pub(crate) fn along(mesh: &Mesh, ray: Ray, cull: Cull) -> Option<Pick> {
    nearest(mesh, Ray { origin: mesh.space.to_mesh(ray.origin), ..ray }, 0.0, cull)
}

fn nearest(mesh: &Mesh, ray: Ray, beyond: f64, cull: Cull) -> Option<Pick> {
    let hit =
        Tracer::new(mesh.bvh(), COINCIDENT).nearest(ray, beyond, |_, side| cull.keeps(side))?;
    let file_ray =
        Ray { origin: mesh.space.to_file(ray.origin), direction: ray.direction.normalize() };
    let mut distance = hit.t * ray.direction.length() / mesh.space.scale;
    let face = mesh.face_of(hit.triangle).zip(mesh.spanning_corners(hit.triangle)).map(
        |(face, corners)| {
            // The hierarchy holds f32. The answer comes from the file's own f64 vertices.
            let vertices = corners.map(|corner| mesh.scene.faces.corners()[corner as usize]);
            let corners @ [p1, p2, p3] = vertices.map(|vertex| mesh.scene.positions.get(vertex));
            let normal = Plane::through(corners).normal;
            let exact = (p1 - file_ray.origin).dot(normal) / file_ray.direction.dot(normal);
            if !exact.is_finite() {
                return FacePoint { face, vertices, weights: hit.barycentric };
            }
            distance = exact;
            let offset = file_ray.origin - p1 + file_ray.direction * exact;
            let [c1, c2] = [offset.cross(p3 - p1), (p2 - p1).cross(offset)]
                .map(|area| area.dot(normal) / normal.length_squared());
            FacePoint { face, vertices, weights: DVec3::new(1.0 - c1 - c2, c1, c2) + 0.0 }
        },
    );
    Some(Pick { distance, point: file_ray.at(distance) + 0.0, side: hit.side, face })
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::geometry::polygon::tests::points;
    use crate::scene::Scene;

    #[test]
    fn the_worked_ray_gives_a_distance_however_long_its_direction() {
        let mesh = Mesh::of(Scene::of_polygons([points([[0, 0, 0], [4, 0, 0], [0, 4, 0]])]));
        let ray = Ray { origin: dvec3(1.0, 2.0, 5.0), direction: dvec3(0.0, 0.0, -3.0) };
        let face =
            Some(FacePoint { face: 0, vertices: [0, 1, 2], weights: dvec3(0.25, 0.25, 0.5) });
        assert_eq!(
            along(&mesh, ray, Cull::None),
            Some(Pick { distance: 5.0, point: dvec3(1.0, 2.0, 0.0), side: Side::Front, face })
        );
        assert_eq!(along(&mesh, ray, Cull::Front), None);
    }
}
