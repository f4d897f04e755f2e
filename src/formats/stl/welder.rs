//! Giving equal positions one number, in the order that they first appear.
//!
//! Each block is welded on its own, in cache and in parallel. That leaves a fraction of the
//! corners to be looked up in the table of the whole file.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::fast::RandomState;
use glam::DVec3;

use crate::formats::fault::Result;
use crate::formats::limits::make_room;

/// Random, so that no file can be made to collide. The numbering does not depend on it.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// Counted from 1; 0 marks an empty slot.
    vertex: u32,
}

/// An open-addressed table. Unlike a `HashMap` it holds no second copy of the positions, and its
/// slots can be fetched ahead of use.
#[derive(Default)]
pub(super) struct Welder {
    pub positions: Vec<DVec3>,
    slots: Vec<Slot>,
}

/// The corners of one block, mostly welded among themselves.
pub(super) struct Patch {
    positions: Vec<DVec3>,
    hashes: Vec<u32>,
    corners: Vec<u32>,
}

impl Patch {
    /// Neighbouring triangles mostly stand near each other in a file, so a small table that
    /// remembers only the latest position for each hash finds most repeats. The rest are found
    /// when the patch is joined.
    pub fn of<const N: usize>(groups: impl ExactSizeIterator<Item = [DVec3; N]>) -> Self {
        const RECENT: usize = 1 << 12;
        let hasher = &*HASHER;
        let count = N * groups.len();
        let mut recent = [u32::MAX; RECENT];
        let mut patch = Self {
            positions: Vec::with_capacity(count / 3),
            hashes: Vec::with_capacity(count / 3),
            corners: Vec::with_capacity(count),
        };
        for group in groups {
            for position in group {
                // Adding zero turns −0 into +0.
                let position = position + 0.0;
                let [x, y, z] = bits(position);
                let hash = (hasher.hash_one((x, y, z)) >> 32) as u32;
                let latest = &mut recent[hash as usize % RECENT];
                if patch.positions.get(*latest as usize) != Some(&position) {
                    *latest = patch.positions.len() as u32;
                    patch.positions.push(position);
                    patch.hashes.push(hash);
                }
                patch.corners.push(*latest);
            }
        }
        patch
    }
}

#[inline(always)]
fn bits(position: DVec3) -> [u64; 3] {
    [position.x.to_bits(), position.y.to_bits(), position.z.to_bits()]
}

impl Welder {
    /// Makes room for `more` new positions, with the table at most three quarters full.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        make_room(&mut self.positions, more)?;
        let needed = self.positions.len() + more;
        if 4 * needed < 3 * self.slots.len() {
            return Ok(());
        }
        let (mut slots, size) = (Vec::new(), 2 * needed + 1);
        make_room(&mut slots, size)?;
        slots.resize(size, Slot::default());
        for slot in std::mem::replace(&mut self.slots, slots) {
            if slot.vertex != 0 {
                let free = self.probe(slot.hash, |_| false);
                self.slots[free] = slot;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The first slot from the hash's home that is empty or holds a vertex that `is_sought`.
    #[inline(always)]
    fn probe(&self, hash: u32, is_sought: impl Fn(usize) -> bool) -> usize {
        let mut index = self.home(hash);
        loop {
            let slot = self.slots[index];
            if slot.vertex == 0 || slot.hash == hash && is_sought(slot.vertex as usize - 1) {
                return index;
            }
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
    }

    #[inline(always)]
    fn number(&mut self, position: DVec3, hash: u32) -> u32 {
        let index = self.probe(hash, |vertex| bits(self.positions[vertex]) == bits(position));
        if self.slots[index].vertex == 0 {
            self.positions.push(position);
            self.slots[index] = Slot { hash, vertex: self.positions.len() as u32 };
        }
        self.slots[index].vertex - 1
    }

    /// Appends the patch's corners, numbered as vertices of the whole file.
    pub fn join(&mut self, patch: &Patch, corners: &mut Vec<u32>) -> Result<()> {
        const AHEAD: usize = 64;
        self.reserve(patch.positions.len())?;
        let mut numbers = Vec::with_capacity(patch.positions.len());
        for (positions, hashes) in patch.positions.chunks(AHEAD).zip(patch.hashes.chunks(AHEAD)) {
            // With no branch between them, these cache misses overlap.
            let touched =
                hashes.iter().fold(0, |sum, &hash| sum ^ self.slots[self.home(hash)].hash);
            std::hint::black_box(touched);
            numbers.extend(positions.iter().zip(hashes).map(|(&at, &hash)| self.number(at, hash)));
        }
        make_room(corners, patch.corners.len())?;
        corners.extend(patch.corners.iter().map(|&vertex| numbers[vertex as usize]));
        Ok(())
    }
}
