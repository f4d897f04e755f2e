//! The shells of a mesh: which faces are wound against the rest, and what volume they enclose.

use super::finding::{Defect, Finding};
use super::nesting::{self, ShellFace, Solid};
use super::topology::{Topology, is_collapsed};
use crate::geometry::union_find::UnionFind;
use crate::scene::Scene;

/// The kinds run from best to worst, and a shell is as bad as its worst edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum ShellKind {
    Solid,
    Open,
    OneSided,
}

pub(super) struct Shells<'a> {
    topology: &'a Topology<'a>,
    /// For each face, the first face of its shell.
    roots: Vec<u32>,
    /// Each shell's kind, at the index of its first face.
    kinds: Vec<ShellKind>,
    /// The faces, grouped by shell.
    members: Vec<ShellFace>,
}

impl<'a> Shells<'a> {
    pub fn of(topology: &'a Topology) -> Self {
        let count = topology.welded.len();
        let mut sets = UnionFind::new(count);
        let mut kinds = vec![ShellKind::Solid; count];
        let mut worsen = |face: u32, kind| kinds[face as usize] = kinds[face as usize].max(kind);
        for uses in topology.edges() {
            if let &[one, other] = uses {
                if !sets.union_with_parity(one.face, other.face, topology.disagree(one, other)) {
                    worsen(one.face, ShellKind::OneSided);
                }
            } else {
                uses.iter().for_each(|edge| worsen(edge.face, ShellKind::Open));
            }
        }
        let (mut roots, mut members) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (face, vertices) in (0..).zip(topology.welded.iter()) {
            let (root, reversed) = sets.find_with_parity(face);
            kinds[root as usize] = kinds[root as usize].max(kinds[face as usize]);
            roots.push(root);
            if !is_collapsed(vertices) {
                members.push(ShellFace { face, reversed });
            }
        }
        let root = |member: &ShellFace| roots[member.face as usize];
        members.sort_by_key(root);
        for shell in members.chunk_by_mut(|a, b| root(a) == root(b)) {
            orient_by_majority(topology.scene, shell, kinds[shell[0].face as usize]);
        }
        Self { topology, roots, kinds, members }
    }

    fn kind(&self, face: u32) -> ShellKind {
        self.kinds[self.roots[face as usize] as usize]
    }

    fn shells(&self) -> impl Iterator<Item = (ShellKind, &[ShellFace])> {
        let root = |member: &ShellFace| self.roots[member.face as usize];
        let shells = self.members.chunk_by(move |a, b| root(a) == root(b));
        shells.map(|shell| (self.kind(shell[0].face), shell))
    }

    fn solids(&self) -> Vec<Solid<'_>> {
        let scene = self.topology.scene;
        let closed = self.shells().filter(|shell| shell.0 == ShellKind::Solid);
        let mut solids: Vec<_> = closed.filter_map(|shell| Solid::new(scene, shell.1)).collect();
        nesting::mark_inside_out(scene, &mut solids);
        solids
    }

    /// The volume enclosed once every winding is corrected. A one-sided or open shell encloses
    /// none.
    pub fn volume(&self) -> Option<f64> {
        let all_solid = self.shells().all(|shell| shell.0 == ShellKind::Solid);
        all_solid.then(|| self.solids().iter().map(Solid::corrected_volume).sum::<f64>().abs())
    }

    pub fn findings(&self) -> Vec<Finding> {
        let mut found = Vec::new();
        let mut report = |face: u32, defect| found.push(Finding::new(face as usize, defect));
        for (_, shell) in self.shells().filter(|shell| shell.0 != ShellKind::OneSided) {
            let minority = shell.iter().filter(|member| member.reversed);
            let majority = (shell.len() - minority.clone().count()) as u32;
            minority.for_each(|member| report(member.face, Defect::Reversed { majority }));
        }
        for uses in self.topology.edges() {
            if let &[one, other] = uses
                && self.kind(one.face) == ShellKind::OneSided
                && self.topology.disagree(one, other)
            {
                report(other.face, Defect::OneSided { edge: other.corner, neighbour: one.face });
            }
        }
        for solid in self.solids().iter().filter(|solid| solid.inside_out) {
            let mut majority = solid.members.iter().filter(|member| !member.reversed);
            if let Some(first) = majority.next() {
                report(first.face, Defect::InsideOut { faces: majority.count() as u32 + 1 });
            }
        }
        found
    }
}

/// Turns "against the first face" into "against most faces". A tie goes to the faces that look
/// outward.
fn orient_by_majority(scene: &Scene, shell: &mut [ShellFace], kind: ShellKind) {
    let against = 2 * shell.iter().filter(|member| member.reversed).count();
    let inward = || Solid::new(scene, shell).is_some_and(|solid| solid.volume < 0.0);
    if against > shell.len() || against == shell.len() && kind == ShellKind::Solid && inward() {
        shell.iter_mut().for_each(|member| member.reversed = !member.reversed);
    }
}
