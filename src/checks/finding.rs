//! One thing wrong with one face. It holds only numbers, and is put into words when asked.

use glam::DVec3;

use crate::geometry::polygon;
use crate::notation;
use crate::scene::Scene;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Kind {
    /// The vertices are not in one plane
    NonPlanar,
    /// The vertices are on one line, so the face has no area
    Degenerate,
    /// Two corners are at the same position
    RepeatedVertex,
    /// The outline crosses or touches itself
    SelfIntersecting,
    /// A corner is reflex
    Concave,
    /// An earlier face has the same outline
    DuplicateFace,
    /// An edge has only one face
    OpenEdge,
    /// An edge has more than two faces
    NonManifoldEdge,
    /// A face is wound against its neighbours
    InconsistentWinding,
    /// A closed shell faces inward
    InsideOut,
}

/// Corners are counted from 0 within the face, and an edge is named by the corner that it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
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
    /// The face disagrees with its neighbour, and no choice of windings would mend the shell.
    OneSided {
        edge: u32,
        neighbour: u32,
    },
    InsideOut {
        faces: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub kind: Kind,
    pub face: usize,
    fault: Fault,
}

impl Finding {
    pub(super) fn new(face: usize, fault: Fault) -> Self {
        let kind = match fault {
            Fault::NonPlanar { .. } => Kind::NonPlanar,
            Fault::Degenerate => Kind::Degenerate,
            Fault::RepeatedVertex { .. } => Kind::RepeatedVertex,
            Fault::SelfIntersecting { .. } => Kind::SelfIntersecting,
            Fault::Concave { .. } => Kind::Concave,
            Fault::Duplicate { .. } => Kind::DuplicateFace,
            Fault::OpenEdge { .. } => Kind::OpenEdge,
            Fault::NonManifoldEdge { .. } => Kind::NonManifoldEdge,
            Fault::Reversed { .. } | Fault::OneSided { .. } => Kind::InconsistentWinding,
            Fault::InsideOut { .. } => Kind::InsideOut,
        };
        Self { kind, face, fault }
    }

    /// The vertex to highlight, where one is at fault.
    pub fn vertex(&self, scene: &Scene) -> Option<u32> {
        match self.fault {
            Fault::NonPlanar { corner }
            | Fault::RepeatedVertex { corners: [corner, _] }
            | Fault::Concave { corner, .. } => Some(self.vertex_at(scene, corner)),
            _ => None,
        }
    }

    /// The edges to highlight, each as two vertices: none, one, or the two that meet.
    pub fn edges(&self, scene: &Scene) -> impl Iterator<Item = [u32; 2]> + use<> {
        let edges = match self.fault {
            Fault::SelfIntersecting { edges } => edges.map(Some),
            Fault::OpenEdge { edge }
            | Fault::NonManifoldEdge { edge, .. }
            | Fault::OneSided { edge, .. } => [Some(edge), None],
            _ => [None; 2],
        };
        edges.map(|edge| edge.map(|edge| self.ends(scene, edge))).into_iter().flatten()
    }

    /// What is wrong and where, to follow the face's number.
    pub fn message(&self, scene: &Scene) -> String {
        let vertex = |corner| {
            let vertex = self.vertex_at(scene, corner);
            let position = scene.positions.get(vertex);
            // Seven digits hide the noise of f32, but cannot tell a survey's vertices apart.
            let digits = if position.abs().max_element() < 1e4 { 7 } else { 10 };
            format!("vertex {} {}", vertex + 1, notation::point(position, digits))
        };
        let span = |edge| format!("the edge from {} to {}", vertex(edge), vertex(edge + 1));
        match self.fault {
            Fault::NonPlanar { corner } => {
                let outline = Vec::from_iter(scene.outline(self.face));
                let plane = polygon::plane(&outline);
                let height = plane.unit_normal().dot(outline[corner as usize] - on_plane(&outline));
                let (vertex, height) = (vertex(corner), notation::number(height.abs(), 3));
                format!("{vertex} is {height} from the face's plane; move it or split the face")
            }
            Fault::Degenerate => "its vertices lie on one line, so it has no area".into(),
            Fault::RepeatedVertex { corners: [first, again] } => format!(
                "corners {} and {} are both at {}; remove one",
                first + 1,
                again + 1,
                vertex(first)
            ),
            Fault::SelfIntersecting { edges: [one, other] } => {
                format!("{} meets {}", span(one), span(other))
            }
            Fault::Concave { corner, others } => {
                let more = match others {
                    0 => String::new(),
                    1 => ", as is 1 more".into(),
                    _ => format!(", as are {others} more"),
                };
                format!("corner {}, at {}, is reflex{more}", corner + 1, vertex(corner))
            }
            Fault::Duplicate { of, reversed } => {
                let how = if reversed { ", wound the other way" } else { "" };
                format!("it repeats face {}{how}; remove one", of + 1)
            }
            Fault::OpenEdge { edge } => format!("no other face shares {}", span(edge)),
            Fault::NonManifoldEdge { edge, faces } => {
                format!("{faces} faces share {}, where a solid has two", span(edge))
            }
            Fault::Reversed { majority } => format!(
                "it is wound against {majority} of the faces in its shell; reverse its vertices"
            ),
            Fault::OneSided { edge, neighbour } => format!(
                "it and face {} run the same way along {}; the surface is one-sided, so reversing \
                 faces cannot mend it",
                neighbour + 1,
                span(edge)
            ),
            Fault::InsideOut { faces } => {
                format!("its closed shell of {faces} faces is turned inward; reverse them")
            }
        }
    }

    fn vertex_at(&self, scene: &Scene, corner: u32) -> u32 {
        let vertices = scene.faces.vertices(self.face);
        vertices[corner as usize % vertices.len()]
    }

    fn ends(&self, scene: &Scene, edge: u32) -> [u32; 2] {
        [edge, edge + 1].map(|corner| self.vertex_at(scene, corner))
    }
}

/// A vertex that lies in the polygon's plane. Heights measured from it keep their digits far from
/// the origin, where the plane's own value does not.
pub(super) fn on_plane(outline: &[DVec3]) -> DVec3 {
    outline[polygon::defining_corner(outline).map_or(0, |corner| corner[0])]
}
