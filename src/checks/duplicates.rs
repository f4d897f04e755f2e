//! Faces with the same boundary, from whichever corner and in either direction. Two solids that
//! touch along a face each need their own, so those are no fault.

use std::hash::BuildHasher;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::edges::is_collapsed;
use super::finding::{Defect, Finding};
use super::shells::Shells;
use crate::parallel;
use crate::scene::faces::Faces;

/// A face that has the boundary of an earlier one.
#[derive(Clone, Copy)]
struct Repeat {
    face: u32,
    /// The first face with this boundary and direction, or else the first with this boundary.
    of: u32,
    reversed: bool,
}

pub(super) fn findings(welded: &Faces, shells: &Shells) -> Vec<Finding> {
    let mut repeats = repeats(welded);
    if !repeats.is_empty() {
        let contacts = Contacts::new(welded.len(), shells, &repeats);
        repeats.retain(|&repeat| contacts.is_fault(repeat));
    }
    let finding = |Repeat { face, of, reversed }| {
        Finding::new(face as usize, Defect::Duplicate { of, reversed })
    };
    repeats.into_iter().map(finding).collect()
}

fn repeats(faces: &Faces) -> Vec<Repeat> {
    let hasher = foldhash::quality::FixedState::default();
    // A sum over the edges depends on neither the first corner nor the direction.
    let fingerprint = |vertices: &[u32]| {
        let edges = vertices.iter().zip(vertices[1..].iter().chain(vertices));
        edges.map(|(a, b)| hasher.hash_one((a.min(b), a.max(b)))).fold(0, u64::wrapping_add)
    };
    let mut fingerprints = parallel::gather(faces.len(), 1, |face, found| {
        if !is_collapsed(faces.vertices(face)) {
            found.push((fingerprint(faces.vertices(face)), face));
        }
    });
    fingerprints.par_sort_unstable();
    let mut found = Vec::new();
    for alike in fingerprints.chunk_by(|a, b| a.0 == b.0) {
        let (first, mut first_reversed) = (alike[0].1, None);
        for &(_, face) in &alike[1..] {
            let (original, copy) = (faces.vertices(first), faces.vertices(face));
            let (face, of) = (face as u32, first as u32);
            if is_rotation(original, copy.iter()) {
                found.push(Repeat { face, of, reversed: false });
            } else if is_rotation(original, copy.iter().rev()) {
                let reversed = first_reversed.is_none();
                found.push(Repeat { face, of: first_reversed.unwrap_or(of), reversed });
                first_reversed.get_or_insert(face);
            }
        }
    }
    found
}

fn is_rotation<'a>(original: &[u32], copy: impl Iterator<Item = &'a u32> + Clone) -> bool {
    (0..original.len())
        .any(|start| original[start..].iter().chain(&original[..start]).eq(copy.clone()))
}

/// What tells a face that is there twice from the faces of two solids that touch.
struct Contacts<'a> {
    shells: &'a Shells<'a>,
    /// Whether each face has an edge that has not just two faces.
    is_loose: Vec<bool>,
    /// The shells in which a face and its repeat are neighbours, as at the rim of a two-sided
    /// sheet.
    folded: HashSet<u32>,
    /// The pairs of shells, the lower first, of which one repeats the other whole.
    twins: HashSet<[u32; 2]>,
}

impl<'a> Contacts<'a> {
    fn new(count: usize, shells: &'a Shells, repeats: &[Repeat]) -> Self {
        let mut originals = Vec::from_iter(0..count as u32);
        let mut shared = HashMap::<_, usize>::default();
        for &repeat in repeats {
            originals[repeat.face as usize] = originals[repeat.of as usize];
            *shared.entry(shells_of(shells, repeat)).or_default() += 1;
        }
        let sizes = HashMap::from_iter(shells.iter().map(|shell| (shell[0].face, shell.len())));
        shared.retain(|pair, count| sizes.get(&pair[1]) == Some(count));

        let (mut is_loose, mut folded) = (vec![false; count], HashSet::default());
        for uses in shells.edges.iter() {
            match uses {
                [one, other] => {
                    if originals[one.face as usize] == originals[other.face as usize]
                        && one.face != other.face
                    {
                        folded.insert(shells.root(one.face));
                    }
                }
                _ => uses.iter().for_each(|one| is_loose[one.face as usize] = true),
            }
        }
        Self { shells, is_loose, folded, twins: shared.into_keys().collect() }
    }

    fn is_fault(&self, repeat: Repeat) -> bool {
        let (faces, roots) = ([repeat.of, repeat.face], shells_of(self.shells, repeat));
        if faces.iter().any(|&face| self.is_loose[face as usize])
            || roots.iter().any(|root| self.folded.contains(root))
        {
            return true;
        }
        match roots.map(|root| self.shells.solid_of(root)) {
            [Some(one), Some(other)] if roots[0] != roots[1] => {
                let is_filled_cavity = repeat.reversed && (one.is_enclosed || other.is_enclosed);
                self.twins.contains(&roots) && !is_filled_cavity
            }
            _ => !repeat.reversed,
        }
    }
}

/// The first faces of the two faces' shells, the lower first.
fn shells_of(shells: &Shells, repeat: Repeat) -> [u32; 2] {
    let [one, other] = [repeat.of, repeat.face].map(|face| shells.root(face));
    [one.min(other), one.max(other)]
}
