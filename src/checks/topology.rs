//! Which faces are neighbours along which edges.
//!
//! Equal positions are welded, unless the format forbids it. Where that gives an edge more than two
//! faces, solids may be touching, and they are told apart: by the file's indices, then by part, and
//! last by the order of the faces about the edge.

use super::duplicates;
use super::edges::{EdgeUse, Edges};
use super::radial::RadialOrder;
use super::shells::{ShellKind, Shells};
use crate::geometry::weld;
use crate::scene::faces::Faces;
use crate::scene::{Connectivity, Scene};
use crate::sort;

pub(super) struct Topology {
    /// The scene's faces, with welded vertices.
    pub welded: Faces,
    /// Where solids touch, each has an edge of its own.
    pub edges: Edges,
}

impl Topology {
    pub fn of(scene: &Scene) -> Self {
        let welded = welded_faces(scene);
        let mut edges = Edges::of(&welded);
        if !edges.are_manifold() {
            edges = separate_solids(scene, &welded, edges);
        }
        Self { welded, edges }
    }
}

fn is_by_index(scene: &Scene, vertex: u32) -> bool {
    scene.connectivity.get(vertex as usize) == Connectivity::ByIndex
}

fn welded_faces(scene: &Scene) -> Faces {
    let (count, mut welded) = (scene.positions.len(), scene.faces.clone());

    let representatives = if scene.connectivity.iter().all(|run| run.1 == Connectivity::ByPosition)
    {
        scene.welded_vertices()
    } else {
        let mut all = Vec::from_iter(0..count as u32);
        let free = Vec::from_iter((0..count as u32).filter(|&vertex| !is_by_index(scene, vertex)));
        let firsts = weld::representatives_despite_noise(free.len(), |at| {
            scene.positions.get(free[at as usize])
        });
        for (&vertex, first) in free.iter().zip(firsts) {
            all[vertex as usize] = free[first as usize];
        }
        all
    };
    for vertex in welded.corners_mut() {
        *vertex = representatives[*vertex as usize];
    }
    welded
}

fn separate_solids(scene: &Scene, welded: &Faces, mut rest: Edges) -> Edges {
    let mut edges = Edges::default();
    let mut is_settled = vec![false; welded.len()];
    if *welded != scene.faces {
        settle_closed(&Edges::of(&scene.faces), &mut edges, &mut is_settled);
        rest.retain_faces(|face| !is_settled[face]);
    }
    if scene.face_styles.iter().any(|run| run.1.part.is_some()) && !rest.are_manifold() {
        settle_closed(&within_parts(scene, &rest), &mut edges, &mut is_settled);
        rest.retain_faces(|face| !is_settled[face]);
    }

    let may_be_contact = |uses: &&[EdgeUse]| {
        let vertex = welded.vertices(uses[0].face as usize)[0];
        uses.len() > 2 && uses.len().is_multiple_of(2) && !is_by_index(scene, vertex)
    };
    rest.iter().filter(|uses| !may_be_contact(uses)).for_each(|uses| edges.push(uses));
    let contacts = Vec::from_iter(rest.iter().filter(may_be_contact));
    if contacts.is_empty() {
        return edges;
    }
    let (mut order, mut paired) = (RadialOrder::new(scene, &rest), edges.clone());
    let pairings = Vec::from_iter(contacts.iter().map(|uses| order.pairs(uses)));
    pairings.iter().flatten().for_each(|pair| paired.push(pair));

    // The pairs stand only where they make solids, and not of sheets or copies.
    let shells = Shells::of(scene, &paired);
    let mut is_false = vec![false; welded.len()];
    let flat = shells.solids().iter().filter(|solid| solid.volume == 0.0);
    let copies = duplicates::findings(welded, &shells).into_iter().map(|found| found.face as u32);
    for face in flat.map(|solid| solid.first_face).chain(copies) {
        is_false[shells.root(face) as usize] = true;
    }
    for (uses, pairs) in contacts.into_iter().zip(pairings) {
        let unsound = uses.iter().filter(|one| shells.kind(one.face) != ShellKind::Solid);
        if unsound.count() > 2 || uses.iter().any(|one| is_false[shells.root(one.face) as usize]) {
            edges.push(uses);
        } else {
            pairs.iter().for_each(|pair| edges.push(pair));
        }
    }
    edges
}

/// Adds the edges of the closed shells among `candidates` to `settled`, and marks their faces.
fn settle_closed(candidates: &Edges, settled: &mut Edges, is_settled: &mut [bool]) {
    let closed = Shells::closed_faces(candidates, is_settled.len());
    let edges = candidates.iter().filter(|uses| closed[uses[0].face as usize]);
    edges.for_each(|uses| settled.push(uses));
    is_settled.iter_mut().zip(closed).for_each(|(is_settled, closed)| *is_settled |= closed);
}

/// The same edges, with a copy for each part that uses one.
fn within_parts(scene: &Scene, edges: &Edges) -> Edges {
    let parts = Vec::from_iter((0..scene.faces.len()).map(|face| scene.face_styles.get(face).part));
    let part = |one: &EdgeUse| parts[one.face as usize];
    let (mut split, mut sorted) = (Edges::default(), Vec::new());
    for uses in edges.iter() {
        uses.clone_into(&mut sorted);
        sort::by_key(&mut sorted, part);
        sorted.chunk_by(|a, b| part(a) == part(b)).for_each(|uses| split.push(uses));
    }
    split
}
