//! Which strokes are drawn in a view. Pictures and SVG drawings both choose them here.

use crate::geometry::polygon;
use crate::mesh::normals::CREASE_DEGREES;
use crate::mesh::primitives::{Adjacent, Segment, SegmentKind, Stroke};
use crate::visibility::job::Job;

/// What is drawn of the polygons' own edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edges {
    None,
    /// The edges that no face hides.
    Visible,
    /// Every edge. Faces then hide no stroke at all.
    All,
}

#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub job: Job<'a>,
    pub edges: Edges,
}

impl Selection<'_> {
    pub fn strokes(self) -> impl Iterator<Item = Stroke> {
        let mesh = self.job.mesh;
        let edges = if self.edges == Edges::None { 0 } else { mesh.edges().len() };
        let segments = (0..(mesh.lines().len() + edges) as u32)
            .filter(move |&index| self.includes(mesh.segment(index)));
        (0..mesh.points().len() as u32).map(Stroke::Point).chain(segments.map(Stroke::Segment))
    }

    pub fn includes(self, segment: Segment) -> bool {
        let Job { mesh, view, cull, .. } = self.job;
        match segment.kind {
            SegmentKind::Line(_) | SegmentKind::SectionOutline => true,
            SegmentKind::Edge(adjacent) => {
                adjacent.faces().iter().any(|&face| cull.keeps_edges_of(face as usize, mesh, view))
            }
            // All the edges of a round body would fill it in.
            SegmentKind::OutlineEdge(adjacent) => self.is_feature_edge(segment, adjacent),
        }
    }

    /// Whether an edge is a border, a crease or part of the silhouette.
    fn is_feature_edge(self, segment: Segment, adjacent: Adjacent) -> bool {
        let Job { mesh, view, .. } = self.job;
        let Adjacent::Two(faces) = adjacent else { return true };
        let [a, b] = faces.map(|face| {
            let outline = Vec::from_iter(mesh.scene.face_positions(face as usize));
            polygon::newell_normal(&outline).normalize_or_zero()
        });
        let direction = view.view_direction(mesh.position(segment.vertices[0]));
        let is_crease = a.dot(b) <= f64::from(CREASE_DEGREES).to_radians().cos();
        is_crease || a.dot(direction) * b.dot(direction) <= 0.0
    }
}
