//! What a scene knows of its cells, and which cell each of its primitives stands for.

use glam::{DAffine3, DVec3};

use super::block::Block;
use crate::scene::faces::Faces;
use crate::scene::shared::SharedVec;

pub(crate) const NO_CELL: u32 = u32::MAX;

/// Each list of links may stop short, and the elements past its end have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    pub count: usize,
    /// The cell that each face is, or bounds.
    pub by_face: SharedVec<u32>,
    pub by_line: SharedVec<u32>,
    /// The cell that is a point at each vertex.
    pub by_vertex: SharedVec<u32>,
    /// The number of nodes in lattices, which are not among the scene's vertices.
    pub node_count: usize,
    /// The node of a lattice that each vertex lies at.
    pub node_by_vertex: SharedVec<u32>,
    /// The blocks that have solid cells, in the order of their cells.
    pub blocks: Vec<Block>,
    /// Where two cells touch and share no nodes, as at the wall between two pieces. Each cell's
    /// side is listed, wound outward.
    pub seams: Faces,
    /// The cell that each seam bounds, and the one beyond it.
    pub seam_cells: SharedVec<[u32; 2]>,
}

/// The numbers of a scene's elements, after which another scene's are added.
#[derive(Clone, Copy)]
pub(in crate::scene) struct Offsets {
    pub vertices: usize,
    pub faces: usize,
    pub lines: usize,
}

#[inline]
fn follow(links: &[u32], element: usize) -> Option<usize> {
    let target = *links.get(element)?;
    (target != NO_CELL).then_some(target as usize)
}

fn append_links(links: &mut SharedVec<u32>, first: usize, more: &[u32], first_target: usize) {
    if !more.is_empty() {
        let links = links.to_mut();
        links.resize(first, NO_CELL);
        links.extend(more.iter().map(|target| target.saturating_add(first_target as u32)));
    }
}

impl Cells {
    #[inline]
    pub fn of_face(&self, face: usize) -> Option<usize> {
        follow(&self.by_face, face)
    }

    #[inline]
    pub fn of_line(&self, line: usize) -> Option<usize> {
        follow(&self.by_line, line)
    }

    #[inline]
    pub fn of_vertex(&self, vertex: u32) -> Option<usize> {
        follow(&self.by_vertex, vertex as usize)
    }

    #[inline]
    pub fn node_of_vertex(&self, vertex: u32) -> Option<usize> {
        follow(&self.node_by_vertex, vertex as usize)
    }

    /// The block of a solid cell, and the cell's index in it.
    pub fn solid(&self, cell: usize) -> Option<(&Block, usize)> {
        let block =
            self.blocks[..self.blocks.partition_point(|block| block.first_cell <= cell)].last()?;
        let own = cell - block.first_cell;
        (own < block.topology.len() && block.topology.shape(own).is_solid()).then_some((block, own))
    }

    /// Whether a face is part of the surface of solid cells.
    pub fn bounds_solid(&self, face: usize) -> bool {
        self.of_face(face).and_then(|cell| self.solid(cell)).is_some()
    }

    /// The position of a node of a lattice.
    pub fn node_position(&self, node: usize) -> Option<DVec3> {
        let block =
            self.blocks[..self.blocks.partition_point(|block| block.first_node <= node)].last()?;
        Some(block.lattice.as_ref()?.position((node - block.first_node) as u32))
    }

    pub(in crate::scene) fn transform(&mut self, transform: DAffine3) {
        for lattice in self.blocks.iter_mut().filter_map(|block| block.lattice.as_mut()) {
            lattice.transform(transform);
        }
        if transform.matrix3.determinant() < 0.0 {
            self.seams.reverse();
        }
    }

    pub(in crate::scene) fn append(&mut self, before: Offsets, other: &Self) {
        append_links(&mut self.by_face, before.faces, &other.by_face, self.count);
        append_links(&mut self.by_line, before.lines, &other.by_line, self.count);
        append_links(&mut self.by_vertex, before.vertices, &other.by_vertex, self.count);
        append_links(
            &mut self.node_by_vertex,
            before.vertices,
            &other.node_by_vertex,
            self.node_count,
        );
        self.blocks.extend(other.blocks.iter().map(|block| Block {
            first_cell: self.count + block.first_cell,
            first_vertex: before.vertices + block.first_vertex,
            first_node: self.node_count + block.first_node,
            ..block.clone()
        }));
        self.seams.append(&other.seams, before.vertices as u32);
        let renumber = |cells: &[u32; 2]| cells.map(|cell| cell + self.count as u32);
        self.seam_cells.to_mut().extend(other.seam_cells.iter().map(renumber));
        self.count += other.count;
        self.node_count += other.node_count;
    }
}
