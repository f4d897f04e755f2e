//! A finding is one defect of one face. It holds only numbers, and is put into words when asked.

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::geometry::polygon;
use crate::notation;
use crate::scene::Scene;
use crate::scene::faces::Faces;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    EnumMessage,
    IntoStaticStr,
    VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Kind {
    /// The vertices are not in one plane
    NonPlanar,
    /// The vertices are on one line, so the face has no area
    Degenerate,
    /// Two corners are at the same position
    RepeatedVertex,
    /// The boundary crosses or touches itself
    SelfIntersecting,
    /// A corner is reflex
    Concave,
    /// An earlier face has the same boundary
    DuplicateFace,
    /// An edge has only one face
    OpenEdge,
    /// An edge has more than two faces, and not because solids touch
    NonManifoldEdge,
    /// A face is wound against its neighbours
    InconsistentWinding,
    /// A closed shell faces inward
    InsideOut,
    /// A face passes through another; looked for only with --also
    IntersectingFaces,
}

/// Corners are counted from 0 within the face, and an edge is named by the corner that it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Defect {
    NonPlanar {
        corner: u32,
    },
    Degenerate,
    RepeatedVertex {
        corners: [u32; 2],
    },
    SelfIntersecting {
        edges: [u32; 2],
    },
    Concave {
        corner: u32,
        others: u32,
    },
    Duplicate {
        of: u32,
        reversed: bool,
    },
    OpenEdge {
        edge: u32,
    },
    NonManifoldEdge {
        edge: u32,
        faces: u32,
    },
    /// The face is among the fewer in its shell.
    Reversed {
        majority: u32,
    },
    /// The face disagrees with its neighbour, and no choice of windings would fix the shell.
    OneSided {
        edge: u32,
        neighbour: u32,
    },
    InsideOut {
        faces: u32,
    },
    /// The face passes through `other`, and through so many `more`.
    Intersecting {
        other: u32,
        more: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub kind: Kind,
    pub face: usize,
    defect: Defect,
}

impl Finding {
    pub(super) fn new(face: usize, defect: Defect) -> Self {
        let kind = match defect {
            Defect::NonPlanar { .. } => Kind::NonPlanar,
            Defect::Degenerate => Kind::Degenerate,
            Defect::RepeatedVertex { .. } => Kind::RepeatedVertex,
            Defect::SelfIntersecting { .. } => Kind::SelfIntersecting,
            Defect::Concave { .. } => Kind::Concave,
            Defect::Duplicate { .. } => Kind::DuplicateFace,
            Defect::OpenEdge { .. } => Kind::OpenEdge,
            Defect::NonManifoldEdge { .. } => Kind::NonManifoldEdge,
            Defect::Reversed { .. } | Defect::OneSided { .. } => Kind::InconsistentWinding,
            Defect::InsideOut { .. } => Kind::InsideOut,
            Defect::Intersecting { .. } => Kind::IntersectingFaces,
        };
        Self { kind, face, defect }
    }

    /// The vertex to highlight, where one is at fault.
    pub fn vertex(&self, scene: &Scene) -> Option<u32> {
        match self.defect {
            Defect::NonPlanar { corner }
            | Defect::RepeatedVertex { corners: [corner, _] }
            | Defect::Concave { corner, .. } => Some(self.vertex_at(&scene.faces, corner)),
            _ => None,
        }
    }

    /// The edges to highlight, each as two vertices: none, one, or the two that meet.
    pub fn edges(&self, faces: &Faces) -> impl Iterator<Item = [u32; 2]> + use<> {
        let edges = match self.defect {
            Defect::SelfIntersecting { edges } => edges.map(Some),
            Defect::OpenEdge { edge }
            | Defect::NonManifoldEdge { edge, .. }
            | Defect::OneSided { edge, .. } => [Some(edge), None],
            _ => [None; 2],
        };
        edges.map(|edge| edge.map(|edge| self.ends(faces, edge))).into_iter().flatten()
    }

    /// What is wrong and where, to follow the face's number.
    pub fn message(&self, scene: &Scene) -> String {
        let vertex = |corner| {
            let vertex = self.vertex_at(&scene.faces, corner);
            let position = scene.positions.get(vertex);
            // Seven digits hide the noise of f32, but cannot tell a survey's vertices apart.
            let digits = if position.abs().max_element() < 1e4 { 7 } else { 10 };
            format!("vertex {} {}", vertex + 1, notation::point(position, digits))
        };
        let span = |edge| format!("the edge from {} to {}", vertex(edge), vertex(edge + 1));
        match self.defect {
            Defect::NonPlanar { corner } => {
                let vertices = Vec::from_iter(scene.face_positions(self.face));
                let (plane, origin) =
                    (polygon::plane(&vertices), polygon::vertex_in_plane(&vertices));
                let height = plane.unit_normal().dot(vertices[corner as usize] - origin);
                let (vertex, height) = (vertex(corner), notation::number(height.abs(), 3));
                format!("{vertex} is {height} from the face's plane; move it or split the face")
            }
            Defect::Degenerate => "its vertices lie on one line, so it has no area".into(),
            Defect::RepeatedVertex { corners: [first, again] } => format!(
                "corners {} and {} are both at {}; remove one",
                first + 1,
                again + 1,
                vertex(first)
            ),
            Defect::SelfIntersecting { edges: [one, other] } => {
                format!("{} meets {}", span(one), span(other))
            }
            Defect::Concave { corner, others } => {
                let more = match others {
                    0 => String::new(),
                    1 => ", as is 1 more".into(),
                    _ => format!(", as are {others} more"),
                };
                format!("corner {}, at {}, is reflex{more}", corner + 1, vertex(corner))
            }
            Defect::Duplicate { of, reversed } => {
                let how = if reversed { ", wound the other way" } else { "" };
                format!("it repeats face {}{how}; remove one", of + 1)
            }
            Defect::OpenEdge { edge } => format!("no other face shares {}", span(edge)),
            Defect::NonManifoldEdge { edge, faces } => {
                format!("{faces} faces share {}, where a solid has two", span(edge))
            }
            Defect::Reversed { majority } => format!(
                "it is wound against {majority} of the faces in its shell; reverse its vertices"
            ),
            Defect::OneSided { edge, neighbour } => format!(
                "it and face {} run the same way along {}; the surface is one-sided, so reversing \
                 faces cannot fix it",
                neighbour + 1,
                span(edge)
            ),
            Defect::InsideOut { faces } => {
                format!("its closed shell of {faces} faces is turned inward; reverse them")
            }
            Defect::Intersecting { other, more } => {
                let more = if more > 0 { format!(" and {more} more") } else { String::new() };
                format!("it passes through face {}{more}", other + 1)
            }
        }
    }

    fn vertex_at(&self, faces: &Faces, corner: u32) -> u32 {
        let vertices = faces.vertices(self.face);
        vertices[corner as usize % vertices.len()]
    }

    fn ends(&self, faces: &Faces, edge: u32) -> [u32; 2] {
        [edge, edge + 1].map(|corner| self.vertex_at(faces, corner))
    }
}
