//! Finding the cells that a plane cuts, for planes that all have one normal.
//!
//! Each cell has the range of its heights along the normal, in two 16-bit levels. Reading those
//! takes a few milliseconds for millions of cells, in whatever order the file has them.

use glam::DVec3;

use super::view::VolumeView;
use crate::parallel;
use crate::scene::cells::block::Block;
use crate::scene::cells::boundary::{CELLS_PER_TASK, gather};
use crate::scene::cells::lattice::Lattice;
use crate::scene::cells::topology::Topology;

/// A height in mesh space may be this far out by rounding.
const ROUNDING: f64 = 1e-6;

#[derive(Debug)]
pub(in crate::mesh) struct CutIndex {
    pub normal: DVec3,
    blocks: Vec<BlockIndex>,
}

#[derive(Debug)]
enum BlockIndex {
    Levels(Levels),
    Rows(Rows),
}

#[derive(Debug)]
struct Levels {
    lowest: f64,
    per_unit: f64,
    /// The least and the greatest level of each cell. They are reversed for one that is not solid.
    ranges: Vec<[u16; 2]>,
}

/// A node's height in a lattice is a sum of one term for each axis, so no cell needs a range.
#[derive(Debug)]
struct Rows {
    /// The least and the greatest term of each cell along each axis.
    ranges: [Vec<[f64; 2]>; 3],
    is_descending: bool,
}

impl CutIndex {
    pub fn new(volume: VolumeView, normal: DVec3) -> Self {
        let blocks = &volume.scene.cells.blocks;
        let index = |number: usize| {
            let block = &blocks[number];
            match block.lattice.as_ref().and_then(|lattice| Rows::new(volume, lattice, normal)) {
                Some(rows) => BlockIndex::Rows(rows),
                None => BlockIndex::Levels(Levels::new(volume, block, normal)),
            }
        };
        Self { normal, blocks: parallel::map(blocks.len(), index) }
    }

    /// The cells of a block that reach this height, in order, and a few that nearly do.
    pub(super) fn cells_at(&self, block: usize, height: f64) -> Vec<u32> {
        match &self.blocks[block] {
            BlockIndex::Levels(levels) => levels.cells_at(height),
            BlockIndex::Rows(rows) => rows.cells_at(height),
        }
    }
}

impl Levels {
    fn new(volume: VolumeView, block: &Block, normal: DVec3) -> Self {
        let height = |node: usize| normal.dot(volume.position(block, node as u32).as_dvec3());
        let union = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let ranges = parallel::map_chunks(block.node_count, CELLS_PER_TASK, &|nodes| {
            nodes.map(|node| [height(node); 2]).reduce(union)
        });
        let [lowest, highest] = ranges.into_iter().flatten().reduce(union).unwrap_or_default();
        let per_unit = f64::from(u16::MAX - 2) / (highest - lowest).max(ROUNDING);
        let mut levels = Self { lowest, per_unit, ranges: Vec::new() };
        let of_nodes = parallel::map_with_min_len(block.node_count, CELLS_PER_TASK, |node| {
            levels.level(height(node))
        });
        let topology: &Topology = &block.topology;
        let range = |cell: usize| {
            let [mut low, mut high] = [u16::MAX, 0];
            if topology.shape(cell).is_solid() {
                topology.for_each_corner(cell, |node| {
                    let level = of_nodes[node as usize];
                    (low, high) = (low.min(level), high.max(level));
                });
            }
            [low, high]
        };
        levels.ranges = parallel::map_with_min_len(topology.len(), CELLS_PER_TASK, range);
        levels
    }

    /// The first and the last level are beyond all nodes.
    #[inline]
    fn level(&self, height: f64) -> u16 {
        ((height - self.lowest) * self.per_unit + 1.0) as u16
    }

    fn cells_at(&self, height: f64) -> Vec<u32> {
        /// A run of this many cells is first tested as a whole, which needs no branch for each.
        const RUN: usize = 32;
        let level = self.level(height);
        if level == 0 || level == u16::MAX {
            return Vec::new();
        }
        let reaches = move |&[low, high]: &[u16; 2]| (low <= level) & (level <= high);
        gather(self.ranges.len().div_ceil(RUN), |run, cells| {
            let ranges = &self.ranges[run * RUN..self.ranges.len().min((run + 1) * RUN)];
            if ranges.iter().fold(false, |any, range| any | reaches(range)) {
                let numbered = ((run * RUN) as u32..).zip(ranges);
                cells.extend(numbered.filter(|(_, range)| reaches(range)).map(|(cell, _)| cell));
            }
        })
    }
}

impl Rows {
    /// It is `None` for a lattice that is warped, or whose rows are not in order.
    fn new(volume: VolumeView, lattice: &Lattice, normal: DVec3) -> Option<Self> {
        let [x, y, z] = &*lattice.axes;
        if !lattice.shifts.is_empty() || !(x.is_sorted() || x.iter().rev().is_sorted()) {
            return None;
        }
        let slopes = lattice.placement.matrix3.transpose() * normal * volume.space.scale;
        let first = normal.dot(volume.space.to_mesh(lattice.position(0)));
        let ranges =
            |axis: &[f64], slope: f64, start: f64| {
                let term = |at: f64| start + (at - axis[0]) * slope;
                Vec::from_iter(axis.array_windows().map(|&[a, b]| {
                    [term(a).min(term(b)) - ROUNDING, term(a).max(term(b)) + ROUNDING]
                }))
            };
        Some(Self {
            ranges: [
                ranges(x, slopes.x, first),
                ranges(y, slopes.y, 0.0),
                ranges(z, slopes.z, 0.0),
            ],
            is_descending: (x.last()? - x[0]) * slopes.x < 0.0,
        })
    }

    fn cells_at(&self, height: f64) -> Vec<u32> {
        let [x, y, z] = &self.ranges;
        gather(y.len() * z.len(), |row, cells| {
            let (across, up) = (y[row % y.len()], z[row / y.len()]);
            let is_below = |range: &[f64; 2]| range[1] + across[1] + up[1] < height;
            let is_above = |range: &[f64; 2]| range[0] + across[0] + up[0] > height;
            let cut = if self.is_descending {
                x.partition_point(is_above)..x.partition_point(|range| !is_below(range))
            } else {
                x.partition_point(is_below)..x.partition_point(|range| !is_above(range))
            };
            cells.extend(cut.map(|cell| (row * x.len() + cell) as u32));
        })
    }
}
