//! Looking inside: parts left out, and a plane that cuts the model and caps its solids.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;

use super::cutaway::{Cutaway, ON_PLANE};
use super::positions::MeshPositions;
use super::primitives::{Segment, SegmentKind};
use super::triangulate::Triangles;
use super::{Mesh, cap};
use crate::checks::bodies::body_faces;
use crate::geometry::fill::TooManyCrossings;
use crate::geometry::plane::Plane;
use crate::parallel;

impl Mesh {
    /// As [`Self::without`], but at no cost where nothing is taken.
    pub fn cut_if_needed(self, cutaway: Cutaway) -> Self {
        let is_whole = cutaway == Cutaway::default() && !self.has_hidden_labels();
        if is_whole { self } else { self.without(cutaway) }
    }

    /// This mesh, which must be whole, less what `cutaway` takes.
    pub fn without(&self, cutaway: Cutaway) -> Self {
        let section = cutaway.section.map(|plane| Plane {
            normal: plane.unit_normal(),
            d: plane.value(self.space.origin) / plane.normal.length() * self.space.scale,
        });
        let mut cut = Self { cutaway, section, primitive_caches: Arc::default(), ..self.clone() };
        let (triangles, outline) = cut.cut_triangles(self);
        cut.triangulation = Some(Arc::new(triangles));

        let outline = outline
            .into_iter()
            .map(|vertices| Segment { vertices, kind: SegmentKind::SectionOutline });
        cut.lines = cut.scene_segments().into_iter().chain(outline).collect();

        let (points, styles) = (&self.scene.points, &self.scene.point_styles);
        let labels = self.label_filter();
        let kept_points = parallel::gather(points.len(), 1, |point, kept| {
            let vertex = points.vertex(point);
            if cut.cutaway.shows(styles.get(point))
                && cut.keeps(vertex)
                && labels.shows_vertex(vertex)
            {
                kept.push(point as u32);
            }
        });
        cut.kept_points = Some(Arc::new(kept_points));
        cut
    }

    /// What is left of the whole mesh's triangles, with the interior and the cap, and the outline
    /// of the cut.
    fn cut_triangles(&mut self, whole: &Self) -> (Triangles, Vec<[u32; 2]>) {
        let (scene, labels) = (&whole.scene, whole.label_filter());
        let mut clipper = TriangleClipper {
            plane: self.section.unwrap_or_default(),
            positions: &mut self.positions,
            vertex_at: Default::default(),
        };
        let (mut kept, mut outline) = (Triangles::default(), Vec::new());
        let mut body_outlines = BTreeMap::<u32, Vec<[u32; 2]>>::new();
        for (triangle, &vertices) in (0..).zip(whole.triangles()) {
            let (Some(face), Some(corners)) =
                (whole.face_of(triangle), whole.spanning_corners(triangle))
            else {
                continue;
            };
            if !self.cutaway.shows(scene.face_styles.get(face)) || !labels.shows_face(face) {
                continue;
            }
            let mut keep = |vertices| {
                kept.vertices.push(vertices);
                kept.faces.push(face as u32);
                kept.corners.push(corners);
            };
            if let Some(edge @ [from, to]) = clipper.clip(vertices, &mut keep)
                && from != to
            {
                outline.push(edge);
                // The cut through a volume is made from its cells.
                if scene.cells.bounds_solid(face) {
                    continue;
                }
                let bodies = whole.scene_caches.body_faces.get_or_init(|| body_faces(scene));
                if let Some(face) = bodies[face] {
                    let edge = if face.reversed { [to, from] } else { edge };
                    body_outlines.entry(face.body).or_default().push(edge);
                }
            }
        }
        self.add_interior(whole, &mut kept.vertices);
        if let Some(plane) = self.section {
            let (outlines, most) = (body_outlines.into_values(), scene.max_crossings);
            match cap::fill(outlines, plane.normal, most.unwrap_or(u64::MAX), &mut self.positions) {
                Ok(cap) => kept.vertices.extend(cap),
                Err(TooManyCrossings) => kept.is_cap_left_out = true,
            }
        }
        (kept, outline)
    }

    /// Whether the section has no cap because the cut is over the scene's limit on crossings.
    pub fn is_cap_left_out(&self) -> bool {
        self.triangulation.as_ref().is_some_and(|triangles| triangles.is_cap_left_out)
    }

    /// The area of the cap and of the cut through cells, in the file's units.
    pub fn section_area(&self) -> f64 {
        let cap = self.first_cut_triangle()..self.triangles().len() as u32;
        let corners = cap.map(|triangle| self.triangle(triangle).map(Vec3::as_dvec3));
        let doubled =
            corners.fold(0.0, |sum, corners| sum + Plane::through(corners).normal.length());
        doubled / 2.0 / self.space.scale.powi(2)
    }
}

/// Clips triangles to the back of a plane, and gives equal cut positions one vertex.
struct TriangleClipper<'a> {
    plane: Plane,
    positions: &'a mut MeshPositions,
    vertex_at: foldhash::HashMap<[u32; 3], u32>,
}

impl TriangleClipper<'_> {
    /// Passes on what is left of a triangle, and returns the new edge as the cap runs along it.
    fn clip(&mut self, triangle: [u32; 3], keep: &mut impl FnMut([u32; 3])) -> Option<[u32; 2]> {
        let distances = self.positions.of(triangle).map(|at| self.plane.value(at.as_dvec3()));
        let removed = distances.map(|distance| distance > ON_PLANE);
        let Some(lone) = (0..3)
            .find(|&i| removed[i] != removed[(i + 1) % 3] && removed[i] != removed[(i + 2) % 3])
        else {
            if !removed[0] {
                keep(triangle);
            }
            return None;
        };
        let [a, b, c] = [0, 1, 2].map(|i| triangle[(lone + i) % 3]);
        let (ab, ca) = (self.crossing(a, b), self.crossing(c, a));
        // A corner on the plane is its own crossing, so the piece between them would have no area.
        let mut keep_at = |corner: usize, piece| {
            if distances[(lone + corner) % 3] < -ON_PLANE {
                keep(piece);
            }
        };
        if removed[lone] {
            keep_at(1, [ab, b, c]);
            keep_at(2, [ab, c, ca]);
            Some([ab, ca])
        } else {
            keep_at(0, [a, ab, ca]);
            Some([ca, ab])
        }
    }

    fn crossing(&mut self, from: u32, to: u32) -> u32 {
        let [from, to] = [from, to].map(|vertex| self.positions.get(vertex).as_dvec3());
        let on_plane = [from, to].into_iter().find(|&end| self.plane.value(end).abs() <= ON_PLANE);
        let position = on_plane.unwrap_or_else(|| self.plane.crossing(from, to)).as_vec3();
        // Adding 2 rounds away the noise that one copy of a vertex has beside 0 and another has
        // not.
        let key = (position + 2.0).to_array().map(f32::to_bits);
        *self.vertex_at.entry(key).or_insert_with(|| self.positions.push(position))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::{DAffine3, DVec3};

    use super::*;
    use crate::scene::{Scene, Style};

    fn cut(scene: Scene, normal: DVec3, point: DVec3) -> Mesh {
        Mesh::of(scene)
            .without(Cutaway { section: Some(Plane::new(normal, point)), ..Cutaway::default() })
    }

    #[test]
    fn a_cube_cuts_to_a_square_a_rectangle_and_a_hexagon() {
        let area = |normal| cut(Scene::cube(), normal, DVec3::ZERO).section_area();
        assert!((area(DVec3::Z) - 4.0).abs() < 1e-6);
        assert!((area(DVec3::new(1.0, 1.0, 0.0)) - 4.0 * 2f64.sqrt()).abs() < 1e-6);
        assert!((area(DVec3::ONE) - 3.0 * 3f64.sqrt()).abs() < 1e-6);
    }

    #[test]
    fn a_sphere_cuts_to_its_circles() {
        for height in [0.0, 0.6, -0.8] {
            let area = cut(Scene::sphere(5), DVec3::Z, DVec3::Z * height).section_area();
            assert!(
                (area / (PI * (1.0 - height * height)) - 1.0).abs() < 0.005,
                "{area} at {height}"
            );
        }
    }

    #[test]
    fn a_cavity_stays_open_and_a_reversed_face_does_not() {
        let mut hollow = Scene::cube();
        hollow.faces.corners_mut().reverse();
        hollow.transform(DAffine3::from_scale(DVec3::splat(0.5)));
        let mut outer = Scene::cube();
        outer.faces.corners_mut()[..4].reverse();
        hollow.append(&outer);
        assert!((cut(hollow, DVec3::Z, DVec3::ZERO).section_area() - 3.0).abs() < 1e-6);
    }

    /// Boxes from z = −1 to 1, each given by its centre and its half size in x and y.
    fn boxes(boxes: impl IntoIterator<Item = [f64; 4]>) -> Scene {
        let mut scene = Scene::default();
        for [x, y, half_x, half_y] in boxes {
            let mut cube = Scene::cube();
            cube.transform(DAffine3::from_scale(DVec3::new(half_x, half_y, 1.0)));
            cube.transform(DAffine3::from_translation(DVec3::new(x, y, 0.0)));
            scene.append(&cube);
        }
        scene
    }

    #[test]
    fn solids_that_touch_are_filled_beside_an_open_one_or_one_that_is_inside_out() {
        let mut scene = boxes([[0.0, 0.0], [2.0, 0.0], [4.0, 2.0]].map(|[x, y]| [x, y, 1.0, 1.0]));
        scene.faces.corners_mut()[24..48].reverse();
        assert!((cut(scene.clone(), DVec3::Z, DVec3::ZERO).section_area() - 12.0).abs() < 1e-5);
        scene.retain_faces(&Vec::from_iter((0..18).map(|face| face != 17)));
        assert!((cut(scene, DVec3::Z, DVec3::ZERO).section_area() - 8.0).abs() < 1e-5);
    }

    #[test]
    fn many_overlapping_solids_cut_to_their_union_less_a_cavity_that_none_fills() {
        let stairs = (0..300).map(|step| f64::from(step) / 256.0).map(|at| [at, at, 1.0, 1.0]);
        let mut scene = boxes(stairs.chain([[5.0, 0.0, 1.0, 1.0]]));
        let mut cavity = boxes([[10.0, 0.0, 1.0, 1.0]]);
        cavity.transform(DAffine3::from_scale(DVec3::splat(0.5)));
        cavity.faces.reverse();
        scene.append(&cavity);
        // The squares cross about 90,000 times, but mostly where others bury them.
        scene.max_crossings = Some(5000);
        let each_step = 4.0 - (2.0 - 1.0 / 256.0f64).powi(2);
        let area = cut(scene, DVec3::Z, DVec3::ZERO).section_area();
        assert!((area - (4.0 + 299.0 * each_step + 3.0)).abs() < 1e-4, "{area}");
    }

    #[test]
    fn a_cut_over_the_limit_on_crossings_keeps_its_outline_and_has_no_cap() {
        let bars = (-15..15).map(|at| f64::from(at) + 0.5);
        let lattice = boxes(bars.flat_map(|at| [[at, 0.0, 0.25, 15.0], [0.0, at, 15.0, 0.25]]));
        let under = |limit| {
            cut(Scene { max_crossings: Some(limit), ..lattice.clone() }, DVec3::Z, DVec3::ZERO)
        };
        let (filled, refused) = (under(10_000), under(1000));
        assert!(!filled.is_cap_left_out() && (filled.section_area() - 675.0).abs() < 1e-3);
        assert!(refused.is_cap_left_out() && refused.section_area() == 0.0);
        assert_eq!(refused.lines().len(), filled.lines().len());
    }

    #[test]
    fn noise_beside_zero_does_not_open_the_cut() {
        let mut soup = Scene::sphere(0);
        let noisy = |(index, position)| position + DVec3::splat(1e-17 * (index % 5) as f64);
        soup.positions = soup.positions.iter().enumerate().map(noisy).collect();
        let area = |height| cut(soup.clone(), DVec3::Z, DVec3::Z * height).section_area();
        assert!((area(0.0) - 2.0).abs() < 1e-6 && (area(0.5) - 0.5).abs() < 1e-6);
    }

    #[test]
    fn a_section_along_a_face_of_a_convex_body_takes_nothing() {
        let mut cube = Scene::cube();
        cube.transform(DAffine3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 0.7));
        for face in 0..6 {
            let plane = crate::geometry::polygon::plane(&Vec::from_iter(cube.face_positions(face)));
            let mesh = Mesh::of(cube.clone())
                .without(Cutaway { section: Some(plane), ..Cutaway::default() });
            assert_eq!((mesh.triangles().len(), mesh.lines().len()), (12, 0));
        }
    }

    #[test]
    fn a_cut_through_vertices_leaves_no_triangle_without_area() {
        // The first plane holds four vertices of the octahedron, and the second holds two.
        for (normal, faces_left) in [(DVec3::Z, 4), (DVec3::new(1.0, 1.0, 0.0), 6)] {
            for normal in [normal, -normal] {
                let half = cut(Scene::sphere(0), normal, DVec3::ZERO);
                let counts = (0..8).map(|face| half.triangles_of(face).len());
                assert_eq!(counts.filter(|&count| count > 0).count(), faces_left);
                for triangle in 0..half.first_cut_triangle() {
                    let corners = half.triangle(triangle).map(Vec3::as_dvec3);
                    assert!(Plane::through(corners).normal.length() > 1e-3, "{corners:?}");
                }
            }
        }
    }

    #[test]
    fn an_open_tube_has_an_outline_and_no_cap() {
        let cube = Scene::cube();
        let tube = cut(
            Scene::of_polygons((0..4).map(|face| Vec::from_iter(cube.face_positions(face)))),
            DVec3::Z,
            DVec3::ZERO,
        );
        assert_eq!((tube.lines().len(), tube.section_area()), (8, 0.0));
    }

    #[test]
    fn the_cut_solid_is_closed_with_half_the_volume() {
        let half = cut(Scene::cube(), DVec3::new(1.0, 2.0, 3.0), DVec3::ZERO);
        let volume: f64 = (0..half.triangles().len() as u32)
            .map(|triangle| {
                half.triangle(triangle).map(|point| half.space.to_file(point.as_dvec3()) + 5.0)
            })
            .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
            .sum();
        assert!((volume - 4.0).abs() < 1e-4);
    }

    #[test]
    fn a_hidden_part_has_no_triangles() {
        let mut scene = Scene::cube();
        scene.face_styles.set_from(4, Style { part: Some(0), ..Style::default() });
        let mesh = Mesh::of(scene).without(Cutaway { hidden_parts: [0].into(), section: None });
        assert_eq!([3, 4].map(|face| mesh.triangles_of(face).len()), [2, 0]);
    }
}
