//! One mesh as a reader gives it.

use super::data::DataArray;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::scene::cells::lattice::Lattice;
use crate::scene::cells::topology::CellList;
use crate::scene::positions::Positions;
use crate::scene::runs::Runs;
use crate::scene::{Precision, Style};

pub(crate) const HIGHER_ORDER: &str = "cells of a higher order are drawn by their corners alone";

pub(crate) struct Piece {
    pub geometry: Geometry,
    pub precision: Precision,
    pub arrays: Vec<DataArray>,
    /// The part of each cell, as a node of the assembly's parts.
    pub cell_styles: Runs<Style>,
}

pub(crate) enum Geometry {
    /// The cells' indices need not have been checked.
    Unstructured(Positions, CellList),
    /// Nodes in rows, with their number along each axis.
    Structured(Positions, [usize; 3]),
    Lattice(Lattice),
}

impl Piece {
    pub fn new(geometry: Geometry, precision: Precision, arrays: Vec<DataArray>) -> Self {
        Self { geometry, precision, arrays, cell_styles: Runs::default() }
    }
}

impl Geometry {
    pub fn node_count(&self) -> usize {
        match self {
            Self::Unstructured(positions, _) | Self::Structured(positions, _) => positions.len(),
            Self::Lattice(lattice) => lattice.size().iter().product(),
        }
    }

    pub fn cell_count(&self) -> usize {
        match self {
            Self::Unstructured(_, cells) => cells.shapes.len(),
            Self::Structured(_, size) => cells_along_axes(*size).iter().product(),
            Self::Lattice(lattice) => cells_along_axes(lattice.size()).iter().product(),
        }
    }
}

/// A grid that is one node thick still has one layer of cells, which are flat.
pub(super) fn cells_along_axes(nodes: [usize; 3]) -> [usize; 3] {
    nodes.map(|nodes| if nodes < 2 { nodes } else { nodes - 1 })
}

/// The number of nodes in a grid, which must be few enough to index.
pub(crate) fn node_count(size: [usize; 3]) -> Result<usize> {
    let count = size.iter().try_fold(1_usize, |count, &nodes| count.checked_mul(nodes));
    count.filter(|&count| count < u32::MAX as usize).ok_or_else(|| {
        diagnostic(format!("a grid of {} × {} × {} nodes is too large", size[0], size[1], size[2]))
    })
}
