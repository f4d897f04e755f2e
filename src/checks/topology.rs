//! Which faces share which edges, once equal positions are welded.

use rayon::prelude::*;

use super::finding::{Defect, Finding};
use crate::geometry::weld;
use crate::scene::Scene;
use crate::scene::faces::Faces;

/// One face's use of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeUse {
    /// The edge's two welded vertices, the lower in the high half.
    key: u64,
    pub face: u32,
    /// The corner that the edge leaves, counted within the face.
    pub corner: u32,
}

pub(super) struct Topology<'a> {
    pub scene: &'a Scene,
    /// The scene's faces, with welded vertices.
    pub welded: Faces,
    /// The uses are in the order of their edges, and then of their faces.
    uses: Vec<EdgeUse>,
}

/// Whether a face has fewer than three different vertices. Such a face lies along an edge between
/// two others, and is no part of the surface.
pub(super) fn is_collapsed(vertices: &[u32]) -> bool {
    let mut others = vertices.iter().filter(|&&vertex| vertex != vertices[0]);
    others.next().is_none_or(|second| others.all(|vertex| vertex == second))
}

impl<'a> Topology<'a> {
    pub fn of(scene: &'a Scene) -> Self {
        let representatives =
            weld::representatives_despite_noise(scene.positions.len(), |vertex| {
                scene.positions.get(vertex)
            });
        let mut welded = scene.faces.clone();
        for vertex in welded.corners_mut() {
            *vertex = representatives[*vertex as usize];
        }
        let mut uses = Vec::with_capacity(welded.corners().len());
        for (face, vertices) in (0..).zip(welded.iter()).filter(|face| !is_collapsed(face.1)) {
            let ends = vertices.iter().zip(vertices[1..].iter().chain(vertices));
            for (corner, (&from, &to)) in (0..).zip(ends).filter(|(_, (from, to))| from != to) {
                let key = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
                uses.push(EdgeUse { key, face, corner });
            }
        }
        uses.par_sort_unstable_by_key(|edge| (edge.key, edge.face, edge.corner));
        Self { scene, welded, uses }
    }

    /// The uses of each edge.
    pub fn edges(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.uses.chunk_by(|a, b| a.key == b.key)
    }

    pub fn is_closed(&self) -> bool {
        !self.uses.is_empty() && self.edges().all(|uses| uses.len() == 2)
    }

    /// Whether two faces run the same way along their edge, as neighbours wound alike do not.
    pub fn disagree(&self, one: EdgeUse, other: EdgeUse) -> bool {
        let start = |edge: EdgeUse| self.welded.vertices(edge.face as usize)[edge.corner as usize];
        start(one) == start(other)
    }

    /// One finding for each edge that has not just two faces, at the first face that it has.
    pub fn edge_findings(&self) -> impl Iterator<Item = Finding> {
        self.edges().filter_map(|uses| {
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
