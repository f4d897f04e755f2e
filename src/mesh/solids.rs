//! Which vertices belong to solids, whose cuts a section fills.

use std::hash::BuildHasher;

use crate::geometry::weld;
use crate::scene::Scene;

/// By vertex: whether its shell has no open edge. That holds when every edge is used an even
/// number of times, so the exclusive-or of the edges' hashes tells it with no table of edges.
pub(super) fn on_closed_shell(scene: &Scene) -> Vec<bool> {
    let welded = weld::representatives_despite_noise(scene.positions.len(), |vertex| {
        scene.positions.get(vertex)
    });
    let mut shells = Groups::new(welded.len());
    let mut parities = vec![0u64; welded.len()];
    let hasher = foldhash::quality::FixedState::default();
    for vertices in scene.faces.iter() {
        for (&from, &to) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            let (from, to) = (welded[from as usize], welded[to as usize]);
            if from != to {
                shells.join(from, to);
                parities[from as usize] ^= hasher.hash_one((from.min(to), from.max(to)));
            }
        }
    }
    let mut by_shell = vec![0u64; welded.len()];
    (0..)
        .zip(parities)
        .for_each(|(vertex, parity)| by_shell[shells.root(vertex) as usize] ^= parity);
    welded.iter().map(|&vertex| by_shell[shells.root(vertex) as usize] == 0).collect()
}

/// Disjoint sets.
struct Groups(Vec<u32>);

impl Groups {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn root(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}
