//! Transforming a scene, and appending one to another.

use glam::DAffine3;

use super::animation::PlacedRig;
use super::cells::Offsets;
use super::contents::{Scene, Style};

impl Scene {
    /// Moves every vertex and normal. A mirror would turn a solid inside out, so it also reverses
    /// the faces.
    pub fn transform(&mut self, transform: DAffine3) {
        self.positions.transform(transform);
        self.attributes.transform(transform.matrix3);
        self.cells.transform(transform);
        for placed in &mut self.rigs {
            placed.transform = transform * placed.transform;
        }
        self.facing = self.facing.and_then(|_| self.flat_normal());
        if transform.matrix3.determinant() < 0.0 {
            self.reverse_faces();
        }
    }

    fn reverse_faces(&mut self) {
        self.faces.reverse();
        let ranges = (0..self.faces.len()).map(|face| self.faces.corner_range(face));
        self.attributes.reverse_corners(ranges);
    }

    /// Adds another scene's geometry, materials, parts and warnings after this one's. If the other
    /// has a name, its faces remember that they came from that file.
    pub fn append(&mut self, other: &Self) {
        let first_vertex = self.positions.len();
        let (first_material, first_part) = (self.materials.len() as u32, self.parts.len() as u32);
        let restyle = |style: Style| Style {
            material: style.material.map(|material| material + first_material),
            part: style.part.map(|part| part + first_part),
            ..style
        };
        self.face_styles.append(self.faces.len(), &other.face_styles, restyle);
        self.line_styles.append(self.lines.len(), &other.line_styles, restyle);
        self.point_styles.append(self.points.len(), &other.point_styles, restyle);
        self.cell_styles.append(self.cells.count, &other.cell_styles, restyle);
        let file = (!other.name.is_empty()).then(|| other.name.as_str().into());
        self.source_map.append(self.faces.len(), &other.source_map, file);

        let mut attributes = std::mem::take(&mut self.attributes);
        attributes.append(&other.attributes, |domain| self.count(domain));
        self.attributes = attributes;
        let before =
            Offsets { vertices: first_vertex, faces: self.faces.len(), lines: self.lines.len() };
        self.cells.append(before, &other.cells);
        let is_alike = first_vertex == 0 || self.facing == other.facing;
        self.facing = if is_alike { other.facing } else { None };

        let renumber = |vertex: u32| vertex + first_vertex as u32;
        self.connectivity.append(first_vertex, &other.connectivity, |same| same);
        self.positions.append(&other.positions);
        self.faces.append(&other.faces, first_vertex as u32);
        self.lines.to_mut().extend(other.lines.iter().map(|line| line.map(renumber)));
        self.points.extend(other.points.iter().map(renumber));

        self.rigs.extend(other.rigs.iter().map(|placed| PlacedRig {
            first_vertex: placed.first_vertex + first_vertex,
            ..placed.clone()
        }));
        self.materials.extend_from_slice(&other.materials);
        self.parts.append(&other.parts);
        self.warnings.extend_from_slice(&other.warnings);
        self.precision = self.precision.max(other.precision);
        self.time = self.time.or(other.time);
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3, dvec3};

    use super::*;
    use crate::geometry::polygon;
    use crate::scene::attributes::{Domain, NORMAL};

    #[test]
    fn a_mirrored_cube_still_faces_outward() {
        let mut cube = Scene::cube();
        cube.attributes.set(NORMAL, Domain::Vertex, vec![Vec3::X]);
        cube.transform(DAffine3::from_scale(dvec3(-2.0, 1.0, 1.0)));
        for face in 0..6 {
            assert!(
                polygon::plane(&Vec::from_iter(cube.face_positions(face))).value(DVec3::ZERO) < 0.0
            );
        }
        assert_eq!(cube.attribute(NORMAL).at_vertex(0), Some(Vec3::NEG_X));
    }

    #[test]
    fn appended_faces_keep_their_vertices_parts_and_file() {
        let mut named = Scene::cube();
        named.name = "part.stl".into();
        named.parts.add_root("bracket".into());
        named.face_styles.set_from(0, Style { part: Some(0), ..Style::default() });
        let mut both = named.clone();
        both.append(&named);
        assert_eq!(both.faces.vertices(6), [9, 11, 15, 13]);
        assert_eq!([5, 6].map(|face| both.face_styles.get(face).part), [Some(0), Some(1)]);
        assert_eq!([5, 6].map(|face| both.source_map.file(face)), [None, Some("part.stl")]);
    }
}
