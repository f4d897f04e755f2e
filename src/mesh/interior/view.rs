//! A scene's cells in mesh space.

use glam::Vec3;

use crate::mesh::positions::MeshPositions;
use crate::mesh::space::Space;
use crate::scene::Scene;
use crate::scene::cells::block::{Block, Node};

#[derive(Clone, Copy)]
pub(in crate::mesh) struct VolumeView<'a> {
    pub scene: &'a Scene,
    pub positions: &'a MeshPositions,
    pub space: Space,
}

impl VolumeView<'_> {
    /// The position of one of a block's own nodes, rounded as those of the surface are.
    #[inline]
    pub(super) fn position(self, block: &Block, node: u32) -> Vec3 {
        match block.node(node) {
            Node::Vertex(vertex) => self.positions.get(vertex),
            Node::OfLattice(_) => {
                self.space.to_mesh(block.position(node, &self.scene.positions)).as_vec3()
            }
        }
    }
}
