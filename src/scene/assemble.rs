//! Putting a scene together from others: moved, turned, scaled and joined.

use glam::{DAffine3, DMat3};

use super::{Scene, Style};

impl Scene {
    /// Moves every vertex and normal. A mirror would turn a solid inside out, so it also reverses
    /// the faces.
    pub fn transform(&mut self, transform: DAffine3) {
        for position in &mut self.positions {
            *position = transform.transform_point3(*position);
        }
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3;
        let determinant = transform.matrix3.determinant();
        // The cofactors turn normals as the inverse transpose does, and exist for a flat scale too.
        let turn = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * determinant.signum();
        for normal in self.normals.by_vertex.iter_mut().chain(&mut self.normals.by_corner) {
            *normal = (turn * normal.as_dvec3()).normalize_or_zero().as_vec3();
        }
        if determinant < 0.0 {
            self.reverse_faces();
        }
    }

    fn reverse_faces(&mut self) {
        fn reverse<T>(by_corner: &mut [T], corners: &std::ops::Range<usize>) {
            if let Some(values) = by_corner.get_mut(corners.clone()) {
                values.reverse();
            }
        }
        for face in 0..self.faces.len() {
            let corners = self.faces.corner_range(face);
            reverse(self.faces.corners_mut(), &corners);
            reverse(&mut self.normals.by_corner, &corners);
            reverse(&mut self.uvs.by_corner, &corners);
            reverse(&mut self.colors.by_corner, &corners);
        }
    }

    /// Adds another scene's geometry, materials, parts and warnings after this one's. If the other
    /// has a name, its faces remember that they came from that file.
    pub fn append(&mut self, other: &Self) {
        let (first_vertex, first_corner) = (self.positions.len(), self.faces.corners().len());
        let (first_material, first_part) = (self.materials.len() as u32, self.parts.len() as u32);
        let restyle = |style: Style| Style {
            material: style.material.map(|material| material + first_material),
            part: style.part.map(|part| part + first_part),
            ..style
        };
        self.face_styles.append(self.faces.len(), &other.face_styles, restyle);
        self.line_styles.append(self.lines.len(), &other.line_styles, restyle);
        self.point_styles.append(self.points.len(), &other.point_styles, restyle);
        let file = (!other.name.is_empty()).then(|| other.name.as_str().into());
        self.origins.append(self.faces.len(), &other.origins, file);

        self.normals.append(&other.normals, first_vertex, first_corner);
        self.uvs.append(&other.uvs, first_vertex, first_corner);
        self.colors.append(&other.colors, first_vertex, first_corner);

        let renumber = |vertex: u32| vertex + first_vertex as u32;
        self.positions.extend_from_slice(&other.positions);
        self.faces.append(&other.faces, first_vertex as u32);
        self.lines.extend(other.lines.iter().map(|line| line.map(renumber)));
        self.points.extend(other.points.iter().copied().map(renumber));

        self.materials.extend_from_slice(&other.materials);
        self.parts.extend_from_slice(&other.parts);
        self.warnings.extend_from_slice(&other.warnings);
        self.precision = self.precision.max(other.precision);
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3, dvec3};

    use super::*;
    use crate::geometry::polygon;

    #[test]
    fn a_mirrored_cube_still_faces_outward() {
        let mut cube = Scene::cube();
        cube.normals.by_vertex = vec![Vec3::X];
        cube.transform(DAffine3::from_scale(dvec3(-2.0, 1.0, 1.0)));
        for face in 0..6 {
            assert!(polygon::plane(&Vec::from_iter(cube.outline(face))).value(DVec3::ZERO) < 0.0);
        }
        assert_eq!(cube.normals.by_vertex, [Vec3::NEG_X]);
    }

    #[test]
    fn appended_faces_keep_their_vertices_parts_and_file() {
        let mut named = Scene::cube();
        named.name = "part.stl".into();
        named.parts.push("bracket".into());
        named.face_styles.set_from(0, Style { part: Some(0), ..Style::default() });
        let mut both = named.clone();
        both.append(&named);
        assert_eq!(both.faces.vertices(6), [9, 11, 15, 13]);
        assert_eq!([5, 6].map(|face| both.face_styles.get(face).part), [Some(0), Some(1)]);
        assert_eq!([5, 6].map(|face| both.origins.file(face)), [None, Some("part.stl")]);
    }
}
