//! The shells of a mesh: which faces are wound against the rest, and what volume they enclose.

use super::edges::Edges;
use super::finding::{Defect, Finding};
use super::nesting;
use super::solid::{ShellFace, Solid};
use crate::geometry::union_find::UnionFind;
use crate::scene::Scene;
use crate::sort;

/// The kinds run from best to worst, and a shell is as bad as its worst edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ShellKind {
    /// A face with no edges, which is in no shell.
    Collapsed,
    Solid,
    /// An edge has four faces, or another even number, so there is still no hole.
    NonManifold,
    Open,
}

/// Faces in sets that are joined by edges of just two faces.
struct Components {
    /// For each face, the first face of its set.
    roots: Vec<u32>,
    /// Whether each face is wound against that first face.
    reversed: Vec<bool>,
    /// Each set's kind, at the index of its first face.
    kinds: Vec<ShellKind>,
    /// Whether no windings would make a set's faces agree, at the same index.
    one_sided: Vec<bool>,
}

impl Components {
    fn of(edges: &Edges, count: usize) -> Self {
        let mut sets = UnionFind::new(count);
        let (mut kinds, mut one_sided) = (vec![ShellKind::Collapsed; count], vec![false; count]);
        for uses in edges.iter() {
            let kind = match *uses {
                [one, other] => {
                    if !sets.union_with_parity(one.face, other.face, one.disagrees_with(other)) {
                        one_sided[one.face as usize] = true;
                    }
                    ShellKind::Solid
                }
                _ if uses.len().is_multiple_of(2) => ShellKind::NonManifold,
                _ => ShellKind::Open,
            };
            for one in uses {
                kinds[one.face as usize] = kinds[one.face as usize].max(kind);
            }
        }
        let (roots, reversed): (Vec<_>, _) =
            (0..count as u32).map(|face| sets.find_with_parity(face)).unzip();
        for (face, &root) in roots.iter().enumerate() {
            kinds[root as usize] = kinds[root as usize].max(kinds[face]);
            one_sided[root as usize] |= one_sided[face];
        }
        Self { roots, reversed, kinds, one_sided }
    }

    fn kind(&self, face: u32) -> ShellKind {
        self.kinds[self.roots[face as usize] as usize]
    }

    fn is_one_sided(&self, face: u32) -> bool {
        self.one_sided[self.roots[face as usize] as usize]
    }

    fn is_solid(&self, face: u32) -> bool {
        self.kind(face) == ShellKind::Solid && !self.is_one_sided(face)
    }
}

pub(super) struct Shells<'a> {
    pub edges: &'a Edges,
    components: Components,
    /// The faces, grouped by shell in the order of the shells' first faces.
    members: Vec<ShellFace>,
    /// The solids, in that order too.
    solids: Vec<Solid>,
}

impl<'a> Shells<'a> {
    pub fn of(scene: &Scene, edges: &'a Edges) -> Self {
        let components = Components::of(edges, scene.faces.len());
        let faces = (0..).zip(&components.reversed);
        let faces = faces.map(|(face, &reversed)| ShellFace { face, reversed });
        let mut members = Vec::with_capacity(scene.faces.len());
        members.extend(faces.filter(|one| components.kind(one.face) != ShellKind::Collapsed));
        let root = |member: &ShellFace| components.roots[member.face as usize];
        members.sort_by_key(root);
        let mut solids = Vec::new();
        for shell in members.chunk_by_mut(|a, b| root(a) == root(b)) {
            let is_solid = components.is_solid(shell[0].face);
            orient_by_majority(scene, shell, is_solid);
            if is_solid && let Some(solid) = Solid::new(scene, shell) {
                solids.push((solid, &*shell));
            }
        }
        nesting::nest(scene, &mut solids);
        let mut solids = Vec::from_iter(solids.into_iter().map(|(solid, _)| solid));
        sort::by_key(&mut solids, |solid| solid.first_face);
        Self { edges, components, members, solids }
    }

    /// Whether each of `count` faces is in a shell whose every edge has just two faces.
    pub fn closed_faces(edges: &Edges, count: usize) -> Vec<bool> {
        let components = Components::of(edges, count);
        (0..count as u32).map(|face| components.kind(face) == ShellKind::Solid).collect()
    }

    /// The first face of a face's shell.
    pub fn root(&self, face: u32) -> u32 {
        self.components.roots[face as usize]
    }

    pub fn kind(&self, face: u32) -> ShellKind {
        self.components.kind(face)
    }

    /// The faces of each shell.
    pub fn iter(&self) -> impl Iterator<Item = &[ShellFace]> {
        self.members.chunk_by(|a, b| self.root(a.face) == self.root(b.face))
    }

    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    pub fn solid_of(&self, face: u32) -> Option<&Solid> {
        let found = self.solids.binary_search_by_key(&self.root(face), |solid| solid.first_face);
        self.solids.get(found.ok()?)
    }

    /// The volume enclosed once every winding is corrected. A one-sided or open shell encloses
    /// none.
    pub fn volume(&self) -> Option<f64> {
        let all_solid = self.iter().count() == self.solids.len();
        all_solid.then(|| self.solids.iter().map(Solid::corrected_volume).sum::<f64>().abs())
    }

    pub fn findings(&self) -> Vec<Finding> {
        let mut found = Vec::new();
        let mut report = |face: u32, defect| found.push(Finding::new(face as usize, defect));
        for shell in self.iter().filter(|shell| !self.components.is_one_sided(shell[0].face)) {
            let minority = shell.iter().filter(|member| member.reversed);
            let majority = (shell.len() - minority.clone().count()) as u32;
            minority.for_each(|member| report(member.face, Defect::Reversed { majority }));
            if self.solid_of(shell[0].face).is_some_and(|solid| solid.inside_out)
                && let Some(first) = shell.iter().find(|member| !member.reversed)
            {
                report(first.face, Defect::InsideOut { faces: majority });
            }
        }
        if !self.components.one_sided.contains(&true) {
            return found;
        }
        for uses in self.edges.iter() {
            if let &[one, other] = uses
                && one.disagrees_with(other)
                && self.components.is_one_sided(one.face)
            {
                report(other.face, Defect::OneSided { edge: other.corner, neighbour: one.face });
            }
        }
        found
    }
}

/// Turns "against the first face" into "against most faces". A tie goes to the faces that look
/// outward.
fn orient_by_majority(scene: &Scene, shell: &mut [ShellFace], is_solid: bool) {
    let against = 2 * shell.iter().filter(|member| member.reversed).count();
    let inward = || Solid::new(scene, shell).is_some_and(|solid| solid.volume < 0.0);
    if against > shell.len() || against == shell.len() && is_solid && inward() {
        shell.iter_mut().for_each(|member| member.reversed = !member.reversed);
    }
}
