//! The shells of a mesh: which faces are wound against the rest, and what volume they enclose.

use super::finding::{Fault, Finding};
use super::nesting::{self, Member, Solid};
use super::topology::{Topology, is_collapsed};
use crate::geometry::union_find::UnionFind;
use crate::scene::Scene;

/// From best to worst: a shell is as bad as its worst edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Solid,
    Open,
    OneSided,
}

pub(super) struct Shells<'a> {
    topology: &'a Topology<'a>,
    /// For each face, the first face of its shell.
    roots: Vec<u32>,
    /// At the index of each shell's first face.
    forms: Vec<Form>,
    /// Shell after shell.
    members: Vec<Member>,
}

impl<'a> Shells<'a> {
    pub fn of(topology: &'a Topology) -> Self {
        let count = topology.welded.len();
        let mut sets = UnionFind::new(count);
        let mut forms = vec![Form::Solid; count];
        let mut worsen = |face: u32, form| forms[face as usize] = forms[face as usize].max(form);
        for uses in topology.edges() {
            if let &[one, other] = uses {
                if !sets.union_with_parity(one.face, other.face, topology.disagree(one, other)) {
                    worsen(one.face, Form::OneSided);
                }
            } else {
                uses.iter().for_each(|edge| worsen(edge.face, Form::Open));
            }
        }
        let (mut roots, mut members) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (face, vertices) in (0..).zip(topology.welded.iter()) {
            let (root, reversed) = sets.find_with_parity(face);
            forms[root as usize] = forms[root as usize].max(forms[face as usize]);
            roots.push(root);
            if !is_collapsed(vertices) {
                members.push(Member { face, reversed });
            }
        }
        let root = |member: &Member| roots[member.face as usize];
        members.sort_by_key(root);
        for shell in members.chunk_by_mut(|a, b| root(a) == root(b)) {
            follow_the_majority(topology.scene, shell, forms[shell[0].face as usize]);
        }
        Self { topology, roots, forms, members }
    }

    fn form(&self, face: u32) -> Form {
        self.forms[self.roots[face as usize] as usize]
    }

    fn each(&self) -> impl Iterator<Item = (Form, &[Member])> {
        let root = |member: &Member| self.roots[member.face as usize];
        let shells = self.members.chunk_by(move |a, b| root(a) == root(b));
        shells.map(|shell| (self.form(shell[0].face), shell))
    }

    fn solids(&self) -> Vec<Solid<'_>> {
        let scene = self.topology.scene;
        let closed = self.each().filter(|shell| shell.0 == Form::Solid);
        let mut solids: Vec<_> = closed.filter_map(|shell| Solid::new(scene, shell.1)).collect();
        nesting::mark_inside_out(scene, &mut solids);
        solids
    }

    /// The volume enclosed once every winding is mended. A one-sided or open shell encloses none.
    pub fn volume(&self) -> Option<f64> {
        let all_solid = self.each().all(|shell| shell.0 == Form::Solid);
        all_solid.then(|| self.solids().iter().map(Solid::mended_volume).sum::<f64>().abs())
    }

    pub fn findings(&self) -> Vec<Finding> {
        let mut found = Vec::new();
        let mut report = |face: u32, fault| found.push(Finding::new(face as usize, fault));
        for (_, shell) in self.each().filter(|shell| shell.0 != Form::OneSided) {
            let minority = shell.iter().filter(|member| member.reversed);
            let majority = (shell.len() - minority.clone().count()) as u32;
            minority.for_each(|member| report(member.face, Fault::Reversed { majority }));
        }
        for uses in self.topology.edges() {
            if let &[one, other] = uses
                && self.form(one.face) == Form::OneSided
                && self.topology.disagree(one, other)
            {
                report(other.face, Fault::OneSided { edge: other.corner, neighbour: one.face });
            }
        }
        for solid in self.solids().iter().filter(|solid| solid.inside_out) {
            let mut majority = solid.members.iter().filter(|member| !member.reversed);
            if let Some(first) = majority.next() {
                report(first.face, Fault::InsideOut { faces: majority.count() as u32 + 1 });
            }
        }
        found
    }
}

/// Turns "against the first face" into "against most faces". A tie goes to the faces that look
/// outward.
fn follow_the_majority(scene: &Scene, shell: &mut [Member], form: Form) {
    let against = 2 * shell.iter().filter(|member| member.reversed).count();
    let inward = || Solid::new(scene, shell).is_some_and(|solid| solid.volume < 0.0);
    if against > shell.len() || against == shell.len() && form == Form::Solid && inward() {
        shell.iter_mut().for_each(|member| member.reversed = !member.reversed);
    }
}
