//! A scene as the triangles that the hidden-surface algorithms draw.
//!
//! *Mesh space* is the file's coordinates moved to the model's centre and scaled by a power of two
//! to about unit size. In it f32 keeps a survey's detail, and tolerances can be absolute.

pub(crate) mod normals;
pub(crate) mod section;
mod solids;
mod strokes;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec3};

use self::normals::PackedNormal;
use self::section::Cutaway;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::Bvh;
use crate::geometry::fill::{FillRule, Triangulator};
use crate::geometry::polygon;
use crate::scene::Scene;

/// The map from the file's coordinates to mesh space, where the model is inside the unit ball.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space {
    pub origin: DVec3,
    pub scale: f64,
}

impl Space {
    fn about(bounds: Option<Bounds>) -> Self {
        let radius =
            bounds.map(|bounds| bounds.size().length() / 2.0).filter(|radius| radius.is_normal());
        Self {
            origin: bounds.map_or(DVec3::ZERO, Bounds::centre),
            scale: (-radius.unwrap_or(1.0).log2().ceil()).exp2(),
        }
    }

    pub fn to_mesh(self, file: DVec3) -> DVec3 {
        (file - self.origin) * self.scale
    }

    pub fn to_file(self, mesh: DVec3) -> DVec3 {
        mesh / self.scale + self.origin
    }
}

/// Triangles in the order of their faces.
#[derive(Clone, Debug, Default)]
struct Triangles {
    pub vertices: Vec<[u32; 3]>,
    /// Stops short of the triangles that belong to no face, which come last.
    pub faces: Vec<u32>,
    /// See [`Mesh::spanning_corners`]; as long as `faces`.
    pub corners: Vec<[u32; 3]>,
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub scene: Arc<Scene>,
    pub fill: FillRule,
    pub space: Space,
    /// Of all that the scene draws, in the file's coordinates.
    pub bounds: Option<Bounds>,
    /// In mesh space: the scene's vertices, then the points where edges cross or are cut.
    pub positions: Vec<Vec3>,
    /// `None` where the scene's faces are the triangles, which saves copying millions of them.
    derived: Option<Triangles>,
    pub cutaway: Cutaway,
    /// The outline of a section's cut, as indices into `points`.
    pub section_outline: Vec<[u32; 2]>,
    bvh: OnceLock<Bvh>,
    shared: Arc<Shared>,
}

/// What depends on the scene alone, and so outlives a change of cutaway.
#[derive(Debug, Default)]
struct Shared {
    pub vertex_normals: OnceLock<Vec<Vec3>>,
    pub corner_normals: OnceLock<Vec<PackedNormal>>,
    pub on_closed_shell: OnceLock<Vec<bool>>,
}

impl Mesh {
    /// Triangulates every face, by `fill` unless the face has a rule of its own.
    pub fn new(scene: Arc<Scene>, fill: FillRule) -> Self {
        let bounds = scene.drawn_bounds();
        let space = Space::about(bounds);
        let mut positions: Vec<_> =
            scene.positions.iter().map(|position| space.to_mesh(position).as_vec3()).collect();
        let derived = scene
            .faces
            .as_triangles()
            .is_none()
            .then(|| triangulate(&scene, fill, space, &mut positions));
        Self {
            scene,
            fill,
            space,
            bounds,
            positions,
            derived,
            cutaway: Cutaway::default(),
            section_outline: Vec::new(),
            bvh: OnceLock::new(),
            shared: Arc::default(),
        }
    }

    /// Indices into `points`, counter-clockwise from the front.
    pub fn triangles(&self) -> &[[u32; 3]] {
        match &self.derived {
            Some(derived) => &derived.vertices,
            None => self.scene.faces.corners().as_chunks().0,
        }
    }

    pub fn triangle(&self, triangle: u32) -> [Vec3; 3] {
        self.triangles()[triangle as usize].map(|point| self.positions[point as usize])
    }

    /// `None` for a triangle that fills the cut of a section.
    pub fn face_of(&self, triangle: u32) -> Option<usize> {
        match &self.derived {
            Some(derived) => derived.faces.get(triangle as usize).map(|&face| face as usize),
            None => Some(triangle as usize),
        }
    }

    /// Empty for a face that is left out.
    pub fn triangles_of(&self, face: usize) -> Range<u32> {
        let first_from = |face: usize| match &self.derived {
            Some(derived) => derived.faces.partition_point(|&other| (other as usize) < face) as u32,
            None => face as u32,
        };
        first_from(face)..first_from(face + 1)
    }

    /// Three corners of the triangle's face that span its plane, for interpolating attributes.
    /// They are the triangle's own unless it ends at a crossing or a cut.
    #[inline(always)]
    pub fn spanning_corners(&self, triangle: u32) -> Option<[u32; 3]> {
        match &self.derived {
            Some(derived) => derived.corners.get(triangle as usize).copied(),
            None => Some([0, 1, 2].map(|corner| 3 * triangle + corner)),
        }
    }

    /// Builds the hierarchy if no one has. The build uses rayon, so call this before parallel
    /// work, not from inside it.
    pub fn bvh(&self) -> &Bvh {
        self.bvh.get_or_init(|| Bvh::build(&self.positions, self.triangles()))
    }

    pub fn bvh_if_built(&self) -> Option<&Bvh> {
        self.bvh.get()
    }
}

fn triangulate(
    scene: &Scene,
    fill: FillRule,
    space: Space,
    positions: &mut Vec<Vec3>,
) -> Triangles {
    let count = scene.faces.triangle_count();
    let mut triangles = Triangles {
        vertices: Vec::with_capacity(count),
        faces: Vec::with_capacity(count),
        corners: Vec::with_capacity(count),
    };
    let mut triangulator = Triangulator::default();
    let mut outline = Vec::new();
    for (face, vertices) in scene.faces.iter().enumerate() {
        outline.clear();
        outline.extend(scene.face_positions(face).map(|position| space.to_mesh(position)));
        let triangulation =
            triangulator.polygon(&outline, scene.face_styles.get(face).fill.unwrap_or(fill));
        let first_crossing = positions.len() as u32;
        positions.extend(triangulation.crossings.iter().map(|crossing| crossing.as_vec3()));
        let count = vertices.len() as u32;
        let first_corner = scene.faces.corner_range(face).start as u32;
        let defining = (!triangulation.crossings.is_empty())
            .then(|| polygon::defining_corner(&outline))
            .flatten();
        let defining = defining.unwrap_or([0, 1, 2]).map(|index| index as u32);
        for &triangle in &triangulation.triangles {
            let point = |index: u32| {
                vertices
                    .get(index as usize)
                    .copied()
                    .unwrap_or_else(|| first_crossing + index - count)
            };
            let spanning =
                if triangle.iter().all(|&index| index < count) { triangle } else { defining };
            triangles.vertices.push(triangle.map(point));
            triangles.faces.push(face as u32);
            triangles.corners.push(spanning.map(|index| first_corner + index));
        }
    }
    triangles
}

#[cfg(test)]
impl Mesh {
    pub fn of(scene: Scene) -> Self {
        Self::new(Arc::new(scene), FillRule::OddEven)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec3};

    use super::*;

    #[test]
    fn triangles_and_faces_lead_to_each_other() {
        let mesh = Mesh::of(Scene::cube());
        assert_eq!(mesh.triangles_of(2), 4..6);
        assert_eq!([4, 5, 6].map(|triangle| mesh.face_of(triangle)), [Some(2), Some(2), Some(3)]);
    }

    #[test]
    fn survey_coordinates_keep_their_millimetres() {
        let mut scene = Scene::cube();
        scene.transform(DAffine3::from_translation(dvec3(500_000.123, 4_649_776.456, 0.0)));
        let mesh = Mesh::of(scene);
        for (point, position) in mesh.positions.iter().zip(mesh.scene.positions.iter()) {
            assert!(mesh.space.to_file(point.as_dvec3()).abs_diff_eq(position, 1e-6));
        }
    }
}
