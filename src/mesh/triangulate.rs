//! A scene's faces as triangles.

use glam::{DVec3, Vec3};

use super::positions::MeshPositions;
use super::space::Space;
use crate::geometry::fill::{FillRule, Triangulator};
use crate::geometry::plane::Plane;
use crate::geometry::polygon;
use crate::scene::Scene;

/// Triangles in the order of their faces.
#[derive(Debug, Default)]
pub(super) struct Triangles {
    pub vertices: Vec<[u32; 3]>,
    /// Each triangle's face. It stops short of an interior and a cap, whose triangles come last.
    pub faces: Vec<u32>,
    /// Each triangle's spanning corners. It is as long as `faces`.
    pub corners: Vec<[u32; 3]>,
    /// The vertices that were added after the scene's, in order.
    pub crossings: Vec<Crossing>,
    /// Whether a section's cap was left out, because its outline crosses itself too often.
    pub is_cap_left_out: bool,
}

/// A place where a face's outline crosses itself, held so that it can move with the face.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    vertices: [u32; 3],
    barycentric: Vec3,
}

impl Crossing {
    fn new(vertices: [u32; 3], corners @ [a, b, c]: [DVec3; 3], position: DVec3) -> Self {
        let normal = Plane::through(corners).normal;
        let [u, v] = [(position - a).cross(c - a), (b - a).cross(position - a)]
            .map(|area| area.dot(normal) / normal.length_squared().max(f64::MIN_POSITIVE));
        Self { vertices, barycentric: DVec3::new(1.0 - u - v, u, v).as_vec3() }
    }

    pub fn position(self, positions: &MeshPositions) -> Vec3 {
        let [a, b, c] = positions.of(self.vertices);
        a * self.barycentric.x + b * self.barycentric.y + c * self.barycentric.z
    }
}

impl Triangles {
    /// Triangulates every face, by `fill` unless the face has a rule of its own.
    pub fn of(scene: &Scene, fill: FillRule, space: Space, positions: &mut MeshPositions) -> Self {
        let count = scene.faces.triangle_count();
        let mut triangles = Self {
            vertices: Vec::with_capacity(count),
            faces: Vec::with_capacity(count),
            corners: Vec::with_capacity(count),
            ..Self::default()
        };
        let (mut triangulator, mut outline) = (Triangulator::default(), Vec::new());
        for (face, vertices) in scene.faces.iter().enumerate() {
            outline.clear();
            outline.extend(scene.face_positions(face).map(|position| space.to_mesh(position)));
            let rule = scene.face_styles.get(face).fill.unwrap_or(fill);
            let triangulation = triangulator.polygon(&outline, rule);

            let mut defining = [0, 1, 2];
            if !triangulation.crossings.is_empty() {
                defining = polygon::defining_corner(&outline).unwrap_or(defining);
            }
            let first_crossing = positions.len() as u32;
            for &crossing in &triangulation.crossings {
                positions.push(crossing.as_vec3());
                let (vertices, corners) =
                    (defining.map(|at| vertices[at]), defining.map(|at| outline[at]));
                triangles.crossings.push(Crossing::new(vertices, corners, crossing));
            }

            let size = vertices.len() as u32;
            let first_corner = scene.faces.corner_range(face).start as u32;
            let vertex = |index: u32| match vertices.get(index as usize) {
                Some(&vertex) => vertex,
                None => first_crossing + index - size,
            };
            for &triangle in &triangulation.triangles {
                let has_own_corners = triangle.iter().all(|&index| index < size);
                let spanning =
                    if has_own_corners { triangle } else { defining.map(|at| at as u32) };
                triangles.vertices.push(triangle.map(vertex));
                triangles.faces.push(face as u32);
                triangles.corners.push(spanning.map(|index| first_corner + index));
            }
        }
        triangles
    }
}
