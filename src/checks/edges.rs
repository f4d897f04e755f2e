//! The table of which faces share which edges.

use rayon::prelude::*;

use super::finding::{Defect, Finding};
use crate::geometry::polygon::cyclic_pairs;
use crate::scene::faces::Faces;

/// One face's use of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeUse {
    /// A number for the edge, and in the lowest bit whether the face runs forward along it.
    key: u64,
    pub face: u32,
    /// The corner that the edge leaves, counted within the face.
    pub corner: u32,
}

impl EdgeUse {
    #[inline(always)]
    fn edge(self) -> u64 {
        self.key >> 1
    }

    /// Orders by edge, face and corner in one comparison, with no branch to mispredict.
    #[inline(always)]
    fn rank(self) -> u128 {
        u128::from(self.edge()) << 64 | u128::from(self.face) << 32 | u128::from(self.corner)
    }

    /// Whether the face runs from the edge's lower vertex to its higher.
    pub fn is_forward(self) -> bool {
        self.key & 1 == 1
    }

    /// Whether two faces run the same way along their edge, as neighbours wound alike do not.
    pub fn disagrees_with(self, other: Self) -> bool {
        self.is_forward() == other.is_forward()
    }
}

/// Whether a face has fewer than three different vertices. Such a face lies along an edge between
/// two others, and is no part of the surface.
pub(super) fn is_collapsed(vertices: &[u32]) -> bool {
    let mut others = vertices.iter().filter(|&&vertex| vertex != vertices[0]);
    others.next().is_none_or(|second| others.all(|vertex| vertex == second))
}

#[derive(Clone, Default)]
pub(super) struct Edges {
    /// The uses are in the order of their edges, and then of their faces.
    uses: Vec<EdgeUse>,
}

impl Edges {
    /// Faces share an edge where they share its two vertices.
    pub fn of(faces: &Faces) -> Self {
        let mut uses = Vec::with_capacity(faces.corners().len());
        for (face, vertices) in (0..).zip(faces.iter()).filter(|face| !is_collapsed(face.1)) {
            for (corner, [from, to]) in (0..).zip(cyclic_pairs(vertices)) {
                if from != to {
                    // The limit on vertices keeps their numbers within 31 bits.
                    let edge = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
                    uses.push(EdgeUse { key: edge << 1 | u64::from(from < to), face, corner });
                }
            }
        }
        uses.par_sort_unstable_by_key(|one| one.rank());
        Self { uses }
    }

    /// Adds an edge to a table that began empty.
    pub fn push(&mut self, uses: &[EdgeUse]) {
        let edge = self.uses.len() as u64;
        self.uses.extend(uses.iter().map(|&one| EdgeUse { key: edge << 1 | one.key & 1, ..one }));
    }

    pub fn retain_faces(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.uses.retain(|one| is_kept(one.face as usize));
    }

    /// The uses of each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.uses.chunk_by(|a, b| a.edge() == b.edge())
    }

    pub fn are_closed(&self) -> bool {
        !self.uses.is_empty() && self.iter().all(|uses| uses.len() == 2)
    }

    /// Whether no edge has more than two faces.
    pub fn are_manifold(&self) -> bool {
        self.uses.windows(3).all(|three| three[0].edge() != three[2].edge())
    }

    /// One finding for each edge that has not just two faces, at the first face that it has.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.iter().filter_map(|uses| {
            let edge = uses[0].corner;
            let defect = match uses.len() {
                1 => Defect::OpenEdge { edge },
                2 => return None,
                faces => Defect::NonManifoldEdge { edge, faces: faces as u32 },
            };
            Some(Finding::new(uses[0].face as usize, defect))
        })
    }
}
