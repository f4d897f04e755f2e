//! Faces with the same boundary, from whichever corner and in either direction.

use std::hash::BuildHasher;

use rayon::prelude::*;

use super::finding::{Defect, Finding};
use super::topology::{Topology, is_collapsed};

pub(super) fn findings(topology: &Topology) -> Vec<Finding> {
    let faces = &topology.welded;
    let hasher = foldhash::quality::FixedState::default();
    // A sum over the edges depends on neither the first corner nor the direction.
    let fingerprint = |vertices: &[u32]| {
        let edges = vertices.iter().zip(vertices[1..].iter().chain(vertices));
        edges.map(|(a, b)| hasher.hash_one((a.min(b), a.max(b)))).fold(0, u64::wrapping_add)
    };
    let mut fingerprints: Vec<_> = (0..faces.len())
        .into_par_iter()
        .filter(|&face| !is_collapsed(faces.vertices(face)))
        .map(|face| (fingerprint(faces.vertices(face)), face))
        .collect();
    fingerprints.par_sort_unstable();
    let mut found = Vec::new();
    for alike in fingerprints.chunk_by(|a, b| a.0 == b.0) {
        let first = alike[0].1;
        for &(_, face) in &alike[1..] {
            let (original, copy) = (faces.vertices(first), faces.vertices(face));
            let reversed = !is_rotation(original, copy.iter());
            if !reversed || is_rotation(original, copy.iter().rev()) {
                found.push(Finding::new(face, Defect::Duplicate { of: first as u32, reversed }));
            }
        }
    }
    found
}

fn is_rotation<'a>(original: &[u32], copy: impl Iterator<Item = &'a u32> + Clone) -> bool {
    (0..original.len())
        .any(|start| original[start..].iter().chain(&original[..start]).eq(copy.clone()))
}
