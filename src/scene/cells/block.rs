//! A *block* is a run of a scene's cells with their nodes, as one piece of a file gives them.

use std::sync::Arc;

use glam::DVec3;

use super::lattice::Lattice;
use super::topology::Topology;
use crate::scene::positions::Positions;

/// A block numbers its own cells and nodes from 0, so that joining scenes copies none.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub topology: Arc<Topology>,
    pub node_count: usize,
    /// With no lattice, the nodes are the scene's vertices from `first_vertex` on.
    pub lattice: Option<Lattice>,
    pub first_cell: usize,
    pub first_vertex: usize,
    /// The number of nodes in the lattices of earlier blocks.
    pub first_node: usize,
}

/// A node, as the whole scene numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Vertex(u32),
    OfLattice(u32),
}

impl Block {
    #[inline]
    pub fn node(&self, own: u32) -> Node {
        match self.lattice {
            Some(_) => Node::OfLattice(self.first_node as u32 + own),
            None => Node::Vertex(self.first_vertex as u32 + own),
        }
    }

    #[inline]
    pub fn position(&self, own: u32, vertices: &Positions) -> DVec3 {
        match &self.lattice {
            Some(lattice) => lattice.position(own),
            None => vertices.get(self.first_vertex as u32 + own),
        }
    }
}
