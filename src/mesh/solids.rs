//! Which vertices belong to solids, whose cuts a section fills.

use std::hash::BuildHasher;

use crate::geometry::union_find::UnionFind;
use crate::geometry::weld;
use crate::scene::Scene;

/// Says for each vertex whether its shell has no open edge. Then every edge is used an even
/// number of times, so the exclusive-or of the edges' hashes tells it with no table of edges.
pub(super) fn on_closed_shell(scene: &Scene) -> Vec<bool> {
    let welded = weld::representatives_despite_noise(scene.positions.len(), |vertex| {
        scene.positions.get(vertex)
    });
    let mut shells = UnionFind::new(welded.len());
    let mut parities = vec![0u64; welded.len()];
    let hasher = foldhash::quality::FixedState::default();
    for vertices in scene.faces.iter() {
        for (&from, &to) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            let (from, to) = (welded[from as usize], welded[to as usize]);
            if from != to {
                shells.union(from, to);
                parities[from as usize] ^= hasher.hash_one((from.min(to), from.max(to)));
            }
        }
    }
    let mut by_shell = vec![0u64; welded.len()];
    (0..)
        .zip(parities)
        .for_each(|(vertex, parity)| by_shell[shells.find(vertex) as usize] ^= parity);
    welded.iter().map(|&vertex| by_shell[shells.find(vertex) as usize] == 0).collect()
}
