//! What the visibility buffer says of each face.

use glam::{DVec2, DVec3, Vec3};

use super::buffer::VisibilityBuffer;
use super::job::Cull;
use super::view::View;
use crate::geometry::plane::{Plane, Side};
use crate::geometry::polygon;
use crate::geometry::trace::Tracer;
use crate::mesh::Mesh;

/// A pixel centre nearer than this to an edge may fairly go to either neighbour.
const EDGE_TOLERANCE: f64 = 0.02;

/// How much of a face a picture shows.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Visibility {
    /// Nothing covers the part of it that is in the picture
    Visible,
    /// Other faces cover some of it
    Partial,
    /// Other faces cover all of it
    Hidden,
    /// Left out by culling, by a section or with its part
    Culled,
    /// Outside the picture, or behind the observer
    OffScreen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FaceCoverage {
    /// It is `None` for a face too small for any pixel centre, until the mesh has its BVH.
    pub visibility: Option<Visibility>,
    /// How many pixels show the face.
    pub pixels: usize,
    /// One of the things that cover it.
    pub covered_by: Option<Occluder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occluder {
    Face(usize),
    /// The cap of a section, or the cells that a cutaway lays bare.
    Cut,
}

/// Faces are classified one at a time, so that a table costs by its rows and not by the model.
#[derive(Clone, Copy)]
pub(crate) struct FaceVisibility<'a> {
    pub mesh: &'a Mesh,
    pub view: &'a View,
    pub cull: Cull,
    pub buffer: &'a VisibilityBuffer,
}

impl FaceVisibility<'_> {
    pub fn classify(&self, face: usize) -> FaceCoverage {
        let mut coverage =
            FaceCoverage { visibility: Some(Visibility::Culled), pixels: 0, covered_by: None };
        let (mut on_screen, mut loses_pixels) = (None, false);
        for triangle in self.mesh.triangles_of(face) {
            let corners = self.mesh.triangle(triangle).map(Vec3::as_dvec3);
            let side = self.view.side_of(corners);
            if !self.cull.keeps(side) {
                continue;
            }
            coverage.visibility = Some(Visibility::OffScreen);
            let clipped = self.view.clip(&corners, 0.0);
            if clipped.is_empty() {
                continue;
            }
            on_screen = Some((polygon::centroid(&clipped), triangle, side));
            let outline: Vec<_> =
                clipped.iter().map(|&point| self.view.project(point).truncate()).collect();
            self.scan(&outline, side, |seen, surely_inside| {
                let occluder = seen.map(|seen| self.occluder(seen));
                if seen == Some(triangle) {
                    coverage.pixels += 1;
                } else if surely_inside && occluder != Some(Occluder::Face(face)) {
                    loses_pixels = true;
                    coverage.covered_by = coverage.covered_by.or(occluder);
                }
            });
        }
        let Some((fallback, triangle, side)) = on_screen else { return coverage };
        coverage.visibility = Some(match (coverage.pixels > 0, loses_pixels) {
            (true, false) => Visibility::Visible,
            (true, true) => Visibility::Partial,
            (false, true) => Visibility::Hidden,
            (false, false) => return self.classify_by_ray(face, fallback, triangle, side),
        });
        coverage
    }

    fn occluder(&self, triangle: u32) -> Occluder {
        self.mesh.face_of(triangle).map_or(Occluder::Cut, Occluder::Face)
    }

    /// Visits the pixels on and about a convex outline with the triangle seen there, and whether
    /// the centre is inside beyond doubt.
    fn scan(&self, outline: &[DVec2], side: Side, mut visit: impl FnMut(Option<u32>, bool)) {
        let (min, max) = outline
            .iter()
            .fold((DVec2::MAX, DVec2::MIN), |(min, max), &p| (min.min(p), max.max(p)));
        let centres =
            |from: f64, to: f64| (from - 0.5).ceil() as usize..(to + 0.5).floor() as usize;
        let inward = if side == Side::Front { -1.0 } else { 1.0 };
        for y in centres(min.y - EDGE_TOLERANCE, max.y + EDGE_TOLERANCE) {
            // This gives the span of the row that is at least `depth` inside every edge.
            let span = |depth: f64| {
                let (mut left, mut right) = (min.x - EDGE_TOLERANCE, max.x + EDGE_TOLERANCE);
                for [from, to] in polygon::cyclic_pairs(outline) {
                    let along = to - from;
                    if along.length_squared() <= 1e-18 {
                        continue;
                    }
                    let normal = along.normalize().perp() * inward;
                    let needed = depth - normal.y * (y as f64 + 0.5 - from.y);
                    if normal.x > 0.0 {
                        left = left.max(from.x + needed / normal.x);
                    } else if normal.x < 0.0 {
                        right = right.min(from.x + needed / normal.x);
                    } else if needed > 0.0 {
                        return 0..0;
                    }
                }
                centres(left, right)
            };
            let sure = if side == Side::EdgeOn { 0..0 } else { span(EDGE_TOLERANCE) };
            span(-EDGE_TOLERANCE)
                .for_each(|x| visit(self.buffer.triangle(x, y), sure.contains(&x)));
        }
    }

    /// Classifies a face by a ray to its centroid, or to `fallback` if that is not in the picture.
    fn classify_by_ray(
        &self,
        face: usize,
        fallback: DVec3,
        triangle: u32,
        side: Side,
    ) -> FaceCoverage {
        let mut coverage = FaceCoverage { visibility: None, pixels: 0, covered_by: None };
        let Some(bvh) = self.mesh.bvh_if_built() else { return coverage };
        let vertices = self.mesh.scene.faces.vertices(face);
        let centroid = vertices.iter().map(|&vertex| self.mesh.position(vertex)).sum::<DVec3>()
            / vertices.len() as f64;
        let kept = self.mesh.section.is_none_or(|plane| plane.value(centroid) <= 0.0);
        let shown = kept && self.view.frustum(0.0).iter().all(|plane| plane.value(centroid) >= 0.0);
        let point = if shown { centroid } else { fallback };
        let (ray, depth) =
            (self.view.ray(self.view.project(point).truncate()), self.view.to_eye(point).z);
        let hit = Tracer::new(bvh, self.mesh.coincident)
            .nearest(ray, self.view.near, |_, side| self.cull.keeps(side));
        let normal = Plane::through(self.mesh.triangle(triangle).map(Vec3::as_dvec3)).unit_normal();
        let tolerance = self.mesh.coincident / normal.dot(ray.direction).abs();
        let cover = hit.filter(|hit| {
            // The centroid of a warped face is off its triangles, so the face's own hit is no
            // cover.
            self.mesh.face_of(hit.triangle) != Some(face)
                && hit.hides_surface(triangle, side, depth, tolerance)
        });
        coverage.covered_by = cover.map(|hit| self.occluder(hit.triangle));
        coverage.visibility =
            Some(if cover.is_some() { Visibility::Hidden } else { Visibility::Visible });
        coverage
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::Visibility::*;
    use super::*;
    use crate::camera::{Axis, Placement, Projection};
    use crate::mesh::cutaway::Cutaway;
    use crate::progress::Progress;
    use crate::scene::Scene;
    use crate::visibility::job::Job;
    use crate::visibility::view::Raster;
    use crate::visibility::zbuffer;

    /// A square that faces +x, with its corner at (y, z).
    fn square(x: f64, y: f64, z: f64, size: f64) -> [DVec3; 4] {
        [[0.0, 0.0], [size, 0.0], [size, size], [0.0, size]]
            .map(|[dy, dz]| dvec3(x, y + dy, z + dz))
    }

    /// Each face as seen from +x, in parallel, at one pixel a unit.
    fn coverages(mesh: Mesh, cull: Cull) -> Vec<(Option<Visibility>, usize)> {
        mesh.bvh();
        let placement = Placement {
            eye: Some(DVec3::X * 10.0),
            fov: Some(90.0),
            projection: Some(Projection::Parallel),
            ..Placement::default()
        };
        let view = View::new(
            &placement.camera(Axis::Z, DVec3::ZERO, 1.0, 1.0),
            mesh.space,
            Raster::square(20, 20),
        );
        let mut buffer = VisibilityBuffer::default();
        let progress = Progress::default();
        let job = Job::whole(&mesh, &view, cull, &progress);
        zbuffer::draw(job, &mut buffer).unwrap();
        let visibility = FaceVisibility { mesh: &mesh, view: &view, cull, buffer: &buffer };
        (0..mesh.scene.faces.len())
            .map(|face| visibility.classify(face))
            .map(|seen| (seen.visibility, seen.pixels))
            .collect()
    }

    #[test]
    fn each_face_gets_its_verdict_and_its_pixels() {
        let mut reversed = square(0.0, -8.0, -8.0, 2.0);
        reversed.reverse();
        let scene = Scene::of_polygons([
            square(2.0, 0.0, 0.0, 4.0),
            square(1.0, 2.0, 2.0, 4.0),
            square(0.0, 1.0, 1.0, 2.0),
            reversed,
            square(0.0, 30.0, 0.0, 2.0),
            square(11.0, 0.0, 0.0, 2.0),
            square(0.0, 0.6, 0.6, 0.2),
            square(3.0, 0.6, 0.6, 0.2),
        ]);
        let expected = [
            (Visible, 16),
            (Partial, 12),
            (Hidden, 0),
            (Culled, 0),
            (OffScreen, 0),
            (OffScreen, 0),
            (Hidden, 0),
            (Visible, 0),
        ];
        assert_eq!(
            coverages(Mesh::of(scene), Cull::Back),
            expected.map(|(visibility, pixels)| (Some(visibility), pixels))
        );
    }

    #[test]
    fn of_coincident_faces_the_first_is_visible_at_any_size_unless_the_second_is_a_hair_nearer() {
        for size in [0.2, 3.0] {
            for (lift, expected) in [(1e-8, [Visible, Hidden]), (1e-5, [Hidden, Visible])] {
                let faces = [0.0, lift * size].map(|x| square(x, 0.6, 0.6, size));
                let seen = coverages(Mesh::of(Scene::of_polygons(faces)), Cull::None);
                assert_eq!([seen[0].0, seen[1].0], expected.map(Some), "{size} {lift}");
            }
        }
    }

    #[test]
    fn the_back_of_a_wall_with_no_thickness_is_hidden_at_any_size() {
        for size in [0.2, 3.0] {
            let front = square(0.0, 0.6, 0.6, size);
            let back = [front[3], front[2], front[1], front[0]];
            let seen = coverages(Mesh::of(Scene::of_polygons([back, front])), Cull::None);
            assert_eq!([seen[0].0, seen[1].0], [Some(Hidden), Some(Visible)]);
        }
    }

    #[test]
    fn a_cut_through_a_spheres_vertices_takes_half_of_its_faces_and_hides_the_others() {
        let sphere = Scene::sphere(2);
        let verdict = |face| match sphere.face_positions(face).sum::<DVec3>().x > 0.0 {
            true => (Some(Culled), 0),
            false => (Some(Hidden), 0),
        };
        let expected = Vec::from_iter((0..sphere.faces.len()).map(verdict));
        let section = Some(Plane::new(DVec3::X, DVec3::ZERO));
        let half = Mesh::of(sphere).without(Cutaway { section, ..Cutaway::default() });
        assert_eq!(coverages(half, Cull::None), expected);
    }
}
