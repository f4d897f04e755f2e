//! The primitives other than triangles. A *stroke* is a segment or a point: it has no area, and is
//! drawn at a width in pixels.

use crate::scene::{Scene, Style};

/// A stroke of a mesh, by its index among the mesh's segments or points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    Segment(u32),
    Point(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    /// Its ends before any section cuts it.
    pub vertices: [u32; 2],
    pub kind: SegmentKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SegmentKind {
    /// The scene's line with this index.
    Line(u32),
    /// Part of the curve along which a section cuts the faces.
    SectionOutline,
    /// An edge of the polygons.
    Edge(Join),
    /// An edge of faces whose material shows only their outline.
    OutlineEdge(Join),
}

/// How faces meet at an edge. An edge of more than two faces is listed as a border of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    Border([u32; 1]),
    /// The two faces are wound alike.
    Regular([u32; 2]),
    /// One face is wound against the other.
    Reversed([u32; 2]),
}

impl Join {
    pub(super) fn map(self, renumber: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Border(faces) => Self::Border(faces.map(renumber)),
            Self::Regular(faces) => Self::Regular(faces.map(renumber)),
            Self::Reversed(faces) => Self::Reversed(faces.map(renumber)),
        }
    }

    pub fn faces(&self) -> &[u32] {
        match self {
            Self::Border(faces) => faces,
            Self::Regular(faces) | Self::Reversed(faces) => faces,
        }
    }
}

/// The scene's points that a mesh keeps.
#[derive(Clone, Copy)]
pub(crate) struct KeptPoints<'a> {
    pub(super) scene: &'a Scene,
    /// Their indices in the scene, or `None` for all of them.
    pub(super) indices: Option<&'a [u32]>,
}

impl KeptPoints<'_> {
    pub fn len(self) -> usize {
        self.indices.map_or(self.scene.points.len(), <[u32]>::len)
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn in_scene(self, point: u32) -> usize {
        self.indices.map_or(point, |indices| indices[point as usize]) as usize
    }

    #[inline]
    pub fn vertex(self, point: u32) -> u32 {
        self.scene.points.vertex(self.in_scene(point))
    }

    pub fn style(self, point: u32) -> Style {
        self.scene.point_styles.get(self.in_scene(point))
    }
}
