//! Welding: taking vertices at equal positions for one vertex, as an STL's must be to share edges.

use std::collections::TryReserveError;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::fast::RandomState;
use glam::DVec3;

/// The seed is random, so that no file can be made to collide. No result depends on it.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// A position's bits, which are equal exactly where the positions are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PositionKey([u64; 3]);

impl PositionKey {
    #[inline(always)]
    pub fn of(position: DVec3) -> Self {
        // Adding zero turns −0 into 0.
        let DVec3 { x, y, z } = position + 0.0;
        Self([x.to_bits(), y.to_bits(), z.to_bits()])
    }

    #[inline(always)]
    pub fn hash(self) -> u32 {
        let [x, y, z] = self.0;
        (HASHER.hash_one((x, y, z)) >> 32) as u32
    }
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    vertex: u32,
}

const EMPTY: Slot = Slot { hash: 0, vertex: u32::MAX };

/// A hash set of vertices, with open addressing and linear probing. The caller holds the positions.
///
/// The time goes in cache misses, and unlike `hashbrown`'s table this one can prefetch its slots.
/// On 3 million corners of separate triangles it took 57 ms, and `hashbrown` 208 ms.
#[derive(Default)]
pub(crate) struct WeldTable {
    slots: Vec<Slot>,
}

impl WeldTable {
    /// The number of slots that are worth prefetching at once.
    pub const BATCH: usize = 64;

    pub fn with_capacity(vertices: usize) -> Self {
        Self { slots: vec![EMPTY; vertices + vertices / 2 + 1] }
    }

    /// Makes room for this many vertices in all, with the table at most three quarters full.
    pub fn try_grow(&mut self, vertices: usize) -> Result<(), TryReserveError> {
        if 4 * vertices < 3 * self.slots.len() {
            return Ok(());
        }
        let (mut slots, size) = (Vec::new(), 2 * vertices + 1);
        slots.try_reserve_exact(size)?;
        slots.resize(size, EMPTY);
        for slot in std::mem::replace(&mut self.slots, slots) {
            if slot.vertex != EMPTY.vertex {
                self.get_or_insert(slot.hash, slot.vertex, |_| false);
            }
        }
        Ok(())
    }

    /// Reads each hash's first slot. With no branch between them, the cache misses overlap.
    #[inline(always)]
    pub fn prefetch(&self, hashes: &[u32]) {
        let read = |sum, &hash| sum ^ self.slots[self.first_slot(hash)].hash;
        std::hint::black_box(hashes.iter().fold(0, read));
    }

    /// The stored vertex that `is_equal`, or else `vertex`, which is then stored. There must be
    /// room for it.
    #[inline(always)]
    pub fn get_or_insert(&mut self, hash: u32, vertex: u32, is_equal: impl Fn(u32) -> bool) -> u32 {
        let mut index = self.first_slot(hash);
        loop {
            let slot = self.slots[index];
            if slot.vertex == EMPTY.vertex {
                self.slots[index] = Slot { hash, vertex };
                return vertex;
            }
            if slot.hash == hash && is_equal(slot.vertex) {
                return slot.vertex;
            }
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
    }

    #[inline(always)]
    fn first_slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }
}

/// For each vertex, the first vertex with an equal position.
pub(crate) fn representatives(count: usize, position: impl Fn(u32) -> DVec3) -> Vec<u32> {
    let key = |vertex| PositionKey::of(position(vertex));
    let mut table = WeldTable::with_capacity(count);
    let (mut firsts, mut hashes) = (Vec::with_capacity(count), Vec::new());
    for start in (0..count).step_by(WeldTable::BATCH) {
        let batch = start as u32..count.min(start + WeldTable::BATCH) as u32;
        hashes.clear();
        hashes.extend(batch.clone().map(|vertex| key(vertex).hash()));
        table.prefetch(&hashes);
        for (vertex, &hash) in batch.zip(&hashes) {
            firsts.push(table.get_or_insert(hash, vertex, |other| key(other) == key(vertex)));
        }
    }
    firsts
}

/// Welds the span of vertices that `indices` name, since a cloud beside them may have a thousand
/// times as many. Those before the span stand for themselves, and those after it are left out.
pub(crate) fn representatives_of_used(
    indices: &[u32],
    position: impl Fn(u32) -> DVec3,
) -> Vec<u32> {
    if indices.is_empty() {
        return Vec::new();
    }
    let (start, last) =
        indices.iter().fold((u32::MAX, 0), |(start, last), &at| (start.min(at), last.max(at)));
    let mut firsts =
        representatives_despite_noise((last - start) as usize + 1, |at| position(start + at));
    if start > 0 {
        firsts = (0..start).chain(firsts.iter().map(|first| start + first)).collect();
    }
    firsts
}

/// Like [`representatives`], but coordinates near zero that differ only by rounding noise count as
/// equal. CAD programs write one vertex with 0 in one triangle and 1e-17 in the next. Farther from
/// zero, the file's own rounding has removed such noise.
pub(crate) fn representatives_despite_noise(
    count: usize,
    position: impl Fn(u32) -> DVec3,
) -> Vec<u32> {
    let noise = noise(count, &position);
    let mut small = Vec::new();
    for vertex in 0..count as u32 {
        for coordinate in position(vertex).to_array() {
            if is_small(coordinate, noise) {
                small.push(coordinate);
            }
        }
    }
    if small.is_empty() {
        return representatives(count, position);
    }
    let clusters = Clusters::new(small, noise);
    representatives(count, |vertex| position(vertex).map(|coordinate| clusters.snap(coordinate)))
}

/// The greatest difference between two coordinates near zero that counts as rounding.
fn noise(count: usize, position: &dyn Fn(u32) -> DVec3) -> f64 {
    let magnitude = typical_magnitude(count, position);
    let opposite = |vertex: u32| ((vertex as usize + count / 2) % count) as u32;
    let spread = typical_magnitude(count, &|vertex| position(vertex) - position(opposite(vertex)));
    // Strays spoil twice as many pairs as positions, so the positions bound the spread.
    f64::max(1e-13 * magnitude, 1e-10 * spread.min(2.0 * magnitude))
}

#[inline]
fn is_small(coordinate: f64, noise: f64) -> bool {
    coordinate != 0.0 && coordinate.abs() < 1e4 * noise
}

/// The small coordinates, in groups that only noise spreads. Unlike the cells of a grid, clusters
/// have no border for two close values to straddle.
struct Clusters {
    noise: f64,
    /// The least coordinate of each cluster.
    starts: Vec<f64>,
}

impl Clusters {
    fn new(mut small: Vec<f64>, noise: f64) -> Self {
        small.push(0.0);
        small.sort_unstable_by(f64::total_cmp);
        let starts = small.chunk_by(|a, b| b - a < noise).map(|cluster| cluster[0]).collect();
        Self { noise, starts }
    }

    /// The value that stands for a coordinate's cluster.
    #[inline]
    fn snap(&self, coordinate: f64) -> f64 {
        if !is_small(coordinate, self.noise) {
            return coordinate;
        }
        let next = self.starts.partition_point(|&start| start <= coordinate).max(1);
        let start = self.starts[next - 1];
        let holds_zero = start <= 0.0 && self.starts.get(next).is_none_or(|&next| next > 0.0);
        if holds_zero { 0.0 } else { start }
    }
}

/// Estimates the median of the finite positions' largest coordinates. The maximum would not do: it
/// may be an outlier.
pub(crate) fn typical_magnitude(count: usize, position: &dyn Fn(u32) -> DVec3) -> f64 {
    let sample = (0..count as u32).step_by(count / 997 + 1).map(position);
    let finite = sample.filter(|position| position.is_finite());
    let mut magnitudes: Vec<_> = finite.map(|position| position.abs().max_element()).collect();
    magnitudes.sort_unstable_by(f64::total_cmp);
    magnitudes.get(magnitudes.len() / 2).copied().unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn vertices_outside_the_used_span_are_never_read() {
        let position = |vertex: u32| [DVec3::X, DVec3::Y, DVec3::X][vertex as usize - 2];
        assert_eq!(representatives_of_used(&[4, 2, 3], position), [0, 1, 2, 3, 2]);
        assert!(representatives_of_used(&[], position).is_empty());
    }

    #[test]
    fn equal_positions_share_their_first_vertex_whatever_the_sign_of_zero() {
        let nearly = dvec3(1.0 + f64::EPSILON, 0.0, 0.0);
        let positions = [DVec3::X, DVec3::ZERO, dvec3(1.0, -0.0, 0.0), nearly, -DVec3::ZERO];
        assert_eq!(representatives(5, |vertex| positions[vertex as usize]), [0, 1, 0, 3, 1]);
    }

    #[test]
    fn noise_near_zero_welds_at_any_size_but_a_surveys_millimetre_does_not() {
        let welds = |origin: DVec3, heights: [f64; 2]| {
            let mut positions = Vec::from_iter(heights.map(|height| origin.with_z(height)));
            positions.extend(Vec::from_iter(DVec3::AXES.map(|axis| origin + axis * 0.11)));
            representatives_despite_noise(5, |vertex| positions[vertex as usize])[1] == 0
        };
        for power in -16..-7 {
            let small = 1.0808 * 10f64.powi(power);
            assert!(welds(DVec3::ZERO, [small, small + 1e-18 + small * 1e-7]), "{small}");
        }
        assert!(welds(DVec3::ZERO, [1.0808e-14, 0.0]) && welds(DVec3::ZERO, [1e-14, -1e-14]));
        assert!(!welds(DVec3::ZERO, [1e-9, 0.0]));
        assert!(!welds(dvec3(5e5, 4.6e6, 0.0), [1e-4, 0.0]));
    }

    #[test]
    fn a_table_that_grows_keeps_its_vertices_even_where_hashes_collide() {
        let mut table = WeldTable::default();
        for vertex in 0..3000 {
            table.try_grow(vertex as usize + 1).unwrap();
            let hash = u32::MAX - vertex % 10;
            let first = table.get_or_insert(hash, vertex, |other| other % 1000 == vertex % 1000);
            assert_eq!(first, vertex % 1000);
        }
    }
}
