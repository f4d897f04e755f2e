//! Giving equal positions one number, in the order that they first appear.
//!
//! Each block is welded on its own, in cache and in parallel. That leaves a fraction of the
//! corners to be looked up in the table of the whole file.

use glam::DVec3;

use crate::formats::diagnostics::Result;
use crate::formats::limits::{out_of_memory, reserve};
use crate::geometry::weld::{PositionKey, WeldTable};

/// `P` is a position in the file's own precision.
#[derive(Default)]
pub(super) struct Welder<P> {
    pub positions: Vec<P>,
    table: WeldTable,
}

/// The corners of one block, mostly welded among themselves.
pub(super) struct WeldedBlock<P> {
    positions: Vec<P>,
    hashes: Vec<u32>,
    corners: Vec<u32>,
}

#[inline(always)]
fn key(position: impl Into<DVec3>) -> PositionKey {
    PositionKey::of(position.into())
}

impl<P: Copy + PartialEq + Into<DVec3>> WeldedBlock<P> {
    /// Neighbouring triangles mostly stand near each other in a file, so a small direct-mapped
    /// cache finds most repeats. The rest are found when the block is merged.
    pub fn of<const N: usize>(groups: impl ExactSizeIterator<Item = [P; N]>) -> Self {
        const CACHE_SIZE: usize = 1 << 12;
        let count = N * groups.len();
        let mut cache = [u32::MAX; CACHE_SIZE];
        let mut block = Self {
            positions: Vec::with_capacity(count / 3),
            hashes: Vec::with_capacity(count / 3),
            corners: Vec::with_capacity(count),
        };
        for group in groups {
            for position in group {
                let hash = key(position).hash();
                let latest = &mut cache[hash as usize % CACHE_SIZE];
                if block.positions.get(*latest as usize) != Some(&position) {
                    *latest = block.positions.len() as u32;
                    block.positions.push(position);
                    block.hashes.push(hash);
                }
                block.corners.push(*latest);
            }
        }
        block
    }
}

impl<P: Copy + Default + Into<DVec3> + std::ops::Add<Output = P>> Welder<P> {
    /// Makes room for `more` new positions.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        reserve(&mut self.positions, more)?;
        self.table.try_grow(self.positions.len() + more).map_err(|_| out_of_memory())
    }

    #[inline(always)]
    fn vertex(&mut self, position: P, hash: u32) -> u32 {
        let next = self.positions.len() as u32;
        let is_equal = |other: u32| key(self.positions[other as usize]) == key(position);
        let vertex = self.table.get_or_insert(hash, next, is_equal);
        if vertex == next {
            // Adding zero turns −0 into 0.
            self.positions.push(position + P::default());
        }
        vertex
    }

    /// Appends the block's corners, numbered as vertices of the whole file.
    pub fn merge(&mut self, block: &WeldedBlock<P>, corners: &mut Vec<u32>) -> Result<()> {
        self.reserve(block.positions.len())?;
        let mut vertices = Vec::with_capacity(block.positions.len());
        let batches = block.positions.chunks(WeldTable::BATCH);
        for (positions, hashes) in batches.zip(block.hashes.chunks(WeldTable::BATCH)) {
            self.table.prefetch(hashes);
            vertices.extend(positions.iter().zip(hashes).map(|(&at, &hash)| self.vertex(at, hash)));
        }
        reserve(corners, block.corners.len())?;
        corners.extend(block.corners.iter().map(|&vertex| vertices[vertex as usize]));
        Ok(())
    }
}
