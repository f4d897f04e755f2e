//! Which strokes are drawn in a view. Pictures and SVG drawings both choose them here.

use glam::Vec4;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::geometry::plane::Side;
use crate::mesh::edges::EdgeList;
use crate::mesh::primitives::{Join, SegmentKind, Stroke};
use crate::visibility::job::{Cull, Job};

/// Which of the polygons' own edges are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Edges {
    /// No edges
    #[default]
    None,
    /// Silhouettes, creases and borders
    Sharp,
    /// Every edge of every polygon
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
        let edges = if self.edges == Edges::None { 0 } else { mesh.edges().segments.len() };
        let segments =
            (0..(mesh.lines().len() + edges) as u32).filter(move |&index| self.includes(index));
        (0..mesh.points().len() as u32).map(Stroke::Point).chain(segments.map(Stroke::Segment))
    }

    /// Whether the mesh's segment with this index is drawn.
    #[inline]
    pub fn includes(self, segment: u32) -> bool {
        let Job { mesh, cull, .. } = self.job;
        match mesh.segment(segment).kind {
            SegmentKind::Line(_) | SegmentKind::SectionOutline => true,
            SegmentKind::Edge(join) => {
                let list = mesh.edges();
                let is_kept = |&face: &u32| cull.keeps(self.side_of(list, face));
                (cull == Cull::None || join.faces().iter().any(is_kept))
                    && (self.edges == Edges::All || self.is_sharp(list, join))
            }
            // All the edges of a round body would fill it in.
            SegmentKind::OutlineEdge(join) => self.is_sharp(mesh.outline_edges(), join),
        }
    }

    /// Whether an edge is a border, a crease or part of the silhouette.
    fn is_sharp(self, list: &EdgeList, join: Join) -> bool {
        let Some([a, b]) = list.smooth_planes(join) else { return true };
        (self.side(a) == Side::Front) != (self.side(b) == Side::Front)
    }

    fn side_of(self, list: &EdgeList, face: u32) -> Side {
        self.side(list.plane(face))
    }

    /// The side that is seen of a plane, given as its unit normal and its D. It depends on the
    /// plane alone, so that all the edges of a face agree and a silhouette has no gaps.
    fn side(self, plane: Vec4) -> Side {
        /// A face within this of the line of sight is edge-on, as far as f32 can tell.
        const ROUNDING: f64 = 1e-6;
        let normal = plane.truncate().as_dvec3();
        let on_plane = normal * -f64::from(plane.w);
        match -normal.dot(self.job.view.view_direction(on_plane)) {
            facing if facing > ROUNDING => Side::Front,
            facing if facing < -ROUNDING => Side::Back,
            _ => Side::EdgeOn,
        }
    }
}
