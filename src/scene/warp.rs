//! A deformed shape: every node moved by a vector field.

use std::fmt;

use glam::DVec3;

use super::Scene;
use super::attributes::{Domain, NORMAL};
use super::cells::block::Node;
use super::fields::{Component, Field};
use super::positions::{Positions, is_usable};
use crate::notation;
use crate::parallel;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Warp {
    pub field: String,
    pub scale: f64,
}

/// It displays as `--warp` takes it.
impl fmt::Display for Warp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.field, notation::number(self.scale, 9))
    }
}

impl Field<'_> {
    /// Whether it has a vector of two or three components on nodes.
    pub fn can_warp(&self) -> bool {
        matches!(self.components(), 2 | 3) && matches!(self.domain(), Domain::Vertex | Domain::Node)
    }
}

impl Scene {
    /// The memory that a warp adds: a shift for each node of a lattice.
    pub fn warp_bytes(&self) -> u64 {
        self.cells.node_count as u64 * size_of::<DVec3>() as u64
    }

    /// A node whose vector is missing or not finite stays where it is.
    pub fn warp(&mut self, warp: &Warp) -> Result<(), String> {
        let Some(field) = self.field(&warp.field).filter(Field::can_warp) else {
            let mut able = self.fields();
            able.retain(Field::can_warp);
            let able = notation::listed_or_none(able.iter().map(|field| field.name.into()));
            return Err(format!(
                "`{}` is no vector on the nodes to warp by; the file has {able}",
                warp.field
            ));
        };
        let shift = |value: &dyn Fn(Component) -> Option<f64>| {
            let vector =
                DVec3::from([0, 1, 2].map(|index| value(Component::Index(index)).unwrap_or(0.0)));
            if vector.is_finite() { vector * warp.scale } else { DVec3::ZERO }
        };
        let moved = |vertex: u32| {
            self.positions.get(vertex) + shift(&|component| field.at_vertex(vertex, component))
        };
        let positions = parallel::map(self.positions.len(), |vertex| moved(vertex as u32));
        let mut is_sound = positions.iter().all(|&position| is_usable(position));
        let mut blocks = self.cells.blocks.clone();
        for block in &mut blocks {
            let Some(lattice) = &mut block.lattice else { continue };
            let shifted = |own: usize| {
                let node = Node::OfLattice((block.first_node + own) as u32);
                lattice.shifts.get(own).copied().unwrap_or_default()
                    + shift(&|component| field.at_node(node, component))
            };
            let shifts = parallel::map(block.node_count, shifted);
            is_sound &= shifts.iter().all(|&shift| is_usable(shift));
            if shifts.iter().any(|&shift| shift != DVec3::ZERO) {
                lattice.shifts = shifts.into();
            }
        }
        if !is_sound {
            return Err(format!("the warp by `{}` moves a node beyond 1e60", warp.field));
        }
        drop(field);
        (self.positions, self.cells.blocks) = (Positions::from(positions), blocks);
        self.attributes.remove(NORMAL);
        // Another pose would undo the warp.
        self.rigs.clear();
        self.facing = self.facing.and_then(|_| self.flat_normal());
        Ok(())
    }
}
