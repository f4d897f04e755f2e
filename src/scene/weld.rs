//! Welding: taking vertices at equal positions for one vertex, as an STL's must be to share edges.

use foldhash::{HashMap, HashMapExt};
use glam::DVec3;

/// Equal exactly where the positions are. Adding zero turns −0 into 0.
fn key(position: DVec3) -> [u64; 3] {
    (position + 0.0).to_array().map(f64::to_bits)
}

/// For each vertex, the first vertex with an equal position.
pub(crate) fn representatives(positions: &[DVec3]) -> Vec<u32> {
    // In a soup of triangles about six vertices share each position.
    let mut first = HashMap::with_capacity(positions.len() / 6);
    (0..)
        .zip(positions)
        .map(|(vertex, &position)| *first.entry(key(position)).or_insert(vertex))
        .collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn equal_positions_share_their_first_vertex_whatever_the_sign_of_zero() {
        let nearly = dvec3(1.0 + f64::EPSILON, 0.0, 0.0);
        let positions = [DVec3::X, DVec3::ZERO, dvec3(1.0, -0.0, 0.0), nearly, -DVec3::ZERO];
        assert_eq!(representatives(&positions), [0, 1, 0, 3, 1]);
    }
}
