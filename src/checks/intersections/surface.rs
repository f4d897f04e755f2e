//! Whether two triangles that share a segment pass through each other, or only touch.
//!
//! Where the segment is an edge, that depends on the triangle beyond the edge. So each surface is
//! taken as a wedge about the segment, and the other's two *wings* are placed against it.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use glam::DVec3;

use crate::checks::shells::Shells;
use crate::checks::topology::Topology;
use crate::geometry::contact::{Incidence, Triangle, Wedge};
use crate::geometry::obb_tree::ObbTree;
use crate::scene::triangulated::Triangulated;

const NO_NEIGHBOUR: u32 = u32::MAX;

/// Triangles have the tree's numbers, unless they are said to be *given*.
pub(super) struct Surface<'a> {
    pub tree: ObbTree,
    triangulated: &'a Triangulated,
    /// For each given triangle's edge, the far vertex of the one triangle beyond it, as it was
    /// given.
    beyond: Vec<[u32; 3]>,
    /// The solid that each given triangle bounds.
    solids: Vec<Option<SolidSide>>,
}

#[derive(Clone, Copy)]
struct SolidSide {
    /// The solid's first triangle stands for it.
    solid: u32,
    /// The side of the triangle that the shell encloses.
    within: Ordering,
}

pub(super) struct Meeting {
    pub triangles: [u32; 2],
    pub ends: [DVec3; 2],
    pub verdict: Verdict,
    /// The solids that the two triangles bound, if both bound one.
    pub solids: Option<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// One surface goes from one side of the other to the other side.
    Crosses,
    /// The first solid's surface leaves that of the second, and goes into it.
    Enters,
}

/// One triangle's surface about a segment that it shares with another.
struct Neighbourhood {
    /// It is `None` at an edge that has not just two triangles.
    wedge: Option<Wedge>,
    /// A point of the surface on each side of the segment.
    wings: [DVec3; 2],
    solid: Option<SolidSide>,
}

impl<'a> Surface<'a> {
    /// The topology and the shells are those of the triangles.
    pub fn new(triangulated: &'a Triangulated, topology: &Topology, shells: &Shells) -> Self {
        let welded: &[[u32; 3]] = topology.welded.corners().as_chunks().0;
        let mut beyond = vec![[NO_NEIGHBOUR; 3]; welded.len()];
        for uses in topology.edges.iter() {
            if let &[a, b] = uses {
                for (own, other) in [(a, b), (b, a)] {
                    beyond[own.face as usize][own.corner as usize] =
                        welded[other.face as usize][(other.corner as usize + 2) % 3];
                }
            }
        }
        let mut solids = vec![None; welded.len()];
        for shell in shells.iter() {
            let Some(solid) = shells.solid_of(shell[0].face) else { continue };
            for member in shell {
                let within = if member.reversed == (solid.volume < 0.0) { Less } else { Greater };
                solids[member.face as usize] = Some(SolidSide { solid: solid.first_face, within });
            }
        }
        let tree = ObbTree::build(welded, |vertex| triangulated.scene.positions.get(vertex));
        Self { tree, triangulated, beyond, solids }
    }

    pub fn face_of(&self, triangle: u32) -> u32 {
        self.triangulated.face_of(self.tree.given_triangles[triangle as usize])
    }

    /// It is `None` where the triangles are apart or only touch.
    #[inline]
    pub fn meeting(&self, a: (u32, &Triangle), b: (u32, &Triangle)) -> Option<Meeting> {
        let given = |triangle: u32| self.tree.given_triangles[triangle as usize] as usize;
        let [own, others] = [a.0, b.0].map(|triangle| self.tree.triangles[triangle as usize]);
        let is_shared = |corner: usize| others.contains(&own[corner]);
        if let Some(edge) = (0..3).find(|&edge| is_shared(edge) && is_shared((edge + 1) % 3)) {
            // Most contacts are those of neighbours, which are one surface.
            let beyond = self.beyond[given(a.0)][edge];
            if others.iter().any(|&vertex| self.tree.given_vertices[vertex as usize] == beyond) {
                return None;
            }
        }
        let contact = a.1.contact(b.1)?;
        // A face that meets itself has a finding of its own.
        if self.face_of(a.0) == self.face_of(b.0) {
            return None;
        }
        let first = self.neighbourhood(a.0, *a.1, contact.incidences[0]);
        let second = self.neighbourhood(b.0, *b.1, contact.incidences[1]);
        let (verdict, from, into) = match [first.against(&second), second.against(&first)] {
            [None, None] => return None,
            [Some(verdict), None] => (verdict, first, second),
            [None, Some(verdict)] => (verdict, second, first),
            [Some(_), Some(_)] => (Verdict::Crosses, first, second),
        };
        let solids = from.solid.zip(into.solid).map(|(from, into)| [from.solid, into.solid]);
        Some(Meeting { triangles: [a.0, b.0], ends: contact.ends, verdict, solids })
    }

    fn neighbourhood(&self, index: u32, triangle: Triangle, at: Incidence) -> Neighbourhood {
        let given = self.tree.given_triangles[index as usize] as usize;
        let solid = self.solids[given];
        let edge = match at {
            Incidence::Edge(edge) => edge,
            Incidence::Interior { wings } => {
                let wings = wings.map(|corner| triangle.corners[corner]);
                return Neighbourhood { wedge: Some(Wedge::Flat(triangle)), wings, solid };
            }
        };
        let corners = [0, 1, 2].map(|turn| triangle.corners[(edge + turn) % 3]);
        let beyond = match self.beyond[given][edge] {
            NO_NEIGHBOUR => None,
            vertex => Some(self.triangulated.scene.positions.get(vertex)),
        };
        Neighbourhood {
            wedge: beyond.map(|beyond| Wedge::Folded(Triangle::new(corners), beyond)),
            wings: [corners[2], beyond.unwrap_or(corners[2])],
            solid,
        }
    }
}

impl Neighbourhood {
    fn against(&self, other: &Self) -> Option<Verdict> {
        let wedge = other.wedge?;
        let sides = self.wings.map(|wing| wedge.side(wing));
        if sides[0] != Equal && sides[0] == sides[1].reverse() {
            return Some(Verdict::Crosses);
        }
        let (own, other) = (self.solid?, other.solid?);
        (own.solid != other.solid && sides.contains(&other.within)).then_some(Verdict::Enters)
    }
}
