//! The cells that are hidden by their part or their label, and the walls that this lays bare.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::parallel;
use crate::scene::Scene;
use crate::scene::cells::block::{Block, Node};
use crate::scene::cells::boundary::{self, Boundary, CELLS_PER_TASK};
use crate::scene::fields::Component;

/// All that decides which cells are hidden.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::mesh) struct HiddenKey {
    pub parts: BTreeSet<u32>,
    pub labels: Option<(String, Component, BTreeSet<i64>)>,
}

#[derive(Debug)]
pub(in crate::mesh) struct HiddenCells {
    pub key: HiddenKey,
    /// Whether each cell of each block is hidden. A block with none has an empty list.
    is_hidden: Vec<Vec<bool>>,
    /// Each wall's cell and its nodes, wound outward.
    pub(super) walls: Vec<(usize, SmallVec<[Node; 4]>)>,
}

impl HiddenCells {
    pub fn new(
        scene: &Scene,
        key: HiddenKey,
        shows: impl Fn(&Block, usize) -> bool + Sync,
    ) -> Self {
        let cells = &scene.cells;
        let hides_any = !key.parts.is_empty() || key.labels.is_some();
        let of_block = |block: &Block| {
            let count = if hides_any { block.topology.len() } else { 0 };
            let is_hidden =
                parallel::map_with_min_len(count, CELLS_PER_TASK, |cell| !shows(block, cell));
            if is_hidden.contains(&true) { is_hidden } else { Vec::new() }
        };
        let is_hidden: Vec<_> = cells.blocks.iter().map(of_block).collect();
        let mut walls = Vec::new();
        for (block, is_hidden) in
            cells.blocks.iter().zip(&is_hidden).filter(|(_, is_hidden)| is_hidden.contains(&false))
        {
            let outer = Boundary::of(&block.topology, block.node_count, &[]).faces;
            let mut faces = Boundary::of(&block.topology, block.node_count, is_hidden).faces;
            faces.retain(|face| outer.binary_search(face).is_err());
            let outlines = boundary::outlines(&block.topology, &faces, |node| {
                block.position(node, &scene.positions)
            });
            for (face, nodes) in faces.iter().zip(outlines.iter()) {
                walls.push((
                    block.first_cell + face.cell as usize,
                    nodes.iter().map(|&node| block.node(node)).collect(),
                ));
            }
        }
        let is_shown =
            |cell: u32| cells.solid(cell as usize).is_some_and(|(block, own)| shows(block, own));
        if hides_any {
            for (vertices, &[cell, beyond]) in cells.seams.iter().zip(cells.seam_cells.iter()) {
                if is_shown(cell) && !is_shown(beyond) {
                    let node = |&vertex: &u32| {
                        cells
                            .node_of_vertex(vertex)
                            .map_or(Node::Vertex(vertex), |node| Node::OfLattice(node as u32))
                    };
                    walls.push((cell as usize, vertices.iter().map(node).collect()));
                }
            }
        }
        Self { key, is_hidden, walls }
    }

    #[inline]
    pub(super) fn hides(&self, block: usize, cell: usize) -> bool {
        self.is_hidden[block].get(cell) == Some(&true)
    }
}
