//! A scene's faces as triangles in its own coordinates, for work that needs all their precision.

use super::contents::Scene;
use super::faces::Faces;
use crate::geometry::fill::{FillRule, Triangulator};

pub(crate) struct Triangulated {
    /// Its faces are the triangles. It keeps their styles, and has no attributes to rely on.
    pub scene: Scene,
    /// Each triangle's face. It is `None` where the faces were triangles already.
    faces: Option<Vec<u32>>,
}

impl Triangulated {
    /// `fill` is the rule for faces that have none of their own.
    pub fn of(polygons: &Scene, fill: FillRule) -> Self {
        if polygons.faces.as_triangles().is_some() {
            return Self { scene: polygons.clone(), faces: None };
        }
        let mut scene = Scene {
            positions: polygons.positions.clone(),
            connectivity: polygons.connectivity.clone(),
            ..Scene::default()
        };
        let (mut triangulator, mut outline) = (Triangulator::default(), Vec::new());
        let (mut triangles, mut faces) = (Vec::new(), Vec::new());
        for (face, vertices) in polygons.faces.iter().enumerate() {
            let style = polygons.face_styles.get(face);
            scene.face_styles.set_from(triangles.len(), style);
            outline.clear();
            outline.extend(polygons.face_positions(face));
            let filled = triangulator.polygon(&outline, style.fill.unwrap_or(fill));
            let first_crossing = scene.positions.len();
            filled.crossings.iter().for_each(|&crossing| scene.positions.push(crossing));
            let vertex = |index: u32| match (index as usize).checked_sub(vertices.len()) {
                Some(crossing) => (first_crossing + crossing) as u32,
                None => vertices[index as usize],
            };
            triangles.extend(filled.triangles.iter().map(|triangle| triangle.map(vertex)));
            faces.resize(triangles.len(), face as u32);
        }
        scene.faces = Faces::from_triangles(triangles);
        Self { scene, faces: Some(faces) }
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.scene.faces.corners().as_chunks().0
    }

    pub fn face_of(&self, triangle: u32) -> u32 {
        self.faces.as_ref().map_or(triangle, |faces| faces[triangle as usize])
    }
}
