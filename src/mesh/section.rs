//! Looking inside: parts left out, and a plane that cuts the model and caps its solids.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use glam::{DVec3, Vec3};

use super::solids::on_closed_shell;
use super::{Mesh, Triangles};
use crate::geometry::fill::{FillRule, Triangulator};
use crate::geometry::plane::Plane;
use crate::scene::Style;

/// A point this near the section in mesh space is on it, as far as f32 can tell.
pub(super) const ON_PLANE: f64 = 5e-7;

/// What is taken away from a scene before it is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cutaway {
    pub hidden_parts: BTreeSet<u32>,
    /// In the file's coordinates. What is in front of it is removed.
    pub section: Option<Plane>,
}

impl Cutaway {
    pub fn shows(&self, style: Style) -> bool {
        style.part.is_none_or(|part| !self.hidden_parts.contains(&part))
    }
}

impl Mesh {
    /// This whole mesh, less what `cutaway` takes.
    pub fn without(&self, cutaway: Cutaway) -> Self {
        let mut cut = Self {
            scene: self.scene.clone(),
            fill: self.fill,
            space: self.space,
            bounds: self.bounds,
            positions: self.positions.clone(),
            derived: None,
            cutaway,
            section_outline: Vec::new(),
            bvh: OnceLock::new(),
            shared: self.shared.clone(),
        };
        let plane = cut.section_plane();
        let mut clipper = TriangleClipper {
            plane: plane.unwrap_or_default(),
            positions: &mut cut.positions,
            made: Default::default(),
        };
        let (mut kept, mut solid_rim) = (Triangles::default(), Vec::new());
        for (triangle, &vertices) in (0..).zip(self.triangles()) {
            let (Some(face), Some(corners)) =
                (self.face_of(triangle), self.spanning_corners(triangle))
            else {
                continue;
            };
            if !cut.cutaway.shows(self.scene.face_styles.get(face)) {
                continue;
            }
            let mut keep = |vertices| {
                kept.vertices.push(vertices);
                kept.faces.push(face as u32);
                kept.corners.push(corners);
            };
            if let Some(edge) = clipper.cut(vertices, &mut keep).filter(|[from, to]| from != to) {
                cut.section_outline.push(edge);
                let closed =
                    self.shared.on_closed_shell.get_or_init(|| on_closed_shell(&self.scene));
                if closed[self.scene.faces.vertices(face)[0] as usize] {
                    solid_rim.push(edge);
                }
            }
        }
        if let Some(plane) = plane {
            kept.vertices.extend(cap(&solid_rim, plane.normal, &mut cut.positions));
        }
        Self { derived: Some(kept), ..cut }
    }

    /// The section's plane in mesh space, with a unit normal.
    pub fn section_plane(&self) -> Option<Plane> {
        let plane = self.cutaway.section?;
        let distance = plane.value(self.space.origin) / plane.normal.length();
        Some(Plane { normal: plane.unit_normal(), d: distance * self.space.scale })
    }

    /// The area of the filled cut, in the file's units.
    pub fn section_area(&self) -> f64 {
        let caps = self.triangles_of(self.scene.faces.len()).start..self.triangles().len() as u32;
        let corners = caps.map(|triangle| self.triangle(triangle).map(Vec3::as_dvec3));
        corners.fold(0.0, |sum, corners| sum + Plane::through(corners).normal.length())
            / 2.0
            / self.space.scale.powi(2)
    }
}

/// Cuts triangles along a plane, and gives equal cut points one index.
struct TriangleClipper<'a> {
    plane: Plane,
    positions: &'a mut Vec<Vec3>,
    made: foldhash::HashMap<[u32; 3], u32>,
}

impl TriangleClipper<'_> {
    /// Passes on what is left of a triangle, and returns the new edge as the cap runs along it.
    fn cut(&mut self, triangle: [u32; 3], keep: &mut impl FnMut([u32; 3])) -> Option<[u32; 2]> {
        let removed = triangle
            .map(|point| self.plane.value(self.positions[point as usize].as_dvec3()) > ON_PLANE);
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
        if removed[lone] {
            keep([ab, b, c]);
            keep([ab, c, ca]);
            Some([ab, ca])
        } else {
            keep([a, ab, ca]);
            Some([ca, ab])
        }
    }

    fn crossing(&mut self, from: u32, to: u32) -> u32 {
        let [from, to] = [from, to].map(|point| self.positions[point as usize].as_dvec3());
        let on_plane = [from, to].into_iter().find(|&end| self.plane.value(end).abs() <= ON_PLANE);
        let point = on_plane.unwrap_or_else(|| self.plane.crossing(from, to)).as_vec3();
        // Adding 2 rounds away the noise that one copy of a vertex has beside 0 and another has not.
        *self.made.entry((point + 2.0).to_array().map(f32::to_bits)).or_insert_with(|| {
            self.positions.push(point);
            self.positions.len() as u32 - 1
        })
    }
}

/// The triangles that fill the section_outline's loops.
fn cap(section_outline: &[[u32; 2]], normal: DVec3, positions: &mut Vec<Vec3>) -> Vec<[u32; 3]> {
    let loops = chain(section_outline);
    let mut indices = loops.concat();
    let outline: Vec<_> =
        indices.iter().map(|&point| positions[point as usize].as_dvec3()).collect();
    let ranges = loops.iter().scan(0, |end, ring| {
        *end += ring.len();
        Some(*end - ring.len()..*end)
    });
    let mut triangulator = Triangulator::default();
    // Non-zero fills solids that overlap, and leaves cavities, which run the other way, open.
    let Some(triangulation) = triangulator.loops(&outline, ranges, normal, FillRule::NonZero)
    else {
        return Vec::new();
    };
    indices.extend((positions.len() as u32..).take(triangulation.crossings.len()));
    positions.extend(triangulation.crossings.iter().map(|crossing| crossing.as_vec3()));
    triangulation
        .triangles
        .iter()
        .map(|triangle| triangle.map(|index| indices[index as usize]))
        .collect()
}

/// Joins edges into loops. A loop runs the way most of its edges do, so a reversed face is no harm.
fn chain(edges: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut leaving = foldhash::HashMap::<u32, Vec<usize>>::default();
    for (index, edge) in edges.iter().enumerate() {
        edge.iter().for_each(|&end| leaving.entry(end).or_default().push(index));
    }
    let mut used = vec![false; edges.len()];
    let mut loops = Vec::new();
    for &[start, _] in edges {
        let (mut ring, mut here, mut votes) = (Vec::new(), start, 0);
        while let Some(next) = leaving[&here]
            .iter()
            .copied()
            .filter(|&edge| !used[edge])
            .min_by_key(|&edge| edges[edge][0] != here)
        {
            used[next] = true;
            ring.push(here);
            let forward = edges[next][0] == here;
            votes += if forward { 1 } else { -1 };
            here = edges[next][usize::from(forward)];
            if here == start {
                if votes < 0 {
                    ring.reverse();
                }
                loops.push(ring);
                break;
            }
        }
    }
    loops
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DAffine3;

    use super::*;
    use crate::scene::Scene;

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
            assert_eq!((mesh.triangles().len(), mesh.section_outline.len()), (12, 0));
        }
    }

    #[test]
    fn an_open_tube_has_a_rim_and_no_cap() {
        let cube = Scene::cube();
        let tube = cut(
            Scene::of_polygons((0..4).map(|face| Vec::from_iter(cube.face_positions(face)))),
            DVec3::Z,
            DVec3::ZERO,
        );
        assert_eq!((tube.section_outline.len(), tube.section_area()), (8, 0.0));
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
