//! New positions or values on the same topology, as for a step of a series or a pose.

use std::sync::{Arc, OnceLock};

use super::positions::MeshPositions;
use super::space::Space;
use super::{Mesh, PrimitiveCaches, SceneCaches, StrokeBvhs, normals, precision};
use crate::scene::Scene;
use crate::scene::bulk::Bulk;

impl Mesh {
    /// This whole mesh for a scene that differs from its own only in its attributes.
    pub fn with_new_values(&self, scene: Arc<Scene>) -> Self {
        let SceneCaches { vertex_normals, corner_normals, .. } = &*self.scene_caches;
        let (vertex_normals, mut corner_normals) = (vertex_normals.clone(), corner_normals.clone());
        // None were worked out if the earlier scene gave them all, which this one may not.
        if corner_normals.get().is_some_and(Vec::is_empty) && !normals::are_all_given(&scene) {
            corner_normals.take();
        }
        let scene_caches =
            Arc::new(SceneCaches { vertex_normals, corner_normals, ..SceneCaches::default() });
        Self {
            has_translucent_colors: scene.has_translucent_colors(),
            scene,
            scene_caches,
            ..self.clone()
        }
    }

    /// This whole mesh for a scene of the same topology whose vertices have moved. Nothing is
    /// triangulated again, and the BVHs of triangles, lines and points are refitted, not rebuilt.
    pub fn with_new_positions(&self, scene: Arc<Scene>) -> Self {
        let bounds = scene.drawn_bounds();
        let bulk = Bulk::of(&scene, bounds);
        let space = Space::about(bulk.map(|bulk| bulk.bounds).or(bounds), &scene.positions);
        let mut positions = MeshPositions::new(&scene.positions, space);
        for crossing in self.triangulation.iter().flat_map(|triangles| &triangles.crossings) {
            positions.push(crossing.position(&positions));
        }
        let coincident = precision::coincident(&scene.positions, space);
        let moved = Self {
            coincident,
            scene,
            space,
            bounds,
            bulk,
            positions,
            scene_caches: Arc::default(),
            ..self.clone()
        };
        let triangles = moved.triangles();
        let corners = |triangle: u32| moved.positions.of(triangles[triangle as usize]);
        let triangle_bvh = self.bvh_if_built().map(|bvh| bvh.refit(corners));
        let stroke_bvhs = self.stroke_bvhs_if_built().map(|bvhs| StrokeBvhs {
            lines: bvhs.lines.refit(|index| moved.segment_corners(moved.segment(index))),
            points: bvhs.points.refit(|index| moved.point_corners(index)),
        });
        // The edges are found again, since they join vertices by position.
        let caches = PrimitiveCaches {
            triangle_bvh: triangle_bvh.map(OnceLock::from).unwrap_or_default(),
            stroke_bvhs: stroke_bvhs.map(OnceLock::from).unwrap_or_default(),
            ..PrimitiveCaches::default()
        };
        let moved = Self { primitive_caches: Arc::new(caches), ..moved };
        if moved.has_outlined_faces() {
            // Frames read these from many threads, where they must not be built.
            moved.outline_edges();
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, DVec3, Vec3, dvec3};

    use super::*;
    use crate::color::Rgba;
    use crate::geometry::polygon::tests::pentagram;
    use crate::geometry::ray::Ray;
    use crate::mesh::normals::PackedNormal;
    use crate::scene::attributes::{COLOR, Domain, NORMAL};
    use crate::visibility::job::Cull;
    use crate::visibility::pick::{self, Element};

    #[test]
    fn new_values_keep_the_triangles_and_their_bvh() {
        let mesh = Mesh::of(Scene::cube());
        let red = vec![Rgba::opaque(255, 0, 0); 6];
        let mut scene = Scene::clone(&mesh.scene);
        scene.attributes.set(COLOR, Domain::Face, red);
        let recolored = mesh.with_new_values(Arc::new(scene));
        assert!(std::ptr::eq(recolored.bvh(), mesh.bvh()));
        assert!(std::ptr::eq(recolored.triangles(), mesh.triangles()));
        assert!(
            mesh.scene.attribute(COLOR).is_empty() && !recolored.scene.attribute(COLOR).is_empty()
        );
    }

    #[test]
    fn new_values_that_lack_the_earlier_normals_get_their_own() {
        let mut scene = Scene::cube();
        scene.attributes.set(NORMAL, Domain::Vertex, vec![Vec3::Z; 8]);
        let mesh = Mesh::of(scene);
        assert!(mesh.corner_normals().is_empty());
        assert!(mesh.with_new_values(mesh.scene.clone()).has_corner_normals());

        let bare = mesh.with_new_values(Arc::new(Scene::cube()));
        let by_face = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];
        let expected = by_face.map(|normal| [PackedNormal::new(normal).0; 4]);
        let found = Vec::from_iter(bare.corner_normals().iter().map(|normal| normal.0));
        assert_eq!(found, expected.as_flattened());
    }

    #[test]
    fn moved_faces_lines_and_points_are_hit_where_they_now_are() {
        let scene = Scene::of_polygons([pentagram()])
            .with_line([dvec3(2.0, -1.0, 0.0), dvec3(2.0, 1.0, 0.0)])
            .with_points([DVec3::X * 3.0]);
        let mesh = Mesh::of(scene);
        mesh.bvh();
        mesh.stroke_bvhs();
        let motion = DAffine3::from_scale_rotation_translation(
            dvec3(3.0, 2.0, 1.0),
            glam::DQuat::from_rotation_x(0.4),
            dvec3(50.0, -7.0, 9.0),
        );
        let positions = mesh.scene.positions.iter().map(|at| motion.transform_point3(at)).collect();
        let moved =
            mesh.with_new_positions(Arc::new(Scene { positions, ..Scene::clone(&mesh.scene) }));

        assert!(std::ptr::eq(moved.triangles(), mesh.triangles()));
        assert!(moved.bvh_if_built().is_some() && moved.stroke_bvhs_if_built().is_some());
        for vertex in 0..mesh.positions.len() as u32 {
            let expected = motion.transform_point3(mesh.space.to_file(mesh.position(vertex)));
            assert!(moved.space.to_file(moved.position(vertex)).abs_diff_eq(expected, 1e-5));
        }
        let picked = [0.0, 0.7, 2.0, 3.0].map(|x| {
            let origin = motion.transform_point3(DVec3::X * x) + DVec3::Z * 5.0;
            pick::along(&moved, Ray { origin, direction: DVec3::NEG_Z }, Cull::None)
        });
        assert!(picked.iter().flatten().all(|pick| (pick.distance - 5.0).abs() < 1e-9));
        // The odd-even rule leaves the pentagram's centre open.
        assert!(matches!(
            picked.map(|pick| pick.map(|pick| pick.element)),
            [
                None,
                Some(Element::Face(..)),
                Some(Element::Line { .. }),
                Some(Element::Point { .. })
            ]
        ));
    }
}
