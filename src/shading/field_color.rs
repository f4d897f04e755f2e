//! A surface's colour from a field: the value is interpolated first, and then mapped.

use glam::Vec3;

use crate::fields::FieldColoring;
use crate::mesh::Mesh;
use crate::mesh::interior::EdgePoint;
use crate::mesh::primitives::{SegmentKind, Stroke};
use crate::scene::fields::Field;

/// A face shows this share of its colour in any light, so that the light cannot hide the value.
pub(super) const UNLIT_SHARE: f32 = 0.62;
/// The rest takes light, which is a little above 1 where it is brightest.
pub(super) const LIT_SHARE: f32 = 0.35;
/// Occlusion and eye-dome lighting leave at least this share of a field's colour.
pub(super) const DARKEST: f32 = 0.5;

#[derive(Clone)]
pub(super) struct FieldColors<'a> {
    mesh: &'a Mesh,
    coloring: &'a FieldColoring,
    field: Field<'a>,
}

impl<'a> FieldColors<'a> {
    pub fn of(mesh: &'a Mesh) -> Option<Self> {
        mesh.field_values().map(|(coloring, field)| Self { mesh, coloring, field })
    }

    /// The linear colour at barycentric coordinates of a triangle's spanning corners. It is `None`
    /// on a section's cap.
    #[inline(never)]
    pub fn of_triangle(&self, triangle: u32, barycentric: Vec3) -> Option<Vec3> {
        let Self { mesh, coloring, field } = self;
        let Some((face, corners)) = mesh.face_of(triangle).zip(mesh.spanning_corners(triangle))
        else {
            return self.of_interior(triangle, barycentric);
        };
        let value = field.at_face(face, coloring.component).or_else(|| {
            let vertices = corners.map(|corner| mesh.scene.faces.corners()[corner as usize]);
            if let Some(distance) = field.as_distance()
                && !distance.can_interpolate(face)
            {
                let point = mesh.scene.point_between(vertices, barycentric.as_dvec3());
                return Some(distance.at(face, point));
            }
            coloring.interpolate(
                vertices.map(|vertex| field.at_vertex(vertex, coloring.component)),
                barycentric.as_dvec3(),
            )
        });
        Some(coloring.color(value))
    }

    fn of_interior(&self, triangle: u32, barycentric: Vec3) -> Option<Vec3> {
        let Self { mesh, coloring, field } = self;
        let (cell, edge_points) = mesh.interior_triangle(triangle)?;
        let at_edge_point = |EdgePoint { nodes, along }| {
            let [from, to] = nodes.map(|node| field.at_node(node, coloring.component));
            coloring.interpolate([from, to, to], Vec3::new(1.0 - along, along, 0.0).as_dvec3())
        };
        let value = field.at_cell(cell, coloring.component).or_else(|| {
            coloring.interpolate(edge_points.map(at_edge_point), barycentric.as_dvec3())
        });
        Some(coloring.color(value))
    }

    /// The linear colour of a point, or of a line `along` the way from its first end. It is `None`
    /// for a line that keeps its own colour, such as a box drawn about a cloud.
    pub fn of_stroke(&self, stroke: Stroke, along: f32) -> Option<Vec3> {
        let Self { mesh, coloring, field } = self;
        match stroke {
            Stroke::Point(point) => Some(
                coloring.color(field.at_vertex(mesh.points().vertex(point), coloring.component)),
            ),
            Stroke::Segment(index) => {
                let segment = mesh.segment(index);
                let SegmentKind::Line(line) = segment.kind else { return None };
                // On a surface that has the same colours, a curve would be lost.
                if !mesh.scene.faces.is_empty() {
                    return None;
                }
                let [from, to] = segment
                    .vertices
                    .map(|end| field.at_line(line as usize, end, coloring.component));
                let value = coloring
                    .interpolate([from, to, to], Vec3::new(1.0 - along, along, 0.0).as_dvec3())?;
                Some(coloring.color(Some(value)))
            }
        }
    }
}
