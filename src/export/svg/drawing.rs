//! What an SVG drawing shows, and in which colours.

use glam::{DVec3, Vec3};

use crate::color::Rgba;
use crate::geometry::polygon;
use crate::mesh::Mesh;
use crate::mesh::primitives::Stroke;
use crate::visibility::strokes::Edges;

#[derive(Clone, Copy)]
pub(crate) struct Drawing<'a> {
    pub fills_faces: bool,
    pub edges: Edges,
    /// Whether strokes are drawn through the faces in front of them.
    pub shows_hidden: bool,
    pub background: Option<Rgba>,
    /// The colour of a triangle at a position in its plane, in mesh space. Only an opaque triangle
    /// hides strokes.
    pub face_color: &'a dyn Fn(u32, DVec3) -> Rgba,
    pub stroke_color: &'a dyn Fn(Stroke) -> Rgba,
}

impl Drawing<'_> {
    pub(super) fn is_opaque(&self, mesh: &Mesh, triangle: u32) -> bool {
        let middle = polygon::centroid(&mesh.triangle(triangle).map(Vec3::as_dvec3));
        (self.face_color)(triangle, middle).a == u8::MAX
    }
}
