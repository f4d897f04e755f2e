//! Welding: taking vertices at equal positions for one vertex, as an STL's must be to share edges.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use glam::DVec3;

/// Equal exactly where the positions are. Adding zero turns −0 into 0.
fn key(position: DVec3) -> [u64; 3] {
    (position + 0.0).to_array().map(f64::to_bits)
}

/// For each vertex, the first vertex with an equal position.
pub(crate) fn representatives(count: usize, position: impl Fn(u32) -> DVec3) -> Vec<u32> {
    firsts(count, |vertex| position(vertex as u32))
}

/// The same, taking for zero a coordinate that is only what rounding left of it. CAD programs
/// write one vertex with 0 in one triangle and 1e-17 in the next.
pub(crate) fn representatives_despite_noise(
    count: usize,
    position: impl Fn(u32) -> DVec3,
) -> Vec<u32> {
    let noise = 1e-13 * typical_magnitude(count, &position);
    representatives(count, |vertex| position(vertex).map(|x| if x.abs() < noise { 0.0 } else { x }))
}

/// About the median of the finite positions' largest coordinates. The farthest position would not
/// do: it may be a stray.
pub(crate) fn typical_magnitude(count: usize, position: impl Fn(u32) -> DVec3) -> f64 {
    let sample = (0..count as u32).step_by(count / 997 + 1).map(position);
    let finite = sample.filter(|position| position.is_finite());
    let mut magnitudes: Vec<_> = finite.map(|position| position.abs().max_element()).collect();
    magnitudes.sort_by(f64::total_cmp);
    magnitudes.get(magnitudes.len() / 2).copied().unwrap_or(0.0)
}

/// The table holds only indices. A map from positions is eight times as large, and on a million
/// separate triangles it took over half the time of `check`.
fn firsts(count: usize, position: impl Fn(usize) -> DVec3) -> Vec<u32> {
    const FREE: u32 = u32::MAX;
    let (hasher, mask) = (RandomState::default(), (2 * count).next_power_of_two() - 1);
    let mut table = vec![FREE; mask + 1];
    let first = |vertex: usize| {
        let own = key(position(vertex));
        let mut slot = hasher.hash_one(own) as usize & mask;
        while table[slot] != FREE && key(position(table[slot] as usize)) != own {
            slot = (slot + 1) & mask;
        }
        table[slot] = table[slot].min(vertex as u32);
        table[slot]
    };
    (0..count).map(first).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn equal_positions_share_their_first_vertex_whatever_the_sign_of_zero() {
        let nearly = dvec3(1.0 + f64::EPSILON, 0.0, 0.0);
        let positions = [DVec3::X, DVec3::ZERO, dvec3(1.0, -0.0, 0.0), nearly, -DVec3::ZERO];
        assert_eq!(representatives(5, |vertex| positions[vertex as usize]), [0, 1, 0, 3, 1]);
    }
}
